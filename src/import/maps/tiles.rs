//! UDIM: one map as a file for each unit square of the texture coordinates. Each square gets a material of its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use glam::{Affine2, Vec2};

use super::map::{Map, Maps};
use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::polygons::Polygons;
use crate::{Material, Wrap};

/// How far a face may reach over its tile's border, for rounding.
const SLACK: f32 = 1e-3;

/// A column and a row, from 0.
type Tile = [u8; 2];

/// What stands in a file's name for its tile.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    /// A place for the tile's number.
    Number,
    /// A place for its column and row, as `u1_v1`.
    Pair,
    /// The first tile's own number, which may be just a number.
    First,
}

fn mark(file: &[u8]) -> Option<(Range<usize>, Mark)> {
    let name = file.to_ascii_lowercase();
    let places = [("<udim>", Mark::Number), ("%(udim)d", Mark::Number), ("<uvtile>", Mark::Pair)];
    let find = |word: &str| memchr::memmem::rfind(&name, word.as_bytes()).map(|at| at..at + word.len());
    places.into_iter().find_map(|(word, mark)| Some((find(word)?, mark))).or_else(|| {
        let at = find("1001.").filter(|at| !name[..at.start].last().is_some_and(u8::is_ascii_digit))?;
        Some((at.start..at.end - 1, Mark::First))
    })
}

fn file_of(map: &Map, [column, row]: Tile) -> Option<Vec<u8>> {
    let (at, mark) = mark(&map.file).filter(|_| map.content.is_empty())?;
    let name = match mark {
        Mark::Pair => format!("u{}_v{}", column + 1, row + 1),
        _ => (1001 + u32::from(column) + 10 * u32::from(row)).to_string(),
    };
    Some([&map.file[..at.start], name.as_bytes(), &map.file[at.end..]].concat())
}

fn has_mark(maps: &Maps, wanted: impl Fn(Mark) -> bool) -> bool {
    maps.by_role.values().filter_map(|map| mark(&map.file)).any(|(_, mark)| wanted(mark))
}

/// The tile of a face's middle, and whether all of the face is in it.
fn tile_of(polygons: &Polygons, face: usize) -> (Tile, bool) {
    let Some([low, high]) = polygons.uv_bounds(face) else { return ([0; 2], true) };
    let [low, high] = [Vec2::new(low.x, 1.0 - high.y), Vec2::new(high.x, 1.0 - low.y)];
    let corner = (low.midpoint(high) - SLACK).floor().max(Vec2::ZERO).min(Vec2::new(9.0, 99.0));
    ([corner.x as u8, corner.y as u8], low.cmpge(corner - SLACK).all() && high.cmple(corner + 1.0 + SLACK).all())
}

/// The materials of a model, once those with tiles are split. A material's first tile keeps its number.
pub(in crate::import) struct Tiles<'a> {
    maps: Vec<Maps<'a>>,
    /// For each material, the file's material that it comes from, and its tile.
    origins: Vec<(usize, Option<Tile>)>,
    places: BTreeMap<(usize, Option<Tile>), usize>,
}

impl<'a> Tiles<'a> {
    /// For materials that have these maps.
    pub fn new(maps: Vec<Maps<'a>>) -> Self {
        Self { origins: (0..maps.len()).map(|index| (index, None)).collect(), maps, places: BTreeMap::new() }
    }

    /// Gives each face the material of its tile.
    pub fn assign(&mut self, polygons: &mut Polygons, job: &Job) -> Result<()> {
        let mut marked = polygons.materials();
        marked.retain(|&material| has_mark(&self.maps[material], |_| true));
        if marked.is_empty() {
            return Ok(());
        }
        let mut used: HashMap<usize, (BTreeSet<Tile>, bool)> = HashMap::new();
        for (material, face) in polygons.painted_faces().filter(|(material, _)| marked.contains(material)) {
            let (tile, is_inside) = tile_of(polygons, face);
            let (tiles, straddles) = used.entry(material).or_default();
            tiles.insert(tile);
            *straddles |= !is_inside;
        }
        used.retain(|&material, (tiles, straddles)| {
            let maps = &self.maps[material];
            let is_there =
                |map: &Map, tile| file_of(map, tile).is_some_and(|f| job.files.find(&maps.folder, &f).is_ok());
            // A name with 1001 is a set of tiles only if the faces keep to their squares and the files are there.
            has_mark(maps, |mark| mark != Mark::First)
                || (!*straddles
                    && tiles.last() != Some(&[0; 2])
                    && maps.by_role.values().any(|map| tiles.iter().all(|&tile| is_there(map, tile))))
        });
        polygons.repaint(job, |polygons, material, face| match marked.contains(&material) {
            true => self.number_of(material, used.contains_key(&material).then(|| tile_of(polygons, face).0), job),
            false => Ok(material),
        })
    }

    fn number_of(&mut self, material: usize, tile: Option<Tile>, job: &Job) -> Result<usize> {
        if let Some(&number) = self.places.get(&(material, tile)) {
            return Ok(number);
        }
        let is_first = self.places.range((material, None)..(material + 1, None)).next().is_none();
        let number = if is_first { material } else { self.origins.len() };
        if !is_first {
            let names: usize = self.maps[material].by_role.values().map(|map| map.file.len()).sum();
            job.spend(1, 2 * size_of::<Material>() + names)?;
            self.origins.push((material, tile));
        }
        self.origins[number].1 = tile;
        self.places.insert((material, tile), number);
        Ok(number)
    }

    /// For each material, the file's material that it comes from, and its maps.
    pub fn finish(self) -> Vec<(usize, Maps<'a>)> {
        let of_tile = |&(material, tile): &(usize, Option<Tile>)| {
            let mut maps = self.maps[material].clone();
            for map in maps.by_role.values_mut() {
                let Some(file) = file_of(map, tile.unwrap_or_default()) else { continue };
                map.file = file;
                if let Some([column, row]) = tile {
                    map.texture.transform *= Affine2::from_translation(Vec2::new(-f32::from(column), row.into()));
                    map.texture.wrap = [Wrap::Clamp; 2];
                }
            }
            (material, maps)
        };
        self.origins.iter().map(of_tile).collect()
    }
}
