//! Texture maps as MTL, PLY and FBX name them, one for each purpose, into the maps that a material holds.

mod made;
mod map;
mod tiles;

use std::collections::HashMap;
use std::path::PathBuf;

use rayon::prelude::*;

pub(super) use map::{Map, Maps, Role};
pub(super) use tiles::Tiles;

use super::error::Result;
use super::job::Job;
use super::pictures::{self, as_data};
use super::text::quoted;
use crate::{AlphaMode, Material, Picture, Texture};
use made::{Alphas, merge};

/// A colour is black if no channel is above this.
const BLACK: f32 = 1e-3;

/// A picture that is made of others, which are given by their index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    WithAlpha { color: Option<usize>, alpha: usize },
    RoughnessMetallic { maps: [Option<usize>; 2], is_gloss: bool },
    NormalsOfBumps(usize),
}

/// Where a picture's bytes are: in a file, or at an address within the model.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    File(PathBuf),
    Held(usize),
}

/// A map's folder, its name as it is written, and the address of its content.
type Name = (PathBuf, Vec<u8>, usize);

fn name(maps: &Maps, map: &Map) -> Name {
    (maps.folder.clone(), map.file.clone(), if map.content.is_empty() { 0 } else { map.content.as_ptr().addr() })
}

/// The pictures of a model's materials, each read or made once.
pub(super) struct Store {
    /// `None` for one that could not be read.
    pub pictures: Vec<Option<Picture>>,
    named: HashMap<Name, Option<usize>>,
    made: HashMap<Recipe, usize>,
    alphas: HashMap<usize, Alphas>,
}

