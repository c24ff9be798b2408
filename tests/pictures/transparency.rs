//! Translucent layers and glass, in any order and any number.

use subline::glam::{Affine2, Vec2, Vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn panes(seed: u64) -> Scene {
    let mut scene = crossing_panes(&mut Dice(seed), 20, 0.2..0.7);
    add(&mut scene, card(Vec3::ZERO, [0.4, 0.0, 0.3], [0.0, 0.4, 0.0]), Material::unlit(WHITE));
    scene
}

fn front_view() -> View {
    view_from([0.0, 0.0, 4.0], [0.0; 3], [56, 42])
}

#[test]
fn panes_that_pierce_each_other_are_ordered_per_sample() {
    let (scene, view) = (panes(1), front_view());
    let truth = truth(&scene, &view, 16);
    for samples in [Samples::X16, Samples::X64] {
        let view = view.clone().with(|view| view.settings.samples = samples);
        assert_as_good_as_supersampling(&format!("{samples:?}"), &scene, &view, &truth, 1.3);
    }
}

#[test]
fn the_order_in_the_scene_does_not_show() {
    let reversed = panes(2).with(|scene| scene.nodes.reverse());
    assert_alike("", &draw(&panes(2), &front_view()), &draw(&reversed, &front_view()), ROUNDING);
}

#[test]
fn a_thousand_shuffled_layers_add_up() {
    for (count, alpha) in [(300, 0.01f32), (1000, 0.003)] {
        let color = |layer: i32| [1.0 - layer as f32 / count as f32, 0.5, layer as f32 / count as f32];
        let sum: Vec3 = (0..count).map(|layer| Vec3::from(color(layer)) * alpha * (1.0 - alpha).powi(layer)).sum();
        let layers = (0..count).collect::<Vec<_>>().with(|layers| Dice(3).shuffle(layers));
        let pane = |layer: i32| card([0.0, 0.0, -layer as f32 / count as f32], Vec3::X * 9.0, Vec3::Y * 9.0);
        let scene = scene_of(layers.into_iter().map(|i| (pane(i), Material::unlit(color(i)).translucent(alpha))));
        let expected = Picture::from_linear([24, 16], vec![sum.extend(1.0).into(); 24 * 16]).unwrap();
        let actual = draw(&scene, &view_from([0.0, 0.0, 3.0], [0.0; 3], [24, 16]));
        assert_alike(&format!("{count} layers"), &expected, &actual, ROUNDING);
    }
}

#[test]
fn a_translucent_sheet_of_many_triangles_is_one_even_tone() {
    let scene = scene_of([(rippled_sheet(&mut Dice(4)), Material::unlit(WHITE).translucent(0.5))]);
    for size in [[131, 97], [23, 17]] {
        for samples in [Samples::X16, Samples::default()] {
            let view = view_from([0.0, 0.0, 3.0], [0.0; 3], size).with(|view| view.settings.samples = samples);
            let [low, high] = levels(&draw(&scene, &view), 0);
            assert!(low >= 187 && high <= 188, "from {low} to {high} at {size:?}, {samples:?}");
        }
    }
}

#[test]
fn blending_with_alpha_one_is_opaque() {
    let opaque = crossing_panes(&mut Dice(5), 10, 1.0..1.0);
    // With no alpha below 1 anywhere, the panes would be drawn as opaque ones. So their map has some, out of reach.
    let mut blended = opaque.clone();
    let mut map = blended.add_texture(Picture::from_fn([16, 1], |x, _| [255, 255, 255, if x < 15 { 255 } else { 0 }]));
    (map.wrap, map.transform) = ([Wrap::Clamp; 2], Affine2::from_scale(Vec2::splat(0.01)));
    for material in &mut blended.materials {
        (material.alpha_mode, material.base_color_map) = (AlphaMode::Blend, Some(map.clone()));
    }
    assert_alike("", &draw(&opaque, &front_view()), &draw(&blended, &front_view()), ROUNDING);
}

#[test]
fn equal_depths_composite_in_the_order_of_the_scene() {
    let scene = scene_of([RED, GREEN, BLUE].map(|color| (square(0.0), Material::unlit(color).translucent(0.5))));
    assert_near("", &draw(&scene, &front_view()).linear_at(24, 18), &[0.5, 0.25, 0.125], 0.005);
}

#[test]
fn glass_and_filters_tint_each_channel() {
    let glass = Material::unlit([1.0, 0.5, 0.25]).with(|material| material.transmission = 1.0);
    let filter = Material::unlit([0.0; 3]).translucent(0.2).with(|material| material.filter = [0.5, 1.0, 1.0]);
    let scene = scene_of([(square(0.0), glass), (square(1.0), filter)]);
    let over = |background| draw(&scene, &flat_view([4, 4]).with(|view| view.settings.background = background));
    assert_near("over white", &over(Some(WHITE)).linear_at(1, 1), &[0.4, 0.4, 0.2, 1.0], 0.005);
    assert_near("over nothing", &over(None).linear_at(1, 1), &[0.0, 0.0, 0.0, 1.0 - 1.0 / 3.0], 0.005);
}

#[test]
fn lit_glass_mirrors_more_towards_its_rim_and_metal_lets_nothing_through() {
    let mut scene = Scene::default();
    let map = scene.add_texture(Dice(6).cells([4, 4], 60.0..255.0));
    for (x, metallic, map) in [(-2.0, 0.0, None), (0.0, 0.0, Some(map)), (2.0, 0.7, None)] {
        let glass = plastic([0.5, 0.9, 0.7], 0.5).with(|glass| (glass.transmission, glass.metallic) = (0.9, metallic));
        add(&mut scene, ball([x, 0.0, 0.0], 0.9, 24), glass.with(|glass| glass.transmission_map = map));
    }
    let view =
        flat_view([144, 48]).with(|view| (view.settings.background, view.settings.ambient) = (Some([0.6; 3]), 1.0));
    assert_like_reference("", &scene, &view, SHADED);
}

#[test]
fn alpha_comes_from_material_and_vertices_and_is_kept_on_a_transparent_background() {
    let mut scene = crossing_panes(&mut Dice(7), 4, 0.5..0.9);
    for mesh in &mut scene.meshes {
        mesh.colors = vec![[1.0, 1.0, 1.0, 0.2], [1.0, 0.4, 1.0, 1.0], [0.4, 1.0, 1.0, 0.7], [1.0, 1.0, 0.4, 0.1]];
    }
    assert_like_reference("", &scene, &front_view().with(|view| view.settings.background = None), SHADED);
}
