//! FBX's materials: Lambert and Phong as they are, and the physical ones of each program as metallic-roughness.

use glam::{Affine2, Vec2};
use ufbx::{MaterialMap, ShaderType, WrapMode};

use super::convert::name;
use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::maps::{Map, Maps, Role, Store};
use crate::import::material::default_material;
use crate::import::text::quoted;
use crate::{Material, Reflectance, Texture, Wrap};

/// The names of the sets of texture coordinates that are a material's first and second. Empty for a mesh's first.
pub(super) type UvSets<'a> = Vec<&'a str>;

fn is_physical(source: &ufbx::Material) -> bool {
    !matches!(source.shader_type, ShaderType::Unknown | ShaderType::FbxLambert | ShaderType::FbxPhong)
}

/// The maps of a material, and the sets of coordinates that they need.
pub(super) fn maps<'a>(source: &'a ufbx::Material, job: &Job) -> (Maps<'a>, UvSets<'a>) {
    let (fbx, pbr) = (&source.fbx, &source.pbr);
    let mut wanted = vec![
        (Role::Diffuse, &pbr.base_color),
        (Role::Diffuse, &fbx.diffuse_color),
        (Role::Alpha, &pbr.opacity),
        (Role::Alpha, &fbx.transparency_color),
        (Role::Alpha, &fbx.transparency_factor),
        // A normal map's place may hold heights, and the other way round. The picture tells.
        (Role::Bump, &pbr.normal_map),
        (Role::Bump, &fbx.normal_map),
        (Role::Bump, &fbx.bump),
        (Role::Emissive, &pbr.emission_color),
        (Role::Emissive, &fbx.emission_color),
        (Role::Occlusion, &pbr.ambient_occlusion),
    ];
    wanted.extend(match is_physical(source) {
        true => vec![
            (Role::Roughness, &pbr.roughness),
            (Role::Glossiness, &pbr.glossiness),
            (Role::Metallic, &pbr.metalness),
        ],
        false => vec![(Role::Specular, &fbx.specular_color), (Role::Shininess, &fbx.specular_exponent)],
    });
    let (mut maps, mut sets) = (Maps { folder: job.folder().into(), ..Maps::default() }, UvSets::new());
    let warn = |warning: &str| job.warn(format!("material {}: {warning}", quoted(name(&source.element))));
    for (role, property) in wanted {
        let Some(texture) = property.texture.as_deref().filter(|_| property.texture_enabled) else { continue };
        let file = match &*texture.file_textures {
            _ if maps.by_role.contains_key(&role) => continue,
            [] => {
                warn("a texture that is no picture is left out");
                continue;
            }
            [only] => &**only,
            [first, ..] => {
                warn("of a texture that is made of several pictures, only the first is drawn");
                &**first
            }
        };
        let set = if &*file.uv_set == "default" { "" } else { &*file.uv_set };
        if !sets.contains(&set) {
            sets.push(set);
        }
        match sets.iter().take(2).position(|other| *other == set) {
            Some(uv_set) => maps.by_role.extend(map(file, uv_set, job).map(|map| (role, map))),
            None => warn("a texture that needs a third set of texture coordinates is left out"),
        }
    }
    sets.truncate(2);
    (maps, sets)
}

/// `None` for a texture that names no file.
fn map<'a>(source: &'a ufbx::Texture, uv_set: usize, job: &Job) -> Option<Map<'a>> {
    let video = source.video.as_deref().into_iter().flat_map(|v| [&v.raw_relative_filename, &v.raw_absolute_filename]);
    let names = [&source.raw_relative_filename, &source.raw_absolute_filename].into_iter().chain(video);
    let mut names = names.map(|name| &name[..]).filter(|name| !name.is_empty());
    let (first, content) = (names.clone().next(), &source.content[..]);
    let file = match content {
        [] => names.find(|name| job.files.find(job.folder(), name).is_ok()).or(first)?,
        _ => first.unwrap_or_default(),
    };
    let m = &source.texture_to_uv;
    let moved = Affine2::from_cols_array(&[m.m00, m.m10, m.m01, m.m11, m.m03, m.m13].map(|value| value as f32));
    // FBX's v runs upwards, ours downwards.
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    let transform = Some(flip * moved * flip).filter(|t| t.is_finite() && t.matrix2.determinant() != 0.0);
    let wrap =
        [source.wrap_u, source.wrap_v].map(|mode| if mode == WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat });
    let texture = Texture { uv_set, wrap, transform: transform.unwrap_or_default(), ..Texture::new(0) };
    Some(Map { content, texture, ..Map::of_file(file) })
}

