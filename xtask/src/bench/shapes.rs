//! Procedural scenes for the benchmark.

use std::f32::consts::TAU;

use glam::{DMat4, Vec3, dvec3, vec3};
use subline::{Axis, Camera, Material, Mesh, Node, Picture, Scene, builtin};

/// A smooth surface of `columns * rows * 2` triangles, from a function of u and v that each run from 0 to 1.
/// Its front is the side from which v lies counter-clockwise of u.
fn sheet([columns, rows]: [u32; 2], material: usize, place: impl Fn(f32, f32) -> (Vec3, Vec3)) -> Mesh {
    let grid = |columns: u32, rows: u32| (0..rows).flat_map(move |row| (0..columns).map(move |column| (column, row)));
    let corners = [0, 1, columns + 2, 0, columns + 2, columns + 1];
    let indices = grid(columns, rows).flat_map(|(column, row)| corners.map(|by| row * (columns + 1) + column + by));
    let mut mesh = Mesh::new(Vec::new(), indices.collect(), material);
    for (column, row) in grid(columns + 1, rows + 1) {
        let uv = [column as f32 / columns as f32, row as f32 / rows as f32];
        let (position, normal) = place(uv[0], uv[1]);
        mesh.positions.push(position.into());
        mesh.normals.push(normal.normalize().into());
        mesh.uvs[0].push(uv);
    }
    mesh
}

fn closed(mut material: Material, metallic: f32) -> Material {
    (material.double_sided, material.metallic, material.roughness) = (false, metallic, 0.35);
    material
}

/// Few, large, textured triangles: a trefoil of 6,400.
pub fn knot() -> Scene {
    let mut scene = Scene::default();
    let checks =
        |x: u32, y: u32| if (x / 16 + y / 16).is_multiple_of(2) { [230, 120, 30, 255] } else { [240, 235, 220, 255] };
    let texture = scene.add_texture(Picture::from_fn([2048, 128], checks));
    let material = scene.add_material(closed(Material::default().textured(texture), 0.0));
    let spine = |t: f32| vec3(t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin());
    scene.add_mesh(sheet([200, 16], material, |u, v| {
        let ahead = spine(TAU * u + 0.01) - spine(TAU * u - 0.01);
        let side = ahead.cross(Vec3::Z).normalize();
        let out = side * (TAU * v).cos() + side.cross(ahead).normalize() * (TAU * v).sin();
        (spine(TAU * u) + out * 0.55, out)
    }));
    scene
}

/// Balls on a lattice, which take the materials in turn.
fn lattice([wide, high, deep]: [u32; 3], step: f64, columns: u32, materials: &[Material]) -> Scene {
    let mut scene = Scene::default();
    let place = |i: u32| dvec3((i % wide).into(), (i / wide % high).into(), (i / wide / high).into()) * step;
    for (first, material) in (0..).zip(materials) {
        let material = scene.add_material(material.clone());
        scene.meshes.push(builtin::sphere(1.0, columns, material));
        let mut node = Node::default();
        node.meshes.push(scene.meshes.len() - 1);
        node.instances
            .extend((first..wide * high * deep).step_by(materials.len()).map(place).map(DMat4::from_translation));
        scene.add_node(node);
    }
    scene
}

/// Many small triangles, most of them hidden.
pub fn beads() -> Scene {
    let finishes = [([0.9, 0.7, 0.3], 1.0), ([0.1, 0.3, 0.7], 0.0), ([0.7, 0.1, 0.1], 0.0)];
    lattice([14, 6, 6], 2.6, 24, &finishes.map(|(color, metallic)| closed(Material::lit(color), metallic)))
}

/// Tinted glass, blended film and solid balls, which pierce each other.
pub fn bubbles() -> Scene {
    let mut glass = Material::lit([0.6, 0.9, 0.7]).translucent(0.2);
    (glass.filter, glass.roughness) = ([0.6, 0.9, 0.7], 0.2);
    let film = Material::lit([0.9, 0.4, 0.1]).translucent(0.3);
    lattice([4, 2, 2], 1.7, 32, &[glass, film, closed(Material::lit([0.1, 0.3, 0.7]), 0.0)])
}

/// Sheets that each fill the picture, in no order, and too faint for those behind to be left out.
pub fn veils(count: u32) -> Scene {
    let mut scene = Scene::default();
    for veil in 0..count {
        let hue = veil as f32 / count as f32;
        let material = scene.add_material(Material::lit([hue, 0.5, 1.0 - hue]).translucent(0.02));
        let depth = (veil as f32 * 0.618_034).fract();
        scene.add_mesh(Mesh::card([0.0, 0.0, -depth], [9.0, 0.0, 0.0], [0.0, 3.0, 0.0], material));
    }
    scene.cameras.push(Camera::look_at([0.0, 0.0, 4.0], [0.0; 3], Axis::PlusY));
    scene
}

/// Hills of at least that many distinct triangles, in one mesh.
pub fn hills(triangles: u32) -> Scene {
    let mut scene = Scene::default();
    let material = scene.add_material(Material::lit([0.4, 0.5, 0.3]));
    let side = (f64::from(triangles) / 2.0).sqrt().ceil() as u32;
    let mut mesh = sheet([side; 2], material, |u, v| {
        let ((sin_u, cos_u), (sin_v, cos_v)) = ((20.0 * u).sin_cos(), (20.0 * v).sin_cos());
        (vec3(u, 0.03 * sin_u * sin_v, -v), vec3(-0.6 * cos_u * sin_v, 1.0, 0.6 * sin_u * cos_v))
    });
    mesh.uvs = Default::default();
    scene.add_mesh(mesh);
    scene
}
