"""Coefficients, Hamiltonians and running costs, which may be functions of whole arrays."""

from __future__ import annotations

import inspect
import itertools
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, as_doubles, to_view
from ._guard import Guard
from ._library import CData, encode, ffi
from .errors import InputError

Function = Callable[..., Any]

# The relative step of a central difference, as the library takes it for a formula.
_SLOPE_INCREMENT = 1e-7


@dataclass(frozen=True, eq=False)
class OnFaces:
    """An array whose values lie on the faces between the cells along an axis, with both ends."""

    values: ArrayLike
    axis: int = 0


Coefficient = float | str | ArrayLike | OnFaces | Function


def copy_of(data: CData, *shape: int) -> Array:
    """A copy of doubles that C lends to a callback, which the user may keep."""
    array = np.empty(shape)
    ffi.memmove(array, data, array.nbytes)
    return array


def checked(values: Any, shape: tuple[int, ...], what: str) -> Array:
    """What a user's function has returned, which must have that shape or be one number."""
    if values is None:
        raise TypeError(f"{what} returned None; return an array of the shape {shape}")
    array = as_doubles(values, f"the result of {what}")
    if array.ndim and array.shape != shape:
        raise InputError(f"{what} returned the shape {array.shape}; return the shape {shape}")
    return array


def store(data: CData, values: Any, shape: tuple[int, ...], what: str) -> None:
    """Writes what a user's function has returned into the memory of C.

    No array over that memory is left in a frame, where a traceback would keep it.
    """
    array = np.broadcast_to(checked(values, shape, what), shape)
    ffi.memmove(data, array.tobytes(), array.nbytes)


def _with_names(function: Any) -> Any:
    """NumPy's functions of one argument take no keyword. They are functions of x."""
    is_unary = isinstance(function, np.ufunc) and function.nin == 1
    if is_unary or isinstance(function, (np.poly1d, np.polynomial.Polynomial)):
        return lambda x: function(x)
    return function


def component(function: Function, axis: int, what: str) -> Function:
    """The part along one axis of a function that returns a value for each of the two."""

    def along_axis(**arguments: Array) -> Any:
        values = function(**arguments)
        is_vector = isinstance(values, (tuple, list)) or np.ndim(values) == 2
        if not is_vector or len(values) != 2:
            raise InputError(f"{what} must return a tuple with one entry per axis")
        return values[axis]

    names = _variables_of(function, Batch.arguments, what)
    parameters = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
    vars(along_axis)["__signature__"] = inspect.Signature(parameters)
    return along_axis


def _variables_of(function: Function, allowed: Sequence[str], what: str) -> list[str]:
    """The names of the function's parameters, apart from others that have defaults."""
    advice = f"give a function whose parameters are among {', '.join(allowed)}"
    advice += ", as in lambda x: f(x)"
    if isinstance(function, np.vectorize):
        function = function.pyfunc
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise TypeError(f"{what} is no function with named parameters; {advice}") from None
    names = []
    for parameter in parameters:
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.name in allowed and parameter.kind != parameter.POSITIONAL_ONLY:
            names.append(parameter.name)
        elif parameter.default is parameter.empty:
            raise TypeError(f"{what} has the parameter '{parameter}'; {advice}")
    if not names:
        raise TypeError(f"{what} has no variables; {advice}")
    return names


class Batch:
    """A user's function as the `user` of a gw_batch_fn. It takes its arguments by name."""

    arguments: Sequence[str] = ("x", "y", "t")

    def __init__(self, function: Function, what: str) -> None:
        self.function = _with_names(function)
        self.what = what
        self.variables = _variables_of(self.function, self.arguments, what)
        self.user: CData = ffi.NULL

    def _call(self, points: Array) -> Any:
        rows = dict(zip(self.arguments, points, strict=True))
        return self.function(**{name: rows[name] for name in self.variables})

    def evaluate(self, points: Array) -> Sequence[Any]:
        """The results, for an array that has a row per argument."""
        return [self._call(points)]


