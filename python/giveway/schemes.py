"""Numerical schemes of your own, which work on one row or column of the grid at a time."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from ._guard import Guard
from ._library import CData, encode, ffi, lib
from .errors import InputError
from .functions import copy_of, store

_SIDE_KINDS = ("reflecting", "periodic", "value")  # in the order of gw_side
_GHOSTS = 3  # nodes beyond each end of a line that a slope scheme may read


class CellLine:
    """One row or column of cells. Face k lies between the cells k - 1 and k.

    `drift` and `diffusion` are arrays over the faces, where the exact flux is drift f - diffusion
    f'. `sides` has the kind of each end, which is "reflecting", "periodic" or "value", and `values`
    the density at an end of the last kind. `across` is the line's other coordinate.
    """

    def __init__(self, line: CData) -> None:
        self.cells: int = line.cells
        self.h: float = line.h
        self.dt: float = line.dt
        self.t: float = line.t
        self.axis: int = line.axis
        self.start: float = line.start
        self.across: float = line.across
        self.drift = copy_of(line.drift, self.cells + 1)
        self.diffusion = copy_of(line.diffusion, self.cells + 1)
        self.sides = (_SIDE_KINDS[line.side[0]], _SIDE_KINDS[line.side[1]])
        self.values: tuple[float, float] = (line.value[0], line.value[1])

    @property
    def faces(self) -> Array:
        """The coordinates of the faces."""
        return self.start + self.h * np.arange(self.cells + 1.0)

    def padded(self, f: Array) -> Array:
        """The density with one more cell beyond each end, as the kind of that side implies."""
        if self.sides[0] == "periodic":
            return np.concatenate([f[-1:], f, f[:1]])
        low, high = (
            2 * value - edge if side == "value" else edge
            for side, value, edge in zip(self.sides, self.values, (f[0], f[-1]), strict=True)
        )
        return np.concatenate([[low], f, [high]])


class NodeLine:
    """Neighbouring nodes of one row or column, with no wall between them.

    The first lies at `start`, and `across` is the line's other coordinate.
    """

    def __init__(self, line: CData) -> None:
        self.nodes: int = line.nodes
        self.h: float = line.h
        self.t: float = line.t
        self.axis: int = line.axis
        self.start: float = line.start
        self.across: float = line.across


def _pair(values: Any, what: str) -> tuple[Any, Any]:
    if not isinstance(values, tuple) or len(values) != 2:
        raise InputError(f"{what} must return a tuple of two")
    return values[0], values[1]


def attach(struct: CData, owner: object, names: list[str], guard: Guard) -> None:
    """Points the struct's functions of these names to the owner's methods `_NAME`."""
    struct.user = part = guard.keep(ffi.new("gwpy_part *"))
    for name in names:
        ctype = ffi.typeof(getattr(part, name))
        setattr(part, name, guard.callback(ctype, getattr(owner, f"_{name}"), False))
        setattr(struct, name, getattr(lib, f"gwpy_{name}"))


def _scheme_struct(kind: str, name: str, order: int, guard: Guard) -> CData:
    struct = guard.keep(ffi.new(f"{kind} *", [ffi.sizeof(kind)]))
    struct.name = guard.keep(ffi.new("char[]", encode(name)))
    struct.order = operator.index(order)
    return struct


@dataclass(frozen=True)
class FluxScheme:
    """A Fokker-Planck scheme. `flux(line, f)` returns the flux through each face of a CellLine.

    `order` is the expected order in space. The other functions are optional:

    - `flux_adjoint(line, f, by_flux)` gets the derivative of some number by each flux. It returns
      the derivative by each f, and that by a constant added to the drift. The adjoint needs it.
    - `drift_adjoint(line, f, by_flux)` returns the derivative by the drift at each face.
    - `solve(line, gamma, transposed, f)` returns the m that solves m - gamma A m = f, where
      (A f)[k] = (flux[k] - flux[k + 1]) / h. Implicit steps need it.
    """

    name: str
    order: int
    flux: Callable[[CellLine, Array], ArrayLike]
    _: KW_ONLY
    flux_adjoint: Callable[[CellLine, Array, Array], tuple[ArrayLike, float]] | None = None
    drift_adjoint: Callable[[CellLine, Array, Array], ArrayLike] | None = None
    solve: Callable[[CellLine, float, bool, Array], ArrayLike] | None = None

    def _struct(self, guard: Guard) -> CData:
        struct = _scheme_struct("gw_fp_scheme", self.name, self.order, guard)
        names = ("flux", "flux_adjoint", "drift_adjoint", "solve")
        attach(struct, self, [name for name in names if getattr(self, name)], guard)
        return struct

    def _flux(self, line: CData, f: CData, flux: CData) -> bool:
        values = self.flux(CellLine(line), copy_of(f, line.cells))
        store(flux, values, (line.cells + 1,), "flux")
        return True

    def _adjoint(self, function: Any, line: CData, f: CData, by_flux: CData) -> Any:
        return function(CellLine(line), copy_of(f, line.cells), copy_of(by_flux, line.cells + 1))

    def _flux_adjoint(
        self, line: CData, f: CData, by_flux: CData, by_f: CData, by_constant: CData
    ) -> bool:
        values, total = _pair(self._adjoint(self.flux_adjoint, line, f, by_flux), "flux_adjoint")
        store(by_f, values, (line.cells,), "flux_adjoint")
        by_constant[0] = total
        return True

    def _drift_adjoint(self, line: CData, f: CData, by_flux: CData, by_drift: CData) -> bool:
        values = self._adjoint(self.drift_adjoint, line, f, by_flux)
        store(by_drift, values, (line.cells + 1,), "drift_adjoint")
        return True

    def _solve(self, line: CData, gamma: float, transposed: bool, f: CData) -> bool:
        assert self.solve
        values = self.solve(CellLine(line), gamma, bool(transposed), copy_of(f, line.cells))
        store(f, values, (line.cells,), "solve")
        return True


@dataclass(frozen=True)
class SlopeScheme:
    """An HJB scheme. `slopes(line, u)` returns each node's slope from the low side, and the high.

    `line` is a NodeLine, and `u` has three more values at each end, so the nodes are u[3:-3].
    `order` is the expected order in space.
    """

    name: str
    order: int
    slopes: Callable[[NodeLine, Array], tuple[ArrayLike, ArrayLike]]

    def _struct(self, guard: Guard) -> CData:
        struct = _scheme_struct("gw_hjb_scheme", self.name, self.order, guard)
        attach(struct, self, ["slopes"], guard)
        return struct

    def _slopes(self, line: CData, u: CData, low: CData, high: CData) -> bool:
        slopes = self.slopes(NodeLine(line), copy_of(u - _GHOSTS, line.nodes + 2 * _GHOSTS))
        for data, values in zip((low, high), _pair(slopes, "slopes"), strict=True):
            store(data, values, (line.nodes,), "slopes")
        return True
