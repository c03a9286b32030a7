"""The studies of a scenario and of a problem. `help(giveway)` lists the options that all take."""

from __future__ import annotations

import operator
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._guard import Guard
from ._library import CData, PathLike, create, encode, ffi, lib
from ._parts import Part, extract
from ._settings import settings_array
from ._study import Watch, watch_from
from ._values import strings
from .catalogue import cases
from .crowd_model import CrowdModel
from .documents import Document, Problem, ProblemLike, Scenario, ScenarioLike
from .errors import InputError
from .result import Result
from .schemes import FluxScheme, SlopeScheme
from .tracks import as_tracks

Changes = Mapping[str, object] | None
Names = str | Sequence[str] | None
Models = str | CrowdModel | Sequence[str | CrowdModel] | None
Params = PathLike | Sequence[PathLike] | None


def _changed(document: Document, keys: Mapping[str, object], changes: Changes) -> Document:
    if changes is not None and not isinstance(changes, Mapping):
        raise TypeError('set must be a dict of dotted keys, as in {"fp-nash.rho": 150}')
    given = {key: value for key, value in keys.items() if value is not None}
    return document.update(given).update(changes or {})


def _scenario(
    source: ScenarioLike, params: Params, keys: Mapping[str, object], changes: Changes, guard: Guard
) -> CData:
    scenario = Scenario(source)
    for path in [params] if isinstance(params, (str, os.PathLike)) else params or ():
        scenario.apply(path)
    return _changed(scenario, keys, changes)._snapshot(guard)


def _registered(models: object, scenario: CData, watch: Watch) -> object:
    """The names of the models. Those of the user's own are added to the study's scenario."""
    parts: dict[str, Part] = {}
    names = extract("gw_scenario", "models", models, parts)
    for part in parts.values():
        part(scenario, watch)
    return names


def run(
    scenario: ScenarioLike,
    model: str | CrowdModel | None = None,
    set: Changes = None,
    *,
    params: Params = None,
    **options: Any,
) -> Result:
    """Runs a model on a scenario. The result has `trajectories` and `walkers`.

    `set` changes dotted keys for this call alone, and `params` names files of fitted parameters.
    A further keyword that is no option sets that key, as `seed=3` does.
    """
    watch = watch_from(options)
    changed = _scenario(scenario, params, {"model": model, **options}, set, watch)
    return watch.repeatable_study(lib.gw_run, changed)


def compare(
    scenario: ScenarioLike,
    models: Models = None,
    set: Changes = None,
    *,
    tracks: object = None,
    measures: Names = None,
    params: Params = None,
    **options: Any,
) -> Result:
    """Runs several models, and sets recorded `tracks` beside them. The table is "results"."""
    watch = watch_from(options)
    changed = _scenario(scenario, params, options, set, watch)
    recorded = ffi.NULL if tracks is None else as_tracks(tracks, {})._pointer
    settings = settings_array({"models": _registered(models, changed, watch), "measures": measures})
    return watch.repeatable_study(lib.gw_compare, changed, recorded, settings)


def _seed_count(seeds: int | Iterable[int] | None, keys: dict[str, Any]) -> int | None:
    """The number of seeds. The first of a list becomes the key `seed`."""
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        return seeds
    listed = [operator.index(seed) for seed in seeds]
    if not listed or listed != list(range(listed[0], listed[0] + len(listed))):
        raise InputError("seeds must be a count, or consecutive seeds such as range(5, 15)")
    if keys.get("seed") is not None:
        raise InputError("seeds lists the seeds itself; leave out seed")
    keys["seed"] = listed[0]
    return len(listed)


def sweep(
    scenario: ScenarioLike,
    vary: Mapping[str, object] | None = None,
    *,
    seeds: int | Iterable[int] | None = None,
    measures: Names = None,
    shard: tuple[int, int] | None = None,
    fresh: bool = False,
    keep: bool = False,
    set: Changes = None,
    params: Params = None,
    **options: Any,
) -> Result:
    """Runs every combination of the values in `vary`, with `seeds` seeds, or a range, each.

    `vary` has a list or an array for each dotted key. The tables are "results" and "means". A sweep
    with a folder resumes from the runs that are there, unless it is `fresh`. `shard=(i, n)` does
    the i-th of n parts for `merge`, and `keep` writes each run's own folder.
    """
    watch = watch_from(options)
    count = _seed_count(seeds, options)
    changed = _scenario(scenario, params, options, set, watch)
    if isinstance(vary, Mapping) and "model" in vary:
        vary = {**vary, "model": _registered(vary["model"], changed, watch)}
    settings = dict(vary=vary, seeds=count, measures=measures, shard=shard)
    flags = dict(fresh=fresh or None, keep=keep or None)
    return watch.repeatable_study(lib.gw_sweep, changed, settings_array({**settings, **flags}))


