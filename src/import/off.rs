//! Geomview's OFF, with normals, colours and texture coordinates, as text or binary.

use glam::DVec3;

use super::error::{At, ImportError, Result, cut_off, invalid, unsupported};
use super::job::Job;
use super::polygons::{Polygons, Smoothing, Style, linearize};
use super::stream::Stream;
use super::text::{self, Words};
use crate::{AlphaMode, Scene, Topology};

/// The most numbers that follow a position: a normal, a colour and texture coordinates.
const MOST_EXTRAS: usize = 9;

/// The colour of a face that has none, among others that have.
const GREY: [f32; 4] = [0.4, 0.4, 0.4, 1.0];

/// What the keyword `[ST][C][N][4][n]OFF` announces.
#[derive(Clone, Copy, Default)]
struct Form {
    uvs: bool,
    colors: bool,
    normals: bool,
    /// Whether a position is followed by a number to divide it by.
    homogeneous: bool,
    /// Whether the number of dimensions comes before the counts.
    dimensions: bool,
}

impl Form {
    /// The form, and what follows the keyword on its line: ModelNet leaves no space before the counts.
    fn of(line: &[u8]) -> Option<(Self, &[u8])> {
        let at = line.windows(3).take(8).position(|letters| letters.eq_ignore_ascii_case(b"off"))?;
        let (mut form, mut letters) = (Self::default(), line[..at].iter().enumerate());
        while let Some((index, letter)) = letters.next() {
            match letter {
                // In a file of small letters, only a `4` before it or a capital keyword tells `n` from `N`.
                b'n' if index + 1 == at && (line[at] == b'O' || form.homogeneous || form.normals) => {
                    form.dimensions = true
                }
                b'N' | b'n' => form.normals = true,
                b'C' | b'c' => form.colors = true,
                b'4' => form.homogeneous = true,
                b'S' | b's' if letters.next()?.1.eq_ignore_ascii_case(&b't') => form.uvs = true,
                _ => return None,
            }
        }
        Some((form, &line[at + 3..]))
    }
}

pub(super) fn read(stream: Stream, job: &Job) -> Result<Scene> {
    let mut source = Source { stream, is_binary: false, flows: false, line: Vec::new(), job };
    let (form, dimensions, [vertices, faces]) = source.header().at(|| source.stream.place())?;
    // Each number takes two bytes at the least.
    if (vertices as u64 * dimensions as u64 + faces as u64) * 2 > source.stream.remaining() + 1 + 2 * source.left() {
        return Err(cut_off(format!("its header counts {vertices} vertices and {faces} faces, more than it can hold")));
    }
    job.check_triangles(faces as u64)?;

    let mut polygons = Polygons::default();
    polygons.positions = job.list(vertices)?;
    let mut colors = Vec::new();
    for index in 0..vertices {
        source.vertex(form, dimensions, &mut polygons, &mut colors).at(|| source.place("vertex", index))?;
    }
    let mut has_plain_faces = false;
    for index in 0..faces {
        has_plain_faces |= !source.face(&mut polygons).at(|| source.place("face", index))?;
    }
    source.finish();

    linearize(&mut colors, false);
    linearize(&mut polygons.colors.values, false);
    if has_plain_faces && colors.is_empty() && !polygons.colors.values.is_empty() {
        colors = job.filled(GREY, vertices)?;
    }
    polygons.colors.fall_back_on(colors, job)?;
    (polygons.normals.per_vertex, polygons.uvs[0].per_vertex) = (form.normals, form.uvs);
    if faces == 0 && vertices > 0 {
        polygons.add_point_cloud(Style::default(), job)?;
    }
    let mut scene = polygons.into_scene(Scene::default(), job)?;
    // In Geomview, alpha counts only once transparency is switched on.
    for material in scene.materials.iter_mut().filter(|material| material.alpha_mode == AlphaMode::Blend) {
        job.warn("the colours' alpha is not drawn; set `alpha_mode` to `blend` to see through them");
        material.alpha_mode = AlphaMode::Opaque;
    }
    Ok(scene)
}

/// The file's numbers. Line breaks matter only in that a colour runs to the end of its line.
struct Source<'a> {
    stream: Stream,
    is_binary: bool,
    /// Whether several vertices or faces were seen on one line, so that line breaks mean nothing.
    flows: bool,
    /// In text, the numbers left on the present line, the last first.
    line: Vec<f64>,
    job: &'a Job<'a>,
}

