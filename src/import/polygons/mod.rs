//! Polygons as most formats hold them, with a list of its own for each attribute, on their way to meshes.

mod meshes;
mod normals;
mod winding;

use std::collections::BTreeSet;
use std::ops::Range;

use glam::{DVec3, Vec2};

#[cfg(any(feature = "3mf", feature = "fbx"))]
pub(super) use meshes::Defaults;

use super::error::{Result, invalid};
use super::job::Job;
use super::limits::within;
use crate::scene::LIGHT_OF_LEVEL;
use crate::{Topology, srgb_to_linear};

pub(super) const NO_QUADS: &str = "bilinear quads change nothing here: the file has no quads";

/// The index of a value that a corner does not have.
pub(super) const NONE: u32 = u32::MAX;

/// Values, and which of them each corner has.
#[derive(Default)]
pub(super) struct Attribute<T> {
    pub values: Vec<T>,
    /// Whether a corner with no index of its own has the value that is numbered like its position.
    pub per_vertex: bool,
    /// By corner. It ends at the last corner that has an index.
    pub indices: Vec<u32>,
}

impl<T: PartialEq> Attribute<T> {
    #[inline]
    pub fn assign(&mut self, corner: usize, index: u32, job: &Job) -> Result<()> {
        while self.indices.len() <= corner {
            job.push(&mut self.indices, NONE)?;
        }
        self.indices[corner] = index;
        Ok(())
    }

    /// Gives these corners one new value.
    pub fn add(&mut self, corners: Range<usize>, value: T, job: &Job) -> Result<()> {
        job.push(&mut self.values, value)?;
        let index = self.values.len() as u32 - 1;
        corners.into_iter().try_for_each(|corner| self.assign(corner, index, job))
    }

    /// Takes one value a position, for the corners that have none of their own.
    pub fn fall_back_on(&mut self, mut values: Vec<T>, job: &Job) -> Result<()> {
        self.per_vertex = !values.is_empty();
        self.indices.iter_mut().filter(|index| **index != NONE).for_each(|index| *index += values.len() as u32);
        job.reserve(&mut values, self.values.len())?;
        values.append(&mut self.values);
        self.values = values;
        Ok(())
    }

    /// Whether two corners at one position have equal values. Many files give every corner a copy of its own.
    #[inline]
    fn agrees(&self, corners: [usize; 2], position: u32) -> bool {
        let [a, b] = corners.map(|corner| self.index(corner, position) as usize);
        a == b || self.values.get(a) == self.values.get(b)
    }

    #[inline]
    fn get(&self, corner: usize, position: u32) -> Option<&T> {
        self.values.get(self.index(corner, position) as usize)
    }

    #[inline]
    fn index(&self, corner: usize, position: u32) -> u32 {
        match self.indices.get(corner) {
            Some(&index) if index != NONE => index,
            _ if self.per_vertex => position,
            _ => NONE,
        }
    }
}

/// How the normals of a face are found, if it has none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Smoothing {
    #[default]
    Flat,
    /// With its neighbours, unless the edge between them is a crease.
    ByAngle,
    /// With the faces of the same group.
    Group(u32),
}

/// What a stretch of faces has in common. A face of lines is a path, and one of points is any number of them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Style {
    pub node: usize,
    pub material: Option<usize>,
    pub topology: Topology,
    pub smoothing: Smoothing,
    /// Whether a texture takes the place of the corners' colours.
    pub hides_colors: bool,
}

#[derive(Default)]
pub(super) struct Polygons {
    pub positions: Vec<DVec3>,
    /// The index of each corner's position. The reader has checked them all before meshes are made.
    pub corners: Vec<u32>,
    pub normals: Attribute<[f32; 3]>,
    /// Two sets, with v downwards.
    pub uvs: [Attribute<[f32; 2]>; 2],
    /// Linear.
    pub colors: Attribute<[f32; 4]>,
    /// The names of the nodes that styles refer to.
    pub nodes: Vec<String>,
    /// For each face, the corner after its last.
    ends: Vec<u32>,
    stretches: Vec<(Style, Range<usize>)>,
    /// Triangles, lines and points so far.
    drawn: u64,
}

impl Polygons {
    /// The corners that were pushed since the last face.
    pub fn open_face(&self) -> Range<usize> {
        self.ends.last().map_or(0, |&end| end as usize)..self.corners.len()
    }

    /// Makes a face of them.
    #[inline]
    pub fn close_face(&mut self, style: Style, job: &Job) -> Result<()> {
        let drawn = (self.open_face().len() + 1).saturating_sub(style.topology.corners());
        if drawn == 0 {
            job.warn("faces or lines with too few corners to draw were skipped");
        }
        if style.topology == Topology::Triangles {
            within("polygon_corners", self.open_face().len() as u64, job.options.limits.polygon_corners)?;
        }
        self.drawn += drawn as u64;
        job.check_triangles(self.drawn)?;
        let end = u32::try_from(self.corners.len()).map_err(|_| invalid("it has more than 2³² corners"))?;
        job.push(&mut self.ends, end)?;
        self.add_to_stretches(style, self.ends.len() - 1, job)
    }

