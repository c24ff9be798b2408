//! Materials, their textures, and the images that those need.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::buffers;
use super::document::Document;
use super::json::{self, Int};
use crate::import::error::{At, Result, invalid};
use crate::import::pictures;
use crate::scene::map_transform;
use crate::{AlphaMode, Filter, Material, Picture, Reflectance, Texture, Wrap};

const BRUSHED: &str = "KHR_materials_anisotropy";

/// The images that may serve a texture, the best first.
type Sources = Vec<Int>;

#[derive(Default)]
pub(super) struct Materials {
    /// Numbered as in the file. Their textures point into `wanted`.
    pub list: Vec<Material>,
    /// For each material, the `TEXCOORD_n` that its textures need as a mesh's first and second set.
    pub uv_sets: Vec<[Option<usize>; 2]>,
    /// For each material, whether it has a use for tangents.
    pub framed: Vec<bool>,
    wanted: Vec<Sources>,
    places: BTreeMap<Sources, usize>,
}

impl Materials {
    /// Only the materials that are `used` get their textures.
    pub fn read(document: &Document, used: impl Iterator<Item = Int>) -> Result<Self> {
        let sources = &document.root.materials;
        let mut is_used = vec![false; sources.len()];
        for material in used {
            material.of(sources, "material").at(|| "a primitive".into())?;
            is_used[material.0] = true;
        }
        document.job.spend(sources.len(), size_of::<Material>())?;
        let mut materials = Self::default();
        for (index, source) in sources.iter().enumerate() {
            let warn = |warning: &str| document.job.warn(format!("material {index}: {warning}"));
            let mut material = convert(source, |map| {
                let info = map.as_deref().filter(|_| is_used[index])?;
                materials
                    .texture(info, document)
                    .map_err(|error| warn(&format!("a texture was left out: {}", error.cause)))
                    .ok()
            });
            super::extras::apply(&source.extras, &mut material, warn);
            materials.uv_sets.push(assign_uv_sets(&mut material, warn));
            // Anisotropy may yet be animated or set.
            let is_brushed =
                material.anisotropy > 0.0 || document.root.extensions_used.iter().any(|used| used == BRUSHED);
            materials
                .framed
                .push(is_brushed || material.normal_map.is_some() || material.clearcoat_normal_map.is_some());
            materials.list.push(material);
        }
        Ok(materials)
    }

    /// With the file's number for its set of texture coordinates.
    fn texture(&mut self, info: &json::TextureInfo, document: &Document) -> Result<Texture> {
        let root = document.root;
        let texture = info.index.ok_or_else(|| invalid("it has no index"))?.of(&root.textures, "texture")?;
        let sources = [texture.extensions.basis.source, texture.extensions.webp.source, texture.source];
        let sources: Sources = sources.into_iter().flatten().collect();
        if sources.is_empty() {
            return Err(invalid("it has no image in a format that Subline reads"));
        }
        let sampler = texture.sampler.map(|sampler| sampler.of(&root.samplers, "sampler")).transpose()?;
        let picture = *self.places.entry(sources.clone()).or_insert_with(|| {
            self.wanted.push(sources);
            self.wanted.len() - 1
        });
        let moved = &info.extensions.transform;
        Ok(Texture {
            uv_set: moved.tex_coord.unwrap_or(info.tex_coord).0,
            transform: map_transform(moved.offset, moved.rotation, moved.scale),
            ..sampled(picture, sampler.unwrap_or(&json::Sampler::default()))
        })
    }

    /// One for each picture that the textures point at; `None` where that cost a warning.
    pub fn decode_pictures(&self, document: &Document) -> Vec<Result<Option<Picture>>> {
        let first_whole =
            |sources: &Sources| sources.iter().find_map(|&index| image(index, document).transpose()).transpose();
        self.wanted.par_iter().with_max_len(1).map(first_whole).collect()
    }
}

