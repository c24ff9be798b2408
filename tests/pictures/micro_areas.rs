//! Light that several pixels share.

use subline::glam::{DVec3, Vec3, vec3};
use subline::*;

use crate::finishes::set;
use crate::judge::*;
use crate::lights::{bulbs, from_above, lit_floor};
use crate::stage::*;

fn at_rate(view: &View, rate: LightRate) -> View {
    view.clone().with(|view| view.settings.light_rate = rate)
}

/// One triangle that fills a [`flat_view`] of 16 by 4.
fn wall() -> Mesh {
    Mesh::new(vec![[-20.0, -2.0, 0.0], [20.0, -2.0, 0.0], [0.0, 9.0, 0.0]], vec![0, 1, 2], 0)
}

/// The same plane, in triangles two pixels wide, whose edges run through the pixels.
fn tiled_wall() -> Mesh {
    let positions = (0..22).map(|i| [(i % 11) as f32 - 4.7, (i / 11) as f32 * 4.0 - 1.8, 0.0]).collect();
    let indices = (0..10).flat_map(|i| [i, i + 1, i + 12, i, i + 12, i + 11]).collect();
    Mesh::new(positions, indices, 0).with(|mesh| mesh.normals = vec![[0.0, 0.0, 1.0]; 22])
}

#[test]
fn each_lights_area_ends_one_pixel_further_along_the_zigzag() {
    let matte = plastic(WHITE, 1.0);
    let surfaces = [
        ("opaque", wall(), matte.clone()),
        ("tiled", tiled_wall(), matte.clone()),
        ("layered", wall(), matte.translucent(0.5)),
    ];
    let view = flat_view([16, 4]).with(|view| view.settings.precision = Precision::Linear);
    for (case, mesh, material) in surfaces {
        // Few lights are constants, and many are listed.
        for (rate, pixels, count) in [(LightRate::Two, 2, 3), (LightRate::Four, 4, 3), (LightRate::Four, 4, 8)] {
            for shining in 0..count {
                // From the side, so that the true light differs by several hundredths from pixel to pixel.
                let bulb = |nth| Light::point([-6.0, 3.0, 4.0], if nth == shining { 60.0 } else { 1e-6 });
                let scene = scene_of([(mesh.clone(), material.clone())])
                    .with(|scene| scene.lights.extend((0..count).map(bulb)));
                let (picture, rows) = (draw(&scene, &at_rate(&view, rate)), pixels / 2);
                for (x, y) in (0..4).flat_map(|x| (0..4 / rows).map(move |y| (x * 4, y * rows))) {
                    let path: Vec<_> =
                        (0..2 * pixels).map(|at| picture.linear_at(x + at / rows, y + at % rows)[0]).collect();
                    let steps: Vec<_> =
                        (1..path.len()).filter(|&at| (path[at] / path[at - 1] - 1.0).abs() > 0.005).collect();
                    let case = format!("{case}, {rate:?}, light {shining} of {count} at {x}, {y}: {path:?}");
                    assert_eq!(steps, [(pixels + shining % pixels) as usize], "{case}");
                }
            }
        }
    }
}

#[test]
fn micro_areas_stay_close_and_keep_texture_per_pixel() {
    let mut scene = lit_floor(0.7, bulbs(16, 0.6));
    scene.materials[0].base_color_map = Some(scene.add_texture(Dice(3).cells([256, 256], 40.0..255.0)));
    assert_close("", &scene, &from_above(Shading::Polar).with(|view| view.size = [200, 150]));
}

fn assert_close(case: &str, scene: &Scene, view: &View) {
    let exact = draw(scene, view);
    for rate in [LightRate::Two, LightRate::Four] {
        let picture = draw(scene, &at_rate(view, rate));
        let psnr = difference(&exact, &picture).psnr();
        require(
            psnr >= 38.0 && psnr.is_finite(),
            &format!("{case} {rate:?}"),
            &exact,
            &picture,
            format!("{psnr:.1} dB"),
        );
    }
}

