"""Keywords, spelt as the command's options. Their names, values and rules are all the library's."""

import difflib
import hashlib
import os
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _arrays, _native

Path = str | os.PathLike[str]
Words = list[tuple[str, str]]
#: Each keyword, with whether it repeats.
Known = Mapping[str, bool]


_known: dict[tuple[str, ...], Known] = {}


def known(subcommand: str, *headings: str) -> Known:
    """A subcommand's options under those headings of its help, or with none all that describe the picture."""
    key = subcommand, *headings
    if key not in _known:
        _known[key] = {
            name.replace("-", "_"): repeats
            for name, heading, repeats in _native.options(subcommand)
            if (heading in headings if headings else heading not in ("Output", "Running"))
        }
    return _known[key]


def take(options: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Moves those keywords out of `options`."""
    return {name: options.pop(name) for name in names if name in options}


def warn(texts: Iterable[str]) -> None:
    """Warns at the caller's own line."""
    for text in texts:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(text, stacklevel=level)


class Pictures:
    """Arrays as the files that options name. One that is given again keeps its file, and so stays uploaded."""

    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._earlier: set[str] = set()
        self._present: set[str] = set()

    def path(self, name: str, picture: Any) -> str:
        is_light = name == "environment" and np.asarray(picture).dtype.kind == "f"
        rgba: Any = _arrays.radiance(name, picture) if is_light else _arrays.srgb8(name, picture)
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="subline-")
        digest = hashlib.sha256(rgba.data).hexdigest()[:32]
        path = os.path.join(self._folder.name, f"{len(rgba)}-{digest}.{'exr' if is_light else 'png'}")
        if not os.path.exists(path):
            # Something else may have tidied the temporary folder.
            os.makedirs(self._folder.name, mode=0o700, exist_ok=True)
            if is_light:
                _native.save_picture(_arrays.pixels(rgba), path, [])
            else:
                with open(path + ".part", "wb") as file:
                    file.write(_arrays.png(rgba, 0))
                os.replace(path + ".part", path)
        self._present.add(path)
        return path

    def tidy(self) -> None:
        """Removes the files that no call has named since the last time."""
        for path in self._earlier - self._present:
            if os.path.exists(path):
                os.remove(path)
        self._earlier, self._present = self._present, set()


def _text(name: str, value: Any, pictures: Pictures | None) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (int, float, np.number)):
        return str(value.item() if isinstance(value, np.number) else value)
    if isinstance(value, (range, slice)) and name == "frames" and value.step in (None, 1):
        return f"{value.start or 0}..{'' if value.stop is None else value.stop}"
    if isinstance(value, (list, tuple)):
        return ",".join(_text(name, part, None) for part in value)
    if hasattr(value, "__array__") or hasattr(value, "__array_interface__"):
        if np.ndim(value) < 2:
            return _text(name, np.asarray(value).tolist(), None)
        if pictures and name in ("background", "environment", "texture", "table"):
            return pictures.path(name, value)
    raise TypeError(f"{name} cannot be given as {type(value).__name__}")


def spell(options: Mapping[str, Any], allowed: Known, pictures: Pictures | None = None) -> Words:
    """The options by name and as text. `None` leaves one out."""
    words: Words = []
    for name, value in options.items():
        if name not in allowed:
            like = difflib.get_close_matches(name, allowed, 1)
            hint = f"; did you mean {like[0]!r}?" if like else ""
            if name in known("render", "Output", "Running"):
                hint = "; it belongs to " + ("Renderer()" if name in known("render", "Running") else "what is saved")
            raise TypeError(f"unexpected keyword argument {name!r}{hint}")
        if value is None:
            continue
        if allowed[name] and isinstance(value, Mapping):
            words += [(name, f"{key}={_text(name, part, pictures)}") for key, part in value.items()]
        elif allowed[name] and isinstance(value, (list, tuple)):
            words += [(name, _text(name, part, pictures)) for part in value]
        else:
            words.append((name, _text(name, value, pictures)))
    return words
