//! What stands in the showcase's garden. Lengths are metres.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Affine2, Quat, Vec2, Vec3, vec2, vec3};

use super::noise::Dice;
use super::shapes::{card, cuboid, cylinder, moved, ring, rod, sheet, shifted, sphere, turned};
use super::{add, paint};
use crate::{Material, Mesh, Scene, Wrap};

/// The height of the terrace's floor.
pub(super) const FLOOR: f32 = 0.12;

fn metal(name: &str, color: [f32; 3], roughness: f32) -> Material {
    Material { metallic: 0.8, roughness, double_sided: false, ..Material::lit(color).named(name) }
}

fn matt(name: &str, color: [f32; 3]) -> Material {
    Material { roughness: 0.8, double_sided: false, ..Material::lit(color).named(name) }
}

/// `count` directions, evenly spread over a full turn.
fn around(count: u32) -> impl Iterator<Item = Vec2> + Clone {
    (0..count).map(move |step| Vec2::from_angle(TAU * step as f32 / count as f32))
}

/// A paved floor of two triangles, within a kerb.
pub(super) fn add_terrace(scene: &mut Scene, half: Vec2) {
    let mut paving = scene.add_texture(paint::paving());
    paving.transform = Affine2::from_scale(half);
    let floor = Material { roughness: 0.7, ..matt("floor", [0.7, 0.7, 0.76]).textured(paving) };
    add(scene, floor, [card(Vec3::Y * FLOOR, Vec3::X * half.x, Vec3::NEG_Z * half.y)]);
    let kerb = [-1.0, 1.0].into_iter().flat_map(|side| {
        let along_x = shifted(cuboid([2.0 * half.x + 0.4, 0.18, 0.2], 0), vec3(0.0, 0.09, side * (half.y + 0.1)));
        [along_x, shifted(cuboid([0.2, 0.18, 2.0 * half.y], 0), vec3(side * (half.x + 0.1), 0.09, 0.0))]
    });
    add(scene, matt("kerb", [0.36, 0.33, 0.3]), kerb);
}

/// An armillary sphere on a stand of straight wires, which cross in ever finer patterns.
pub(super) fn add_armillary(scene: &mut Scene, foot: Vec3) {
    let plinth = turned(&[[0.0, 0.16], [0.6, 0.16], [0.62, 0.14], [0.62, 0.08], [0.72, 0.08], [0.72, 0.0]], 64);
    add(scene, matt("marble", [0.7, 0.68, 0.64]), [shifted(plinth, foot)]);

    let (center, level) = (foot + Vec3::Y * 1.85, Quat::from_rotation_x(FRAC_PI_2));
    let on_hoop = |direction: Vec2, radius: f32, y: f32| foot + vec3(direction.x * radius, y, direction.y * radius);
    let wire = |out: Vec2, twist: f32| {
        rod(on_hoop(out, 0.52, 0.18), on_hoop(Vec2::from_angle(twist).rotate(out), 0.33, 1.2), 0.0028)
    };
    let mut brass: Vec<_> = around(40).flat_map(|out| [wire(out, 2.1), wire(out, -2.1)]).collect();
    brass.extend([(0.52, 0.18), (0.33, 1.2)].map(|(r, y)| moved(ring(r, 0.02, 48), level, foot + Vec3::Y * y)));

    let tilt = Quat::from_rotation_y(0.5) * Quat::from_rotation_z(-0.41);
    let mut globe = vec![ring(0.74, 0.022, 72), moved(ring(0.74, 0.022, 72), level, Vec3::ZERO)];
    globe.push(moved(ring(0.69, 0.016, 72), Quat::from_rotation_z(0.7) * Quat::from_rotation_x(1.2), Vec3::ZERO));
    globe
        .extend((0..6).map(|i| moved(ring(0.64, 0.004, 48), Quat::from_rotation_y(TAU * i as f32 / 12.0), Vec3::ZERO)));
    let parallels = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|latitude| Vec2::from_angle(latitude) * 0.64);
    globe.extend(parallels.map(|at| moved(ring(at.x, 0.004, 48), level, Vec3::Y * at.y)));
    globe.push(rod(Vec3::Y * -0.9, Vec3::Y * 0.95, 0.01));
    globe.push(turned(&[[0.0, 1.1], [0.04, 0.93], [0.0, 0.95]], 12));
    brass.extend(globe.into_iter().map(|part| moved(part, tilt, center)));
    add(scene, metal("brass", [1.0, 0.72, 0.3], 0.34), brass);
    add(scene, metal("copper", [0.98, 0.5, 0.32], 0.2), [shifted(sphere(0.24, 40, 0), center)]);
}

