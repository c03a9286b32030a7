"""The base of the classes that own an object of the C library."""

from __future__ import annotations

import os
import threading
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from ._library import CData
from .errors import BusyError, ClosedError

Self = TypeVar("Self", bound="Handle")


class Handle:
    """Owns a pointer that `create` returned.

    The C object lives as long as anything refers to that pointer: this handle, a call in progress,
    or an array. So `close` is safe at any time and from any thread.
    """

    _owned: CData = None

    def __init__(self, pointer: CData) -> None:
        self._owned = pointer
        self._lock = threading.Lock()
        self._shared_locks: dict[int, threading.Lock] = {}  # by the id of the process

    @property
    def _pointer(self) -> CData:
        pointer = self._owned
        if pointer is None:
            raise ClosedError(f"this {type(self).__name__} is closed; make a new one")
        return pointer

    def _exclusive(self) -> AbstractContextManager[bool]:
        """The lock to hold during a call that changes the object.

        To wait for it would hang a callback of the call that holds it. It is returned as it is,
        since Ctrl-C could leave a context manager that is written in Python half entered.
        """
        if self._lock.locked():
            raise BusyError(
                f"this {type(self).__name__} is in the middle of another call; "
                "give each thread its own, and do not use it in its own callbacks"
            )
        return self._lock

    def _shared(self) -> AbstractContextManager[bool]:
        """The lock of an object that threads share. No callback may run under it.

        Each process has its own, since a child of fork lacks the thread that would release it.
        """
        return self._shared_locks.setdefault(os.getpid(), threading.Lock())

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return self._owned is None

    def close(self) -> None:
        """Frees the object's memory now, or when the last array taken from it goes."""
        self._owned = None

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"a {type(self).__name__} cannot be pickled; make it in the worker")
