"""Scenarios and problems: the documents that the studies take."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

from ._guard import Guard
from ._handle import Handle
from ._library import CData, PathLike, call, create, decode, encode, lib
from ._values import yaml_document, yaml_value

Self = TypeVar("Self", bound="Document")
Source = PathLike | Mapping[str, Any]
Part = Callable[[CData, Guard], None]


class Document(Handle):
    """A YAML document whose keys can be set. Several threads may share one."""

    _kind: ClassVar[str]  # the name of the C type

    def __init__(self, source: Source | Document, *, name: str | None = None) -> None:
        # These add the user's functions to the copy that a study works on.
        self._parts: list[Part] = []
        if isinstance(source, Document):
            if source._kind != self._kind:
                raise TypeError(f"expected a {type(self).__name__}, not a {type(source).__name__}")
            self._parts = copy.copy(source._parts)
            super().__init__(source._copy())
            return
        if isinstance(source, Mapping):
            source, _ = yaml_document(source)
        if isinstance(source, str) and ("\n" in source or source.startswith("{")):
            file = encode(name or type(self).__name__.lower())
            super().__init__(create(self._kind, self._function("parse"), encode(source), file))
        else:
            super().__init__(create(self._kind, self._function("load"), encode(source)))

    def _function(self, name: str) -> Any:
        return getattr(lib, f"{self._kind}_{name}")

    def _copy(self) -> CData:
        with self._lock:  # no callback runs under it, so waiting is safe
            return create(self._kind, self._function("copy"), self._pointer)

    def _snapshot(self, guard: Guard) -> CData:
        """A copy for one study or object, with callbacks that belong to the guard."""
        pointer = self._copy()
        for part in self._parts:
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
        text = encode(yaml_value(value, key))
        with self._lock:
            call(self._function("set"), self._pointer, encode(key), text)
        return self

    def update(self: Self, changes: Mapping[str, object]) -> Self:
        """Sets several dotted keys in turn, and returns the document itself."""
        for key, value in changes.items():
            self.set(key, value)
        return self

    def copy(self: Self) -> Self:
        """A copy that can be changed on its own."""
        return type(self)(self)

    def __repr__(self) -> str:
        return f"<giveway.{type(self).__name__} {'(closed)' if self.closed else self.name}>"


class Scenario(Document):
    """The place, the walkers and the models' parameters.

    The source is a dict, a path, the name of a shipped scenario, or YAML text of several lines.
    """

    _kind = "gw_scenario"


class Problem(Document):
    """One equation with its coefficients. It takes the same sources as a Scenario."""

    _kind = "gw_problem"


ScenarioLike = Source | Scenario
ProblemLike = Source | Problem
