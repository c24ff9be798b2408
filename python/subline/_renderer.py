"""Drawing."""

import os
from collections.abc import Iterable
from typing import Any

from . import _driver, _native, _options
from ._camera import Camera
from ._frame import Frame, Frames, check_passes
from ._options import Path, Words
from ._scene import model_of

#: A camera, or one of the file's by name or index, or "auto".
AnyCamera = Camera | str | int | None


class AddressMap:
    """One view of a scene, in which `remap` can change the live materials without drawing it again."""

    def __init__(self, native: _native.Map) -> None:
        """Maps come from `bake` and `AddressMap.load`."""
        self._map = native

    @classmethod
    def load(cls, path: Path, *, max_bytes: int | None = None) -> "AddressMap":
        """Reads a `.submap` file, unless it unpacks to more than `max_bytes`."""
        return cls(_native.Map.load(path, _options.spell({"max_bytes": max_bytes}, _options.known("remap"))))

    def save(self, path: Path) -> None:
        """Writes a `.submap` file."""
        self._map.save(path)

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in pixels."""
        return self._map.size

    @property
    def materials(self) -> list[str]:
        """The names of the live materials."""
        return self._map.materials

    def __repr__(self) -> str:
        return f"<subline.AddressMap of {self.size[0]}x{self.size[1]}: {', '.join(self.materials)}>"


def _refuse_motion(options: dict[str, Any], instead: str) -> None:
    for name in ("turntable", "fps", "frames"):
        if options.get(name) is not None:
            raise TypeError(f"{name} makes many frames; call {instead}")


class Renderer:
    """A device with its shaders, and the last four scenes that it has drawn. Threads that share one take turns.

    Args:
        adapter: A part of a name in `subline.adapters()`.
        device_memory: The megabytes that a frame's working memory keeps within.
    """

    def __init__(self, *, adapter: str | None = None, device_memory: float | None = None) -> None:
        words = _options.spell(
            {"adapter": adapter, "device_memory": device_memory}, _options.known("render", "Running")
        )
        _driver.prepare()
        try:
            self._device = _native.Device(words)
        except _native.Error as error:
            if "no graphics adapter" not in str(error):
                raise
            raise _native.Error(f"{error}, or without root the extra subline[cpu]") from None
        self._owner = os.getpid()

    @property
    def adapter(self) -> str:
        """The name of the adapter that draws."""
        return self._device.adapter

    def __repr__(self) -> str:
        return f"<subline.Renderer on {self.adapter}>"

    def _spelt(self, subcommand: str, options: dict[str, Any], camera: AnyCamera = None) -> Words:
        if os.getpid() != self._owner:
            raise _native.Error('a Renderer does not survive a fork; use multiprocessing.get_context("spawn")')
        if isinstance(camera, Camera):
            if options.get("camera_from") is not None:
                raise TypeError("give a Camera or camera_from, not both")
            options["camera_from"] = camera._json
        elif camera is not None:
            options["camera"] = camera
        return _options.spell(options, _options.known(subcommand))

    def render(
        self,
        scene: Any,
        /,
        camera: AnyCamera = None,
        *,
        passes: Iterable[str] = (),
        linear: bool = False,
        **options: Any,
    ) -> Frame:
        """Draws one picture.

        Args:
            scene: A `Scene`, which stays uploaded; or a trimesh object, a path or a file's bytes, which do not.
            camera: A `Camera`, which also gives the size; or one of the file's. With none, the command's framing.
            passes: Any of "depth", "normals", "ids" and "uv".
            linear: Whether `Frame.color` is linear light as floats.
            options: Those of `subline render`, with `_` for `-`. `background`, `environment` and the values of
                `texture` may be arrays.
        """
        _refuse_motion(options, "frames")
        names, model = check_passes(passes), model_of(scene, options)
        words = self._spelt("render", options, camera)
        shot = self._device.render(model, words, (bool(linear), bool(names)))
        assert shot is not None
        return Frame(shot, linear, names)

    def frames(
        self,
        scene: Any,
        /,
        camera: AnyCamera = None,
        *,
        passes: Iterable[str] = (),
        linear: bool = False,
        **options: Any,
    ) -> Frames:
        """The frames of a `turntable`, of the scene's `animation` or of a video `texture`, with one framing for all.

        The arguments are as for `render`, with `fps` and `frames=range(a, b)`. Later changes to the scene do not show.
        """
        names, model = check_passes(passes), model_of(scene, options)
        words = self._spelt("render", options, camera)
        film = _native.Film(self._device, model, words, (bool(linear), bool(names)))
        return Frames(film, lambda shot: Frame(shot, linear, names))

    def bake(
        self, scene: Any, /, camera: AnyCamera = None, *, live: str | int | Iterable[str | int], **options: Any
    ) -> AddressMap:
        """Draws an address map. `live` are materials by name or index, or "*"; `options` are those of `subline bake`."""
        names = [str(name) for name in ([live] if isinstance(live, (str, int)) else live)]
        model = model_of(scene, options)
        words = self._spelt("bake", options, camera)
        baked, warnings = _native.Map.bake(self._device, model, names, words)
        _options.warn(warnings)
        return AddressMap(baked)

    def _play(self, source: AddressMap | Path, linear: bool, options: dict[str, Any], wants_all: bool) -> Frames:
        if not isinstance(source, AddressMap):
            source = AddressMap.load(source, max_bytes=options.pop("max_bytes", None))
        elif options.get("max_bytes") is not None:
            raise TypeError("max_bytes says how a file is read; give it to AddressMap.load")
        words = self._spelt("remap", options)
        film = source._map.play(self._device, words, bool(linear), wants_all)
        return Frames(film, lambda shot: Frame(shot, linear, ()))

    def remap(self, address_map: AddressMap | Path, /, *, linear: bool = False, **options: Any) -> Frame:
        """The map's picture with the options of `subline remap`, such as `texture={"Screen": array_or_path}`."""
        _refuse_motion(options, "remap_frames")
        return next(self._play(address_map, linear, options, False))

    def remap_frames(self, address_map: AddressMap | Path, /, *, linear: bool = False, **options: Any) -> Frames:
        """As `remap`, for every frame of the videos or sequences that `texture` names."""
        return self._play(address_map, linear, options, True)


