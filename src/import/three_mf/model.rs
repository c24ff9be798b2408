//! One model part: its objects, its property groups and what it builds.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3};

use super::groups::Groups;
use super::package::{Package, part_name};
use super::slicer;
use super::xml::{self, Tag};
use crate::import::error::{Result, invalid, unsupported};
use crate::import::job::Job;
use crate::import::polygons::NONE;
use crate::import::text::{self, Words, quoted};

/// How the namespaces end that a file may require: all that they hold is drawn, or changes no shape.
const NAMESPACES: [&str; 5] =
    ["core/2015/02", "material/2015/02", "production/2015/06", "slice/2015/07", "trianglesets/2021/07"];

/// An object's part, as an index, and its id within that.
pub(super) type Key = (usize, u32);

/// A use of an object: a component, or an item of the build.
pub(super) struct Use {
    pub object: Key,
    pub transform: DMat4,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: String,
    pub components: Vec<Use>,
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// The group and the index of the triangles that name none.
    pub property: [Option<u32>; 2],
    /// By triangle, as far as any has them: a group, and an index for each corner; [`NONE`] where it names none.
    pub properties: Vec<[u32; 4]>,
    /// By triangle, as far as any has one: the filament that a slicer has painted it with, or 0.
    pub filaments: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Model {
    /// The length of its unit.
    pub metres: f64,
    pub objects: HashMap<u32, Object>,
    pub groups: Groups,
    pub build: Vec<Use>,
}

/// The names of the model parts that have been referred to, in order.
#[derive(Default)]
pub(super) struct Parts {
    pub names: Vec<String>,
    places: HashMap<String, usize>,
}

impl Parts {
    pub fn index(&mut self, name: String) -> usize {
        *self.places.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })
    }
}

impl Model {
    pub fn read(package: &Package, part: usize, parts: &mut Parts) -> Result<Self> {
        let (job, mut model, mut object) = (package.job, Self::default(), None::<(u32, Object)>);
        xml::walk(package, &parts.names[part].clone(), |tag| {
            let mut used = || {
                let path = tag.text("path").map(|path| part_name(path.as_bytes())).filter(|path| !path.is_empty());
                if let Some(path) = path.as_ref().filter(|path| !package.has(path)) {
                    return Err(invalid(format!("it refers to the part {}, which the archive lacks", quoted(path))));
                }
                let object = (path.map_or(part, |path| parts.index(path)), tag.id("objectid")?);
                Ok(Use { object, transform: transform(tag)? })
            };
            match (tag.parent, tag.name, &mut object) {
                (b"vertices", b"vertex", Some((_, object))) => object.vertex(tag, job),
                (b"triangles", b"triangle", Some((_, object))) => object.triangle(tag, job),
                (b"components", b"component", Some((_, object))) => job.push(&mut object.components, used()?),
                (b"build", b"item", _) => job.push(&mut model.build, used()?),
                (b"resources", b"object", _) => {
                    job.spend(2, size_of::<Object>())?;
                    let name = text::name(tag.text("name").unwrap_or_default().as_bytes());
                    let property = ["pid", "pindex"].map(|name| tag.index(name).ok().flatten());
                    model.keep(object.replace((tag.id("id")?, Object { name, property, ..Object::default() })))
                }
                // A stack of slices has vertices too, which are not the last object's.
                (b"resources", ..) => model.keep(object.take()).and_then(|()| model.groups.take(tag, job)),
                (b"", b"model", _) => model.head(tag),
                (b"", ..) => Err(invalid(format!("its root element is {}, not `model`", quoted(tag.name)))),
                (_, b"beamlattice" | b"booleanshape" | b"displacementmesh" | b"levelset", _) => {
                    job.warn(format!("shapes of the kind {} are left out", quoted(tag.name)));
                    Ok(())
                }
                _ => model.groups.take(tag, job),
            }
        })?;
        model.keep(object)?;
        Ok(model)
    }

