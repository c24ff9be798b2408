//! PLY: meshes, edges and point clouds, in text and in both byte orders.

mod header;
mod records;

use glam::DVec3;
use rayon::prelude::*;

use super::error::{Result, invalid};
use super::job::Job;
use super::material::default_material;
use super::pictures;
use super::polygons::{Polygons, Smoothing, Style, linearize};
use super::stream::Stream;
use super::text::quoted;
use crate::{Scene, Texture, Topology};
use header::{Element, Header};
use records::{Record, Records};

const INDICES: &[&str] = &["vertex_indices", "vertex_index", "vertex_list", "indices"];

/// The weight of the constant spherical harmonic, in which a Gaussian splat gives its colour.
const SPLAT_WEIGHT: f64 = 0.282_094_79;

pub(super) fn read(mut stream: Stream, job: &Job) -> Result<Scene> {
    let header = Header::read(&mut stream, job)?;
    let vertices = header.elements.iter().position(|element| matches!(element.name.as_str(), "vertex" | "vertices"));
    let vertices = vertices.ok_or_else(|| invalid("its header has no element `vertex`"))?;
    let vertex_count =
        u32::try_from(header.elements[vertices].count).map_err(|_| invalid("it has over 2³² vertices"))?;
    let mut records = Records::new(stream, header.encoding);
    let textures = header.textures.len();
    let mut reader =
        Reader { polygons: Polygons::default(), vertex_count, textures, vertex_lists: Default::default(), job };
    for (index, element) in header.elements.iter().enumerate().filter(|(_, element)| element.count > 0) {
        match element.name.as_str() {
            _ if index == vertices => reader.vertices(element, &mut records)?,
            "face" | "faces" | "polygon" => reader.faces(element, &mut records)?,
            "tristrips" => reader.strips(element, &mut records)?,
            "edge" => reader.edges(element, &mut records)?,
            _ => records.each(element, job, |_| Ok(()))?,
        }
    }
    records.finish(job)?;

    let mut polygons = reader.finish()?;
    if !polygons.has_faces() && vertex_count > 0 {
        polygons.add_point_cloud(Style { material: (textures > 0).then_some(0), ..Style::default() }, job)?;
    }
    if polygons.uvs.values.is_empty() {
        polygons.restyle(|style| style.material = None);
        return polygons.into_scene(Scene::default(), job);
    }
    polygons.into_scene(textured(&header.textures, job)?, job)
}

/// A scene with one material for each texture file.
fn textured(files: &[Vec<u8>], job: &Job) -> Result<Scene> {
    let load = |name: &Vec<u8>| {
        let picture = job.files.find(job.folder(), name).and_then(|path| pictures::load(&path, job));
        pictures::or_warn(picture, || format!("texture {}", quoted(name)), job)
    };
    let loaded: Vec<_> = files.par_iter().map(load).collect::<Result<_>>()?;
    let mut materials = job.list(files.len())?;
    materials.extend(loaded.iter().enumerate().map(|(index, picture)| {
        default_material(picture.is_some()).textured(Texture::new(index)).named(format!("texture{index}"))
    }));
    Ok(Scene { pictures: pictures::settle(&mut materials, &loaded), materials, ..Scene::default() })
}

/// Where an element keeps its colour.
struct Color {
    channels: [usize; 3],
    alpha: Option<usize>,
    whole: bool,
    is_splat: bool,
}

impl Color {
    fn of(element: &Element) -> Option<Self> {
        let plain = element.scalars([
            &["red", "r", "diffuse_red"],
            &["green", "g", "diffuse_green"],
            &["blue", "b", "diffuse_blue"],
        ]);
        let channels = plain.or_else(|| element.scalars([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]))?;
        let (alpha, whole) =
            (element.scalar(&["alpha", "a", "diffuse_alpha"]), element.properties[channels[0]].scalar.is_whole());
        Some(Self { channels, alpha, whole, is_splat: plain.is_none() })
    }

    /// As [`linearize`] takes it.
    fn read(&self, record: &Record) -> [f32; 4] {
        let of_splat = |value: f64| (0.5 + SPLAT_WEIGHT * value).clamp(0.0, 1.0);
        let [r, g, b] = self.channels.map(|at| record.scalar(at)).map(|v| if self.is_splat { of_splat(v) } else { v });
        [r, g, b, self.alpha.map_or(f64::NAN, |at| record.scalar(at))].map(|value| value as f32)
    }
}

struct Reader<'a> {
    polygons: Polygons,
    vertex_count: u32,
    textures: usize,
    /// The vertices' texture coordinates and colours, kept apart from the faces' as the two come in either order.
    vertex_lists: (Vec<[f32; 2]>, Vec<[f32; 4]>),
    job: &'a Job<'a>,
}

