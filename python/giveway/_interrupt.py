"""Lets Ctrl-C stop a long call of the library."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from typing import TypeVar

from ._guard import Guard
from ._library import CData, lib

T = TypeVar("T")


def _interrupt_raises() -> bool:
    """Whether Ctrl-C would raise KeyboardInterrupt in this thread."""
    return (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )


class Interruptible(Guard):
    """A guard for work that reports its progress to `reporter`."""

    def __init__(self) -> None:
        super().__init__()
        self.watch.report = self.callback("gw_progress_fn", self._report, False)

    @property
    def reporter(self) -> tuple[CData, CData]:
        """The gw_progress_fn and its `user`."""
        return lib.gwpy_progress(), self.watch

    def _report(self, stage: object, done: int, total: int, user: object) -> bool:
        """Merely to enter Python lets its signal handlers run."""
        return True

    def work(self, function: Callable[..., T], *arguments: object) -> T:
        """As `call`, for work that may take long: Ctrl-C stops it at its next report."""
        try:
            if _interrupt_raises():
                lib.gwpy_heed_interrupt(self.watch)
            return self.call(function, *arguments)
        finally:
            lib.gwpy_ignore_interrupt(self.watch)
