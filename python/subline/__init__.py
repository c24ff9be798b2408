"""Renders 3D models to NumPy arrays, with no GPU or display.

    import subline

    subline.render("ship.glb", size=(512, 512), background="transparent").save("ship.png")

Keywords are the options of the `subline` command, with `_` for `-`; `subline render --help` lists them.
"""

import importlib as _importlib
import typing as _typing

from ._native import VERSION as __version__
from ._native import Error

if _typing.TYPE_CHECKING:
    from ._camera import Camera
    from ._driver import adapters
    from ._frame import Frame, Frames
    from ._renderer import AddressMap, Renderer, bake, frames, remap, render
    from ._scene import Scene, load
else:
    # The command starts here too, and should not wait for NumPy.
    def __getattr__(name):
        if name in __all__:
            for module in ("_camera", "_driver", "_frame", "_scene", "_renderer"):
                found = getattr(_importlib.import_module(f".{module}", __name__), name, None)
                if found is not None:
                    globals()[name] = found
                    return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__


__all__ = [
    "AddressMap",
    "Camera",
    "Error",
    "Frame",
    "Frames",
    "Renderer",
    "Scene",
    "__version__",
    "adapters",
    "bake",
    "frames",
    "load",
    "remap",
    "render",
]
