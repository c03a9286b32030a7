"""A Fokker-Planck solver that you step yourself, with its exact discrete adjoint."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, as_doubles
from ._driven import Solver, new_options, text
from ._guard import Guard
from ._library import call, create, ffi, lib
from .functions import Batch, Batches, Coefficient, copy_of
from .grid import Grid, grid_struct, set_sides
from .schemes import FluxScheme

if TYPE_CHECKING:
    import scipy.sparse

_KINDS = {
    "reflecting": lib.GW_SIDE_REFLECTING,
    "periodic": lib.GW_SIDE_PERIODIC,
    "absorbing": lib.GW_SIDE_VALUE,
    "value": lib.GW_SIDE_VALUE,
    "robin": lib.GW_SIDE_ROBIN,
}


class FokkerPlanck(Solver):
    """Solves df/dt = sum(d2(D f)/da2 - d((b + u) f)/da) + source, summed over the axes a.

    b is the drift, D the diffusion, and u a control that is uniform in space. A coefficient is a
    number, a formula, an array over the grid, or a function of the arrays x, y and t.

    `boundary` is "reflecting", "periodic", "absorbing", "value" or "robin", or a dict with one of
    them per side. The adjoint needs `adjoint_steps`, the most steps that are recorded, in at most
    `memory` bytes. With `divergence_form` the first term is d(D df/da)/da. A call that fails
    leaves the solver as it was.
    """

    def __init__(
        self,
        grid: Grid,
        time_step: float,
        *,
        density: Coefficient | None = None,
        drift: Coefficient | tuple[Coefficient, ...] = 0,
        diffusion: Coefficient | tuple[Coefficient, ...] = 0,
        source: Coefficient = 0,
        scheme: str | FluxScheme | None = None,
        stepping: str | None = None,
        boundary: str | Mapping[str, str] = "reflecting",
        obstacles: object = None,
        divergence_form: bool = False,
        adjoint_steps: int = 0,
        memory: float | None = None,
        threads: int | None = None,
    ) -> None:
        cells, guard, options = grid_struct(grid), Guard(), new_options("gw_fp_options")
        options.time_step = time_step
        if isinstance(scheme, FluxScheme):
            options.user_scheme = scheme._struct(guard)
        elif scheme is not None:
            options.scheme = text(guard, scheme, "scheme")
        if stepping is not None:
            options.stepping = text(guard, stepping, "stepping")
        set_sides(options, grid, boundary, _KINDS)
        options.obstacles = text(guard, obstacles, "obstacles")
        options.divergence_form = bool(divergence_form)
        options.adjoint_steps = operator.index(adjoint_steps)
        options.memory = options.memory if memory is None else memory
        options.threads = operator.index(threads or 0)
        pointer = guard.call(create, "gw_fp", lib.gw_fp_create, cells, options)
        super().__init__(pointer, guard, Batches(guard), grid)
        self._records = adjoint_steps > 0
        self._recorded: list[Batch] = []
        self.set_drift(drift)
        self.set_diffusion(diffusion)
        self.set_source(source)
        if density is not None:
            self.set_density(density)

    def _retire(self, batch: Batch | None) -> None:
        if batch and self._records:
            self._recorded.append(batch)

    def set_drift(
        self, drift: Coefficient | tuple[Coefficient, ...], axis: int | None = None
    ) -> None:
        """Sets b along one axis, or along all from a tuple. It holds for the steps that follow.

        A recorded step remembers its functions, so they must keep giving the same values.
        """
        for index, value in self._per_axis(drift, axis, "the drift", may_share=False):
            self._set(lib.gw_fp_set_drift, "the drift", value, index)

    def set_control(self, velocity: ArrayLike, axis: int | None = None) -> None:
        """Sets u along one axis, or along all."""
        values = as_doubles(velocity, "the control").tolist()
        for index, value in self._per_axis(values, axis, "the control", may_share=False):
            self._call(lib.gw_fp_set_control, index, value)

    def set_diffusion(
        self, diffusion: Coefficient | tuple[Coefficient, ...], axis: int | None = None
    ) -> None:
        """Sets D = sigma^2 / 2 along one axis, or along all."""
        for index, value in self._per_axis(diffusion, axis, "the diffusion", may_share=True):
            self._set(lib.gw_fp_set_diffusion, "the diffusion", value, index)

    def set_diffusion_xy(self, diffusion: Coefficient) -> None:
        """Sets the off-diagonal entry of D, with which the equation gains 2 d2(D_xy f)/dxdy."""
        self._set(lib.gw_fp_set_diffusion_xy, "diffusion_xy", diffusion)

    def set_source(self, source: Coefficient) -> None:
        """Sets the source."""
        self._set(lib.gw_fp_set_source, "the source", source)

    def set_boundary_value(self, side: str, value: Coefficient) -> None:
        """Sets f on a side of the kind "value", or the g of df/dn + a f = g on a "robin" side."""
        self._set_side(lib.gw_fp_set_boundary_value, "the boundary value", side, value)

    def set_robin_coefficient(self, side: str, a: Coefficient) -> None:
        """Sets the a of df/dn + a f = g. With 0 it is Neumann's condition."""
        self._set_side(lib.gw_fp_set_robin_coefficient, "the Robin coefficient", side, a)

    def set_density(self, density: Coefficient) -> None:
        """Begins a new solve from this density, at the current time."""
        self._set(lib.gw_fp_set_density, "the density", density)
        self._recorded.clear()

    def set_time(self, time: float) -> None:
        """Begins a new solve from the current density, at this time."""
        self._call(lib.gw_fp_set_time, time)
        self._recorded.clear()

    def step(self, count: int = 1) -> None:
        """Takes so many time steps."""
        if self._recorded and count > 0 and self.steps == 0:
            self._recorded.clear()  # the first step forgets all that were recorded
        for _ in range(count):
            self._call(lib.gw_fp_step)

    def rewind(self, steps: int = 0) -> None:
        """Goes to the state after so many steps: 0, or any number that has been recorded."""
        self._call(lib.gw_fp_rewind, steps)

    @property
    def steps(self) -> int:
        """The steps since the solve began."""
        return int(self._get(lib.gw_fp_steps))

    @property
    def time(self) -> float:
        """The time of the density."""
        return float(self._get(lib.gw_fp_time))

    @property
    def mass(self) -> float:
        """The integral of the density."""
        return float(self._get(lib.gw_fp_mass))

    @property
    def balance(self) -> dict[str, float]:
        """Since step 0: initial_mass, absorbed, produced, unexplained and min_value."""
        balance = ffi.new("gw_fp_balance *")
        self._call(lib.gw_fp_mass_balance, balance, ffi.sizeof("gw_fp_balance"))
        return {name: getattr(balance, name) for name, _ in ffi.typeof(balance[0]).fields}

    @property
    def density(self) -> Array:
        """A copy of f, which is 0 inside obstacles."""
        return self._view(lib.gw_fp_density)

    @property
    def weights(self) -> Array:
        """The quadrature weights w: the integral of g f is the sum of w g f."""
        return self._view(lib.gw_fp_weights)

    def set_adjoint(self, adjoint: Coefficient) -> None:
        """Sets the adjoint p. For a terminal cost that is the integral of g f, it is g."""
        self._set(lib.gw_fp_set_adjoint, "the adjoint", adjoint)

    def add_to_adjoint(self, term: Coefficient, factor: float = 1) -> None:
        """Adds the g of a running cost, times the weight of the current time in its quadrature."""
        struct, _kept = self._batches.coefficient(term, "the term")
        self._call(lib.gw_fp_add_to_adjoint, factor, struct)

    @property
    def adjoint(self) -> Array:
        """A copy of p. A change df of the density changes the cost by the sum of w p df."""
        return self._view(lib.gw_fp_adjoint)

    def adjoint_step(self, count: int = 1) -> None:
        """Reverses so many steps. The time, the density and the adjoint all go back."""
        for _ in range(count):
            self._call(lib.gw_fp_adjoint_step)

    @property
    def control_gradient(self) -> Array:
        """Per axis, the cost's derivative by the control of the step just reversed; else NaN."""
        axes = range(self.grid.dimensions)
        return np.array([self._get(lib.gw_fp_control_gradient, axis) for axis in axes])

    def drift_gradient(self, axis: int = 0) -> Array:
        """The cost's derivative by each element of that step's drift, which must be an array."""
        return self._view(lib.gw_fp_drift_gradient, axis)

    def operator(self) -> tuple[scipy.sparse.csr_matrix, Array]:
        """The A and the offset of df/dt = A f + offset, for the flattened density.

        A is a scipy.sparse.csr_matrix.
        """
        from scipy.sparse import csr_matrix

        out = ffi.new("gw_fp_matrix **")
        with self._exclusive():
            pointer = self._pointer
            self._guard.call(call, lib.gw_fp_operator, pointer, out)
            rows, entries = out[0].rows, out[0].entries
            starts, columns = np.empty(rows + 1, np.intp), np.empty(entries, np.intp)
            ffi.memmove(starts, out[0].row_start, starts.nbytes)
            ffi.memmove(columns, out[0].column, columns.nbytes)
            values, offset = copy_of(out[0].value, entries), copy_of(out[0].offset, rows)
        return csr_matrix((values, columns, starts), shape=(rows, rows)), offset