/// Three round panes of tinted glass, which overlap and pierce each other.
pub(super) fn add_glass(scene: &mut Scene, foot: Vec3) {
    let panes = [
        ("blue_glass", [0.2, 0.7, 1.0], vec3(-0.5, 0.66, 0.3), 0.6, -0.1),
        ("amber_glass", [1.0, 0.75, 0.2], vec3(0.1, 1.02, -0.1), 0.7, 0.3),
        ("rose_glass", [1.0, 0.28, 0.5], vec3(0.55, 0.6, 0.35), 0.54, 0.1),
    ];
    let mut rims = Vec::new();
    for (name, color, offset, radius, turn) in panes {
        let (center, turn) = (foot + offset, Quat::from_rotation_y(turn));
        let pane = moved(turned(&[[0.0, 0.0], [radius, 0.0]], 48), turn * Quat::from_rotation_x(FRAC_PI_2), center);
        // A thin surface scatters no light from behind; a faint glow stands in for that.
        let glass = Material { emissive: color.map(|channel| 0.16 * channel), ..Material::lit(color).named(name) };
        add(scene, Material { transmission: 0.85, roughness: 0.04, ..glass }, [pane]);
        let base = center.with_y(foot.y + 0.015);
        rims.push(moved(ring(radius, 0.012, 48), turn, center));
        rims.extend([rod(base, center - Vec3::Y * radius, 0.014), shifted(cylinder(0.14, 0.03, 24, 0), base)]);
    }
    add(scene, metal("steel", [0.85, 0.86, 0.9], 0.4), rims);
}

/// A bowl of embers, and the smoke that rises from it.
pub(super) fn add_brazier(scene: &mut Scene, foot: Vec3) {
    let outline = [[0.0, 0.5], [0.36, 0.56], [0.38, 0.56], [0.33, 0.45], [0.24, 0.37], [0.12, 0.33], [0.0, 0.32]];
    let leg = |out: Vec2| rod(foot + vec3(out.x, 0.0, out.y) * 0.32, foot + vec3(out.x, 2.0, out.y) * 0.19, 0.014);
    add(scene, metal("bowl", [0.3, 0.26, 0.24], 0.5), around(3).map(leg).chain([shifted(turned(&outline, 32), foot)]));

    let mut dice = Dice::new(5);
    let ember = |_| {
        let at = dice.in_disc() * 0.27;
        let lump = shifted(sphere(dice.between(0.035, 0.06), 6, 0), foot + vec3(at.x, 0.63 - 0.3 * at.length(), at.y));
        let heat = dice.between(0.1, 1.0);
        Mesh { colors: vec![[0.3 + 0.7 * heat, 0.5 * heat * heat, 0.05 * heat, 1.0]; lump.positions.len()], ..lump }
    };
    add(scene, Material::unlit([1.0; 3]).named("embers"), (0..48).map(ember));

    let mut smoke = Material::unlit([1.0; 3]).textured(scene.add_texture(paint::puff()).wrapped(Wrap::Clamp));
    smoke.alpha_table = vec![0.0, 0.35, 0.6];
    smoke.edge_fade = Some(Material::EDGE_FADE);
    let puff = |step: u32| {
        let age = step as f32 / 20.0;
        let drift = vec3(0.8 * age * age + 0.12 * (age * 9.0).sin(), 0.75 + 2.3 * age, dice.between(-0.1, 0.1));
        let turn = Quat::from_rotation_y(dice.between(-0.7, 0.7)) * Quat::from_rotation_z(dice.between(0.0, TAU));
        let size = 0.22 + 0.42 * age;
        let color = vec3(0.9, 0.5, 0.28).lerp(vec3(0.56, 0.52, 0.58), (age * 3.0).min(1.0)).extend(0.8 - 0.6 * age);
        Mesh { colors: vec![color.into(); 4], ..card(foot + drift, turn * Vec3::X * size, turn * Vec3::Y * size) }
    };
    // The picture gives only the translucency; this table lifts its grey back towards white.
    smoke.modulation_table = vec![[3.0; 3], [1.6; 3], [1.0; 3]];
    add(scene, smoke.translucent(1.0).named("smoke"), (0..20).map(puff));
}

