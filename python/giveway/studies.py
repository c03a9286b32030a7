"""The studies of a scenario and of a problem."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._library import lib
from ._study import Watch
from .documents import Problem, ProblemLike, Scenario, ScenarioLike
from .result import Result


def run(
    scenario: ScenarioLike,
    model: str | None = None,
    set: Mapping[str, object] | None = None,
    **options: Any,
) -> Result:
    """Runs a model on a scenario. `set` changes dotted keys, for this run alone."""
    watch = Watch(**options)
    changed = Scenario(scenario).update({"model": model} if model else {}).update(set or {})
    return watch.study(lib.gw_run, changed._snapshot(watch))


def solve(problem: ProblemLike, set: Mapping[str, object] | None = None, **options: Any) -> Result:
    """Solves one equation. `set` changes dotted keys, for this solve alone."""
    watch = Watch(**options)
    return watch.study(lib.gw_solve, Problem(problem).update(set or {})._snapshot(watch))
