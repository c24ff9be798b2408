"""STEP, through the extra `subline[step]`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import subline

#: A ball of radius 10 mm about (0, 0, 30).
BALL = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');
#2=PRODUCT('ball','ball','',(#3));
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT_DEFINITION_FORMATION('','',#2);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('design','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9);
#9=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#20),#10);
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#12)) REPRESENTATION_CONTEXT('',''));
#11=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#12=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#20=MANIFOLD_SOLID_BREP('',#21);
#21=CLOSED_SHELL('',(#22));
#22=ADVANCED_FACE('',(#23),#27,.T.);
#23=FACE_BOUND('',#24,.T.);
#24=VERTEX_LOOP('',#25);
#25=VERTEX_POINT('',#26);
#26=CARTESIAN_POINT('',(0.,0.,20.));
#27=SPHERICAL_SURFACE('',#28,10.);
#28=AXIS2_PLACEMENT_3D('',#29,#30,#31);
#29=CARTESIAN_POINT('',(0.,0.,30.));
#30=DIRECTION('',(0.,0.,1.));
#31=DIRECTION('',(1.,0.,0.));
ENDSEC;
END-ISO-10303-21;
"""


def test_a_ball_is_round_in_metres_with_z_up(capfd):
    Path("ball.step").write_text(BALL)
    for source in ("ball.step", BALL.encode()):
        radii = np.linalg.norm(subline.load(source).vertices() - [0, 0, 0.03], axis=1)
        np.testing.assert_allclose(radii, 0.01, rtol=1e-4)
    view = {"size": (64, 64), "ortho_height": 0.04, "azimuth": 0, "elevation": 0, "background": "transparent"}
    frame = subline.render("ball.step", **view)
    assert frame.color[..., 3].sum() / 255 == pytest.approx(np.pi * 16**2, rel=0.01)
    np.testing.assert_allclose(frame.camera.world_to_camera[1, :3], [0, 0, -1], atol=1e-9)
    assert capfd.readouterr() == ("", "")


def test_a_file_that_is_cut_off_or_out_of_bounds_raises():
    with pytest.raises(subline.Error, match="damaged"):
        subline.load(BALL[:700].encode())
    Path("ball.step").write_text(BALL)
    Path("within").mkdir()
    with pytest.raises(subline.Error, match="outside"):
        subline.load("ball.step", confine="within")


def test_the_command_and_the_bare_package_name_the_extra(monkeypatch):
    Path("ball.step").write_text(BALL)
    done = subprocess.run(
        [sys.executable, "-m", "subline", "info", "ball.step"], capture_output=True, text=True, check=False
    )
    assert done.returncode == 1 and "subline[step]" in done.stderr
    monkeypatch.setitem(sys.modules, "cascadio", None)
    with pytest.raises(subline.Error, match=r"subline\[step\]"):
        subline.load("ball.step")