impl Store {
    pub fn load<'a>(materials: impl Iterator<Item = &'a Maps<'a>>, job: &Job) -> Result<Self> {
        let (mut named, mut places, mut sources) = (HashMap::new(), HashMap::new(), Vec::new());
        for (maps, map) in materials.flat_map(|maps| maps.by_role.values().map(move |map| (maps, map))) {
            named.entry(name(maps, map)).or_insert_with(|| {
                let source = match map.content {
                    [] => job.files.find(&maps.folder, &map.file).map(Source::File),
                    content => Ok(Source::Held(content.as_ptr().addr())),
                };
                let source =
                    source.map_err(|e| job.warn(format!("texture {}: {}", quoted(&map.file), e.cause))).ok()?;
                Some(*places.entry(source.clone()).or_insert_with(|| {
                    sources.push((source, map));
                    sources.len() - 1
                }))
            });
        }
        let load = |(source, map): &(Source, &Map)| {
            let picture = match source {
                Source::File(path) => pictures::load(path, job),
                Source::Held(_) => pictures::decode(map.content, &map.file, job),
            };
            pictures::or_warn(picture, || format!("texture {}", quoted(&map.file)), job)
        };
        let pictures = sources.par_iter().map(load).collect::<Result<_>>()?;
        Ok(Self { pictures, named, made: HashMap::new(), alphas: HashMap::new() })
    }

    pub fn has(&self, maps: &Maps, role: Role) -> bool {
        self.texture(maps, role).is_some()
    }

    /// The colour that multiplies a role's map, or stands in for it, from the one that the file gives.
    pub fn factor(&self, maps: &Maps, role: Role, given: Option<[f32; 3]>, usual: [f32; 3]) -> [f32; 3] {
        // Beside a map, black is what an exporter writes for "see the map".
        let color = given.filter(|color| color.iter().any(|&channel| channel > BLACK));
        match (maps.by_role.contains_key(&role), self.has(maps, role)) {
            (_, true) => color.unwrap_or([1.0; 3]),
            // Only the map says which few parts glow.
            (true, false) if role == Role::Emissive => [0.0; 3],
            (true, false) => color.unwrap_or(usual),
            (false, false) => given.unwrap_or(usual),
        }
    }

    fn texture(&self, maps: &Maps, role: Role) -> Option<Texture> {
        let map = maps.by_role.get(&role)?;
        let picture = self.named[&name(maps, map)]?;
        self.pictures[picture].is_some().then(|| Texture { picture, ..map.texture.clone() })
    }

    /// Gives the material its maps, and the alpha mode that they call for.
    pub fn apply(&mut self, maps: &Maps, material: &mut Material, job: &Job) -> Result<()> {
        let [diffuse, alpha, roughness, gloss, metallic, bump] =
            [Role::Diffuse, Role::Alpha, Role::Roughness, Role::Glossiness, Role::Metallic, Role::Bump]
                .map(|role| self.texture(maps, role));
        let picture = |texture: &Option<Texture>| texture.as_ref().map(|texture| texture.picture);
        material.specular_map = self.texture(maps, Role::Specular);
        material.emissive_map = self.texture(maps, Role::Emissive);
        material.shininess_map = self.texture(maps, Role::Shininess);
        material.occlusion_map = self.texture(maps, Role::Occlusion);
        // The base colour multiplies the surrounding light already, and must not do so twice.
        material.ambient_map = self.texture(maps, Role::Ambient).filter(|map| Some(map.picture) != picture(&diffuse));

        material.base_color_map = diffuse.clone();
        if let Some(alpha) = alpha {
            let merged = self.make(Recipe::WithAlpha { color: picture(&diffuse), alpha: alpha.picture }, job)?;
            material.alpha_mode = self.alphas(merged).mode();
            material.base_color_map = Some(Texture { picture: merged, ..diffuse.unwrap_or(alpha) });
        } else if let Some(alphas) = picture(&diffuse).map(|picture| self.alphas(picture)) {
            if alphas.is_outline() {
                material.alpha_mode = AlphaMode::Mask;
            } else if alphas.is_sheer() && material.base_color[3] >= 1.0 {
                job.warn(format!(
                    "texture {}: nothing says that its alpha is opacity, so it was left out; set `alpha_mode` to \
                     `blend` if it is",
                    quoted(&maps.by_role[&Role::Diffuse].file)
                ));
            }
        }
        if material.base_color[3] < 1.0 {
            material.alpha_mode = AlphaMode::Blend;
        }

        let (is_gloss, roughness) = (roughness.is_none() && gloss.is_some(), roughness.or(gloss));
        let recipe = Recipe::RoughnessMetallic { maps: [&roughness, &metallic].map(picture), is_gloss };
        if let Some(texture) = roughness.or(metallic) {
            material.metallic_roughness_map = Some(Texture { picture: self.make(recipe, job)?, ..texture });
        }
        if let Some(texture) = self.texture(maps, Role::Normal) {
            material.normal_scale = maps.by_role[&Role::Normal].strength;
            material.normal_map = Some(texture);
        } else if let Some(texture) = bump {
            material.normal_scale = maps.by_role[&Role::Bump].strength;
            material.normal_map =
                Some(Texture { picture: self.make(Recipe::NormalsOfBumps(texture.picture), job)?, ..texture });
        }
        Ok(())
    }

    fn alphas(&mut self, picture: usize) -> Alphas {
        let count = || self.pictures[picture].as_ref().map(Alphas::of).unwrap_or_default();
        *self.alphas.entry(picture).or_insert_with(count)
    }

    fn make(&mut self, recipe: Recipe, job: &Job) -> Result<usize> {
        if let Some(&index) = self.made.get(&recipe) {
            return Ok(index);
        }
        let get = |index: Option<usize>| self.pictures[index?].clone();
        let data = |index: Option<usize>| get(index).map(as_data);
        let made = match recipe {
            // The colour map again: its alpha is meant, even if it has none.
            Recipe::WithAlpha { color, alpha } if color == Some(alpha) => Err(alpha),
            Recipe::WithAlpha { color, alpha } => {
                let map = data(Some(alpha));
                let has_alpha = map.as_ref().is_some_and(|map| map.to_srgb8().iter().any(|cell| cell[3] < 255));
                Ok(merge([get(color), map], job, |[r, g, b, _], map| [r, g, b, map[if has_alpha { 3 } else { 1 }]])?)
            }
            Recipe::RoughnessMetallic { maps, is_gloss } => {
                let rough = |level: u8| if is_gloss { 255 - level } else { level };
                Ok(merge(maps.map(data), job, |roughness, metal| [0, rough(roughness[1]), metal[2], 255])?)
            }
            // Exporters use the one statement for both heights and normals.
            Recipe::NormalsOfBumps(map) => {
                data(Some(map)).filter(made::is_grey).map(|map| made::normals(&map, job)).transpose()?.ok_or(map)
            }
        };
        let index = made.map_or_else(std::convert::identity, |picture| {
            self.pictures.push(Some(picture));
            self.pictures.len() - 1
        });
        Ok(*self.made.entry(recipe).or_insert(index))
    }
}
