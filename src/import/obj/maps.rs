//! MTL's texture maps: their statements, their files, and the merging of those that a material holds as one.

use std::collections::HashMap;
use std::path::PathBuf;

use glam::{Affine2, Vec2, Vec3};
use rayon::prelude::*;

use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::pictures;
use crate::import::text::{self, Keyword, Words, quoted, unquoted};
use crate::{AlphaMode, Material, Picture, Texture, Wrap};

/// The height of white over black in a bump map, as a part of the map's width.
const BUMP_HEIGHT: f32 = 1.0 / 256.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Ambient,
    Diffuse,
    Specular,
    Emissive,
    Shininess,
    Alpha,
    Bump,
    Normal,
    Roughness,
    Metallic,
}

impl Role {
    pub fn of(keyword: &[u8]) -> Option<Self> {
        Some(match keyword {
            b"map_ka" => Self::Ambient,
            b"map_kd" => Self::Diffuse,
            b"map_ks" => Self::Specular,
            b"map_ke" => Self::Emissive,
            b"map_ns" => Self::Shininess,
            b"map_d" | b"map_opacity" => Self::Alpha,
            b"bump" | b"map_bump" => Self::Bump,
            b"norm" | b"map_kn" | b"map_normal" => Self::Normal,
            b"map_pr" => Self::Roughness,
            b"map_pm" => Self::Metallic,
            _ => return None,
        })
    }
}

/// One map statement.
pub(super) struct Map {
    file: Vec<u8>,
    /// With no picture yet.
    texture: Texture,
    /// Of a bump map.
    strength: f32,
}

impl Map {
    /// Options, then a name that may have spaces. `None` if there is no name.
    pub fn parse(mut words: Words) -> Option<Self> {
        let (mut scale, mut offset, mut strength, mut wrap) = (Vec2::ONE, Vec2::ZERO, 1.0, Wrap::Repeat);
        loop {
            let mut after = words.clone();
            match Keyword::of(after.next()?).bytes() {
                b"-s" => scale = Vec2::from_slice(&numbers(&mut after, [1.0; 3])),
                b"-o" => offset = Vec2::from_slice(&numbers(&mut after, [0.0; 3])),
                b"-bm" => [strength] = numbers(&mut after, [1.0]),
                b"-t" | b"-mm" | b"-boost" | b"-texres" => _ = numbers(&mut after, [0.0; 3]),
                b"-clamp" => wrap = if after.next()?.eq_ignore_ascii_case(b"on") { Wrap::Clamp } else { Wrap::Repeat },
                b"-blendu" | b"-blendv" | b"-cc" | b"-imfchan" | b"-type" | b"-colorspace" => _ = after.next(),
                _ => break,
            }
            words = after;
        }
        // Options may follow the name too.
        let name = words.rest();
        let (name, strength) = match memchr::memmem::rfind(name, b" -bm ") {
            Some(at) => (Words(&name[..at]).rest(), numbers(&mut Words(&name[at + 5..]), [1.0])[0]),
            None => (name, strength),
        };
        // MTL's v runs upwards, ours downwards.
        let shift = Vec2::new(offset.x, 1.0 - scale.y - offset.y);
        let transform = Affine2::from_scale_angle_translation(scale, 0.0, shift);
        Some(Self {
            file: unquoted(name).into(),
            texture: Texture { transform, ..Texture::new(0).wrapped(wrap) },
            strength,
        })
    }
}

/// Takes as many numbers as there are, in place of the usual ones.
fn numbers<const N: usize>(words: &mut Words, mut values: [f32; N]) -> [f32; N] {
    for value in &mut values {
        let mut after = words.clone();
        let number = after.next().and_then(|word| text::number(word).ok()).filter(|number| number.abs() < 1e30);
        let Some(number) = number else { break };
        (*value, *words) = (number as f32, after);
    }
    values
}

