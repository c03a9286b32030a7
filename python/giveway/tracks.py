"""Trajectories of real or simulated people."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Columns, as_doubles, data_frame, table_columns
from ._cached import cached_property
from ._handle import Handle
from ._interrupt import Interruptible
from ._library import CData, PathLike, call, create, encode, ffi, lib, take_text, warn
from ._settings import settings_array
from ._summary import summary_of, texts_of
from .errors import Error, InputError
from .pictures import Drawings, Page, Picture

if TYPE_CHECKING:
    import pandas
    import pedpy

READING = (
    *("fps", "unit", "columns", "resample", "domain"),
    *("scale", "homography", "time_format", "where"),
)
_COLUMNS = ("id", "frame", "x", "y")
_LARGEST_ID = 2**53  # beyond it, doubles cannot tell two ids apart
_FRAME_TOLERANCE = 0.01  # frames by which a time may differ from its frame's, by rounding


def _frame_rate(table: Any) -> float | None:
    """The frames per second that a column `t` implies, if it agrees with all frame numbers."""
    if "t" not in table:
        return None
    time, frame = as_doubles(table["t"], "t"), as_doubles(table["frame"], "frame")
    if time.shape != frame.shape or time.size == 0 or not np.ptp(time) > 0:
        return None
    rate = float(f"{np.ptp(frame) / np.ptp(time):.9g}")
    return rate if np.ptp(frame - rate * time) < _FRAME_TOLERANCE else None


def _from_file(path: PathLike, settings: dict[str, object]) -> CData:
    guard, load = Interruptible(), lib.gw_tracks_load_with_progress
    arguments = encode(path), settings_array(settings), *guard.reporter
    return guard.work(create, "gw_tracks", load, *arguments)


def _through_text(table: Any, columns: Sequence[str], settings: dict[str, object]) -> CData:
    """Only the reader of files takes ids that are text, and finds the frames of times."""
    if not settings.keys() & {"unit", "scale", "homography"}:
        settings["unit"] = "m"
    with tempfile.TemporaryDirectory(prefix="giveway-") as folder:
        path = os.path.join(folder, "tracks.csv")
        data_frame({name: table[name] for name in columns}).to_csv(path, index=False)
        try:
            return _from_file(path, settings)
        except Error as error:
            if error.file == path:
                error.file = "the table as CSV"
            raise


def _from_table(table: Any, settings: dict[str, object]) -> CData:
    if any(name in _COLUMNS for name in getattr(getattr(table, "index", None), "names", ())):
        table = table.reset_index([name for name in table.index.names if name not in table])
    has_only_times = "frame" not in table and "t" in table
    wanted = ("id", "t", "x", "y") if has_only_times else _COLUMNS
    if missing := [name for name in wanted if name not in table]:
        raise InputError(
            f"the table has no column '{missing[0]}'; it needs id, x, y, and frame or t"
        )
    if has_only_times:
        return _through_text(table, wanted, settings)
    if settings.get("fps") is None:
        settings["fps"] = _frame_rate(table)
    if settings["fps"] is None:
        raise InputError("the frame rate is unknown; give fps, the frame numbers per second")
    if any(isinstance(first, str) for first in np.ravel(table["id"])[:1]):
        return _through_text(table, wanted, settings)
    columns = [as_doubles(table[name], f"the column '{name}'") for name in _COLUMNS]
    if any(column.shape != (columns[0].size,) for column in columns):
        raise InputError("the columns id, frame, x and y must be flat, and equally long")
    if (abs(columns[0]) >= _LARGEST_ID).any():
        raise InputError("an id is 2**53 or more; number the people with pandas.factorize")
    data = [ffi.from_buffer("double[]", column) for column in columns]
    rows = columns[0].size
    return create("gw_tracks", lib.gw_tracks_create, rows, *data, settings_array(settings))


def _read(source: Any, settings: dict[str, object]) -> CData:
    if isinstance(source, (str, os.PathLike)):
        return _from_file(source, settings)
    if isinstance(source, Mapping) or hasattr(source, "columns"):
        return _from_table(source, settings)
    if hasattr(source, "frame_rate") and hasattr(source, "data"):  # PedPy's TrajectoryData
        return _from_table(source.data, {"fps": source.frame_rate} | settings)
    tracks = getattr(source, "tracks", source)  # of a Result
    if not isinstance(tracks, Tracks):
        raise TypeError(
            "tracks must be a path, a DataFrame, a run's result or PedPy's TrajectoryData, "
            f"not {type(source).__name__}"
        )
    return _from_table(tracks._columns(), {"fps": tracks.fps, "domain": tracks.domain} | settings)


class Tracks(Handle):
    """Trajectories with their frame rate, and perhaps their walls. Threads may share them.

    The source is a file of any known format, a run's folder or Result, PedPy's TrajectoryData, or a
    DataFrame or dict with the columns id, x, y, and frame or t.

    `fps` is the frame numbers per second; a table with a column `t` needs none. `unit` is that of
    the lengths, as "cm". `columns` names those of a file in order, with "-" for one to skip.
    `resample` is a new frame rate. `domain` is the walkable area: a polygon, a box, WKT or a file.
    The command's other options for reading are keywords too: `scale`, `homography`, `time_format`,
    and `where`, as in {"label": ["person", "child"]}.
    """

    def __init__(
        self,
        source: Any,
        *,
        fps: float | None = None,
        unit: str | None = None,
        columns: str | Sequence[str] | None = None,
        resample: float | None = None,
        domain: object = None,
        **reading: object,
    ) -> None:
        given = dict(reading, fps=fps, unit=unit, columns=columns, resample=resample, domain=domain)
        self._own(_read(source, {key: value for key, value in given.items() if value is not None}))

    def _own(self, pointer: CData) -> None:
        Handle.__init__(self, pointer)
        self._warned = 0
        self._warn()

    @classmethod
    def _adopt(cls, pointer: CData) -> Tracks:
        tracks = cls.__new__(cls)
        tracks._own(pointer)
        return tracks

    def _warn(self) -> None:
        """Issues the new warnings. Writing adds to them, so the summary is read under the lock."""
        pointer = self._pointer
        with self._shared():
            new = texts_of(lib.gw_tracks_summary(pointer), "warnings")[self._warned :]
            self._warned += len(new)
        for warning in new:
            warn(warning)

    @property
    def summary(self) -> dict[str, Any]:
        """What was read: the format, the numbers of walkers and rows, the frames and warnings."""
        pointer = self._pointer
        with self._shared():
            return summary_of(lib.gw_tracks_summary(pointer))

    @property
    def fps(self) -> float:
        """The frame numbers per second."""
        pointer = self._pointer
        return float(lib.gw_result_number(lib.gw_tracks_summary(pointer), b"fps"))

    @property
    def domain(self) -> str | None:
        """The walkable area as WKT, which Shapely and PedPy read; None on open ground."""
        text = ffi.new("char **")
        call(lib.gw_tracks_domain, self._pointer, text)
        return take_text(text[0]) if text[0] else None

    def _columns(self) -> Columns:
        pointer = self._pointer
        return table_columns(lib.gw_tracks_table(pointer), pointer)

    def to_pandas(self) -> pandas.DataFrame:
        """A copy with id, frame, x, y and a file's other columns, by id and then by frame."""
        return data_frame(self._columns(), copy=True)

    def to_pedpy(self) -> pedpy.TrajectoryData:
        """A copy as PedPy's TrajectoryData. Ids that are text become numbers from 0."""
        import pedpy

        table = self.to_pandas()[list(_COLUMNS)]
        if table["id"].dtype.kind not in "if":
            table = table.assign(id=table["id"].factorize()[0])
        return pedpy.TrajectoryData(data=table, frame_rate=self.fps)

    def save(self, path: PathLike) -> None:
        """Writes the format that the extension names, such as .csv, .txt or .sqlite."""
        guard, save = Interruptible(), lib.gw_tracks_save_with_progress
        with self._shared():
            guard.work(call, save, self._pointer, encode(path), *guard.reporter)
        self._warn()

    def plot(self, path: PathLike) -> None:
        """Writes the pictures and the replay into a folder, or the one that an extension names."""
        with self._shared():
            call(lib.gw_tracks_plot, self._pointer, encode(path))
        self._warn()

    @cached_property
    def _drawn(self) -> Drawings:
        with tempfile.TemporaryDirectory(prefix="giveway-") as folder:
            self.plot(folder + "/")
            return Drawings(Path(folder), os.listdir(folder))

    def picture(self) -> Picture:
        """The paths and the speeds."""
        return self._drawn.picture()

    def replay(self) -> Page:
        """The page that plays the trajectories."""
        return self._drawn.page("replay")

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        return None if self.closed else self.picture()._repr_png_()

    def __repr__(self) -> str:
        if self.closed:
            return "<giveway.Tracks (closed)>"
        return "<giveway.Tracks {name}: {walkers} people in {rows} rows>".format(**self.summary)

    def __reduce__(self) -> tuple[Any, ...]:
        columns = self._columns()
        return _unpickle, ({name: columns[name] for name in _COLUMNS}, self.fps, self.domain)


def _unpickle(columns: Columns, fps: float, domain: str | None) -> Tracks:
    return Tracks(columns, fps=fps, domain=domain)


def as_tracks(source: Any, reading: Mapping[str, Any]) -> Tracks:
    """The source as Tracks, without a copy where it has them already."""
    is_table = hasattr(source, "columns")  # whose columns are attributes
    tracks = source if is_table else getattr(source, "tracks", source)
    return tracks if isinstance(tracks, Tracks) and not reading else Tracks(tracks, **reading)
