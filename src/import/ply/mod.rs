//! PLY: meshes, edges and point clouds, in text and in both byte orders.

mod color;
mod header;
mod records;

use glam::DVec3;

use super::error::{Result, invalid};
use super::job::Job;
use super::maps::{Map, Maps, Role, Store, Tiles};
use super::material::default_material;
use super::pictures;
use super::polygons::{Polygons, Smoothing, Style, linearize};
use super::stream::Stream;
use super::text::quoted;
use crate::{Scene, Topology};
use color::Color;
use header::{Element, Header};
use records::{Record, Records};

const INDICES: &[&str] = &["vertex_indices", "vertex_index", "vertex_list", "indices"];
const ENDS: [&[&str]; 2] = [&["vertex1"], &["vertex2"]];

/// The names of a vertex's texture coordinates.
const UVS: [[&str; 2]; 9] = [
    ["s", "t"],
    ["u", "v"],
    ["texture_u", "texture_v"],
    ["texture_s", "texture_t"],
    ["tx", "ty"],
    ["tu", "tv"],
    ["tex_u", "tex_v"],
    ["texcoord_u", "texcoord_v"],
    ["uv_x", "uv_y"],
];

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
            "edge" | "edges" if element.scalars(ENDS).is_some() || element.list(INDICES).is_some() => {
                reader.edges(element, &mut records)?
            }
            name => {
                if ["edge", "material", "texture"].iter().any(|word| name.contains(word)) {
                    job.warn(format!("the element {} is left out", quoted(name)));
                }
                records.each(element, job, |_| Ok(()))?
            }
        }
    }
    records.finish(job)?;

    let mut polygons = reader.finish()?;
    if !polygons.has_faces() && vertex_count > 0 {
        polygons.add_point_cloud(Style { material: (textures > 0).then_some(0), ..Style::default() }, job)?;
    }
    if polygons.uvs[0].values.is_empty() {
        if let Some(file) = header.textures.first() {
            job.warn(format!("texture {} is left out: the file has no texture coordinates", quoted(file)));
        }
        polygons.restyle(|style| style.material = None);
        return polygons.into_scene(Scene::default(), job);
    }
    let scene = textured(&header.textures, &mut polygons, job)?;
    polygons.into_scene(scene, job)
}

/// A scene with one material for each texture file.
fn textured(files: &[Vec<u8>], polygons: &mut Polygons, job: &Job) -> Result<Scene> {
    let maps =
        |file: &Vec<u8>| Maps { folder: job.folder().into(), by_role: [(Role::Diffuse, Map::of_file(file))].into() };
    job.spend(files.len(), 2 * size_of::<crate::Material>())?;
    let mut tiles = Tiles::new(files.iter().map(maps).collect());
    tiles.assign(polygons, job)?;
    let tiled = tiles.finish();
    let mut store = Store::load(tiled.iter().map(|(_, maps)| maps), job)?;
    let textured: Vec<bool> = tiled.iter().map(|(_, maps)| store.has(maps, Role::Diffuse)).collect();
    let mut materials = Vec::new();
    for ((index, maps), &has_texture) in tiled.iter().zip(&textured) {
        let mut material = default_material(has_texture || !polygons.colors.values.is_empty());
        store.apply(maps, &mut material, job)?;
        materials.push(material.named(format!("texture{index}")));
    }
    polygons.prefer_textures(|material| textured[material], job);
    Ok(Scene { pictures: pictures::settle(&mut materials, &store.pictures), materials, ..Scene::default() })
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
        let uv = UVS.iter().find_map(|&[u, v]| element.scalars([&[u], &[v]]));
        let color = Color::of(element);
        if color.as_ref().is_some_and(Color::is_splat) {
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
        let (indices, uvs) = (indices(element)?, element.list(&["texcoord", "texcoords"]));
        let texture = element.scalar(&["texnumber", "texture_index"]);
        self.each_colored(element, records, |reader, record| {
            record.list(indices).iter().try_for_each(|&index| reader.push_corner(index))?;
            let pairs = uvs.map_or(&[][..], |at| record.list(at).as_chunks().0);
            for (corner, &[u, v]) in reader.polygons.open_face().zip(pairs) {
                reader.polygons.uvs[0].add(corner..corner + 1, flipped(u, v), job)?;
            }
            Ok(reader.surface(texture.map_or(0.0, |at| record.scalar(at))))
        })
    }

    fn edges(&mut self, element: &Element, records: &mut Records) -> Result<()> {
        let ends = element.scalars(ENDS);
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
        polygons.uvs[0].fall_back_on(uvs, job)?;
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
