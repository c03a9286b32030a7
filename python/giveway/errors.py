"""The exceptions and the warnings of the package."""

from __future__ import annotations

from typing import Any


class Error(Exception):
    """A call of the library failed.

    `message` has the value at fault and the remedy. `file` is the file or the setting at fault,
    `line` counts from 1, and `key` is the dotted key in a dict. Each is None if it is unknown.
    """

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, key: str | None = None
    ) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.line = line
        self.key = key

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(part for part in (place, self.key, self.message) if part)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,), self.__dict__


class InputError(Error, ValueError):
    """The input is wrong."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class OutOfMemoryError(Error, MemoryError):
    """The work does not fit in memory."""


class NumericError(Error, ArithmeticError):
    """A value turned non-finite."""


class ClosedError(Error, ValueError):
    """The object has been closed."""


class BusyError(Error, RuntimeError):
    """The object is in the middle of a call, in another thread or round this callback."""


class GivewayWarning(UserWarning):
    """A warning of the library. A result's summary has the same text."""
