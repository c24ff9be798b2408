//! Wavefront OBJ.

mod libraries;
mod map;
mod materials;
mod mtl;
mod polypaint;
mod statements;

use std::collections::HashMap;

use glam::DVec3;

use super::error::{At, Result, cut_off, invalid};
use super::job::Job;
use super::polygons::{NONE, Polygons, Smoothing, Style, linearize};
use super::stream::Stream;
use super::text::{self, Words, quoted};
use crate::scene::LIGHT_OF_LEVEL;
use crate::{Scene, Topology};
use mtl::Library;
use polypaint::Polypaint;
use statements::statements;

/// What a face's three indices point at.
const LISTS: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// The colour of a vertex that has none, among others that have.
const NO_COLOR: [f32; 4] = [f32::NAN; 4];

/// So many vertex lines of one form show that a shorter last one was cut.
const REGULAR: usize = 64;

pub(super) fn read(mut stream: Stream, job: &Job) -> Result<Scene> {
    let (mut reader, mut own) = (Reader::default(), Library::at(job.path));
    reader.nodes.index(String::new(), job)?;
    let mut has_unknown = false;
    statements(&mut stream, |keyword, words, line| {
        let is_known =
            reader.statement(keyword, words.clone(), line, job)? || own.statement(keyword, words, line, job)?;
        if !is_known && !std::mem::replace(&mut has_unknown, true) {
            job.warn(format!("line {line}: the unknown statement {} was skipped, as are any others", quoted(keyword)));
        }
        Ok(())
    })?;
    reader.check_end(&stream)?;
    reader.check_indices(job)?;

    let Reader { mut polygons, nodes, materials, libraries, style, has_groups, polypaint, .. } = reader;
    let vertices = polygons.positions.len();
    if !polygons.has_faces() && vertices > 0 {
        let doubt = if stream.line_ended { "" } else { "; if it should have faces, it is cut off" };
        job.warn(format!("the file has vertices but no faces, so it is drawn as points{doubt}"));
        polygons.normals.per_vertex = polygons.normals.values.len() == vertices;
        polygons.uvs[0].per_vertex = polygons.uvs[0].values.len() == vertices;
        polygons.add_point_cloud(style, job)?;
    }
    if !has_groups {
        polygons.restyle(|style| style.smoothing = Smoothing::ByAngle);
    }
    polygons.nodes = nodes.list;
    polygons.colors.per_vertex = true;
    linearize(&mut polygons.colors.values, false);
    for (vertex, color) in polypaint.vertices().take_while(|&(vertex, _)| vertex < vertices) {
        let [r, g, b] = color.map(|level| LIGHT_OF_LEVEL[usize::from(level)]);
        while polygons.colors.values.len() <= vertex {
            job.push(&mut polygons.colors.values, [1.0; 4])?;
        }
        polygons.colors.values[vertex] = [r, g, b, 1.0];
    }

    let wanted = !materials.list.is_empty() && own.definitions.is_empty();
    own.definitions.extend(libraries::read(&libraries, wanted, job)?);
    let scene = materials::scene(materials.list, &own.definitions, &mut polygons, job)?;
    polygons.into_scene(scene, job)
}

/// Names in the order of their first use.
#[derive(Default)]
struct Names {
    list: Vec<String>,
    places: HashMap<String, usize>,
}

impl Names {
    fn index(&mut self, name: String, job: &Job) -> Result<usize> {
        if let Some(&index) = self.places.get(&name) {
            return Ok(index);
        }
        job.spend(1, 2 * name.len() + 64)?;
        job.push(&mut self.list, name.clone())?;
        Ok(*self.places.entry(name).or_insert(self.list.len() - 1))
    }
}

