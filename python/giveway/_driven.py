"""The bases of the objects that a user drives: the solvers, a game and a simulation."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from ._arrays import Array, from_view
from ._guard import Guard
from ._handle import Handle
from ._library import CData, call, encode, ffi, lib, warn
from ._values import setting
from .errors import InputError
from .functions import Batch, Batches, Coefficient, component
from .grid import Grid, side_index

T = TypeVar("T")


def new_options(kind: str) -> CData:
    """A pointer to a struct of options that has its defaults."""
    options = ffi.new(f"{kind} *")
    getattr(lib, f"{kind}_init")(options, ffi.sizeof(kind))
    return options


def text(guard: Guard, value: object, what: str) -> CData:
    """A name, or a geometry as WKT, that lives as long as the guard. None gives NULL."""
    if value is None:
        return ffi.NULL
    return guard.keep(ffi.new("char[]", encode(setting(value, what))))


def _is_per_axis(value: object, dimensions: int) -> bool:
    """Whether the value has an entry for each axis. An array over a plane has not."""
    if isinstance(value, np.ndarray):
        return value.ndim in (1, 3) and len(value) == dimensions == 2
    return isinstance(value, (tuple, list)) and len(value) == dimensions


class Driven(Handle):
    """An object that serves one call at a time. Every array that it returns is a copy."""

    def __init__(self, pointer: CData, guard: Guard) -> None:
        super().__init__(pointer)
        self._guard = guard

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        with self._exclusive():
            self._guard.call(call, function, self._pointer, *arguments)

    def _get(self, function: Callable[..., T], *arguments: object) -> T:
        with self._exclusive():
            return function(self._pointer, *arguments)

    def _view(self, function: Callable[..., int], *arguments: object) -> Array:
        view = ffi.new("gw_view *")
        with self._exclusive():
            pointer = self._pointer  # another thread may close the object before the copy is made
            self._guard.call(call, function, pointer, *arguments, view)
            return from_view(view)

    def __repr__(self) -> str:
        return f"<giveway.{type(self).__name__}{' (closed)' if self.closed else ''}>"


class Solver(Driven):
    """An equation on a grid, with coefficients that can be set between its steps."""

    def __init__(self, pointer: CData, guard: Guard, batches: Batches, grid: Grid) -> None:
        super().__init__(pointer, guard)
        self.grid = grid
        self._batches = batches
        self._functions: dict[tuple[object, ...], Batch | None] = {}  # that C may still call

    def _set(self, function: Any, what: str, value: Coefficient, *arguments: object) -> None:
        shape = getattr(value, "shape", None)
        if shape == self.grid.cells != self.grid.shape:
            warn(
                f"{what} has the shape {shape}, and the grid {self.grid.shape}, so it is "
                "interpolated; rows run along y, so does it need transposing?"
            )
        struct, batch = self._batches.coefficient(value, what)
        key = (what, *arguments)
        self._functions[("new", *key)] = batch  # Ctrl-C may be raised after C has taken it
        self._call(function, *arguments, struct)
        self._retire(self._functions.get(key))
        self._functions[key] = batch

    def _retire(self, batch: Batch | None) -> None:
        """Notes that a function has been replaced."""

    def _per_axis(
        self, value: Any, axis: int | None, what: str, may_share: bool
    ) -> Iterator[tuple[int, Coefficient]]:
        dimensions = self.grid.dimensions
        if axis is not None:
            yield operator.index(axis), value
        elif _is_per_axis(value, dimensions):
            yield from enumerate(value)
        elif dimensions == 2 and callable(value) and not may_share:
            yield from ((index, component(value, index, what)) for index in range(dimensions))
        elif dimensions == 1 or may_share or (isinstance(value, (int, float)) and value == 0):
            yield from enumerate([value] * dimensions)
        else:
            raise InputError(f"{what} needs a tuple with one entry per axis, or else an axis")

    def _set_side(self, function: Any, what: str, side: str, value: Coefficient) -> None:
        self._set(function, what, value, *side_index(self.grid, side))
