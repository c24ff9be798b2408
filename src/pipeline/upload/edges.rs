//! The edges of meshes, each with the triangles beside it. Shaders decide which get a line, from the pose and the view.

use std::collections::HashMap;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::facets::facets_of;
use crate::gpu::{Gpu, Table};
use crate::pipeline::error::Error;
use crate::pipeline::layout::*;

/// Vertices are one point if they share a voxel of this size, in parts of the surface's coordinates: some 30 roundings.
const VOXEL: f64 = 1.0 / (1 << 18) as f64;
/// Where the voxels' borders lie: on no round number. What they part by chance, those of the second grid join.
const GRIDS: [f64; 2] = [0.4, 0.9];
/// Faces with fewer radians between them are flat, and their edge is never an outline.
const FLAT: f64 = 2e-4;

/// One placed mesh, in the entries of the device's tables.
pub(super) struct Part<'a> {
    pub triangles: &'a [[u32; 4]],
    pub vertices: &'a [[u32; 4]],
    pub joined: &'a [bool],
    pub has_edges: bool,
    pub deforms: bool,
}

/// Meshes that move as one and whose posed vertices follow each other. No line is drawn where they meet smoothly.
pub(super) struct Surface<'a> {
    pub first_vertex: u32,
    pub first_triangle: u32,
    pub meshes: Vec<usize>,
    pub parts: Vec<Part<'a>>,
}

#[derive(Debug)]
pub(crate) struct EdgeTable {
    pub table: Table,
    /// The two triangles beside each edge. An entry holds those of two edges.
    pub faces: Table,
    /// For each triangle, the facet that starts with it.
    pub facets: Table,
    pub count: u32,
    /// So many come first. The others lie between flat faces that stay so.
    pub bent: u32,
}

impl EdgeTable {
    pub(super) fn new(gpu: &Gpu, surfaces: &[Surface<'_>]) -> Result<Self, Error> {
        let kinds: HashMap<_, _> = surfaces.iter().map(|surface| (&surface.meshes, surface)).collect();
        let found: HashMap<_, _> = kinds.into_par_iter().map(|(key, kind)| (key, Faces::of(kind).edges())).collect();
        let count = |list: usize| surfaces.iter().map(|surface| found[&surface.meshes][list].len()).sum::<usize>();
        let (bent, count, most) = (count(0), count(0) + count(1), Table::MAX_LEN);
        if count > most as usize {
            return Err(Error::TooLarge(format!("the scene has {count} edges, and the device holds at most {most}")));
        }
        let lists = (0..2).flat_map(|list| surfaces.iter().map(move |surface| (list, surface)));
        let edges = lists.flat_map(|(list, surface)| found[&surface.meshes][list].iter().map(move |e| (e, surface)));
        let [mut table, mut faces, mut facets] = [(); 3].map(|()| Table::entries(gpu));
        table.fill(gpu, count as u32, edges.clone().map(|(edge, at)| edge.entry.map(|word| word + at.first_vertex)))?;
        let mut pairs = edges.map(|(edge, at)| edge.faces.map(|face| face + at.first_triangle));
        let entries = std::iter::from_fn(|| Some(bytemuck::cast([pairs.next()?, pairs.next().unwrap_or_default()])));
        faces.fill(gpu, count.div_ceil(2) as u32, entries)?;
        let parts = surfaces.iter().flat_map(|surface| &surface.parts);
        let triangles: usize = parts.clone().map(|part| part.triangles.len()).sum();
        facets.fill(gpu, triangles as u32, parts.flat_map(|p| facets_of(p.triangles, p.joined, p.has_edges)))?;
        Ok(Self { table, faces, facets, count: count as u32, bent: bent as u32 })
    }
}

struct Edge {
    entry: [u32; 4],
    faces: [u32; 2],
}

struct Face {
    /// Among the surface's.
    triangle: u32,
    vertices: [u32; 3],
    polygon: u32,
    is_two_sided: bool,
}

/// A side of a face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    /// The points at its ends, of which the lower is the high half.
    ends: u64,
    face: u32,
    /// The corner that it starts from.
    corner: u8,
    /// Whether that is the higher point.
    is_reversed: bool,
}

/// A surface's triangles, with its vertices counted from 0.
struct Faces {
    faces: Vec<Face>,
    vertices: Vec<[u32; 4]>,
    deforms: bool,
}

impl Faces {
    fn of(surface: &Surface<'_>) -> Self {
        let (mut faces, mut polygon, mut first) = (Vec::new(), 0, 0);
        for part in &surface.parts {
            for (index, &[a, b, c, kind]) in part.triangles.iter().enumerate().filter(|_| part.has_edges) {
                polygon += u32::from(index == 0 || part.joined.get(index) != Some(&true));
                let vertices = [a, b, c].map(|vertex| vertex - surface.first_vertex);
                let (triangle, is_two_sided) = (first + index as u32, kind & TRIANGLE_DOUBLE_SIDED != 0);
                faces.push(Face { triangle, vertices, polygon, is_two_sided });
            }
            first += part.triangles.len() as u32;
        }
        let vertices = surface.parts.iter().flat_map(|part| part.vertices).copied().collect();
        Self { faces, vertices, deforms: surface.parts.iter().any(|part| part.deforms) }
    }

    fn position(&self, vertex: u32) -> DVec3 {
        Vec3::from_slice(bytemuck::cast_slice(&self.vertices[vertex as usize])).as_dvec3()
    }

    /// The side's start and end, and the face's third corner.
    fn corners(&self, side: Side) -> [u32; 3] {
        [0, 1, 2].map(|step| self.faces[side.face as usize].vertices[(usize::from(side.corner) + step) % 3])
    }

