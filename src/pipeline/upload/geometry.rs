//! Meshes to the device: triangles for each placement, and vertices as they are before posing.

mod reshape;

use std::sync::OnceLock;

use glam::{DVec3, Vec3, Vec3Swizzles};

use super::closed::closed_flags;
use super::deforms::{Deforms, finite_or_zero};
use super::describe::Traits;
use super::edges::{EdgeTable, Part, Surface};
use crate::gpu::{Gpu, Table};
use crate::pipeline::error::Error;
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::scene::{Flaw, Mesh, Placement, Scene, Topology};

/// Where one mesh's vertices are in the tables, and what posing needs to know of it.
#[derive(Clone, Debug, Default)]
pub(super) struct MeshInfo {
    pub first_rest: u32,
    pub first_deform: u32,
    pub vertices: u32,
    pub triangles: u32,
    pub joint_sets: u32,
    /// The highest joint that has any weight, plus one.
    pub joints: usize,
    pub bounds: Option<[DVec3; 2]>,
    /// For each morph target, the farthest that it moves a vertex along each axis.
    pub morph_reach: Vec<DVec3>,
    /// Its material's index and its `TRIANGLE_` flags.
    pub kind: u32,
    /// Whether it is glass that bends light.
    pub bends: bool,
    pub has_edges: bool,
    /// [`Mesh::joined`], for the triangles that are drawn.
    pub joined: Vec<bool>,
}

#[derive(Debug)]
pub(crate) struct Geometry {
    /// Three posed vertices and the kind.
    pub triangles: Table,
    /// For each posed vertex, its texture coordinates and its colour.
    pub paints: Table,
    /// For each vertex of a mesh, its position and normal; and its second coordinates and tangent.
    pub rest: Table,
    pub rest_extras: Table,
    pub deforms: Table,
    pub(super) meshes: Vec<MeshInfo>,
    /// The mesh of each placement.
    pub(super) placed: Vec<usize>,
    /// And whether a surface starts with it. A node's meshes are one, and start again with each of its instances.
    pub(super) starts_surface: Vec<bool>,
    /// Found when a frame first draws them.
    pub edges: OnceLock<EdgeTable>,
    pub triangle_count: u32,
    pub vertex_count: u32,
    pub has_paints: bool,
    pub has_deforms: bool,
    /// What the opaque triangles use, what the others do, and whether there are any of those.
    pub opaque: Features,
    pub layered: Features,
    pub has_layers: bool,
    /// What those of either kind use that have no map, if there are any.
    pub plain_opaque: Option<Features>,
    pub plain_layered: Option<Features>,
    /// Whether any of the others casts a shadow.
    pub has_sheer_casters: bool,
    /// The most that glass blurs what is behind it, in heights of the picture.
    pub blur: f32,
    /// Non-finite polygons that were left out.
    pub skipped: usize,
}

/// As `normal.wgsl` unpacks it.
fn pack_direction(direction: Vec3) -> u32 {
    let size = direction.abs().element_sum();
    if !size.is_normal() {
        return NO_DIRECTION;
    }
    let flat = direction.xy() / size;
    let folded = if direction.z < 0.0 { (1.0 - glam::Vec2::new(flat.y, flat.x).abs()).copysign(flat) } else { flat };
    let [x, y] =
        (folded.max(glam::Vec2::splat(-0.99995)) * 32767.0).round().to_array().map(|v| u32::from(v as i16 as u16));
    (x | y << 16) & !1
}

fn uv_bits(uvs: &[[f32; 2]], vertex: usize) -> [u32; 2] {
    uvs.get(vertex).map_or([0; 2], |uv| uv.map(finite_or_zero))
}

fn rest_entry(mesh: &Mesh, vertex: usize) -> [u32; 4] {
    let [x, y, z] = mesh.positions[vertex].map(f32::to_bits);
    [x, y, z, mesh.normals.get(vertex).map_or(NO_DIRECTION, |&normal| pack_direction(normal.into()))]
}

