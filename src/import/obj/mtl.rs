//! MTL, the materials of an OBJ file. Exporters disagree on much of it; `docs/formats.md` lists our choices.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::maps::{self, Map, Maps, Role};
use super::statements::statements;
use crate::import::error::{At, Result, invalid};
use crate::import::job::Job;
use crate::import::material::default_material;
use crate::import::text::{self, Words, quoted, unquoted};
use crate::import::{format, pictures};
use crate::{AlphaMode, Material, Picture, Reflectance};

/// One `newmtl`, as the file has it.
#[derive(Default)]
pub(super) struct Definition {
    pub name: String,
    maps: Maps,
    ambient: Option<[f32; 3]>,
    diffuse: Option<[f32; 3]>,
    specular: Option<[f32; 3]>,
    emissive: Option<[f32; 3]>,
    filter: Option<[f32; 3]>,
    shininess: Option<f32>,
    dissolve: Option<f32>,
    transparency: Option<f32>,
    illumination: Option<f32>,
    roughness: Option<f32>,
    metallic: Option<f32>,
}

/// Reads what the `mtllib` lines name. If there is nothing there and materials are `wanted`, the library of the
/// model's own name is tried: renaming both files leaves the old name inside.
pub(super) fn read_libraries(lines: &[Vec<u8>], wanted: bool, job: &Job) -> Result<Vec<Definition>> {
    let find = |name: &[u8]| job.files.find(job.folder(), unquoted(name));
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for line in lines.iter().filter(|&line| seen.insert(line)) {
        // One name with spaces, or several names.
        match find(line) {
            Ok(path) => paths.push(path),
            Err(error) => {
                let found: Vec<_> = Words(line).filter_map(|word| find(word).ok()).collect();
                if found.len() < Words(line).count() {
                    job.warn(format!("material library {}: {}", quoted(line), error.soften()?));
                }
                paths.extend(found);
            }
        }
    }
    if paths.is_empty() && wanted {
        paths.extend(job.path.with_extension("mtl").file_name().and_then(|name| find(name.as_encoded_bytes()).ok()));
    }
    let (mut definitions, mut seen) = (Vec::new(), HashSet::new());
    for path in paths.iter().filter(|path| seen.insert(path.canonicalize().ok())) {
        if let Err(error) = read_library(path, &mut definitions, job) {
            let place = || format!("material library {}", quoted(path.as_os_str().as_encoded_bytes()));
            job.warn(format!("{}: {}", place(), error.soften().at(place)?));
        }
    }
    Ok(definitions)
}

fn read_library(path: &Path, definitions: &mut Vec<Definition>, job: &Job) -> Result<()> {
    let (first, mut warned) = (definitions.len(), false);
    statements(&mut format::narrowed(job.files.open(path)?, job)?, |keyword, words, line| {
        if keyword == b"newmtl" {
            let maps = Maps { folder: path.parent().unwrap_or(Path::new("")).into(), ..Maps::default() };
            return job.push(definitions, Definition { name: text::name(words.rest()), maps, ..Definition::default() });
        }
        let Some(definition) = definitions[first..].last_mut() else { return Ok(()) };
        if let Err(error) = definition.statement(keyword, words, job)
            && !std::mem::replace(&mut warned, true)
        {
            job.warn(format!("material library `{}`, line {line}: {}, so it was skipped", path.display(), error.cause));
        }
        Ok(())
    })
}

/// The materials of those names, and their pictures.
pub(super) fn materials(
    names: &[String],
    definitions: &[Definition],
    colored: bool,
    job: &Job,
) -> Result<(Vec<Material>, Vec<Picture>)> {
    let by = |key: fn(&str) -> String| definitions.iter().rev().map(|d| (key(&d.name), d)).collect::<HashMap<_, _>>();
    let (exact, loose) = (by(str::to_owned), by(str::to_lowercase));
    let chosen: Vec<_> = names.iter().map(|n| exact.get(n).or_else(|| loose.get(&n.to_lowercase())).copied()).collect();
    let mut store = maps::Store::load(chosen.iter().flatten().map(|definition| &definition.maps), job)?;
    let mut materials = job.list(names.len())?;
    for (name, definition) in names.iter().zip(chosen) {
        materials.push(match definition {
            Some(definition) => definition.material(&mut store, colored, job)?.named(name),
            None => {
                job.warn(format!("material {} is in no material library, so it is plain", quoted(name)));
                default_material(colored).named(name)
            }
        });
    }
    let pictures = pictures::settle(&mut materials, &store.pictures);
    Ok((materials, pictures))
}

