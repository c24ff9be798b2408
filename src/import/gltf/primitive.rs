//! A glTF primitive, into a mesh.

use std::collections::BTreeMap;

use super::accessor::Elements;
use super::document::Document;
use super::draco::Decoded;
use super::json::{Int, Primitive};
use super::materials::Materials;
use crate::import::error::{At, Result, invalid};
use crate::{Mesh, MorphTarget, Topology};

/// The material of a mesh that has none yet.
pub(super) const NO_MATERIAL: usize = usize::MAX;

const POINTS: usize = 0;
const LINES: usize = 1;
const LINE_LOOP: usize = 2;
const LINE_STRIP: usize = 3;
const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

/// The most triangles, lines or points that a mode makes of that many indices.
pub(super) fn pieces(Int(mode): Int, indices: usize) -> usize {
    match mode {
        LINES => indices / 2,
        TRIANGLES => indices / 3,
        TRIANGLE_STRIP | TRIANGLE_FAN => indices.saturating_sub(2),
        _ => indices,
    }
}

/// The primitive must have positions.
pub(super) fn read(
    document: &Document,
    primitive: &Primitive,
    materials: &Materials,
    place: &dyn Fn() -> String,
) -> Result<Mesh> {
    let job = document.job;
    let draco = primitive.extensions.draco.as_ref().map(|draco| Decoded::of(document, primitive, draco)).transpose()?;
    let mut vertices =
        Vertices { document, attributes: &primitive.attributes, draco: draco.as_ref(), count: 0, picked: None };
    let positions = vertices.elements("POSITION")?.ok_or_else(|| invalid("it has no positions"))?;
    vertices.count = positions.count;

    let decoded = draco.as_ref().and_then(Decoded::indices);
    // Draco always gives back a plain list of triangles.
    let mode = if decoded.is_some() { Int(TRIANGLES) } else { primitive.mode };
    let mut indices = match (decoded, primitive.indices.filter(|_| draco.is_none())) {
        (Some(indices), _) => indices,
        (None, Some(accessor)) => {
            document.accessor(accessor)?.indices(job).at(|| format!("accessor {}", accessor.0))?
        }
        (None, None) => {
            let count = u32::try_from(vertices.count).map_err(|_| invalid("it has more than 2³² vertices"))?;
            let mut indices = job.list(vertices.count)?;
            indices.extend(0..count);
            indices
        }
    };
    if let Some(index) = indices.iter().copied().max().filter(|&index| index as usize >= vertices.count) {
        return Err(invalid(format!("it refers to vertex {index}, but has {}, numbered from 0", vertices.count)));
    }
    // Many primitives may share one long list of vertices. Each then takes only those that it uses.
    let picked = (indices.len() < vertices.count).then(|| renumber(&mut indices));
    vertices.picked = picked.as_deref();
    let (topology, mut indices) = unroll(mode, indices, document)?;
    if !indices.len().is_multiple_of(topology.corners()) {
        job.warn(format!("{}: its last triangle or line lacks a corner, and was skipped", place()));
        indices.truncate(indices.len() - indices.len() % topology.corners());
    }

    let positions = positions.floats(vertices.picked, job).at(|| "POSITION".into())?;
    let material = primitive.material.map_or(NO_MATERIAL, |material| material.0);
    let mut mesh = Mesh { topology, normals: vertices.floats("NORMAL")?, ..Mesh::new(positions, indices, material) };
    // The specification has tangents ignored where there are no normals.
    if !mesh.normals.is_empty() && materials.framed.get(material) == Some(&true) {
        mesh.tangents = vertices.floats("TANGENT")?;
    }
    let sets = materials.uv_sets.get(material).copied().unwrap_or_default();
    for (nth, set) in [sets[0].or(Some(0)), sets[1]].into_iter().enumerate() {
        let Some(name) = set.map(|set| format!("TEXCOORD_{set}")) else { continue };
        mesh.uvs[nth] = vertices.floats(&name)?;
        if sets[nth].is_some() && !primitive.attributes.contains_key(&name) {
            job.warn(format!("{}: its material has a texture that needs {name}, which it lacks", place()));
        }
    }
    mesh.colors = vertices.colors()?;
    vertices.add_joints(&mut mesh)?;
    for (index, attributes) in primitive.targets.iter().enumerate() {
        let target = Vertices { attributes, draco: None, ..vertices };
        mesh.morph_targets.push(target.morph_target(&mesh).at(|| format!("morph target {index}"))?);
    }
    Ok(mesh)
}

/// Numbers the vertices that are used from 0, and returns their former numbers.
fn renumber(indices: &mut [u32]) -> Vec<u32> {
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    indices.iter_mut().for_each(|index| *index = used.partition_point(|other| other < index) as u32);
    used
}

