"""Models from files and from bytes, and STEP by way of glTF."""

import importlib
import os
import tempfile
from typing import Any

from . import _native, _options
from ._options import Path, Words

_STEP = b"ISO-10303-21"
_IN_MEMORY = "the model in memory"


def _starts_as_step(head: bytes) -> bool:
    return head.removeprefix(b"\xef\xbb\xbf").lstrip().upper().startswith(_STEP)


def _is_step(path: str) -> bool:
    # A pipe would block here. The library names that fault, and all others.
    if not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            return _starts_as_step(file.read(256))
    except OSError:
        return False


def _read(source: str | bytes, name: str, words: Words) -> _native.Model:
    if isinstance(source, str):
        model, warnings = _native.Model.load(source, name, words)
    else:
        model, warnings = _native.Model.load_bytes(source, name, words)
    _options.warn(f"{name}: {text}" for text in warnings)
    return model


def _read_step(path: str, name: str, words: Words) -> _native.Model:
    try:
        cascadio = importlib.import_module("cascadio")
    except ImportError:
        raise _native.Error(f"{name}: a STEP file needs the extra subline[step]: pip install cascadio") from None
    with tempfile.TemporaryDirectory(prefix="subline-") as folder:
        meshed = os.path.join(folder, "model.glb")
        # Within a thousandth of each edge's length, and in steps of about 11 degrees.
        failed = cascadio.step_to_glb(path, meshed, tol_linear=1e-3, tol_angular=0.2, tol_relative=True)
        if failed or not os.path.exists(meshed):
            raise _native.Error(f"{name}: the STEP file is damaged, or has no shape")
        model = _native.Model("+z")
        with open(meshed, "rb") as file:
            model.add_model(_read(file.read(), name, words))
        return model


def _is_within(path: str, folder: str) -> bool:
    return os.path.join(os.path.realpath(path), "").startswith(os.path.join(os.path.realpath(folder), ""))


def _read_any(path: str, name: str, words: Words) -> _native.Model:
    folder = dict(words.texts).get("confine")
    is_allowed = folder is None or _is_within(path, folder)
    return (_read_step if is_allowed and _is_step(path) else _read)(path, name, words)


def read(source: Path | bytes | bytearray | memoryview | Any, options: dict[str, Any]) -> _native.Model:
    """Reads a file by its name, or the content of one."""
    words = _options.spell(options, _options.known("info"))
    if isinstance(source, (str, os.PathLike)):
        return _read_any(os.fsdecode(source), os.fsdecode(source), words)
    content = source.read() if hasattr(source, "read") else source
    if not isinstance(content, (bytes, bytearray, memoryview)):
        raise TypeError(f"expected a path, bytes or a binary file, not {type(source).__name__}")
    if options.get("confine") is not None:
        raise ValueError("confine has no effect on a model in memory, which may read no files")
    content = bytes(content)
    if not _starts_as_step(content[:256]):
        return _read(content, _IN_MEMORY, words)
    # cascadio reads and writes files.
    with tempfile.TemporaryDirectory(prefix="subline-") as folder:
        path = os.path.join(folder, "model")
        with open(path, "wb") as file:
            file.write(content)
        return _read_step(path, _IN_MEMORY, words)
