//! From meshes, morphs and skins to triangles in world coordinates.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec2, Vec4};

use super::channels::rgb;
use super::polygons::{Polygons, Triangle, Vertex};
use crate::{Mesh, MorphTarget, Placement, Scene, Topology, View};

/// All the scene's triangles.
pub(super) fn triangles(scene: &Scene) -> Polygons {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for (rank, placement) in scene.placements().iter().enumerate() {
        let mesh = &scene.meshes[placement.mesh];
        if mesh.topology != Topology::Triangles {
            continue;
        }
        let (first, mirrored) = (vertices.len(), placement.transform.determinant() < 0.0);
        vertices.extend((0..mesh.positions.len()).map(|index| posed(mesh, placement, index)));
        triangles.extend(mesh.indices.chunks(3).enumerate().map(|(number, indices)| Triangle {
            corners: if mirrored { [0, 2, 1] } else { [0, 1, 2] }.map(|corner| first + indices[corner] as usize),
            node: placement.node,
            material: mesh.material,
            order: (rank, number),
            scale: placement.scale(),
            stroke: false,
        }));
    }
    Polygons::new(vertices, triangles)
}

/// The scene's lines and points, each as two triangles that have the right width in this view.
pub(super) fn strokes(scene: &Scene, view: &View) -> Polygons {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for (rank, placement) in scene.placements().iter().enumerate() {
        let mesh = &scene.meshes[placement.mesh];
        let vertex = |index: u32| facing(view, posed(mesh, placement, index as usize));
        let quads: Vec<_> = match mesh.topology {
            Topology::Triangles => continue,
            Topology::Lines => {
                mesh.indices.chunks(2).filter_map(|i| ribbon(view, vertex(i[0]), vertex(i[1]))).collect()
            }
            Topology::Points => mesh.indices.iter().map(|&index| square(view, vertex(index))).collect(),
        };
        for (number, quad) in quads.into_iter().enumerate() {
            triangles.extend([[0, 1, 2], [0, 2, 3]].map(|corners| Triangle {
                corners: corners.map(|corner| vertices.len() + corner),
                node: placement.node,
                material: mesh.material,
                order: (rank, number),
                scale: 1.0,
                stroke: true,
            }));
            vertices.extend(quad);
        }
    }
    Polygons::new(vertices, triangles)
}

fn posed(mesh: &Mesh, placement: &Placement, index: usize) -> Vertex {
    let morphed = |rest: DVec3, list: fn(&MorphTarget) -> &[[f32; 3]]| {
        let targets = mesh.morph_targets.iter().zip(placement.weights.iter());
        let offsets = targets.filter_map(|(target, &weight)| Some(rgb(*list(target).get(index)?) * f64::from(weight)));
        rest + offsets.sum::<DVec3>()
    };
    let matrix = if placement.joints.is_empty() { placement.transform } else { skinning(mesh, placement, index) };
    let linear = DMat3::from_mat4(matrix);
    let handedness = linear.determinant().signum();
    // The cofactors turn a normal as the inverse transpose does, and are there for a flattened node too.
    let (x, y, z) = (linear.x_axis, linear.y_axis, linear.z_axis);
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
    let normal = |&normal: &[f32; 3]| (cofactors * morphed(rgb(normal), |target| &target.normals)).try_normalize();
    let tangent = |&[x, y, z, w]: &[f32; 4]| {
        let direction = (linear * morphed(rgb([x, y, z]), |target| &target.tangents)).try_normalize()?;
        Some(direction.extend(f64::from(w) * handedness))
    };
    Vertex {
        position: linear * morphed(rgb(mesh.positions[index]), |target| &target.positions) + matrix.w_axis.truncate(),
        normal: mesh.normals.get(index).and_then(normal),
        tangent: mesh.tangents.get(index).and_then(tangent),
        uvs: mesh.uvs.each_ref().map(|set| set.get(index).map_or(DVec2::ZERO, |&uv| Vec2::from(uv).as_dvec2())),
        color: mesh.colors.get(index).map_or(DVec4::ONE, |&color| Vec4::from(color).as_dvec4()),
    }
}

fn skinning(mesh: &Mesh, placement: &Placement, index: usize) -> DMat4 {
    let sets = mesh.joints.iter().zip(&mesh.weights);
    sets.flat_map(|(joints, weights)| joints[index].into_iter().zip(weights[index]))
        .filter(|&(_, weight)| weight != 0.0)
        .map(|(joint, weight)| placement.joints[usize::from(joint)] * f64::from(weight))
        .sum()
}

/// A vertex's place in the picture, in pixels right of and above the view axis, and its depth.
pub(super) fn seen(view: &View, vertex: &Vertex) -> (DVec2, f64) {
    let local = view.camera.rotation.inverse() * (vertex.position - view.camera.eye);
    (local.truncate() / pixel_size(view, -local.z), -local.z)
}

fn pixel_size(view: &View, depth: f64) -> DVec2 {
    (if view.camera.is_perspective() { depth } else { 1.0 }) / view.camera.intrinsics(view.size).focal
}

/// The vertex moved across the picture by that many pixels, at the same depth.
fn beside(view: &View, vertex: Vertex, pixels: DVec2) -> Vertex {
    let offset = view.camera.rotation * (pixels * pixel_size(view, seen(view, &vertex).1)).extend(0.0);
    Vertex { position: vertex.position + offset, ..vertex }
}

/// The vertex with its normal on the side that the eye is on.
fn facing(view: &View, vertex: Vertex) -> Vertex {
    let camera = &view.camera;
    let to_eye = if camera.is_perspective() { camera.eye - vertex.position } else { camera.rotation * DVec3::Z };
    Vertex { normal: vertex.normal.map(|normal| if normal.dot(to_eye) < 0.0 { -normal } else { normal }), ..vertex }
}

fn square(view: &View, center: Vertex) -> [Vertex; 4] {
    let half = f64::from(view.settings.point_size) / 2.0;
    [[-half, -half], [half, -half], [half, half], [-half, half]].map(|corner| beside(view, center, corner.into()))
}

/// A rectangle in the picture, which ends where the line does.
fn ribbon(view: &View, from: Vertex, to: Vertex) -> Option<[Vertex; 4]> {
    let (from, to) = (cut_at_near(view, from, to)?, cut_at_near(view, to, from)?);
    let along = (seen(view, &to).0 - seen(view, &from).0).try_normalize()?;
    let left = along.perp() * f64::from(view.settings.line_width) / 2.0;
    Some([(from, -left), (to, -left), (to, left), (from, left)].map(|(end, offset)| beside(view, end, offset)))
}

/// `end`, or if that is too near, the place on the way to `other` where the line comes into view.
fn cut_at_near(view: &View, end: Vertex, other: Vertex) -> Option<Vertex> {
    let (near, depth, other_depth) = (view.camera.near, seen(view, &end).1, seen(view, &other).1);
    if depth >= near {
        return Some(end);
    }
    let t = (near - depth) / (other_depth - depth);
    (other_depth > near).then(|| Vertex {
        position: end.position.lerp(other.position, t),
        uvs: [0, 1].map(|set| end.uvs[set].lerp(other.uvs[set], t)),
        color: end.color.lerp(other.color, t),
        ..end
    })
}
