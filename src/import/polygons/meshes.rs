//! Polygons into meshes: one for each node, material and topology.

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec3;

use super::{Attribute, NO_QUADS, NONE, Polygons, Style};
use crate::import::error::{Result, invalid};
use crate::import::job::Job;
use crate::import::material::default_material;
use crate::{AlphaMode, Mesh, Node, Scene, Topology, Transform};

/// How far the triangles that stand in for a patch may lie from it, in parts of the model's diagonal. Occlusion is found
/// from them, and its cells are several times as large.
const STAND_IN: f64 = 1.0 / 1024.0;

/// About the bytes of a patch, and of each triangle that it adds with its share of the vertices.
const PATCH_BYTES: [usize; 2] = [56, 48];

/// A model this many times its size from the origin gets an origin of its own.
const FAR_MODEL: f64 = 16.0;

/// And so does a node this far from the model's. Nodes round alike, and so leave no cracks, only if they share one.
const FAR_NODE: f64 = 4096.0;

/// How many of a position's latest vertices a corner is compared with. A miss only costs a vertex more.
const SEARCHED: usize = 8;

type Stretch = (Style, Range<usize>);

/// What the stretches of one mesh have in common.
fn part((style, _): &Stretch) -> (usize, Option<usize>, usize) {
    (style.node, style.material, style.topology.corners())
}

/// The materials that have been added to the scene for meshes that cannot have the file's.
#[derive(Default)]
pub(in crate::import) struct Defaults {
    /// For meshes without colours, with colours, and with translucent colours.
    plain: [Option<usize>; 3],
    /// By material: the same without its colour map.
    unmapped: HashMap<usize, usize>,
}

/// Makes one vertex of the corners that agree in every attribute.
struct Vertices {
    /// By position: the latest vertex that has it.
    latest: Vec<u32>,
    /// By vertex: a corner that is like it, and the vertex before it of the same position.
    made: Vec<(u32, u32)>,
}

/// Makes quads patches, and books the triangles that this adds.
struct Patches {
    tolerance: f64,
    drawn: u64,
}

impl Patches {
    fn push(&mut self, mesh: &mut Mesh, corners: [u32; 4], job: &Job) -> Result<()> {
        let before = mesh.indices.len() / 3;
        mesh.push_patch_within(corners, Some(self.tolerance));
        let added = (mesh.indices.len() / 3 - before).saturating_sub(2);
        self.drawn += added as u64;
        job.check_triangles(self.drawn)?;
        job.spend(added, PATCH_BYTES[1])
    }
}

impl Polygons {
    /// Adds the nodes and meshes to a scene that has the materials that the styles name.
    pub fn into_scene(mut self, mut scene: Scene, job: &Job) -> Result<Scene> {
        if self.drawn == 0 {
            return Err(invalid("it has no faces, lines or points to draw"));
        }
        let mut patches = job.options.bilinear_quads.then(|| self.patches(job)).transpose()?;
        let center = origin(self.corners.len(), |corner| self.position(corner), DVec3::ZERO, FAR_MODEL);
        let (stretches, mut vertices) = self.prepare(job)?;
        let mut defaults = Defaults::default();
        for stretches in stretches.chunk_by(|a, b| a.0.node == b.0.node) {
            let sample = self
                .corners_of(stretches.iter().map(|stretch| stretch.1.clone()).max_by_key(Range::len).unwrap_or(0..0));
            let origin = origin(sample.len(), |i| self.position(sample.start + i), center, FAR_NODE);
            let name = self.nodes.get(stretches[0].0.node).cloned().unwrap_or_default();
            let mut node = Node { name, transform: Transform::at(origin), ..Node::default() };
            for stretches in stretches.chunk_by(|a, b| part(a) == part(b)) {
                let mesh = self.mesh(stretches, origin, patches.as_mut(), &mut vertices, job)?;
                node.meshes.push(defaults.add(mesh, stretches[0].0, &mut scene, job)?);
            }
            job.push(&mut scene.nodes, node)?;
        }
        Ok(scene)
    }