impl Source<'_> {
    /// The form, the dimensions, and the counts of vertices and faces. The keyword may be missing.
    fn header(&mut self) -> Result<(Form, usize, [usize; 2])> {
        let first = loop {
            match Words(self.stream.line()?.ok_or_else(ends_early)?).uncommented().rest() {
                [] => {}
                line => break line.to_vec(),
            }
        };
        let (form, rest) = Form::of(&first).unwrap_or((Form::default(), &first));
        self.is_binary = Words(rest).rest().eq_ignore_ascii_case(b"binary");
        if !self.is_binary {
            push_numbers(&mut self.line, rest, self.job)?;
        }
        let dimensions = if form.dimensions { self.count()? } else { 3 };
        if !(2..=3).contains(&dimensions) {
            return Err(unsupported(format!("its vertices have {dimensions} dimensions; only 2 or 3 can be drawn")));
        }
        let (vertices, is_alone) = (self.count()?, self.line.is_empty());
        let faces = self.count()?;
        // The count of edges means nothing, and some writers leave it out.
        if is_alone || !self.line.is_empty() {
            self.whole()?;
        }
        Ok((form, dimensions, [vertices, faces]))
    }

    fn vertex(&mut self, form: Form, dimensions: usize, into: &mut Polygons, colors: &mut Vec<[f32; 4]>) -> Result<()> {
        let (job, mut position) = (self.job, DVec3::ZERO);
        for axis in 0..dimensions {
            position[axis] = self.real()?;
        }
        into.positions.push(if form.homogeneous { position / self.real()? } else { position });
        if form.normals {
            let mut normal = [0.0; 3];
            for value in &mut normal[..dimensions] {
                *value = self.real()? as f32;
            }
            job.push(&mut into.normals.values, normal)?;
        }
        self.flows |= self.line.len() > MOST_EXTRAS;
        let channels = match self.line.len().saturating_sub(if form.uvs { 2 } else { 0 }) {
            _ if self.is_binary || self.flows => 4 * usize::from(form.colors),
            // Some writers add colours and do not announce them. Normals would have a minus somewhere.
            count @ (3 | 4) if form.colors || self.line.iter().all(|&value| value >= 0.0) => count,
            _ => 0,
        };
        if channels > 0 && (form.colors || colors.len() + 1 == into.positions.len()) {
            while colors.len() + 1 < into.positions.len() {
                job.push(colors, [f32::NAN; 4])?;
            }
            job.push(colors, self.color(channels)?)?;
        } else if !form.colors {
            colors.clear();
        }
        if form.uvs {
            job.push(&mut into.uvs[0].values, [self.real()? as f32, 1.0 - self.real()? as f32])?;
        }
        self.end_line();
        Ok(())
    }

    /// Whether the face has a colour.
    fn face(&mut self, into: &mut Polygons) -> Result<bool> {
        let (job, corners, vertices) = (self.job, self.count()?, into.positions.len());
        for _ in 0..corners {
            let index = self.whole()?;
            if f64::from(index as u32) != index || index as usize >= vertices {
                return Err(invalid(format!("it refers to vertex {index}, but there are {vertices}, numbered from 0")));
            }
            job.push(&mut into.corners, index as u32)?;
        }
        let channels = if self.is_binary { self.count()? } else { self.line.len() * usize::from(!self.flows) };
        let is_colored = matches!(channels, 3 | 4);
        if is_colored {
            let (face, color) = (into.open_face(), self.color(channels)?);
            into.colors.add(face, color, job)?;
        } else if channels == 1 {
            self.real()?;
            job.warn("faces give their colours as numbers in a colour map, which is not in the file; they are plain");
        } else if self.is_binary && channels > 0 {
            return Err(invalid(format!("a colour cannot have {channels} numbers")));
        }
        self.end_line();
        let topology = [Topology::Points, Topology::Lines].get(corners.wrapping_sub(1)).copied().unwrap_or_default();
        into.close_face(Style { topology, smoothing: Smoothing::ByAngle, ..Style::default() }, job)?;
        Ok(is_colored)
    }

    /// As [`linearize`] takes it.
    fn color(&mut self, channels: usize) -> Result<[f32; 4]> {
        let mut color = [f32::NAN; 4];
        for channel in &mut color[..channels] {
            *channel = self.real()? as f32;
        }
        Ok(color)
    }

    fn end_line(&mut self) {
        if !self.flows && !self.line.is_empty() {
            self.job.warn("lines have more numbers than the keyword announces; those were skipped");
            self.line.clear();
        }
    }

    /// Warns if more follows than the header counts.
    fn finish(&mut self) {
        if !self.is_binary && self.real().is_ok() {
            self.job.warn("more data follows than the header counts; it was not read");
        }
    }

    fn place(&self, kind: &str, index: usize) -> String {
        if self.is_binary { format!("{kind} {index}") } else { format!("{}, {kind} {index}", self.stream.place()) }
    }

    fn left(&self) -> u64 {
        self.line.len() as u64
    }

    fn count(&mut self) -> Result<usize> {
        let count = self.whole()?;
        if f64::from(count as u32) == count {
            Ok(count as usize)
        } else {
            Err(invalid(format!("{count} is not a count")))
        }
    }

    fn whole(&mut self) -> Result<f64> {
        if self.is_binary { Ok(i32::from_be_bytes(self.bytes()?).into()) } else { self.word() }
    }

    fn real(&mut self) -> Result<f64> {
        if self.is_binary { Ok(f32::from_be_bytes(self.bytes()?).into()) } else { self.word() }
    }

    fn bytes(&mut self) -> Result<[u8; 4]> {
        self.stream.take()?.ok_or_else(ends_early)
    }

    fn word(&mut self) -> Result<f64> {
        loop {
            if let Some(value) = self.line.pop() {
                return Ok(value);
            }
            push_numbers(&mut self.line, self.stream.line()?.ok_or_else(ends_early)?, self.job)?;
        }
    }
}

fn push_numbers(numbers: &mut Vec<f64>, line: &[u8], job: &Job) -> Result<()> {
    Words(line).uncommented().try_for_each(|word| job.push(numbers, text::number(word)?))?;
    numbers.reverse();
    Ok(())
}

fn ends_early() -> ImportError {
    cut_off("it ends before all that its header counts")
}
