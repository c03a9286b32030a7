"""Carries an exception out of a Python function that the C library calls."""

from __future__ import annotations

from collections.abc import Callable
from types import TracebackType
from typing import TypeVar

from ._library import CData, ffi, lib
from ._places import Places
from .errors import BusyError, Error

T = TypeVar("T")


class Guard:
    """Owns the callbacks of one object or one study, and their first exception, or Ctrl-C."""

    def __init__(self) -> None:
        self.exception: BaseException | None = None
        self.watch = ffi.new("gwpy_watch *")  # an exception stops the study that has this watch
        self.places: Places | None = None  # of the document, if that was a dict
        self.calls_model = False  # a CrowdModel, whose function may well have side effects
        self._kept: list[object] = []

    def keep(self, value: T) -> T:
        """Keeps something alive that C points to, for as long as the guard lives."""
        self._kept.append(value)
        return value

    def callback(self, ctype: object, function: Callable[..., object], failure: object) -> CData:
        """A C function of that type. It returns `failure`, which is None for void, if `function`
        raises an exception. After that, `function` is not called until `call` has raised it."""

        def guarded(*arguments: object) -> object:
            return function(*arguments) if self.exception is None else failure

        return self.keep(ffi.callback(ctype, guarded, error=failure, onerror=self._catch))

    def _catch(self, kind: object, value: BaseException, traceback: TracebackType | None) -> None:
        # Ctrl-C counts for more than an error that another thread has raised before it.
        if self.exception is None or isinstance(value, KeyboardInterrupt):
            self.exception = value.with_traceback(traceback)
        self.watch.stop = True

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Calls a function that may lead to the callbacks. An exception of theirs is raised in the
        place of its result, or of the failure that the exception has caused."""
        if lib.gwpy_is_reporting():
            raise BusyError("a progress function cannot start other work of giveway")
        try:
            result = function(*arguments)
        except Exception as failure:
            if self.places and isinstance(failure, Error):
                self.places.rewrite(failure)
            if self.exception is None:
                raise
        finally:
            exception, self.exception = self.exception, None
            self.watch.stop = False
        if exception is not None:
            raise exception
        return result
