//! Materials and their maps, to the device.

use std::collections::HashMap;

use rayon::prelude::*;

use super::atlas::Atlas;
use super::levels::{Alpha, Recipe};
use crate::gpu::{Gpu, Table};
use crate::pipeline::error::Error;
use crate::pipeline::features::Features;
use crate::pipeline::layout::{self, *};
use crate::scene::{AlphaMode, Filter, Material, Picture, Reflectance, Scene, Texture, Wrap};

/// What the geometry needs to know of a material.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traits {
    pub features: Features,
    /// Its `TRIANGLE_` flags.
    pub flags: u32,
    /// Whether a vertex alpha below 1 would let something show through.
    pub heeds_alpha: bool,
}

#[derive(Debug)]
pub(crate) struct Materials {
    pub table: Table,
    /// Texture transforms and transfer tables.
    pub curves: Table,
    pub atlas: Atlas,
    pub(super) traits: Vec<Traits>,
    /// Each picture's size, and whether a material was taken for solid because the picture is.
    pictures: Vec<([u32; 2], bool)>,
}

fn has_alpha(picture: &Picture) -> bool {
    picture.to_srgb8().iter().any(|cell| cell[3] < 255)
}

/// The settings that only make sense with alpha give it a meaning.
fn alpha_mode(material: &Material) -> AlphaMode {
    match material.alpha_mode {
        AlphaMode::Opaque if material.color_key.is_some() => AlphaMode::Mask,
        AlphaMode::Opaque if !material.alpha_table.is_empty() || material.border_alpha.is_some() => AlphaMode::Blend,
        mode => mode,
    }
}

fn packs_occlusion(material: &Material) -> bool {
    material.reflectance == Reflectance::MetallicRoughness
        && material.occlusion_map.is_some()
        && material.occlusion_map == material.metallic_roughness_map
}

/// By `SLOT_` number, the maps that the material's way of answering light has a use for.
fn maps_of(m: &Material) -> [Option<&Texture>; MAP_SLOTS as usize] {
    let (phong, gloss) = (m.reflectance == Reflectance::Phong, m.reflectance == Reflectance::SpecularGlossiness);
    let metal = m.reflectance == Reflectance::MetallicRoughness;
    let lit = phong || gloss || metal;
    [
        (&m.base_color_map, true),
        (&m.metallic_roughness_map, metal),
        (&m.specular_map, phong || gloss),
        (&m.shininess_map, phong),
        (&m.ambient_map, phong),
        (&m.emissive_map, lit),
        (&m.normal_map, lit),
        (&m.occlusion_map, lit && !packs_occlusion(m)),
        (&m.transmission_map, m.transmission > 0.0),
    ]
    .map(|(map, used)| map.as_ref().filter(|_| used))
}

/// `sheer` says whether the base colour map has transparent cells.
fn recipe(material: &Material, slot: u32, texture: &Texture, sheer: bool) -> Recipe {
    let is_base = slot == SLOT_BASE;
    let plain = material.alpha_table.is_empty() && material.stripes.is_none();
    let alpha = match alpha_mode(material) {
        _ if !is_base => Alpha::Data,
        AlphaMode::Opaque if material.modulation_table.is_empty() => Alpha::Ignored,
        _ if !sheer => Alpha::Ignored,
        AlphaMode::Opaque => Alpha::Data,
        AlphaMode::Mask if plain => Alpha::Cut((material.alpha_cutoff / material.base_color[3] * 255.0).ceil() as u16),
        _ => Alpha::Cover,
    };
    Recipe {
        picture: texture.picture,
        is_color: [SLOT_BASE, SLOT_SPECULAR, SLOT_AMBIENT, SLOT_EMISSIVE].contains(&slot),
        alpha,
        wrap: texture.wrap,
        color_key: material.color_key.filter(|_| is_base),
        tile_blend: material.tile_blend && is_base,
        has_levels: texture.levels.is_some(),
    }
}

fn bits(flags: &[(u32, bool)]) -> u32 {
    flags.iter().filter(|(_, on)| *on).map(|(flag, _)| flag).sum()
}

fn map_flags(texture: &Texture) -> u32 {
    bits(&[
        (MAP_MIRROR_U, texture.wrap[0] == Wrap::Mirror),
        (MAP_MIRROR_V, texture.wrap[1] == Wrap::Mirror),
        (MAP_CLAMP_U, texture.wrap[0] == Wrap::Clamp),
        (MAP_CLAMP_V, texture.wrap[1] == Wrap::Clamp),
        (MAP_NEAREST_MAGNIFY, texture.magnify == Filter::Nearest),
        (MAP_NEAREST_MINIFY, texture.minify == Filter::Nearest),
        (MAP_NEAREST_LEVEL, texture.levels == Some(Filter::Nearest)),
        (MAP_SECOND_UV, texture.uv_set == 1),
    ])
}

