//! An FBX mesh's faces, as polygons.

use super::convert::vector;
use super::materials::UvSets;
use crate::Topology;
use crate::import::error::{Result, invalid};
use crate::import::job::Job;
use crate::import::polygons::{Polygons, Smoothing, Style, linearize};

/// `materials` are the scene's numbers for the mesh's, and `sets` what each of the scene's materials needs.
pub(super) fn polygons(mesh: &ufbx::Mesh, materials: &[usize], sets: &[UvSets], job: &Job) -> Result<Polygons> {
    let mut polygons = Polygons::default();
    polygons.positions = job.list(mesh.vertices.len())?;
    polygons.positions.extend(mesh.vertices.iter().map(|&position| vector(position)));
    polygons.corners = job.list(mesh.num_indices)?;
    let uvs_of = |material: Option<usize>| {
        let named = |name: &&str| mesh.uv_sets.iter().find(|set| set.name == *name).map(|set| &set.vertex_uv);
        let names = material.map_or(&[][..], |material| &sets[material]);
        let [first, second] = [0, 1].map(|set| names.get(set).map(|name| named(name).unwrap_or(&mesh.vertex_uv)));
        [first.or(Some(&mesh.vertex_uv)), second]
    };
    let mut choices: Vec<_> = materials.iter().map(|&material| (Some(material), uvs_of(Some(material)))).collect();
    choices.push((None, uvs_of(None)));

    for (index, face) in mesh.faces.iter().enumerate() {
        if mesh.face_hole.get(index) == Some(&true) {
            continue;
        }
        let choice = mesh.face_material.get(index).map_or(0, |&choice| choice as usize);
        let (material, uvs) = choices[if choice < materials.len() { choice } else { 0 }];
        for at in (face.index_begin as usize..).take(face.num_indices as usize) {
            let (corner, count) = (polygons.corners.len(), polygons.positions.len());
            let vertex = mesh.vertex_indices.get(at).filter(|&&vertex| (vertex as usize) < count);
            let stray = || invalid(format!("face {index} refers to a vertex beyond the {count} that there are"));
            job.push(&mut polygons.corners, *vertex.ok_or_else(stray)?)?;
            if let Some(&normal) = value(&mesh.vertex_normal.values, &mesh.vertex_normal.indices, at) {
                polygons.normals.add(corner..corner + 1, vector(normal).as_vec3().into(), job)?;
            }
            for (list, set) in polygons.uvs.iter_mut().zip(uvs) {
                if let Some(uv) = set.and_then(|set| value(&set.values, &set.indices, at)) {
                    list.add(corner..corner + 1, [uv.x as f32, (1.0 - uv.y) as f32], job)?;
                }
            }
            if let Some(c) = value(&mesh.vertex_color.values, &mesh.vertex_color.indices, at) {
                // Alpha is as often a mask for some shader as it is opacity.
                polygons.colors.add(corner..corner + 1, [c.x, c.y, c.z, 1.0].map(|v| v.min(1.0) as f32), job)?;
            }
        }
        let topology = match face.num_indices {
            1 => Topology::Points,
            2 => Topology::Lines,
            _ => Topology::Triangles,
        };
        polygons.close_face(Style { material, topology, smoothing: Smoothing::ByAngle, ..Style::default() }, job)?;
    }
    // Black throughout is a layer that nobody painted.
    if polygons.colors.values.iter().all(|color| color[..3] == [0.0; 3]) {
        polygons.colors = Default::default();
    }
    linearize(&mut polygons.colors.values, false);
    Ok(polygons)
}

/// An attribute's value at a corner, if it has one there.
fn value<'a, T>(values: &'a [T], indices: &[u32], corner: usize) -> Option<&'a T> {
    values.get(*indices.get(corner)? as usize)
}
