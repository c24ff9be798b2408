"""Growth of memory over 10,000 frames of changing scenes, for the installed package. It needs Linux."""

from pathlib import Path

import numpy as np

import subline

VERTICES = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
FACES = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]


def memory(frames: int = 10_000, warm_up: int = 200) -> None:
    """Of four frames, one has a new scene, one new vertices, one a moved node and one a new camera."""
    random, renderer, resident = np.random.default_rng(0), subline.Renderer(), []
    for frame in range(warm_up + frames):
        if frame % 4 == 0:
            scene = subline.Scene.from_arrays(VERTICES, FACES, colors=random.random(3))
        elif frame % 4 == 1:
            scene.set_vertices(VERTICES + random.random((4, 3)) / 4)
        elif frame % 4 == 2:
            scene.set_transform(np.diag([*random.uniform(0.5, 2, 3), 1]))
        renderer.render(scene, size=(32, 32), azimuth=frame, shading="unlit")
        if frame + 1 >= warm_up and (frame + 1 - warm_up) % 1000 == 0:
            resident.append(int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]))
            growth = resident[-1] / resident[0] - 1
            print(f"{frame + 1 - warm_up} frames: {resident[-1] / 1024:.1f} MiB, {growth:+.1%}", flush=True)


if __name__ == "__main__":
    memory()