class Hamiltonian(Batch):
    """It returns H, or a tuple of H and its derivatives by the slopes that it takes."""

    arguments = ("x", "y", "t", "px", "py")

    def evaluate(self, points: Array) -> Sequence[Any]:
        slopes = [name for name in ("px", "py") if name in self.variables]
        value = self._call(points.copy())
        if not isinstance(value, tuple):
            value = value, *(self._derivative(points, name) for name in slopes)
        if len(value) != 1 + len(slopes):
            raise InputError(
                f"{self.what} returned a tuple of {len(value)}; return H alone, or H and its "
                f"derivative by each of {', '.join(slopes)}"
            )
        velocity = dict(zip(slopes, value[1:], strict=True))
        return [value[0], velocity.get("px", 0), velocity.get("py", 0)]

    def _derivative(self, points: Array, name: str) -> Array:
        row, count = self.arguments.index(name), points.shape[1]
        increment = _SLOPE_INCREMENT * np.maximum(1, np.abs(points[row]))
        both = np.tile(points, 2)
        both[row] += np.concatenate([increment, -increment])
        values = np.broadcast_to(checked(self._call(both), (2 * count,), self.what), 2 * count)
        derivative: Array = (values[:count] - values[count:]) / (2 * increment)
        return derivative


class RunningCost(Batch):
    """Its `player` is an array of integers."""

    arguments = ("x", "y", "t", "player")

    def evaluate(self, points: Array) -> Sequence[Any]:
        rows: Any = [*points[:-1], points[-1].astype(np.intp)]
        return [self._call(rows)]


class Batches:
    """The one gw_batch_fn that serves all functions of an object or a study.

    C knows a function by a number. So a control loop can set millions of them, and one that has
    been dropped too early gives an exception, not a crash.
    """

    def __init__(self, guard: Guard) -> None:
        self._numbers = itertools.count(1)
        self._known: weakref.WeakValueDictionary[int, Batch] = weakref.WeakValueDictionary()
        self.c_function = guard.callback("gw_batch_fn", self._evaluate, None)

    def _evaluate(self, count: int, arguments: CData, results: CData, user: CData) -> None:
        batch = self._known[int(ffi.cast("uintptr_t", user))]
        values = batch.evaluate(copy_of(arguments, len(batch.arguments), count))
        for row, value in enumerate(values):
            store(results + row * count, value, (count,), batch.what)

    def add(self, batch: Batch) -> Batch:
        """Sets the batch's `user`, which serves for as long as the caller keeps the batch."""
        number = next(self._numbers)
        self._known[number] = batch
        batch.user = ffi.cast("void *", number)
        return batch

    def coefficient(self, value: Coefficient, what: str) -> tuple[CData, Batch | None]:
        """A pointer to a gw_coefficient, and its batch if it is a function."""
        struct = ffi.new("gw_coefficient *", [ffi.sizeof("gw_coefficient")])
        batch = held = None
        if isinstance(value, OnFaces):
            if value.axis not in (0, 1):
                raise InputError(f"the axis {value.axis!r} is not allowed; give 0 or 1")
            struct.on_faces[value.axis] = True
            value = value.values
        if isinstance(value, str):
            struct.formula = held = ffi.new("char[]", encode(value))
        elif callable(value):
            batch = self.add(Batch(value, what))
            struct.batch, struct.user = self.c_function, batch.user
            struct.variables = held = ffi.new("char[]", "".join(batch.variables).encode())
        elif value is None:
            raise TypeError(f"{what} is None; give a number, a formula, an array or a function")
        elif isinstance(value, (int, float)):
            struct.constant = value
        elif np.ndim(value) == 0:
            struct.constant = float(as_doubles(value, what))
        else:
            held = to_view(value, what)
            struct.array = held[0]
        return ffi.gc(struct, lambda _, held=held: None), batch

    def hamiltonian(self, function: Function, guard: Guard) -> CData:
        """A pointer to a gw_hamiltonian, whose function lives as long as the guard."""
        batch = guard.keep(self.add(Hamiltonian(function, "the Hamiltonian")))
        fields = {"size": ffi.sizeof("gw_hamiltonian"), "batch": self.c_function}
        return guard.keep(ffi.new("gw_hamiltonian *", {**fields, "user": batch.user}))
