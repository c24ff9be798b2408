//! Edges, hidden surfaces and precision, on unlit opaque scenes.

use std::f32::consts::{FRAC_PI_2, PI};

use subline::glam::{DMat4, DQuat, DVec3, Vec2, Vec3, vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

const PATTERNS: [Samples; 8] = {
    use Samples::*;
    [X1, X16, X32, X64, X256, Grid4x4, Grid8x4, Grid16x16]
};

fn white(mesh: Mesh) -> Scene {
    scene_of([(mesh, Material::unlit(WHITE))])
}

fn outwards(angle: f32) -> Vec3 {
    Vec2::from_angle(angle).extend(0.0)
}

#[test]
fn every_pattern_is_as_good_as_supersampling() {
    let spoke = |angle: f32| ([Vec3::ZERO, outwards(angle), outwards(angle + 0.02)], WHITE);
    let (scene, view) = (white(colored((0..90).map(|i| spoke(0.3 + i as f32 * PI / 45.0)))), flat_view([48, 48]));
    let truth = truth(&scene, &view, 40);
    for samples in PATTERNS {
        let view = view.clone().with(|view| view.settings.samples = samples);
        assert_as_good_as_supersampling(&format!("{samples:?}"), &scene, &view, &truth, 1.15);
    }
}

#[test]
fn every_pattern_has_its_samples_where_it_says() {
    // An edge through the one pixel, which spans -1 to 1.
    let (normal, offset) = (outwards(0.9), 0.137);
    let scene = white(card(normal * (offset - 4.0), normal * 4.0, normal.cross(Vec3::NEG_Z) * 64.0));
    for samples in PATTERNS {
        let report = inspect(&scene, &flat_view([1, 1]).with(|view| view.settings.samples = samples), [0, 0]);
        for (index, [x, y]) in samples.positions().into_iter().enumerate() {
            let beyond = vec3(2.0 * x - 1.0, 1.0 - 2.0 * y, 0.0).dot(normal) - offset;
            let covered = report.fragments.iter().any(|fragment| fragment.mask[index]);
            assert!(covered == (beyond < 0.0) || beyond.abs() < 0.01, "{samples:?}: sample {index}");
        }
    }
}

#[test]
fn shifted_sublines_halve_the_error_of_a_grid_near_the_axes() {
    for start in [0.0, FRAC_PI_2] {
        let scene = scene_of((0..12).map(|i| {
            let angle = start + 0.004 * (i as f32 + 1.4);
            let across = outwards(angle + FRAC_PI_2);
            (card(across * (i - 6) as f32 * 0.15, outwards(angle) * 3.0, across * 0.033), Material::unlit(WHITE))
        }));
        let view = flat_view([64, 64]);
        let truth = truth(&scene, &view, 16);
        let error = |samples| linear_error(&draw(&scene, &view.clone().with(|v| v.settings.samples = samples)), &truth);
        let (shifted, grid) = (error(Samples::X16), error(Samples::Grid4x4));
        assert!(shifted < 0.5 * grid, "{shifted} against {grid}");
    }
}

#[test]
fn lines_where_surfaces_pierce_each_other_are_antialiased() {
    let scene = crossing_panes(&mut Dice(1), 12, 1.0..1.0);
    for view in both_projections(view_from([0.0, 0.0, 4.0], [0.0; 3], [64, 48]), 1.4) {
        let truth = truth(&scene, &view, 20);
        for samples in [Samples::X16, Samples::X64] {
            let view = view.clone().with(|view| view.settings.samples = samples);
            let case = format!("{:?} {samples:?}", view.camera.projection);
            assert_as_good_as_supersampling(&case, &scene, &view, &truth, 1.1);
        }
    }
}

#[test]
fn many_triangles_in_a_pixel_each_get_their_samples() {
    let scene = white(motley(&ball([0.0; 3], 1.0, 200), &mut Dice(2)));
    let view = view_from([1.5, 1.0, 2.5], [0.0; 3], [40, 40]);
    let truth = truth(&scene, &view, 20);
    for samples in [Samples::X16, Samples::X64] {
        let view = view.clone().with(|view| view.settings.samples = samples);
        assert_as_good_as_supersampling(&format!("{samples:?}"), &scene, &view, &truth, 1.1);
    }
}

#[test]
fn no_sample_falls_between_triangles_that_share_an_edge() {
    let scene = white(rippled_sheet(&mut Dice(3)));
    for samples in PATTERNS {
        let view = view_from([0.0, 0.0, 3.0], [0.0; 3], [131, 97]).with(|view| view.settings.samples = samples);
        // In linear light, one sample of 256 shows.
        let picture = draw(&scene, &view.with(|view| view.settings.precision = Precision::Linear));
        assert!(picture.to_linear().iter().all(|pixel| pixel[0] > 0.998), "{samples:?}");
    }
}

#[test]
fn a_closed_room_has_no_crack_where_it_is_clipped() {
    let mut dice = Dice(4);
    for room in [builtin::cuboid([2.0, 3.0, 500.0], 0), ball([0.0; 3], 1.2, 12)] {
        let scene = white(room);
        for _ in 0..8 {
            let (eye, target) = (dice.point().as_dvec3() * 0.55, dice.point().as_dvec3() * 9.0);
            let view = view_from(eye.into(), target.into(), [67, 45]);
            let picture = draw(&scene, &view.with(|view| view.camera.projection = Projection::Perspective(120.0)));
            assert_eq!(levels(&picture, 0), [255; 2], "from {eye}");
        }
    }
}

#[test]
fn polygons_that_run_past_the_eye_are_clipped() {
    let wall = card([1.0, 0.0, 0.0], [0.2, 0.0, 50.0], [0.0, 0.8, 0.0]);
    let scene = scene_of([(floor(90.0), Material::unlit([0.2, 0.7, 0.1])), (wall, Material::unlit([0.9, 0.1, 0.3]))]);
    assert_like_reference("", &scene, &view_from([0.0, 0.55, 3.0], [0.3, 0.3, 0.0], [96, 64]), SAME_SAMPLES);
}

#[test]
fn near_and_far_cut_along_the_view_axis() {
    let scene = crossing_panes(&mut Dice(5), 8, 1.0..1.0);
    for mut view in both_projections(view_from([0.0, 0.0, 4.0], [0.0; 3], [64, 48]), 1.4) {
        (view.camera.near, view.camera.far) = (3.7, 4.4);
        assert_like_reference(&format!("{:?}", view.camera.projection), &scene, &view, SAME_SAMPLES);
    }
}

#[test]
fn an_orthographic_camera_can_see_behind_itself() {
    let view = flat_view([48, 48]).with(|view| (view.camera.eye.z, view.camera.near) = (0.0, -0.6));
    assert_like_reference("", &crossing_panes(&mut Dice(6), 8, 1.0..1.0), &view, SAME_SAMPLES);
}

#[test]
fn backs_are_culled_and_mirrored_nodes_and_instances_keep_their_fronts() {
    let one_sided = Material::unlit(WHITE).with(|material| material.double_sided = false);
    let mut scene = scene_of([(motley(&ball([0.8, 0.6, 0.0], 0.5, 8), &mut Dice(7)), one_sided.clone())]);
    let mirror = |x, y| DMat4::from_scale(DVec3::new(x, y, 1.0));
    scene.nodes[0].instances = vec![mirror(1.0, 1.0), mirror(-1.0, 1.0), mirror(-1.0, -1.0)];
    let parent = scene.add_node(Node::default().with(|node| node.transform.scale = DVec3::new(0.4, -0.4, 0.4)));
    scene.add_node(scene.nodes[0].clone().with(|node| node.parent = Some(parent)));
    add(&mut scene, card([0.0, 0.0, 1.0], Vec3::NEG_X, Vec3::Y), one_sided);
    for view in both_projections(view_from([0.3, 0.2, 4.0], [0.0; 3], [64, 56]), 1.3) {
        assert_like_reference(&format!("{:?}", view.camera.projection), &scene, &view, SAME_SAMPLES);
    }
}

#[test]
fn equal_depths_go_to_a_front_face_and_then_to_the_earlier() {
    let back = square(0.0).with(|mesh| mesh.indices.reverse());
    let layers = [(back, RED), (square(0.0), GREEN), (square(0.0), BLUE)];
    let scene = scene_of(layers.map(|(mesh, color)| (mesh, Material::unlit(color))));
    for view in both_projections(view_from([1.1, 0.7, 3.0], [0.0; 3], [48, 48]), 1.5) {
        let picture = draw(&scene, &view);
        assert_eq!([0, 1, 2].map(|channel| levels(&picture, channel)[1]), [0, 255, 0], "{:?}", view.camera.projection);
    }
}

#[test]
fn the_nearest_of_150_000_piled_triangles_wins() {
    let mut dice = Dice(8);
    let layer = |z: f32, color| ([vec3(-0.1, -0.1, z), vec3(0.1, -0.1, z), vec3(0.0, 0.1, z)], color);
    let pile = (0..150_000).map(|i| if i == 77_777 { layer(0.01, RED) } else { layer(dice.within(-1.0..0.0), BLUE) });
    let picture = draw(&white(colored(pile)), &flat_view([64, 64]));
    assert_eq!((picture.srgb8_at(32, 33), levels(&picture, 2)[1]), ([255, 0, 0, 255], 0));
}

#[test]
fn plates_a_fifth_of_a_millimetre_apart_do_not_fight() {
    let front = (card(Vec3::ZERO, Vec3::X * 5.0, Vec3::Y * 5.0), Material::unlit(RED));
    let back = (card([0.0, 0.0, -2e-4], Vec3::X * 4.5, Vec3::Y * 4.0), Material::unlit(BLUE));
    for plates in [[front.clone(), back.clone()], [back, front]] {
        let picture = draw(&scene_of(plates), &view_from([6.0, 4.0, 13.0], [0.0; 3], [160, 120]));
        assert_eq!((levels(&picture, 0)[1], levels(&picture, 2)[1]), (255, 0));
    }
}

#[test]
fn a_scene_looks_the_same_at_any_scale_and_far_from_the_origin() {
    let (scene, view) = (crossing_panes(&mut Dice(9), 6, 1.0..1.0), view_from([0.5, 0.3, 4.0], [0.0; 3], [64, 48]));
    let expected = reference::render(&scene, &view);
    for (scale, offset) in [(1e-6, DVec3::ZERO), (1e7, DVec3::ZERO), (1.0, DVec3::new(3e7, -2e7, 1e7))] {
        let (mut scene, mut view, turn) = (scene.clone(), view.clone(), DQuat::from_rotation_y(1.0));
        let matrix = DMat4::from_scale_rotation_translation(DVec3::splat(scale), turn, offset);
        scene.nodes.iter_mut().for_each(|node| node.transform.matrix = matrix);
        let camera = &mut view.camera;
        (camera.eye, camera.rotation) = (matrix.transform_point3(camera.eye), turn * camera.rotation);
        camera.near *= scale;
        assert_alike(&format!("scale {scale}"), &expected, &draw(&scene, &view), SAME_SAMPLES);
    }
}

#[test]
fn unlit_colours_and_the_background_come_out_as_given() {
    let light = |level: u8| srgb_to_linear(f32::from(level) / 255.0);
    let bar = |level: u8| card([(f32::from(level) - 127.5) / 2.0, 0.5, 0.0], Vec3::X / 4.0, Vec3::Y / 2.0);
    let by_material = scene_of((0..=255).map(|level| (bar(level), Material::unlit([light(level); 3]))));
    let tinted = |level: u8| bar(level).with(|mesh| mesh.colors = vec![[light(level); 4]; 4]);
    let by_vertex = scene_of((0..=255).map(|level| (tinted(level), Material::unlit(WHITE))));
    let view = flat_view([512, 8]).with(|view| {
        view.settings.background = Some([254, 128, 1].map(light));
        (view.settings.exposure, view.settings.tone_map) = (Exposure::Fixed(7.0), ToneMap::Neutral);
    });
    let grey = |x: u32| [(x / 2) as u8; 4].with(|pixel| pixel[3] = 255);
    let expected = Picture::from_fn([512, 8], |x, y| if y < 4 { grey(x) } else { [254, 128, 1, 255] });
    for (case, scene) in [("by material", by_material), ("by vertex", by_vertex)] {
        assert_alike(case, &expected, &draw(&scene, &view), Limit { rms: 0.0, most: (100.0, 0.0) });
    }
}

#[test]
fn a_partly_covered_pixel_on_a_transparent_background_keeps_its_colour() {
    let scene = white(card(Vec3::ZERO, [0.6, 0.23, 0.0], [-0.23, 0.6, 0.0]));
    let picture = draw(&scene, &flat_view([48, 48]).with(|view| view.settings.background = None));
    assert!(picture.to_srgb8().iter().all(|pixel| pixel[3] == 0 || pixel[..3] == [255; 3]));
    assert!(picture.to_srgb8().iter().filter(|pixel| (1..255).contains(&pixel[3])).count() > 80);
    assert_near("cover", &[mean(&picture, 3)], &[0.6 * 0.6 + 0.23 * 0.23], 1e-3);
}

#[test]
fn an_empty_scene_is_its_background() {
    let picture = draw(&Scene::default(), &flat_view([5, 3]).with(|view| view.settings.background = Some(GREEN)));
    assert_eq!(*picture.to_srgb8(), [[0, 255, 0, 255]; 15]);
}
