import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

import subline

CORNERS = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
FACES = np.array([[0, 1, 2], [0, 2, 3]])
UV = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
#: A flat view of 16x8 pixels, whose middle 8 columns the card fills.
FRONT = {
    "size": (16, 8),
    "eye": (0, 0, 5),
    "target": (0, 0, 0),
    "ortho_height": 2,
    "shading": "unlit",
    "background": "transparent",
}
#: Red and green above blue and white.
QUARTERS = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255, 255, 255]]], np.uint8).repeat(16, 0).repeat(16, 1)


def card(**more):
    return subline.Scene.from_arrays(CORNERS, FACES, **more)


def front(scene, **more):
    return subline.render(scene, **{**FRONT, **more})


def columns(frame):
    """The first column that is covered, and the one after the last."""
    covered = np.flatnonzero(frame.color[..., 3].any(axis=0))
    return covered[0], covered[-1] + 1


def shows_quarters(frame):
    return frame.color[1::5, 5::5, :3][:, :2].tolist() == QUARTERS[::16, ::16].tolist()


def command(line):
    done = subprocess.run(
        [Path(sys.executable).with_name("subline"), *line.split()], capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def picture(path):
    return np.asarray(Image.open(path).convert("RGBA"))


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """An empty folder but for `ship.glb`: a textured sail on a hull."""
    monkeypatch.chdir(tmp_path)
    material = trimesh.visual.material.PBRMaterial(
        name="sail", baseColorTexture=Image.fromarray(QUARTERS), metallicFactor=0
    )
    sail = trimesh.Trimesh(CORNERS, FACES, visual=trimesh.visual.TextureVisuals(UV, material), process=False)
    ship = trimesh.Scene({"sail": sail})
    ship.add_geometry(
        trimesh.creation.box([3, 0.5, 1]), "hull", transform=trimesh.transformations.translation_matrix([0, -1.4, 0])
    )
    ship.export("ship.glb")
