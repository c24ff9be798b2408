"""Cameras, against projection with NumPy."""

import pickle

import numpy as np
import pytest
from conftest import card, command, picture
from trimesh.transformations import euler_matrix, translation_matrix

import subline
from subline import Camera, Scene

K = np.array([[150.0, 0, 41.3], [0, 110, 77.6], [0, 0, 1]])
POSE = translation_matrix([0.4, -0.2, 3]) @ euler_matrix(0.3, -0.5, 0.2)
SIZE = (128, 96)


@pytest.mark.parametrize("first_pixel", [0.5, 0])
def test_points_land_where_k_projects_them(first_pixel):
    random = np.random.default_rng(1)
    cells = np.stack(np.meshgrid(np.arange(8), np.arange(6)), axis=-1).reshape(-1, 2)
    pixels = cells * 16 + random.uniform(6, 10, cells.shape)
    seen = np.c_[pixels, np.ones(len(cells))] @ np.linalg.inv(K).T * random.uniform(1, 9, (len(cells), 1))
    points = (seen - POSE[:3, 3]) @ POSE[:3, :3]
    camera = Camera.from_intrinsics(K, POSE, SIZE, first_pixel=first_pixel)
    frame = subline.render(Scene.from_arrays(points), camera, point_size=5, background="transparent", linear=True)
    rows, columns = np.mgrid[:96, :128] + first_pixel

    def sums(values):
        return (values * frame.color[..., 3]).reshape(6, 16, 8, 16).sum(axis=(1, 3)).ravel()

    error = np.hypot(sums(columns) / sums(1) - pixels[:, 0], sums(rows) / sums(1) - pixels[:, 1])
    print(f"worst error: {error.max():.4f} pixel")
    assert error.max() < 0.05


def test_depth_leads_back_to_the_surface():
    frame = subline.render(card(), Camera.from_intrinsics(K, POSE[:3], SIZE), passes=["depth"])
    np.testing.assert_allclose(frame.camera.K, K, atol=1e-9)
    np.testing.assert_allclose(frame.camera.world_to_camera, POSE, atol=1e-9)
    row, column = np.nonzero(np.isfinite(frame.depth))
    seen = np.linalg.inv(K) @ [column + 0.5, row + 0.5, np.ones(len(row))] * frame.depth[row, column]
    points = frame.camera.camera_to_world @ np.vstack([seen, np.ones(len(row))])
    assert len(row) > 1000 and np.abs(points[2]).max() < 1e-3 and np.abs(points[:2]).max() < 1.001


def test_a_photograph_behind_keeps_every_pixel():
    photograph = np.random.default_rng(2).integers(0, 256, (96, 128, 3), np.uint8)
    scene, camera = card(), Camera.from_intrinsics(K, POSE, SIZE)
    clear = subline.render(scene, camera, background="transparent").color[..., 3] == 0
    overlay = subline.render(scene, camera, background=photograph).color
    assert 0.2 < clear.mean() < 0.9 and np.array_equal(overlay[clear, :3], photograph[clear])


def test_a_saved_camera_gives_the_command_the_same_pixels():
    camera = Camera.from_intrinsics(K, POSE, SIZE)
    camera.save("camera.json")
    command("render ship.glb --camera-from camera.json -o a.png")
    assert np.array_equal(subline.render("ship.glb", pickle.loads(pickle.dumps(camera))), picture("a.png"))
    np.testing.assert_allclose(Camera.load("camera.json").K, K)


def test_fit_and_look_at_are_the_options_cameras():
    ship = subline.load("ship.glb")
    placed = {"eye": (1, 2, 6), "target": (0, 0, 0), "fov": 50, "size": (32, 24)}
    fitted = {"azimuth": 70, "ortho": True, "size": (32, 24)}
    for camera, options in [(Camera.look_at(**placed), placed), (Camera.fit(ship, **fitted), fitted)]:
        expected = subline.render(ship, passes=["ids"], **options)
        assert np.array_equal(subline.render(ship, camera, passes=["ids"]).ids, expected.ids)
        assert (camera.size, camera.orthographic) == ((32, 24), "ortho" in options)


@pytest.mark.parametrize(
    "change",
    [
        {"K": K.T},
        {"K": K[:2]},
        {"K": K * np.nan},
        {"K": K * [[-1], [1], [1]]},
        {"world_to_camera": POSE.T},
        {"world_to_camera": np.diag([1, 1, -1, 1])},
        {"world_to_camera": np.diag([2, 2, 2, 1])},
        {"size": (0, 5)},
        {"size": (10**6, 5)},
        {"near": 0},
    ],
)
def test_bad_cameras_raise(change):
    with pytest.raises(ValueError):
        Camera.from_intrinsics(**{"K": K, "world_to_camera": POSE, "size": SIZE, **change})
