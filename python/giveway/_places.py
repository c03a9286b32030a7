"""A dict has no lines. This turns those of its YAML text back into dotted keys, in messages."""

from __future__ import annotations

import re

from .errors import Error


class Places:
    """The dotted key of each line of the text that was parsed under the name `file`."""

    def __init__(self, file: str, keys: list[str]) -> None:
        self.file = file
        self._keys = keys

    def _key(self, line: int) -> str:
        return self._keys[line - 1] if 0 < line <= len(self._keys) else ""

    def _within(self, message: str) -> str:
        return re.sub(
            r"(?:on |(?<=\())line (\d+)", lambda found: f"at {self._key(int(found[1]))}", message
        )

    def rewrite(self, error: Error) -> None:
        """Gives the error a key in the place of its line."""
        if error.file == self.file and error.line:
            error.key, error.line = self._key(error.line) or None, None
            error.message = self._within(error.message)
            error.args = (error.message,)

    def rewritten(self, warning: str) -> str:
        """The warning with a key in the place of its line."""
        found = re.match(rf"{re.escape(self.file)}:(\d+): ", warning)
        if not found:
            return warning
        parts = self.file, self._key(int(found[1])), self._within(warning[found.end() :])
        return ": ".join(filter(None, parts))
