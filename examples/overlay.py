"""A mesh over the photograph in which its pose was found.

    overlay.py model.glb photograph.jpg calibration.npz out.png

The calibration holds `K`, `R` and `t` as OpenCV gives them: the camera matrix, `Rodrigues(rvec)[0]` and `tvec`. The
photograph must be free of distortion. It needs Pillow.
"""

import sys

import numpy as np
from PIL import Image

import subline

if len(sys.argv) != 5:
    sys.exit(__doc__)
model, photograph, calibration, out = sys.argv[1:]

picture, found = Image.open(photograph), np.load(calibration)
pose = np.column_stack([found["R"], found["t"].ravel()])
camera = subline.Camera.from_intrinsics(found["K"], pose, picture.size, first_pixel=0)
subline.render(model, camera, background=picture, set={"*.alpha": 0.8}).save(out)
