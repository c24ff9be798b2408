"""What has been drawn."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _arrays, _native, _options
from ._camera import Camera
from ._options import Path

#: Each pass's shape in one pixel.
_PASSES: dict[str, tuple[int, ...]] = {"depth": (), "normals": (3,), "ids": (), "uv": (2,)}


def check_passes(passes: Iterable[str]) -> tuple[str, ...]:
    names = (passes,) if isinstance(passes, str) else tuple(passes)
    for name in names:
        if name not in _PASSES:
            raise ValueError(f"there is no pass {name!r}; there are: {', '.join(_PASSES)}")
    return names


class Frame:
    """A picture with its data passes. Rows run from the top, and the arrays are yours to keep and change."""

    #: (H, W, 4) with straight alpha: `uint8` sRGB, or with `linear=True` linear light as `float32`.
    color: NDArray[Any]
    #: Its place in a turntable or a clip, from 0.
    number: int

    def __init__(self, shot: _native.Shot, linear: bool, passes: tuple[str, ...]) -> None:
        """Frames come from `render`, `frames` and `remap`."""
        width, height = shot.size
        self.color = shot.take("linear" if linear else "srgb8").reshape(height, width, 4)
        self.number, self._camera = shot.number, shot.camera
        self._passes = {name: shot.take(name).reshape(height, width, *_PASSES[name]) for name in dict.fromkeys(passes)}
        _options.warn(shot.warnings)

    def _pass(self, name: str) -> NDArray[Any]:
        if name not in self._passes:
            raise AttributeError(f"this frame has no {name}; render it with passes=[{name!r}]")
        return self._passes[name]

    @property
    def depth(self) -> NDArray[np.float32]:
        """(H, W): the distance along the view axis at each pixel's centre; infinite where nothing is."""
        return self._pass("depth")

    @property
    def normals(self) -> NDArray[np.float32]:
        """(H, W, 3): unit normals in world coordinates; zero where nothing is."""
        return self._pass("normals")

    @property
    def ids(self) -> NDArray[np.uint32]:
        """(H, W): the index into `Scene.nodes` plus one; 0 where nothing is."""
        return self._pass("ids")

    @property
    def uv(self) -> NDArray[np.float32]:
        """(H, W, 2): texture coordinates, with (0, 0) at the texture's top left."""
        return self._pass("uv")

    @property
    def camera(self) -> Camera:
        """The camera that drew it."""
        if self._camera is None:
            raise AttributeError("a frame of an address map has no camera")
        return Camera._of(self._camera)

    def save(self, path: Path, *, bits: int | None = None, quality: int | None = None) -> None:
        """Writes `color` as PNG, JPEG, WebP, GIF or EXR. For EXR and `bits=16`, render with `linear=True`."""
        is_light = self.color.dtype.kind == "f"
        rgba = _arrays.radiance("color", self.color) if is_light else _arrays.srgb8("color", self.color)
        words = _options.spell({"bits": bits, "quality": quality}, _options.known("render", "Output"))
        _native.save_picture(_arrays.pixels(rgba), path, words)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.color, dtype) if copy else np.asarray(self.color, dtype)

    def _repr_png_(self) -> bytes:
        shown = self.color
        if shown.dtype.kind == "f":
            shown = np.clip(shown, 0, 1)
            light = shown[..., :3]
            shown[..., :3] = np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)
        return _arrays.png(_arrays.srgb8("color", shown), 3)

    def __repr__(self) -> str:
        height, width = self.color.shape[:2]
        return f"<subline.Frame of {width}x{height}: {', '.join(['color', *self._passes])}>"


class Frames(Iterator[Frame]):
    """The frames of a turntable, a clip or a video. Each is drawn when it is asked for."""

    #: How many there are in all, or `None` if only the end of a video will tell.
    count: int | None
    #: Frames a second.
    fps: float

    def __init__(self, film: _native.Film, frame: Callable[[_native.Shot], Frame]) -> None:
        """They come from `frames` and `remap_frames`."""
        self._film: _native.Film | None = film
        self._frame, self.count, self.fps = frame, film.count, film.fps

    def __next__(self) -> Frame:
        # After a failure or Ctrl-C a frame would be missing, so there are no more, as with a generator.
        film, self._film = self._film, None
        shot = film.next() if film else None
        if shot is None:
            raise StopIteration
        self._film = film
        return self._frame(shot)