def merge(
    folders: PathLike | Iterable[PathLike], *, measures: Names = None, **options: Any
) -> Result:
    """The result of a sweep, from the folders of its shards."""
    listed = [folders] if isinstance(folders, (str, os.PathLike)) else folders
    paths = [os.path.abspath(folder) for folder in listed]
    settings = settings_array({"measures": measures})
    return Watch(**options).repeatable_study(lib.gw_merge, strings(paths), settings)


def verify(
    model: str | CrowdModel | None = None,
    *,
    models: Models = None,
    only: Names = None,
    seeds: int | None = None,
    set: Changes = None,
    params: Params = None,
    **options: Any,
) -> Result:
    """Puts a crowd model, or several `models`, through the standard tests, or `only` some of them.

    The summary counts "passed" and "failed". The tables are "verdicts", "cases" and "runs".
    """
    watch = watch_from(options)
    changed = _scenario({}, params, {"model": model, **options}, set, watch)
    names = _registered(models, changed, watch)
    settings = settings_array({"models": names, "only": only, "seeds": seeds})
    return watch.repeatable_study(lib.gw_verify, changed, settings)


def reproduce(paper: str | None = None, *, data: PathLike | None = None, **options: Any) -> Result:
    """Reruns a paper's experiments, or all, and judges each claim in the table "verdicts".

    `data` is a folder of recordings. Without a `folder`, the files go to a temporary one.
    """
    if options.get("folder") is None:
        with tempfile.TemporaryDirectory(prefix="giveway-") as folder:
            result = reproduce(paper, data=data, **options | {"folder": folder})
        result.folder = None
        return result
    name = ffi.NULL if paper is None else encode(paper)
    return Watch(**options).study(lib.gw_reproduce, name, settings_array({"data": data}))


def solve(problem: ProblemLike, set: Changes = None, **options: Any) -> Result:
    """Solves one equation. The result has its arrays, such as "final".

    `set` changes dotted keys for this call alone. A further keyword that is no option sets that
    key, as `scheme="central"` and `cells=200` do.
    """
    watch = watch_from(options)
    changed = _changed(Problem(problem), options, set)
    return watch.repeatable_study(lib.gw_solve, changed._snapshot(watch))


def _is_scenario(source: ProblemLike | Scenario) -> bool:
    if isinstance(source, Document):
        return isinstance(source, Scenario)
    if isinstance(source, Mapping):
        return "walkers" in source
    if isinstance(source, str) and not os.path.exists(source) and source in (shipped := cases()):
        return shipped[source]["command"] == "run"
    return bool(lib.gw_problem_has(Problem(source)._pointer, b"walkers"))


def converge(
    problem: ProblemLike | Scenario,
    schemes: str | Sequence[str | FluxScheme | SlopeScheme] | None = None,
    *,
    levels: int | None = None,
    refine: str | None = None,
    set: Changes = None,
    **options: Any,
) -> Result:
    """Solves a problem, or a scenario's game, on finer and finer grids.

    `refine` is "space", "time" or "both". The table "convergence" has the errors and the orders.
    """
    watch = watch_from(options)
    refinement = {"levels": levels, "refine": refine}
    if _is_scenario(problem):
        scenario = _changed(Scenario(problem), options, set)._snapshot(watch)
        game = watch.call(create, "gw_game", lib.gw_game_create, scenario, ffi.NULL)
        settings = settings_array({"schemes": schemes, **refinement})
        return watch.repeatable_study(lib.gw_game_converge, game, settings)
    listed = schemes.split(",") if isinstance(schemes, str) else schemes
    changed = _changed(Problem(problem), {"schemes": listed, **refinement, **options}, set)
    return watch.repeatable_study(lib.gw_converge, changed._snapshot(watch))