fn material_flags(m: &Material, sheer_map: bool) -> u32 {
    let mode = alpha_mode(m);
    let filters = mode == AlphaMode::Blend && m.filter != [1.0; 3];
    bits(&[
        (MATERIAL_UNLIT, m.reflectance == Reflectance::Unlit),
        (MATERIAL_PHONG, m.reflectance == Reflectance::Phong),
        (MATERIAL_GLOSS, m.reflectance == Reflectance::SpecularGlossiness),
        (MATERIAL_CATCHER, m.reflectance == Reflectance::ShadowCatcher),
        (MATERIAL_CUT, mode == AlphaMode::Mask),
        (MATERIAL_BLEND, mode == AlphaMode::Blend),
        (MATERIAL_NESTED, mode == AlphaMode::Nested),
        (MATERIAL_TRANSMITS, m.transmission > 0.0),
        (MATERIAL_FILTER, filters),
        (MATERIAL_FADE, m.edge_fade.is_some()),
        (MATERIAL_BORDER, m.border_alpha.is_some()),
        (MATERIAL_STRIPES, m.stripes.is_some()),
        (MATERIAL_ALPHA_VALUE, sheer_map || m.border_alpha.is_some()),
        (MATERIAL_PACKED_OCCLUSION, packs_occlusion(m)),
    ])
}

fn traits(m: &Material, flags: u32, sheer_map: bool) -> Traits {
    let has = |flag: u32| flags & flag != 0;
    let heeds_alpha = has(MATERIAL_CUT | MATERIAL_BLEND | MATERIAL_NESTED);
    let shapes_alpha = has(MATERIAL_BORDER | MATERIAL_STRIPES) || !m.alpha_table.is_empty();
    let least_solid = if has(MATERIAL_CUT) { m.alpha_cutoff } else { 1.0 };
    let sheer = heeds_alpha && (sheer_map || shapes_alpha || m.base_color[3] < least_solid);
    let layered = sheer || has(MATERIAL_CATCHER | MATERIAL_TRANSMITS | MATERIAL_FADE);

    let mut features = Features::LIT.when(!has(MATERIAL_UNLIT))
        | Features::PHONG.when(has(MATERIAL_PHONG))
        | Features::GLOSS.when(has(MATERIAL_GLOSS))
        | Features::EMISSION.when(m.emissive != [0.0; 3])
        | Features::TRANSMISSION.when(has(MATERIAL_TRANSMITS))
        | Features::PAINTS.when(has(MATERIAL_STRIPES | MATERIAL_BORDER))
        | Features::EFFECTS.when(shapes_alpha || !m.modulation_table.is_empty())
        | Features::TABLES.when(!m.alpha_table.is_empty() || !m.modulation_table.is_empty())
        | Features::NESTED.when(has(MATERIAL_NESTED))
        | Features::FADE.when(has(MATERIAL_FADE))
        | Features::CUT_OUTS.when(has(MATERIAL_CUT | MATERIAL_NESTED))
        | Features::SUBSTITUTION.when(heeds_alpha && sheer_map);
    for (slot, texture) in maps_of(m).into_iter().enumerate().filter_map(|(slot, map)| Some((slot, map?))) {
        features |= Features::map(slot)
            | Features::PAINTS
            | (Features::SECOND_UV | Features::EXTRAS).when(texture.uv_set == 1)
            | Features::TRANSFORMS.when(texture.transform != glam::Affine2::IDENTITY)
            | Features::WRAPS.when(texture.wrap != [Wrap::Repeat; 2])
            | Features::NEAREST
                .when(map_flags(texture) & (MAP_NEAREST_MAGNIFY | MAP_NEAREST_MINIFY | MAP_NEAREST_LEVEL) != 0);
    }
    let flags = bits(&[
        (TRIANGLE_DOUBLE_SIDED, m.double_sided && !has(MATERIAL_CATCHER)),
        (TRIANGLE_LAYERED, layered),
        (TRIANGLE_NO_SHADOW, has(MATERIAL_CATCHER)),
    ]);
    Traits { features, flags, heeds_alpha }
}

