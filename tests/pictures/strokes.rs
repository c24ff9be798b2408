//! Points and lines.

use subline::glam::Vec3;
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn strokes(topology: Topology, points: impl IntoIterator<Item = Vec3>) -> Mesh {
    let positions: Vec<_> = points.into_iter().map(<[f32; 3]>::from).collect();
    let indices = (0..positions.len() as u32).collect();
    Mesh::new(positions, indices, 0).with(|mesh| mesh.topology = topology)
}

#[test]
fn points_and_lines_are_unlit_and_have_their_width_in_pixels() {
    for width in [0.5, 1.5, 4.0] {
        let mut view = view_from([0.0, 0.0, 3.0], [0.0; 3], [32, 32]);
        (view.settings.samples, view.settings.point_size, view.settings.line_width) = (Samples::X64, width, width);
        let cover = |mesh| mean(&draw(&scene_of([(mesh, Material::default())]), &view), 0) * 1024.0;
        let point = cover(strokes(Topology::Points, [Vec3::new(0.1, 0.2, -4.0)]));
        assert_near("point", &[point], &[width * width], 0.06 * width.max(1.0));
        // From side to side of the picture, receding, and level in it.
        let line = cover(strokes(Topology::Lines, [Vec3::new(-3.0, 0.1, 1.0), Vec3::new(9.0, 0.4, -5.0)]));
        assert_near("line", &[line / 32.0], &[width], 0.04);
    }
}

#[test]
fn they_take_vertex_colours_and_hide_behind_polygons() {
    let mut dice = Dice(1);
    for topology in [Topology::Points, Topology::Lines] {
        let mut mesh = strokes(topology, (0..24).map(|_| dice.point()));
        mesh.colors = (0..24).map(|_| Vec3::from(dice.color()).extend(1.0).into()).collect();
        let scene = scene_of([(mesh, Material::default()), (square(0.0), Material::unlit([0.2; 3]))]);
        for mut view in both_projections(view_from([1.0, 0.5, 4.0], [0.0; 3], [96, 72]), 1.4) {
            view.settings.background = Some([0.1; 3]);
            assert_like_reference(&format!("{topology:?} {:?}", view.camera.projection), &scene, &view, SHADED);
        }
    }
}

#[test]
fn without_normals_they_show_the_sum_of_base_colour_and_emission() {
    let mut view = flat_view([8, 8]);
    (view.settings.point_size, view.settings.line_width) = (32.0, 32.0);
    let glowing = Material::lit([0.25, 0.5, 0.0]).with(|material| material.emissive = [0.5, 0.0, 0.25]);
    for mesh in [strokes(Topology::Points, [Vec3::ZERO]), strokes(Topology::Lines, [Vec3::X * -9.0, Vec3::X * 9.0])] {
        let picture = draw(&scene_of([(mesh, glowing.clone())]), &view);
        assert_near("", &[0, 1, 2].map(|channel| mean(&picture, channel)), &[0.75, 0.5, 0.25], 0.01);
    }
}

#[test]
fn with_normals_they_are_lit_as_a_surface_with_those_normals_is() {
    let mut view = flat_view([8, 8]);
    (view.settings.point_size, view.settings.line_width) = (32.0, 32.0);
    let normal = Vec3::new(0.6, 0.0, 0.8);
    let lit = |mut mesh: Mesh, normal: Vec3| {
        mesh.normals = vec![normal.into(); mesh.positions.len()];
        let mut scene = scene_of([(mesh, plastic(RED, 0.6))]);
        scene.lights.push(Light::directional([-1.0, 0.5, -1.0], 1.0));
        draw(&scene, &view)
    };
    let surface = lit(Mesh::card([0.0; 3], [9.0, 0.0, 0.0], [0.0, 9.0, 0.0], 0), normal);
    for mesh in [strokes(Topology::Points, [Vec3::ZERO]), strokes(Topology::Lines, [Vec3::X * -9.0, Vec3::X * 9.0])] {
        assert_alike("towards the eye", &lit(mesh.clone(), normal), &surface, ROUNDING);
        assert_alike("away from it", &lit(mesh, -normal), &surface, ROUNDING);
    }
}

#[test]
fn lit_and_glowing_ones_match_the_reference() {
    let mut dice = Dice(2);
    for topology in [Topology::Points, Topology::Lines] {
        let mut lit = strokes(topology, (0..24).map(|_| dice.point()));
        lit.normals = (0..24).map(|_| (dice.point() + Vec3::Z * 1.5).into()).collect();
        let glowing = Material::lit([0.1; 3]).with(|material| material.emissive = GREEN);
        let scene = scene_of([(lit, plastic(RED, 0.6)), (strokes(topology, (0..8).map(|_| dice.point())), glowing)]);
        for mut view in both_projections(view_from([1.0, 0.5, 4.0], [0.0; 3], [96, 72]), 1.4) {
            (view.settings.point_size, view.settings.line_width) = (5.0, 3.0);
            assert_like_reference(&format!("{topology:?} {:?}", view.camera.projection), &scene, &view, SHADED);
        }
    }
}

#[test]
fn a_line_that_runs_past_the_eye_is_clipped() {
    let ends = [[0.3, -0.2, 9.0], [-0.5, 0.1, -9.0], [0.0, 0.0, 4.0], [1.0, 1.0, 5.0]].map(Vec3::from);
    let scene = scene_of([(strokes(Topology::Lines, ends), Material::unlit(GREEN))]);
    assert_like_reference("", &scene, &view_from([0.0, 0.0, 3.0], [0.0; 3], [64, 48]), SAME_SAMPLES);
}

#[test]
fn they_cast_no_shadow() {
    let mut scene = scene_of([(square(0.0), plastic(WHITE, 1.0))]);
    scene.lights.push(Light::directional([1.0, 0.0, -1.0], 2.0));
    let line = strokes(Topology::Lines, [Vec3::new(-0.5, -0.8, 0.7), Vec3::new(-0.4, 0.8, 0.7)]);
    add(&mut scene, line, Material::unlit(RED));
    let view = flat_view([32, 32]);
    assert_alike("", &draw(&scene, &view), &draw(&scene, &view.with(|v| v.settings.shadows = Shadows::Fine)), ROUNDING);
}
