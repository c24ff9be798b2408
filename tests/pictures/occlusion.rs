//! Ambient occlusion, against closed forms and against rays.

use subline::glam::{Quat, Vec3, vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

/// The cosines of the bearings of a site and its neighbours add up to within this of their mean, and its place is
/// known to half a voxel.
const BEARINGS: f32 = 0.05;

fn matte() -> Material {
    // Phong has no reflection of its surroundings.
    Material::lit([0.5; 3]).with(|m| (m.reflectance, m.specular, m.ambient) = (Reflectance::Phong, [0.0; 3], WHITE))
}

/// In light of 1 from all sides.
fn in_white_room(parts: impl IntoIterator<Item = (Mesh, Material)>) -> Scene {
    scene_of(parts).with(|scene| scene.environment = Some(Picture::from_fn([4, 2], |_, _| [255; 4])))
}

fn occluded(view: View, radius: f64) -> View {
    view.with(|view| {
        let settings = &mut view.settings;
        (settings.ambient, settings.occlusion, settings.occlusion_radius) = (1.0, true, Some(radius));
        settings.precision = Precision::Linear;
    })
}

/// For each pixel, its light over what it has without occlusion.
fn shares(scene: &Scene, view: &View) -> Vec<f32> {
    let [on, off] = [true, false].map(|on| draw(scene, &view.clone().with(|view| view.settings.occlusion = on)));
    on.to_linear().iter().zip(off.to_linear().iter()).map(|(on, off)| (on[1] + 1e-6) / (off[1] + 1e-6)).collect()
}

/// The square of a [`flat_view`], and a wall that stands along its left side.
fn beside_wall(wall: Material) -> Vec<(Mesh, Material)> {
    vec![(square(0.0), matte()), (card([-1.0, 0.0, 0.5], Vec3::Y * 1.5, Vec3::Z * 0.5), wall)]
}

/// What a long wall at that distance, in radii, leaves open: all but a segment of the unit disc.
fn open_beside_wall(distance: f32) -> f32 {
    let distance = distance.min(1.0);
    1.0 - (distance.acos() - distance * (1.0 - distance * distance).sqrt()) / std::f32::consts::PI
}

fn middle_row(shares: &[f32]) -> &[f32] {
    &shares[16 * 32..][..32]
}

#[test]
fn a_wall_takes_its_share_of_the_directions_within_the_radius() {
    for radius in [0.4, 0.9] {
        let found = shares(&in_white_room(beside_wall(matte())), &occluded(flat_view([32, 32]), radius));
        let expected: Vec<f32> = (0..32).map(|x| open_beside_wall((x as f32 + 0.5) / 16.0 / radius as f32)).collect();
        assert_near(&format!("radius {radius}"), middle_row(&found), &expected, BEARINGS);
    }
}

#[test]
fn a_fan_of_slivers_is_darkened_up_to_its_point() {
    // The square again, as a fan from the middle of the wall's foot.
    let far_side = (0..=400).map(|n| [1.0, n as f32 / 200.0 - 1.0, 0.0]);
    let corners = [[-1.0, 0.0, 0.0], [-1.0, -1.0, 0.0]].into_iter().chain(far_side).chain([[-1.0, 1.0, 0.0]]);
    let mut parts = beside_wall(matte());
    parts[0].0 = Mesh::new(corners.collect(), (1..403).flat_map(|n| [0, n, n + 1]).collect(), 0);
    let found = shares(&in_white_room(parts), &occluded(flat_view([32, 32]), 0.9));
    let expected: Vec<f32> = (0..32).map(|x| open_beside_wall((x as f32 + 0.5) / 16.0 / 0.9)).collect();
    assert_near("", middle_row(&found), &expected, BEARINGS);
}

#[test]
fn nothing_convex_dims_itself_whichever_way_it_is_turned() {
    let turn = Quat::from_euler(glam::EulerRot::XYZ, 0.4, 0.7, 0.2);
    let cube = builtin::cuboid([1.2; 3], 0).with(|mesh| {
        mesh.positions.iter_mut().chain(&mut mesh.normals).for_each(|v| *v = (turn * Vec3::from(*v)).into());
    });
    for mesh in [cube, ball([0.0; 3], 0.9, 24), card(Vec3::ZERO, vec3(0.9, 0.1, 0.3), vec3(0.0, 0.8, 0.2))] {
        let view = occluded(flat_view([48, 48]), 0.8).with(|view| view.settings.background = None);
        let scene = in_white_room([(mesh, matte())]);
        // On the very outline, a sample may go to a back face, which is the dark inside.
        let pixels = draw(&scene, &view).to_linear().to_vec();
        let is_full = |at: usize| pixels.get(at).is_some_and(|pixel| pixel[3] == 1.0);
        let is_within = |at: usize| at >= 48 && [at - 48, at - 1, at, at + 1, at + 48].into_iter().all(is_full);
        let all = shares(&scene, &view).into_iter().enumerate();
        let found: Vec<f32> = all.filter(|(at, _)| is_within(*at)).map(|(_, share)| share).collect();
        assert!(found.len() > 500);
        // Less than a level of sRGB.
        let [least, most] = [f32::min, f32::max].map(|extreme| found.iter().copied().fold(1.0, extreme));
        assert_near("", &[least, most], &[1.0; 2], 0.005);
    }
}

#[test]
fn leaves_block_as_far_as_they_are_there_and_clear_glass_does_not() {
    let view = occluded(flat_view([32, 32]), 0.9);
    let lost = |scene: &Scene| middle_row(&shares(scene, &view))[..12].iter().map(|share| 1.0 - share).sum::<f32>();
    let solid = lost(&in_white_room(beside_wall(matte())));
    let glass = Material::lit(WHITE).with(|material| material.transmission = 1.0);
    assert_eq!(lost(&in_white_room(beside_wall(glass))), 0.0);

    let mut leaves = in_white_room(beside_wall(unlit_with(AlphaMode::Mask)));
    let stripes = leaves.add_texture(cut_out([256, 256], |x, _| x / 16 % 2 == 0));
    leaves.materials[1].base_color_map = Some(stripes);
    // Each edge of a stripe reaches about one cell further, and a stripe is nine cells wide.
    assert_near("half cut out", &[lost(&leaves) / solid], &[0.6], 0.12);
}

#[test]
fn an_occlusion_map_is_not_darkened_a_second_time() {
    let mut scene = in_white_room(beside_wall(matte()));
    scene.materials[0].occlusion_map = Some(scene.add_texture(Picture::from_fn([1, 1], |_, _| [204; 4])));
    let found = shares(&scene, &occluded(flat_view([32, 32]), 0.9));
    let expected: Vec<f32> =
        (0..32).map(|x| (open_beside_wall((x as f32 + 0.5) / 16.0 / 0.9) / 0.8).min(1.0)).collect();
    assert_near("", middle_row(&found), &expected, BEARINGS / 0.8);
}

fn still_life() -> (Scene, View) {
    let metal = plastic([0.9, 0.7, 0.3], 0.4).with(|material| material.metallic = 1.0);
    let block = builtin::cuboid([0.8, 0.8, 0.8], 0);
    let scene = scene_of([
        (floor(1.5), plastic(WHITE, 0.8)),
        (block, plastic(RED, 0.5)),
        (ball([0.8, 0.3, 0.2], 0.3, 24), metal),
    ]);
    (scene, occluded(view_from([1.6, 1.5, 2.4], [0.2, 0.1, 0.0], [64, 48]), 0.7))
}

#[test]
fn a_still_life_in_the_studio_is_as_rays_find_it() {
    let (scene, view) = still_life();
    let (expected, actual) = (truth(&scene, &view, 3), draw(&scene, &view));
    let without = draw(&scene, &view.clone().with(|view| view.settings.occlusion = false));
    let [error, whole] = [&actual, &without].map(|picture| linear_error(picture, &expected));
    // The most that is allowed to be left of occlusion's effect.
    require(error < 0.45 * whole, "", &expected, &actual, format!("error {error:.2} of {whole:.2}"));
}

#[test]
fn a_region_has_the_pixels_of_the_whole_and_a_moved_model_is_followed() {
    let (mut scene, view) = still_life();
    let whole = draw(&scene, &view);
    let part = draw(&scene, &view.clone().with(|view| view.region = Some(Region { origin: [21, 13], size: [30, 20] })));
    assert!((0..600).all(|at| part.linear_at(at % 30, at / 30) == whole.linear_at(21 + at % 30, 13 + at / 30)));

    let mut renderer = renderer();
    let mut uploaded = renderer.upload(&scene).unwrap();
    renderer.render_image(&uploaded, &view).unwrap();
    scene.nodes[2].transform = Transform::at([-0.2, 0.0, 0.6]);
    renderer.update(&mut uploaded, &scene).unwrap();
    let (moved, anew) = (renderer.render_image(&uploaded, &view).unwrap(), renderer.upload(&scene).unwrap());
    assert!(moved != whole && moved == renderer.render_image(&anew, &view).unwrap());
}

#[test]
fn the_ground_darkens_where_the_model_meets_it_on_a_transparent_background() {
    let mut scene = in_white_room([(builtin::cuboid([1.0; 3], 0), matte())]);
    scene.add_ground(&scene.extent());
    // From above, of x from -1 to 1. The cube's sides are at -0.5 and 0.5.
    let mut view = occluded(view_from([0.0, 5.0, 1e-3], [0.0; 3], [32, 32]), 0.4);
    (view.camera.projection, view.settings.background) = (Projection::Orthographic(1.0), None);
    let picture = draw(&scene, &view);
    let expected: Vec<f32> = (0..8).map(|x| 0.9 * (1.0 - open_beside_wall((x as f32 + 0.5) / 16.0 / 0.4))).collect();
    assert_near("", &(24..32).map(|x| picture.linear_at(x, 16)[3]).collect::<Vec<_>>(), &expected, BEARINGS);
}
