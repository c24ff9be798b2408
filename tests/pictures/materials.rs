//! The reflectance models, their maps, and the surrounding light.

use std::f32::consts::PI;

use subline::glam::{Affine2, DQuat, DVec3, Vec2, Vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

/// Balls side by side, for [`row_view`].
fn row(scene: Scene, materials: impl IntoIterator<Item = Material>) -> Scene {
    scene.with(|scene| {
        for (index, material) in materials.into_iter().enumerate() {
            add(scene, ball([2.0 * index as f32 - 2.0, 0.0, 0.0], 0.95, 32), material);
        }
    })
}

/// Three balls, in the studio's light.
fn row_view() -> View {
    flat_view([192, 64]).with(|view| {
        (view.settings.ambient, view.settings.tone_map) = (1.0, ToneMap::Neutral);
        view.settings.background = Some([0.1; 3]);
    })
}

fn random_map(scene: &mut Scene, seed: u64) -> Option<Texture> {
    Some(scene.add_texture(Dice(seed).cells([4, 3], 110.0..255.0)))
}

fn metal(roughness: f32) -> Material {
    plastic([0.9, 0.7, 0.3], roughness).with(|material| material.metallic = 1.0)
}

#[test]
fn plastic_and_metal_match_in_the_studio() {
    let plastics = [0.35, 0.6, 1.0].map(|roughness| plastic([0.2, 0.4, 0.7], roughness));
    assert_like_reference("plastic", &row(Scene::default(), plastics), &row_view(), SHADED);
    assert_like_reference("metal", &row(Scene::default(), [0.35, 0.6, 1.0].map(metal)), &row_view(), SHADED);
}

#[test]
fn metal_roughness_occlusion_and_emission_maps_match() {
    let mut scene = Scene::default();
    let materials = [
        metal(1.0).with(|m| m.metallic_roughness_map = random_map(&mut scene, 1)),
        plastic(WHITE, 0.8).with(|m| (m.occlusion_map, m.occlusion_strength) = (random_map(&mut scene, 2), 0.8)),
        plastic([0.1; 3], 0.8).with(|m| (m.emissive_map, m.emissive) = (random_map(&mut scene, 3), [1.5, 0.6, 0.3])),
    ];
    assert_like_reference("", &row(scene, materials), &row_view(), SHADED);
}

#[test]
fn one_picture_can_be_colour_and_data_at_once() {
    let mut scene = Scene::default();
    let map = random_map(&mut scene, 4);
    let both = metal(1.0).with(|m| (m.base_color_map, m.metallic_roughness_map) = (map.clone(), map.clone()));
    assert_like_reference("", &row(scene, [both]), &row_view(), SHADED);
}

#[test]
fn phong_and_its_maps_match() {
    let mut scene = Scene::default();
    let phong = Material::lit([0.6, 0.3, 0.2]).with(|material| {
        (material.reflectance, material.specular, material.shininess) = (Reflectance::Phong, [0.5, 0.6, 0.7], 30.0);
    });
    let materials = [
        phong.clone().with(|m| (m.ambient, m.emissive) = ([0.2, 0.5, 1.0], [0.0, 0.1, 0.0])),
        phong
            .clone()
            .with(|m| (m.specular_map, m.shininess_map) = (random_map(&mut scene, 5), random_map(&mut scene, 6))),
        phong.with(|m| (m.ambient_map, m.base_color_map) = (random_map(&mut scene, 7), random_map(&mut scene, 8))),
    ];
    assert_like_reference("", &row(scene, materials), &row_view(), SHADED);
}

#[test]
fn specular_glossiness_and_its_map_match() {
    let mut scene = Scene::default();
    let map = scene.add_texture(Picture::from_fn([4, 2], |x, y| [250, 120 + 100 * y as u8, 90, 60 + 60 * x as u8]));
    let older = |specular, glossiness| {
        let material = Material::lit([0.2, 0.5, 0.3]).with(|m| m.reflectance = Reflectance::SpecularGlossiness);
        material.with(|m| (m.specular, m.glossiness) = (specular, glossiness))
    };
    let mapped = older([0.8; 3], 0.7).with(|material| material.specular_map = Some(map));
    let materials = [older([0.04; 3], 0.6), older([0.9, 0.5, 0.2], 0.3), mapped];
    assert_like_reference("", &row(scene, materials), &row_view(), SHADED);
}

#[test]
fn normals_survive_stretching_mirroring_back_faces_and_gaps() {
    let mut scene = row(Scene::default(), [(); 3].map(|()| plastic([0.7; 3], 0.6)));
    scene.nodes[0].transform.scale = DVec3::new(1.0, -0.6, 2.0);
    // The far half alone, seen from inside.
    let bowl = &mut scene.meshes[1];
    let far = |corners: &&[u32]| corners.iter().all(|&corner| bowl.positions[corner as usize][2] < 0.01);
    bowl.indices = bowl.indices.chunks(3).filter(far).flatten().copied().collect();
    for (index, normal) in scene.meshes[2].normals.iter_mut().enumerate() {
        *normal = [*normal, [0.0; 3], *normal, *normal, [f32::NAN; 3], *normal, *normal][index % 7];
    }
    assert_like_reference("", &scene, &row_view(), SHADED);
}

#[test]
fn normal_maps_match_with_supplied_and_derived_tangents() {
    let mut dice = Dice(9);
    let bumps = Picture::from_fn([4, 4], |_, _| {
        let normal = (dice.point() * 0.5).with_z(1.0).normalize();
        (normal * 127.5 + 127.5).extend(255.0).to_array().map(|level| level as u8)
    });
    type Change = fn(&mut Scene);
    fn map(scene: &mut Scene) -> &mut Texture {
        scene.materials[0].normal_map.as_mut().unwrap()
    }
    let cases: [(&str, Change); 6] = [
        ("plain", |_| ()),
        ("scaled", |scene| scene.materials[0].normal_scale = -0.5),
        ("mirrored coordinates", |scene| scene.meshes[0].uvs[0].iter_mut().for_each(|uv| uv[0] = -uv[0])),
        ("turned map", |scene| {
            map(scene).transform = Affine2::from_scale_angle_translation(Vec2::ONE, 1.0, Vec2::ZERO)
        }),
        ("mirrored node", |scene| scene.nodes[0].transform.scale.x = -1.0),
        ("from behind", |scene| scene.nodes[0].transform.rotation = DQuat::from_rotation_y(2.8)),
    ];
    for (case, change) in cases {
        for tangent in [None, Some([0.8, 0.6, 0.0, 1.0]), Some([1.0, 0.0, 0.0, -1.0])] {
            let mut scene = scene_of([(square(0.0), plastic([0.7; 3], 0.7))]);
            scene.materials[0].normal_map = Some(scene.add_texture(bumps.clone()));
            scene.meshes[0].normals = vec![[0.0, 0.0, 1.0]; 4];
            scene.meshes[0].tangents = tangent.map_or(Vec::new(), |tangent| vec![tangent; 4]);
            change(&mut scene);
            assert_like_reference(
                &format!("{case} {tangent:?}"),
                &scene,
                &row_view().with(|v| v.size = [48; 2]),
                SHADED,
            );
        }
    }
}

/// A sky that differs in every direction, with a glow some 40 times as bright as its darkest part.
fn panorama() -> Picture {
    let cell = |index: u32| {
        let (turn, fall) = (((index % 128) as f32 + 0.5) / 64.0 * PI, ((index / 128) as f32 + 0.5) / 64.0 * PI);
        let towards = Vec3::new(fall.sin() * turn.sin(), fall.cos(), fall.sin() * turn.cos());
        let glow = 6.0 * towards.dot(Vec3::new(0.48, 0.6, 0.64)).max(0.0).powi(20);
        (0.4 + 0.25 * towards + glow).extend(1.0).to_array()
    };
    Picture::from_linear([128, 64], (0..128 * 64).map(cell).collect()).unwrap()
}

#[test]
fn a_panorama_is_prefiltered_for_roughness_and_stands_on_the_up_axis() {
    let surrounded = || Scene::default().with(|scene| scene.environment = Some(panorama()));
    let view = row_view().with(|view| (view.settings.samples, view.settings.exposure) = (Samples::X1, Exposure::Auto));
    let cases = [
        ("metal", row(surrounded(), [0.05, 0.3, 0.55].map(metal))),
        ("rough", row(surrounded(), [metal(0.8), metal(1.0), plastic([0.8; 3], 0.5)])),
        ("z up", row(surrounded(), [0.2, 0.45, 0.7].map(metal)).with(|scene| scene.up = Axis::PlusZ)),
    ];
    for (case, scene) in cases {
        assert_like_reference(case, &scene, &view, Limit { rms: 2.5, most: (99.0, 10.0) });
    }
}

#[test]
fn the_showcase_matches() {
    let scene = builtin::showcase();
    let view = View::new(scene.camera(0).unwrap(), [160, 90]).with(|view| view.settings.shadows = Shadows::Fine);
    assert_alike("", &truth(&scene, &view, 6), &draw(&scene, &view), Limit { rms: 5.0, most: (95.0, 12.0) });
}
