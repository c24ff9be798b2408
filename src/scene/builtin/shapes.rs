//! Simple meshes, with normals and texture coordinates.

use std::f32::consts::{PI, TAU};

use glam::{Quat, Vec2, Vec3, vec2, vec3};

use crate::Mesh;

/// A sphere about the origin, with `segments` sides around its equator.
///
/// A texture wraps around it like a map of the world, upright, with its middle towards +Z.
pub fn sphere(radius: f32, segments: u32, material: usize) -> Mesh {
    let rings = (segments / 2).max(2);
    let profile: Vec<_> = (0..=rings)
        .map(|ring| {
            let (sine, cosine) = (PI * ring as f32 / rings as f32).sin_cos();
            let normal = vec2(if ring == rings { 0.0 } else { sine }, cosine);
            (normal * radius, normal)
        })
        .collect();
    Mesh { material, ..revolved(&profile, segments) }
}

/// A closed cylinder about the Y axis, centred on the origin, with `segments` sides.
///
/// A texture wraps once around its side, upright, with its middle towards +Z. Each lid continues the nearest row.
pub fn cylinder(radius: f32, height: f32, segments: u32, material: usize) -> Mesh {
    let (top, bottom) = (vec2(radius, height / 2.0), vec2(radius, -height / 2.0));
    let lid = |from: Vec2, to: Vec2, normal: Vec2, v: f32| {
        let mut lid = revolved(&[(from, normal), (to, normal)], segments);
        lid.uvs[0].iter_mut().for_each(|uv| uv[1] = v);
        lid
    };
    let side = revolved(&[(top, Vec2::X), (bottom, Vec2::X)], segments);
    joined([side, lid(top * Vec2::Y, top, Vec2::Y, 0.0), lid(bottom, bottom * Vec2::Y, Vec2::NEG_Y, 1.0)], material)
}

/// A box of that width, height and depth, centred on the origin. Each face shows a whole texture.
pub fn cuboid(size: [f32; 3], material: usize) -> Mesh {
    let half = Vec3::from(size) / 2.0;
    let sides = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].map(|out| (out, Vec3::Y));
    let faces = sides.into_iter().chain([(Vec3::Y, Vec3::NEG_Z), (Vec3::NEG_Y, Vec3::Z)]);
    joined(faces.map(|(out, up)| card(out * half, up.cross(out) * half, up * half)), material)
}

/// [`Mesh::card`] with normals.
pub(super) fn card(center: Vec3, right: Vec3, up: Vec3) -> Mesh {
    let normals = vec![right.cross(up).normalize_or_zero().into(); 4];
    Mesh { normals, ..Mesh::card(center.into(), right.into(), up.into(), 0) }
}

/// A surface from the position and normal at each column and row. From its front, columns run right and rows down.
pub(super) fn sheet([columns, rows]: [u32; 2], vertex: impl Fn(u32, u32) -> (Vec3, Vec3)) -> Mesh {
    let mut mesh = Mesh::default();
    let grid = |columns: u32, rows: u32| (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)));
    for (column, row) in grid(columns + 1, rows + 1) {
        let (position, normal) = vertex(column, row);
        mesh.positions.push(position.into());
        mesh.normals.push(normal.into());
        mesh.uvs[0].push([column as f32 / columns as f32, row as f32 / rows as f32]);
    }
    for (column, row) in grid(columns, rows) {
        let above = row * (columns + 1) + column;
        let below = above + columns + 1;
        let first = mesh.indices.len() / 3;
        for triangle in [[above, below, below + 1], [above, below + 1, above + 1]] {
            // At a pole, one triangle of each pair has no area.
            let [a, b, c] = triangle.map(|corner| mesh.positions[corner as usize]);
            if a != b && b != c && c != a {
                mesh.indices.extend(triangle);
            }
        }
        mesh.join_from(first);
    }
    mesh
}

/// A profile of (radius, height) points with their normals, from the top down, turned about the Y axis.
fn revolved(profile: &[(Vec2, Vec2)], segments: u32) -> Mesh {
    let segments = segments.max(3);
    sheet([segments, profile.len() as u32 - 1], |column, row| {
        // The last column is exactly the first, or the seam would have cracks.
        let (sine, cosine) = (TAU * (column % segments) as f32 / segments as f32).sin_cos();
        let turned = |point: Vec2| vec3(-sine * point.x, point.y, -cosine * point.x);
        (turned(profile[row as usize].0), turned(profile[row as usize].1))
    })
}

