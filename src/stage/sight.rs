//! The part of a model that is framed: what can be seen.

use glam::{DVec3, Vec2, Vec3};

use super::strays;
use crate::{AlphaMode, Extent, Mesh, Placement, Reflectance, Scene, Texture};

/// Surfaces of at most this opacity are left out if they make the model at least this many times smaller. A glass
/// case, which is faint but not much larger than what it holds, stays.
const FAINT: [(f32, f64); 2] = [(0.15, 2.0), (0.01, 1.25)];
/// A map's alpha is read at this many places along each side.
const PROBES: u32 = 16;

/// The space that is framed, in one pose or in many.
#[derive(Clone, Debug, Default)]
pub(super) struct Sight {
    pub extent: Extent,
    /// The first thing that was left out, for the user.
    left_out: Option<String>,
    /// The bounds of everything.
    whole: Option<[DVec3; 2]>,
}

impl Sight {
    /// Of the scene as it is now posed. With `all`, nothing is left out.
    pub fn of(scene: &Scene, all: bool) -> Self {
        let mut placements = scene.placements();
        let material = |placement: &Placement| &scene.materials[scene.meshes[placement.mesh].material];
        placements.retain(|placement| material(placement).reflectance != Reflectance::ShadowCatcher);
        let mut extent = scene.extent_of(&placements, |_| true);
        let (whole, mut left_out) = (extent.bounds(), Vec::new());
        if all {
            return Self { extent, left_out: None, whole };
        }

        let opacities: Vec<f32> = scene.meshes.iter().map(|mesh| opacity(scene, mesh)).collect();
        for (most, gain) in FAINT {
            let is_faint = |placement: &&Placement| opacities[placement.mesh] <= most;
            let Some(first) = placements.iter().find(is_faint) else { break };
            let rest: Vec<_> = placements.iter().filter(|placement| !is_faint(placement)).cloned().collect();
            let seen = scene.extent_of(&rest, |_| true);
            if seen.bounds().is_some_and(|[low, high]| low != high) && seen.radius() * gain <= extent.radius() {
                let name = Some(&material(first).name).filter(|name| !name.is_empty());
                let such_as = name.map_or_else(String::new, |name| format!(", such as material {name:?}"));
                left_out.push(format!("what is almost clear{such_as}"));
                (placements, extent) = (rest, seen);
            }
        }
        if let Some(core) = extent.bounds().and_then(|bounds| strays::find(scene, &placements, bounds)) {
            // The gap beyond the radius is far wider than this margin for rounding.
            extent = scene.extent_of(&placements, |point| point.distance(core.center) <= core.radius * 1.001);
            let what = if core.strays == 1 { "polygon or point that lies" } else { "polygons or points that lie" };
            left_out.extend((core.strays > 0).then(|| format!("{} {what} far from the rest", core.strays)));
        }
        Self { extent, left_out: (!left_out.is_empty()).then(|| left_out.join(", and ")), whole }
    }

    /// Takes in another pose.
    pub fn include(&mut self, other: Self) {
        self.extent.include(&other.extent);
        self.left_out = self.left_out.take().or(other.left_out);
        self.whole = self.whole.into_iter().chain(other.whole).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    }

    /// What the user should know. What one pose leaves out may well be framed for another.
    pub fn warning(&self) -> Option<String> {
        let left_out = self.left_out.as_ref().filter(|_| self.whole != self.extent.bounds())?;
        Some(format!("the framing leaves out {left_out}; --framing all shows everything"))
    }
}

/// How much a mesh hides of what is behind it. In doubt, all.
fn opacity(scene: &Scene, mesh: &Mesh) -> f32 {
    let material = &scene.materials[mesh.material];
    let is_plain = material.filter == [1.0; 3] && material.alpha_table.is_empty() && material.border_alpha.is_none();
    if material.alpha_mode == AlphaMode::Opaque || !is_plain {
        return 1.0;
    }
    let factor = material.base_color[3] * mesh.colors.iter().map(|color| color[3]).reduce(f32::max).unwrap_or(1.0);
    let shown = |alpha: f32| match material.alpha_mode {
        AlphaMode::Mask => f32::from(alpha * factor >= material.alpha_cutoff),
        _ => alpha * factor,
    };
    // A floor is often a soft shadow on a clear map. Foliage and hair have such maps too, but are not flat.
    match material.base_color_map.as_ref().filter(|_| is_flat(mesh)).and_then(|map| alphas(scene, mesh, map)) {
        Some(alphas) => alphas.map(shown).sum::<f32>() / (PROBES * PROBES) as f32,
        None => shown(1.0),
    }
}

fn is_flat(mesh: &Mesh) -> bool {
    let points = mesh.positions.iter().map(|&point| Vec3::from(point));
    let size = points.clone().fold(Vec3::MIN, Vec3::max) - points.fold(Vec3::MAX, Vec3::min);
    size.min_element() <= size.max_element() / 100.0
}

/// The map's alpha, at even steps over the part of it that the mesh shows.
fn alphas<'a>(scene: &'a Scene, mesh: &Mesh, map: &Texture) -> Option<impl Iterator<Item = f32> + use<'a>> {
    let uvs = mesh.uvs[map.uv_set].iter().map(|&uv| map.transform.transform_point2(uv.into()));
    let (low, high) = (uvs.clone().reduce(Vec2::min)?, uvs.reduce(Vec2::max)?);
    let (picture, span) = (&scene.pictures[map.picture], (high - low).min(Vec2::ONE));
    let size = glam::UVec2::from(picture.size());
    Some((0..PROBES * PROBES).map(move |probe| {
        let part = (glam::uvec2(probe % PROBES, probe / PROBES).as_vec2() + 0.5) / PROBES as f32;
        let cell = ((low + span * part).fract_gl() * size.as_vec2()).as_uvec2().min(size - 1);
        picture.linear_at(cell.x, cell.y)[3]
    }))
}
