//! Data passes, mattes, regions and very large pictures.

use subline::glam::{DVec3, Vec3};
use subline::reference::Reference;
use subline::*;

use crate::judge::*;
use crate::stage::*;

/// A ball among opaque, translucent and cut-out panes.
fn still_life() -> Scene {
    let mut scene = crossing_panes(&mut Dice(1), 4, 1.0..1.0);
    let holes = scene.add_texture(cut_out([4, 4], |x, y| (x + y) % 2 == 0));
    scene.materials[0] = unlit_with(AlphaMode::Mask).textured(holes.clone());
    scene.materials[1] = unlit_with(AlphaMode::Blend).textured(holes);
    scene.materials[2] = Material::unlit(BLUE).translucent(0.3);
    add(&mut scene, ball([0.6, 0.2, 0.3], 0.6, 16), plastic(RED, 0.5));
    scene
}

fn views() -> [View; 2] {
    both_projections(view_from([0.7, 0.5, 4.0], [0.0; 3], [80, 60]), 1.4)
}

#[test]
fn data_passes_hold_what_lies_at_each_pixels_centre() {
    let scene = still_life();
    for view in views() {
        let (actual, expected) =
            (draw_data(&scene, &view), Reference::new(&scene).unwrap().render_data(&view).unwrap());
        let agrees = |&i: &usize| {
            let near = |a: &[f32], b: &[f32], limit: f32| a.iter().zip(b).all(|(a, b)| (a - b).abs() < limit);
            actual.ids[i] == expected.ids[i]
                && (actual.depth[i] == expected.depth[i] || (actual.depth[i] / expected.depth[i] - 1.0).abs() < 1e-4)
                && near(&actual.normals[i], &expected.normals[i], 5e-3)
                && near(&actual.uvs[i], &expected.uvs[i], 1e-3)
        };
        let wrong: Vec<_> = (0..80 * 60).filter(|i| !agrees(i)).collect();
        let at = |passes: &DataPasses, i: usize| (passes.ids[i], passes.depth[i], passes.normals[i], passes.uvs[i]);
        let first = wrong.first().map(|&i| (i, at(&actual, i), at(&expected, i)));
        assert!(wrong.len() <= 10, "{:?}: {} pixels, such as {first:?}", view.camera.projection, wrong.len());
        assert!((0..=5).all(|id| actual.ids.contains(&id)) && actual.ids.iter().all(|&id| id <= 5));
        assert!(actual.ids.iter().zip(&actual.depth).all(|(&id, depth)| (id == 0) == depth.is_infinite()));
    }
}

#[test]
fn a_centre_exactly_on_an_edge_goes_to_the_polygon_on_its_right() {
    // At 48 pixels a unit, the sides are at x = ±14.4 + y / 5, which meets a centre in every fifth row.
    let scene = scene_of([(card(Vec3::ZERO, [0.3, 0.0, 0.0], [0.1, 0.5, 0.0]), Material::default())]);
    let ids = draw_data(&scene, &flat_view([128, 96])).ids;
    for (index, &id) in (0i32..).zip(&ids) {
        let (half_x, half_y) = (index % 128 * 2 - 127, 95 - index / 128 * 2);
        let is_inside = half_y.abs() < 48 && (-144..144).contains(&(5 * half_x - half_y));
        assert_eq!(id, u32::from(is_inside), "at {}, {}", index % 128, index / 128);
    }
}

#[test]
fn points_from_the_depth_pass_land_on_the_model() {
    let scene = scene_of([(builtin::cuboid([1.0, 1.4, 1.8], 0), Material::default())]);
    for view in views() {
        let (data, camera) = (draw_data(&scene, &view), &view.camera);
        let seen: Vec<_> = data.depth.iter().enumerate().filter(|(_, depth)| depth.is_finite()).collect();
        assert!(seen.len() > 500);
        for (index, &depth) in seen {
            let pixel = DVec3::new((index % 80) as f64 - 39.5, 29.5 - (index / 80) as f64, 0.0);
            let spread = if let Projection::Perspective(_) = camera.projection { depth.into() } else { 1.0 };
            let local = (pixel * spread / camera.focal_length(60)).with_z(-f64::from(depth));
            let beyond = ((camera.eye + camera.rotation * local).abs() - DVec3::new(0.5, 0.7, 0.9)).max_element();
            assert!(beyond.abs() < 5e-4, "{:?}: pixel {index} is {beyond} off", camera.projection);
        }
    }
}

