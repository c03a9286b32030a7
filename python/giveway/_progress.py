"""A progress bar on one line of the terminal or the notebook."""

from __future__ import annotations

import sys
import time

_DELAY = 0.5  # s before the bar appears, as in the command; a short study shows none
_INTERVAL = 0.1  # s between two updates
_WIDTH = 20  # characters


def is_watched() -> bool:
    """Whether somebody would see a bar."""
    return "ipykernel" in sys.modules or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


class Bar:
    """A progress function that draws on the standard error stream."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._next_update = self._began + _DELAY
        self._shown = 0  # characters

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if now < self._next_update:
            return
        self._next_update = now + _INTERVAL
        count = str(done)
        if total:
            count = f"[{'#' * (_WIDTH * min(done, total) // total):{_WIDTH}}] {done} of {total}"
        line = f"{stage}: {count}, {now - self._began:.0f} s"
        print(f"\r{line:{self._shown}}", end="", file=sys.stderr, flush=True)
        self._shown = len(line)

    def clear(self) -> None:
        """Leaves the line empty."""
        if self._shown:
            print(f"\r{'':{self._shown}}\r", end="", file=sys.stderr, flush=True)
        self._shown = 0
