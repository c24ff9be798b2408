"""Scenes from files, bytes, arrays and trimesh, and changes to them."""

import io
from pathlib import Path

import numpy as np
import pytest
import trimesh
from conftest import CORNERS, FACES, QUARTERS, UV, card, columns, front, shows_quarters
from PIL import Image
from trimesh.transformations import translation_matrix

import subline
from subline import Scene

RED, BLUE = [255, 0, 0, 255], [0, 0, 255, 255]


def test_bytes_and_trimesh_draw_as_the_file_does():
    content, view = (
        Path("ship.glb").read_bytes(),
        {"size": (48, 32), "shading": "unlit", "set": {"*.base_color": "#ffffff"}},
    )
    expected = subline.render("ship.glb", **view).color
    for source in (content, io.BytesIO(content), subline.load(content), trimesh.load("ship.glb")):
        assert np.array_equal(subline.render(source, **view), expected)


def test_files_that_fail_raise():
    with pytest.raises(FileNotFoundError) as error:
        subline.load("none.glb")
    assert error.value.filename == "none.glb"
    with pytest.raises(subline.Error, match=r"^the model in memory.*cut off"):
        subline.load(Path("ship.glb").read_bytes()[:-99])
    with pytest.raises(subline.Error, match="triangles"):
        subline.render("ship.glb", limit={"triangles": 1})
    with pytest.raises(TypeError):
        subline.load(3)
    with pytest.raises(FileNotFoundError):
        front(card()).save("none/a.png")


def test_bytes_read_no_files():
    Path("red.mtl").write_text("newmtl red\nKd 1 0 0\n")
    text = f"mtllib {Path('red.mtl').resolve()}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3\n"
    with pytest.warns(UserWarning, match="red"):
        scene = subline.load(text.encode())
    red, green = front(scene).color[3, 8, :2]
    assert red == green


@pytest.mark.parametrize("kind", ["i1", "i8", "f2", "f4", ">f8", ">i4"])
def test_arrays_may_have_any_type_and_stride(kind):
    vertices = np.asfortranarray(CORNERS[::-1].repeat(2, axis=1).astype(kind))[::-1, ::2]
    frame = front(Scene.from_arrays(vertices, FACES.T.astype(kind).T, colors=[1.0, 0.0, 0.0]))
    assert columns(frame) == (4, 12) and (frame.color[:, 4:12] == RED).all()


def test_colours_go_by_vertex_or_by_face():
    by_face = card(colors=[RED, BLUE])
    assert front(by_face).color[[7, 0], [10, 5]].tolist() == [RED, BLUE]
    assert np.array_equal(by_face.vertices(), CORNERS)
    by_vertex = front(card(colors=np.array([RED, BLUE, BLUE, RED], np.uint8)), linear=True)
    np.testing.assert_allclose(by_vertex.color[2, 4:12, 2], (np.arange(8) + 0.5) / 8, atol=0.02)
    assert abs(int(front(card(colors=(1, 0, 0, 0.5))).color[1, 5, 3]) - 127.5) < 1


@pytest.mark.parametrize("texture", [QUARTERS, QUARTERS / 255, QUARTERS * np.uint16(257), Image.fromarray(QUARTERS)])
def test_a_texture_stands_upright(texture):
    assert shows_quarters(front(Scene.from_arrays(CORNERS, [[0, 1, 2, 3]], uv=UV, texture=texture)))


def test_points_and_lines():
    assert columns(front(Scene.from_arrays([[-1, 0, 0], [0.5, 0, 0]]), point_size=2)) == (3, 11)
    assert columns(front(Scene.from_arrays([[-1, 0, 0], [0.5, 0, 0]], [[0, 1]]))) == (4, 10)


def test_far_vertices_keep_their_precision():
    far = np.array([5e8 + 0.25, 4e9, 0])
    scene = Scene.from_arrays(CORNERS + far, FACES)
    assert columns(front(scene, eye=np.add(far, [0, 0, 5]), target=far)) == (4, 12)
    assert np.array_equal(scene.vertices(), CORNERS + far)


