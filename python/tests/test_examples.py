"""The examples do what they say."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from conftest import picture
from PIL import Image

import subline


def run(monkeypatch, line):
    name = Path(__file__).parents[2] / "examples" / line.split()[0]
    monkeypatch.setattr(sys, "argv", line.split())
    runpy.run_path(name, run_name="__main__")


def test_the_datasets_depths_and_cameras_lead_back_to_the_model(monkeypatch):
    run(monkeypatch, "dataset.py ship.glb views --count 3 --size 32x32")
    for view in range(3):
        camera, depth = subline.Camera.load(f"views/{view:04}.json"), np.load(f"views/{view:04}.npy")
        row, column = np.nonzero(np.isfinite(depth))
        seen = np.linalg.inv(camera.K) @ [column + 0.5, row + 0.5, np.ones(len(row))] * depth[row, column]
        _, y, z, _ = camera.camera_to_world @ np.vstack([seen, np.ones(len(row))])
        is_on_sail, is_on_hull = np.abs(z) < 1e-3, np.abs(y + 1.4) < 0.251
        assert len(row) > 50 and (is_on_sail | is_on_hull).all()
        assert picture(f"views/{view:04}.png")[row, column, 3].all()


def test_the_recipes_run(monkeypatch):
    page = (Path(__file__).parents[2] / "docs/recipes.md").read_text(encoding="utf-8")
    # Small, to be quick.
    page = re.sub(r"--size \d+x\d+", "--size 48x32", page).replace("(200, 200)", "(48, 32)")
    page = re.sub(r"--turntable \d+", "--turntable 2", page)
    Path("uploads").mkdir()
    for name in ("kettle.glb", "uploads/kettle.glb"):
        shutil.copy("ship.glb", name)
    trimesh.creation.box().export("housing.stl")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    subprocess.run(["sh", "-ec", "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))], check=True)
    for name in ("shop.jpg", "thumbs/index.html", "iso.png", "views/001.json", "mock-up.mp4"):
        assert Path(name).stat().st_size

    found = {}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], found)  # noqa: S102
    found["test_the_kettle_looks_as_it_did"]()
    trimesh.creation.box().export("kettle.glb")
    with pytest.raises(AssertionError):
        found["test_the_kettle_looks_as_it_did"]()


def test_the_overlay_changes_just_the_pixels_of_the_model(monkeypatch):
    Image.new("RGB", (32, 24), (9, 9, 9)).save("photograph.png")
    np.savez("found.npz", K=[[20, 0, 9.5], [0, 20, 7.5], [0, 0, 1]], R=np.diag([1, -1, -1]), t=[[0], [0], [5]])
    run(monkeypatch, "overlay.py ship.glb photograph.png found.npz out.png")
    changed = (picture("out.png")[:12, :, :3] != 9).any(axis=2)
    assert changed[4:12, 6:14].all() and changed.sum() == 64
