//! From a triangle's properties to its material and its corners' colours and texture coordinates.

use std::collections::HashMap;

use glam::Vec4;
use rayon::prelude::*;

use super::groups::{Group, Groups};
use super::package::Package;
use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::material::default_material;
use crate::import::pictures;
use crate::import::text::quoted;
use crate::{Material, Picture, Texture, linear_to_srgb};

/// How many pictures are made of a texture over a plain colour. Each is as large as the texture.
const MOST_BACKDROPS: usize = 32;

/// What tells one material from another. Groups and textures are given by their part and id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Coat {
    /// White, under its corners' colours.
    Colored,
    Base(usize, u32, u32),
    /// With the sRGB colour that shows where the texture is clear, if one does.
    Textured(usize, u32, Option<[u8; 3]>),
    /// A slicer's, from 1.
    Filament(u8),
}

/// What one corner is given.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub coat: Coat,
    pub color: Option<[f32; 4]>,
    pub uv: Option<[f32; 2]>,
}

fn opaque(color: Vec4) -> Option<[f32; 4]> {
    Some(color.with_w(1.0).into())
}

/// `None` if the part has no such property.
pub(super) fn look(groups: &Groups, part: usize, id: u32, index: u32, job: &Job) -> Option<Look> {
    let plain = |coat| Look { coat, color: None, uv: None };
    Some(match groups.groups.get(&id)? {
        Group::Bases(list) => list.get(index as usize).map(|_| plain(Coat::Base(part, id, index)))?,
        Group::Coordinates { texture, uvs } => {
            Look { uv: Some(*uvs.get(index as usize)?), ..plain(Coat::Textured(part, *texture, None)) }
        }
        Group::Stacks { layers, indices } => stacked(groups, part, layers, indices.get(index as usize)?, job)?,
        group => Look { color: opaque(color(groups, group, index)?), ..plain(Coat::Colored) },
    })
}

/// `None` for what is not a plain colour.
fn color(groups: &Groups, group: &Group, index: u32) -> Option<Vec4> {
    match group {
        Group::Bases(list) => Some(Vec4::from(list.get(index as usize)?.1).with_w(1.0)),
        Group::Colors(list) => Some(Vec4::from(*list.get(index as usize)?)),
        Group::Mixtures { bases, members, amounts } => {
            let (Group::Bases(bases), amounts) = (groups.groups.get(bases)?, amounts.get(index as usize)?) else {
                return None;
            };
            let is_even = amounts.iter().take(members.len()).all(|&amount| amount == 0.0);
            let share = |(at, &member): (usize, &u32)| {
                let amount = if is_even { 1.0 } else { amounts.get(at).copied().unwrap_or(0.0) };
                Some(Vec4::from(bases.get(member as usize)?.1).with_w(1.0) * amount)
            };
            let sum: Vec4 = members.iter().enumerate().map(share).sum::<Option<_>>()?;
            Some(sum / sum.w).filter(|mean| mean.is_finite())
        }
        Group::Coordinates { .. } | Group::Stacks { .. } => None,
    }
}

/// Layers of colours are blended exactly. Of several textures, the lowest is drawn.
fn stacked(groups: &Groups, part: usize, layers: &[(u32, bool)], indices: &[u32], job: &Job) -> Option<Look> {
    let (mut look, mut tint, mut is_bare) = (Look { coat: Coat::Colored, color: None, uv: None }, Vec4::ONE, true);
    for (at, &(id, multiplies)) in layers.iter().enumerate() {
        let (group, index) = (groups.groups.get(&id)?, indices.get(at).copied().unwrap_or(0));
        // What lies directly on a material is always mixed with it.
        let multiplies = multiplies && !is_bare;
        match (group, look.uv) {
            (Group::Coordinates { texture, uvs }, None) => {
                let shows = (at > 0 && !multiplies).then(|| std::mem::replace(&mut tint, Vec4::ONE).truncate());
                let backdrop = shows.map(|color| color.to_array().map(|v| (linear_to_srgb(v) * 255.0).round() as u8));
                (look.coat, look.uv) = (Coat::Textured(part, *texture, backdrop), Some(*uvs.get(index as usize)?));
            }
            (Group::Coordinates { .. }, Some(_)) => job.warn("of textures in layers, only the lowest is drawn"),
            (_, Some(_)) if !multiplies => job.warn("a layer of colour that is mixed over a texture is left out"),
            _ => {
                let layer = color(groups, group, index)?;
                tint = if multiplies || at == 0 { tint * layer } else { tint.lerp(layer, layer.w) };
            }
        }
        is_bare = at == 0 && matches!(group, Group::Bases(_) | Group::Mixtures { .. });
    }
    Some(Look { color: opaque(tint), ..look })
}

