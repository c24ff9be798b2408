"""From where a scene is seen."""

import json
import operator
import pathlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native, _options, _scene
from ._options import Path


class Camera:
    """A lens, a pose and a picture size, in OpenCV's axes: x is right, y is down and z is forward.

    The top left pixel has its centre at (0.5, 0.5). A camera does not change, and can be pickled.
    """

    _json: str

    def __init__(self) -> None:
        raise TypeError("make a Camera with from_intrinsics, look_at, fit or load")

    @classmethod
    def _of(cls, text: str) -> "Camera":
        camera = cls.__new__(cls)
        camera._json = text
        return camera

    @classmethod
    def from_intrinsics(
        cls,
        K: ArrayLike,
        world_to_camera: ArrayLike | None = None,
        size: tuple[int, int] = (1920, 1080),
        *,
        near: float = 0.01,
        far: float = float("inf"),
        first_pixel: float = 0.5,
    ) -> "Camera":
        """A pinhole camera with any principal point and focal lengths.

        Args:
            K: `[[fx, 0, cx], [0, fy, cy], [0, 0, 1]]`, in pixels.
            world_to_camera: 4x4 or 3x4: a rotation and a move. With none, the scene is in the camera's coordinates.
            size: Width and height.
            near: What is nearer along z is cut away.
            far: What is farther is cut away.
            first_pixel: Where `K` has the top left pixel's centre. Give 0 for a calibration that OpenCV has made.
        """
        (fx, skew, cx), (below, fy, cy), last = _arrays.shaped("K", K, 3, 3).tolist()
        if skew or below or last != [0, 0, 1]:
            raise ValueError("K must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]], with no skew")
        if len(size) != 2 or min(size) < 1:
            raise ValueError(f"size must be a width and a height from 1 up, not {size}")
        if not 0 < near < far:
            raise ValueError("near must be above 0 and less than far")
        pose = np.eye(4) if world_to_camera is None else _arrays.matrix("world_to_camera", world_to_camera)
        keys = {
            "width": operator.index(size[0]),
            "height": operator.index(size[1]),
            "fx": fx,
            "fy": fy,
            "cx": cx + 0.5 - float(first_pixel),
            "cy": cy + 0.5 - float(first_pixel),
            "near": float(near),
            "far": None if far == float("inf") else float(far),
            "world_to_camera": pose.tolist(),
        }
        return cls._of(_native.check_camera(json.dumps(keys, allow_nan=False)))

    @classmethod
    def look_at(
        cls,
        eye: ArrayLike,
        target: ArrayLike,
        *,
        up: str = "+y",
        fov: float | None = None,
        ortho_height: float | None = None,
        size: tuple[int, int] = (1920, 1080),
    ) -> "Camera":
        """A camera at `eye` that faces `target`. `fov` is vertical, in degrees, and 40 unless a lens is given."""
        options = {"eye": eye, "target": target, "fov": fov, "ortho_height": ortho_height, "size": size}
        return cls._of(_native.camera_at(_options.spell(options, _options.known("render")), up))

    @classmethod
    def fit(cls, scene: Any, /, **options: Any) -> "Camera":
        """The camera that `render` would take with these options, such as `size`, `azimuth`, `zoom` and `ortho`.

        It holds still when the scene then moves.
        """
        model = _scene.model_of(scene, options)
        return cls._of(model.camera(_options.spell(options, _options.known("render"))))

    @classmethod
    def load(cls, path: Path) -> "Camera":
        """Reads what `save` or the command's `--camera-json` wrote."""
        return cls._of(_native.check_camera(pathlib.Path(path).read_text(encoding="utf-8")))

    def save(self, path: Path) -> None:
        """Writes the camera as JSON, for `load` and the command's `--camera-from`."""
        pathlib.Path(path).write_text(self._json, encoding="utf-8")

    def _key(self, name: str) -> Any:
        return json.loads(self._json)[name]

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in pixels."""
        return self._key("width"), self._key("height")

    @property
    def orthographic(self) -> bool:
        """Whether lines of sight are parallel. The focal lengths are then pixels per scene unit."""
        return bool(self._key("projection") == "orthographic")

    @property
    def K(self) -> NDArray[np.float64]:
        """The 3x3 intrinsics."""
        return np.array(self._key("intrinsics"))

    @property
    def world_to_camera(self) -> NDArray[np.float64]:
        """The 4x4 extrinsics, which multiply column vectors."""
        return np.array(self._key("world_to_camera"))

    @property
    def camera_to_world(self) -> NDArray[np.float64]:
        """Their inverse."""
        return np.array(self._key("camera_to_world"))

    def __repr__(self) -> str:
        eye = ", ".join(f"{value:.4g}" for value in self._key("eye"))
        return f"<subline.Camera of {self.size[0]}x{self.size[1]} at ({eye})>"
