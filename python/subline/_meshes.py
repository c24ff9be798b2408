"""Meshes from arrays."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._arrays import Floats, Singles

Normals = ArrayLike | Literal["smooth", "flat"] | None


@dataclass(frozen=True)
class Shape:
    """How the vertices that the user knows become a mesh's own."""

    count: int
    #: Into the user's vertices. Empty for points and lines.
    triangles: NDArray[np.uint32]
    has_normals: bool
    #: Taken off the positions, which single precision could not hold far from zero.
    origin: Floats
    #: The user's vertex of each of the mesh's, if faces have colours and so share none.
    spread: NDArray[np.uint32] | None = None

    def lists(self, vertices: ArrayLike, normals: Normals) -> tuple[Singles, Singles]:
        """The mesh's positions and normals."""
        positions = _arrays.shaped("vertices", vertices, self.count, 3) - self.origin
        if normals is None:
            normals = "smooth" if self.has_normals else "flat"
        if not isinstance(normals, str):
            directions = _unit(_arrays.shaped("normals", normals, self.count, 3))
        elif normals in ("smooth", "flat"):
            directions = _smooth(positions, self.triangles) if normals == "smooth" else None
        else:
            raise ValueError(f'normals must be an array, "smooth" or "flat", not {normals!r}')
        return self.each(positions), self.each(directions)

    def each(self, values: NDArray[Any] | None) -> Singles:
        """For the mesh, a list that has an entry for each of the user's vertices."""
        return _arrays.singles(values if values is None or self.spread is None else values[self.spread])


def _unit(vectors: Floats) -> Floats | None:
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)
    return unit


def _smooth(positions: Floats, triangles: NDArray[np.uint32]) -> Floats | None:
    """The mean of the normals round each vertex, weighted by area."""
    if not len(triangles):
        return None
    a, b, c = (positions[corner] for corner in triangles.T)
    areas = np.repeat(np.cross(b - a, c - a), 3, axis=0)
    sums = [np.bincount(triangles.ravel(), axis, len(positions)) for axis in areas.T]
    return _unit(np.stack(sums, axis=1).astype(np.float64))


def linear_colors(colors: ArrayLike) -> NDArray[Any]:
    """Rows of sRGB or sRGB and alpha, as linear RGBA."""
    levels = _arrays.levels("colors", colors)
    if levels.ndim not in (1, 2) or levels.shape[-1] not in (3, 4) or not levels.size:
        raise ValueError(f"colors must have the shape (3,), (4,), (N, 3) or (N, 4), not {levels.shape}")
    levels = np.atleast_2d(levels)
    alpha = levels[:, 3:] if levels.shape[1] == 4 else np.ones((len(levels), 1))
    return np.hstack([_arrays.light(levels[:, :3]), alpha])


@dataclass
class Paint:
    """A material: settings as `set` takes them, and maps as pictures."""

    name: str
    settings: list[tuple[str, str]]
    maps: dict[str, NDArray[np.uint8]]

    @classmethod
    def plain(cls, name: str, colors: NDArray[Any] | None, texture: NDArray[np.uint8] | None) -> "Paint":
        """What a model file's polygons get if they have no material."""
        settings = [("base_color", "0.5,0.5,0.5")] if colors is None and texture is None else []
        if (colors is not None and colors[:, 3].min() < 1) or (texture is not None and texture[..., 3].min() < 255):
            settings.append(("alpha_mode", "blend"))
        return cls(name, settings, {} if texture is None else {"base_color": texture})

    def add_to(self, model: _native.Model) -> int:
        maps = {name: _arrays.pixels(picture) for name, picture in self.maps.items()}
        return model.add_material(self.name, self.settings, maps)


def add_mesh(
    model: _native.Model,
    material: int,
    vertices: ArrayLike,
    faces: ArrayLike | None,
    *,
    colors: NDArray[Any] | None = None,
    by_face: bool = False,
    normals: Normals = None,
    uv: ArrayLike | None = None,
) -> tuple[int, Shape]:
    """Adds a mesh, and returns its index. `colors` are those of `linear_colors`."""
    positions = _arrays.shaped("vertices", vertices, None, 3)
    count = len(positions)
    if not count:
        raise ValueError("there are no vertices")
    corners = np.arange(count, dtype=np.uint32)[:, None] if faces is None else _arrays.indices(faces, count)
    if colors is not None and len(colors) not in (1, count, len(corners)):
        raise ValueError(f"there are {len(colors)} colors for {count} vertices and {len(corners)} faces")
    by_face = colors is not None and (by_face or len(colors) not in (1, count))

    def split(rows: NDArray[np.uint32]) -> NDArray[np.uint32]:
        return rows[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3) if rows.shape[1] == 4 else rows

    low, high = positions.min(axis=0), positions.max(axis=0)
    is_far = np.abs(low + high).max() > 32 * (high - low).max()
    shape = Shape(
        count,
        split(corners) if corners.shape[1] > 2 else np.empty((0, 3), np.uint32),
        normals is not None and not (isinstance(normals, str) and normals == "flat"),
        (low + high) / 2 if is_far else np.zeros(3),
        corners.ravel() if by_face else None,
    )
    if colors is not None:
        colors = np.repeat(colors, corners.shape[1], axis=0) if by_face else np.broadcast_to(colors, (count, 4))
    if by_face:
        corners = np.arange(corners.size, dtype=np.uint32).reshape(corners.shape)
    downwards = None if uv is None else _arrays.shaped("uv", uv, count, 2) * [1, -1] + [0, 1]
    lists = [*shape.lists(positions, normals), shape.each(downwards), _arrays.singles(colors)]
    return model.add_mesh(material, min(corners.shape[1], 3), split(corners).ravel(), lists), shape
