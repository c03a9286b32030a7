"""Optimal control in the H1 metric: gradients, projections onto bounds, and descent."""

from __future__ import annotations

import math
import operator
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ._arrays import Array, as_doubles
from ._driven import Driven, new_options, text
from ._guard import Guard
from ._library import CData, call, create, ffi, lib
from .errors import BusyError, InputError
from .functions import copy_of, store


def doubles(array: Array) -> CData:
    """A pointer to the numbers of a packed array."""
    return ffi.from_buffer("double[]", array)


class H1(Driven):
    """A space of controls, each linear between steps + 1 evenly spaced nodes and 0 at both ends.

    A vector is an array [component][node], which may be flattened. Its squared norm is the sum of
    weight * integral(u^2 + (du/dt)^2) + integral_weight * (integral u)^2 over the components.
    """

    def __init__(self, components: int, steps: int, horizon: float) -> None:
        self._adopt(create("gw_h1", lib.gw_h1_create, components, steps, horizon))

    def _adopt(self, pointer: CData) -> H1:
        super().__init__(pointer, Guard())
        self._reentrant_lock = threading.RLock()
        return self

    def _exclusive(self) -> AbstractContextManager[bool]:
        """The objective of `minimise` may use the space, but other threads may not meanwhile."""
        if not self._reentrant_lock.acquire(blocking=False):
            raise BusyError("another thread is using this H1; give each thread its own")
        self._reentrant_lock.release()
        return self._reentrant_lock

    @property
    def size(self) -> int:
        """The count of numbers in a vector."""
        return int(self._get(lib.gw_h1_size))

    def set_bounds(self, component: int, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Bounds one component, with lower <= 0 <= upper."""
        self._call(lib.gw_h1_set_bounds, component, lower, upper)

    def set_weights(self, component: int, weight: float = 1, integral_weight: float = 0) -> None:
        """Sets one component's weights. Descent is fastest if the norm resembles the Hessian."""
        self._call(lib.gw_h1_set_weights, component, weight, integral_weight)

    def norm_squared(self, u: ArrayLike) -> tuple[float, Array]:
        """The squared norm u' B u, and B u, which is the derivative of half of that."""
        vector, norm = as_doubles(u, "u"), ffi.new("double *")
        product = vector.copy()
        self._call(lib.gw_h1_norm_squared, vector.size, doubles(vector), norm, doubles(product))
        return norm[0], product

    def gradient(self, derivative: ArrayLike) -> Array:
        """The H1 gradient of a function that has this derivative by each node."""
        vector = as_doubles(derivative, "the derivative").copy()
        self._call(lib.gw_h1_gradient, vector.size, doubles(vector), doubles(vector))
        return vector

    def project(self, u: ArrayLike) -> Array:
        """The control within the bounds that is nearest to u in this norm."""
        vector = as_doubles(u, "u").copy()
        self._call(lib.gw_h1_project, vector.size, doubles(vector))
        return vector


@dataclass(frozen=True, eq=False)
class Minimum:
    """Where a descent has ended. `predicted_decrease` is what one more step is expected to gain."""

    u: Array
    value: float
    iterations: int
    predicted_decrease: float
    converged: bool


def minimise(
    objective: Callable[[Array], tuple[float, ArrayLike]],
    start: ArrayLike,
    metric: H1,
    *,
    method: str = "l-bfgs",
    max_iterations: int = 1000,
    tolerance: float = 1e-10,
    least_scale: float = 1,
    first_displacement: float = math.inf,
    observe: Callable[[int, float], object] | None = None,
) -> Minimum:
    """Finds a local minimum within the metric's bounds, by "l-bfgs" or "projected-gradient".

    `objective(u)` returns the value and its derivative by each node, in the shape of `start`. The
    descent has converged when predicted_decrease <= tolerance * max(|value|, least_scale). Its
    first step changes no component's integral by more than `first_displacement`.
    `observe(iteration, value)` sees each iterate, and returns False to stop.
    """
    if not isinstance(metric, H1):
        raise TypeError(f"the metric must be a giveway.H1, not a {type(metric).__name__}")
    guard, options, last = Guard(), new_options("gw_minimise_options"), ffi.new("gw_iterate *")
    u = as_doubles(start, "the start").copy()

    def evaluate(point: CData, derivative: CData, user: CData) -> float:
        both = objective(copy_of(point, *u.shape))
        if not isinstance(both, tuple) or len(both) != 2:
            raise InputError("the objective must return a tuple of the value and the derivative")
        store(derivative, both[1], u.shape, "the objective")
        return float(both[0])

    def goes_on(iterate: CData, user: CData) -> bool:
        return observe is None or observe(iterate.iteration, iterate.value) is not False

    options.method = text(guard, method, "method")
    options.max_iterations = operator.index(max_iterations)
    options.tolerance, options.least_scale = tolerance, least_scale
    options.first_displacement = first_displacement
    options.observe = guard.callback(ffi.typeof(options.observe), goes_on, False)
    function = guard.callback("gw_objective_fn", evaluate, math.nan)
    with metric._exclusive():
        arguments = metric._pointer, options, u.size, doubles(u), last, ffi.sizeof("gw_iterate")
        guard.call(call, lib.gw_minimise, function, ffi.NULL, *arguments)
    return Minimum(u, last.value, last.iteration, last.predicted_decrease, last.converged)
