"""The grid of a solver object, and its sides."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, as_doubles
from ._library import CData, ffi
from .errors import InputError

_SIDES = ("left", "right", "bottom", "top")


class Grid:
    """Equal cells that cover a box, which is [xmin, xmax] or [xmin, ymin, xmax, ymax].

    `cells` is one number for all axes, or one for each. Arrays over the grid have rows along y.
    """

    def __init__(self, box: ArrayLike, cells: int | Sequence[int]) -> None:
        corners = as_doubles(box, "the box")
        if corners.shape not in ((2,), (4,)):
            raise InputError("the box must be [xmin, xmax] or [xmin, ymin, xmax, ymax]")
        low, high = corners.reshape(2, -1)
        if not (np.isfinite(corners).all() and (low < high).all()):
            raise InputError(f"the box {corners.tolist()} must be finite, with each min below max")
        counts = tuple(map(operator.index, np.ravel(cells).tolist()))
        if len(counts) not in (1, len(low)) or min(counts) < 1:
            raise InputError(f"cells = {cells} is not allowed; give one count, or one per axis")
        self.dimensions = len(low)
        self.cells = counts * (len(low) // len(counts))
        self.low: tuple[float, ...] = tuple(low.tolist())
        self.high: tuple[float, ...] = tuple(high.tolist())
        self.spacing: tuple[float, ...] = tuple(((high - low) / self.cells).tolist())

    @property
    def shape(self) -> tuple[int, ...]:
        """That of an array over the grid."""
        return self.cells[::-1]

    def centres(self, axis: int = 0) -> Array:
        """The coordinates of the cells' centres along one axis."""
        return self.low[axis] + (np.arange(self.cells[axis]) + 0.5) * self.spacing[axis]

    @property
    def x(self) -> Array:
        """Each cell's x, as an array over the grid."""
        return np.broadcast_to(self.centres(0), self.shape).copy()

    @property
    def y(self) -> Array:
        """Each cell's y, which is 0 in one dimension."""
        if self.dimensions == 1:
            return np.zeros(self.shape)
        return np.broadcast_to(self.centres(1)[:, None], self.shape).copy()

    def __repr__(self) -> str:
        return f"giveway.Grid({[*self.low, *self.high]}, {self.cells})"


def grid_struct(grid: Grid) -> CData:
    """A pointer to the gw_grid."""
    if not isinstance(grid, Grid):
        raise TypeError(f"expected a giveway.Grid, not a {type(grid).__name__}")
    return ffi.new("gw_grid *", [grid.dimensions, grid.cells, grid.low, grid.spacing])


def side_index(grid: Grid, side: str) -> tuple[int, int]:
    """The axis of a side, and its end: 0 for the low one."""
    sides = _SIDES[: 2 * grid.dimensions]
    if side not in sides:
        raise InputError(f"there is no side {side!r}; give one of {', '.join(sides)}")
    return divmod(sides.index(side), 2)


def set_sides(
    options: CData, grid: Grid, boundary: str | Mapping[str, str], kinds: Mapping[str, int]
) -> None:
    """Fills in `options.side` from one kind for all sides, or from a kind per side."""
    if not isinstance(boundary, Mapping):
        boundary = dict.fromkeys(_SIDES[: 2 * grid.dimensions], boundary)
    for side, kind in boundary.items():
        if kind not in kinds:
            raise InputError(f"a side cannot be {kind!r}; give one of {', '.join(kinds)}")
        axis, end = side_index(grid, side)
        options.side[axis][end] = kinds[kind]