fn extra_entry(mesh: &Mesh, vertex: usize) -> [u32; 4] {
    let [u, v] = uv_bits(&mesh.uvs[1], vertex);
    let packed = |&[x, y, z, w]: &[f32; 4]| pack_direction(Vec3::new(x, y, z)) | u32::from(w < 0.0);
    [u, v, mesh.tangents.get(vertex).map_or(NO_DIRECTION, packed), 0]
}

fn paint_entry(mesh: &Mesh, vertex: usize) -> [u32; 4] {
    let [u, v] = uv_bits(&mesh.uvs[0], vertex);
    let color = mesh.colors.get(vertex).unwrap_or(&[1.0; 4]);
    let [r, g, b, a] = color.map(|channel| u32::from((channel * 65535.0 + 0.5) as u16));
    [u, v, r | g << 16, b | a << 16]
}

/// A line or a point is two triangles, which the shaders widen.
fn triangle_entries(mesh: &Mesh, first_vertex: u32, kind: u32) -> impl Iterator<Item = [u32; 4]> {
    mesh.indices.chunks(mesh.topology.corners()).filter(|corners| mesh.flaw(corners).is_none()).flat_map(
        move |corners| {
            let [a, b, c] = [0, 1, corners.len() - 1].map(|i| first_vertex + corners[i.min(corners.len() - 1)]);
            let halves = [[a, a, c, kind], [c, c, a, kind | TRIANGLE_SECOND]];
            let (entries, count) = if corners.len() == 3 { ([[a, b, c, kind]; 2], 1) } else { (halves, 2) };
            entries.into_iter().take(count)
        },
    )
}

fn joined(mesh: &Mesh, drawn: usize) -> Vec<bool> {
    if drawn * 3 == mesh.indices.len() || mesh.topology != Topology::Triangles {
        return mesh.joined.clone();
    }
    // A polygon whose first triangle is left out starts with its next.
    let mut has_started = false;
    let kept = |(corners, &is_joined): (&[u32], &bool)| {
        has_started &= is_joined;
        mesh.flaw(corners).is_none().then(|| std::mem::replace(&mut has_started, true))
    };
    mesh.indices.chunks(3).zip(&mesh.joined).filter_map(kept).collect()
}

fn describe(mesh: &Mesh, traits: Traits) -> (MeshInfo, Features) {
    let wide = mesh.topology != Topology::Triangles;
    let sheer = traits.heeds_alpha && mesh.colors.iter().any(|color| color[3] < 1.0);
    let mut kind = mesh.material as u32 | traits.flags | if sheer { TRIANGLE_LAYERED } else { 0 };
    if wide {
        kind |= TRIANGLE_WIDE | TRIANGLE_DOUBLE_SIDED | TRIANGLE_NO_SHADOW;
    } else if kind & TRIANGLE_LAYERED == 0 {
        kind |= closed_flags(mesh);
    }
    kind |= if traits.features.has_maps() { TRIANGLE_MAPPED } else { 0 };
    let is_unlit = wide && mesh.normals.is_empty() && !traits.features.has(Features::EMISSION);
    let features = traits.features.without(Features::LIT.when(is_unlit))
        | Features::WIDE.when(wide)
        | (Features::COLORS | Features::PAINTS).when(!mesh.colors.is_empty())
        | (Features::TANGENTS | Features::EXTRAS).when(
            !mesh.tangents.is_empty()
                && traits.features.has(Features::NORMAL_MAP | Features::COAT_NORMAL_MAP | Features::BRUSHED),
        );

    let finite = |list: &'_ [[f32; 3]]| -> Option<[DVec3; 2]> {
        let points = list.iter().map(|&point| Vec3::from(point)).filter(|point| point.is_finite());
        points
            .map(|p| [p, p])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .map(|ends| ends.map(|end| end.as_dvec3()))
    };
    let reach = |[low, high]: [DVec3; 2]| low.abs().max(high.abs());
    let weighted = mesh.joints.iter().flatten().flatten().zip(mesh.weights.iter().flatten().flatten());
    let triangles = triangle_entries(mesh, 0, 0).count();
    let info = MeshInfo {
        vertices: mesh.positions.len() as u32,
        triangles: triangles as u32,
        joint_sets: mesh.joints.len() as u32,
        joints: weighted.filter(|(_, weight)| **weight != 0.0).map(|(&j, _)| usize::from(j) + 1).max().unwrap_or(0),
        bounds: finite(&mesh.positions),
        morph_reach: mesh.morph_targets.iter().map(|t| finite(&t.positions).map_or(DVec3::ZERO, reach)).collect(),
        kind,
        has_edges: !wide && !traits.is_catcher,
        joined: joined(mesh, triangles),
        bends: traits.blur.is_some() && !wide,
        ..MeshInfo::default()
    };
    (info, features)
}

