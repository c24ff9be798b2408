//! Drawing a scene into an address map.

use glam::Vec3;

use super::RemapError;
use super::map::{AddressMap, LiveMaterial, MAX_TERMS, Term, narrow};
use super::merge::merge;
use crate::pipeline::layout::FOOTPRINT_SCALE;
use crate::pipeline::{LiveFragment, Renderer};
use crate::scene::{
    AlphaMode, Filter, Fit, Material, Picture, Reflectance, Scene, Shading, ToneMap, View, linear_to_srgb,
};

impl Renderer {
    /// Draws a scene once, with the base colour of the `live` materials left open. Those are indices into
    /// [`Scene::materials`].
    ///
    /// # Errors
    /// If the scene cannot be drawn, no material is live, the picture has more than [`AddressMap::MAX_PIXELS`], or the
    /// view asks for [`Overflow::Drop`](crate::Overflow::Drop) or for anything but
    /// [`Show::Color`](crate::Show::Color).
    pub fn bake(&mut self, scene: &Scene, view: &View, live: &[usize]) -> Result<AddressMap, RemapError> {
        let mut live = live.to_vec();
        live.sort_unstable();
        live.dedup();
        check(view, live.len())?;
        scene.validate()?;

        let (mut blanked, mut materials, mut warnings) = (scene.clone(), Vec::new(), Vec::new());
        for &index in &live {
            let material = live_material(scene, index)?;
            if map_does_more_than_colour(scene, &scene.materials[index]) {
                let name = &material.name;
                warnings.push(format!("live material {name:?} keeps only the colours of its base colour map"));
            }
            // The same change as for a source, so that a remapped picture is the rendered one.
            blanked.cover_material(index, Picture::from_fn([1, 1], |_, _| [255; 4]), &material.surface);
            materials.push(material);
        }
        let uploaded = self.upload(&blanked)?;
        drop(blanked);
        warnings.extend_from_slice(uploaded.warnings());
        let baked = self.bake_fragments(&uploaded, view, &live)?;

        for (source, (material, &index)) in materials.iter().zip(&live).enumerate() {
            let problem = inexactness(&scene.materials[index], view, baked.is_behind_glass(source));
            warnings.extend(problem.map(|problem| format!("live material {:?} {problem}", material.name)));
        }

        let (mut terms, mut shows) = (Vec::new(), vec![false; live.len()]);
        let mut merged = Vec::new();
        for fragments in baked.live.chunk_by(|a, b| a.pixel == b.pixel) {
            merge(fragments, &mut merged);
            if merged.len() > MAX_TERMS {
                return Err(RemapError::Unfit(format!("a pixel has more than {MAX_TERMS} live layers")));
            }
            merged.iter().for_each(|fragment| shows[fragment.source as usize] = true);
            terms.extend(merged.iter().map(term));
        }
        let hidden = materials.iter().zip(shows).filter(|(_, shows)| !shows);
        warnings.extend(hidden.map(|(material, _)| format!("live material {:?} does not show", material.name)));
        Ok(AddressMap {
            size: view.drawn().size,
            tone_map: view.settings.tone_map,
            filter: view.settings.filter,
            anisotropy: view.settings.anisotropy,
            materials,
            fixed: baked.fixed.iter().map(|pixel| pixel.map(narrow)).collect(),
            terms,
            warnings,
        })
    }
}

fn check(view: &View, live: usize) -> Result<(), RemapError> {
    let [width, height] = view.drawn().size;
    let problem = if let Some(problem) = view.settings.why_not_baked() {
        problem.into()
    } else if u64::from(width) * u64::from(height) > AddressMap::MAX_PIXELS {
        format!("an address map holds at most {} pixels, and not {width}x{height}", AddressMap::MAX_PIXELS)
    } else if !(1..=1 << 15).contains(&live) {
        "an address map needs from 1 to 32768 live materials".into()
    } else {
        return Ok(());
    };
    Err(RemapError::Unfit(problem))
}

fn live_material(scene: &Scene, index: usize) -> Result<LiveMaterial, RemapError> {
    let surface = scene.surface(index)?;
    let material = &scene.materials[index];
    let map = material.base_color_map.as_ref();
    let original = map.map(|map| {
        let picture = &scene.pictures[map.picture];
        let tinted = |x, y| {
            let [r, g, b, _] = picture.linear_at(x, y);
            let light = Vec3::new(r, g, b) * Vec3::from(surface.base);
            let [r, g, b] = light.to_array().map(|light| (linear_to_srgb(light) * 255.0).round() as u8);
            [r, g, b, 255]
        };
        surface.cover(&Picture::from_fn(picture.size(), tinted), Fit::Stretch)
    });
    let name = if material.name.is_empty() { index.to_string() } else { material.name.clone() };
    Ok(LiveMaterial { name, surface, original, magnify: map.map_or(Filter::Linear, |map| map.magnify) })
}

/// Why a remapped picture would not be the rendered one, for a material that may be behind lit glass or bending glass.
fn inexactness(m: &Material, view: &View, [is_behind_glass, is_bent]: [bool; 2]) -> Option<&'static str> {
    let is_lit = view.settings.shading != Shading::Unlit;
    let is_metal = is_lit && m.reflectance == Reflectance::MetallicRoughness && m.metallic > 0.0;
    // Up to this roughness, the later bounces are less than a hundredth of the light.
    let bounces = m.roughness > 0.25 && view.settings.ambient > 0.0;
    if is_bent {
        Some("is behind glass that refracts or blurs, so all glass is baked without either")
    } else if is_behind_glass && view.settings.tone_map == ToneMap::Neutral {
        Some("is behind glass, whose reflection is baked a little too dark over it")
    } else if m.transmission > 0.0 {
        Some("transmits light, which is baked as if the material were white")
    } else if is_metal && (bounces || m.iridescence > 0.0) {
        Some("is rough or iridescent metal, whose reflection is exact only where its source is white")
    } else {
        None
    }
}

/// Whether the map also gives the surface its shape, or feeds a table.
fn map_does_more_than_colour(scene: &Scene, material: &Material) -> bool {
    let Some(map) = &material.base_color_map else { return false };
    let tables = material.stripes.is_none() && material.alpha_table.len() + material.modulation_table.len() > 0;
    let holes = || scene.pictures[map.picture].to_srgb8().iter().any(|cell| cell[3] < 255);
    tables || material.color_key.is_some() || material.tile_blend || material.alpha_mode != AlphaMode::Opaque && holes()
}

fn term(fragment: &LiveFragment) -> Term {
    Term {
        pixel: fragment.pixel,
        uv: fragment.uv.map(|part| if part.is_finite() { part } else { 0.0 }),
        footprint: fragment.footprint.map(|side| side.map(|part| narrow(part * FOOTPRINT_SCALE as f32))),
        weight: fragment.weight.map(narrow),
        gain: fragment.gain.map(narrow),
        offset: fragment.offset.map(narrow),
        tag: (fragment.source << 1) as u16 | u16::from(fragment.lit),
    }
}