/// Strips, loops and fans as plain lists.
fn unroll(mode: Int, indices: Vec<u32>, document: &Document) -> Result<(Topology, Vec<u32>)> {
    let topology = match mode.0 {
        POINTS => Topology::Points,
        LINES | LINE_LOOP | LINE_STRIP => Topology::Lines,
        TRIANGLES | TRIANGLE_STRIP | TRIANGLE_FAN => Topology::Triangles,
        mode => return Err(invalid(format!("{mode} is not a primitive mode of glTF"))),
    };
    if matches!(mode.0, POINTS | LINES | TRIANGLES) {
        return Ok((topology, indices));
    }
    let mut list = document.job.list(pieces(mode, indices.len()) * topology.corners())?;
    match (mode.0, &indices[..]) {
        (LINE_LOOP, &[first, .., last]) => list.extend(indices.windows(2).flatten().chain(&[last, first])),
        (LINE_LOOP | LINE_STRIP, _) => list.extend(indices.windows(2).flatten()),
        (TRIANGLE_FAN, _) => list.extend(indices.array_windows().flat_map(|&[_, b, c]| [b, c, indices[0]])),
        _ => {
            let triangles = indices
                .array_windows()
                .enumerate()
                .map(|(i, &[a, b, c])| if i % 2 == 0 { [a, b, c] } else { [a, c, b] });
            // A repeated index is how strips are joined, not a fault to warn of.
            list.extend(triangles.filter(|[a, b, c]| a != b && b != c && a != c).flatten());
        }
    }
    Ok((topology, list))
}

/// The attributes of a primitive or of one of its morph targets.
#[derive(Clone, Copy)]
struct Vertices<'a> {
    document: &'a Document<'a>,
    attributes: &'a BTreeMap<String, Int>,
    draco: Option<&'a Decoded<'a>>,
    /// How many positions there are.
    count: usize,
    /// The vertices that are wanted, if not all are.
    picked: Option<&'a [u32]>,
}

impl<'a> Vertices<'a> {
    fn elements(&self, name: &str) -> Result<Option<Elements<'a>>> {
        let Some(&accessor) = self.attributes.get(name) else { return Ok(None) };
        let decoded = self.draco.map_or(Ok(None), |draco| draco.attribute(name, accessor, self.document));
        decoded.transpose().unwrap_or_else(|| self.document.accessor(accessor)).map(Some).at(|| name.into())
    }

    fn read<const N: usize>(&self, name: &str, elements: Option<Elements>) -> Result<Vec<[f32; N]>> {
        match elements {
            None | Some(Elements { count: 0, .. }) => Ok(Vec::new()),
            Some(elements) if elements.count == self.count => elements.floats(self.picked, self.document.job),
            Some(elements) => Err(invalid(format!("it has {} elements for {} vertices", elements.count, self.count))),
        }
        .at(|| name.into())
    }

    /// Empty if there is no such attribute.
    fn floats<const N: usize>(&self, name: &str) -> Result<Vec<[f32; N]>> {
        self.read(name, self.elements(name)?)
    }

    fn colors(&self) -> Result<Vec<[f32; 4]>> {
        match self.elements("COLOR_0")?.map(Elements::normalized) {
            Some(elements) if elements.width == 3 => {
                let opaque = self.read("COLOR_0", Some(elements))?;
                let mut colors = self.document.job.list(opaque.len())?;
                colors.extend(opaque.into_iter().map(|[r, g, b]| [r, g, b, 1.0]));
                Ok(colors)
            }
            elements => self.read("COLOR_0", elements),
        }
    }

    fn add_joints(&self, mesh: &mut Mesh) -> Result<()> {
        for [joints, weights] in (0..).map(|set| [format!("JOINTS_{set}"), format!("WEIGHTS_{set}")]) {
            let (Some(mut numbers), true) = (self.elements(&joints)?, self.attributes.contains_key(&weights)) else {
                break;
            };
            numbers.unit = 1.0;
            mesh.joints.push(
                self.read(&joints, Some(numbers))?.into_iter().map(|set| set.map(|joint| joint as u16)).collect(),
            );
            mesh.weights.push(self.floats(&weights)?);
        }
        // Quantised weights seldom add up to 1, and a vertex far from the origin would show it.
        for vertex in 0..mesh.weights.first().map_or(0, Vec::len) {
            let sum: f32 = mesh.weights.iter().flat_map(|set| set[vertex]).sum();
            for (index, set) in mesh.weights.iter_mut().enumerate() {
                let first_alone = [f32::from(index == 0), 0.0, 0.0, 0.0];
                set[vertex] = if sum.is_normal() { set[vertex].map(|weight| weight / sum) } else { first_alone };
            }
        }
        Ok(())
    }

    fn morph_target(&self, mesh: &Mesh) -> Result<MorphTarget> {
        if self.attributes.keys().any(|name| name.starts_with("TEXCOORD_") || name.starts_with("COLOR_")) {
            self.document.job.warn("morph targets move positions, normals and tangents, but no colours or textures");
        }
        let offsets = |name: &str, unused: bool| {
            let Some(&accessor) = self.attributes.get(name).filter(|_| !unused) else { return Ok(Vec::new()) };
            let sparse = self.document.sparse_offsets(accessor, self.count, self.picked).at(|| name.into())?;
            sparse.map_or_else(|| self.floats(name), Ok)
        };
        Ok(MorphTarget {
            positions: offsets("POSITION", false)?,
            normals: offsets("NORMAL", mesh.normals.is_empty())?,
            tangents: offsets("TANGENT", mesh.tangents.is_empty())?,
        })
    }
}
