//! STL, binary and text. Its normals are ignored: they are often wrong, and a facet is flat.

use glam::{DVec3, Vec3};

use super::error::{At, Result, cut_off, invalid};
use super::job::Job;
use super::polygons::{NONE, Polygons, Style, linearize};
use super::stream::Stream;
use super::text::{self, Keyword, Words, quoted};
use crate::{Axis, Scene};

const HEADER: usize = 84;
const FACET: usize = 50;

/// The length of a binary file that starts like this.
pub(super) fn promised_length(head: &[u8]) -> Option<u64> {
    let count = u32::from_le_bytes(*head.get(HEADER - 4..)?.first_chunk()?);
    Some(HEADER as u64 + FACET as u64 * u64::from(count))
}

/// Facets repeat their neighbours' vertices. A table of recent ones finds most repeats in bounded time and memory.
struct Facets {
    polygons: Polygons,
    recent: Vec<u32>,
}

impl Facets {
    fn new(file_bytes: u64) -> Self {
        let buckets = (file_bytes / 32).clamp(64, 1 << 18).next_power_of_two();
        Self { polygons: Polygons::default(), recent: vec![NONE; buckets as usize] }
    }

    #[inline]
    fn push_corner(&mut self, position: DVec3, job: &Job) -> Result<()> {
        let mix = |hash: u64, value: f64| (hash ^ value.to_bits()).rotate_left(32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bucket = position.to_array().into_iter().fold(0, mix) >> (64 - self.recent.len().ilog2());
        let index = &mut self.recent[bucket as usize];
        if self.polygons.positions.get(*index as usize) != Some(&position) {
            *index = self.polygons.positions.len() as u32;
            job.push(&mut self.polygons.positions, position)?;
        }
        job.push(&mut self.polygons.corners, *index)
    }

    fn into_scene(self, job: &Job) -> Result<Scene> {
        self.polygons.into_scene(Scene { up: Axis::PlusZ, ..Scene::default() }, job)
    }
}

pub(super) fn read_binary(mut stream: Stream, job: &Job) -> Result<Scene> {
    let mut facets = Facets::new(stream.remaining());
    let header = stream.take::<HEADER>()?.ok_or_else(|| cut_off("it ends within its header"))?;
    let held = stream.remaining() / FACET as u64;
    let count = match u64::from(u32::from_le_bytes([header[80], header[81], header[82], header[83]])) {
        // A writer that streams may never come back to fill in the count.
        0 if stream.remaining().is_multiple_of(FACET as u64) => held,
        count if count > held => return Err(cut_off(format!("its header counts {count} facets, but it holds {held}"))),
        count => count,
    };
    if count < held {
        job.warn(format!(
            "{} bytes follow the {count} facets that the header counts; they were not read",
            stream.remaining() - count * FACET as u64
        ));
    }
    job.check_triangles(count)?;
    job.reserve(&mut facets.polygons.corners, count as usize * 3)?;

    let palette = Palette::of(&header);
    let mut color_of_code = Vec::new();
    for _ in 0..count {
        let facet = stream.take::<FACET>()?.ok_or_else(|| cut_off("it ends within a facet"))?;
        for corner in facet[12..48].as_chunks::<12>().0 {
            let position = Vec3::from_array(bytemuck::cast::<_, [[u8; 4]; 3]>(*corner).map(f32::from_le_bytes));
            facets.push_corner(position.as_dvec3(), job)?;
        }
        let (polygons, code) = (&mut facets.polygons, u16::from_le_bytes([facet[48], facet[49]]));
        if let Some(color) = palette.color(code) {
            color_of_code.resize(1 << 16, NONE);
            let index = &mut color_of_code[usize::from(code)];
            if *index == NONE {
                *index = polygons.colors.values.len() as u32;
                polygons.colors.values.push(color);
            }
            polygons.open_face().try_for_each(|corner| polygons.colors.assign(corner, *index, job))?;
        }
        polygons.close_face(Style::default(), job)?;
    }
    let colors = &mut facets.polygons.colors.values;
    // Some writers leave every facet at zero, which would be black, and mean the header's colour or none.
    if colors.iter().all(|color| color[..3] == [0.0; 3]) {
        match palette {
            // Spaces and zeros are the header's padding.
            Palette::Materialise(whole) if whole != [0; 3] && whole != [b' '; 3] => {
                colors.iter_mut().for_each(|color| color[..3].copy_from_slice(&whole.map(f32::from)));
            }
            _ => colors.clear(),
        }
    }
    linearize(colors, true);
    facets.into_scene(job)
}

/// The two ways of keeping a colour in a facet's spare 16 bits.
enum Palette {
    /// Blue in the low bits; valid if the top bit is set.
    VisCam,
    /// Red in the low bits; if the top bit is set, this colour from the header instead.
    Materialise([u8; 3]),
}

impl Palette {
    fn of(header: &[u8]) -> Self {
        let after = |word: &[u8]| {
            header[..80].windows(word.len() + 3).find_map(|bytes| bytes.strip_prefix(word)?.try_into().ok())
        };
        // A material starts with its diffuse colour.
        after(b"COLOR=").or_else(|| after(b"MATERIAL=")).map_or(Self::VisCam, Self::Materialise)
    }

