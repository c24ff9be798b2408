//! Materials and their maps, to the device.

use std::collections::HashMap;

use glam::Affine2;
use rayon::prelude::*;

use super::atlas::Atlas;
use super::describe::*;
use super::levels::{Alpha, Recipe};
use crate::gpu::{Gpu, Table};
use crate::pipeline::error::Error;
use crate::pipeline::features::Features;
use crate::pipeline::layout::{self, MAP_ROLES, MapWord, NONE, ROLE_BASE, ROLE_METAL, ROLE_NORMAL, ROLE_WEIGHT};
use crate::scene::{AlphaMode, Material, Picture, Scene, Texture};

#[derive(Debug)]
pub(crate) struct Materials {
    pub table: Table,
    /// Texture transforms, transfer tables and the maps of extensions.
    pub curves: Table,
    pub atlas: Atlas,
    pub(super) traits: Vec<Traits>,
    /// Each picture's size, and whether a material was taken for solid because the picture is.
    pictures: Vec<([u32; 2], bool)>,
    /// Only if a clip changes a material.
    source: Option<Source>,
}

/// What the materials were made from.
#[derive(Debug)]
struct Source {
    materials: Vec<Material>,
    pictures: Vec<Picture>,
    with_alpha: Vec<bool>,
    /// Of the atlas.
    recipes: Vec<Recipe>,
}

/// The number of a recipe, and its flags.
type Map = Option<(usize, u32)>;
/// Each material's maps, and the clearance of its first.
type Maps = Vec<([Map; MAP_ROLES as usize], Map)>;

fn has_alpha(picture: &Picture) -> bool {
    super::levels::has_alpha(&picture.to_srgb8())
}

/// Whether its base colour map has transparent cells.
fn is_sheer(m: &Material, with_alpha: &[bool]) -> bool {
    m.base_color_map.as_ref().is_some_and(|map| with_alpha[map.picture] || m.color_key.is_some())
}

/// What the atlas must hold. Marks the `pictures` that make a material solid.
fn plan(materials: &[Material], with_alpha: &[bool], pictures: &mut [([u32; 2], bool)]) -> (Vec<Recipe>, Maps) {
    let (mut recipes, mut numbers) = (Vec::new(), HashMap::new());
    let mut map_of = |material: &Material, role: usize, texture: &Texture, is_clearance: bool| {
        let mut recipe = recipe(material, role as u32, texture, is_sheer(material, with_alpha));
        (recipe.is_clearance, recipe.has_levels) = (is_clearance, recipe.has_levels && !is_clearance);
        pictures[texture.picture].1 |= recipe.alpha == Alpha::Ignored && alpha_mode(material) != AlphaMode::Opaque;
        let number = *numbers.entry(recipe.clone()).or_insert_with(|| {
            recipes.push(recipe);
            recipes.len() - 1
        });
        (number, map_flags(texture))
    };
    let in_atlas = |m: &Material| {
        let maps = maps_of(m);
        let cleared = maps[0].filter(|_| has_clearance(material_flags(m, is_sheer(m, with_alpha)), m));
        let all = std::array::from_fn(|role| maps[role].map(|texture| map_of(m, role, texture, false)));
        (all, cleared.map(|texture| map_of(m, 0, texture, true)))
    };
    let maps = materials.iter().map(in_atlas).collect();
    (recipes, maps)
}

/// Whether its maps of base colour, metal and normals, as far as it has them, can be read where the first would be.
fn reads_alike(m: &Material, entries: &[[u32; 4]; MAP_ROLES as usize]) -> bool {
    let maps = maps_of(m);
    let place = |map: Option<&Texture>| map.map_or((0, Affine2::IDENTITY), |map| (map.uv_set, map.transform));
    let way = |role: usize| {
        let ([.., size, word], map) = (entries[role], maps[role]?);
        Some((size, MapWord::unpack(word).last_level, map_flags(map), place(Some(map))))
    };
    let ways = Vec::from_iter([ROLE_BASE, ROLE_METAL, ROLE_NORMAL].into_iter().filter_map(|role| way(role as usize)));
    ways.iter().all(|way| *way == ways[0] && way.3 == place(maps[ROLE_BASE as usize]))
}

