"""What is drawn."""

import operator
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _files, _meshes, _native, _options, _trimesh
from ._meshes import Normals, Paint, Shape
from ._options import Path


class Scene:
    """Meshes, materials, lights, cameras and clips.

    Make one with `subline.load`, `Scene.from_arrays` or `Scene.from_trimesh`, and join several with `+`.
    """

    _model: _native.Model
    _shapes: dict[int, Shape]

    def __init__(self) -> None:
        raise TypeError("make a Scene with subline.load, Scene.from_arrays or Scene.from_trimesh")

    @classmethod
    def _of(cls, model: _native.Model, shapes: dict[int, Shape]) -> "Scene":
        scene = cls.__new__(cls)
        scene._model, scene._shapes = model, shapes
        return scene

    @classmethod
    def from_arrays(
        cls,
        vertices: ArrayLike,
        faces: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        normals: Normals = None,
        uv: ArrayLike | None = None,
        texture: ArrayLike | None = None,
        *,
        name: str = "mesh",
        up: str = "+y",
    ) -> "Scene":
        """One node with one mesh and one material, both called `name`. The arrays are copied.

        Args:
            vertices: (N, 3).
            faces: Triangles (M, 3), convex quads (M, 4) or lines (M, 2). With none, the vertices are points.
            colors: sRGB, perhaps with alpha: one colour, one for each vertex, or else one for each face. Integers run
                to 255 and floats to 1.
            normals: (N, 3), or "smooth" to have them found. With none, faces are flat.
            uv: (N, 2), with (0, 0) at the texture's bottom left, as in trimesh and OBJ.
            texture: (H, W), (H, W, 3) or (H, W, 4), with the top row first; or a Pillow image.
            up: Which way is up, for framing and light.
        """
        if texture is not None and uv is None:
            raise ValueError("a texture needs uv")
        model = _native.Model(up)
        linear = None if colors is None else _meshes.linear_colors(colors)
        material = Paint.plain(name, linear, None if texture is None else _arrays.srgb8("texture", texture))
        mesh, shape = _meshes.add_mesh(
            model, material.add_to(model), vertices, faces, colors=linear, normals=normals, uv=uv
        )
        node = model.add_node(name, None, mesh, shape.origin.tolist())
        model.check()
        return cls._of(model, {node: shape})

    @classmethod
    def from_trimesh(cls, mesh_or_scene: Any, *, up: str = "+y") -> "Scene":
        """A copy of a trimesh `Trimesh`, `PointCloud`, `Path` or `Scene`, with its colours, textures and transforms."""
        if not _trimesh.is_trimesh(mesh_or_scene):
            raise TypeError(f"expected an object of trimesh, not {type(mesh_or_scene).__name__}")
        model = _native.Model(up)
        shapes = _trimesh.read(model, mesh_or_scene)
        model.check()
        return cls._of(model, shapes)

    @classmethod
    def join(cls, first: "Scene", *others: "Scene") -> "Scene":
        """A new scene with copies of these, each in its own coordinates. Nodes keep their order; `up` is the first's."""
        for scene in (first, *others):
            if not isinstance(scene, Scene):
                raise TypeError(f"only scenes can be joined, not {type(scene).__name__}")
        model, shapes, start = _native.Model(first._model.up()), {}, 0
        for scene in (first, *others):
            shapes.update({start + node: shape for node, shape in scene._shapes.items()})
            model.add_model(scene._model)
            start += len(scene.nodes)
        return cls._of(model, shapes)

    def __add__(self, other: "Scene") -> "Scene":
        return Scene.join(self, other) if isinstance(other, Scene) else NotImplemented

    def __copy__(self) -> "Scene":
        return Scene.join(self)

    def __deepcopy__(self, memo: object) -> "Scene":
        return Scene.join(self)

    def __reduce__(self) -> str:
        raise TypeError("a Scene cannot be pickled; send a worker the path or the arrays")

    def __repr__(self) -> str:
        return f"<subline.Scene of {len(self.nodes)} nodes and {len(self.materials)} materials>"

    @property
    def nodes(self) -> list[str]:
        """The nodes' names. In `Frame.ids`, a node has its index plus one."""
        return self._model.names("nodes")

    @property
    def materials(self) -> list[str]:
        """The materials' names, for `set` and `texture`."""
        return self._model.names("materials")

    @property
    def cameras(self) -> list[str]:
        """The names of the file's cameras, for `camera`."""
        return self._model.names("cameras")

    @property
    def animations(self) -> list[str]:
        """The clips' names, for `animation`."""
        return self._model.names("animations")

    def _index(self, node: int | str) -> int:
        if not isinstance(node, str):
            if operator.index(node) < 0:
                raise ValueError(f"there is no node {node}")
            return operator.index(node)
        names = self.nodes
        if names.count(node) != 1:
            raise ValueError(f"{names.count(node)} nodes are called {node!r}; give an index into Scene.nodes")
        return names.index(node)

    def _shape(self, node: int) -> Shape:
        if node not in self._shapes:
            positions, triangles, has_normals = self._model.geometry(node)
            if not positions.size:
                raise ValueError(f"node {node} has no mesh")
            self._shapes[node] = Shape(positions.size // 3, triangles.reshape(-1, 3), has_normals, np.zeros(3))
        return self._shapes[node]

    def transform(self, node: int | str = 0) -> NDArray[np.float64]:
        """The 4x4 matrix from a node's coordinates to its parent's."""
        return np.array(self._model.transform(self._index(node)))

    def set_transform(self, matrix: ArrayLike, node: int | str = 0) -> None:
        """Moves a node, and those below it. The next frame uploads only the nodes' places."""
        self._model.set_transform(self._index(node), _arrays.matrix("the matrix", matrix).tolist())

    def vertices(self, node: int | str = 0) -> NDArray[np.float64]:
        """A copy of a node's vertices, in its own coordinates and in the order that `set_vertices` takes."""
        index = self._index(node)
        shape = self._shape(index)
        positions: NDArray[np.float64] = self._model.geometry(index)[0].reshape(-1, 3) + shape.origin
        if shape.spread is None:
            return positions
        vertices = np.tile(shape.origin, (shape.count, 1))
        vertices[shape.spread] = positions
        return vertices

    def set_vertices(self, vertices: ArrayLike, node: int | str = 0, *, normals: Normals = None) -> None:
        """Gives a node as many new vertices as it has. The next frame uploads only that node's meshes.

        With no `normals`, a mesh that was made with some gets smooth ones, and any other stays flat.
        """
        index = self._index(node)
        self._model.set_vertices(index, *self._shape(index).lists(vertices, normals))


def load(source: Path | bytes | bytearray | memoryview | IO[bytes], **options: Any) -> Scene:
    """Reads glTF, GLB, OBJ, STL, PLY, OFF, 3MF or FBX, or with the extra `subline[step]` STEP.

    `source` is a path, or the content of one file, which can then refer to no other. `options` are those of the command
    that say how a model is read, such as `scene`, `variant`, `confine` and `limit`.
    """
    return Scene._of(_files.read(source, options), {})


def model_of(source: Any, options: dict[str, Any]) -> _native.Model:
    """The model of a scene, a trimesh object or a file. Takes the keywords that say how to read out of `options`."""
    # Some limits are on pictures.
    reading = _options.take(options, (name for name in _options.known("info") if name != "limit"))
    if not isinstance(source, Scene) and not _trimesh.is_trimesh(source):
        return load(source, limit=options.get("limit"), **reading)._model
    for name, value in reading.items():
        if value is not None:
            raise TypeError(f"{name} says how a file is read; give it to subline.load")
    return (source if isinstance(source, Scene) else Scene.from_trimesh(source))._model
