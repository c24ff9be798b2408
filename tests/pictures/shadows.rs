//! Shadows of every kind of light and caster, and the ground.

use subline::glam::{DVec3, Vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

const EYE: [f64; 3] = [0.0, 3.0, 3.0];

fn shadowed(shadows: Shadows) -> View {
    view_from(EYE, [0.0; 3], [96, 72]).with(|view| view.settings.shadows = shadows)
}

fn sun() -> Light {
    Light::directional([-1.0, -3.0, -1.0], 2.0)
}

/// A floor under a faceted ball and three slats that face down.
fn yard(lights: impl IntoIterator<Item = Light>) -> Scene {
    let faceted = ball([0.5, 0.6, 0.0], 0.4, 12).with(|mesh| mesh.normals.clear());
    let mut scene = scene_of([(floor(6.0), plastic([0.7, 0.6, 0.5], 0.8)), (faceted, plastic([0.2, 0.4, 0.8], 0.8))]);
    for x in [-1.1, -0.8, -0.5] {
        add(&mut scene, card([x, 0.9, 0.0], [0.06, 0.0, 0.02], [-0.2, 0.0, 0.7]), plastic(WHITE, 0.8));
    }
    // Culled for the eye, and still in the light's way.
    scene.materials[4].double_sided = false;
    scene.with(|scene| scene.lights.extend(lights))
}

/// Shadow edges are at least about as smooth as `side` × `side` samples a pixel make them.
#[track_caller]
fn assert_as_smooth_as(case: &str, scene: &Scene, view: &View, side: u8) {
    let (dense, actual) = (truth(scene, view, 8), draw(scene, view));
    let unshadowed = truth(scene, &view.clone().with(|view| view.settings.shadows = Shadows::Off), 2);
    let (error, due) = (linear_error(&actual, &dense), linear_error(&truth(scene, view, side), &dense));
    assert!(linear_error(&unshadowed, &dense) > 1.5 * due, "{case}: there is too little shadow to judge");
    require(error <= 1.3 * due + 0.3, case, &dense, &actual, format!("error {error:.2}, supersampling {due:.2}"));
}

#[test]
fn every_kind_of_light_casts_antialiased_shadows() {
    let exponent =
        Light::spot([1.5, 2.0, 1.0], [0.0; 3], 12.0, [0.0; 2]).with(|l| l.kind = LightKind::SpotExponent(3.0));
    let cases = [
        ("directional", sun()),
        ("spot", Light::spot([-2.0, 3.0, 1.0], [0.0; 3], 25.0, [20.0, 35.0])),
        ("wide spot", Light::spot([0.0, 1.5, 0.0], [0.0; 3], 5.0, [60.0, 100.0])),
        ("exponent", exponent),
        ("point", Light::point([0.0, 1.8, 0.3], 7.0)),
        ("point among the casters", Light::point([-0.15, 0.8, 0.3], 2.0)),
    ];
    for (case, light) in cases {
        assert_as_smooth_as(case, &yard([light]), &shadowed(Shadows::Fine), 2);
    }
}

#[test]
fn a_closed_mesh_casts_its_shadow_however_it_is_wound_or_mirrored_and_from_within() {
    let lamp = |height: f64| Light::point([0.3, height, 0.1], 9.0);
    for (is_inward, mirror, light) in [
        (false, 1.0, sun()),
        (true, 1.0, sun()),
        (false, -1.0, sun()),
        (true, -1.0, lamp(2.0)),
        (false, 1.0, lamp(0.2)),
    ] {
        // It is sunk in the floor, so its far sides would leave some of that in the light.
        let block = builtin::cuboid([1.2, 1.0, 0.8], 0).with(|mesh| mesh.normals.clear());
        let block = block.with(|mesh| {
            if is_inward {
                mesh.indices.reverse()
            }
        });
        let mut scene = scene_of([(block, plastic([0.2, 0.4, 0.8], 0.8)), (floor(6.0), plastic([0.7; 3], 0.8))]);
        scene.nodes[0].instances.push(glam::DMat4::from_scale(DVec3::new(mirror, 1.0, 1.0)));
        scene.lights.push(light);
        assert_as_smooth_as(&format!("{is_inward}, {mirror}"), &scene, &shadowed(Shadows::Fine), 2);
    }
}

#[test]
fn a_point_light_casts_shadows_all_round() {
    let (mut scene, mut dice) = (scene_of([(builtin::cuboid([6.0; 3], 0), plastic([0.8; 3], 1.0))]), Dice(1));
    for _ in 0..40 {
        add(&mut scene, card(dice.point().normalize(), dice.point() * 0.25, dice.point() * 0.25), plastic(RED, 1.0));
    }
    scene.lights.push(Light::point([0.0; 3], 20.0));
    for corner in [2.8, -2.8] {
        let mut view = view_from([corner, corner * 0.9, corner], [0.0; 3], [64, 64]);
        (view.camera.projection, view.settings.shadows) = (Projection::Perspective(90.0), Shadows::Fine);
        assert_as_smooth_as(&format!("from {corner}"), &scene, &view, 2);
    }
}

#[test]
fn each_light_has_its_own_mask_and_the_eye_may_stand_in_shadow() {
    let spot = Light::spot([-2.0, 3.0, 1.0], [0.0; 3], 18.0, [20.0, 35.0]).with(|light| light.color = [1.0, 0.7, 0.4]);
    let fill = Light::directional([1.0, -1.0, 0.0], 0.3).with(|light| light.shadows = false);
    let mut scene = yard([fill, sun(), spot]);
    let above_eye = (DVec3::from(EYE) - sun().direction / 3.0).as_vec3();
    add(&mut scene, card(above_eye, Vec3::X * 0.4, Vec3::Z * 0.4), plastic(WHITE, 0.8));
    for view in both_projections(shadowed(Shadows::Fine), 1.6) {
        assert_as_smooth_as(&format!("{:?}", view.camera.projection), &scene, &view, 2);
    }
}

#[test]
fn ten_lights_all_cast_shadows() {
    let mut dice = Dice(2);
    let lights = (0..10).map(|_| Light::directional(dice.point().with_y(-1.5).as_dvec3(), 0.3));
    assert_as_smooth_as("", &yard(lights), &shadowed(Shadows::Fine).with(|view| view.size = [64, 48]), 2);
}

#[test]
fn a_coarse_mask_is_as_good_as_one_sample() {
    assert_as_smooth_as("", &yard([sun()]), &shadowed(Shadows::Coarse), 1);
}

#[test]
fn shadows_hold_with_micro_areas() {
    assert_as_smooth_as(
        "",
        &yard([sun()]),
        &shadowed(Shadows::Fine).with(|v| v.settings.light_rate = LightRate::Four),
        1,
    );
}

#[test]
fn lit_surfaces_have_no_acne() {
    let sheet = rippled_sheet(&mut Dice(3));
    for (case, mesh) in [("sheet", sheet), ("plane", card(Vec3::ZERO, [300.0, 0.0, 20.0], [0.0, 300.0, -90.0]))] {
        let mut scene = scene_of([(mesh, plastic([0.8; 3], 0.8))]);
        scene.lights = vec![Light::directional([-1.0, -0.2, -0.35], 3.0), Light::point([0.0, 0.5, 1.0], 1.0)];
        let view = view_from([0.5, 0.2, 3.0], [0.0; 3], [96, 72]);
        let with_shadows = view.clone().with(|view| view.settings.shadows = Shadows::Fine);
        assert_alike(case, &draw(&scene, &view), &draw(&scene, &with_shadows), ROUNDING);
    }
}

#[test]
fn a_smooth_ball_has_no_acne_where_it_faces_the_light() {
    let scene = scene_of([(ball([0.0; 3], 1.0, 48), plastic([0.8; 3], 0.8))]).with(|scene| scene.lights.push(sun()));
    let actual = draw(&scene, &shadowed(Shadows::Fine));
    assert_alike("", &draw(&scene, &shadowed(Shadows::Off)), &actual, Limit { rms: 1.5, most: (98.0, 1.0) });
}

#[test]
fn a_shadow_has_no_gap_where_its_caster_stands() {
    // Seen from straight above, a wall at x = 0 shades the floor from there to x = 0.5.
    let wall = card([0.0, 0.25, 0.0], Vec3::Z * 2.0, Vec3::Y * 0.25);
    for half in [20.0, 2000.0] {
        let mut scene = scene_of([(floor(half), plastic(WHITE, 1.0)), (wall.clone(), plastic(WHITE, 1.0))]);
        scene.lights.push(Light::directional([1.0, -1.0, 0.0], 3.0));
        let [_, view] = both_projections(view_from([0.0, 5.0, 0.0], [0.0; 3], [64, 64]), 1.0);
        let picture = draw(&scene, &view.with(|view| view.settings.shadows = Shadows::Fine));
        let lit = picture.srgb8_at(10, 20)[0];
        assert!(lit > 150);
        assert_eq!([31, 32, 47, 48].map(|x| picture.srgb8_at(x, 20)[0]), [lit, 0, 0, lit], "on a floor of {half}");
    }
}

fn canopy(scene: &mut Scene, x: f32, height: f32, material: Material) {
    add(scene, card([x, height, 0.6], Vec3::X * 0.7, Vec3::NEG_Z * 0.7), material);
}

#[test]
fn a_cut_out_casts_its_outline() {
    let mut scene = scene_of([(floor(6.0), plastic([0.7; 3], 0.8))]).with(|scene| scene.lights.push(sun()));
    let holes = scene.add_texture(cut_out([12, 12], |x, y| (x / 3 + y / 3) % 2 == 0)).wrapped(Wrap::Clamp);
    // Above the view, and faded for the eye but not for the light.
    let leaves = unlit_with(AlphaMode::Mask).textured(holes).with(|material| material.edge_fade = Some([90.0, 89.0]));
    canopy(&mut scene, 0.8, 2.6, leaves);
    assert_as_smooth_as("", &scene, &shadowed(Shadows::Fine), 2);
}

#[test]
fn glass_and_translucent_layers_tint_their_shadows() {
    let mut scene = scene_of([(floor(6.0), plastic([0.9; 3], 0.8))]).with(|scene| scene.lights.push(sun()));
    let smoke = scene.add_texture(Picture::from_fn([3, 3], |x, y| [255, 255, 255, (20 + 50 * x + 60 * y) as u8]));
    canopy(&mut scene, -0.2, 2.2, plastic([1.0, 0.5, 0.1], 0.5).with(|material| material.transmission = 0.9));
    canopy(
        &mut scene,
        0.6,
        2.6,
        Material::unlit(RED).translucent(0.3).with(|material| material.filter = [0.4, 1.0, 1.0]),
    );
    canopy(&mut scene, 1.6, 3.0, unlit_with(AlphaMode::Blend).textured(smoke));
    // A translucent surface takes shadows too.
    add(&mut scene, card([0.0, 0.3, 0.0], Vec3::X, Vec3::NEG_Z * 0.3), plastic(GREEN, 0.8).translucent(0.5));
    assert_as_smooth_as("", &scene, &shadowed(Shadows::Fine), 2);
}

#[test]
fn more_veils_than_one_round_takes_all_dim_the_light() {
    // Out of view, 2,048 veils between them let half of the light through, and a board hides it from the left half.
    let veil = Material::unlit(WHITE).translucent(1.0 - 0.5f32.powf(1.0 / 2048.0));
    let mut scene = scene_of([(square(0.0), plastic([0.8; 3], 1.0))]);
    let aside = |height: f32, x: f32, half: f32| card([x - height, 0.0, height], Vec3::X * half, Vec3::Y * 2.0);
    let veil = scene.add_material(veil);
    for layer in 0..2048 {
        scene.add_mesh(aside(4.0 + layer as f32 / 4096.0, 0.0, 2.0).with(|mesh| mesh.material = veil));
    }
    add(&mut scene, aside(3.0, -1.0, 1.0), plastic(WHITE, 1.0));
    scene.lights.push(Light::directional([1.0, 0.0, -1.0], 2.0));
    let mut view = flat_view([4, 4]).with(|view| view.settings.precision = Precision::Linear);
    (view.settings.ambient, view.settings.tone_map) = (0.0, ToneMap::Clip);
    let full = draw(&scene, &view).linear_at(3, 1)[0];
    let shadowed = draw(&scene, &view.with(|view| view.settings.shadows = Shadows::Fine));
    assert_near("", &[0, 3].map(|x| shadowed.linear_at(x, 1)[0] / full), &[0.0, 0.5], 0.004);
}

#[test]
fn the_ground_shows_only_the_shadow() {
    let mut scene = scene_of([(builtin::cuboid([1.0; 3], 0), plastic([0.8, 0.3, 0.2], 0.8))]);
    scene.lights.push(Light::directional([1.0, -1.0, 0.0], 2.0));
    scene.add_ground(&scene.extent());
    let [_, above] = both_projections(view_from([0.0, 5.0, 0.0], [0.0; 3], [32, 32]), 2.0);
    for (background, in_shadow, beside) in [(None, [0.0, 0.75], [0.0; 2]), (Some(WHITE), [0.25, 1.0], [1.0; 2])] {
        let on = |view: View| view.with(|v| (v.settings.background, v.settings.shadows) = (background, Shadows::Fine));
        let picture = draw(&scene, &on(above.clone()));
        assert_near("in the shadow", &picture.linear_at(24, 16)[2..], &in_shadow, 0.005);
        assert_near("beside it", &picture.linear_at(6, 16)[2..], &beside, 0.0);
        let limit = Limit { rms: 3.0, most: (97.0, 3.0) };
        assert_like_reference(&format!("{background:?}"), &scene, &on(shadowed(Shadows::Fine)), limit);
    }
}
