//! Frames that between them use every shader, with each of its constants both ways.

use super::blit;
use super::error::Error;
use super::renderer::Renderer;
use super::setup::Purpose;
use crate::scene::*;

/// Everything that has a constant of its own.
fn rich_scene(roughness: f32) -> Scene {
    let mut scene = Scene::default();
    let mut texture = scene.add_texture(Picture::from_fn([4, 4], |x, _| [255, 255, 255, x as u8 * 80]));
    (texture.uv_set, texture.magnify, texture.transform) = (1, Filter::Nearest, glam::Affine2::from_angle(1.0));
    let mut mapped = Material {
        emissive: [1.0; 3],
        roughness,
        transmission: 0.5,
        alpha_mode: AlphaMode::Mask,
        alpha_table: vec![0.0, 1.0],
        edge_fade: Some(Material::EDGE_FADE),
        clearcoat: 1.0,
        sheen_color: [1.0; 3],
        anisotropy: 0.5,
        iridescence: 1.0,
        thickness: 1.0,
        dispersion: 1.0,
        diffuse_transmission: 0.5,
        ..Material::default()
    };
    mapped.maps().for_each(|(_, map)| *map = Some(texture.clone()));
    for reflectance in [Reflectance::MetallicRoughness, Reflectance::Phong, Reflectance::SpecularGlossiness] {
        let material = scene.add_material(Material { reflectance, ..mapped.clone() });
        let card = Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material);
        let (colors, tangents, morph_targets) = (vec![[1.0; 4]; 4], vec![[1.0; 4]; 4], vec![MorphTarget::default()]);
        scene.add_mesh(Mesh { topology: Topology::Lines, ..card.clone() });
        scene.add_mesh(Mesh { colors, tangents, morph_targets, ..card });
    }
    let leaf = scene.add_material(Material { alpha_table: Vec::new(), ..mapped });
    scene.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], leaf));
    scene.lights = vec![Light::new(LightKind::SpotExponent(2.0), 1.0); 4];
    scene.background = Some(Picture::from_fn([2, 1], |_, _| [255; 4]));
    scene.environment = Some(Picture::from_fn([2, 1], |_, _| [255; 4]));
    scene
}

fn views() -> Vec<(Purpose, Settings)> {
    use {Samples::*, Shading::*};
    let plain = Settings::default;
    let mut all = vec![
        Settings { shadows: Shadows::Fine, tone_map: ToneMap::Clip, precision: Precision::Linear, ..plain() },
        Settings { shadows: Shadows::Fine, softness: 10.0, ..plain() },
        Settings {
            shadows: Shadows::Coarse,
            softness: 10.0,
            tone_map: ToneMap::Unbounded,
            light_rate: LightRate::Four,
            ..plain()
        },
        Settings { overflow: Overflow::Drop, slots: 16, anisotropy: 1, ..plain() },
        Settings { light_rate: LightRate::Two, filter: Filtering::Trilinear, ..plain() },
        Settings { filter: Filtering::Trilinear, ..plain() },
        Settings { occlusion: true, shadows: Shadows::Fine, ..plain() },
        Settings { shows_environment: true, ..plain() },
        Settings { edges: Edges::Sharp, shadows: Shadows::Fine, ..plain() },
        Settings { edges: Edges::All, ..plain() },
    ];
    all.extend([X1, X16, X32, X256, Grid4x4, Grid8x4, Grid16x16].map(|samples| Settings { samples, ..plain() }));
    all.extend([PolarFast, Planar, Vector, Unlit].map(|shading| Settings { shading, ..plain() }));
    let shows = [Show::Matte(0), Show::Fragments, Show::Slots, Show::Overflow, Show::Level];
    all.extend(shows.map(|show| Settings { show, ..plain() }));
    let purposes = [Purpose::Picture, Purpose::Data, Purpose::Bake, Purpose::Inspect].map(|purpose| (purpose, plain()));
    all.into_iter().map(|settings| (Purpose::Picture, settings)).chain(purposes).collect()
}

fn plain_scene(cards: usize) -> Scene {
    let mut scene = Scene::default();
    let material = scene.add_material(Material::default());
    let card = Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material);
    scene.add_mesh(Mesh { indices: card.indices.repeat(cards), ..card });
    scene
}

/// A cut-out, and polygons with no map both behind it and before it.
fn mixed_scene() -> Scene {
    let mut scene = plain_scene(1);
    let cells = scene.add_texture(Picture::from_fn([4, 4], |x, _| [255, 255, 255, x as u8 * 80]));
    let leaf = Material { alpha_mode: AlphaMode::Mask, ..Material::default() }.textured(cells.clone());
    for material in [leaf, Material::default().textured(cells), Material::default().translucent(0.5)] {
        let material = scene.add_material(material);
        scene.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material));
    }
    scene
}

impl Renderer {
    /// Records those frames, and returns the sources of the render pipelines, which are no kernels.
    pub(crate) fn record_variants(&mut self) -> Result<Vec<String>, Error> {
        let report = self.report.clone();
        // The second is crowded enough for long lists. The last two add only what does not depend on the settings.
        let scenes = [plain_scene(1), plain_scene(4096), rich_scene(0.9)].map(|scene| (scene, usize::MAX));
        for (scene, count) in scenes.into_iter().chain([rich_scene(0.0), mixed_scene()].map(|scene| (scene, 1))) {
            let scene = self.upload(&scene)?;
            for (purpose, settings) in views().into_iter().take(count) {
                // Some passes need a large picture, and others a band that holds all the glass.
                let side = if scene.pose.glass.is_some() { 4 } else { 1000 };
                let region = Some(Region { origin: [0, 0], size: [4, 4] });
                // From the middle of the scene, so that it needs clipping.
                let view = View { settings, region, ..View::new(Camera::default(), [side; 2]) };
                let scene = self.see(&scene, &view)?;
                let setup = self.set_up(&scene, &view, purpose)?;
                let mut bands = self.begin(&setup)?;
                if setup.view.settings.shadows == Shadows::Fine {
                    self.capacity.allow_two_rounds();
                }
                while let Some(next) = self.next_band(&setup, &mut bands)? {
                    self.submit_band(&setup, &next, &report, |_, _| {});
                }
            }
        }
        use wgpu::TextureFormat::{Depth32Float, Rgba8Unorm, Rgba16Float};
        let targets = [(Rgba8Unorm, 4), (Rgba8Unorm, 8), (Rgba16Float, 4), (Rgba16Float, 8), (Depth32Float, 32)];
        Ok(targets.map(|(format, pixel_bytes)| blit::source(&self.gpu, &self.kernels, format, pixel_bytes)).into())
    }
}