    /// From a sample of the vertices, so that a stray one far away does not make it coarse.
    fn voxel_size(&self) -> f64 {
        let sample = self.faces.iter().step_by(self.faces.len() / 256 + 1).flat_map(|face| face.vertices);
        let mut sizes: Vec<f64> = sample.map(|vertex| self.position(vertex).abs().max_element()).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.get(sizes.len() * 3 / 4).map_or(1.0, |size| size.max(1e-30)) * VOXEL
    }

    /// For each vertex its point: the lowest of `chosen` that shares its voxel, or else itself.
    fn weld(&self, chosen: impl Iterator<Item = u32>, grid: f64) -> Vec<u32> {
        let per_voxel = self.voxel_size().recip();
        let voxel = |vertex| (self.position(vertex) * per_voxel + grid).floor().to_array().map(|v| v as i64);
        let mut voxels: Vec<_> = chosen.map(|vertex| (voxel(vertex), vertex)).collect();
        voxels.par_sort_unstable();
        let mut points: Vec<u32> = (0..self.vertices.len() as u32).collect();
        for same in voxels.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, vertex)| points[vertex as usize] = same[0].1);
        }
        points
    }

    /// Sorted by their ends. A face that welding has closed up has none.
    fn sides(&self, chosen: impl Iterator<Item = (u32, u8)>, points: &[u32]) -> Vec<Side> {
        let side = |(face, corner)| {
            let side = Side { ends: 0, face, corner, is_reversed: false };
            let [a, b, c] = self.corners(side).map(|vertex| u64::from(points[vertex as usize]));
            (a != b && b != c && c != a).then_some(Side { ends: a.min(b) << 32 | a.max(b), is_reversed: a > b, ..side })
        };
        let mut sides: Vec<_> = chosen.filter_map(side).collect();
        sides.par_sort_unstable();
        sides
    }

    /// The table's entries: for edges that are bent or may become so, and for flat ones.
    fn edges(&self) -> [Vec<Edge>; 2] {
        let (mut lists, mut loose) = ([Vec::new(), Vec::new()], Vec::new());
        let points = self.weld(0..self.vertices.len() as u32, GRIDS[0]);
        let all = (0..self.faces.len() as u32).flat_map(|face| [0, 1, 2].map(|corner| (face, corner)));
        for sides in self.sides(all, &points).chunk_by(|a, b| a.ends == b.ends) {
            match sides {
                [side] => loose.push(*side),
                _ => self.add(sides, &points, &mut lists),
            }
        }
        let again = self.weld(loose.iter().flat_map(|side| [(side.ends >> 32) as u32, side.ends as u32]), GRIDS[1]);
        let points: Vec<u32> = points.iter().map(|&point| again[point as usize]).collect();
        let sides = self.sides(loose.iter().map(|side| (side.face, side.corner)), &points);
        sides.chunk_by(|a, b| a.ends == b.ends).for_each(|sides| self.add(sides, &points, &mut lists));
        // Neighbours in the table then read neighbouring vertices.
        lists.iter_mut().for_each(|list| list.par_sort_by_key(|edge| edge.entry[0] & EDGE_VERTEX));
        lists
    }

    /// Adds the edge at which `sides` meet.
    fn add(&self, sides: &[Side], points: &[u32], lists: &mut [Vec<Edge>; 2]) {
        // Many files give a face twice, once for each of its sides.
        let third = |side: &Side| points[self.corners(*side)[2] as usize];
        let word = |side: Side, is_turned: bool| {
            let has_back = sides.iter().any(|twin| twin.is_reversed != side.is_reversed && third(twin) == third(&side));
            let is_two_sided = is_turned || has_back || self.faces[side.face as usize].is_two_sided;
            self.corners(side)[2] | if is_two_sided { EDGE_TWO_SIDED } else { 0 }
        };
        let (one, [a, b, c]) = (sides[0], self.corners(sides[0]));
        let mut others = sides.iter().filter(|side| third(side) != third(&one));
        let edge = |entry, sides: [Side; 2]| Edge { entry, faces: sides.map(|s| self.faces[s.face as usize].triangle) };
        let Some(&other) = others.next() else {
            return lists[0].push(edge([a | EDGE_BORDER, b, word(one, false), c], [one; 2]));
        };
        if others.any(|side| third(side) != third(&other)) {
            // Where more than two faces meet, each ends.
            let border = |(&side, [a, b, c]): (&Side, [u32; 3])| {
                let is_two_sided = self.faces[side.face as usize].is_two_sided;
                edge([a | EDGE_BORDER, b, c | if is_two_sided { EDGE_TWO_SIDED } else { 0 }, c], [side; 2])
            };
            return lists[0].extend(sides.iter().map(|side| (side, self.corners(*side))).map(border));
        }

        let is_turned = one.is_reversed == other.is_reversed;
        let [start, end, d] = self.corners(other);
        let normal = |vertex: u32| self.vertices[vertex as usize][3];
        let normals = [a, b].map(normal);
        let is_smooth =
            normals == if is_turned { [start, end] } else { [end, start] }.map(normal) && normals != [NO_DIRECTION; 2];
        let is_inner = self.faces[one.face as usize].polygon == self.faces[other.face as usize].polygon;
        let [along, left, right] = [b, c, d].map(|vertex| self.position(vertex) - self.position(a));
        let (up, other_up) = (along.cross(left), right.cross(along));
        let is_flat = !self.deforms && up.cross(other_up).length() <= FLAT * up.dot(other_up);
        if !(is_flat && is_inner) {
            let flags = if is_inner { EDGE_INNER } else { 0 } | if is_smooth { EDGE_SMOOTH } else { 0 };
            lists[usize::from(is_flat)]
                .push(edge([a | flags, b, word(one, false), word(other, is_turned)], [one, other]));
        }
    }
}
