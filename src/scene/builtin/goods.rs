//! Single objects, such as a shop or a workshop would show. They have no camera and no lights of their own.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Quat, Vec2, Vec3, vec2, vec3};

use super::add;
use super::shapes::{moved, sheet, shifted, sphere, turned};
use crate::{Material, Mesh, Scene};

const SIDES: u32 = 72;

fn material(name: &str, color: [f32; 3], metallic: f32, roughness: f32) -> Material {
    Material { name: name.into(), metallic, roughness, ..Material::lit(color) }
}

/// A smooth curve from the first point to the last, which cuts the corners of those between.
fn rounded(points: &[[f32; 2]]) -> Vec<[f32; 2]> {
    let cut = |points: Vec<Vec2>, _| {
        let between = points.windows(2).flat_map(|ends| [0.25, 0.75].map(|share| ends[0].lerp(ends[1], share)));
        points[..1].iter().copied().chain(between).chain(points.last().copied()).collect()
    };
    (0..3).fold(points.iter().copied().map(Vec2::from).collect(), cut).into_iter().map(Vec2::into).collect()
}

/// An open tube along a path in the XY plane, with a radius at its start and one at its end.
fn tube(path: &[[f32; 2]], radii: [f32; 2]) -> Mesh {
    let last = path.len() - 1;
    sheet([24, last as u32], |column, row| {
        let point = |index: usize| Vec2::from(path[index.min(last)]);
        let along = (point(row as usize + 1) - point(row.saturating_sub(1) as usize)).normalize();
        let turn = Vec2::from_angle(TAU * (column % 24) as f32 / 24.0);
        let normal = (along.perp() * turn.x).extend(-turn.y);
        let radius = radii[1] + (radii[0] - radii[1]) * (1.0 - row as f32 / last as f32).powi(2);
        (point(row as usize).extend(0.0) + normal * radius, normal)
    })
}

/// An enamelled kettle with a steel lid and spout.
pub fn kettle() -> Scene {
    let mut scene = Scene::default();
    let body = [[0.5, 1.22], [0.62, 1.2], [0.84, 0.8], [1.0, 0.3], [1.0, 0.1], [0.92, 0.05], [0.8, 0.05]];
    let enamel = Material { clearcoat: 1.0, ..material("enamel", [0.62, 0.045, 0.025], 0.0, 0.4) };
    add(&mut scene, enamel, [turned(&rounded(&body), SIDES)]);
    let lid = [[0.0, 1.37], [0.25, 1.36], [0.5, 1.29], [0.57, 1.24], [0.57, 1.19]];
    let foot = [[0.9, 0.12], [0.985, 0.11], [0.985, 0.0], [0.9, 0.0], [0.0, 0.0]];
    let spout = [[-0.8, 0.36], [-1.2, 0.36], [-1.3, 0.7], [-1.28, 1.12], [-1.45, 1.24], [-1.62, 1.2]];
    let arch =
        [[-0.62, 1.05], [-0.74, 1.5], [-0.6, 1.95], [-0.3, 1.97], [0.3, 1.97], [0.6, 1.95], [0.74, 1.5], [0.62, 1.05]];
    let steel = [
        turned(&rounded(&lid), SIDES),
        turned(&rounded(&foot), SIDES),
        tube(&rounded(&spout), [0.13, 0.05]),
        tube(&rounded(&arch), [0.032; 2]),
    ];
    add(&mut scene, material("steel", [0.85, 0.84, 0.82], 1.0, 0.2), steel);
    let grip = [[0.0, 0.42], [0.08, 0.42], [0.09, 0.36], [0.11, 0.0], [0.09, -0.36], [0.08, -0.42], [0.0, -0.42]];
    let grip = moved(turned(&rounded(&grip), 32), Quat::from_rotation_z(FRAC_PI_2), Vec3::Y * 1.965);
    add(
        &mut scene,
        material("wood", [0.36, 0.17, 0.06], 0.0, 0.5),
        [grip, shifted(sphere(0.115, 32, 0), Vec3::Y * 1.46)],
    );
    scene
}