def test_smooth_normals_follow_the_vertices():
    ball = trimesh.creation.icosphere(2)
    scene = Scene.from_arrays(ball.vertices * [1, 1, 0.1], ball.faces, normals="smooth")
    front(scene)
    scene.set_vertices(ball.vertices)
    normals = front(scene, passes=["normals"]).normals
    np.testing.assert_allclose(normals[3, 6:10, 0], (np.arange(6, 10) - 7.5) / 4, atol=0.03)


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ({"vertices": CORNERS[:, :2]}, ValueError),
        ({"vertices": CORNERS * np.nan}, ValueError),
        ({"vertices": CORNERS * 1e300}, ValueError),
        ({"vertices": np.empty((0, 3))}, ValueError),
        ({"vertices": CORNERS * 1j}, TypeError),
        ({"vertices": "corners"}, TypeError),
        ({"faces": FACES + 1}, ValueError),
        ({"faces": FACES - 1}, ValueError),
        ({"faces": FACES + 2**32}, ValueError),
        ({"faces": FACES / 2}, ValueError),
        ({"faces": FACES.ravel()}, ValueError),
        ({"colors": np.ones((3, 3))}, ValueError),
        ({"colors": [255.0, 0, 0]}, ValueError),
        ({"normals": np.ones((3, 3))}, ValueError),
        ({"normals": "round"}, ValueError),
        ({"uv": UV + np.inf}, ValueError),
        ({"texture": QUARTERS}, ValueError),
        ({"uv": UV, "texture": np.ones((0, 4, 3))}, ValueError),
        ({"up": "north"}, ValueError),
    ],
)
def test_bad_arrays_raise(change, kind):
    with pytest.raises(kind):
        Scene.from_arrays(**{"vertices": CORNERS, "faces": FACES, **change})


def test_trimesh_keeps_colours_textures_and_transforms():
    mesh = trimesh.Trimesh(CORNERS, FACES, face_colors=[RED, BLUE], process=False)
    assert front(mesh).color[[7, 0], [10, 5]].tolist() == [RED, BLUE]
    mesh.visual = trimesh.visual.TextureVisuals(UV, image=Image.fromarray(QUARTERS))
    assert shows_quarters(front(mesh))
    assert front(trimesh.PointCloud([[0, 0, 0]], [BLUE]), point_size=2).color[4, 8].tolist() == BLUE
    assert columns(
        front(trimesh.path.Path3D([trimesh.path.entities.Line([0, 1])], [[-1, 0, 0], [0.5, 0, 0]], process=False))
    ) == (4, 10)

    tree = trimesh.Scene()
    tree.graph.update("arm", matrix=translation_matrix([0.5, 0, 0]))
    tree.add_geometry(mesh, "hand", parent_node_name="arm", transform=translation_matrix([0.25, 0, 0]))
    scene = Scene.from_trimesh(tree)
    assert scene.nodes == ["arm", "hand"] and columns(front(scene)) == (7, 15)
    scene.set_transform(np.eye(4), "arm")
    assert columns(front(scene)) == (5, 13)
    with pytest.raises(ValueError, match="nothing"):
        Scene.from_trimesh(trimesh.Scene())


def test_joined_scenes_keep_their_own_and_change_alone():
    left, right = (
        card(uv=UV, texture=np.array([[BLUE]]), name="left"),
        card(uv=UV, texture=np.array([[RED]]), name="right"),
    )
    left.set_transform(translation_matrix([-1, 0, 0]))
    both = left + right
    both.set_vertices(np.add(CORNERS, [1, 0, 0]), "right")
    frame = front(both, passes=["ids"])
    assert frame.ids[4].tolist() == [1] * 8 + [2] * 8 and frame.color[4, [3, 12]].tolist() == [BLUE, RED]
    assert columns(front(right)) == (4, 12)
    assert np.array_equal(both.transform("left"), translation_matrix([-1, 0, 0]))


def test_a_mesh_that_nodes_share_changes_for_one():
    tree = trimesh.Scene()
    tree.add_geometry(trimesh.Trimesh(CORNERS, FACES), "a", "card")
    tree.graph.update("b", geometry="card")
    scene = subline.load(tree.export(file_type="glb"))
    front(scene)
    scene.set_vertices(scene.vertices("b") + np.array([1, 0, -1]), "b")
    a, b = (scene.nodes.index(name) + 1 for name in "ab")
    assert front(scene, passes=["ids"]).ids[4].tolist() == [0] * 4 + [a] * 8 + [b] * 4


def test_a_changed_scene_is_framed_anew():
    scene, view = card(), {"size": (32, 32), "passes": ["ids"], "azimuth": 0, "elevation": 0}
    before = subline.render(scene, **view)
    scene.set_transform(translation_matrix([7, 0, 0]))
    assert np.array_equal(subline.render(scene, **view).ids, before.ids)


def test_bad_changes_raise_and_change_nothing():
    scene = card()
    for change in (
        lambda: scene.set_vertices(CORNERS[:3]),
        lambda: scene.set_vertices(CORNERS * np.nan),
        lambda: scene.set_vertices(CORNERS, 1),
        lambda: scene.set_transform(np.eye(4), "other"),
        lambda: scene.set_transform(np.eye(4), -1),
        lambda: scene.set_transform(translation_matrix([1, 0, 0]).T),
    ):
        with pytest.raises(ValueError):
            change()
    assert columns(front(scene)) == (4, 12)