/// A picture that is made of others, which are given by their index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    WithAlpha { color: Option<usize>, alpha: usize },
    RoughnessMetallic([Option<usize>; 2]),
    NormalsOfBumps(usize),
}

/// The maps of one material.
#[derive(Default)]
pub(super) struct Maps {
    /// Of its library, where their paths start.
    pub folder: PathBuf,
    pub by_role: HashMap<Role, Map>,
}

/// The pictures of a model's materials, each read or made once.
pub(super) struct Store {
    /// `None` for one that could not be read.
    pub pictures: Vec<Option<Picture>>,
    /// By the library's folder and the name as it is written.
    named: HashMap<(PathBuf, Vec<u8>), Option<usize>>,
    made: HashMap<Recipe, usize>,
}

impl Store {
    pub fn load<'a>(materials: impl Iterator<Item = &'a Maps>, job: &Job) -> Result<Self> {
        let (mut named, mut places, mut files) = (HashMap::new(), HashMap::new(), Vec::new());
        for (folder, name) in materials.flat_map(|maps| maps.by_role.values().map(|map| (&maps.folder, &map.file))) {
            named.entry((folder.clone(), name.clone())).or_insert_with(|| {
                let path = job.files.find(folder, name);
                let path = path.map_err(|error| job.warn(format!("texture {}: {}", quoted(name), error.cause))).ok()?;
                Some(*places.entry(path.clone()).or_insert_with(|| {
                    files.push((path, name));
                    files.len() - 1
                }))
            });
        }
        let load = |(path, name): &(PathBuf, &Vec<u8>)| {
            pictures::or_warn(pictures::load(path, job), || format!("texture {}", quoted(name)), job)
        };
        Ok(Self { pictures: files.par_iter().map(load).collect::<Result<_>>()?, named, made: HashMap::new() })
    }

    pub fn has(&self, maps: &Maps, role: Role) -> bool {
        self.texture(maps, role).is_some()
    }

    fn texture(&self, maps: &Maps, role: Role) -> Option<Texture> {
        let map = maps.by_role.get(&role)?;
        let picture = self.named[&(maps.folder.clone(), map.file.clone())]?;
        self.pictures[picture].is_some().then(|| Texture { picture, ..map.texture.clone() })
    }

    /// Gives the material its maps, and the alpha mode that they call for.
    pub fn apply(&mut self, maps: &Maps, material: &mut Material, job: &Job) -> Result<()> {
        let [diffuse, alpha, roughness, metallic, bump] =
            [Role::Diffuse, Role::Alpha, Role::Roughness, Role::Metallic, Role::Bump]
                .map(|role| self.texture(maps, role));
        let picture = |texture: &Option<Texture>| texture.as_ref().map(|texture| texture.picture);
        material.specular_map = self.texture(maps, Role::Specular);
        material.emissive_map = self.texture(maps, Role::Emissive);
        material.shininess_map = self.texture(maps, Role::Shininess);
        // The base colour multiplies the surrounding light already, and must not do so twice.
        material.ambient_map = self.texture(maps, Role::Ambient).filter(|map| Some(map.picture) != picture(&diffuse));

        material.base_color_map = diffuse.clone();
        if let Some(alpha) = alpha {
            let recipe = Recipe::WithAlpha { color: picture(&diffuse), alpha: alpha.picture };
            let merged = self.make(recipe, job)?;
            material.alpha_mode = self.pictures[merged].as_ref().map_or(AlphaMode::Opaque, alpha_mode);
            material.base_color_map = Some(Texture { picture: merged, ..diffuse.unwrap_or(alpha) });
        }
        let recipe = Recipe::RoughnessMetallic([&roughness, &metallic].map(picture));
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

    fn make(&mut self, recipe: Recipe, job: &Job) -> Result<usize> {
        if let Some(&index) = self.made.get(&recipe) {
            return Ok(index);
        }
        let get = |index: Option<usize>| self.pictures[index?].as_ref();
        let made = match recipe {
            Recipe::WithAlpha { color, alpha } => {
                let has_alpha = get(Some(alpha)).is_some_and(|map| map.to_srgb8().iter().any(|cell| cell[3] < 255));
                match (color == Some(alpha), has_alpha) {
                    // The colour map again: its alpha is meant, even if it has none.
                    (true, _) => None,
                    (_, true) => {
                        Some(merge([get(color), get(Some(alpha))], job, |[r, g, b, _], map| [r, g, b, map[3]])?)
                    }
                    _ => Some(merge([get(color), get(Some(alpha))], job, |[r, g, b, _], map| [r, g, b, map[1]])?),
                }
                .ok_or(alpha)
            }
            Recipe::RoughnessMetallic(maps) => {
                Ok(merge(maps.map(get), job, |rough, metal| [0, rough[1], metal[2], 255])?)
            }
            // Exporters use the one statement for both heights and normals.
            Recipe::NormalsOfBumps(map) => {
                get(Some(map)).filter(|map| is_grey(map)).map(|map| normals(map, job)).transpose()?.ok_or(map)
            }
        };
        let index = made.map_or_else(std::convert::identity, |picture| {
            self.pictures.push(Some(picture));
            self.pictures.len() - 1
        });
        Ok(*self.made.entry(recipe).or_insert(index))
    }
}

