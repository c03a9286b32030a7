"""What there is: the models, their parameters, and the scenarios and problems that ship."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

from ._library import call, decode, encode, ffi, lib


def _listing(kind: str, function: Any, *arguments: object) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each entry's name, and its other fields."""
    entry = ffi.new(f"{kind} *")
    for index in count():
        if not function(*arguments, index, entry, ffi.sizeof(kind)):
            return
        values = {name: getattr(entry, name) for name, _ in ffi.typeof(kind).fields}
        fields = {
            name: decode(value) if isinstance(value, ffi.CData) and value else value or False
            for name, value in values.items()
        }
        yield str(fields.pop("name")), fields


def models() -> dict[str, str]:
    """What each model is, by its name."""
    listing = _listing("gw_model_info", lib.gw_list_models)
    return {name: fields["summary"] for name, fields in listing}


def parameters(model: str) -> dict[str, dict[str, Any]]:
    """A model's parameters, each with its unit, help, default_value, allowed and per_walker.

    The name may end in a preset, as "fp-nash:people".
    """
    found = ffi.new("gw_model_info *")
    call(lib.gw_find_model, encode(model), found, ffi.sizeof("gw_model_info"))
    return dict(_listing("gw_param_info", lib.gw_list_params, encode(model)))


def cases() -> dict[str, dict[str, str]]:
    """The shipped scenarios and problems, each with its summary, its YAML text, and the command
    that takes it: "run" or "solve"."""
    return dict(_listing("gw_case_info", lib.gw_list_cases))
