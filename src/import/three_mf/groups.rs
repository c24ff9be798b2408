//! A model part's property groups and textures, as the file has them.

use std::collections::HashMap;

use super::package::part_name;
use super::xml::{self, Tag};
use crate::import::error::{Result, invalid};
use crate::import::job::Job;
use crate::import::text::{self, Words, quoted};
use crate::scene::LIGHT_OF_LEVEL;
use crate::{Filter, Texture, Wrap};

/// More layers or constituents than any printer has. The bound keeps a triangle's colour quick to find.
const MOST_LAYERS: usize = 64;

/// Colours are linear.
pub(super) enum Group {
    /// Each material's name and colour.
    Bases(Vec<(String, [f32; 4])>),
    Colors(Vec<[f32; 4]>),
    /// Coordinates, with v downwards, in the texture of that id.
    Coordinates {
        texture: u32,
        uvs: Vec<[f32; 2]>,
    },
    /// For each mixture, its amounts of these members of a group of bases.
    Mixtures {
        bases: u32,
        members: Vec<u32>,
        amounts: Vec<Vec<f32>>,
    },
    /// For each stack, an index into each of the layers: a group's id, and whether it multiplies those below.
    Stacks {
        layers: Vec<(u32, bool)>,
        indices: Vec<Vec<u32>>,
    },
}

/// By id.
#[derive(Default)]
pub(super) struct Groups {
    pub groups: HashMap<u32, Group>,
    /// Each texture's part, and how it is sampled.
    pub textures: HashMap<u32, (String, Texture)>,
    latest: Option<u32>,
}

impl Groups {
    /// Takes a tag if it is one of a group's. One that makes no sense costs a warning, and the rest of its group.
    pub fn take(&mut self, tag: &Tag, job: &Job) -> Result<()> {
        self.try_take(tag, job).or_else(|error| {
            self.latest = None;
            job.warn(format!("a group of colours or texture coordinates is not whole: {}", error.soften()?));
            Ok(())
        })
    }

    fn try_take(&mut self, tag: &Tag, job: &Job) -> Result<()> {
        if tag.parent == b"resources" {
            return self.open(tag, job);
        }
        match (tag.name, self.latest.and_then(|id| self.groups.get_mut(&id))) {
            (b"base", Some(Group::Bases(list))) => {
                let name = text::name(tag.text("name").unwrap_or_default().as_bytes());
                job.push(list, (name, color_of(tag, "displaycolor")?))
            }
            (b"color", Some(Group::Colors(list))) => job.push(list, color_of(tag, "color")?),
            (b"tex2coord", Some(Group::Coordinates { uvs, .. })) => {
                let mut uv = [0.0, 1.0];
                tag.each(|name, value| {
                    match name {
                        b"u" => uv[0] = text::number(Words(value).rest())? as f32,
                        b"v" => uv[1] -= text::number(Words(value).rest())? as f32,
                        _ => {}
                    }
                    Ok(())
                })?;
                job.push(uvs, uv)
            }
            (b"composite", Some(Group::Mixtures { amounts, .. })) => {
                job.push(amounts, few(tag.list("values", |word| Ok((text::number(word)? as f32).max(0.0)))?, job)?)
            }
            (b"multi", Some(Group::Stacks { indices, .. })) => {
                job.push(indices, few(tag.list("pindices", xml::index)?, job)?)
            }
            _ => Ok(()),
        }
    }

    fn open(&mut self, tag: &Tag, job: &Job) -> Result<()> {
        self.latest = None;
        job.spend(1, 256)?;
        let group = match tag.name {
            b"basematerials" => Group::Bases(Vec::new()),
            b"colorgroup" => Group::Colors(Vec::new()),
            b"texture2dgroup" => Group::Coordinates { texture: tag.id("texid")?, uvs: Vec::new() },
            b"compositematerials" => {
                let members = few(tag.list("matindices", xml::index)?, job)?;
                Group::Mixtures { bases: tag.id("matid")?, members, amounts: Vec::new() }
            }
            b"multiproperties" => {
                let methods = tag.list("blendmethods", |word| Ok(word == b"multiply"))?;
                let multiplies = std::iter::once(false).chain(methods).chain(std::iter::repeat(false));
                let layers = few(tag.list("pids", xml::index)?, job)?.into_iter().zip(multiplies).collect();
                Group::Stacks { layers, indices: Vec::new() }
            }
            b"texture2d" => {
                let part = part_name(tag.text("path").unwrap_or_default().as_bytes());
                self.textures.insert(tag.id("id")?, (part, sampling(tag)));
                return Ok(());
            }
            name => {
                if name.ends_with(b"displayproperties") {
                    job.warn("display properties, such as metallic or translucent, are left out");
                }
                return Ok(());
            }
        };
        let id = tag.id("id")?;
        self.groups.insert(id, group);
        self.latest = Some(id);
        Ok(())
    }
}

fn few<T>(mut list: Vec<T>, job: &Job) -> Result<Vec<T>> {
    if list.len() > MOST_LAYERS {
        return Err(invalid(format!("it has more than {MOST_LAYERS} layers or constituents")));
    }
    list.shrink_to_fit();
    job.spend(list.len(), size_of::<T>()).map(|()| list)
}

fn sampling(tag: &Tag) -> Texture {
    let wrap = ["tilestyleu", "tilestylev"].map(|name| match tag.text(name).as_deref() {
        Some("mirror") => Wrap::Mirror,
        Some("clamp" | "none") => Wrap::Clamp,
        _ => Wrap::Repeat,
    });
    let magnify = if tag.text("filter").as_deref() == Some("nearest") { Filter::Nearest } else { Filter::Linear };
    Texture { wrap, magnify, ..Texture::new(0) }
}

fn color_of(tag: &Tag, name: &str) -> Result<[f32; 4]> {
    let value = tag.text(name).unwrap_or_default();
    color(&value).ok_or_else(|| invalid(format!("{} is not a colour", quoted(value))))
}

/// From `#RRGGBB` or `#RRGGBBAA` in sRGB.
pub(super) fn color(text: &str) -> Option<[f32; 4]> {
    let digits = text.trim().trim_start_matches('#');
    let code = u32::from_str_radix(digits, 16).ok()?;
    let [r, g, b, a] = match digits.len() {
        6 => code << 8 | 0xff,
        8 => code,
        _ => return None,
    }
    .to_be_bytes();
    let light = |level: u8| LIGHT_OF_LEVEL[usize::from(level)];
    Some([light(r), light(g), light(b), f32::from(a) / 255.0])
}
