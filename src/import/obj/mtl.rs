//! MTL, the materials of an OBJ file. Exporters disagree on much of it; `docs/formats.md` lists our choices.

use std::path::Path;

use super::map;
use crate::import::error::{At, Result, invalid};
use crate::import::job::Job;
use crate::import::maps::{Maps, Role, Store};
use crate::import::material::default_material;
use crate::import::text::{self, Words, quoted};
use crate::{Material, Reflectance};

/// One `newmtl`, as the file has it.
#[derive(Default)]
pub(super) struct Definition {
    pub name: String,
    pub maps: Maps<'static>,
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

/// The definitions of one file, which may be the OBJ file itself.
pub(super) struct Library<'a> {
    path: &'a Path,
    pub definitions: Vec<Definition>,
    has_warned: bool,
}

impl<'a> Library<'a> {
    pub fn at(path: &'a Path) -> Self {
        Self { path, definitions: Vec::new(), has_warned: false }
    }

    /// Whether the statement is one of a material's.
    pub fn statement(&mut self, keyword: &[u8], words: Words, line: u64, job: &Job) -> Result<bool> {
        if keyword == b"newmtl" {
            let maps = Maps { folder: self.path.parent().unwrap_or(Path::new("")).into(), ..Maps::default() };
            let definition = Definition { name: text::name(words.rest()), maps, ..Definition::default() };
            return job.push(&mut self.definitions, definition).map(|()| true);
        }
        let Some(definition) = self.definitions.last_mut() else { return Ok(false) };
        Ok(definition.statement(keyword, words, job).unwrap_or_else(|error| {
            if !std::mem::replace(&mut self.has_warned, true) {
                let path = self.path.display();
                job.warn(format!("material library `{path}`, line {line}: {}, so it was skipped", error.cause));
            }
            true
        }))
    }
}

impl Definition {
    fn statement(&mut self, keyword: &[u8], words: Words, job: &Job) -> Result<bool> {
        let color = || color(words.clone().uncommented()).map(Some);
        let number = || color().map(|color| color.map(|[first, ..]| first));
        match keyword {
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
            b"ni" | b"sharpness" | b"ps" | b"pc" | b"pcr" | b"aniso" | b"anisor" => {}
            _ => match map::role(keyword) {
                Some(role) => self.maps.by_role.extend(map::parse(words).map(|map| (role, map))),
                None if keyword.starts_with(b"map_") || matches!(keyword, b"disp" | b"decal" | b"refl") => {
                    job.warn(format!("textures of the kind {} are left out", quoted(keyword)));
                }
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// With these maps, which are its own or those of one of its tiles.
    pub fn material(&self, maps: &Maps, store: &mut Store, colored: bool, job: &Job) -> Result<Material> {
        let not_black = |color: &[f32; 3]| *color != [0.0; 3];
        let [r, g, b, _] = default_material(colored).base_color;
        // Black would hide the vertices' colours.
        let diffuse = self.diffuse.filter(|color| !colored || not_black(color));
        let [r, g, b] = store.factor(maps, Role::Diffuse, diffuse, [r, g, b]);
        let (alpha, filter) = self.translucency(job);
        let mut material =
            Material { reflectance: Reflectance::Phong, base_color: [r, g, b, alpha], filter, ..Material::default() };
        store.apply(maps, &mut material, job).at(|| format!("material {}", quoted(&self.name)))?;
        material.emissive = store.factor(maps, Role::Emissive, self.emissive, [0.0; 3]);
        material.shininess = self.shininess.unwrap_or(material.shininess);
        // With an exponent of 0, a highlight would cover the whole lit side.
        if material.shininess >= 1.0 && self.illumination.is_none_or(|model| model >= 2.0) {
            material.specular = store.factor(maps, Role::Specular, self.specular, [0.0; 3]);
        }
        if self.roughness.is_some() || self.metallic.is_some() || material.metallic_roughness_map.is_some() {
            let value = |given: Option<f32>, role, usual| {
                if store.has(maps, role) { 1.0 } else { given.map_or(usual, |value: f32| value.min(1.0)) }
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
