"""A crowd model of your own, which steers all walkers at once."""

from __future__ import annotations

import math
import operator
import threading
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Array
from ._cached import cached_property
from ._guard import Guard
from ._library import CData, encode, ffi, lib
from .errors import ClosedError, InputError
from .functions import copy_of, store
from .schemes import attach

_DOUBLE = 8  # bytes
_VECTOR = (np.float64, 3)
# The layouts of gw_neighbour and gw_wall, which will not change.
_NEIGHBOUR = np.dtype(
    [
        ("id", np.uintp),
        ("offset", _VECTOR),
        ("distance", np.float64),
        ("velocity", _VECTOR),
        ("radius", np.float64),
        ("yields", np.bool_),
    ],
    align=True,
)
_WALL = np.dtype(
    [("offset", _VECTOR), ("distance", np.float64), ("from", _VECTOR), ("to", _VECTOR)]
)


@dataclass(frozen=True)
class Parameter:
    """A number that the model's section of a scenario can set, or also a walker's entry."""

    default: float
    _: KW_ONLY
    min: float = -math.inf
    max: float = math.inf
    unit: str = ""
    help: str = ""
    per_walker: bool = False


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Arrays [walker][neighbour], nearest first. `offset` points from the walker to the other.

    Where `found` is False, the distance is infinite and the rest is 0. `index` is the other's row
    in the crowd's arrays.
    """

    found: NDArray[np.bool_]
    index: NDArray[np.intp]
    distance: Array
    offset: Array
    velocity: Array
    radius: Array


@dataclass(frozen=True, eq=False)
class Walls:
    """Arrays [walker][wall], as in Neighbours. `offset` points to the wall's nearest point.

    The room lies to the left of the way from `start` to `end`.
    """

    found: NDArray[np.bool_]
    distance: Array
    offset: Array
    start: Array
    end: Array


class Crowd:
    """All who are present at the start of a step, as arrays in the order of their ids.

    The model steers those for whom `yields` is True. `params` has an array for each parameter.
    `state` is [walker][number] and starts as zeros; what you write into it is kept.
    """

    def __init__(self, walkers: CData, model: CrowdModel) -> None:
        count = walkers.count
        vectors = (count, walkers.dimensions)
        self._walkers = walkers
        self._lock = threading.Lock()  # another thread may query it while the step ends
        self._key = (walkers.seed % 2**32, walkers.step)
        self.time: float = walkers.time
        self.dt: float = walkers.dt
        self.ids = np.empty(count, np.intp)
        ffi.memmove(self.ids, walkers.id, self.ids.nbytes)
        self.yields = np.empty(count, np.bool_)
        ffi.memmove(self.yields, walkers.yields, count)
        self.positions = copy_of(walkers.position, *vectors)
        self.velocities = copy_of(walkers.velocity, *vectors)
        self.preferred_velocities = copy_of(walkers.preferred_velocity, *vectors)
        self.preferred_speeds = copy_of(walkers.preferred_speed, count)
        self.radii = copy_of(walkers.radius, count)
        values = copy_of(walkers.params, count, len(model.params))
        self.params: dict[str, Array] = dict(zip(model.params, values.T, strict=True))
        self.state = copy_of(walkers.state, count, model.state)

    def __len__(self) -> int:
        return len(self.ids)

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Crowd cannot be pickled or copied; keep its arrays")

    @cached_property
    def random(self) -> np.random.Generator:
        """Random numbers that depend only on the scenario's seed and the step."""
        return np.random.default_rng(self._key)

    def _nearest(
        self, function: Any, dtype: np.dtype[Any], within: float, most: int
    ) -> tuple[NDArray[Any], NDArray[np.bool_], Array]:
        within, most = float(within), operator.index(most)
        if not within > 0 or most < 1:
            raise InputError(f"within = {within} and most = {most} must both be above 0")
        with self._lock:
            walkers = self._walkers
            if walkers is None:
                raise ClosedError("the step of this Crowd is over; only its arrays can be used")
            entries = np.zeros((walkers.count, most), dtype)
            counts = np.zeros(walkers.count, np.uintp)
            data = ffi.cast("void *", entries.ctypes.data)
            function(walkers, within, data, most, ffi.from_buffer("size_t[]", counts))
        found = np.arange(most) < counts[:, None]
        return entries, found, np.where(found, entries["distance"], np.inf)

    def neighbours(self, within: float, most: int = 8) -> Neighbours:
        """Each walker's nearest others within so many metres. Nobody is seen through a wall."""
        entries, found, distance = self._nearest(
            lib.gw_crowd_neighbours_of_all, _NEIGHBOUR, within, most
        )
        index = np.searchsorted(self.ids, entries["id"].astype(np.intp))
        offset, velocity = entries["offset"][..., :2], entries["velocity"][..., :2]
        return Neighbours(found, index, distance, offset, velocity, entries["radius"])

    def walls(self, within: float, most: int = 4) -> Walls:
        """Each walker's nearest straight pieces of wall within so many metres."""
        entries, found, distance = self._nearest(lib.gw_crowd_walls_of_all, _WALL, within, most)
        return Walls(found, distance, *(entries[key][..., :2] for key in ("offset", "from", "to")))


@dataclass(frozen=True, eq=False)
class CrowdModel:
    """`steer(crowd)` gets a Crowd once per step, and returns the velocities as [walker][axis].

    Give the model wherever a scenario takes the name of one. `name` also names its section, which
    can set `params`. Each walker has `state` numbers of its own, and `dt` is the default step.
    """

    name: str
    steer: Callable[[Crowd], ArrayLike]
    params: Mapping[str, float | Parameter] = field(default_factory=dict)
    _: KW_ONLY
    state: int = 0
    dt: float = 0.05

    def __post_init__(self) -> None:
        object.__setattr__(self, "params", dict(self.params))  # C relies on their number
        if not callable(self.steer):
            raise TypeError("steer must be a function that takes a Crowd")
        if operator.index(self.state) < 0:
            raise InputError(f"state = {self.state} is not allowed; give a count of numbers")

    def _struct(self, guard: Guard) -> CData:
        def text(value: str) -> CData:
            return guard.keep(ffi.new("char[]", encode(value)))

        model = CrowdModel(self.name, self.steer, self.params, state=self.state, dt=self.dt)
        rows = []
        for name, given in model.params.items():
            param = given if isinstance(given, Parameter) else Parameter(given)
            numbers = param.default, param.min, param.max, bool(param.per_walker)
            rows.append((text(name), text(param.unit), text(param.help), *numbers))
        struct = guard.keep(ffi.new("gw_crowd_model *", [ffi.sizeof("gw_crowd_model")]))
        struct.name = text(model.name)
        struct.params = guard.keep(ffi.new("gw_crowd_param[]", rows))
        struct.param_count = len(rows)
        struct.state_size = _DOUBLE * model.state
        struct.dt = model.dt
        attach(struct, model, ["steer_all"], guard)
        guard.calls_model = True
        return struct

    def _steer_all(self, walkers: CData, velocity: CData) -> bool:
        crowd = Crowd(walkers, self)
        try:
            values = self.steer(crowd)
        finally:
            crowd._walkers = None
            with crowd._lock:  # waits for a query that has begun
                pass
        store(velocity, values, (walkers.count, walkers.dimensions), "steer")
        store(walkers.state, crowd.state, (walkers.count, self.state), "the state of steer")
        return True