impl Definition {
    fn statement(&mut self, keyword: &[u8], words: Words, job: &Job) -> Result<()> {
        let color = || color(words.clone().uncommented()).map(Some);
        let number = || color().map(|color| color.map(|[first, ..]| first));
        match keyword {
            b"ka" => self.ambient = color()?,
            b"kd" => self.diffuse = color()?,
            b"ks" => self.specular = color()?,
            b"ke" => self.emissive = color()?,
            b"tf" | b"kt" => self.filter = color()?,
            b"ns" => self.shininess = number()?,
            b"d" => self.dissolve = number()?,
            b"tr" => self.transparency = number()?,
            b"illum" => self.illumination = number()?,
            b"pr" => self.roughness = number()?,
            b"pm" => self.metallic = number()?,
            _ => match Role::of(keyword) {
                Some(role) => self.maps.by_role.extend(Map::parse(words).map(|map| (role, map))),
                None if keyword.starts_with(b"map_") || matches!(keyword, b"disp" | b"decal" | b"refl") => {
                    job.warn(format!("textures of the kind {} are left out", quoted(keyword)));
                }
                None => {}
            },
        }
        Ok(())
    }

    fn material(&self, store: &mut maps::Store, colored: bool, job: &Job) -> Result<Material> {
        let mut material = Material { reflectance: Reflectance::Phong, ..Material::default() };
        store.apply(&self.maps, &mut material, job).at(|| format!("material {}", quoted(&self.name)))?;
        // Beside a map, black is what an exporter writes for "see the map".
        let factor = |color: Option<[f32; 3]>, mapped: bool, usual: [f32; 3]| match color {
            None | Some([0.0, 0.0, 0.0]) if mapped => [1.0; 3],
            color => color.unwrap_or(usual),
        };
        let [r, g, b, _] = default_material(colored).base_color;
        let [r, g, b] = factor(self.diffuse, material.base_color_map.is_some(), [r, g, b]);
        let (alpha, filter) = self.translucency(job);
        material.base_color = [r, g, b, alpha];
        material.filter = filter;
        if alpha < 1.0 {
            material.alpha_mode = AlphaMode::Blend;
        }
        material.ambient = factor(self.ambient, true, [1.0; 3]);
        material.emissive = factor(self.emissive, material.emissive_map.is_some(), [0.0; 3]);
        material.shininess = self.shininess.unwrap_or(material.shininess);
        // With an exponent of 0, a highlight would cover the whole lit side.
        if material.shininess >= 1.0 && self.illumination.is_none_or(|model| model >= 2.0) {
            material.specular = factor(self.specular, material.specular_map.is_some(), [0.0; 3]);
        }
        if self.roughness.is_some() || self.metallic.is_some() || material.metallic_roughness_map.is_some() {
            let value = |given: Option<f32>, role, usual| {
                if store.has(&self.maps, role) { 1.0 } else { given.map_or(usual, |value: f32| value.min(1.0)) }
            };
            material.reflectance = Reflectance::MetallicRoughness;
            material.roughness = value(self.roughness, Role::Roughness, 0.5);
            material.metallic = value(self.metallic, Role::Metallic, 0.0);
        }
        Ok(material)
    }

    /// Alpha, and the tint of what shows through.
    fn translucency(&self, job: &Job) -> (f32, [f32; 3]) {
        // White and black are what exporters write when they have nothing to say; 3ds Max repeats `d` as a grey.
        let says_nothing =
            |filter: &[f32; 3]| [Some(0.0), Some(1.0), self.dissolve].into_iter().flatten().any(|v| *filter == [v; 3]);
        let filter = self.filter.filter(|filter| !says_nothing(filter)).map(|filter| filter.map(|v| v.min(1.0)));
        let is_glass = self.illumination.is_none_or(|model| [4.0, 6.0, 7.0, 9.0].contains(&model));
        let alpha = match (self.dissolve, self.transparency, filter) {
            (Some(dissolve), ..) => dissolve,
            (None, Some(1.0), None) => {
                job.warn(
                    "`Tr 1` would make a material invisible, and is taken as opaque; write `d 0` if that is meant",
                );
                1.0
            }
            (None, Some(transparency), _) => 1.0 - transparency,
            (None, None, Some(filter)) if is_glass => {
                let most = filter.into_iter().fold(0.0, f32::max);
                // Just short of 1 at most, as only a blended surface has a filter.
                return ((1.0 - most).min(1.0 - f32::EPSILON), filter.map(|value| value / most));
            }
            (None, None, _) => 1.0,
        };
        (alpha.clamp(0.0, 1.0), filter.unwrap_or([1.0; 3]))
    }
}

/// Three numbers, or one for all three.
fn color(mut words: Words) -> Result<[f32; 3]> {
    if words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case(b"-halo")) {
        words.next();
    }
    let (values, count) = words.numbers::<3>()?;
    let values = if count == 3 { values } else { [values[0]; 3] }.map(|value| value as f32);
    if count == 0 || !values.iter().all(|value| value.is_finite()) {
        return Err(invalid("it needs a finite number"));
    }
    Ok(values.map(|value| value.max(0.0)))
}
