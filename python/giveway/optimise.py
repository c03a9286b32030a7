"""Descent in the H1 metric, by a built-in method or by an optimiser of your own."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, as_doubles, as_nodes, doubles
from ._driven import new_options, text
from ._guard import Guard
from ._handle import Handle
from ._library import CData, call, ffi, lib
from .errors import InputError
from .functions import copy_of, store
from .h1 import H1


class Minimisation(Handle):
    """What an optimiser of your own is asked to do. It is closed when the optimiser returns.

    `metric` has the bounds, and `max_iterations` are those that are left. u counts as a minimum
    once the predicted decrease is at most `enough`. To stay in its basin, one call should change no
    component's integral by more than `max_displacement`.
    """

    def __init__(self, problem: CData) -> None:
        super().__init__(problem)
        self.metric = H1.__new__(H1)._adopt(problem.metric, None)
        self.max_iterations: int = problem.max_iterations
        self.enough: float = problem.enough
        self.max_displacement: float = problem.max_displacement

    def objective(self, u: ArrayLike) -> tuple[float, Array]:
        """The value at a flat u, and its derivative by each number."""
        point = as_doubles(u, "u")
        with self._exclusive():
            problem = self._pointer
            if point.shape != (problem.count,) or not np.isfinite(point).all():
                raise InputError(f"u must be a flat array of {problem.count} finite numbers")
            derivative = np.zeros(problem.count)
            value = problem.objective(doubles(point), doubles(derivative), problem.objective_user)
        return value, derivative


Optimiser = Callable[[Minimisation, Array], ArrayLike]


def _improve(optimiser: Optimiser, problem: CData, u: CData, user: CData) -> int:
    lent = Minimisation(problem)
    metric = lent.metric
    try:
        improved = optimiser(lent, copy_of(u, problem.count))
    finally:
        lent._owned = metric._owned = None
        with lent._lock, metric._reentrant_lock:  # waits for calls that other threads have begun
            pass
    store(u, improved, (problem.count,), "the optimiser")
    return 1


def optimiser_struct(optimiser: Optimiser, guard: Guard) -> CData:
    """A pointer to a gw_optimiser that lives as long as the guard."""
    if not callable(optimiser):
        raise TypeError("an optimiser must be a function of a Minimisation and u")
    struct = guard.keep(ffi.new("gw_optimiser *", [ffi.sizeof("gw_optimiser")]))
    struct.improve = guard.callback(ffi.typeof(struct.improve), partial(_improve, optimiser), 0)
    return struct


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
    method: str | Optimiser = "l-bfgs",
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

    A `method` of your own is a function of a Minimisation and a flat u, and returns a better u. It
    is called for as long as the value falls, and each call counts as one iteration.
    """
    if not isinstance(metric, H1):
        raise TypeError(f"the metric must be a giveway.H1, not a {type(metric).__name__}")
    guard, options, last = Guard(), new_options("gw_minimise_options"), ffi.new("gw_iterate *")
    u = as_nodes(start, metric._nodes, "the start").copy()

    def evaluate(point: CData, derivative: CData, user: CData) -> float:
        both = objective(copy_of(point, *u.shape))
        if not isinstance(both, tuple) or len(both) != 2:
            raise InputError("the objective must return a tuple of the value and the derivative")
        store(derivative, both[1], u.shape, "the objective")
        return float(both[0])

    def goes_on(iterate: CData, user: CData) -> bool:
        return observe is None or observe(iterate.iteration, iterate.value) is not False

    if callable(method):
        options.optimiser = optimiser_struct(method, guard)
    else:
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
