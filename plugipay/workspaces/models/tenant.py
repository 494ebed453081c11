from dataclasses import dataclass

from plugipay.workspaces.models.mode import Mode
from plugipay.workspaces.models.workspace import Workspace


@dataclass(frozen=True)
class Tenant:
    """One workspace, with its settings in one mode. No data crosses from one tenant to another."""

    workspace: Workspace
    mode: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "workspace", self.workspace.in_mode(self.mode))

    def follow_settings(self) -> None:
        """Take up a change to the shared workspace, or to test mode's overrides."""
        object.__setattr__(self, "workspace", self.workspace.shared.in_mode(self.mode))

    @property
    def is_test(self) -> bool:
        return self.mode == Mode.TEST

    def series(self, name: str) -> str:
        return f"{self.workspace.pk}:{self.mode}:{name}"