/// `curves` starts with the transforms of a material that has none, and gets this one's transforms and tables.
fn record(m: &Material, flags: u32, maps: [[u32; 4]; 9], curves: &mut Vec<[f32; 4]>) -> layout::Material {
    let mut first_transform = 0;
    if m.textures().any(|texture| texture.transform != glam::Affine2::IDENTITY) {
        first_transform = curves.len() as u32;
        curves
            .extend(maps_of(m).map(|map| map.map(|texture| texture.transform)).into_iter().flat_map(transform_entries));
    }
    let tables = [curves.len(), m.alpha_table.len(), curves.len() + m.alpha_table.len(), m.modulation_table.len()];
    curves.extend(m.alpha_table.iter().map(|&alpha| [alpha; 4]));
    curves.extend(m.modulation_table.iter().map(|&[r, g, b]| [r, g, b, 0.0]));

    let is_metal = m.reflectance == Reflectance::MetallicRoughness;
    let [base_map, metal_map, specular_map, shininess_map, ambient_map, emissive_map, normal_map, rest @ ..] = maps;
    layout::Material {
        base: m.base_color,
        metallic: if is_metal { m.metallic.clamp(0.0, 1.0) } else { 0.0 },
        roughness: if is_metal { m.roughness } else { 1.0 - m.glossiness },
        transmission: m.transmission.clamp(0.0, 1.0),
        flags,
        emissive: m.emissive,
        first_transform,
        specular: m.specular,
        shininess: m.shininess.max(0.0),
        ambient: m.ambient,
        border_alpha: m.border_alpha.unwrap_or(0.0),
        tint: if flags & MATERIAL_FILTER != 0 { m.filter.map(|channel| channel.clamp(0.0, 1.0)) } else { [1.0; 3] },
        cutoff: m.alpha_cutoff,
        fade: m.edge_fade.unwrap_or(Material::EDGE_FADE).map(f32::to_radians),
        normal_scale: m.normal_scale,
        occlusion_strength: m.occlusion_strength,
        stripes: m.stripes.map_or([0.0; 4], |s| [s.frequency[0], s.frequency[1], s.duty.clamp(0.0, 1.0), 0.0]),
        tables: tables.map(|number| number as u32),
        base_map,
        metal_map,
        specular_map,
        shininess_map,
        ambient_map,
        emissive_map,
        normal_map,
        occlusion_map: rest[0],
        transmission_map: rest[1],
    }
}

fn transform_entries(transform: Option<glam::Affine2>) -> [[f32; 4]; 2] {
    let [a, b, c, d, x, y] = transform.unwrap_or_default().to_cols_array();
    [[a, b, c, d], [x, y, 0.0, 0.0]]
}

impl Materials {
    pub(super) fn new(gpu: &Gpu, scene: &Scene, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let most = Table::MAX_LEN as usize / (size_of::<layout::Material>() / 16);
        if scene.materials.len() > most {
            return Err(Error::TooLarge(format!("the scene has more than {most} materials")));
        }
        let mut pictures: Vec<_> = scene.pictures.iter().map(|picture| (picture.size(), false)).collect();
        let with_alpha: Vec<bool> = scene.pictures.par_iter().map(has_alpha).collect();
        let is_sheer =
            |m: &Material| m.base_color_map.as_ref().is_some_and(|t| with_alpha[t.picture] || m.color_key.is_some());

        let (mut recipes, mut numbers) = (Vec::new(), HashMap::new());
        let mut number_of = |material: &Material, slot: usize, texture: &Texture| {
            let recipe = recipe(material, slot as u32, texture, is_sheer(material));
            pictures[texture.picture].1 |= recipe.alpha == Alpha::Ignored && alpha_mode(material) != AlphaMode::Opaque;
            *numbers.entry(recipe.clone()).or_insert_with(|| {
                recipes.push(recipe);
                recipes.len() - 1
            })
        };
        let mut maps_in_atlas = |m: &Material| -> [Option<(usize, u32)>; 9] {
            std::array::from_fn(|slot| {
                maps_of(m)[slot].map(|texture| (number_of(m, slot, texture), map_flags(texture)))
            })
        };
        let maps: Vec<_> = scene.materials.iter().map(&mut maps_in_atlas).collect();
        let atlas = Atlas::new(gpu, recipes, &scene.pictures, warnings)?;

        let entry = |(number, flags): (usize, u32)| atlas.entry(number, flags);
        let mut curve_entries: Vec<[f32; 4]> =
            [None; MAP_SLOTS as usize].into_iter().flat_map(transform_entries).collect();
        let (mut records, mut all_traits) = (Vec::new(), Vec::new());
        for (material, maps) in scene.materials.iter().zip(maps) {
            let flags = material_flags(material, is_sheer(material));
            records.push(record(material, flags, maps.map(|map| map.map_or([0; 4], entry)), &mut curve_entries));
            all_traits.push(traits(material, flags, is_sheer(material)));
        }
        let (mut table, mut curves) = (Table::records::<layout::Material>(gpu), Table::entries(gpu));
        table.fill_with(gpu, &records)?;
        curves.fill_with(gpu, &curve_entries)?;
        Ok(Self { table, curves, atlas, traits: all_traits, pictures })
    }

    pub fn count(&self) -> usize {
        self.traits.len()
    }

    pub fn replace_picture(&self, gpu: &Gpu, index: usize, picture: &Picture) -> Result<(), Error> {
        let problem = match self.pictures.get(index) {
            None => format!("the scene has only {} pictures", self.pictures.len()),
            Some(&([width, height], _)) if picture.size() != [width, height] => format!("it must be {width}x{height}"),
            Some((_, true)) if has_alpha(picture) => "it has transparent cells, and the uploaded one had none".into(),
            Some(_) => return Ok(self.atlas.write(gpu, |number| (number == index).then_some(picture))?),
        };
        Err(Error::Mismatch(format!("picture {index} cannot be replaced: {problem}")))
    }
}