fn fitting(count: u64, what: &str) -> Result<u32, Error> {
    let most = Table::MAX_LEN;
    let refusal = || Error::TooLarge(format!("the scene has {count} {what}, and the device holds at most {most}"));
    u32::try_from(count).ok().filter(|&count| count <= most).ok_or_else(refusal)
}

fn each_vertex<'a, T>(
    meshes: impl Iterator<Item = &'a Mesh>,
    entry: impl Fn(&'a Mesh, usize) -> T + Copy,
) -> impl Iterator<Item = T> {
    meshes.flat_map(move |mesh| (0..mesh.positions.len()).map(move |vertex| entry(mesh, vertex)))
}

fn most_blur(meshes: &[MeshInfo], placed: &[usize], traits: &[Traits]) -> f32 {
    placed.iter().filter_map(|&mesh| traits[(meshes[mesh].kind & TRIANGLE_MATERIAL) as usize].blur).fold(0.0, f32::max)
}

fn starts_surface(placements: &[Placement]) -> Vec<bool> {
    let mut first: Option<&Placement> = None;
    let starts = |at: usize| {
        let Placement { node, mesh, .. } = &placements[at];
        let starts = first.is_none_or(|first| first.node != *node || first.mesh == *mesh);
        first = if starts { Some(&placements[at]) } else { first };
        starts
    };
    (0..placements.len()).map(starts).collect()
}

