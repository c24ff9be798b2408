"""Draws one picture with F3D on software OpenGL, for `cargo xtask bench --f3d`.

Usage: f3d_picture.py MODEL OUT.png VIEW, where VIEW is JSON with the fields of `View`.
"""

import json
import sys
from typing import TypedDict

import f3d


class View(TypedDict):
    """A camera in the model's own coordinates, and two options. The field of view is vertical, in degrees."""

    size: tuple[int, int]
    eye: tuple[float, float, float]
    target: tuple[float, float, float]
    up: tuple[float, float, float]
    fov: float
    supersample: bool
    peel: bool


def draw(model: str, output: str, view: View) -> None:
    """Draws with the library's defaults, but for what the view asks for."""
    engine = f3d.Engine.create_osmesa()
    if view["supersample"]:
        engine.options["render.effect.antialiasing.mode"] = "ssaa"
    if view["peel"]:
        engine.options["render.effect.blending.mode"] = "ddp"
    engine.window.size = view["size"]
    engine.scene.add(model)
    engine.window.camera.state = f3d.CameraState(view["eye"], view["target"], view["up"], view["fov"])
    engine.window.render_to_image().save(output)


if __name__ == "__main__":
    draw(sys.argv[1], sys.argv[2], json.loads(sys.argv[3]))
