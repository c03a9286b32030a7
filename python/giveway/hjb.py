"""A solver for a Hamilton-Jacobi-Bellman equation, which you step backwards yourself."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping

from ._arrays import Array
from ._driven import Solver, new_options, text
from ._guard import Guard
from ._library import create, lib
from .functions import Batches, Coefficient, Function
from .grid import Grid, grid_struct, set_sides
from .schemes import SlopeScheme

_KINDS = {
    "wall": lib.GW_HJB_WALL,
    "periodic": lib.GW_HJB_PERIODIC,
    "value": lib.GW_HJB_VALUE,
    "open": lib.GW_HJB_OPEN,
    "dirichlet": lib.GW_HJB_DIRICHLET,
}


class HJB(Solver):
    """Solves -du/dt = H + V + sum(D d2u/da2) backwards, from u = terminal at the horizon.

    V is the running cost. H is the least of control_cost |a|^2 + (drift + a) . grad u over the
    controls |a| <= speed_limit. A `hamiltonian` takes its place: a formula or a function of the
    arrays x, y, t, px and py. The coefficients have the forms that FokkerPlanck takes.

    `boundary` is "wall", "periodic", "open", "dirichlet" or "value", or a dict with one of them
    per side. The substeps aim at the fraction `courant` of their limit, up to `max_time_step`.
    """

    def __init__(
        self,
        grid: Grid,
        horizon: float = 1,
        *,
        terminal: Coefficient = 0,
        running_cost: Coefficient = 0,
        drift: Coefficient | tuple[Coefficient, ...] | None = None,
        diffusion: Coefficient | tuple[Coefficient, ...] | None = None,
        control_cost: float = 1,
        speed_limit: float = math.inf,
        hamiltonian: str | Function | None = None,
        scheme: str | SlopeScheme | None = None,
        stepping: str | None = None,
        boundary: str | Mapping[str, str] = "wall",
        obstacles: object = None,
        max_time_step: float | None = None,
        courant: float | None = None,
        blur: float | None = None,
        threads: int | None = None,
    ) -> None:
        cells, guard, options = grid_struct(grid), Guard(), new_options("gw_hjb_options")
        batches = Batches(guard)
        options.horizon = horizon
        options.control_cost = control_cost
        options.speed_limit = speed_limit
        if callable(hamiltonian):
            options.hamiltonian = batches.hamiltonian(hamiltonian, guard)
        else:
            options.hamiltonian_formula = text(guard, hamiltonian, "hamiltonian")
        if isinstance(scheme, SlopeScheme):
            options.user_scheme = scheme._struct(guard)
        else:
            options.scheme = text(guard, scheme, "scheme")
        options.stepping = text(guard, stepping, "stepping")
        set_sides(options, grid, boundary, _KINDS)
        options.obstacles = text(guard, obstacles, "obstacles")
        for name, number in ("max_time_step", max_time_step), ("courant", courant), ("blur", blur):
            if number is not None:
                setattr(options, name, number)
        options.threads = operator.index(threads or 0)
        pointer = guard.call(create, "gw_hjb", lib.gw_hjb_create, cells, options)
        super().__init__(pointer, guard, batches, grid)
        self.set_running_cost(running_cost)
        if drift is not None:
            self.set_drift(drift)
        if diffusion is not None:
            self.set_diffusion(diffusion)
        self.set_terminal(terminal)

    def set_running_cost(self, cost: Coefficient) -> None:
        """Sets V, for the steps that follow."""
        self._set(lib.gw_hjb_set_running_cost, "the running cost", cost)

    def set_drift(
        self, drift: Coefficient | tuple[Coefficient, ...], axis: int | None = None
    ) -> None:
        """Sets the drift along one axis, or along all from a tuple."""
        for index, value in self._per_axis(drift, axis, "the drift", may_share=False):
            self._set(lib.gw_hjb_set_drift, "the drift", value, index)

    def set_diffusion(
        self, diffusion: Coefficient | tuple[Coefficient, ...], axis: int | None = None
    ) -> None:
        """Sets D = sigma^2 / 2 along one axis, or along all."""
        for index, value in self._per_axis(diffusion, axis, "the diffusion", may_share=True):
            self._set(lib.gw_hjb_set_diffusion, "the diffusion", value, index)

    def set_boundary_value(self, side: str, value: Coefficient) -> None:
        """Sets u on a "dirichlet" side, or in the three cells beyond a side of the kind "value"."""
        self._set_side(lib.gw_hjb_set_boundary_value, "the boundary value", side, value)

    def set_terminal(self, value: Coefficient) -> None:
        """Sets u at the horizon, and restarts."""
        self._set(lib.gw_hjb_set_terminal, "the terminal cost", value)

    def restart(self) -> None:
        """Goes back to the horizon. The coefficients stay."""
        self._call(lib.gw_hjb_restart)

    def step(self, dt: float) -> None:
        """Goes back in time by dt, in as many substeps as stability needs, but not beyond 0.

        After a failure the solver has the last good state, which is that at `time`.
        """
        self._call(lib.gw_hjb_step, dt)

    @property
    def time(self) -> float:
        """The time of the value."""
        return float(self._get(lib.gw_hjb_time))

    @property
    def substeps(self) -> int:
        """The substeps since the last restart."""
        return int(self._get(lib.gw_hjb_substeps))

    @property
    def courant(self) -> float:
        """The largest ratio of a substep to its CFL limit."""
        return float(self._get(lib.gw_hjb_courant))

    @property
    def value(self) -> Array:
        """A copy of u, which is infinite inside obstacles."""
        return self._view(lib.gw_hjb_value)

    def control(self, axis: int = 0) -> Array:
        """The best control along an axis. Under your own Hamiltonian it is dH/dp."""
        return self._view(lib.gw_hjb_control, axis)
