"""Keywords, spelt as the command's options. Their names, values and rules are all the library's."""

import difflib
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _arrays, _native

Path = str | os.PathLike[str]
#: Each keyword, with whether it repeats.
Known = Mapping[str, bool]


class Words(NamedTuple):
    """Options as the library takes them."""

    texts: list[tuple[str, str]]
    #: Arrays, under the names that stand for them in the texts.
    pictures: list[tuple[str, _arrays.Pixels]]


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


def _picture(name: str, value: Any, words: Words) -> str:
    """Adds an array to the pictures, and returns its name, which has a dot as that of a file does."""
    is_light = name == "environment" and np.asarray(value).dtype.kind == "f"
    rgba: Any = np.clip(_arrays.radiance(name, value), 0, 1e9) if is_light else _arrays.srgb8(name, value)
    words.pictures.append((f"<array no. {len(words.pictures) + 1}>", _arrays.pixels(rgba)))
    return words.pictures[-1][0]


def _text(name: str, value: Any, words: Words | None) -> str:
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
        if words and name in ("background", "environment", "texture", "table"):
            return _picture(name, value, words)
    raise TypeError(f"{name} cannot be given as {type(value).__name__}")


def spell(options: Mapping[str, Any], allowed: Known) -> Words:
    """The options by name and as text. `None` leaves one out."""
    words = Words([], [])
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
            words.texts.extend((name, f"{key}={_text(name, part, words)}") for key, part in value.items())
        elif allowed[name] and isinstance(value, (list, tuple)):
            words.texts.extend((name, _text(name, part, words)) for part in value)
        else:
            words.texts.append((name, _text(name, value, words)))
    return words
