"""What a study returns."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._arrays import Array, Table, result_arrays
from ._cached import cached_property
from ._handle import Handle
from ._library import CData, PathLike, create, decode, encode, ffi, lib, names, warn
from ._outcome import is_same_outcome
from ._summary import summary_of, texts_of
from .errors import FileError, InputError
from .pictures import Drawings, Page, Picture
from .tracks import Tracks

if TYPE_CHECKING:
    import pandas
    import pedpy

_QUICK = 2.0  # s; a notebook does not repeat a longer study merely to show it
_CONTENTS = ("summary", "_tables", "arrays", "tracks")
_NOT_REPEATED = (
    "the study was repeated to draw it, and came out differently: a function, a file or the "
    "result's own numbers have changed"
)


class Result(Handle):
    """The summary, the tables and the arrays of a study.

    `result[name]` and `result.name` give a table or an array.
    The tables and arrays share the memory of the C library, and stay valid for as long as Python
    holds them. A result can be pickled, so a worker of a pool can return it.
    """

    status: str
    """Such as "converged", "arrived" or "not-converged"."""
    succeeded: bool
    """False if the study did not converge, found no solution, or was cut short."""
    warnings: list[str]
    """The warnings, which have also been issued."""
    folder: Path | None
    """Where the files were written."""

    def __init__(self, pointer: CData, folder: PathLike | None = None) -> None:
        super().__init__(pointer)
        status = lib.gw_result_text(pointer, b"status")
        self.status = decode(status) if status else ""
        self.succeeded = bool(lib.gw_result_succeeded(pointer))
        self.warnings = texts_of(pointer, "warnings")
        self.folder = None if folder is None else Path(folder)
        self._drawings: Drawings | None = None
        self._repeat: Callable[..., Result] | None = None  # does the study with other options
        self._calls_model = False  # whether `_repeat` would call a CrowdModel
        self._has_differed = False

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What the command writes as summary.json."""
        return summary_of(self._pointer) | {"warnings": self.warnings}

    @cached_property
    def _tables(self) -> dict[str, Table]:
        result = self._pointer
        return {
            name: Table(lib.gw_result_table(result, encode(name)), result)
            for name in names(lib.gw_result_table_name, result)
        }

    @property
    def tables(self) -> dict[str, pandas.DataFrame]:
        """What the command writes as NAME.csv, by name."""
        return {name: table.frame for name, table in self._tables.items()}

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """What the command writes as NAME.npy, by name."""
        return result_arrays(self._pointer)

    def __getitem__(self, name: str) -> Any:
        if name in self.arrays:
            return self.arrays[name]
        if name in self._tables:
            return self._tables[name].frame
        raise KeyError(f"there is no table or array {name!r}; this result has {self._names()}")

    __iter__ = None  # without this, Python would iterate by indices

    def __contains__(self, name: object) -> bool:
        return name in self.arrays or name in self._tables

    def _names(self) -> str:
        return ", ".join([*self._tables, *self.arrays]) or "only a summary"

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("arrays", "summary", "tables", "tracks"):
            raise AttributeError(f"'Result' object has no attribute '{name}'")
        if self.closed or name not in self:
            contents = "it is closed" if self.closed else f"it has {self._names()}"
            raise AttributeError(f"this result has no {name}; {contents}")
        return self[name]

    def _table(self, name: str) -> pandas.DataFrame:
        if name not in self._tables:
            raise AttributeError(f"this result has no {name}; it has {self._names()}")
        return self._tables[name].frame

    @property
    def trajectories(self) -> pandas.DataFrame:
        """Of a run: a row for each walker and frame."""
        return self._table("trajectories")

    @property
    def walkers(self) -> pandas.DataFrame:
        """Of a run: a row for each walker."""
        return self._table("walkers")

    @cached_property
    def tracks(self) -> Tracks:
        """Of a run: the trajectories with their frame rate and walls, to measure or to save."""
        return Tracks._adopt(create("gw_tracks", lib.gw_tracks_from_result, self._pointer))

    def to_pedpy(self) -> pedpy.TrajectoryData:
        """Of a run: the trajectories as PedPy's TrajectoryData."""
        return self.tracks.to_pedpy()

    def _has_tracks(self) -> bool:
        return "trajectories" in self._tables and self._tables["trajectories"].rows > 0

    def _repeated(self, **options: Any) -> Result | None:
        """The study once more, with these options. None if that fails to give this result."""
        pointer = self._pointer
        if self._repeat is None:
            return None
        try:
            again = self._repeat(**options)
        except (FileError, InputError):
            if "animation" in options:  # whose settings may be at fault
                raise
            again = None  # a file that the study reads has gone, or has changed
        if again and is_same_outcome(pointer, again._pointer):
            return again
        self._repeat, self._has_differed = None, True
        if self._has_tracks():
            warn(f"{_NOT_REPEATED}; only the first run's trajectories are drawn")
        return None

    def _own_drawings(self) -> Drawings | None:
        if self._drawings is None and (again := self._repeated(plots=True)):
            self._drawings = again._drawings
        return self._drawings

    def _refusal(self) -> InputError:
        reason = _NOT_REPEATED if self._has_differed else "this result cannot be drawn afterwards"
        return InputError(f"{reason}; give the study plots=True")

    def _drawn(self) -> Drawings:
        drawings = self._drawings or self._own_drawings()
        if drawings is None and not self._has_tracks():
            raise self._refusal()
        return drawings or self.tracks._drawn

    def picture(self, name: str | None = None) -> Picture:
        """The figure that the command writes as NAME.png; by default the main one.

        Unless the study had a folder or `plots=True`, the first call repeats it in a temporary
        folder. A run that cannot be repeated, such as a Simulation, or that then comes out
        differently, is drawn from its trajectories.
        """
        return self._drawn().picture(name)

    def replay(self) -> Page:
        """The page that plays the trajectories. It is made as a picture is."""
        return self._drawn().page("replay")

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        if self.closed:
            return None
        if self._repeat and not self._calls_model and self.summary["timing"]["total_s"] < _QUICK:
            self._own_drawings()
        drawings = self._drawings or (self.tracks._drawn if self._has_tracks() else None)
        return drawings.picture()._repr_png_() if drawings and drawings.names(".png") else None

    def __repr__(self) -> str:
        title = f"giveway.Result {self.status}".strip()
        return f"<{title}: {'closed' if self.closed else self._names()}>"

    def close(self) -> None:
        """Frees the result's memory now, or when the last table or array taken from it goes."""
        super().close()
        self._repeat = None
        for name in _CONTENTS:
            vars(self).pop(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        kept = ["summary", "_tables", "arrays", "status", "succeeded", "warnings", "folder"]
        kept += ["_drawings", "tracks"] if self._has_tracks() else ["_drawings"]
        return _unpickle, ({name: getattr(self, name) for name in kept},)


def _unpickle(contents: dict[str, Any]) -> Result:
    result = Result.__new__(Result)
    Handle.__init__(result, ffi.NULL)
    vars(result).update(contents, _repeat=None, _calls_model=False, _has_differed=False)
    return result
