//! A scene that Python builds and changes, while renderers draw from copies of it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use subline::glam::{DMat4, DVec3};
use subline::stage::{Goal, Stage, Task};
use subline::{Axis, Material, Mesh, Node, Scene, Topology, Transform};

use crate::arrays::{Floats, Pixels, flat, picture, rows};
use crate::error::{misuse, raised};
use crate::words::{Words, parse};
use crate::work;

/// A scene at one moment.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub name: String,
    pub scene: Arc<Scene>,
    /// The same for all moments of one scene. It goes when the scene does.
    pub identity: Arc<()>,
    /// How often nodes were moved.
    pub moves: u64,
    /// How often vertices were replaced.
    pub shapes: u64,
    /// For each mesh that has had its vertices replaced, `shapes` after the last time.
    pub reshaped: HashMap<usize, u64>,
}

/// The `add_` methods are for a scene that has not been drawn yet.
#[pyclass(frozen, module = "subline._native")]
pub struct Model(Mutex<Snapshot>);

pub fn axis(name: &str) -> PyResult<Axis> {
    let axes = [Axis::PlusX, Axis::PlusY, Axis::PlusZ, Axis::MinusX, Axis::MinusY, Axis::MinusZ];
    let found = axes.into_iter().find(|axis| axis.to_string() == name);
    found.ok_or_else(|| raised(misuse(format!("up must be +x, +y, +z, -x, -y or -z, not {name:?}"))))
}

fn transform(rows: [[f64; 4]; 4]) -> Transform {
    let mut transform = Transform::default();
    transform.matrix = DMat4::from_cols_array_2d(&rows).transpose();
    transform
}

fn node(scene: &Scene, index: usize) -> PyResult<&Node> {
    scene.nodes.get(index).ok_or_else(|| raised(misuse(format!("there is no node {index}"))))
}

