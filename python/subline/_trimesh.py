"""trimesh's meshes, point clouds, paths and scenes. It is never imported here: whoever has its objects has done so."""

from typing import Any

import numpy as np

from . import _arrays, _meshes, _native, _options
from ._meshes import Paint, Shape

_MAPS = {
    "base_color": "baseColorTexture",
    "metallic_roughness": "metallicRoughnessTexture",
    "normal": "normalTexture",
    "occlusion": "occlusionTexture",
    "emissive": "emissiveTexture",
}


def is_trimesh(value: object) -> bool:
    return any(kind.__module__.partition(".")[0] == "trimesh" for kind in type(value).__mro__)


def _physical(material: Any, name: str) -> Paint:
    """A `PBRMaterial`, whose factors are linear and whose defaults are glTF's."""
    color = material.baseColorFactor
    settings = {
        "base_color": None if color is None else _arrays.levels("baseColorFactor", color),
        "metallic": 1.0 if material.metallicFactor is None else material.metallicFactor,
        "roughness": 1.0 if material.roughnessFactor is None else material.roughnessFactor,
        "emissive": material.emissiveFactor,
        "alpha_mode": material.alphaMode and material.alphaMode.lower(),
        "alpha_cutoff": material.alphaCutoff,
    }
    pictures = {key: getattr(material, field) for key, field in _MAPS.items()}
    maps = {key: _arrays.srgb8(key, picture) for key, picture in pictures.items() if picture is not None}
    return Paint(name, _options.spell(settings, dict.fromkeys(settings, False)).texts, maps)


def _paint(material: Any, name: str, has_uv: bool) -> Paint:
    name = getattr(material, "name", None) or name
    if hasattr(material, "baseColorFactor"):
        paint = _physical(material, name)
    elif not hasattr(material, "diffuse"):
        _options.warn([f"{name}: a {type(material).__name__} is not read, so the mesh is grey"])
        paint = Paint.plain(name, None, None)
    elif material.image is not None and has_uv:
        # trimesh makes up a dark grey for a material that has only a picture, and does not apply it itself.
        paint = Paint.plain(name, None, _arrays.srgb8("texture", material.image))
    else:
        color = _meshes.linear_colors(material.diffuse)
        paint = Paint.plain(name, color, None)
        paint.settings.append(("base_color", ",".join(map(str, color[0].tolist()))))
    if not has_uv:
        paint.maps.clear()
    return paint


class _Reader:
    def __init__(self, model: _native.Model) -> None:
        self.model = model
        #: By the identity of trimesh's own, so that what they share is uploaded once.
        self.materials: dict[tuple[int, bool], int] = {}

    def mesh(self, name: str, geometry: Any) -> tuple[int, Shape] | None:
        if not hasattr(geometry, "vertices"):
            raise TypeError(f"{name}: a {type(geometry).__name__} cannot be drawn; make a Trimesh of it")
        vertices, visual = np.asarray(geometry.vertices), getattr(geometry, "visual", None)
        faces = getattr(geometry, "faces", None)
        if not len(vertices) or (faces is not None and not len(faces)):
            return None
        colors, by_face, uv, normals = None, False, None, None
        if hasattr(geometry, "entities"):
            lines = [entity.discrete(vertices) for entity in geometry.entities]
            vertices = np.vstack([np.stack([line[:-1], line[1:]], axis=1).reshape(-1, line.shape[1]) for line in lines])
            vertices = np.pad(vertices, ((0, 0), (0, 3 - vertices.shape[1])))
            faces = np.arange(len(vertices)).reshape(-1, 2)
            if geometry.colors is not None:
                colors, by_face = np.repeat(geometry.colors, [len(line) - 1 for line in lines], axis=0), True
        elif faces is None:
            colors = geometry.colors if len(geometry.colors) else None
        else:
            # Asking for them would make them up, and round every edge off.
            normals = geometry.vertex_normals if "vertex_normals" in geometry._cache else None
            kind = getattr(visual, "kind", None)
            if kind in ("vertex", "face"):
                colors, by_face = getattr(visual, f"{kind}_colors"), kind == "face"
            uv = getattr(visual, "uv", None)
        linear = None if colors is None else _meshes.linear_colors(colors)
        own = getattr(visual, "material", None)
        if own is None:
            material = Paint.plain(name, linear, None).add_to(self.model)
        else:
            key = id(own), uv is not None
            if key not in self.materials:
                self.materials[key] = _paint(own, name, uv is not None).add_to(self.model)
            material = self.materials[key]
            # A glTF file's vertex colours, which are linear.
            tint = getattr(visual, "vertex_attributes", {}).get("color")
            if tint is not None:
                linear = np.ones((len(vertices), 4))
                linear[:, : np.shape(tint)[1]] = _arrays.levels("colors", tint)
        return _meshes.add_mesh(
            self.model, material, vertices, faces, colors=linear, by_face=by_face, normals=normals, uv=uv
        )


def read(model: _native.Model, source: Any) -> dict[int, Shape]:
    """Adds a node for a geometry, or for each node of a scene's graph, and returns the shapes by node."""
    reader, shapes = _Reader(model), {}

    def add(name: str, parent: int | None, mesh: tuple[int, Shape] | None) -> int:
        if mesh is None:
            return model.add_node(name, parent, None, [0.0] * 3)
        node = model.add_node(name, parent, mesh[0], mesh[1].origin.tolist())
        shapes[node] = mesh[1]
        return node

    if hasattr(source, "graph"):
        meshes = {name: reader.mesh(str(name), geometry) for name, geometry in source.geometry.items()}
        graph, base = source.graph, source.graph.base_frame
        camera = source.camera.name if source.has_camera else None
        data, children = graph.transforms.node_data, graph.transforms.children
        if data.get(base, {}).get("geometry") in meshes:
            add(str(base), None, meshes[data[base]["geometry"]])
        waiting: list[tuple[Any, Any, int | None]] = [(name, base, None) for name in children.get(base, [])]
        for name, above, parent in waiting:
            if name != camera:
                node = add(str(name), parent, meshes.get(data[name].get("geometry")))
                local = graph.transforms.edge_data[above, name].get("matrix", np.eye(4))
                model.set_transform(node, _arrays.matrix(f"the transform of {name}", local).tolist())
                waiting += [(child, name, node) for child in children.get(name, [])]
    else:
        add("mesh", None, reader.mesh("mesh", source))
    if not shapes:
        raise ValueError("the trimesh object has nothing to draw")
    return shapes
