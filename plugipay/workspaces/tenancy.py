"""Whose data an action touches, and who is acting."""

from dataclasses import dataclass
from typing import Literal

from plugipay.workspaces.models.mode import Mode
from plugipay.workspaces.models.tenant import Tenant

__all__ = ["SYSTEM", "Actor", "Mode", "Tenant"]


@dataclass(frozen=True)
class Actor:
    kind: Literal["key", "user", "customer", "system"]
    name: str = ""

    def __str__(self) -> str:
        return f"{self.kind}:{self.name}" if self.name else self.kind


SYSTEM = Actor("system")