impl Reader<'_> {
    fn vertices(&mut self, element: &Element, records: &mut Records) -> Result<()> {
        let (job, count) = (self.job, element.count as usize);
        let position =
            element.scalars([&["x"], &["y"], &["z"]]).ok_or_else(|| invalid("its vertices lack x, y or z"))?;
        let normal = element.scalars([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let uv = element.scalars([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let color = Color::of(element);
        if color.as_ref().is_some_and(|color| color.is_splat) {
            job.warn("the file holds Gaussian splats, which are drawn as plain points");
        }
        let (Polygons { positions, normals, .. }, (uvs, colors)) = (&mut self.polygons, &mut self.vertex_lists);
        *positions = job.list(count)?;
        normals.values = job.list(if normal.is_some() { count } else { 0 })?;
        normals.per_vertex = normal.is_some();
        *uvs = job.list(if uv.is_some() { count } else { 0 })?;
        *colors = job.list(if color.is_some() { count } else { 0 })?;
        records.each(element, job, |record| {
            positions.push(DVec3::from_array(position.map(|at| record.scalar(at))));
            normals.values.extend(normal.map(|normal| normal.map(|at| record.scalar(at) as f32)));
            uvs.extend(uv.map(|[u, v]| flipped(record.scalar(u), record.scalar(v))));
            colors.extend(color.as_ref().map(|color| color.read(record)));
            Ok(())
        })?;
        linearize(colors, color.is_some_and(|color| color.whole));
        Ok(())
    }

    fn faces(&mut self, element: &Element, records: &mut Records) -> Result<()> {
        let job = self.job;
        job.check_triangles(element.count)?;
        let (indices, uvs, texture) = (indices(element)?, element.list(&["texcoord"]), element.scalar(&["texnumber"]));
        self.each_colored(element, records, |reader, record| {
            record.list(indices).iter().try_for_each(|&index| reader.push_corner(index))?;
            let pairs = uvs.map_or(&[][..], |at| record.list(at).as_chunks().0);
            for (corner, &[u, v]) in reader.polygons.open_face().zip(pairs) {
                reader.polygons.uvs.add(corner..corner + 1, flipped(u, v), job)?;
            }
            Ok(reader.surface(texture.map_or(0.0, |at| record.scalar(at))))
        })
    }

    fn edges(&mut self, element: &Element, records: &mut Records) -> Result<()> {
        let ends = element.scalars([&["vertex1"], &["vertex2"]]);
        let path = if ends.is_none() { Some(indices(element)?) } else { None };
        self.each_colored(element, records, |reader, record| {
            let listed = path.into_iter().flat_map(|at| record.list(at)).copied();
            ends.into_iter()
                .flatten()
                .map(|at| record.scalar(at))
                .chain(listed)
                .try_for_each(|i| reader.push_corner(i))?;
            Ok(Style { topology: Topology::Lines, ..Style::default() })
        })
    }

    /// Makes a face, with the record's colour, of the corners that `corners` pushes for each record.
    fn each_colored(
        &mut self,
        element: &Element,
        records: &mut Records,
        mut corners: impl FnMut(&mut Self, &Record) -> Result<Style>,
    ) -> Result<()> {
        let (job, color, first) = (self.job, Color::of(element), self.polygons.colors.values.len());
        records.each(element, job, |record| {
            let style = corners(self, record)?;
            if let Some(color) = &color {
                let face = self.polygons.open_face();
                self.polygons.colors.add(face, color.read(record), job)?;
            }
            self.polygons.close_face(style, job)
        })?;
        linearize(&mut self.polygons.colors.values[first..], color.is_some_and(|color| color.whole));
        Ok(())
    }

    /// Triangle strips, parted by -1.
    fn strips(&mut self, element: &Element, records: &mut Records) -> Result<()> {
        let (job, indices) = (self.job, indices(element)?);
        records.each(element, job, |record| {
            for strip in record.list(indices).split(|&index| index == -1.0) {
                for (step, &[a, b, c]) in
                    strip.array_windows().enumerate().filter(|(_, [a, b, c])| a != b && b != c && a != c)
                {
                    if step % 2 == 0 { [a, b, c] } else { [b, a, c] }
                        .into_iter()
                        .try_for_each(|i| self.push_corner(i))?;
                    self.polygons.close_face(self.surface(0.0), job)?;
                }
            }
            Ok(())
        })
    }

    fn surface(&self, texture: f64) -> Style {
        let material = (0.0..self.textures as f64).contains(&texture).then_some(texture as usize);
        Style { material, smoothing: Smoothing::ByAngle, ..Style::default() }
    }

    #[inline]
    fn push_corner(&mut self, index: f64) -> Result<()> {
        if f64::from(index as u32) != index || index as u32 >= self.vertex_count {
            return Err(invalid(format!(
                "it refers to vertex {index}, but there are {}, numbered from 0",
                self.vertex_count
            )));
        }
        self.job.push(&mut self.polygons.corners, index as u32)
    }

    /// A face's own values go before its vertices'.
    fn finish(self) -> Result<Polygons> {
        let Self { mut polygons, vertex_lists: (uvs, colors), job, .. } = self;
        polygons.uvs.fall_back_on(uvs, job)?;
        polygons.colors.fall_back_on(colors, job)?;
        Ok(polygons)
    }
}

fn indices(element: &Element) -> Result<usize> {
    element.list(INDICES).ok_or_else(|| invalid(format!("its element `{}` has no list `vertex_indices`", element.name)))
}

fn flipped(u: f64, v: f64) -> [f32; 2] {
    [u as f32, (1.0 - v) as f32]
}