/// A plate between two heights, with a hole for each outline but the first. That runs counter-clockwise from above.
fn plate(outlines: &[Vec<Vec2>], [bottom, top]: [f32; 2]) -> Mesh {
    let points = outlines.concat();
    let count = points.len() as u32;
    let starts: Vec<u32> =
        (0..=outlines.len()).map(|n| outlines[..n].iter().map(Vec::len).sum::<usize>() as u32).collect();
    let mut lid: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().map(|p| p.as_dvec2().to_array()), &starts[1..outlines.len()], &mut lid);
    let at = |height: f32| points.iter().map(move |point| [point.x, height, -point.y]);
    let mut mesh = Mesh::new(at(top).chain(at(bottom)).collect(), lid.clone(), 0);
    mesh.join_from(0);
    mesh.indices.extend(lid.iter().rev().map(|corner| corner + count));
    mesh.join_from(lid.len() / 3);
    for ends in starts.windows(2) {
        for (a, b) in (ends[0]..ends[1]).zip((ends[0]..ends[1]).cycle().skip(1)) {
            mesh.push_polygon(&[a, a + count, b + count, b]);
        }
    }
    // Without normals, faces are shaded flat.
    Mesh {
        normals: vec![[0.0; 3]; mesh.positions.len()],
        uvs: [vec![[0.0; 2]; mesh.positions.len()], Vec::new()],
        ..mesh
    }
}

/// A machined bearing housing: a bored hub with four ribs, on a flange with bolt holes.
pub fn housing() -> Scene {
    let arc = |center: Vec2, radius: f32, from: f32, step: f32, count: u32| {
        (0..count).map(move |n| center + Vec2::from_angle(from + step * n as f32) * radius)
    };
    let bolts = [0.0, 1.0, 2.0, 3.0].map(|n| (n * FRAC_PI_2, Vec2::from_angle((n + 0.5) * FRAC_PI_2) * 1.3));
    let hole = |center: Vec2, radius: f32| arc(center, radius, 0.0, -TAU / SIDES as f32, SIDES).collect();
    let mut outlines = vec![bolts.iter().flat_map(|&(from, at)| arc(at, 0.38, from, PI / 32.0, 17)).collect()];
    outlines.extend(bolts.iter().map(|&(_, at)| hole(at, 0.26)).chain([hole(Vec2::ZERO, 0.74)]));
    let hub =
        [[0.36, 0.0], [0.36, 0.72], [0.52, 0.72], [0.52, 1.04], [0.58, 1.1], [0.7, 1.1], [0.74, 1.06], [0.74, 0.22]];
    let seat = [[0.26, 0.0], [0.15, 0.0], [0.15, 0.26], [0.18, 0.29], [0.26, 0.29], [0.26, 0.22]];
    let mut parts = vec![plate(&outlines, [0.0, 0.22])];
    let lathed = |outline: &[[f32; 2]]| outline.windows(2).map(|ends| turned(ends, SIDES)).collect::<Vec<_>>();
    parts.extend(lathed(&hub).into_iter().chain(lathed(&[[0.74, 0.0], [0.36, 0.0]])));
    let rib = [vec2(0.735, 0.22), vec2(1.22, 0.22), vec2(1.22, 0.3), vec2(0.82, 0.88), vec2(0.735, 0.88)];
    for (turn, at) in bolts {
        parts.extend(lathed(&seat).into_iter().map(|ring| shifted(ring, vec3(at.x, 0.0, -at.y))));
        let upright = Quat::from_rotation_y(turn) * Quat::from_rotation_x(FRAC_PI_2);
        parts.push(moved(plate(&[rib.into()], [-0.07, 0.07]), upright, Vec3::ZERO));
    }
    let mut scene = Scene::default();
    add(&mut scene, material("aluminium", [0.42, 0.53, 0.66], 0.2, 0.45), parts);
    scene
}

/// A stoppered flask of thick green glass, and two marbles.
pub fn flask() -> Scene {
    let glass = |name: &str, color: [f32; 3], thickness: f32| Material {
        transmission: 1.0,
        thickness,
        ..material(name, color, 0.0, 0.0)
    };
    let mut scene = Scene::default();
    let body = [
        [0.0, 1.72],
        [0.3, 1.72],
        [0.32, 1.64],
        [0.18, 1.6],
        [0.17, 1.3],
        [0.45, 1.12],
        [0.85, 0.8],
        [0.85, 0.3],
        [0.55, 0.0],
        [0.4, 0.0],
        [0.0, 0.0],
    ];
    add(&mut scene, glass("flask", [0.62, 0.92, 0.84], 0.7), [turned(&rounded(&body), SIDES)]);
    let stopper = shifted(sphere(0.22, 48, 0), Vec3::Y * 1.91);
    let marble = shifted(sphere(0.26, 48, 0), vec3(1.15, 0.26, 0.1));
    add(&mut scene, glass("amber", [1.0, 0.6, 0.16], 0.35), [stopper, marble]);
    add(&mut scene, glass("cobalt", [0.3, 0.5, 1.0], 0.3), [shifted(sphere(0.19, 48, 0), vec3(-0.55, 0.19, 0.95))]);
    scene
}
