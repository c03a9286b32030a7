"""What a study returns."""

from __future__ import annotations

import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._arrays import Array, data_frame, share, table_columns
from ._handle import Handle
from ._library import CData, PathLike, decode, encode, ffi, lib, names

if TYPE_CHECKING:
    import pandas


def summary_of(result: CData) -> dict[str, Any]:
    """The summary of a gw_result."""
    text = ffi.gc(lib.gw_result_json(result), lib.gwpy_free)
    if not text:
        raise MemoryError("the summary does not fit in memory")
    summary: dict[str, Any] = json.loads(decode(text))
    return summary


def warnings_of(result: CData) -> list[str]:
    """The warnings of a gw_result."""
    numbers = range(1, lib.gw_result_count(result, b"warnings") + 1)
    return [decode(lib.gw_result_text(result, b"warnings.%d" % number)) for number in numbers]


class Result(Handle):
    """The summary, the tables and the arrays of a study."""

    def __init__(self, pointer: CData, folder: PathLike | None = None) -> None:
        super().__init__(pointer)
        self.folder = None if folder is None else Path(folder)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What the command writes as summary.json."""
        return summary_of(self._pointer)

    @property
    def succeeded(self) -> bool:
        """False if the study did not converge, found no solution, or was cut short."""
        return bool(lib.gw_result_succeeded(self._pointer))

    @property
    def warnings(self) -> list[str]:
        """The warnings, which have also been issued."""
        return warnings_of(self._pointer)

    @cached_property
    def tables(self) -> dict[str, pandas.DataFrame]:
        """What the command writes as NAME.csv, by name."""
        result = self._pointer
        return {
            name: data_frame(table_columns(lib.gw_result_table(result, encode(name)), result))
            for name in names(lib.gw_result_table_name, result)
        }

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """What the command writes as NAME.npy, by name."""
        result = self._pointer
        arrays = {}
        for name in names(lib.gw_result_array_name, result):
            shape = ffi.new("size_t[4]")
            data = lib.gw_result_array(result, encode(name), shape)
            arrays[name] = share(data, [length for length in shape if length] or [0], result)
        return arrays

    @property
    def trajectories(self) -> pandas.DataFrame:
        """A row for each walker and frame."""
        return self.tables["trajectories"]