impl Materials {
    /// The atlas is yet to be written.
    pub(super) fn new(gpu: &Gpu, scene: &Scene, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let most = Table::MAX_LEN as usize / (size_of::<layout::Material>() / 16);
        if scene.materials.len() > most {
            return Err(Error::TooLarge(format!("the scene has more than {most} materials")));
        }
        let mut pictures: Vec<_> = scene.pictures.iter().map(|picture| (picture.size(), false)).collect();
        let with_alpha: Vec<bool> = scene.pictures.par_iter().map(has_alpha).collect();
        let (recipes, maps) = plan(&scene.materials, &with_alpha, &mut pictures);
        let atlas = Atlas::new(gpu, recipes.clone(), &scene.pictures, warnings);
        let (table, curves) = (Table::records::<layout::Material>(gpu), Table::entries(gpu));
        let mut uploaded = Self { table, curves, atlas, traits: Vec::new(), pictures, source: None };
        uploaded.fill(gpu, &scene.materials, maps, &with_alpha)?;
        if scene.animated_materials().next().is_some() {
            let (materials, pictures) = (scene.materials.clone(), scene.pictures.clone());
            uploaded.source = Some(Source { materials, pictures, with_alpha, recipes });
        }
        Ok(uploaded)
    }

    fn fill(&mut self, gpu: &Gpu, materials: &[Material], maps: Maps, with_alpha: &[bool]) -> Result<(), Error> {
        let entry = |map: Map| map.map_or([0; 4], |(number, flags)| self.atlas.entry(number, flags));
        let no_transforms = [None; MAP_ROLES as usize].into_iter().flat_map(transform_entries);
        let mut curves: Vec<_> = no_transforms.chain([[0.0; 4]; (MAP_ROLES - ROLE_WEIGHT) as usize]).collect();
        let (mut records, mut all_traits) = (Vec::new(), Vec::new());
        for (material, (maps, clearance)) in materials.iter().zip(maps) {
            let flags = material_flags(material, is_sheer(material, with_alpha));
            let (entries, mut traits) = (maps.map(entry), traits(material, flags, is_sheer(material, with_alpha)));
            let record = record(material, flags, entries, &mut curves);
            let first_tile = maps[ROLE_BASE as usize].map_or(NONE, |(number, _)| self.atlas.first_tile(number));
            records.push(layout::Material { clearance: entry(clearance), first_tile, ..record });
            traits.features |= Features::UNLIKE_MAPS.when(!reads_alike(material, &entries));
            all_traits.push(traits);
        }
        self.traits = all_traits;
        self.table.fill_with(gpu, &records)?;
        Ok(self.curves.fill_with(gpu, &curves)?)
    }

    /// Takes over the materials that the scene's clips change.
    pub(super) fn update(&mut self, gpu: &Gpu, scene: &Scene) -> Result<(), Error> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let mut has_changed = false;
        for index in scene.animated_materials() {
            let Some((old, new)) = source.materials.get_mut(index).zip(scene.materials.get(index)) else { continue };
            if old != new {
                new.validate(index, source.pictures.len())?;
                (*old, has_changed) = (new.clone(), true);
            }
        }
        if !has_changed {
            return Ok(());
        }
        let (recipes, maps) = plan(&source.materials, &source.with_alpha, &mut self.pictures);
        if recipes != source.recipes {
            self.atlas = Atlas::new(gpu, recipes.clone(), &source.pictures, &mut Vec::new());
            self.atlas.write(gpu, |index| Some(&source.pictures[index]))?;
            source.recipes = recipes;
        }
        let (materials, with_alpha) = (source.materials.clone(), source.with_alpha.clone());
        self.fill(gpu, &materials, maps, &with_alpha)
    }

    pub fn count(&self) -> usize {
        self.traits.len()
    }

    pub fn replace_picture(&mut self, gpu: &Gpu, index: usize, picture: &Picture) -> Result<(), Error> {
        let problem = match self.pictures.get(index) {
            None => format!("the scene has only {} pictures", self.pictures.len()),
            Some(&([width, height], _)) if picture.size() != [width, height] => format!("it must be {width}x{height}"),
            Some((_, true)) if has_alpha(picture) => "it has transparent cells, and the uploaded one had none".into(),
            Some(_) => {
                self.source.iter_mut().for_each(|source| source.pictures[index] = picture.clone());
                return Ok(self.atlas.write(gpu, |number| (number == index).then_some(picture))?);
            }
        };
        Err(Error::Mismatch(format!("picture {index} cannot be replaced: {problem}")))
    }
}