/// The coats in use, numbered as the scene's materials.
#[derive(Default)]
pub(super) struct Coats {
    list: Vec<Coat>,
    places: HashMap<Coat, usize>,
    backdrops: usize,
}

impl Coats {
    pub fn index(&mut self, coat: Coat, job: &Job) -> Result<usize> {
        if let Some(&index) = self.places.get(&coat) {
            return Ok(index);
        }
        if let Coat::Textured(part, texture, Some(_)) = coat {
            if self.backdrops == MOST_BACKDROPS {
                job.warn("textures lie over so many colours that some are drawn without them");
                return self.index(Coat::Textured(part, texture, None), job);
            }
            self.backdrops += 1;
        }
        job.spend(1, size_of::<Material>())?;
        self.list.push(coat);
        Ok(*self.places.entry(coat).or_insert(self.list.len() - 1))
    }

    /// `groups` are those of each part, and `filaments` the slicer's colours.
    pub fn materials(
        &self,
        groups: &[&Groups],
        filaments: &[Option<[f32; 4]>],
        package: &Package,
    ) -> Result<(Vec<Material>, Vec<Picture>)> {
        let job = package.job;
        let texture = |coat: &Coat| match *coat {
            Coat::Textured(part, id, _) => groups[part].textures.get(&id).or_else(|| {
                job.warn(format!("there is no texture {id}, so its triangles are plain"));
                None
            }),
            _ => None,
        };
        let mut names: Vec<&String> = self.list.iter().filter_map(texture).map(|(name, _)| name).collect();
        names.sort();
        names.dedup();
        let load = |name: &&String| {
            let picture = package.bytes(name).and_then(|bytes| pictures::decode(&bytes, name.as_bytes(), job));
            pictures::or_warn(picture, || format!("texture {}", quoted(name)), job)
        };
        let mut pictures: Vec<Option<Picture>> = names.par_iter().map(load).collect::<Result<_>>()?;

        let mut materials = Vec::new();
        for coat in &self.list {
            materials.push(match *coat {
                Coat::Colored => default_material(true),
                Coat::Base(part, id, index) => match groups[part].groups.get(&id) {
                    Some(Group::Bases(list)) => tinted(list[index as usize].1).named(&list[index as usize].0),
                    _ => default_material(false),
                },
                Coat::Filament(number) => {
                    let color = filaments.get(usize::from(number) - 1).copied().flatten();
                    color.map_or_else(|| default_material(false), tinted).named(format!("filament{number}"))
                }
                Coat::Textured(_, id, backdrop) => {
                    let found = texture(coat).and_then(|(name, map)| Some((names.binary_search(&name).ok()?, map)));
                    let mut material = default_material(false);
                    if let Some((mut picture, map)) = found.filter(|(picture, _)| pictures[*picture].is_some()) {
                        if let Some((front, back)) = pictures[picture].as_ref().zip(backdrop) {
                            pictures.push(Some(over(front, back, job)?));
                            picture = pictures.len() - 1;
                        }
                        material = default_material(true).textured(Texture { picture, ..map.clone() });
                    }
                    material.named(format!("texture{id}"))
                }
            });
        }
        let pictures = pictures::settle(&mut materials, &pictures);
        Ok((materials, pictures))
    }
}

/// Some CAD programs write an alpha of 0 for every material.
fn tinted([r, g, b, alpha]: [f32; 4]) -> Material {
    let material = Material::lit([r, g, b]);
    if alpha > 0.0 && alpha < 1.0 { material.translucent(alpha) } else { material }
}

/// The picture over a plain colour.
fn over(front: &Picture, [r, g, b]: [u8; 3], job: &Job) -> Result<Picture> {
    if front.to_srgb8().iter().all(|cell| cell[3] == 255) {
        return Ok(front.clone());
    }
    pictures::book(front.size(), 4, job)?;
    let back = Vec4::from(Picture::from_fn([1, 1], |_, _| [r, g, b, 255]).linear_at(0, 0));
    Ok(Picture::from_fn(front.size(), |x, y| {
        let cell = Vec4::from(front.linear_at(x, y));
        back.lerp(cell, cell.w).with_w(1.0).to_array().map(|light| (linear_to_srgb(light) * 255.0).round() as u8)
    }))
}