/// One picture of two, as large as the larger. A missing one is white.
fn merge(pair: [Option<&Picture>; 2], job: &Job, cell: impl Fn([u8; 4], [u8; 4]) -> [u8; 4]) -> Result<Picture> {
    let size = [0, 1].map(|axis| pair.iter().flatten().map(|picture| picture.size()[axis]).max().unwrap_or(1));
    pictures::book(size, 4, job)?;
    let scaled = |at: u32, from: u32, to: u32| ((2 * u64::from(at) + 1) * u64::from(to) / (2 * u64::from(from))) as u32;
    Ok(Picture::from_fn(size, |x, y| {
        let at = |map: &Picture| map.srgb8_at(scaled(x, size[0], map.size()[0]), scaled(y, size[1], map.size()[1]));
        let [first, second] = pair.map(|map| map.map_or([255; 4], at));
        cell(first, second)
    }))
}

/// A map that is nearly all solid or clear, such as a leaf, is a cut-out.
fn alpha_mode(map: &Picture) -> AlphaMode {
    let cells = map.to_srgb8();
    let count = |alphas: std::ops::Range<u8>| cells.iter().filter(|cell| alphas.contains(&cell[3])).count();
    let (clear, between) = (count(0..16), count(16..240));
    match clear + between {
        0 => AlphaMode::Opaque,
        holes if between * 8 < clear.min(cells.len() - holes) => AlphaMode::Mask,
        _ => AlphaMode::Blend,
    }
}

fn is_grey(map: &Picture) -> bool {
    let cells = map.to_srgb8();
    let blueness: i64 = cells.iter().map(|&[r, g, b, _]| i64::from(b) - i64::from(r.max(g))).sum();
    blueness < 32 * cells.len() as i64
}

fn normals(heights: &Picture, job: &Job) -> Result<Picture> {
    let [width, height] = heights.size();
    pictures::book([width, height], 4, job)?;
    let at = |x: u32, y: u32| f32::from(heights.srgb8_at(x % width, y % height)[1]) / 255.0;
    let steepness = BUMP_HEIGHT * width as f32 / 2.0;
    Ok(Picture::from_fn([width, height], |x, y| {
        let downhill = Vec2::new(at(x + width - 1, y) - at(x + 1, y), at(x, y + 1) - at(x, y + height - 1));
        let normal: Vec3 = (downhill * steepness).extend(1.0).normalize();
        (normal * 127.5 + 128.0).extend(255.0).to_array().map(|value| value as u8)
    }))
}
