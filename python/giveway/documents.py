"""Scenarios and problems: the documents that the studies take."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from ._guard import Guard
from ._handle import Handle
from ._library import CData, PathLike, call, create, decode, encode, lib, take_text
from ._parts import Part, extract, restore, without
from ._places import Places
from ._values import yaml_document, yaml_setting

Self = TypeVar("Self", bound="Document")
Source = PathLike | Mapping[str, Any]


def _typed(value: Any) -> Any:
    """YAML's flags and whole numbers as Python's. The library has only text and doubles."""
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if isinstance(value, float) and repr(value).endswith(".0"):
        return int(value)
    return {"true": True, "false": False}.get(value, value)


def _unpickle(kind: type[Document], contents: dict[str, Any], file: str, parts: Any) -> Document:
    document = kind(contents, name=file)
    document._parts = parts
    return document


class Document(Handle):
    """A YAML document whose keys can be set. Several threads may share one."""

    _kind: ClassVar[str]  # the name of the C type

    def __init__(self, source: Source | Document, *, name: str | None = None) -> None:
        # These add the user's functions to the copy that a study works on.
        self._parts: dict[str, Part] = {}
        self._places: Places | None = None
        self._file = name or type(self).__name__.lower()  # files that it names lie beside this
        if isinstance(source, Document):
            if source._kind != self._kind:
                raise TypeError(f"expected a {type(self).__name__}, not a {type(source).__name__}")
            self._parts = dict(source._parts)
            self._places, self._file = source._places, source._file
            super().__init__(source._copy())
            return
        if isinstance(source, Mapping):
            source, keys = yaml_document(extract(self._kind, "", source, self._parts))
            self._places = Places(self._file, keys)
        elif not isinstance(source, (str, os.PathLike)):
            raise TypeError(f"expected a dict, a path or a name, not {type(source).__name__}")
        if isinstance(source, str) and ("\n" in source or source.startswith("{")):
            file = encode(self._file)
            super().__init__(create(self._kind, self._function("parse"), encode(source), file))
        else:
            super().__init__(create(self._kind, self._function("load"), encode(source)))
            self._file = os.fsdecode(source)

    def _function(self, name: str) -> Any:
        return getattr(lib, f"{self._kind}_{name}")

    def _copy(self) -> CData:
        with self._shared():
            return create(self._kind, self._function("copy"), self._pointer)

    def _snapshot(self, guard: Guard) -> CData:
        """A copy for one study or object, with callbacks that belong to the guard."""
        pointer = self._copy()
        guard.places = self._places
        for part in self._parts.values():
            part(pointer, guard)
        return pointer

    @property
    def name(self) -> str:
        """The file's name without its folder and extension."""
        pointer = self._pointer
        return decode(self._function("name")(pointer))

    def set(self: Self, key: str, value: object) -> Self:
        """Sets a dotted key, such as "walkers.2.goal". Lists count from 1, and None removes a key.

        It returns the document itself.
        """
        added: dict[str, Part] = {}
        text = encode(yaml_setting(extract(self._kind, key, value, added), key))
        with self._shared():
            call(self._function("set"), self._pointer, encode(key), text)
            self._parts = without(self._parts, key) | added
        return self

    def update(self: Self, changes: Mapping[str, object]) -> Self:
        """Sets several dotted keys in turn, and returns the document itself."""
        for key, value in changes.items():
            self.set(key, value)
        return self

    def copy(self: Self) -> Self:
        """A copy that can be changed on its own."""
        return type(self)(self)

    def to_dict(self) -> dict[str, Any]:
        """The document as it now stands, with its formulas and functions as they were given."""
        document = self._with_placeholders()
        restore(document, self._parts)
        return document

    def _with_placeholders(self) -> dict[str, Any]:
        document = _typed(json.loads(take_text(self._function("json")(self._copy()))))
        return document if isinstance(document, dict) else {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (type(self), self._with_placeholders(), self._file, self._parts)

    def __repr__(self) -> str:
        return f"<giveway.{type(self).__name__} {'(closed)' if self.closed else self.name}>"


class Scenario(Document):
    """The place, the walkers and the models' parameters.

    The source is a dict, a path, the name of a shipped scenario, or YAML text of several lines.
    """

    _kind = "gw_scenario"

    def apply(self, path: PathLike) -> Scenario:
        """Sets the model and the parameters of a file, such as the params.yaml of `calibrate`."""
        with self._shared():
            call(lib.gw_scenario_apply, self._pointer, encode(path))
        return self


class Problem(Document):
    """One equation with its coefficients. It takes the same sources as a Scenario.

    In a dict or in `set`, a coefficient may also be a NumPy array or a function of arrays, the
    Hamiltonian such a function, and a scheme a FluxScheme or a SlopeScheme.
    """

    _kind = "gw_problem"


ScenarioLike = Source | Scenario
ProblemLike = Source | Problem