fn sound(value: f64) -> Option<f32> {
    (value.abs() < 1e12).then(|| (value as f32).max(0.0))
}

fn number(property: &MaterialMap) -> Option<f32> {
    sound(property.value_vec4.x).filter(|_| property.has_value)
}

fn color(property: &MaterialMap) -> Option<[f32; 3]> {
    let value = &property.value_vec4;
    property.has_value.then_some([sound(value.x)?, sound(value.y)?, sound(value.z)?])
}

/// `colored` says whether vertices have colours of their own.
pub(super) fn convert(
    source: &ufbx::Material,
    maps: &Maps,
    store: &mut Store,
    colored: bool,
    job: &Job,
) -> Result<Material> {
    let (fbx, pbr) = (&source.fbx, &source.pbr);
    // A texture takes the place of its colour, and the factor stays.
    let scaled = |role, property: &MaterialMap, factor: &MaterialMap, usual| {
        let has_map = store.has(maps, role);
        let factor = number(factor).filter(|&factor| factor > 0.0 || !has_map).unwrap_or(1.0);
        store.factor(maps, role, color(property).filter(|_| !has_map), usual).map(|channel| channel * factor)
    };
    let [r, g, b, _] = default_material(colored).base_color;
    let (diffuse, factor) = match is_physical(source) && pbr.base_color.has_value {
        true => (&pbr.base_color, &pbr.base_factor),
        false => (&fbx.diffuse_color, &fbx.diffuse_factor),
    };
    let [r, g, b] = scaled(Role::Diffuse, diffuse, factor, [r, g, b]);
    let alpha = if maps.by_role.contains_key(&Role::Alpha) { 1.0 } else { opacity(source).clamp(0.0, 1.0) };
    let mut material = Material { name: name(&source.element), base_color: [r, g, b, alpha], ..Material::default() };
    if is_physical(source) {
        material.emissive = scaled(Role::Emissive, &pbr.emission_color, &pbr.emission_factor, [0.0; 3]);
        let is_rough = store.has(maps, Role::Roughness) || store.has(maps, Role::Glossiness);
        material.roughness = if is_rough { 1.0 } else { number(&pbr.roughness).unwrap_or(0.5).min(1.0) };
        let metallic = number(&pbr.metalness).unwrap_or(0.0).min(1.0);
        material.metallic = if store.has(maps, Role::Metallic) { 1.0 } else { metallic };
        material.transmission = number(&pbr.transmission_factor).unwrap_or(0.0).min(1.0);
    } else {
        material.reflectance = Reflectance::Phong;
        material.emissive = scaled(Role::Emissive, &fbx.emission_color, &fbx.emission_factor, [0.0; 3]);
        material.shininess = number(&fbx.specular_exponent).unwrap_or(material.shininess);
        // With an exponent of 0, a highlight would cover the whole lit side.
        if source.shader_type != ShaderType::FbxLambert && material.shininess >= 1.0 {
            material.specular = scaled(Role::Specular, &fbx.specular_color, &fbx.specular_factor, [0.0; 3]);
        }
    }
    store.apply(maps, &mut material, job)?;
    Ok(material)
}

fn opacity(source: &ufbx::Material) -> f32 {
    if is_physical(source) {
        return number(&source.pbr.opacity).unwrap_or(1.0);
    }
    if let Some(opacity) = ufbx::find_prop(&source.element.props, "Opacity").and_then(|p| sound(p.value_vec4.x)) {
        return opacity;
    }
    // Some programs vary the colour and some the factor. Both at 1 is what others write when they use neither.
    let clear = color(&source.fbx.transparency_color).map_or(1.0, |[r, g, b]| (r + g + b) / 3.0);
    Some(1.0 - clear * number(&source.fbx.transparency_factor).unwrap_or(0.0)).filter(|&left| left > 0.0).unwrap_or(1.0)
}
