"""Views from all round a model, each with its depth and its camera.

dataset.py model.glb views/ --count 100
"""

import argparse
import math
from pathlib import Path

import numpy as np

import subline

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("model")
parser.add_argument("folder", type=Path)
parser.add_argument("--count", type=int, default=24)
parser.add_argument("--size", default="512x512")
args = parser.parse_args()

scene, renderer = subline.load(args.model), subline.Renderer()
args.folder.mkdir(parents=True, exist_ok=True)
for view in range(args.count):
    # A spiral by the golden angle covers the sphere evenly.
    azimuth, elevation = view * 137.508, math.degrees(math.asin((2 * view + 1) / args.count - 1))
    frame = renderer.render(
        scene, azimuth=azimuth, elevation=elevation, size=args.size, background="transparent", passes=["depth"]
    )
    frame.save(args.folder / f"{view:04}.png")
    frame.camera.save(args.folder / f"{view:04}.json")
    np.save(args.folder / f"{view:04}.npy", frame.depth)