_renderers: dict[tuple[Any, Any], Renderer] = {}


def _shared(options: dict[str, Any]) -> Renderer:
    key = options.pop("adapter", None), options.pop("device_memory", None)
    # With no lock, which a fork could find taken. If threads race, all but one renderer are dropped.
    return _renderers.get(key) or _renderers.setdefault(key, Renderer(adapter=key[0], device_memory=key[1]))


def render(
    scene: Any, /, camera: AnyCamera = None, *, passes: Iterable[str] = (), linear: bool = False, **options: Any
) -> Frame:
    """`Renderer.render` on a renderer that this module keeps. It also takes the keywords of `Renderer()`."""
    return _shared(options).render(scene, camera, passes=passes, linear=linear, **options)


def frames(
    scene: Any, /, camera: AnyCamera = None, *, passes: Iterable[str] = (), linear: bool = False, **options: Any
) -> Frames:
    """`Renderer.frames` on the renderer that `render` uses."""
    return _shared(options).frames(scene, camera, passes=passes, linear=linear, **options)


def bake(
    scene: Any, /, camera: AnyCamera = None, *, live: str | int | Iterable[str | int], **options: Any
) -> AddressMap:
    """`Renderer.bake` on the renderer that `render` uses."""
    return _shared(options).bake(scene, camera, live=live, **options)


def remap(address_map: AddressMap | Path, /, *, linear: bool = False, **options: Any) -> Frame:
    """`Renderer.remap` on the renderer that `render` uses."""
    return _shared(options).remap(address_map, linear=linear, **options)
