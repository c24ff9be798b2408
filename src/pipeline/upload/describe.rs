//! What one material comes to on the device: its flags, the features and maps that it needs, and its record.

use super::finish;
use super::levels::{Alpha, Recipe};
use crate::pipeline::features::Features;
use crate::pipeline::layout::{self, *};
use crate::scene::{AlphaMode, Filter, Material, Reflectance, Texture, Wrap};

/// What the geometry needs to know of a material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Traits {
    pub features: Features,
    /// Its `TRIANGLE_` flags.
    pub flags: u32,
    /// Whether a vertex alpha below 1 would let something show through.
    pub heeds_alpha: bool,
    pub is_catcher: bool,
    /// If it bends light, the most that it blurs what is behind it, in heights of the picture.
    pub blur: Option<f32>,
}

/// The settings that only make sense with alpha give it a meaning.
pub(super) fn alpha_mode(material: &Material) -> AlphaMode {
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

/// By `ROLE_` number, the maps that the material's way of answering light has a use for.
pub(super) fn maps_of(m: &Material) -> [Option<&Texture>; MAP_ROLES as usize] {
    let (phong, gloss) = (m.reflectance == Reflectance::Phong, m.reflectance == Reflectance::SpecularGlossiness);
    let metal = m.reflectance == Reflectance::MetallicRoughness;
    let lit = phong || gloss || metal;
    let own = [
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
    .map(|(map, used)| map.as_ref().filter(|_| used));
    let mut all = own.into_iter().chain(finish::maps_of(m));
    std::array::from_fn(|_| all.next().flatten())
}

/// `sheer` says whether the base colour map has transparent cells.
pub(super) fn recipe(material: &Material, role: u32, texture: &Texture, sheer: bool) -> Recipe {
    let is_base = role == ROLE_BASE;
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
        is_color: [ROLE_BASE, ROLE_SPECULAR, ROLE_AMBIENT, ROLE_EMISSIVE, ROLE_TINT, ROLE_SHEEN, ROLE_PASSED_COLOR]
            .contains(&role),
        alpha,
        wrap: texture.wrap,
        color_key: material.color_key.filter(|_| is_base),
        tile_blend: material.tile_blend && is_base,
        has_levels: texture.levels.is_some(),
        is_clearance: false,
    }
}

/// Whether nothing of the surface is left where its base colour map is clear.
pub(super) fn has_clearance(flags: u32, m: &Material) -> bool {
    let is_plain = flags & (MATERIAL_FILTER | MATERIAL_BORDER | MATERIAL_STRIPES) == 0 && m.alpha_table.is_empty();
    is_plain && flags & MATERIAL_ALPHA_VALUE != 0 && flags & (MATERIAL_CUT | MATERIAL_BLEND | MATERIAL_NESTED) != 0
}

fn bits(flags: &[(u32, bool)]) -> u32 {
    flags.iter().filter(|(_, on)| *on).map(|(flag, _)| flag).sum()
}

pub(super) fn map_flags(texture: &Texture) -> u32 {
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

pub(super) fn material_flags(m: &Material, sheer_map: bool) -> u32 {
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
        (MATERIAL_BENDS, m.bends_light()),
        (MATERIAL_FILTER, filters),
        (MATERIAL_FADE, m.edge_fade.is_some()),
        (MATERIAL_BORDER, m.border_alpha.is_some()),
        (MATERIAL_STRIPES, m.stripes.is_some()),
        (MATERIAL_ALPHA_VALUE, sheer_map || m.border_alpha.is_some()),
        (MATERIAL_PACKED_OCCLUSION, packs_occlusion(m)),
    ])
}

pub(super) fn traits(m: &Material, flags: u32, sheer_map: bool) -> Traits {
    let has = |flag: u32| flags & flag != 0;
    let heeds_alpha = has(MATERIAL_CUT | MATERIAL_BLEND | MATERIAL_NESTED);
    let shapes_alpha = has(MATERIAL_BORDER | MATERIAL_STRIPES) || !m.alpha_table.is_empty();
    let least_solid = if has(MATERIAL_CUT) { m.alpha_cutoff } else { 1.0 };
    let sheer = heeds_alpha && (sheer_map || shapes_alpha || m.base_color[3] < least_solid);
    let layered = sheer || has(MATERIAL_CATCHER | MATERIAL_TRANSMITS | MATERIAL_FADE);

    let mut features = Features::LIT.when(!has(MATERIAL_UNLIT))
        | Features::PHONG.when(has(MATERIAL_PHONG))
        | Features::MICROFACETS.when(!has(MATERIAL_UNLIT | MATERIAL_PHONG))
        | Features::GLOSS.when(has(MATERIAL_GLOSS))
        | Features::EMISSION.when(m.emissive != [0.0; 3])
        | Features::TRANSMISSION.when(has(MATERIAL_TRANSMITS))
        | Features::PAINTS.when(has(MATERIAL_STRIPES | MATERIAL_BORDER))
        | Features::EFFECTS.when(shapes_alpha || !m.modulation_table.is_empty())
        | Features::TABLES.when(!m.alpha_table.is_empty() || !m.modulation_table.is_empty())
        | Features::NESTED.when(has(MATERIAL_NESTED))
        | Features::FADE.when(has(MATERIAL_FADE))
        | Features::CUT_OUTS.when(has(MATERIAL_CUT | MATERIAL_NESTED))
        | Features::PAINTED_METAL.when(m.metallic > 0.0 && m.base_color_map.is_some() && !has(MATERIAL_PHONG))
        | Features::SUBSTITUTION.when(heeds_alpha && sheer_map)
        | Features::CLEARANCE.when(has_clearance(flags, m))
        | finish::features(m);
    for (role, texture) in maps_of(m).into_iter().enumerate().filter_map(|(role, map)| Some((role, map?))) {
        features |= Features::map(role)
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
        (TRIANGLE_TRANSLUCENT, features.has(Features::TRANSLUCENT)),
    ]);
    Traits {
        features,
        flags,
        heeds_alpha,
        is_catcher: has(MATERIAL_CATCHER),
        blur: m.bends_light().then(|| finish::blur(m)),
    }
}

/// `curves` starts with the transforms and the maps of a material that has none, and gets this one's, and its tables.
pub(super) fn record(
    m: &Material,
    flags: u32,
    maps: [[u32; 4]; MAP_ROLES as usize],
    curves: &mut Vec<[f32; 4]>,
) -> layout::Material {
    let mut first_transform = 0;
    if m.textures().any(|texture| texture.transform != glam::Affine2::IDENTITY) {
        first_transform = curves.len() as u32;
        curves
            .extend(maps_of(m).map(|map| map.map(|texture| texture.transform)).into_iter().flat_map(transform_entries));
    }
    let (mut first_map, finish_maps) = (2 * MAP_ROLES, &maps[ROLE_WEIGHT as usize..]);
    if finish_maps.iter().any(|map| *map != [0; 4]) {
        first_map = curves.len() as u32;
        curves.extend(finish_maps.iter().map(|map| map.map(f32::from_bits)));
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
        first_map,
        ..finish::record(m)
    }
}

pub(super) fn transform_entries(transform: Option<glam::Affine2>) -> [[f32; 4]; 2] {
    let [a, b, c, d, x, y] = transform.unwrap_or_default().to_cols_array();
    [[a, b, c, d], [x, y, 0.0, 0.0]]
}