impl Model {
    /// Held only with the GIL, so it is free in a forked child.
    fn now(&self) -> MutexGuard<'_, Snapshot> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn loaded(name: String, mut scene: Scene) -> (Self, Vec<String>) {
        let warnings = std::mem::take(&mut scene.warnings);
        (Self(Mutex::new(Snapshot { name, scene: scene.into(), ..Snapshot::default() })), warnings)
    }

    pub fn snapshot(&self) -> Snapshot {
        self.now().clone()
    }

    fn change<T>(&self, change: impl FnOnce(&mut Scene) -> T) -> T {
        change(Arc::make_mut(&mut self.now().scene))
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(up: &str) -> PyResult<Self> {
        let mut scene = Scene::default();
        scene.up = axis(up)?;
        Ok(Self(Mutex::new(Snapshot { name: "the scene".into(), scene: scene.into(), ..Snapshot::default() })))
    }

    /// The model and its warnings. `name` is for messages.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, name: String, words: Words) -> PyResult<(Self, Vec<String>)> {
        Ok(Self::loaded(name, work::run(py, move || parse(Task::Info, &words)?.load(&path))?))
    }

    /// As `load`, of a file's content.
    #[staticmethod]
    fn load_bytes(py: Python<'_>, bytes: &[u8], name: String, words: Words) -> PyResult<(Self, Vec<String>)> {
        let (bytes, same) = (bytes.to_vec(), name.clone());
        Ok(Self::loaded(name, work::run(py, move || parse(Task::Info, &words)?.load_bytes(&same, bytes))?))
    }

    fn add_model(&self, other: &Self) {
        let other = Scene::clone(&other.snapshot().scene);
        self.change(|scene| scene.append(other));
    }

    /// `settings` are those of `--set`, and `maps` go by the names of their fields.
    fn add_material(
        &self,
        name: String,
        settings: Vec<(String, String)>,
        maps: HashMap<String, Pixels<'_>>,
    ) -> PyResult<usize> {
        let mut material = Material::default().named(name);
        for (key, value) in &settings {
            material.set(key, value).map_err(raised)?;
        }
        for (key, map) in [
            ("base_color", &mut material.base_color_map),
            ("metallic_roughness", &mut material.metallic_roughness_map),
            ("normal", &mut material.normal_map),
            ("occlusion", &mut material.occlusion_map),
            ("emissive", &mut material.emissive_map),
        ] {
            let picture = maps.get(key).map(picture).transpose()?;
            *map = picture.map(|picture| self.change(|scene| scene.add_texture(picture)));
        }
        Ok(self.change(|scene| scene.add_material(material)))
    }

    /// `lists` are the positions, normals, texture coordinates and colours.
    fn add_mesh(
        &self,
        material: usize,
        corners: usize,
        indices: PyReadonlyArray1<'_, u32>,
        lists: [Floats<'_>; 4],
    ) -> PyResult<usize> {
        let [positions, normals, uvs, colors] = &lists;
        let mut mesh = Mesh::new(rows(positions)?, rows(&indices)?, material);
        (mesh.normals, mesh.uvs[0], mesh.colors) = (rows(normals)?, rows(uvs)?, rows(colors)?);
        mesh.topology = match corners {
            1 => Topology::Points,
            2 => Topology::Lines,
            _ => Topology::Triangles,
        };
        self.change(|scene| {
            scene.meshes.push(mesh);
            Ok(scene.meshes.len() - 1)
        })
    }

    /// `origin` is what has been taken off the mesh's positions.
    fn add_node(&self, name: String, parent: Option<usize>, mesh: Option<usize>, origin: [f64; 3]) -> usize {
        let mut node = Node::default();
        (node.name, node.parent, node.meshes) = (name, parent, mesh.into_iter().collect());
        node.instances.extend((origin != [0.0; 3]).then(|| DMat4::from_translation(DVec3::from(origin))));
        self.change(|scene| scene.add_node(node))
    }

    fn check(&self) -> PyResult<()> {
        self.now().scene.validate().map_err(raised)
    }

    fn up(&self) -> String {
        self.now().scene.up.to_string()
    }

    /// Those of the `nodes`, `materials`, `cameras` or `animations`.
    fn names(&self, of: &str) -> PyResult<Vec<String>> {
        let scene = self.snapshot().scene;
        Ok(match of {
            "nodes" => scene.nodes.iter().map(|part| part.name.clone()).collect(),
            "materials" => scene.materials.iter().map(|part| part.name.clone()).collect(),
            "cameras" => scene.cameras.iter().map(|part| part.name.clone()).collect(),
            "animations" => scene.animations.iter().map(|part| part.name.clone()).collect(),
            _ => return Err(raised(misuse(format!("a scene has no {of}")))),
        })
    }

    fn transform(&self, index: usize) -> PyResult<[[f64; 4]; 4]> {
        Ok(node(&self.now().scene, index)?.transform.to_matrix().transpose().to_cols_array_2d())
    }

    fn set_transform(&self, index: usize, rows: [[f64; 4]; 4]) -> PyResult<()> {
        let mut now = self.now();
        node(&now.scene, index)?;
        Arc::make_mut(&mut now.scene).nodes[index].transform = transform(rows);
        now.moves += 1;
        Ok(())
    }

    /// The positions and triangles of a node's meshes, one after another, and whether any has normals.
    fn geometry<'py>(&self, py: Python<'py>, index: usize) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>, bool)> {
        let (scene, mut positions, mut triangles) = (self.snapshot().scene, Vec::new(), Vec::new());
        let meshes = node(&scene, index)?.meshes.iter().map(|&mesh| &scene.meshes[mesh]);
        for mesh in meshes.clone() {
            if mesh.topology == Topology::Triangles {
                triangles.extend(mesh.indices.iter().map(|index| index + positions.len() as u32));
            }
            positions.extend_from_slice(&mesh.positions);
        }
        let has_normals = meshes.into_iter().any(|mesh| !mesh.normals.is_empty());
        Ok((flat::<f32>(py, positions), flat::<u32>(py, triangles), has_normals))
    }

    /// In the order of `geometry`. `normals` may be empty.
    fn set_vertices(&self, index: usize, positions: Floats<'_>, normals: Floats<'_>) -> PyResult<()> {
        let [positions, normals]: [Vec<[f32; 3]>; 2] = [rows(&positions)?, rows(&normals)?];
        let now = &mut *self.now();
        let meshes = node(&now.scene, index)?.meshes.clone();
        let count: usize = meshes.iter().map(|&mesh| now.scene.meshes[mesh].positions.len()).sum();
        if positions.len() != count || ![0, count].contains(&normals.len()) {
            return Err(raised(misuse(format!("node {index} has {count} vertices"))));
        }
        now.shapes += 1;
        let (scene, mut start) = (Arc::make_mut(&mut now.scene), 0);
        for (nth, mut mesh) in meshes.into_iter().enumerate() {
            // Other nodes that draw this mesh keep its shape.
            if scene.nodes.iter().flat_map(|node| &node.meshes).filter(|&&other| other == mesh).count() > 1 {
                scene.meshes.push(scene.meshes[mesh].clone());
                mesh = scene.meshes.len() - 1;
                scene.nodes[index].meshes[nth] = mesh;
            }
            now.reshaped.insert(mesh, now.shapes);
            let mesh = &mut scene.meshes[mesh];
            let range = start..start + mesh.positions.len();
            start = range.end;
            mesh.normals = normals.get(range.clone()).unwrap_or_default().into();
            (mesh.positions, mesh.tangents) = (positions[range].into(), Vec::new());
        }
        Ok(())
    }

    /// The JSON of the camera that those options give. It needs no device.
    fn camera(&self, py: Python<'_>, words: Words) -> PyResult<String> {
        let Snapshot { name, scene, .. } = self.snapshot();
        work::run(py, move || {
            let stage = Stage::new(&name, Scene::clone(&scene), &parse(Task::Render, &words)?, Goal::Picture)?;
            Ok(stage.view.camera_json())
        })
    }
}
