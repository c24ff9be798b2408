"""Draws frames on demand, for the section `python` of `cargo xtask bench`.

Usage: python_frames.py subline|pyrender MODEL CAMERA..., where each camera is JSON. The cameras take turns.

For each line of its input it draws a frame into an array, and then prints a line. A line that is not empty names a
file for the picture.
"""

import importlib
import itertools
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Frames = Iterator[NDArray[Any]]


def subline_frames(model: str, cameras: list[str]) -> Frames:
    """At the defaults, but for ambient occlusion, which pyrender lacks."""
    subline = importlib.import_module("subline")
    scene, renderer, loaded = subline.load(model), subline.Renderer(), []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "camera.json")
        for camera in cameras:
            file.write_text(camera)
            loaded.append(subline.Camera.load(file))
    for camera in itertools.cycle(loaded):
        yield renderer.render(scene, camera, ao=False).color


def pyrender_frames(model: str, cameras: list[str]) -> Frames:
    """With one light at the camera, and no shadows. On OSMesa it takes one sample in a pixel."""
    os.environ["PYOPENGL_PLATFORM"] = "osmesa"
    # pyrender uses this name, which NumPy 2 has dropped.
    vars(np).setdefault("infty", np.inf)
    pyrender, trimesh = map(importlib.import_module, ["pyrender", "trimesh"])
    source, views = trimesh.load(model, force="scene"), [json.loads(camera) for camera in cameras]
    scene = pyrender.Scene.from_trimesh_scene(source, ambient_light=[0.2, 0.2, 0.2])
    # From OpenCV's axes to OpenGL's.
    poses = [np.linalg.inv(np.array(view["world_to_camera"])) @ np.diag([1, -1, -1, 1]) for view in views]
    (fx, _, cx), (_, fy, cy), _ = views[0]["intrinsics"]
    lens = pyrender.IntrinsicsCamera(fx, fy, cx, cy, znear=source.scale / 100, zfar=source.scale * 20)
    eye = scene.add(lens)
    scene.add(pyrender.DirectionalLight(intensity=3.0), parent_node=eye)
    renderer = pyrender.OffscreenRenderer(views[0]["width"], views[0]["height"])
    for pose in itertools.cycle(poses):
        scene.set_pose(eye, pose)
        yield renderer.render(scene)[0]


def serve(frames: Frames) -> None:
    """Draws a frame for each line, until the input ends."""
    for line, frame in zip(sys.stdin, frames, strict=False):
        if line.strip():
            Image.fromarray(frame).save(line.strip())
        print(flush=True)


if __name__ == "__main__":
    serve({"subline": subline_frames, "pyrender": pyrender_frames}[sys.argv[1]](sys.argv[2], sys.argv[3:]))
