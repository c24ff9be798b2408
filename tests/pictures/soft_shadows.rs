//! Shadows of lights that have a size, and the edge of a coarse mesh's own.

use std::f32::consts::PI;

use subline::glam::Vec3;
use subline::*;

use crate::judge::*;
use crate::stage::*;

/// The filter's levels are bell-shaped. A mix of two differs from a disc's penumbra by up to 0.05, and lies a little
/// differently on the cells from place to place.
const PENUMBRA: f32 = 0.06;

fn shadowed(view: View) -> View {
    view.with(|view| view.settings.shadows = Shadows::Fine)
}

fn sized(light: Light, size: f32) -> Light {
    light.with(|light| light.size = size)
}

/// For each pixel and channel, the part of the light that shadows leave.
fn light_left(scene: &Scene, view: &View) -> Vec<[f32; 3]> {
    let view =
        view.clone().with(|v| (v.settings.precision, v.settings.tone_map) = (Precision::Linear, ToneMap::Unbounded));
    let (full, left) = (draw(scene, &view), draw(scene, &shadowed(view)));
    full.to_linear()
        .iter()
        .zip(left.to_linear().iter())
        .map(|(full, left)| [0, 1, 2].map(|i| left[i] / full[i]))
        .collect()
}

/// The part of a disc that shows beside a straight edge, so many radii from its middle.
fn beside_edge(radii: f32) -> f32 {
    let t = radii.clamp(-1.0, 1.0);
    0.5 + (t * (1.0 - t * t).sqrt() + t.asin()) / PI
}

/// From between the square at z = 0 and what is above z = 0.2.
fn from_below(size: [u32; 2]) -> View {
    flat_view(size).with(|view| view.camera.eye.z = 0.2)
}

/// Over all that has x below 0.
fn half_roof(height: f32) -> Mesh {
    card([-1.5, 0.0, height], Vec3::X * 1.5, Vec3::Y * 3.0)
}

#[test]
fn a_straight_edge_has_the_penumbra_of_a_disc() {
    let sun = |degrees| sized(Light::directional([0.0, 0.0, -1.0], 1.0), degrees);
    let bulb = |diameter| sized(Light::point([0.0, 0.0, 5.0], 25.0), diameter);
    let of_sun = |height: f32, degrees: f32| (sun(degrees), height, height * (degrees / 2.0).to_radians().tan());
    let of_bulb = |height: f32, diameter: f32| (bulb(diameter), height, diameter / 2.0 * height / (5.0 - height));
    for (light, height, radius) in
        [of_sun(0.5, 24.0), of_sun(1.0, 24.0), of_sun(3.0, 20.0), of_bulb(1.0, 1.5), of_bulb(2.0, 1.0)]
    {
        let case = format!("{:?} of {} at {height}", light.kind, light.size);
        let mut scene = scene_of([square(0.0), half_roof(height)].map(|mesh| (mesh, plastic(WHITE, 1.0))));
        scene.lights.push(light);
        let row: Vec<f32> =
            light_left(&scene, &from_below([96, 96]))[48 * 96..][..96].iter().map(|left| left[0]).collect();
        let expected: Vec<f32> = (0..96).map(|x| beside_edge(((x as f32 + 0.5) / 48.0 - 1.0) / radius)).collect();
        assert_near(&case, &row, &expected, PENUMBRA);
        assert!(row.windows(2).all(|pair| pair[1] > pair[0] - 0.005), "{case}: it does not rise steadily: {row:?}");
    }
}

