"""The one way a lower app sets off a higher one.

The lower app declares a hook and calls it. The higher app connects to it in its `AppConfig.ready`.
Receivers run in the caller's transaction, so one that raises undoes the whole action.
"""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Hook(Generic[Arguments, Result]):
    def __init__(self) -> None:
        self._receivers: list[Callable[Arguments, Result]] = []

    def connect(self, receiver: Callable[Arguments, Result]) -> None:
        if receiver not in self._receivers:
            self._receivers.append(receiver)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> list[Result]:
        return [receiver(*args, **kwargs) for receiver in self._receivers]