fn image(index: Int, document: &Document) -> Result<Option<Picture>> {
    let job = document.job;
    let image = index.of(&document.root.images, "image");
    let uri = image.as_ref().ok().and_then(|image| image.uri.as_deref());
    let picture = image.and_then(|image| match (image.buffer_view, uri) {
        (Some(view), _) => pictures::decode(document.buffers.view(view)?.0, b"", job),
        (None, Some(uri)) => pictures::decode(&buffers::fetch(uri, job)?, uri.as_bytes(), job),
        (None, None) => Err(invalid("it has neither a `uri` nor a buffer view")),
    });
    pictures::or_warn(picture, || format!("image {}{}", index.0, buffers::describe(uri)), job)
}

/// The numbers are OpenGL's.
fn sampled(picture: usize, sampler: &json::Sampler) -> Texture {
    use Filter::{Linear, Nearest};
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|wrap| match wrap.0 {
        33071 => Wrap::Clamp,
        33648 => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let (minify, levels) = match sampler.min_filter.0 {
        9728 => (Nearest, None),
        9729 => (Linear, None),
        9984 => (Nearest, Some(Nearest)),
        9985 => (Linear, Some(Nearest)),
        9986 => (Nearest, Some(Linear)),
        _ => (Linear, Some(Linear)),
    };
    let magnify = if sampler.mag_filter.0 == 9728 { Nearest } else { Linear };
    Texture { wrap, magnify, minify, levels, ..Texture::new(picture) }
}

/// `texture` is asked only for the maps that can show.
fn convert(source: &json::Material, mut texture: impl FnMut(&json::Map) -> Option<Texture>) -> Material {
    let (pbr, extensions) = (&source.pbr_metallic_roughness, &source.extensions);
    let mut material = Material {
        name: json::name(&source.name),
        double_sided: source.double_sided,
        alpha_mode: match source.alpha_mode.as_deref() {
            Some("MASK") => AlphaMode::Mask,
            Some("BLEND") => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        },
        alpha_cutoff: source.alpha_cutoff,
        base_color: pbr.base_color_factor,
        transmission: extensions.transmission.transmission_factor.clamp(0.0, 1.0),
        transmission_map: texture(&extensions.transmission.transmission_texture),
        ..Material::default()
    };
    if extensions.unlit.is_some() {
        return Material {
            reflectance: Reflectance::Unlit,
            base_color_map: texture(&pbr.base_color_texture),
            ..material
        };
    }
    if let Some(older) = &extensions.specular_glossiness {
        material.reflectance = Reflectance::SpecularGlossiness;
        material.base_color = older.diffuse_factor;
        material.base_color_map = texture(&older.diffuse_texture);
        material.specular = older.specular_factor;
        material.glossiness = older.glossiness_factor.clamp(0.0, 1.0);
        material.specular_map = texture(&older.specular_glossiness_texture);
    } else {
        material.base_color_map = texture(&pbr.base_color_texture);
        material.metallic = pbr.metallic_factor.clamp(0.0, 1.0);
        material.roughness = pbr.roughness_factor.clamp(0.0, 1.0);
        material.metallic_roughness_map = texture(&pbr.metallic_roughness_texture);
        material = extended(material, extensions, &mut texture);
    }
    Material {
        emissive: source.emissive_factor.map(|factor| factor * extensions.emission.emissive_strength),
        emissive_map: texture(&source.emissive_texture),
        normal_map: texture(&source.normal_texture),
        normal_scale: source.normal_texture.as_ref().map_or(1.0, |map| map.scale),
        occlusion_map: texture(&source.occlusion_texture),
        occlusion_strength: source.occlusion_texture.as_ref().map_or(1.0, |map| map.strength),
        ..material
    }
}

/// The extensions of the metallic-roughness model. A number beyond its range is brought to the nearest end.
fn extended(
    material: Material,
    extensions: &json::MaterialExtensions,
    mut texture: impl FnMut(&json::Map) -> Option<Texture>,
) -> Material {
    let json::MaterialExtensions { specular, clearcoat, sheen, anisotropy, iridescence: film, volume, .. } = extensions;
    let diffuse = &extensions.diffuse_transmission;
    let part = |value: f32| value.clamp(0.0, 1.0);
    let amount = |value: f32| value.max(0.0);
    Material {
        ior: if extensions.ior.ior == 0.0 { 0.0 } else { extensions.ior.ior.max(1.0) },
        specular_weight: part(specular.specular_factor),
        specular_weight_map: texture(&specular.specular_texture),
        specular_color: specular.specular_color_factor.map(amount),
        specular_color_map: texture(&specular.specular_color_texture),
        clearcoat: part(clearcoat.clearcoat_factor),
        clearcoat_map: texture(&clearcoat.clearcoat_texture),
        clearcoat_roughness: part(clearcoat.clearcoat_roughness_factor),
        clearcoat_roughness_map: texture(&clearcoat.clearcoat_roughness_texture),
        clearcoat_normal_map: texture(&clearcoat.clearcoat_normal_texture),
        clearcoat_normal_scale: clearcoat.clearcoat_normal_texture.as_ref().map_or(1.0, |map| map.scale),
        sheen_color: sheen.sheen_color_factor.map(part),
        sheen_color_map: texture(&sheen.sheen_color_texture),
        sheen_roughness: part(sheen.sheen_roughness_factor),
        sheen_roughness_map: texture(&sheen.sheen_roughness_texture),
        anisotropy: part(anisotropy.anisotropy_strength),
        anisotropy_rotation: anisotropy.anisotropy_rotation.to_degrees(),
        anisotropy_map: texture(&anisotropy.anisotropy_texture),
        iridescence: part(film.iridescence_factor),
        iridescence_map: texture(&film.iridescence_texture),
        iridescence_ior: film.iridescence_ior.max(1.0),
        iridescence_thickness: [film.iridescence_thickness_minimum, film.iridescence_thickness_maximum].map(amount),
        iridescence_thickness_map: texture(&film.iridescence_thickness_texture),
        thickness: amount(volume.thickness_factor),
        thickness_map: texture(&volume.thickness_texture),
        attenuation_color: volume.attenuation_color.map(part),
        attenuation_distance: volume.attenuation_distance.filter(|&distance| distance > 0.0),
        dispersion: amount(extensions.dispersion.dispersion),
        diffuse_transmission: part(diffuse.diffuse_transmission_factor),
        diffuse_transmission_map: texture(&diffuse.diffuse_transmission_texture),
        diffuse_transmission_color: diffuse.diffuse_transmission_color_factor.map(part),
        diffuse_transmission_color_map: texture(&diffuse.diffuse_transmission_color_texture),
        ..material
    }
}

/// Fits the material's sets of texture coordinates into a mesh's two. Sets 0 and 1 keep their place if they can.
fn assign_uv_sets(material: &mut Material, warn: impl Fn(&str)) -> [Option<usize>; 2] {
    // The maps come in the order in which they matter to the picture.
    let mut kept: Vec<usize> = Vec::new();
    for map in pictures::maps(material) {
        match map.as_ref().map(|texture| texture.uv_set).filter(|set| !kept.contains(set)) {
            Some(set) if kept.len() == 2 => {
                warn(&format!("a texture was left out: TEXCOORD_{set} would be a third set of texture coordinates"));
                *map = None;
            }
            set => kept.extend(set),
        }
    }
    let sets = match kept[..] {
        [0] => [Some(0), None],
        [other] => [None, Some(other)],
        [1, other] | [other, 1] => [Some(other), Some(1)],
        [a, b] => [Some(a.min(b)), Some(a.max(b))],
        _ => [None; 2],
    };
    for texture in pictures::maps(material).flatten() {
        texture.uv_set = usize::from(sets[1] == Some(texture.uv_set));
    }
    sets
}
