"""What every long call shares: its options, its progress, Ctrl-C and its warnings."""

from __future__ import annotations

import operator
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from . import _progress
from ._interrupt import Interruptible
from ._library import CData, PathLike, call, decode, encode, ffi, lib, warn
from ._settings import settings_array, take
from ._summary import texts_of
from ._values import setting
from .errors import InputError
from .pictures import Drawings
from .result import Result

T = TypeVar("T")
ProgressFunction = Callable[[str, int, int], object]


class Watch(Interruptible):
    """A guard with a gw_options, made of the keyword arguments that all studies take."""

    def __init__(
        self,
        *,
        folder: PathLike | None = None,
        threads: int | None = None,
        plots: bool | None = None,
        progress: bool | ProgressFunction | None = None,
        formats: str | Sequence[str] | None = None,
        discard_tracks: bool = False,
        equilibrium_panels: int = 0,
        pdf: bool = False,
        animation: PathLike | Mapping[str, object] | None = None,
    ) -> None:
        super().__init__()
        if progress is None:
            progress = _progress.is_watched()
        if not isinstance(progress, bool) and not callable(progress):
            raise TypeError("progress must be True, False or a function of stage, done and total")
        self._progress = _progress.Bar() if progress is True else progress or None
        self._issued: list[str] = []  # warnings that need not be issued again
        self.watch.reports_stages = not isinstance(progress, bool)

        self.folder = folder
        self.options = options = ffi.new("gw_options *")
        lib.gw_options_init(options, ffi.sizeof("gw_options"))
        options.progress, options.user = self.reporter
        options.threads = operator.index(0 if threads is None else threads)
        options.plots = folder is not None if plots is None else bool(plots)
        options.discard_tracks = bool(discard_tracks)
        options.equilibrium_panels = operator.index(equilibrium_panels)
        self._scratch = None
        if folder is None and options.plots:
            self._scratch = tempfile.TemporaryDirectory(prefix="giveway-")
            folder = self._scratch.name
        if folder is not None:
            options.folder = self.keep(ffi.new("char[]", encode(folder)))
        if (formats or pdf) and self.folder is None:
            raise InputError("formats and pdf add to the files in a folder; give one")
        options.pdf = bool(pdf)
        if animation is not None:
            asked = animation if isinstance(animation, Mapping) else {"file": animation}
            options.animation = self.keep(settings_array(asked))
        if formats:
            options.formats = self.keep(ffi.new("char[]", encode(setting(formats, "formats"))))

    def _warn_once(self, warning: str) -> None:
        if warning not in self._issued:
            self._issued.append(warning)
            warn(warning)

    def _report(self, stage: object, done: int, total: int, user: object) -> bool:
        text = decode(stage)
        if text.startswith("warning: "):
            self._warn_once(text.removeprefix("warning: "))
            return True
        return self._progress is None or self._progress(text, done, total) is not False

    def work(self, function: Callable[..., T], *arguments: object) -> T:
        try:
            return super().work(function, *arguments)
        finally:
            if isinstance(self._progress, _progress.Bar):
                self._progress.clear()

    def study(self, function: Callable[..., int], *arguments: object) -> Result:
        """Calls a function that goes on with `options`, `out` and `err`."""
        return self.result(function, *arguments, self.options)

    def repeatable_study(self, function: Callable[..., int], *arguments: object) -> Result:
        """As `study`, for arguments that nobody changes. The result may repeat it, to draw it."""

        def repeat(**options: Any) -> Result:
            watch = Watch(threads=self.options.threads, **options)
            watch.options.discard_tracks = self.options.discard_tracks
            watch.options.equilibrium_panels = self.options.equilibrium_panels
            watch._issued, watch.places = self._issued, self.places
            self.watch = watch.watch  # so that an exception in a part stops the repetition
            return self.call(watch.study, function, *arguments)

        result = self.study(function, *arguments)
        if result.status != "interrupted":
            result._repeat, result._calls_model = repeat, self.calls_model
        return result

    def _adopt(self, pointer: CData) -> Result:
        result = Result(ffi.gc(pointer, lib.gw_result_destroy), self.folder)
        if self.places:
            result.warnings = [self.places.rewritten(warning) for warning in result.warnings]
        if self.options.plots:
            folder = Path(decode(self.options.folder))
            result._drawings = Drawings(folder, texts_of(pointer, "files"))
        if self._scratch:
            self._scratch.cleanup()
        return result

    def result(self, function: Callable[..., int], *arguments: object) -> Result:
        """Calls a function that goes on with `out` and `err`, and issues the result's warnings.

        A KeyboardInterrupt carries what the study had by then, as its attribute `result`.
        """
        out = ffi.new("gw_result **")
        try:
            self.work(call, function, *arguments, out)
        except BaseException as failure:
            partial = self._adopt(out[0]) if out[0] else None
            if isinstance(failure, KeyboardInterrupt):
                vars(failure)["result"] = partial
            raise
        result = self._adopt(out[0])
        for warning in result.warnings:
            self._warn_once(warning)
        return result


_OPTIONS = tuple(Watch.__init__.__kwdefaults__ or ())


def watch_from(keywords: dict[str, Any]) -> Watch:
    """A watch made of those keywords that are its own. They are removed from the dict."""
    return Watch(**take(keywords, _OPTIONS))
