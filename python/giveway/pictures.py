"""Pictures and pages that a notebook shows."""

from __future__ import annotations

import html
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ._library import PathLike

_PAGE_HEIGHT = 640  # pixels
_PIXELS_PER_SHOWN_PIXEL = 2  # the figures have 180 dots per inch
_PNG_WIDTH = slice(16, 20)  # bytes of the header


@dataclass(frozen=True)
class Picture:
    """A figure. As the value of a notebook's cell it is shown."""

    png: bytes = field(repr=False)
    svg: bytes | None = field(default=None, repr=False, compare=False)  # Cairo numbers its SVGs

    def save(self, path: PathLike) -> None:
        """Writes it as .png or .svg."""
        data = {".png": self.png, ".svg": self.svg}.get(Path(path).suffix.lower())
        if data is None:
            raise ValueError(f"{path} must end in .png{' or .svg' if self.svg else ''}")
        Path(path).write_bytes(data)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        width = int.from_bytes(self.png[_PNG_WIDTH], "big")
        return self.png, {"width": width // _PIXELS_PER_SHOWN_PIXEL}


@dataclass(frozen=True)
class Page:
    """A web page that needs no other file, such as a replay. A notebook shows it in a frame."""

    html: str = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Writes it as an HTML file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return (
            f'<iframe srcdoc="{html.escape(self.html)}" title="giveway" '
            f'style="width: 100%; height: {_PAGE_HEIGHT}px; border: 0"></iframe>'
        )


@dataclass(frozen=True)
class Animation:
    """A GIF, which a notebook plays."""

    gif: bytes = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Writes it as a GIF file."""
        Path(path).write_bytes(self.gif)

    def _repr_html_(self) -> str:
        return (
            f'<img alt="An animation" src="data:image/gif;base64,{b64encode(self.gif).decode()}">'
        )


class Drawings:
    """The pictures and the pages among the files of a folder, in memory."""

    def __init__(self, folder: Path, names: Iterable[str]) -> None:
        self._files = {
            name: (folder / name).read_bytes()
            for name in names
            if name.endswith((".png", ".svg", ".html"))
        }

    def names(self, suffix: str) -> list[str]:
        """The names of the files with that suffix, without it."""
        return [name.removesuffix(suffix) for name in self._files if name.endswith(suffix)]

    def _file(self, name: str | None, suffix: str) -> str:
        names = self.names(suffix)
        if name is None and names:
            name = "plot" if "plot" in names else names[0]
        if name is None or name not in names:
            wanted = f"no {name}{suffix}" if name else f"no {suffix} file"
            raise KeyError(f"this study draws {wanted}; it has {sorted(self._files) or 'none'}")
        return name

    def picture(self, name: str | None = None) -> Picture:
        """The picture of that name, or the main one."""
        name = self._file(name, ".png")
        return Picture(self._files[f"{name}.png"], self._files.get(f"{name}.svg"))

    def page(self, name: str) -> Page:
        """The page of that name."""
        return Page(self._files[self._file(name, ".html") + ".html"].decode())
