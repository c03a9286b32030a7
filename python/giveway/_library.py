"""Loads the C library, and turns its strings and its failures into Python's."""

from __future__ import annotations

import importlib
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from . import errors

CData = Any  # a pointer, struct or array of cffi
PathLike = str | os.PathLike[str]

# The library lies beside the generated module. After `pip install -e` this file is elsewhere.
_built: Any = importlib.import_module("._declarations", __package__)
ffi: Any = _built.ffi
lib: Any = ffi.dlopen(
    os.path.join(os.path.dirname(_built.__file__), "lib", "libgiveway_python.so"),
    ffi.RTLD_NOW | ffi.RTLD_NODELETE,
)

_EXCEPTIONS: dict[int, type[errors.Error]] = {
    lib.GW_ERR_INPUT: errors.InputError,
    lib.GW_ERR_IO: errors.FileError,
    lib.GW_ERR_MEMORY: errors.OutOfMemoryError,
    lib.GW_ERR_NUMERIC: errors.NumericError,
}
# A remedy may name a function of C. Here it is a method, or a function of the package.
_METHOD = re.compile(r"(?<=\s)gw_(?:sim|fp|hjb|game)_(?!options)([a-z_]+)(?=[\s,;]|$)")


def encode(text: PathLike) -> bytes:
    """A string or a path for C."""
    encoded = os.fsencode(text) if not isinstance(text, str) else _encode_text(text)
    if b"\0" in encoded:
        raise errors.InputError(f"{text!r:.60} holds a zero byte; remove it")
    return encoded


def _encode_text(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def decode(text: CData) -> str:
    """A string of C, which must not be NULL."""
    return str(ffi.string(text), "utf-8", "surrogateescape")


def take_text(text: CData) -> str:
    """A string that the library has handed over, and that is freed here. NULL means no memory."""
    if not text:
        raise errors.OutOfMemoryError("out of memory")
    return decode(ffi.gc(text, lib.gwpy_free))


def names(function: Callable[..., CData], owner: CData) -> Iterator[str]:
    """The strings that function(owner, index) gives, up to the first NULL."""
    for index in count():
        name = function(owner, index)
        if not name:
            return
        yield decode(name)


def exception(error: CData) -> errors.Error:
    """The exception for a gw_error that has been filled in."""
    kind = _EXCEPTIONS.get(error.code, errors.Error)
    message = _METHOD.sub(r"\1()", decode(error.message)).replace(" gw_run,", " giveway.run,")
    return kind(message, decode(error.file) or None, error.line or None)


def call(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function whose last argument is a gw_error, and raises its failure."""
    error = ffi.new("gw_error *")
    if function(*arguments, error):
        raise exception(error)


def create(kind: str, function: Callable[..., int], *arguments: object) -> CData:
    """Calls a function that ends with `out` and `err`, and makes an object such as "gw_tracks".

    The object is destroyed when the last reference to the returned pointer goes.
    """
    out = ffi.new(f"{kind} **")
    try:
        call(function, *arguments, out)
    finally:  # Ctrl-C may be raised after the object has been made
        pointer = ffi.gc(out[0], getattr(lib, f"{kind}_destroy")) if out[0] else None
    return pointer


def warn(message: str) -> None:
    """Issues a warning at the line that called into the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and (
        frame.f_globals.get("__package__") == __package__
        or frame.f_globals.get("__name__") == "functools"  # of a cached_property
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, errors.GivewayWarning, stacklevel=level)
