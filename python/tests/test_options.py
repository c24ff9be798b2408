"""Keywords give the command's pixels, and its refusals."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import CORNERS, FRONT, QUARTERS, UV, card, columns, command, front, picture, shows_quarters
from PIL import Image

import subline

ROOT = Path(__file__).parents[2]


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_readme_gives_the_commands_pixels():
    exec(examples("README.md")[0], {})  # noqa: S102
    command("render ship.glb -o command.png --size 512x512 --background transparent")
    assert np.array_equal(picture("ship.png"), picture("command.png"))
    assert 0.1 < (picture("ship.png")[..., 3] > 0).mean() < 0.9


def test_the_manual_runs():
    exec("\n".join(examples("docs/python.md")), {})  # noqa: S102
    assert picture("turn3.png").shape == picture("mock-up.png").shape == (256, 256, 4)


def test_every_kind_of_value_and_every_pass_is_as_the_commands():
    frame = subline.render(
        Path("ship.glb"),
        passes=["depth", "normals", "ids", "uv"],
        size=np.array([48, 32]),
        azimuth=np.float32(-20.5),
        ortho=True,
        shadows=False,
        zoom=None,
        light=["point:at=1,2,3:intensity=9", "directional:direction=0,-1,-1"],
        set={"*.roughness": 0.3, "sail.base_color": (1, 0.5, 0.25)},
    )
    command(
        "render ship.glb -o a.png --size 48x32 --azimuth -20.5 --ortho --shadows=off --light point:at=1,2,3:intensity=9 "
        "--light directional:direction=0,-1,-1 --set *.roughness=0.3 --set sail.base_color=1,0.5,0.25 "
        "--depth depth.npy --normals normals.npy --ids ids.npy --uv uv.npy"
    )
    assert np.array_equal(np.asarray(frame), picture("a.png"))
    for name in ("depth", "normals", "ids", "uv"):
        np.testing.assert_array_equal(getattr(frame, name), np.load(f"{name}.npy"), strict=True)


def test_a_turntable_is_the_commands():
    frames = subline.frames("ship.glb", turntable=4, frames=range(1, 3), size=(32, 24))
    command("render ship.glb -o %d.png --turntable 4 --size 32x24")
    assert frames.count == 2
    assert [(f.number, np.array_equal(f, picture(f"{f.number}.png"))) for f in frames] == [(1, True), (2, True)]


def test_a_clip_plays_and_can_be_posed():
    lists = [CORNERS[[0, 1, 2, 0, 2, 3]], [0, 1], [[-1, 0, 0], [1, 0, 0]]]
    Path("slide.bin").write_bytes(b"".join(np.float32(values).tobytes() for values in lists))
    parts = [(0, 6, "VEC3"), (72, 2, "SCALAR"), (80, 2, "VEC3")]
    channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
    model = {
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "slide.bin", "byteLength": 104}],
        "bufferViews": [{"buffer": 0, "byteLength": 104}],
        "accessors": [
            {"bufferView": 0, "byteOffset": start, "count": count, "type": kind, "componentType": 5126}
            for start, count, kind in parts
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0}],
        "scenes": [{"nodes": [0]}],
        "animations": [{"name": "slide", "samplers": [{"input": 1, "output": 2}], "channels": [channel]}],
    }
    Path("slide.gltf").write_text(json.dumps(model))
    scene = subline.load("slide.gltf")
    frames = subline.frames(scene, animation="slide", fps=4, frames=range(3), **FRONT)
    assert scene.animations == ["slide"] and [columns(frame) for frame in frames] == [(0, 8), (2, 10), (4, 12)]
    assert columns(front(scene, time=0.75)) == (6, 14)


def test_a_kept_scene_follows_the_options():
    scene = card(colors=(255, 0, 0))
    assert front(scene).color[4, 8].tolist() == [255, 0, 0, 255]
    assert front(scene, set={"mesh.base_color": "#000000"}).color[4, 8].tolist() == [0, 0, 0, 255]
    assert front(scene, size=(8, 4)).color[2, 4].tolist() == [255, 0, 0, 255]


def test_pictures_may_be_arrays_and_files_are_read_anew():
    scene = card(uv=UV, colors=(255, 255, 255))
    assert shows_quarters(front(scene, texture={"mesh": QUARTERS}))
    for level in (10, 200):
        Image.new("RGB", (16, 8 + level), (level, 0, 0)).save("behind.png")
        assert front(scene, background="behind.png").color[0, 0].tolist() == [level, 0, 0, 255]
    sky = np.full((4, 8, 3), 2.0)
    seen = front(scene, environment=sky, background="environment", exposure=1, tone_map="none", linear=True)
    np.testing.assert_allclose(seen.color[0, 0], [2, 2, 2, 1], rtol=0.01)


def test_arrays_and_bytes_need_no_temporary_files(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "no such folder")
    scene = subline.load(Path("ship.glb").read_bytes())
    for level in (10, 200):
        frame = front(scene, background=np.full((8, 16), level, np.uint8), texture={"sail": QUARTERS[::-1]})
        assert frame.color[1, [0, 5]].tolist() == [[level, level, level, 255], [0, 0, 255, 255]]
    with pytest.raises(subline.Error, match="array no. 1.*32x32"):
        front(scene, background=QUARTERS, limit={"texture_pixels": 1000})


def test_a_linear_frame_holds_light_and_can_be_shown_and_saved():
    frame = front(card(colors=(188, 0, 255)), linear=True)
    assert frame.color.dtype == np.float32
    np.testing.assert_allclose(frame.color[4, 8], [0.5029, 0, 1, 1], atol=2e-3)
    Path("shown.png").write_bytes(frame._repr_png_())
    frame.save("saved.png")
    assert picture("shown.png")[4, 8].tolist() == picture("saved.png")[4, 8].tolist() == [188, 0, 255, 255]


def test_bake_and_remap_are_the_commands():
    baked = subline.bake("ship.glb", live="sail", size=(32, 24))
    baked.save("ship.submap")
    assert (baked.size, subline.AddressMap.load("ship.submap").materials) == ((32, 24), ["sail"])
    for number in range(2):
        Image.fromarray(np.rot90(QUARTERS, number + 1)).save(f"in{number}.png")
    command("bake ship.glb --live sail --size 32x24 -o command.submap")
    command("remap command.submap --texture sail=in%d.png -o out%d.png")
    assert np.array_equal(subline.remap(baked, texture={"sail": np.rot90(QUARTERS)}), picture("out0.png"))
    frames = subline.Renderer().remap_frames("ship.submap", texture={"sail": "in%d.png"})
    assert [np.array_equal(frame, picture(f"out{frame.number}.png")) for frame in frames] == [True, True]


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"sampels": 16}, TypeError, "did you mean 'samples'"),
        ({"bits": 16}, TypeError, "saved"),
        ({"turntable": 4}, TypeError, "call frames"),
        ({"size": object()}, TypeError, "size"),
        ({"samples": 3}, ValueError, "expected one of"),
        ({"azimuth": float("nan")}, ValueError, "expected a number"),
        ({"fov": 30, "ortho": True}, ValueError, "cannot be used with"),
        ({"passes": ["colour"]}, ValueError, "no pass"),
        ({"environment": "none.hdr"}, FileNotFoundError, "none.hdr"),
        ({"set": {"mast.roughness": 1}}, subline.Error, "no material"),
        ({"adapter": "no such"}, subline.Error, "no adapter is named"),
    ],
)
def test_wrong_options_raise(options, kind, words):
    with pytest.raises(kind, match=words):
        subline.render("ship.glb", **options)


def test_a_blank_picture_warns_at_the_callers_line():
    with pytest.warns(UserWarning, match="blank") as warned:
        frame = subline.render(card(), size=(8, 8), eye=(0, 0, 5), target=(0, 0, 9))
    assert warned[0].filename == __file__
    with pytest.raises(AttributeError, match="passes"):
        _ = frame.depth


def test_the_command_has_the_packages_version():
    version = re.search(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[1]
    assert command("--version").split() == ["subline", version] and subline.__version__ == version
