"""The H1 space of controls: its norm, its gradients, and the projection onto its bounds."""

from __future__ import annotations

import math
import threading
from contextlib import AbstractContextManager

from numpy.typing import ArrayLike

from ._arrays import Array, as_nodes, doubles
from ._driven import Driven
from ._guard import Guard
from ._library import CData, create, ffi, lib
from .errors import BusyError


class H1(Driven):
    """A space of controls, each linear between steps + 1 evenly spaced nodes and 0 at both ends.

    A vector is an array [component][node], which may be flattened. Its squared norm is the sum of
    weight * integral(u^2 + (du/dt)^2) + integral_weight * (integral u)^2 over the components.
    """

    def __init__(self, components: int, steps: int, horizon: float) -> None:
        self._adopt(create("gw_h1", lib.gw_h1_create, components, steps, horizon), steps + 1)

    def _adopt(self, pointer: CData, nodes: int | None) -> H1:
        super().__init__(pointer, Guard())
        self._nodes = nodes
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
        vector, norm = as_nodes(u, self._nodes, "u"), ffi.new("double *")
        product = vector.copy()
        self._call(lib.gw_h1_norm_squared, vector.size, doubles(vector), norm, doubles(product))
        return norm[0], product

    def gradient(self, derivative: ArrayLike) -> Array:
        """The H1 gradient of a function that has this derivative by each node."""
        vector = as_nodes(derivative, self._nodes, "the derivative").copy()
        self._call(lib.gw_h1_gradient, vector.size, doubles(vector), doubles(vector))
        return vector

    def project(self, u: ArrayLike) -> Array:
        """The control within the bounds that is nearest to u in this norm."""
        vector = as_nodes(u, self._nodes, "u").copy()
        self._call(lib.gw_h1_project, vector.size, doubles(vector))
        return vector