    /// From 0 to 255.
    #[inline]
    fn color(&self, code: u16) -> Option<[f32; 4]> {
        let channels = |shifts: [u16; 3]| shifts.map(|shift| f32::from((code >> shift) & 31) * 255.0 / 31.0);
        let [r, g, b] = match (self, code >> 15) {
            (Self::VisCam, 0) => return None,
            (Self::VisCam, _) => channels([10, 5, 0]),
            (Self::Materialise(_), 0) => channels([0, 5, 10]),
            (Self::Materialise(whole), _) => whole.map(f32::from),
        };
        Some([r, g, b, 255.0])
    }
}

pub(super) fn read_text(mut stream: Stream, job: &Job) -> Result<Scene> {
    let mut reader =
        TextReader { facets: Facets::new(stream.remaining()), in_solid: false, position: None, color: None };
    while let Some(line) = stream.line()? {
        let result = reader.line(line, job);
        if result.is_err() && !stream.line_ended && reader.in_solid {
            break;
        }
        result.at(|| stream.place())?;
    }
    if reader.in_solid {
        return Err(cut_off("it ends without `endsolid`")).at(|| stream.place());
    }
    linearize(&mut reader.facets.polygons.colors.values, false);
    reader.facets.into_scene(job)
}

/// Takes a word at a time, as line breaks mean nothing in this format but the end of a name.
struct TextReader {
    facets: Facets,
    in_solid: bool,
    /// The vertex that is being read, and how many coordinates it has.
    position: Option<(DVec3, usize)>,
    /// The index of the colour that the solid's facets have from here on.
    color: Option<u32>,
}

impl TextReader {
    fn line(&mut self, line: &[u8], job: &Job) -> Result<()> {
        let mut words = Words(line);
        while let Some(word) = words.next() {
            if let Some((mut position, axis)) = self.position.take() {
                position[axis] = text::number(word)?;
                match axis {
                    2 => self.facets.push_corner(position, job)?,
                    _ => self.position = Some((position, axis + 1)),
                }
                continue;
            }
            match Keyword::of(word).bytes() {
                b"vertex" => (self.position, self.in_solid) = (Some((DVec3::ZERO, 0)), true),
                b"facet" | b"endloop" | b"endfacet" => self.close_facet(job)?,
                // The name may follow without a space.
                keyword if keyword == b"solid" || (keyword.starts_with(b"solid") && !self.in_solid) => {
                    self.close_facet(job)?;
                    words = Words(&line[line.len() - words.0.len() - (word.len() - b"solid".len())..]);
                    job.push(&mut self.facets.polygons.nodes, text::name(take_name(&mut words)))?;
                    (self.in_solid, self.color) = (true, None);
                }
                b"end" if !words.next().is_some_and(|word| Keyword::of(word).bytes().starts_with(b"solid")) => {}
                keyword
                    if keyword == b"end" || keyword.starts_with(b"endsolid") || keyword.starts_with(b"end_solid") =>
                {
                    self.close_facet(job)?;
                    take_name(&mut words);
                    self.in_solid = false;
                }
                keyword @ (b"normal" | b"facetnormal" | b"color") => {
                    if keyword == b"facetnormal" {
                        self.close_facet(job)?;
                    } else if keyword == b"color"
                        && let Ok(([r, g, b], 3)) = words.clone().numbers()
                    {
                        let colors = &mut self.facets.polygons.colors.values;
                        self.color = Some(colors.len() as u32);
                        job.push(colors, [r as f32, g as f32, b as f32, f32::NAN])?;
                    }
                    words.clone().take_while(|word| !is_keyword(word)).for_each(|_| _ = words.next())
                }
                b"outer" | b"loop" | b"outerloop" => {}
                [b'#' | b';', ..] | [b'/', b'/', ..] => break,
                _ if !self.in_solid => break,
                _ => return Err(invalid(format!("{} has no place in an STL file", quoted(word)))),
            }
        }
        Ok(())
    }

    fn close_facet(&mut self, job: &Job) -> Result<()> {
        let polygons = &mut self.facets.polygons;
        if let Some(color) = self.color {
            polygons.open_face().try_for_each(|corner| polygons.colors.assign(corner, color, job))?;
        }
        match polygons.open_face().len() {
            0 => Ok(()),
            1 | 2 => Err(invalid("a facet has fewer than three vertices")),
            _ => polygons.close_face(Style { node: polygons.nodes.len().saturating_sub(1), ..Style::default() }, job),
        }
    }
}

fn is_keyword(word: &[u8]) -> bool {
    matches!(Keyword::of(word).bytes(), b"outer" | b"outerloop" | b"vertex" | b"facet" | b"endfacet" | b"endsolid")
}

/// The rest of the line, or up to the first facet in a file that is all one line.
fn take_name<'a>(words: &mut Words<'a>) -> &'a [u8] {
    let line = words.0;
    loop {
        let mut ahead = words.clone().map(Keyword::of);
        match (ahead.next(), ahead.next()) {
            (Some(a), Some(b)) if (a.bytes(), b.bytes()) == (b"facet", b"normal") => break,
            (Some(_), _) => _ = words.next(),
            (None, _) => break,
        }
    }
    Words(&line[..line.len() - words.0.len()]).rest()
}