    /// Adds the meshes alone, for a format that has nodes of its own, and returns their indices. `finish` sees each
    /// mesh with the index of the position of each of its vertices.
    #[cfg(any(feature = "3mf", feature = "fbx"))]
    pub fn into_meshes(
        mut self,
        scene: &mut Scene,
        defaults: &mut Defaults,
        job: &Job,
        mut finish: impl FnMut(&mut Mesh, &[u32]) -> Result<()>,
    ) -> Result<Vec<usize>> {
        let (stretches, mut vertices) = self.prepare(job)?;
        let add = |stretches: &[Stretch]| {
            let mut mesh = self.mesh(stretches, DVec3::ZERO, None, &mut vertices, job)?;
            let sources: Vec<u32> = vertices.made.iter().map(|&(corner, _)| self.corners[corner as usize]).collect();
            finish(&mut mesh, &sources)?;
            defaults.add(mesh, stretches[0].0, scene, job)
        };
        stretches.chunk_by(|a, b| part(a) == part(b)).map(add).collect()
    }

    /// Settles the normals, and takes the stretches, sorted by mesh.
    fn prepare(&mut self, job: &Job) -> Result<(Vec<Stretch>, Vertices)> {
        self.wind_by_normals(job)?;
        self.fill_in_normals(job)?;
        let mut stretches = std::mem::take(&mut self.stretches);
        stretches.sort_by_key(part);
        Ok((stretches, Vertices { latest: job.filled(NONE, self.positions.len())?, made: Vec::new() }))
    }

    fn patches(&self, job: &Job) -> Result<Patches> {
        let surfaces = self.stretches.iter().filter(|(style, _)| style.topology == Topology::Triangles);
        let quads = surfaces.flat_map(|(_, faces)| faces.clone()).filter(|&face| self.face(face).len() == 4).count();
        if quads == 0 {
            job.warn(NO_QUADS);
        }
        job.spend(quads, PATCH_BYTES[0])?;
        let points = self.positions.iter().filter(|point| point.is_finite());
        let [low, high] =
            points.fold([DVec3::MAX, DVec3::MIN], |[low, high], &point| [low.min(point), high.max(point)]);
        Ok(Patches { tolerance: low.distance(high) * STAND_IN, drawn: self.drawn })
    }

    fn mesh(
        &self,
        stretches: &[Stretch],
        origin: DVec3,
        mut patches: Option<&mut Patches>,
        vertices: &mut Vertices,
        job: &Job,
    ) -> Result<Mesh> {
        let Style { topology, hides_colors, .. } = stretches[0].0;
        vertices.made.clear();
        let spans = || stretches.iter().map(|(_, faces)| self.corners_of(faces.clone()));
        let mut corners = job.list(spans().map(|span| span.len()).sum())?;
        for corner in spans().flatten() {
            corners.push(vertices.of(corner, self, job)?);
        }
        let mut mesh = Mesh { topology, positions: job.list(vertices.made.len())?, ..Mesh::default() };
        for &(corner, _) in &vertices.made {
            mesh.positions.push((self.position(corner as usize) - origin).as_vec3().into());
            vertices.latest[self.corners[corner as usize] as usize] = NONE;
        }
        mesh.normals = self.gather(&self.normals, [0.0; 3], vertices, job)?;
        // A column of zeros is one that nobody filled in.
        if topology != Topology::Triangles && mesh.normals.iter().all(|normal| *normal == [0.0; 3]) {
            mesh.normals = Vec::new();
        }
        for (list, uvs) in mesh.uvs.iter_mut().zip(&self.uvs) {
            *list = self.gather(uvs, [0.0; 2], vertices, job)?;
        }
        if !hides_colors || mesh.uvs[0].is_empty() {
            mesh.colors = self.gather(&self.colors, [1.0; 4], vertices, job)?;
        }

        let sizes = || stretches.iter().flat_map(|(_, faces)| faces.clone()).map(|face| self.face(face).len());
        if topology == Topology::Points || sizes().all(|size| size == topology.corners()) {
            return Ok(Mesh { indices: corners, ..mesh });
        }
        let pieces: usize = sizes().map(|size| (size + 1).saturating_sub(topology.corners())).sum();
        mesh.indices = job.list(pieces * topology.corners())?;
        let mut start = 0;
        for size in sizes() {
            match (&corners[start..start + size], &mut patches) {
                (path, _) if topology == Topology::Lines => mesh.indices.extend(path.windows(2).flatten()),
                (&[a, b, c, d], Some(patches)) => patches.push(&mut mesh, [a, b, c, d], job)?,
                (polygon, _) => mesh.push_polygon(polygon),
            }
            start += size;
        }
        Ok(mesh)
    }

