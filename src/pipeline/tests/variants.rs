//! Every shader, with each of its constants both ways, is valid and translates for Vulkan, Metal and Direct3D.

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use rayon::prelude::*;

use crate::pipeline::band::Band;
use crate::pipeline::blit;
use crate::pipeline::setup::Purpose;
use crate::*;

/// Everything that has a constant of its own.
fn rich_scene() -> Scene {
    let mut scene = Scene::default();
    let mut texture = scene.add_texture(Picture::from_fn([4, 4], |x, _| [255, 255, 255, x as u8 * 80]));
    (texture.uv_set, texture.magnify, texture.transform) = (1, Filter::Nearest, glam::Affine2::from_angle(1.0));
    let map = || Some(texture.clone());
    let mapped = Material {
        base_color_map: map(),
        metallic_roughness_map: map(),
        specular_map: map(),
        shininess_map: map(),
        ambient_map: map(),
        emissive_map: map(),
        normal_map: map(),
        occlusion_map: map(),
        transmission_map: map(),
        emissive: [1.0; 3],
        transmission: 0.5,
        alpha_mode: AlphaMode::Mask,
        alpha_table: vec![0.0, 1.0],
        edge_fade: Some(Material::EDGE_FADE),
        ..Material::default()
    };
    for reflectance in [Reflectance::MetallicRoughness, Reflectance::Phong, Reflectance::SpecularGlossiness] {
        let material = scene.add_material(Material { reflectance, ..mapped.clone() });
        let card = Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material);
        let (colors, tangents, morph_targets) = (vec![[1.0; 4]; 4], vec![[1.0; 4]; 4], vec![MorphTarget::default()]);
        scene.add_mesh(Mesh { topology: Topology::Lines, ..card.clone() });
        scene.add_mesh(Mesh { colors, tangents, morph_targets, ..card });
    }
    scene.lights = vec![Light::new(LightKind::SpotExponent(2.0), 1.0); 4];
    scene.environment = Some(Picture::from_fn([2, 1], |_, _| [255; 4]));
    scene
}

fn views() -> Vec<(Purpose, Settings)> {
    use {Samples::*, Shading::*};
    let plain = Settings::default;
    let mut all = vec![
        Settings { shadows: Shadows::Fine, tone_map: ToneMap::Clip, precision: Precision::Linear, ..plain() },
        Settings { shadows: Shadows::Coarse, tone_map: ToneMap::Unbounded, light_rate: LightRate::Four, ..plain() },
        Settings { overflow: Overflow::Drop, slots: 16, anisotropy: 1, ..plain() },
    ];
    all.extend([X1, X16, X32, X256, Grid4x4, Grid8x4, Grid16x16].map(|samples| Settings { samples, ..plain() }));
    all.extend([PolarFast, Planar, Vector, Unlit].map(|shading| Settings { shading, ..plain() }));
    let shows = [Show::Matte(0), Show::Fragments, Show::Slots, Show::Overflow, Show::Level];
    all.extend(shows.map(|show| Settings { show, ..plain() }));
    let purposes = [Purpose::Picture, Purpose::Data, Purpose::Bake, Purpose::Inspect].map(|purpose| (purpose, plain()));
    all.into_iter().map(|settings| (Purpose::Picture, settings)).chain(purposes).collect()
}

fn translate(source: &str) {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::default())
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap();
    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    msl::write_string(&module, &info, &options, &msl::PipelineOptions::default()).unwrap();
    let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), hlsl::PipelineOptions::default());
    hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
}

#[test]
fn every_variant_validates_and_translates() {
    let mut plain = Scene::default();
    let material = plain.add_material(Material::default());
    plain.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material));

    let mut renderer = Renderer::headless().unwrap();
    renderer.kernels.collected = Some(Default::default());
    let report = renderer.gpu.readback_buffer(256);
    for scene in [plain, rich_scene()] {
        let scene = renderer.upload(&scene).unwrap();
        for (purpose, settings) in views() {
            // From the middle of the scene, so that it needs clipping.
            let view = View { settings, ..View::new(Camera::default(), [4, 4]) };
            let setup = renderer.set_up(&scene, &view, purpose).unwrap();
            let bands: Vec<Band> = renderer.begin(&setup).unwrap();
            renderer.submit_band(&setup, bands[0], &report, |_, _| {});
        }
    }
    let mut sources = renderer.kernels.collected.take().unwrap();
    sources.extend([false, true].into_iter().flat_map(|linear| [false, true].map(|light| blit::source(linear, light))));
    assert!(sources.len() > 100, "only {} variants", sources.len());
    sources.par_iter().for_each(|source| translate(source));
}