    fn keep(&mut self, object: Option<(u32, Object)>) -> Result<()> {
        let Some((id, object)) = object else { return Ok(()) };
        let count = object.positions.len();
        if let Some(index) = object.triangles.as_flattened().iter().find(|&&index| index as usize >= count) {
            return Err(invalid(format!("object {id} refers to vertex {index}, but has {count}, numbered from 0")));
        }
        match self.objects.insert(id, object) {
            Some(_) => Err(invalid(format!("two objects have the id {id}"))),
            None => Ok(()),
        }
    }

    fn head(&mut self, tag: &Tag) -> Result<()> {
        self.metres = match tag.text("unit").unwrap_or_default().to_lowercase().trim() {
            "micron" => 1e-6,
            "millimeter" | "millimetre" | "" => 1e-3,
            "centimeter" | "centimetre" => 1e-2,
            "inch" => 0.0254,
            "foot" => 0.3048,
            "meter" | "metre" => 1.0,
            other => return Err(invalid(format!("{} is not a unit of 3MF", quoted(other)))),
        };
        let required = tag.text("requiredextensions").unwrap_or_default();
        let required: std::collections::HashSet<&[u8]> = Words(required.as_bytes()).collect();
        tag.each(|name, space| {
            let is_required = name.strip_prefix(b"xmlns:").is_some_and(|prefix| required.contains(prefix));
            if is_required && !NAMESPACES.iter().any(|known| space.ends_with(known.as_bytes())) {
                return Err(unsupported(format!(
                    "it requires {}, which Subline lacks; export a plain mesh",
                    quoted(space)
                )));
            }
            Ok(())
        })
    }
}

impl Object {
    fn vertex(&mut self, tag: &Tag, job: &Job) -> Result<()> {
        let mut position = [None; 3];
        tag.each(|name, value| {
            if let [axis @ b'x'..=b'z'] = name {
                position[usize::from(axis - b'x')] = Some(text::number(Words(value).rest())?);
            }
            Ok(())
        })?;
        let [Some(x), Some(y), Some(z)] = position else { return Err(invalid("a vertex lacks x, y or z")) };
        job.push(&mut self.positions, DVec3::new(x, y, z))
    }

    fn triangle(&mut self, tag: &Tag, job: &Job) -> Result<()> {
        let (mut corners, mut property, mut filament) = ([NONE; 3], [NONE; 4], 0);
        tag.each(|name, value| {
            match name {
                [b'v', corner @ b'1'..=b'3'] => corners[usize::from(corner - b'1')] = xml::index(value)?,
                [b'p', corner @ b'1'..=b'3'] => {
                    property[usize::from(corner - b'0')] = xml::index(value).unwrap_or(NONE)
                }
                b"pid" => property[0] = xml::index(value).unwrap_or(NONE),
                b"paint_color" | b"slic3rpe:mmu_segmentation" => filament = slicer::painted(value, job),
                _ => {}
            }
            Ok(())
        })?;
        if corners.contains(&NONE) {
            return Err(invalid("a triangle lacks v1, v2 or v3"));
        }
        let index = self.triangles.len();
        job.check_triangles(index as u64 + 1)?;
        set_last(&mut self.properties, index, property, [NONE; 4], job)?;
        set_last(&mut self.filaments, index, filament, 0, job)?;
        job.push(&mut self.triangles, corners)
    }
}

/// Sets the entry of a list that ends at its last unusual one.
fn set_last<T: Copy + PartialEq>(list: &mut Vec<T>, index: usize, value: T, usual: T, job: &Job) -> Result<()> {
    while value != usual && list.len() <= index {
        job.push(list, if list.len() == index { value } else { usual })?;
    }
    Ok(())
}

fn transform(tag: &Tag) -> Result<DMat4> {
    match tag.list("transform", text::number)?.as_slice() {
        [] => Ok(DMat4::IDENTITY),
        numbers if numbers.len() == 12 && numbers.iter().all(|number| number.is_finite()) => {
            Ok(DAffine3::from_cols_slice(numbers).into())
        }
        _ => Err(invalid("a transform needs twelve finite numbers")),
    }
}