#[test]
fn cut_outs_and_tinted_glass_cast_soft_shadows() {
    let mut scene = scene_of([(square(0.0), plastic(WHITE, 1.0))]);
    scene.lights.push(sized(Light::directional([0.0, 0.0, -1.0], 1.0), 24.0));
    let mut leaf = scene.clone();
    let left_half = leaf.add_texture(cut_out([2, 1], |x, _| x == 0)).wrapped(Wrap::Clamp);
    add(
        &mut leaf,
        card([0.0, 0.0, 1.5], Vec3::X * 3.0, Vec3::Y * 3.0),
        unlit_with(AlphaMode::Mask).textured(left_half),
    );
    let tint = [0.9, 0.5, 0.1];
    add(&mut scene, half_roof(1.5), plastic(tint, 0.0).with(|material| material.transmission = 1.0));
    for (case, scene, passed) in [("leaf", leaf, [0.0; 3]), ("glass", scene, tint)] {
        for (x, left) in light_left(&scene, &from_below([64, 64]))[32 * 64..][..64].iter().enumerate() {
            let open = beside_edge(((x as f32 + 0.5) / 32.0 - 1.0) / (1.5 * 12f32.to_radians().tan()));
            assert_near(&format!("{case} at {x}"), left, &passed.map(|part| part + (1.0 - part) * open), PENUMBRA);
        }
    }
}

#[test]
fn a_shadow_is_sharp_at_contact_and_widens_with_distance() {
    // From above, a wall along x = 0 that ends at z = 0. Its shadow runs to +x, and its edge along z = 0.
    let wall = card([0.0, 1.5, -1.0], Vec3::Z, Vec3::Y * 1.5);
    let mut scene = scene_of([floor(3.0), wall].map(|mesh| (mesh, plastic(WHITE, 1.0))));
    scene.lights.push(sized(Light::directional([1.0, -1.0, 0.0], 1.0), 16.0));
    let [_, view] = both_projections(view_from([0.0, 5.0, 0.0], [0.0; 3], [128, 128]), 1.0);
    let left = light_left(&scene, &view);
    for x in [65, 80, 120] {
        let radius = (x as f32 - 63.5) * 2f32.sqrt() * 8f32.to_radians().tan();
        let column: Vec<f32> = (32..96).map(|y| left[y * 128 + x][0]).collect();
        // Light on the wrong side of the middle, which grows with the width: 2 / 3π of the radius on each.
        let strayed = column.iter().map(|left| left.min(1.0 - left)).sum::<f32>();
        let due = radius * 4.0 / (3.0 * PI);
        assert!((strayed - due).abs() < 0.3 * due + 0.6, "at {x}, {strayed} pixels for {due}: {column:?}");
        assert!(column[0].min(column[63]) < 0.005 && column[0].max(column[63]) > 0.995, "at {x}: {column:?}");
    }
}

fn yard(light: Light) -> Scene {
    let post = card([-0.7, 0.5, 0.0], Vec3::X * 0.08, Vec3::Y * 0.5);
    let parts = [floor(3.0), ball([0.4, 0.4, 0.0], 0.4, 24), post];
    scene_of(parts.map(|mesh| (mesh, plastic([0.8; 3], 0.8)))).with(|scene| scene.lights.push(light))
}

/// The error against rays over the light's disc is at most half of what sharp shadows have.
#[track_caller]
fn assert_follows_rays(case: &str, scene: &Scene, view: &View) {
    let sharp = scene.clone().with(|scene| scene.lights.iter_mut().for_each(|light| light.size = 0.0));
    let (rays, actual) = (truth(scene, view, 4), draw(scene, view));
    let (error, unsoftened) = (linear_error(&actual, &rays), linear_error(&draw(&sharp, view), &rays));
    require(
        error < unsoftened / 2.0,
        case,
        &rays,
        &actual,
        format!("error {error:.2}, of sharp shadows {unsoftened:.2}"),
    );
}

#[test]
fn every_kind_of_light_follows_rays_over_its_disc() {
    let lights = [
        sized(Light::directional([1.0, -1.5, 1.0], 2.0), 24.0),
        sized(Light::point([-1.5, 4.0, -2.0], 40.0), 2.0),
        sized(Light::spot([-1.5, 2.5, -1.5], [0.0; 3], 25.0, [25.0, 35.0]), 1.5),
    ];
    for light in lights {
        let view = shadowed(view_from([0.0, 2.5, 3.0], [0.0; 3], [80, 60]));
        assert_follows_rays(&format!("{:?}", light.kind), &yard(light), &view);
    }
}