/// A solid as a lathe turns it, from an outline of (radius, height) that runs from the top down. Gentle bends are
/// smooth and sharp ones keep their crease.
pub(super) fn turned(outline: &[[f32; 2]], segments: u32) -> Mesh {
    let points: Vec<_> = outline.iter().copied().map(Vec2::from).collect();
    let normals: Vec<_> = points.windows(2).map(|ends| (ends[1] - ends[0]).perp().normalize()).collect();
    let mut profile = Vec::new();
    for (i, &normal) in normals.iter().enumerate() {
        let beside = |other: usize| normals.get(other).filter(|other| other.dot(normal) > 0.75);
        let blended = |other: usize| beside(other).map_or(normal, |&other| (normal + other).normalize());
        profile.extend([(points[i], blended(i.wrapping_sub(1))), (points[i + 1], blended(i + 1))]);
    }
    revolved(&profile, segments)
}

/// A ring about the Z axis, of wire with that radius.
pub(super) fn ring(radius: f32, wire: f32, segments: u32) -> Mesh {
    const SIDES: u32 = 8;
    let normals = (0..=SIDES).map(|side| Vec2::from_angle(-TAU * (side % SIDES) as f32 / SIDES as f32));
    let profile: Vec<_> = normals.map(|normal| (vec2(radius, 0.0) + normal * wire, normal)).collect();
    moved(revolved(&profile, segments), Quat::from_rotation_x(PI / 2.0), Vec3::ZERO)
}

/// A thin open tube between two points.
pub(super) fn rod(from: Vec3, to: Vec3, radius: f32) -> Mesh {
    let tube = revolved(&[(vec2(radius, from.distance(to)), Vec2::X), (vec2(radius, 0.0), Vec2::X)], 5);
    moved(tube, Quat::from_rotation_arc(Vec3::Y, (to - from).normalize()), from)
}

/// The mesh turned about the origin, then shifted.
pub(super) fn moved(mut mesh: Mesh, rotation: Quat, offset: Vec3) -> Mesh {
    mesh.positions.iter_mut().for_each(|position| *position = (rotation * Vec3::from(*position) + offset).into());
    mesh.normals.iter_mut().for_each(|normal| *normal = (rotation * Vec3::from(*normal)).into());
    mesh
}

/// The mesh shifted.
pub(super) fn shifted(mesh: Mesh, offset: Vec3) -> Mesh {
    moved(mesh, Quat::IDENTITY, offset)
}

/// One mesh of parts that have the same vertex lists.
pub(super) fn joined(parts: impl IntoIterator<Item = Mesh>, material: usize) -> Mesh {
    let mut whole = Mesh { material, ..Mesh::default() };
    for part in parts {
        let first = whole.positions.len() as u32;
        whole.joined.resize(whole.indices.len() / 3, false);
        whole.joined.extend(part.joined);
        whole.indices.extend(part.indices.iter().map(|index| first + index));
        whole.positions.extend(part.positions);
        whole.normals.extend(part.normals);
        whole.colors.extend(part.colors);
        whole.uvs[0].extend(&part.uvs[0]);
    }
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By the divergence theorem, which gives the true volume only if the mesh is closed and wound outwards.
    fn volume(mesh: &Mesh) -> f32 {
        let corner = |index: u32| Vec3::from(mesh.positions[index as usize]) + vec3(3.0, 2.0, 1.0);
        mesh.indices.chunks(3).map(|t| corner(t[0]).dot(corner(t[1]).cross(corner(t[2]))) / 6.0).sum()
    }

    #[test]
    fn shapes_are_closed_and_face_outwards() {
        let ball = (sphere(2.0, 128, 0), 4.0 / 3.0 * PI * 8.0);
        for (mesh, expected) in [ball, (cylinder(1.0, 3.0, 128, 0), 3.0 * PI), (cuboid([1.0, 2.0, 3.0], 0), 6.0)] {
            assert!((volume(&mesh) / expected - 1.0).abs() < 2e-3, "{} for {expected}", volume(&mesh));
            assert_eq!(mesh.normals.len(), mesh.positions.len());
            assert!(mesh.positions.iter().zip(&mesh.normals).all(|(&p, &n)| Vec3::from(p).dot(n.into()) > 0.0));
        }
    }

    #[test]
    fn a_texture_faces_the_front_upright_and_unmirrored() {
        let mesh = sphere(1.0, 8, 0);
        let at = |uv: [f32; 2]| Vec3::from(mesh.positions[mesh.uvs[0].iter().position(|&at| at == uv).unwrap()]);
        assert!(at([0.5, 0.5]).abs_diff_eq(Vec3::Z, 1e-6));
        assert!(at([0.75, 0.5]).abs_diff_eq(Vec3::X, 1e-6));
        assert!(at([0.5, 0.0]).abs_diff_eq(Vec3::Y, 1e-6));
    }
}