impl Geometry {
    pub(super) fn new(gpu: &Gpu, scene: &Scene, placements: &[Placement], traits: &[Traits]) -> Result<Self, Error> {
        let placed: Vec<usize> = placements.iter().map(|placement| placement.mesh).collect();
        let (mut meshes, features): (Vec<_>, Vec<_>) =
            scene.meshes.iter().map(|m| describe(m, traits[m.material])).unzip();
        let (mut rest_count, mut deform_count) = (0, 0);
        let deformers: Vec<_> = scene.meshes.iter().map(Deforms::of).collect();
        for (info, deformer) in meshes.iter_mut().zip(&deformers) {
            (info.first_rest, info.first_deform) = (rest_count as u32, deform_count as u32);
            rest_count += u64::from(info.vertices);
            deform_count += deformer.count();
        }
        let total = |count: fn(&MeshInfo) -> u32| placed.iter().map(|&mesh| u64::from(count(&meshes[mesh]))).sum();
        let triangle_count = fitting(total(|info| info.triangles), "triangles")?;
        let vertex_count = fitting(total(|info| info.vertices), "vertices")?;
        let (rest_count, deform_count) =
            (fitting(rest_count, "vertices")?, fitting(deform_count, "morph and skin entries")?);

        let mut used = vec![false; meshes.len()];
        placed.iter().for_each(|&mesh| used[mesh] = true);
        let used = || (0..meshes.len()).filter(|&mesh| used[mesh]);
        let is_layered = |mesh: &usize| meshes[*mesh].kind & TRIANGLE_LAYERED != 0;
        let union = |layered: bool| {
            used()
                .filter(|mesh| is_layered(mesh) == layered)
                .fold(Features::default(), |all, mesh| all | features[mesh])
        };
        let (opaque, layered) = (union(false), union(true));
        let plain = |layered: bool| {
            let own = used().filter(|mesh| is_layered(mesh) == layered).map(|mesh| features[mesh]);
            own.filter(|features| !features.has_maps()).reduce(|all, features| all | features)
        };
        let polygons = |mesh: &Mesh| mesh.indices.len() / mesh.topology.corners();
        let drawn =
            |mesh: usize| meshes[mesh].triangles as usize / if meshes[mesh].kind & TRIANGLE_WIDE == 0 { 1 } else { 2 };
        let has_paints = (opaque | layered).has(Features::PAINTS) || used().any(|i| !scene.meshes[i].uvs[0].is_empty());

        let [mut triangles, mut paints, mut rest, mut rest_extras, mut deforms] = [(); 5].map(|()| Table::entries(gpu));
        let first_vertices =
            placed.iter().scan(0, |next, &mesh| Some(std::mem::replace(next, *next + meshes[mesh].vertices)));
        let entries = |(&mesh, first): (&usize, u32)| triangle_entries(&scene.meshes[mesh], first, meshes[mesh].kind);
        triangles.fill(gpu, triangle_count, placed.iter().zip(first_vertices).flat_map(entries))?;
        rest.fill(gpu, rest_count, each_vertex(scene.meshes.iter(), rest_entry))?;
        deforms.fill(gpu, deform_count, deformers.iter().flat_map(Deforms::entries))?;
        if has_paints {
            paints.fill(gpu, vertex_count, each_vertex(placed.iter().map(|&mesh| &scene.meshes[mesh]), paint_entry))?;
        }
        if (opaque | layered).has(Features::EXTRAS) {
            rest_extras.fill(gpu, rest_count, each_vertex(scene.meshes.iter(), extra_entry))?;
        }
        Ok(Self {
            triangles,
            paints,
            rest,
            rest_extras,
            deforms,
            triangle_count,
            vertex_count,
            has_paints,
            has_deforms: deform_count > 0,
            opaque: opaque.without(Features::CUT_OUTS),
            layered,
            plain_opaque: plain(false),
            plain_layered: plain(true),
            has_layers: used().any(|mesh| is_layered(&mesh)),
            has_sheer_casters: used().filter(is_layered).any(|mesh| meshes[mesh].kind & TRIANGLE_NO_SHADOW == 0),
            blur: most_blur(&meshes, &placed, traits),
            skipped: used()
                .filter(|&mesh| drawn(mesh) < polygons(&scene.meshes[mesh]))
                .map(|mesh| scene.meshes[mesh].count(Flaw::NotFinite))
                .sum(),
            meshes,
            placed,
            starts_surface: starts_surface(placements),
            edges: OnceLock::new(),
        })
    }

    /// The meshes are read back from the device, so that a scene need keep nothing for edges that it may never draw.
    pub fn find_edges(&self, gpu: &Gpu) -> Result<(), Error> {
        if self.edges.get().is_some() {
            return Ok(());
        }
        let triangles = self.triangles.read(gpu, self.triangle_count)?;
        let rest = self.rest.read(gpu, self.meshes.iter().map(|mesh| mesh.vertices).sum())?;
        let (mut surfaces, mut first_triangle, mut first_vertex) = (Vec::<Surface<'_>>::new(), 0, 0);
        for (&index, &is_first) in self.placed.iter().zip(&self.starts_surface) {
            let mesh = &self.meshes[index];
            if is_first {
                surfaces.push(Surface { first_vertex, first_triangle, meshes: Vec::new(), parts: Vec::new() });
            }
            let surface = surfaces.last_mut().expect("there is one");
            surface.meshes.push(index);
            surface.parts.push(Part {
                triangles: &triangles[first_triangle as usize..][..mesh.triangles as usize],
                vertices: &rest[mesh.first_rest as usize..][..mesh.vertices as usize],
                joined: &mesh.joined,
                has_edges: mesh.has_edges,
                deforms: mesh.joint_sets > 0 || !mesh.morph_reach.is_empty(),
            });
            (first_triangle, first_vertex) = (first_triangle + mesh.triangles, first_vertex + mesh.vertices);
        }
        _ = self.edges.set(EdgeTable::new(gpu, &surfaces)?);
        Ok(())
    }

    pub(super) fn take_blur(&mut self, traits: &[Traits]) {
        self.blur = most_blur(&self.meshes, &self.placed, traits);
    }

    pub fn features(&self) -> Features {
        self.opaque | self.layered
    }
}