/// A cinema screen of 16:9 between two posts.
pub(super) fn add_screen(scene: &mut Scene, foot: Vec3, turn: f32) {
    let (turn, half, center) = (Quat::from_rotation_y(turn), vec2(1.6, 0.9), Vec3::Y * 1.75);
    let film = Material::unlit([1.0; 3]).textured(scene.add_texture(paint::film()).wrapped(Wrap::Clamp));
    let face = card(center + Vec3::Z * 0.04, Vec3::X * half.x, Vec3::Y * half.y);
    add(scene, film.named("screen"), [moved(face, turn, foot)]);
    let posts = [-1.0, 1.0].map(|side| shifted(cuboid([0.1, 2.8, 0.12], 0), vec3(side * (half.x + 0.1), 1.4, 0.0)));
    let board = shifted(cuboid([2.0 * half.x + 0.1, 2.0 * half.y + 0.12, 0.06], 0), center);
    add(
        scene,
        matt("timber", [0.12, 0.07, 0.04]),
        posts.into_iter().chain([board]).map(|part| moved(part, turn, foot)),
    );
}

/// A railing of thin balusters, with poles above it from which strings of bulbs hang.
pub(super) fn add_railing(scene: &mut Scene, poles: &[Vec3]) {
    let (mut iron, mut bulbs) = (Vec::new(), Vec::new());
    iron.extend(poles.iter().map(|&foot| rod(foot, foot + Vec3::Y * 3.5, 0.022)));
    for ends in poles.windows(2) {
        let at = |t: f32, height: f32| ends[0].lerp(ends[1], t) + Vec3::Y * height;
        let steps = |gap: f32| {
            let count = (ends[0].distance(ends[1]) / gap).round();
            (0..count as u32).map(move |step| (step as f32 / count, (step + 1) as f32 / count))
        };
        iron.extend([(0.12, 0.008), (0.72, 0.008), (0.85, 0.016)].map(|(y, r)| rod(at(0.0, y), at(1.0, y), r)));
        iron.extend(steps(0.09).map(|(t, _)| rod(at(t, 0.12), at(t, 0.85), 0.005)));
        let hanging = |t: f32| at(t, 3.45 - 2.0 * t * (1.0 - t));
        for (from, to) in steps(0.3) {
            iron.push(rod(hanging(from), hanging(to), 0.004));
            bulbs.push(shifted(sphere(0.032, 8, 0), hanging(to) - Vec3::Y * 0.035));
        }
    }
    add(scene, matt("iron", [0.025, 0.025, 0.03]), iron);
    add(scene, Material::unlit([1.0, 0.86, 0.5]).named("bulbs"), bulbs);
}

/// A far-off big wheel, whose spokes are thinner than a pixel.
pub(super) fn add_wheel(scene: &mut Scene, foot: Vec3, radius: f32) {
    let (hub, turn) = (Vec3::Y * radius * 1.15, Quat::from_rotation_y(-0.5));
    let mut frame = Vec::new();
    for side in [-0.2, 0.2] {
        let center = hub + Vec3::Z * side;
        frame.extend([1.0, 0.9].map(|part| shifted(ring(radius * part, 0.018, 64), center)));
        frame.extend(around(48).map(|out| rod(center + Vec3::Z * side, center + out.extend(0.0) * radius, 0.006)));
        frame.extend([-0.45, 0.45].map(|x| rod(vec3(x * radius, 0.0, 5.0 * side), center + Vec3::Z * side, 0.05)));
    }
    frame.push(shifted(sphere(0.2, 12, 0), hub));
    add(scene, matt("wheel", [0.1, 0.07, 0.12]), frame.into_iter().map(|part| moved(part, turn, foot)));

    let profile = [vec2(0.0, 0.0), vec2(0.17, -0.1), vec2(0.19, -0.3), vec2(0.12, -0.4), vec2(0.0, -0.4)];
    let cabin = sheet([8, 4], |column, row| {
        let (out, at) = (Vec2::from_angle(-TAU * (column % 8) as f32 / 8.0), profile[row as usize]);
        (vec3(out.x * at.x, at.y, out.y * at.x), vec3(out.x * at.x, at.y + 0.2, out.y * at.x).normalize())
    });
    let cabins = around(16).map(|out| moved(shifted(cabin.clone(), hub + out.extend(0.0) * radius), turn, foot));
    add(scene, matt("cabins", [0.75, 0.12, 0.08]), cabins);
}
