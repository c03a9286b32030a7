"""Tells whether the repetition of a study has come out as the study did."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arrays import Array, result_arrays, share
from ._library import CData, encode, lib, names
from ._summary import summary_of

# What depends on the clock, on what was drawn, or on what a sweep found in its folder.
_INCIDENTAL = ("timing", "files", "warnings", "warning_count", "animation", "reused")


def _leaves(value: Any, path: tuple[str | int, ...] = ()) -> Iterator[tuple[object, object]]:
    if not isinstance(value, (dict, list)):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if key not in _INCIDENTAL:
            yield from _leaves(item, (*path, key))


def _numbers(result: CData) -> dict[object, Array]:
    """The arrays, and the tables' columns of numbers."""
    numbers: dict[object, Array] = dict(result_arrays(result).items())
    for name in names(lib.gw_result_table_name, result):
        if name == "means":  # a sweep's, which has rows of times, and follows from "results"
            continue
        table = lib.gw_result_table(result, encode(name))
        for column in names(lib.gw_table_column_name, table):
            key = encode(column)
            if not column.startswith("timing.") and not lib.gw_table_has_words(table, key):
                values = lib.gw_table_column(table, key)
                numbers[name, column] = share(values, [lib.gw_table_rows(table)], result)
    return numbers


def is_same_outcome(first: CData, again: CData) -> bool:
    """Whether the gw_result `again` has all that `first` has, with the same values."""
    numbers = _numbers(again)
    return set(_leaves(summary_of(first))) <= set(_leaves(summary_of(again))) and all(
        key in numbers and np.array_equal(values, numbers[key], equal_nan=True)
        for key, values in _numbers(first).items()
    )