#[test]
fn a_point_light_has_no_seams() {
    // Its views meet over x = ±0.6 and y = ±0.6, and the roof's edge crosses two of those lines.
    let mut scene = scene_of([square(0.0), half_roof(0.3)].map(|mesh| (mesh, plastic(WHITE, 1.0))));
    scene.lights.push(sized(Light::point([0.0, 0.0, 0.6], 1.0), 0.15));
    let left = light_left(&scene, &from_below([96, 96]));
    for (index, left) in left.iter().enumerate() {
        let (x, y) = (((index % 96) as f32 + 0.5) / 48.0 - 1.0, index / 96);
        let tolerance = if x.abs() < 0.3 { PENUMBRA } else { 0.005 };
        assert_near(&format!("at {x} in row {y}"), &left[..1], &[beside_edge(x / 0.075)], tolerance);
    }
    let step = left.iter().zip(&left[96..]).map(|(above, below)| (above[0] - below[0]).abs()).fold(0.0, f32::max);
    assert!(step < 0.03, "a step of {step} from one row to the next");
}

#[test]
fn what_nothing_shades_stays_lit() {
    for light in
        [sized(Light::directional([1.0, -0.6, 0.3], 2.0), 30.0), sized(Light::point([0.5, 1.3, 0.5], 2.0), 0.3)]
    {
        for mesh in [floor(3.0), ball([0.0; 3], 1.0, 48)] {
            let scene = scene_of([(mesh, plastic([0.8; 3], 0.8))]).with(|scene| scene.lights.push(light.clone()));
            let view = view_from([0.0, 3.0, 3.0], [0.0; 3], [96, 72]);
            let limit = Limit { rms: 1.0, most: (99.0, 1.0) };
            assert_alike(&format!("{:?}", light.kind), &draw(&scene, &view), &draw(&scene, &shadowed(view)), limit);
        }
    }
}

#[test]
fn a_soft_shadow_on_the_ground_is_the_same_in_any_region() {
    let mut scene = scene_of([(ball([0.0; 3], 0.5, 24), plastic(RED, 0.8))]);
    scene.add_ground(&scene.extent());
    let view = shadowed(view_from([0.0, 2.0, 2.0], [0.0, -0.3, 0.0], [64, 48]))
        .with(|view| (view.settings.softness, view.settings.background, view.settings.ambient) = (24.0, None, 1.0));
    let whole = draw(&scene, &view);
    let partly = whole.to_srgb8().iter().filter(|pixel| pixel[..3] == [0; 3] && (20..170).contains(&pixel[3])).count();
    assert!(partly > 100, "{partly} pixels of penumbra");
    let part = draw(&scene, &view.with(|view| view.region = Some(Region { origin: [29, 17], size: [30, 21] })));
    for (x, y) in (0..21).flat_map(|y| (0..30).map(move |x| (x, y))) {
        assert_eq!(part.srgb8_at(x, y), whole.srgb8_at(x + 29, y + 17));
    }
}

#[test]
fn a_coarse_smooth_ball_shows_no_facets_at_the_edge_of_its_shadow() {
    let mut scene = scene_of([(ball([0.0; 3], 1.0, 12), plastic([0.8; 3], 0.8))]);
    scene.lights.push(Light::directional([-1.0, -0.6, -0.2], 3.0));
    let view = view_from([0.0, 1.0, 3.5], [0.0; 3], [96, 72]);
    // It is convex, so its smooth shading is all the shadow that it should have.
    let limit = Limit { rms: 1.0, most: (99.5, 2.0) };
    assert_alike("pipeline", &draw(&scene, &view), &draw(&scene, &shadowed(view.clone())), limit);
    assert_alike("reference", &truth(&scene, &view, 2), &truth(&scene, &shadowed(view), 2), limit);
}

#[test]
fn a_size_that_makes_no_sense_is_refused() {
    for light in [sized(Light::point([0.0; 3], 1.0), -1.0), sized(Light::directional([0.0, -1.0, 0.0], 1.0), 91.0)] {
        assert!(yard(light).validate().unwrap_err().to_string().contains("size must be"));
    }
}