#[test]
fn a_matte_is_antialiased_and_takes_in_the_nodes_below() {
    let mut scene = crossing_panes(&mut Dice(2), 6, 0.5..1.5);
    let group = scene.add_node(Node::default());
    (scene.nodes[1].parent, scene.nodes[4].parent) = (Some(group), Some(1));
    for node in [0, 4, group] {
        let [view, _] = views();
        let view = view.with(|view| (view.settings.show, view.settings.background) = (Show::Matte(node), Some(RED)));
        assert_like_reference(&format!("node {node}"), &scene, &view, SAME_SAMPLES);
    }
}

#[test]
fn a_region_has_the_same_pixels_as_that_part_of_the_whole() {
    let garden = builtin::showcase();
    let in_garden = View::new(garden.camera(0).unwrap(), [161, 93]).with(|view| view.settings.shadows = Shadows::Fine);
    let [plain, _] = views().map(|view| view.with(|view| view.size = [161, 93]));
    let sparse = plain.clone().with(|view| view.settings.light_rate = LightRate::Four);
    for (case, scene, view) in
        [("panes", still_life(), plain), ("micro-areas", still_life(), sparse), ("garden", garden, in_garden)]
    {
        let whole = draw(&scene, &view);
        assert_eq!(draw(&scene, &view), whole, "{case}: a second frame differs");
        for (origin, size) in [([37, 21], [90, 59]), ([160, 92], [1, 1]), ([0, 50], [161, 3])] {
            let part = draw(&scene, &view.clone().with(|view| view.region = Some(Region { origin, size })));
            let expected = Picture::from_fn(size, |x, y| whole.srgb8_at(origin[0] + x, origin[1] + y));
            assert_alike(&format!("{case} {origin:?}"), &expected, &part, Limit { rms: 0.0, most: (100.0, 0.0) });
        }
    }
}

#[test]
fn a_region_of_the_data_passes_is_that_part_of_the_whole() {
    let (scene, [view, _]) = (still_life(), views());
    let whole = draw_data(&scene, &view);
    let part = draw_data(&scene, &view.with(|view| view.region = Some(Region { origin: [33, 21], size: [19, 7] })));
    let within = || (21..28).flat_map(|y| (33..52).map(move |x| y * 80 + x));
    assert!(part.ids.iter().any(|&id| id != part.ids[0]), "the region shows nothing to compare");
    assert_eq!(part.depth, within().map(|i| whole.depth[i]).collect::<Vec<_>>());
    assert_eq!(part.ids, within().map(|i| whole.ids[i]).collect::<Vec<_>>());
}

#[test]
fn a_picture_larger_than_any_texture_has_no_seam() {
    // A band 12.8 pixels thick, which runs the length of the picture and drifts across it.
    for (size, along, across) in [([20_000, 32], Vec3::X, Vec3::Y), ([32, View::MAX_SIDE], Vec3::Y, Vec3::X)] {
        let scene =
            scene_of([(card(Vec3::ZERO, along * 17_000.0 + across * 7.0, across * 6.4), Material::unlit(WHITE))]);
        let mut view = flat_view(size).with(|view| view.settings.samples = Samples::X64);
        view.camera.projection = Projection::Orthographic(f64::from(size[1]) / 2.0);
        let picture = draw(&scene, &view);
        assert_eq!(picture.size(), size);
        for step in 0..size[0].max(size[1]) {
            let pixel = |i| if along == Vec3::X { picture.linear_at(step, i) } else { picture.linear_at(i, step) };
            let thickness: f32 = (0..32).map(|i| pixel(i)[0]).sum();
            assert!((thickness - 12.8).abs() < 0.15, "{thickness} at {step} of {size:?}");
        }
    }
}

#[test]
fn linear_pixels_are_finer_than_eight_bits() {
    let scene = scene_of([(square(0.0), Material::unlit([0.001, 0.2345, 0.7]).translucent(0.5))]);
    let view =
        flat_view([3, 3]).with(|view| (view.settings.precision, view.settings.background) = (Precision::Linear, None));
    let pixel = draw(&scene, &view).linear_at(0, 0);
    assert_near("", &[pixel[0] * 500.0, pixel[1], pixel[2], pixel[3]], &[0.5, 0.2345, 0.7, 0.5], 1e-3);
}
