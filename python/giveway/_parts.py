"""Finds what YAML cannot hold in the values of a document: functions, arrays, schemes and models.

Each leaves a placeholder in the document, and becomes a part that is added to a study's copy.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ._guard import Guard
from ._library import CData, call, encode, lib
from .crowd_model import CrowdModel
from .functions import Batches, OnFaces
from .schemes import FluxScheme, SlopeScheme

Part = partial[None]  # takes the document's pointer and a guard; its last argument is the value

_MOST_DOTS = 2  # in the key of a part, such as "boundary.left.robin"
_ADDERS = {
    ("gw_scenario", CrowdModel): "gw_register_model",
    ("gw_problem", FluxScheme): "gw_problem_add_fp_scheme",
    ("gw_problem", SlopeScheme): "gw_problem_add_hjb_scheme",
}
# The keys of gw_problem_set_coefficient, where they differ from those of a document.
_COEFFICIENT_KEYS = {
    "drift": ["drift.1"],
    "diffusion": ["diffusion.1", "diffusion.2"],
    "boundary.1": ["boundary.left"],
    "boundary.2": ["boundary.right"],
}
_COEFFICIENT = re.compile(
    r"(drift|diffusion)(\.[12])?|diffusion_xy|source|initial|exact|terminal|running_cost|speed"
    r"|(running_)?target|boundary\.\w+(\.\w+)?"
)


def _add_struct(adder: str, owner: Any, pointer: CData, guard: Guard) -> None:
    call(getattr(lib, adder), pointer, owner._struct(guard))


def _add_hamiltonian(function: Any, pointer: CData, guard: Guard) -> None:
    call(lib.gw_problem_set_hamiltonian, pointer, Batches(guard).hamiltonian(function, guard))


def _add_coefficient(key: str, value: Any, pointer: CData, guard: Guard) -> None:
    struct, batch = Batches(guard).coefficient(value, key)
    guard.keep(batch)
    if side := re.fullmatch(r"boundary\.(\w+)\.(\w+)", key):
        name = {"1": "left", "2": "right"}.get(side[1], side[1])
        key = f"{'robin' if side[2] == 'robin' else 'boundary'}.{name}"
    for target in _COEFFICIENT_KEYS.get(key, [key]):
        call(lib.gw_problem_set_coefficient, pointer, encode(target), struct)


def _is_coefficient(key: str, value: object) -> bool:
    """An array of up to two numbers is a list with an entry per axis."""
    is_array = isinstance(value, np.ndarray) and value.size > 2
    return (is_array or isinstance(value, OnFaces) or callable(value)) and bool(
        _COEFFICIENT.fullmatch(key)
    )


def extract(kind: str, key: str, value: Any, parts: dict[str, Part]) -> Any:
    """The value with placeholders. What they stand for goes into `parts`, by its dotted key."""
    for (document, part_type), adder in _ADDERS.items():
        if kind == document and part_type in type(value).__mro__:
            parts[f"{part_type.__name__} {value.name}"] = partial(_add_struct, adder, value)
            return value.name
    if kind == "gw_problem" and key == "hamiltonian" and callable(value):
        parts[key] = partial(_add_hamiltonian, value)
        return 0
    if kind == "gw_problem" and _is_coefficient(key, value):
        kept = value.copy() if isinstance(value, np.ndarray) else value
        parts[key] = partial(_add_coefficient, key, kept)
        return [0] if key == "drift" else 0  # a list of one is refused in two dimensions
    if key.count(".") >= _MOST_DOTS or (kind == "gw_scenario" and key not in ("", "models")):
        return value
    stem = f"{key}." if key else ""
    if isinstance(value, Mapping):
        return {name: extract(kind, f"{stem}{name}", item, parts) for name, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [extract(kind, f"{stem}{k}", item, parts) for k, item in enumerate(value, 1)]
    return value


def without(parts: Mapping[str, Part], key: str) -> dict[str, Part]:
    """The parts that are left once that key has been set."""
    return {name: part for name, part in parts.items() if not f"{name}.".startswith(f"{key}.")}


def restore(document: dict[str, Any], parts: Mapping[str, Part]) -> None:
    """Puts the functions, arrays, schemes and models back in the places of their placeholders."""
    for key, part in parts.items():
        value = part.args[-1]
        if part.func is _add_struct:
            for name in ("model", "scheme", "schemes"):
                if name in document:
                    document[name] = _replaced(document[name], value)
            continue
        *path, last = key.split(".")
        holder: Any = document
        for name in path:
            holder = holder[_index(holder, name)]
        holder[_index(holder, last)] = value.copy() if isinstance(value, np.ndarray) else value


def _replaced(names: Any, owner: Any) -> Any:
    if isinstance(names, list):
        return [_replaced(name, owner) for name in names]
    return owner if names == owner.name else names


def _index(holder: object, name: str) -> int | str:
    return int(name) - 1 if isinstance(holder, list) else name