/// A textured ball of small triangles, one with vertex colours, a glowing varnished one, and one of glass.
fn balls() -> Scene {
    let mut dice = Dice(5);
    let mut scene = lit_floor(0.7, bulbs(16, 0.4));
    let print = scene.add_texture(dice.cells([64, 32], 40.0..255.0));
    add(&mut scene, ball([-1.2, 0.2, 0.9], 0.5, 48), plastic(WHITE, 0.7).textured(print));
    let mut colored = ball([0.0, 0.2, 1.4], 0.4, 24);
    colored.colors = colored.positions.iter().map(|_| dice.color()).map(|[r, g, b]| [r, g, b, 1.0]).collect();
    add(&mut scene, colored, plastic(WHITE, 0.7));
    add(
        &mut scene,
        ball([1.2, 0.2, 0.9], 0.4, 24),
        set("metallic=0 clearcoat=1 clearcoat_roughness=0.6 emissive=0.3,0,0"),
    );
    add(&mut scene, ball([0.0, 0.2, 0.0], 0.4, 24), set("metallic=0 roughness=0.5 transmission=1 thickness=0.3"));
    scene
}

#[test]
fn small_triangles_vertex_colours_glow_and_glass_stay_close() {
    assert_close("", &balls(), &from_above(Shading::Polar).with(|view| view.size = [240, 180]));
}

#[test]
fn a_pixel_is_the_same_in_any_region_or_band() {
    let (scene, view) =
        (balls(), at_rate(&from_above(Shading::Polar), LightRate::Four).with(|view| view.size = [241, 179]));
    let mut renderer = renderer();
    let uploaded = renderer.upload(&scene).unwrap();
    let whole = renderer.render_image(&uploaded, &view).unwrap();
    for (origin, size) in [([77, 95], [90, 38]), ([121, 121], [1, 1])] {
        let part =
            renderer.render_image(&uploaded, &view.clone().with(|view| view.region = Some(Region { origin, size })));
        assert!(
            part.unwrap() == Picture::from_fn(size, |x, y| whole.srgb8_at(origin[0] + x, origin[1] + y)),
            "{origin:?}"
        );
    }
    assert!(draw_in_bands(&mut renderer, &uploaded, &view) == whole);
}

#[test]
fn a_plots_maps_are_filtered_alike_whatever_was_shaded_before_it() {
    let mut scene = Scene::default();
    // A plot is five cells wide, at which half a level coarser is the next level.
    let speckles = Some(scene.add_texture(Dice(1).cells([1600; 2], 0.0..255.0)));
    let material = Material::lit([0.1; 3]).with(|material| {
        (material.reflectance, material.specular, material.shininess) = (Reflectance::Phong, WHITE, 2.0);
        material.specular_map = speckles;
    });
    add(&mut scene, square(0.0), material);
    scene.lights.push(Light::point([0.0, 0.0, 3.0], 10.0));
    // So many paths that an invocation takes several of them, and a region with so few that it takes one.
    let view = at_rate(&flat_view([640; 2]), LightRate::Four);
    let whole = draw(&scene, &view);
    for origin in [[80, 80], [304, 304], [480, 480]] {
        let part = draw(&scene, &view.clone().with(|view| view.region = Some(Region { origin, size: [32; 2] })));
        for (x, y) in (0..32 * 32).map(|at| (at % 32, at / 32)) {
            assert_eq!(part.linear_at(x, y), whole.linear_at(origin[0] + x, origin[1] + y), "{x}, {y} of {origin:?}");
        }
    }
}

#[test]
fn light_does_not_leak_across_a_shallow_crease_or_between_parallel_faces() {
    // A fold of 3°, with shared vertices, in grazing light.
    let corners = vec![[0.1, -3.0, 0.0], [0.3, 3.0, 0.0], [-6.0, 0.0, 0.0], [6.0, 0.0, 0.3]];
    let mut folded = scene_of([(Mesh::new(corners, vec![0, 1, 2, 1, 0, 3], 0), plastic(WHITE, 1.0))]);
    folded.lights.push(Light::directional([1.0, 0.0, -0.1], 9.0));
    assert_micro_areas_change_nothing(&folded, &flat_view([16, 16]));

    // One mesh, with one normal. The light is between its two faces, so the nearer is black.
    let corners = vec![[0.1, -3.0, 0.0], [0.3, 3.0, 0.0], [-6.0, 0.0, 0.0]];
    let behind = wall().positions.into_iter().map(|[x, y, _]| [x, y, -200.0]);
    let mesh = Mesh::new(corners.into_iter().chain(behind).collect(), (0..6).collect(), 0);
    let mut stepped = scene_of([(mesh.with(|mesh| mesh.normals = vec![[0.0, 0.0, 1.0]; 6]), plastic(WHITE, 1.0))]);
    stepped.lights.push(Light::point(DVec3::Z * -100.0, 15_000.0));
    assert_micro_areas_change_nothing(&stepped, &flat_view([16, 16]));
}

