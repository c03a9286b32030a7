"""Draws a scenario without running it."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from ._library import PathLike, encode, lib
from ._settings import settings_array
from ._study import Watch
from ._values import setting
from .documents import Scenario, ScenarioLike
from .pictures import Drawings
from .result import Result


def draw(
    scenario: ScenarioLike,
    path: PathLike | None = None,
    *,
    window: Sequence[float] | None = None,
    set: Mapping[str, object] | None = None,
) -> Result:
    """Draws the walls, exits, starts and targets of a scenario, or a floor plan's file.

    The picture goes to `path`, a .png, .svg or .pdf file. Without one, the result has it. `window`
    is the part to show, as xmin, ymin, xmax and ymax. The summary has the area and the exits.
    """
    if path is None:
        with tempfile.TemporaryDirectory(prefix="giveway-") as folder:
            result = draw(scenario, Path(folder, "plot.png"), window=window, set=set)
            result._drawings = Drawings(Path(folder), ["plot.png"])
        return result
    watch = Watch()
    changed = Scenario(scenario).update(set or {})._snapshot(watch)
    settings = settings_array({"window": None if window is None else setting(window, "window")})
    return watch.result(lib.gw_draw, changed, settings, encode(path))
