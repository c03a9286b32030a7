"""A study's keyword arguments as its settings, which are the options of the command."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._library import CData
from ._values import is_list, plain, setting, strings, yaml_setting, yaml_value

_WORD = re.compile(r"[A-Za-z][\w.:-]*")


def _items(value: Any) -> list[Any]:
    """The items of a list, or a list of the one value."""
    value = plain(value)
    return [plain(item) for item in value] if is_list(value) else [value]


def _polygon(value: object, name: str) -> str:
    """WKT, a file's name or a box. A list of corners becomes WKT."""
    corners = _items(value)
    if len(corners) < 3 or not is_list(corners[0]):
        return setting(corners, name)
    ring = ", ".join(setting(corner, name, " ") for corner in [*corners, corners[0]])
    return f"POLYGON (({ring}))"


def _named(text_of: Callable[[object, str], str]) -> Callable[[Any, str], Iterable[str]]:
    """For a setting that takes one value, or a dict of named ones."""

    def texts(value: Any, name: str) -> Iterable[str]:
        if not isinstance(value, Mapping):
            return [text_of(value, name)]
        return [f"{key}={text_of(item, str(key))}" for key, item in value.items()]

    return texts


def _values(values: object, key: str) -> str:
    if isinstance(values, str):
        return values  # in the command's notation, such as "log:1:100:5"
    return ",".join(
        item if isinstance(item, str) and _WORD.fullmatch(item) else yaml_value(item, key)
        for item in _items(values)
    )


def _windows(value: object, name: str) -> Iterable[str]:
    windows = _items(value)
    is_one_pair = windows and not is_list(windows[0]) and not isinstance(windows[0], str)
    return [setting(window, name, ":") for window in ([windows] if is_one_pair else windows)]


def _fit(value: Any, name: str) -> Iterable[str]:
    if not isinstance(value, Mapping):
        return [setting(value, name)]
    ranges = (
        key if ends is None else f"{key}={setting(ends, key, ':')}" for key, ends in value.items()
    )
    return [",".join(ranges)]


def _where(value: Any, name: str) -> Iterable[str]:
    return [",".join(_named(lambda values, key: setting(values, key, "|"))(value, name))]


def _pairs(text_of: Callable[[object, str], str]) -> Callable[[Any, str], Iterable[str]]:
    """For a setting that takes a dict of dotted keys, or the command's "KEY=VALUE"."""
    return lambda value, name: (
        _named(text_of)(value, name)
        if isinstance(value, Mapping)
        else [setting(item, name) for item in _items(value)]
    )


# Each gives the texts of a setting, which is repeated for each of them.
_SPECIAL: dict[str, Callable[[Any, str], Iterable[str]]] = {
    "area": _named(_polygon),
    "domain": lambda value, name: [_polygon(value, name)],
    "fit": _fit,
    "line": _named(setting),
    "params": lambda value, name: map(os.fsdecode, _items(value)),
    "set": _pairs(yaml_setting),
    "shard": lambda value, name: [setting(value, name, "/")],
    "size": lambda value, name: [setting(value, name, "x")],
    "vary": _pairs(_values),
    "where": _where,
    "window": _windows,
}


def settings_array(settings: Mapping[str, object]) -> CData:
    """The pairs of name and text for C. None leaves a setting out, and `from_` is "from"."""
    words = []
    for keyword, value in settings.items():
        name = keyword.removesuffix("_")
        if value is not None:
            for text in _SPECIAL[name](value, name) if name in _SPECIAL else [setting(value, name)]:
                words += [name, text]
    return strings(words)


def take(keywords: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Removes the keywords of those names, and returns them."""
    return {name: keywords.pop(name) for name in names if name in keywords}