#[test]
fn layers_of_any_depth_are_all_lit() {
    let mut dice = Dice(4);
    let pane = |nth: u32| {
        let center = vec3(0.0, 0.0, nth as f32 * -0.1) + dice.point() * 0.03;
        (card(center, Vec3::X * 0.9, Vec3::Y * 0.9), plastic(dice.color(), 1.0).translucent(0.02))
    };
    let scene = scene_of((0..70).map(pane)).with(|scene| scene.lights.push(Light::directional([0.3, 0.0, -1.0], 3.0)));
    assert_micro_areas_change_nothing(&scene, &flat_view([13, 11]));
}

#[test]
fn light_does_not_leak_across_a_crease_or_a_silhouette() {
    // Flat faces under parallel light, from far away: each is one colour, so any leak is an error.
    let mut scene = scene_of([(builtin::cuboid([1.0; 3], 0), plastic(WHITE, 1.0)), (floor(4.0), plastic(WHITE, 1.0))]);
    let sun = |direction: [f64; 3], color| Light::directional(direction, 3.0).with(|light| light.color = color);
    scene.lights = vec![sun([-1.0, 0.0, 0.0], RED), sun([0.0, -1.0, 0.0], GREEN), sun([0.0, 0.0, -1.0], BLUE)];
    let [_, view] = both_projections(view_from([3.0, 2.0, 4.0], [0.0; 3], [61, 47]), 0.9);
    assert_micro_areas_change_nothing(&scene, &view);
}

#[test]
fn micro_areas_keep_every_fragment_of_small_polygons_and_every_shadow_edge() {
    let mut dice = Dice(8);
    let mut shard = |_| {
        let at = dice.point();
        let mut side = || (dice.point() * 0.15).to_array();
        (card(at, side(), side()), plastic(dice.color(), 1.0).with(|material| material.double_sided = true))
    };
    let mut scene = scene_of((0..400).map(&mut shard).chain([(floor(4.0), plastic(WHITE, 1.0))]));
    scene.lights = vec![Light::directional([-0.5, -1.0, -0.3], 3.0)];
    let [_, view] = both_projections(view_from([3.0, 2.0, 4.0], [0.0; 3], [61, 47]), 1.2);
    assert_micro_areas_change_nothing(&scene, &view.with(|view| view.settings.shadows = Shadows::Fine));
}

#[test]
fn a_surface_counts_once_in_a_pixel_however_many_of_its_triangles_lie_there() {
    // Its columns widen from a fortieth of a pixel to a half, so pixels have any number of fragments.
    let corner = |i: u32| [1.03_f32.powi(i as i32 / 2) * 0.2 - 2.1, (i % 2) as f32 * 3.0 - 1.4, 0.0];
    let indices = (0..130).flat_map(|i| [0, 2, 3, 0, 3, 1].map(|corner| 2 * i + corner)).collect();
    let mesh = Mesh::new((0..262).map(corner).collect(), indices, 0);
    let mut scene = scene_of([(mesh.with(|mesh| mesh.normals = vec![[0.0, 0.0, 1.0]; 262]), plastic(WHITE, 1.0))]);
    scene.lights.push(Light::directional([0.3, 0.0, -1.0], 1.5));
    assert_micro_areas_change_nothing(&scene, &flat_view([16, 8]));
}

fn assert_micro_areas_change_nothing(scene: &Scene, view: &View) {
    let cases = [
        (Samples::X16, LightRate::Four),
        (Samples::X32, LightRate::Two),
        (Samples::X64, LightRate::Four),
        (Samples::X256, LightRate::Four),
    ];
    for (samples, rate) in cases {
        let view = view.clone().with(|view| view.settings.samples = samples);
        let actual = draw(scene, &view.clone().with(|view| view.settings.light_rate = rate));
        assert_alike(&format!("{samples:?}, {rate:?}"), &draw(scene, &view), &actual, ROUNDING);
    }
}