    /// An attribute's value at each vertex, or nothing if no vertex has one.
    fn gather<T: Copy + PartialEq>(
        &self,
        attribute: &Attribute<T>,
        missing: T,
        vertices: &Vertices,
        job: &Job,
    ) -> Result<Vec<T>> {
        let value = |corner: usize| attribute.get(corner, self.corners[corner]);
        let values = vertices.made.iter().map(|&(corner, _)| value(corner as usize));
        if attribute.values.is_empty() || values.clone().all(|value| value.is_none()) {
            return Ok(Vec::new());
        }
        let mut list = job.list(vertices.made.len())?;
        list.extend(values.map(|value| *value.unwrap_or(&missing)));
        Ok(list)
    }
}

impl Vertices {
    #[inline]
    fn of(&mut self, corner: usize, polygons: &Polygons, job: &Job) -> Result<u32> {
        let Polygons { normals, uvs, colors, .. } = polygons;
        let position = polygons.corners[corner];
        let agree = |pair| {
            normals.agrees(pair, position)
                && uvs.iter().all(|uvs| uvs.agrees(pair, position))
                && colors.agrees(pair, position)
        };
        let latest = &mut self.latest[position as usize];
        let mut vertex = *latest;
        for _ in 0..SEARCHED {
            let Some(&(like, before)) = self.made.get(vertex as usize) else { break };
            if agree([like as usize, corner]) {
                return Ok(vertex);
            }
            vertex = before;
        }
        job.push(&mut self.made, (corner as u32, *latest))?;
        *latest = self.made.len() as u32 - 1;
        Ok(*latest)
    }
}

impl Defaults {
    /// Adds the mesh to the scene, with its style's material or a default one, and returns its index.
    fn add(&mut self, mut mesh: Mesh, style: Style, scene: &mut Scene, job: &Job) -> Result<usize> {
        mesh.material = style.material.unwrap_or_else(|| self.material(&mesh, scene));
        let material = &scene.materials[mesh.material];
        if mesh.uvs[0].is_empty() && material.textures().next().is_some() {
            job.warn(format!("material `{}` has a texture, but faces without texture coordinates", material.name));
            // The picture's corner would cut all of the mesh away, or tint its own colours.
            let is_cut = material.alpha_mode == AlphaMode::Mask;
            if is_cut || (style.hides_colors && !mesh.colors.is_empty()) {
                let alpha_mode = if is_cut { AlphaMode::Opaque } else { material.alpha_mode };
                let bare = crate::Material { base_color_map: None, alpha_mode, ..material.clone() };
                mesh.material = *self.unmapped.entry(mesh.material).or_insert_with(|| scene.add_material(bare));
            }
        }
        job.push(&mut scene.meshes, mesh)?;
        Ok(scene.meshes.len() - 1)
    }

    fn material(&mut self, mesh: &Mesh, scene: &mut Scene) -> usize {
        let (colored, translucent) = (!mesh.colors.is_empty(), mesh.colors.iter().any(|color| color[3] < 1.0));
        *self.plain[usize::from(colored) + usize::from(translucent)].get_or_insert_with(|| {
            let alpha_mode = if translucent { AlphaMode::Blend } else { AlphaMode::Opaque };
            scene.add_material(crate::Material { alpha_mode, ..default_material(colored) })
        })
    }
}

/// The middle of some points, if that is more than `far` times their spread away from `usual`. Medians of a sample
/// decide, which a stray point does not move.
fn origin(count: usize, point: impl Fn(usize) -> DVec3, usual: DVec3, far: f64) -> DVec3 {
    let sample: Vec<DVec3> = (0..count).step_by(count / 256 + 1).map(point).filter(|point| point.is_finite()).collect();
    if sample.is_empty() {
        return usual;
    }
    let quantile = |tenths: usize, value: &dyn Fn(&DVec3) -> f64| {
        let mut values: Vec<f64> = sample.iter().map(value).collect();
        *values.select_nth_unstable_by(sample.len() * tenths / 10, f64::total_cmp).1
    };
    let middle = DVec3::from_array([0, 1, 2].map(|axis| quantile(5, &|point| point[axis])));
    if middle.distance(usual) > far * quantile(8, &|point| point.distance(middle)) { middle } else { usual }
}
