"""The studies of trajectories. They take whatever `Tracks` takes, and its keyword arguments."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._interrupt import Interruptible
from ._library import CData, PathLike, call, create, encode, lib
from ._settings import settings_array, take
from ._study import Watch, watch_from
from .crowd_model import CrowdModel
from .errors import InputError
from .pictures import Animation
from .result import Result
from .tracks import READING, as_tracks


def metrics(
    tracks: object,
    *,
    area: object = None,
    line: object = None,
    window: object = None,
    **options: Any,
) -> Result:
    """Measures speeds, densities, flows and encounters.

    `area` is a polygon or a box, and `line` two points; either may be a Shapely geometry, or a dict
    of several by name. `window` is a pair of times in seconds, or a list of pairs. The other
    options of `giveway metrics` are keywords too, as `cell_size=0.5` and `from_=10`.
    """
    watch = watch_from(options)
    measured = as_tracks(tracks, take(options, READING))._pointer
    settings = settings_array({"area": area, "line": line, "window": window, **options})
    return watch.repeatable_study(lib.gw_metrics, measured, settings)


def animate(source: object, path: PathLike | None = None, **settings: Any) -> Animation | None:
    """Animates tracks, or the result of `run` or `compare`, which is repeated for that.

    `path` is a .gif, an .mp4 or a folder for the frames. Without it, a GIF is returned, which a
    notebook shows. The settings are `from_`, `to`, `speed`, `size`, `frame_rate` and `trail`.
    """
    if path is None:
        with tempfile.TemporaryDirectory(prefix="giveway-") as folder:
            file = Path(folder, "animation.gif")
            animate(source, file, **settings)
            return Animation(file.read_bytes())
    reading = take(settings, READING)
    animation = {"file": path, **settings}
    if isinstance(source, Result) and source._repeat and _has_walkers(source) and not reading:
        if source._repeated(animation=animation):
            return None
        if not source._has_tracks():
            raise InputError(
                f"the study was repeated, and came out differently, so {path} does not show this "
                "result; give the study animation=PATH"
            )
    Watch(animation=animation).study(lib.gw_tracks_draw, as_tracks(source, reading)._pointer)
    return None


def _has_walkers(result: Result) -> bool:
    return "trajectories" in result or result.summary.get("command") == "compare"


def _trials(recordings: Sequence[object], reading: dict[str, Any]) -> CData:
    trials = create("gw_trials", lib.gw_trials_create)
    for recording in recordings:
        if isinstance(recording, (str, os.PathLike)):
            settings = settings_array({**reading, "file_first": len(recordings) > 1})
            guard, load = Interruptible(), lib.gw_trials_load_with_progress
            guard.work(call, load, trials, encode(recording), settings, *guard.reporter)
        elif "trial_column" in reading:
            raise InputError("trial_column is for files; give a list with a table for each trial")
        else:
            call(lib.gw_trials_add, trials, as_tracks(recording, reading)._pointer)
    return trials


def _study(name: str, source: Any, options: dict[str, Any]) -> Result:
    models = options.get("models") or options.get("model")
    listed = models if isinstance(models, (list, tuple)) else [models]
    if any(isinstance(model, CrowdModel) for model in listed):
        raise InputError(
            "only built-in models can be scored or calibrated; to set a CrowdModel beside a "
            "recording, use compare with tracks"
        )
    watch = watch_from(options)
    if isinstance(source, (str, os.PathLike)) and str(source).lower().endswith((".yaml", ".yml")):
        path = encode(os.path.abspath(source))
        return watch.repeatable_study(getattr(lib, f"{name}_study"), path, settings_array(options))
    is_one = isinstance(source, (str, Mapping)) or hasattr(source, "columns")
    recordings = list(source) if isinstance(source, Iterable) and not is_one else [source]
    trials = _trials(recordings, take(options, (*READING, "trial_column")))
    return watch.repeatable_study(getattr(lib, f"{name}_trials"), trials, settings_array(options))


def score(
    recordings: object,
    models: str | Sequence[str] | None = None,
    *,
    set: Mapping[str, object] | None = None,
    params: PathLike | Sequence[PathLike] | None = None,
    **options: Any,
) -> Result:
    """Measures how well models predict and replay recorded people. The table is "results".

    `recordings` is one, a list of trials, or the path of a study file in YAML. The other options of
    `giveway score` are keywords too.
    """
    return _study("gw_score", recordings, dict(options, models=models, set=set, params=params))


def calibrate(
    recordings: object,
    model: str,
    *,
    fit: str | Sequence[str] | Mapping[str, tuple[float, float] | None] | None = None,
    set: Mapping[str, object] | None = None,
    params: PathLike | Sequence[PathLike] | None = None,
    **options: Any,
) -> Result:
    """Fits a model to what `score` takes. The summary lists the "parameters".

    `fit` names those to fit, or gives each a range. A folder receives them as params.yaml, for the
    `params` of other studies. The other options of `giveway calibrate` are keywords too.
    """
    settings = dict(options, model=model, fit=fit, set=set, params=params)
    return _study("gw_calibrate", recordings, settings)
