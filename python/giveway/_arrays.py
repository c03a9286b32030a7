"""Arrays and tables between NumPy and the C library."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cached import cached_property
from ._library import CData, decode, encode, ffi, lib, names
from .errors import InputError

if TYPE_CHECKING:
    import pandas

Array = NDArray[np.float64]
Columns = dict[str, NDArray[Any]]

_DOUBLE = 8  # bytes
_MAX_RANK = 4
_WHOLE_COLUMNS = ("id", "frame", "run", "seed", "combination")


def share(data: CData, shape: Sequence[int], owner: CData) -> Array:
    """An array over packed doubles of C, without a copy. It keeps `owner` alive."""
    size = math.prod(shape)
    if size == 0:
        return np.empty(shape)
    held = ffi.gc(data, lambda _, owner=owner: None)
    return np.frombuffer(ffi.buffer(held, size * _DOUBLE)).reshape(shape)


def result_arrays(result: CData) -> dict[str, Array]:
    """The arrays of a gw_result, by name. They share its memory."""
    arrays = {}
    for name in names(lib.gw_result_array_name, result):
        shape = ffi.new("size_t[4]")
        data = lib.gw_result_array(result, encode(name), shape)
        arrays[name] = share(data, [length for length in shape if length] or [0], result)
    return arrays


def from_view(view: CData) -> Array:
    """A copy of what a gw_view shows."""
    shape = tuple(view.shape)[: view.rank]
    strides = tuple(view.strides)[: view.rank]
    if 0 in shape or not any(strides):
        return share(view.data, shape, None).copy()
    reaches = [(length - 1) * stride for length, stride in zip(shape, strides, strict=True)]
    before = -sum(reach for reach in reaches if reach < 0)
    memory = ffi.buffer(view.data - before, (1 + sum(map(abs, reaches))) * _DOUBLE)
    steps = [stride * _DOUBLE for stride in strides]
    shown: Array = np.ndarray(shape, np.float64, memory, before * _DOUBLE, steps)
    return shown.copy()


def as_doubles(values: ArrayLike, what: str) -> Array:
    """The values as a packed array of doubles. `what` names them in an error."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{what} must be real numbers, not of the type {array.dtype}")
    try:
        packed: Array = np.require(array, np.float64, ["C", "A"])
    except (TypeError, ValueError) as cause:
        raise TypeError(f"{what} must be real numbers: {cause}") from None
    if isinstance(values, np.ma.MaskedArray):  # its hidden numbers must not be used
        packed = np.where(values.mask, np.nan, packed).copy(order="C")
    return packed


def as_nodes(values: ArrayLike, nodes: int | None, what: str) -> Array:
    """As `as_doubles`, for an array that is flat, or else has the nodes along its last axis.

    The library sees only the count of numbers, and would misread a transposed array.
    """
    array = as_doubles(values, what)
    is_flat = array.size in array.shape
    if nodes and array.ndim > 1 and not is_flat and array.shape[-1] != nodes:
        raise InputError(
            f"{what} has the shape {array.shape}; its last axis must have the {nodes} nodes"
        )
    return array


def doubles(array: Array) -> CData:
    """A pointer to the numbers of a packed array."""
    return ffi.from_buffer("double[]", array)


def to_view(values: ArrayLike, what: str) -> CData:
    """A pointer to a gw_view of the values. It keeps them alive, which a copy of the struct does
    not."""
    array = as_doubles(values, what)
    if array.ndim > _MAX_RANK:
        raise InputError(f"{what} has {array.ndim} dimensions; the most is {_MAX_RANK}")
    data = ffi.from_buffer("double[]", array)
    view = ffi.new("gw_view *", {"data": data, "rank": array.ndim, "shape": array.shape})
    return ffi.gc(view, lambda _, data=data: None)


def _words(table: CData, name: bytes, codes: Array) -> NDArray[Any]:
    """An empty cell is NaN, as pandas reads it from a file."""
    _, first_rows, inverse = np.unique(codes, return_index=True, return_inverse=True)
    texts = [lib.gw_table_text(table, name, row) for row in first_rows.tolist()]
    words: NDArray[Any] = np.array([decode(text) or np.nan for text in texts], object)[inverse]
    return words


def _whole(values: Array) -> NDArray[Any]:
    """The values as integers, if they all are."""
    with np.errstate(invalid="ignore"):
        integers = values.astype(np.int64)
    return integers if np.array_equal(integers, values) else values


def table_columns(table: CData, owner: CData) -> Columns:
    """The columns of a gw_table. Those of doubles share its memory, and keep `owner` alive."""
    columns: Columns = {}
    for name in names(lib.gw_table_column_name, table):
        key = encode(name)
        values = share(lib.gw_table_column(table, key), [lib.gw_table_rows(table)], owner)
        if lib.gw_table_has_words(table, key):
            columns[name] = _words(table, key, values)
        else:
            columns[name] = _whole(values) if name in _WHOLE_COLUMNS else values
    return columns


def data_frame(columns: Columns, copy: bool = False) -> pandas.DataFrame:
    """The columns as a DataFrame."""
    import pandas

    return pandas.DataFrame(columns, copy=copy)


class Table:
    """A gw_table that becomes a DataFrame when that is first needed. It can be pickled."""

    def __init__(self, table: CData, owner: CData) -> None:
        self._source = table, owner
        self.rows: int = lib.gw_table_rows(table)

    @cached_property
    def _columns(self) -> Columns:
        return table_columns(*self._source)

    @cached_property
    def frame(self) -> pandas.DataFrame:
        """The table, in the memory of C."""
        return data_frame(self._columns)

    def __getstate__(self) -> dict[str, object]:
        return {"rows": self.rows, "_columns": self._columns}