    #[inline]
    fn add_to_stretches(&mut self, style: Style, face: usize, job: &Job) -> Result<()> {
        match self.stretches.last_mut() {
            Some((last, faces)) if *last == style => faces.end += 1,
            _ => job.push(&mut self.stretches, (style, face..face + 1))?,
        }
        Ok(())
    }

    pub fn has_faces(&self) -> bool {
        !self.ends.is_empty()
    }

    pub fn restyle(&mut self, change: impl FnMut(&mut Style)) {
        self.stretches.iter_mut().map(|(style, _)| style).for_each(change);
    }

    /// The materials that faces have.
    pub fn materials(&self) -> BTreeSet<usize> {
        self.stretches.iter().filter_map(|(style, _)| style.material).collect()
    }

    /// Each face that has a material, after that material.
    pub fn painted_faces(&self) -> impl Iterator<Item = (usize, usize)> {
        self.stretches.iter().flat_map(|(style, faces)| faces.clone().filter_map(|face| Some((style.material?, face))))
    }

    /// Gives each face that has a material the one that `choose` makes of that material and the face.
    pub fn repaint(&mut self, job: &Job, mut choose: impl FnMut(&Self, usize, usize) -> Result<usize>) -> Result<()> {
        for (style, faces) in std::mem::take(&mut self.stretches) {
            for face in faces {
                let material = style.material.map(|material| choose(self, material, face)).transpose()?;
                self.add_to_stretches(Style { material, ..style }, face, job)?;
            }
        }
        Ok(())
    }

    /// A scan's texture and its vertices' colours are the same colour twice, so the texture alone is drawn.
    pub fn prefer_textures(&mut self, has_texture: impl Fn(usize) -> bool, job: &Job) {
        if !job.options.multiply_vertex_colors {
            self.restyle(|style| style.hides_colors = style.material.is_some_and(&has_texture));
        }
    }

    /// The lowest and the highest of a face's first texture coordinates.
    pub fn uv_bounds(&self, face: usize) -> Option<[Vec2; 2]> {
        let uvs = self.face(face).filter_map(|corner| self.uvs[0].get(corner, self.corners[corner]));
        uvs.map(|&uv| [Vec2::from(uv); 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Draws every position as a point.
    pub fn add_point_cloud(&mut self, style: Style, job: &Job) -> Result<()> {
        job.check_triangles(self.positions.len() as u64)?;
        job.reserve(&mut self.corners, self.positions.len())?;
        self.corners.extend(0..self.positions.len() as u32);
        self.close_face(Style { topology: Topology::Points, ..style }, job)
    }

    /// The corners of a stretch of faces.
    #[inline]
    fn corners_of(&self, faces: Range<usize>) -> Range<usize> {
        let start = |face: usize| face.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        start(faces.start)..start(faces.end)
    }

    #[inline]
    fn face(&self, face: usize) -> Range<usize> {
        self.corners_of(face..face + 1)
    }

    #[inline]
    fn position(&self, corner: usize) -> DVec3 {
        self.positions[self.corners[corner] as usize]
    }
}

/// Turns sRGB colours as a file has them into linear ones. No file says whether they run to 1, 255 or 65535, so the
/// largest tells; `whole` numbers never run to 1. NaN stands for a channel that the file does not give.
pub(super) fn linearize(colors: &mut [[f32; 4]], whole: bool) {
    let largest = |channels: Range<usize>| colors.iter().flat_map(|c| &c[channels.clone()]).fold(0.0, |a, &b| b.max(a));
    let scale = |largest: f32| match largest {
        ..2.0 if !whole => 1.0,
        ..256.0 => 255.0,
        _ => 65535.0,
    };
    let (color_scale, most_alpha) = (scale(largest(0..3)), largest(3..4));
    let alpha_scale = scale(most_alpha);
    let unit = |value: f32, scale: f32| if value.is_nan() { 1.0 } else { (value / scale).clamp(0.0, 1.0) };
    for color in colors {
        for channel in &mut color[..3] {
            let is_level = color_scale == 255.0 && f32::from(*channel as u8) == *channel;
            *channel =
                if is_level { LIGHT_OF_LEVEL[*channel as usize] } else { srgb_to_linear(unit(*channel, color_scale)) };
        }
        // An alpha of 0 throughout is a column that nobody filled in.
        color[3] = if most_alpha > 0.0 { unit(color[3], alpha_scale) } else { 1.0 };
    }
}