#[derive(Default)]
struct Reader {
    polygons: Polygons,
    style: Style,
    has_groups: bool,
    /// The latest `o`, which groups are parts of.
    object: String,
    nodes: Names,
    materials: Names,
    libraries: Vec<Vec<u8>>,
    /// For each of [`LISTS`], the highest number used and its line. A face may come before its vertices.
    highest: [(u32, u64); 3],
    /// The latest line that holds less than it should: a face with too few corners, or whose last corner has fewer
    /// indices than its first; a short normal; a vertex that is shorter than all those before it.
    ragged_line: Option<u64>,
    /// The count of numbers and of last decimals that all vertices so far have had, if they agree.
    vertex_form: Option<[usize; 2]>,
    /// The first vertex of the latest stretch of them, and whether a face has followed it.
    vertex_stretch: (usize, bool),
    polypaint: Polypaint,
}

impl Reader {
    /// Whether the statement is one of OBJ's.
    fn statement(&mut self, keyword: &[u8], words: Words, line: u64, job: &Job) -> Result<bool> {
        match keyword {
            b"v" => self.vertex(words.uncommented(), line, job)?,
            b"vt" => {
                let ([u, v], count) = words.uncommented().numbers()?;
                self.ragged_line = (count == 0).then_some(line);
                job.push(&mut self.polygons.uvs[0].values, [u as f32, (1.0 - v) as f32])?;
            }
            b"vn" => {
                let (normal, count) = words.uncommented().numbers::<3>()?;
                self.ragged_line = (count < 3).then_some(line);
                // A normal of zeros is made anew.
                job.push(&mut self.polygons.normals.values, normal.map(|v| if count < 3 { 0.0 } else { v as f32 }))?;
            }
            b"#mrgb" => self.polypaint.line(words, self.vertex_stretch.0..self.polygons.positions.len(), job)?,
            b"f" | b"fo" => self.face(Topology::Triangles, words, line, job)?,
            b"l" => self.face(Topology::Lines, words, line, job)?,
            b"p" => self.face(Topology::Points, words, line, job)?,
            b"s" => {
                let word = words.uncommented().rest();
                let group = integer(word).unwrap_or(word.eq_ignore_ascii_case(b"on").into());
                self.style.smoothing = if group == 0 { Smoothing::Flat } else { Smoothing::Group(group as u32) };
                self.has_groups = true;
            }
            b"o" => {
                self.object = text::before_aside(&text::name(words.rest())).into();
                self.style.node = self.nodes.index(self.object.clone(), job)?;
            }
            b"g" => {
                let group = text::name(words.rest());
                let name = match (self.object.as_str(), text::before_aside(&group)) {
                    (object, "") | ("", object) => object.into(),
                    (object, group) if object == group => object.into(),
                    (object, group) => format!("{object}/{group}"),
                };
                self.style.node = self.nodes.index(name, job)?;
            }
            b"usemtl" => {
                let name =
                    Some(text::name(words.rest())).filter(|name| !matches!(text::before_aside(name), "" | "(null)"));
                self.style.material = name.map(|name| self.materials.index(name, job)).transpose()?;
            }
            b"mtllib" => job.push(&mut self.libraries, words.rest().into())?,
            b"curv" | b"curv2" | b"surf" => {
                job.warn("free-form curves and surfaces are left out; export them as polygons")
            }
            b"vp" | b"cstype" | b"deg" | b"bmat" | b"step" | b"parm" | b"trim" | b"hole" | b"scrv" | b"sp" | b"end"
            | b"con" | b"mg" | b"ctech" | b"stech" | b"bevel" | b"c_interp" | b"d_interp" | b"lod" | b"usemap"
            | b"maplib" | b"shadow_obj" | b"trace_obj" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn vertex(&mut self, mut words: Words, line: u64, job: &Job) -> Result<()> {
        let Polygons { positions, colors, .. } = &mut self.polygons;
        let last_digits = words.rest().iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let has_decimals = matches!(words.rest().iter().rev().nth(last_digits), Some(b'.' | b','));
        let ([x, y, z, r, g, b, _], count) = words.numbers()?;
        let form = [count, if has_decimals { last_digits } else { 0 }];
        if positions.len() >= REGULAR && self.vertex_form.is_some_and(|usual| form < usual) {
            self.ragged_line = Some(line);
        }
        self.vertex_form = (positions.is_empty() || self.vertex_form == Some(form)).then_some(form);
        if self.vertex_stretch.1 {
            self.vertex_stretch = (positions.len(), false);
        }
        if count < 3 {
            return Err(invalid("a vertex needs three numbers; the file may be cut off"));
        }
        if count >= 6 {
            while colors.values.len() < positions.len() {
                job.push(&mut colors.values, NO_COLOR)?;
            }
            job.push(&mut colors.values, [r as f32, g as f32, b as f32, f32::NAN])?;
        }
        job.push(positions, DVec3::new(x, y, z))
    }

    fn face(&mut self, topology: Topology, words: Words, line: u64, job: &Job) -> Result<()> {
        let (mut first_form, mut form) = (None, 0);
        self.vertex_stretch.1 = true;
        for word in words.uncommented() {
            let corner = self.polygons.corners.len();
            form = 0;
            for (list, number) in word.splitn(3, |&byte| byte == b'/').enumerate() {
                // Some writers put 0 for what a corner does not have.
                if list > 0 && matches!(number, b"" | b"0") {
                    continue;
                }
                let index = self.index(list, number, line)?;
                match list {
                    0 => job.push(&mut self.polygons.corners, index)?,
                    1 => self.polygons.uvs[0].assign(corner, index, job)?,
                    _ => self.polygons.normals.assign(corner, index, job)?,
                }
                form += 1;
            }
            first_form.get_or_insert(form);
        }
        if first_form > Some(form) || self.polygons.open_face().len() < topology.corners() {
            self.ragged_line = Some(line);
        }
        self.polygons.close_face(Style { topology, ..self.style }, job)
    }

    fn lengths(&self) -> [usize; 3] {
        [self.polygons.positions.len(), self.polygons.uvs[0].values.len(), self.polygons.normals.values.len()]
    }

    #[inline]
    fn index(&mut self, list: usize, word: &[u8], line: u64) -> Result<u32> {
        let number =
            integer(word).ok_or_else(|| invalid(format!("{} is not the number of a {}", quoted(word), LISTS[list])))?;
        let count = self.lengths()[list];
        let index = if number < 0 { count as i64 + number } else { number - 1 };
        match u32::try_from(index) {
            Ok(index) if index != NONE => {
                if index >= self.highest[list].0 {
                    self.highest[list] = (index + 1, line);
                }
                Ok(index)
            }
            _ if list > 0 && count == 0 => Ok(NONE),
            _ => Err(out_of_range(list, number, count)),
        }
    }

    /// OBJ has no end mark, but a file that stops in the middle of a line often shows it.
    fn check_end(&self, stream: &Stream) -> Result<()> {
        if !stream.line_ended && self.ragged_line == Some(stream.line_number) {
            return Err(cut_off("it ends within a statement")).at(|| stream.place());
        }
        Ok(())
    }

    fn check_indices(&self, job: &Job) -> Result<()> {
        for (list, (count, (highest, line))) in self.lengths().into_iter().zip(self.highest).enumerate() {
            if list > 0 && count == 0 && highest > 0 {
                job.warn(format!("line {line}: faces refer to {}s, but the file has none", LISTS[list]));
            } else if highest as usize > count {
                return Err(out_of_range(list, highest.into(), count)).at(|| format!("line {line}"));
            }
        }
        Ok(())
    }
}

fn out_of_range(list: usize, number: i64, count: usize) -> super::ImportError {
    invalid(format!("a face refers to {} {number}, but there are {count}, numbered from 1", LISTS[list]))
}

#[inline]
fn integer(word: &[u8]) -> Option<i64> {
    let (sign, digits) = match word {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let add = |value: i64, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + i64::from(byte - b'0'));
    (1..=18).contains(&digits.len()).then(|| digits.iter().try_fold(0, add))?.map(|value| sign * value)
}
