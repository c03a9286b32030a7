"""A crowd simulation that you step, inspect and change."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Array, as_doubles
from ._driven import Driven, new_options
from ._library import CData, create, encode, ffi, lib
from ._study import watch_from
from ._values import is_geometry, is_wkt, setting, strings
from .crowd_model import CrowdModel
from .documents import ScenarioLike
from .errors import InputError
from .result import Result
from .studies import Changes, Params, _scenario

_SAME_TIME = 1e-9  # s; times that differ by less are equal but for rounding


def _vector(value: Any, what: str) -> CData:
    if is_geometry(value) and value.geom_type == "Point":
        value = value.coords[0]
    numbers = as_doubles(value, what)
    if numbers.shape != (2,):
        raise InputError(f"{what} has the shape {numbers.shape}; give [x, y]")
    return ffi.new("double[]", numbers.tolist())


def _region(goal: Any) -> bytes | None:
    """The goal as WKT, unless it is a point."""
    is_region = isinstance(goal, str) or (is_geometry(goal) and goal.geom_type != "Point")
    return encode(setting(goal, "the goal")) if is_region else None


def _exit_names(goal: Any) -> list[str]:
    """The goal as names of exits; none if it is a point or a region."""
    items = goal if isinstance(goal, (list, tuple)) else [goal]
    are_names = all(isinstance(item, str) and not is_wkt(item) for item in items)
    return list(items) if are_names else []


class Simulation(Driven):
    """A scenario under a crowd model, stopped at time 0. It takes the arguments of `run`.

    Walkers are named by their ids, which count from 1. The arrays are copies, with a row for each
    walker who is present, in the order of `ids`.
    """

    def __init__(
        self,
        scenario: ScenarioLike,
        model: str | CrowdModel | None = None,
        set: Changes = None,
        *,
        params: Params = None,
        **options: Any,
    ) -> None:
        if "progress" in options:
            raise TypeError("a Simulation takes no progress; watch it between its steps")
        options["progress"] = False
        self._watch = watch = watch_from(options)
        snapshot = _scenario(scenario, params, {"model": model, **options}, set, watch)
        pointer = watch.work(create, "gw_sim", lib.gw_sim_create, snapshot, watch.options)
        watch.watch.next_report = math.inf  # Ctrl-C within a report would end the run for good
        super().__init__(pointer, watch)

    def step(self, count: int = 1) -> None:
        """Takes so many steps of dt. If a model's function fails, the simulation cannot go on."""
        for _ in range(count):
            self._call(lib.gw_sim_step)

    def run_until(self, time: float = math.inf) -> None:
        """Steps until at least that time, or until the run has ended."""
        if math.isnan(time):
            raise InputError("the time is not a number")
        while not self.has_ended and self.time < time - _SAME_TIME:
            self._call(lib.gw_sim_step)

    def finish(self) -> Result:
        """Writes the files, gives the result of `run`, and closes the simulation."""
        with self._exclusive():
            pointer = self._pointer
            self.close()
            return self._watch.result(lib.gw_sim_finish, pointer)

    @property
    def time(self) -> float:
        """In seconds."""
        return float(self._get(lib.gw_sim_time))

    @property
    def dt(self) -> float:
        """The length of a step, in seconds."""
        return float(self._get(lib.gw_sim_dt))

    @property
    def count(self) -> int:
        """The number of walkers who are present."""
        return int(self._get(lib.gw_sim_count))

    @property
    def has_ended(self) -> bool:
        """Whether `run` would stop here: all have arrived or stalled, or the time is up."""
        return bool(self._get(lib.gw_sim_has_ended))

    @property
    def ids(self) -> NDArray[np.int64]:
        """The walkers who are present, in rising order."""
        return self._view(lib.gw_sim_view, b"id").astype(np.int64)

    @property
    def positions(self) -> Array:
        """[walker][axis], in metres."""
        return self._view(lib.gw_sim_view, b"position")

    @property
    def velocities(self) -> Array:
        """[walker][axis], in m/s."""
        return self._view(lib.gw_sim_view, b"velocity")

    @property
    def goals(self) -> Array:
        """[walker][axis]. It is the nearest point of a region, and NaN if there is no goal."""
        return self._view(lib.gw_sim_view, b"goal")

    @property
    def radii(self) -> Array:
        """In metres."""
        return self._view(lib.gw_sim_view, b"radius")

    @property
    def preferred_speeds(self) -> Array:
        """In m/s."""
        return self._view(lib.gw_sim_view, b"speed")

    @property
    def arrived(self) -> NDArray[np.bool_]:
        """Who has reached the goal, and stays there."""
        return self._view(lib.gw_sim_view, b"arrived").astype(np.bool_)

    def add_walker(
        self,
        position: ArrayLike,
        goal: object = None,
        *,
        velocity: ArrayLike = (0, 0),
        speed: float | None = None,
        max_speed: float | None = None,
        radius: float | None = None,
        reactive: bool = True,
    ) -> int:
        """Adds a walker at once, even if it overlaps another, and returns its id.

        The goal is as in `set_goal`. Without one, the walker stands. If it cannot take the exits
        that are named, it is removed again.
        """
        exits = _exit_names(goal)
        goal = None if exits else goal
        options, identity = new_options("gw_walker_options"), ffi.new("size_t *")
        held = {"position": _vector(position, "the position")}
        held["velocity"] = _vector(velocity, "the velocity")
        if (region := _region(goal)) is not None:
            held["goal_region"] = ffi.new("char[]", region)
        elif goal is not None:
            held["goal"] = _vector(goal, "the goal")
        numbers: dict[str, object] = {"speed": speed, "max_speed": max_speed, "radius": radius}
        options.reactive = bool(reactive)
        for name, value in (held | numbers).items():
            if value is not None:
                setattr(options, name, value)
        self._call(lib.gw_sim_add_walker, options, identity)
        if exits:
            try:
                self.set_exits(identity[0], *exits)
            except InputError:
                self.remove_walker(identity[0])
                raise
        return int(identity[0])

    def remove_walker(self, id: int) -> None:
        """Takes a walker out. The result keeps its trajectory so far."""
        self._call(lib.gw_sim_remove_walker, id)

    def set_goal(self, id: int, goal: object) -> None:
        """Replaces a walker's goal and waypoints by a point, a polygon, or names of exits."""
        if names := _exit_names(goal):
            self.set_exits(id, *names)
        elif (region := _region(goal)) is not None:
            self._call(lib.gw_sim_set_goal_region, id, region)
        else:
            self._call(lib.gw_sim_set_goal, id, _vector(goal, "the goal"))

    def set_exits(self, id: int, *names: str) -> None:
        """Lets a walker choose among these exits of the scenario."""
        self._call(lib.gw_sim_set_exits, id, strings(names))

    def set_velocity(self, id: int, velocity: ArrayLike) -> None:
        """Moves a walker at this velocity in the next step, whatever its model would choose."""
        self._call(lib.gw_sim_set_velocity, id, _vector(velocity, "the velocity"))

    def set_speed(self, id: int, speed: float) -> None:
        """Sets a walker's preferred speed, in m/s."""
        self._call(lib.gw_sim_set_speed, id, speed)
