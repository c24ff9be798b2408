//! An OBJ file's materials, from their names and definitions.

use super::libraries;
use super::mtl::Definition;
use crate::Scene;
use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::maps::{Role, Store, Tiles};
use crate::import::material::default_material;
use crate::import::pictures;
use crate::import::polygons::Polygons;
use crate::import::text::quoted;

/// A scene with the materials of those names, which the polygons' styles point at, and their pictures.
pub(super) fn scene(
    mut names: Vec<String>,
    definitions: &[Definition],
    polygons: &mut Polygons,
    job: &Job,
) -> Result<Scene> {
    if let (true, [only]) = (names.is_empty(), definitions) {
        // Scanners often name a library of one material, and never select it.
        names.push(only.name.clone());
        polygons.restyle(|style| style.material = Some(0));
    }
    let chosen = libraries::choose(&names, definitions);
    let maps = chosen.iter().map(|found| found.as_ref().map(|(definition, _)| definition.maps.clone()));
    let mut tiles = Tiles::new(maps.map(Option::unwrap_or_default).collect());
    tiles.assign(polygons, job)?;
    let tiled = tiles.finish();

    let mut store = Store::load(tiled.iter().map(|(_, maps)| maps), job)?;
    let (mut materials, colored) = (job.list(tiled.len())?, !polygons.colors.values.is_empty());
    for (index, maps) in &tiled {
        materials.push(match &chosen[*index] {
            Some((definition, name)) => definition.material(maps, &mut store, colored, job)?.named(name),
            None => {
                job.warn(format!("material {} is in no material library, so it is plain", quoted(&names[*index])));
                default_material(colored).named(&names[*index])
            }
        });
    }
    let textured: Vec<bool> = tiled.iter().map(|(_, maps)| store.has(maps, Role::Diffuse)).collect();
    polygons.prefer_textures(|material| textured[material], job);
    Ok(Scene { pictures: pictures::settle(&mut materials, &store.pictures), materials, ..Scene::default() })
}
