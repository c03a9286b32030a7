"""Python's values as the text that the C library reads: YAML, and the settings of a study."""

from __future__ import annotations

import json
import numbers
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ._library import CData, encode, ffi
from .errors import InputError

_MAX_DEPTH = 32  # of the library's reader; a list that holds itself would never end
# What YAML takes for a line break, or refuses, unless it is escaped.
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")
# A geometry may stand where a file has a section, or a list of them.
_GEOMETRY_PLACES: dict[str, Callable[[str], object]] = {
    "domain": lambda wkt: {"wkt": wkt},
    "domain.obstacles": lambda wkt: [wkt],
}
_WKT = re.compile(
    r"\s*((MULTI)?(POINT|POLYGON|LINESTRING)|LINEARRING|GEOMETRYCOLLECTION)[\sZM]*(\(|EMPTY)",
    re.IGNORECASE,
)


def is_wkt(text: str) -> bool:
    """Whether the text begins as WKT does, and so is no name."""
    return bool(_WKT.match(text))


def is_geometry(value: object) -> bool:
    """Whether the value is one of Shapely's, which need not be imported to tell."""
    return hasattr(value, "geom_type") and hasattr(value, "wkb")


def _wkt(geometry: Any) -> str:
    import shapely.wkt

    return str(shapely.wkt.dumps(geometry, trim=True, output_dimension=2))


def plain(value: Any) -> object:
    """The value as None, a number, a string, a mapping or an iterable."""
    if value is None or type(value) in (str, int, float, bool, list, tuple, dict):
        return value
    if type(value).__module__.startswith("pedpy."):  # an area or a line
        value = getattr(value, "polygon", getattr(value, "line", value))
    if is_geometry(value):
        is_point = value.geom_type == "Point" and not value.is_empty
        return [value.x, value.y] if is_point else _wkt(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if hasattr(value, "to_dict") and hasattr(value, "columns"):  # a DataFrame is a list of rows
        return [row.dropna().to_dict() for _, row in value.astype(object).iterrows()]
    return value


def is_list(value: object) -> bool:
    """Whether the value is a list to YAML."""
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def _scalar(value: object, key: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if key == "model" and callable(value):
        raise TypeError('a function is no model; give giveway.CrowdModel("name", function)')
    raise TypeError(
        f"{key} cannot be of the type {type(value).__name__}; "
        "give a number, a string, a list, a dict or a geometry"
    )


def _quoted(text: str) -> str:
    quoted = json.dumps(text, ensure_ascii=False)
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", quoted)


def _lines(value: object, key: str, label: str, depth: int) -> Iterator[tuple[str, str]]:
    """YAML in brackets, as pairs of a line and the dotted key that it belongs to."""
    if depth > _MAX_DEPTH:
        raise InputError(f"values are nested over {_MAX_DEPTH} deep; does one hold itself?")
    value = plain(value)
    if key in _GEOMETRY_PLACES and isinstance(value, str) and is_wkt(value):
        value = _GEOMETRY_PLACES[key](value)
    end = "," if depth else ""
    stem = f"{key}." if key else ""
    if isinstance(value, Mapping):
        yield label + "{", key
        for name, item in value.items():
            name = _scalar(plain(name), f"a key of {key or 'the dict'}")
            yield from _lines(item, stem + name, _quoted(name) + ": ", depth + 1)
        yield "}" + end, key
    elif isinstance(value, Iterable) and is_list(value):
        yield label + "[", key
        for number, item in enumerate(value, 1):
            yield from _lines(item, f"{stem}{number}", "", depth + 1)
        yield "]" + end, key
    elif isinstance(value, str):
        yield label + _quoted(value) + end, key
    else:
        yield label + ("null" if value is None else _scalar(value, key)) + end, key


def yaml_document(document: Mapping[str, object]) -> tuple[str, list[str]]:
    """The dict as YAML with one value on each line, and the dotted key of each line."""
    lines = list(_lines(document, "", "", 0))
    return "\n".join(line for line, _ in lines), [key for _, key in lines]


def yaml_value(value: object, key: str) -> str:
    """The value as YAML on one line."""
    lines = [line for line, _ in _lines(value, key, "", 0)]
    return "".join(
        line.removesuffix(",") if after.startswith(("]", "}")) else line
        for line, after in pairwise([*lines, ""])
    )


def yaml_setting(value: object, key: str) -> str:
    """The same, but a string in brackets is YAML already, as it is for `--set`."""
    is_yaml = isinstance(value, str) and value.startswith(("[", "{"))
    return str(value) if is_yaml else yaml_value(value, key)


def setting(value: object, name: str, separator: str = ",") -> str:
    """The value as the command's option would have it."""
    value = plain(value)
    if isinstance(value, Iterable) and is_list(value):
        return separator.join(setting(item, name, separator) for item in value)
    return _scalar(value, name)


def strings(texts: Iterable[str]) -> CData:
    """An array of C strings that ends with NULL."""
    items = [ffi.new("char[]", encode(text)) for text in texts]
    return ffi.gc(ffi.new("char *[]", [*items, ffi.NULL]), lambda _, items=items: None)
