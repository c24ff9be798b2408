//! What a material is at one point. `docs/materials.md` has the formulas.

use std::ops::{Add, Mul};

use glam::{DVec3, DVec4, Vec2, Vec4};

use super::cells::{Cells, Meaning, coordinates};
use super::channels::rgb;
use super::polygons::Point;
use crate::{AlphaMode, Material, Picture, Reflectance, Scene, Texture};

/// A material, with what follows from its settings and pictures.
pub(super) struct Substance<'a> {
    pub material: &'a Material,
    pictures: &'a [Picture],
    mode: AlphaMode,
    /// Whether the smoothed value is the map's alpha, not its luminance.
    value_is_alpha: bool,
}

/// A substance at one point.
pub(super) struct Surface<'a> {
    pub material: &'a Material,
    pub base: DVec3,
    /// The part that is there, before any fading.
    pub part: f64,
    /// Whether the data passes see it.
    pub counts: bool,
    substance: &'a Substance<'a>,
    point: &'a Point<'a>,
}

impl<'a> Substance<'a> {
    pub fn new(scene: &'a Scene, material: &'a Material) -> Self {
        let (keyed, bordered) = (material.color_key.is_some(), material.border_alpha.is_some());
        let mode = match material.alpha_mode {
            AlphaMode::Opaque if bordered || !material.alpha_table.is_empty() => AlphaMode::Blend,
            AlphaMode::Opaque if keyed => AlphaMode::Mask,
            mode => mode,
        };
        let has_alpha =
            |texture: &Texture| scene.pictures[texture.picture].to_linear().iter().any(|cell| cell[3] < 1.0);
        let has_table = !(material.alpha_table.is_empty() && material.modulation_table.is_empty());
        let value_is_alpha = keyed || bordered || has_table && material.base_color_map.as_ref().is_some_and(has_alpha);
        Self { material, pictures: &scene.pictures, mode, value_is_alpha }
    }

    /// Whether it hides what is behind it everywhere.
    pub fn is_solid(&self) -> bool {
        let material = self.material;
        let clear = material.transmission > 0.0 || material.reflectance == Reflectance::ShadowCatcher;
        self.mode == AlphaMode::Opaque && material.edge_fade.is_none() && !clear
    }

    pub fn at(&'a self, point: &'a Point<'a>) -> Surface<'a> {
        let material = self.material;
        let map = self.base_map(point);
        let stripes = material.stripes.map(|stripes| {
            let phase = Vec2::from(stripes.frequency).as_dvec2().dot(point.uvs[0]);
            f64::from(phase - phase.floor() < stripes.duty.into())
        });
        let luminance = DVec3::new(0.2126, 0.7152, 0.0722).dot(map.truncate());
        let value = stripes.unwrap_or(if self.value_is_alpha { map.w } else { luminance });

        let tint = Vec4::from(material.base_color).as_dvec4() * point.color;
        let base = (tint * map).truncate() * look_up(&material.modulation_table, value, rgb).unwrap_or(DVec3::ONE);
        let own_alpha = look_up(&material.alpha_table, value, f64::from).or(stripes).unwrap_or(map.w);
        let alpha = tint.w * own_alpha;
        let (part, counts) = match self.mode {
            AlphaMode::Opaque => (1.0, true),
            AlphaMode::Mask if alpha >= material.alpha_cutoff.into() => (1.0, true),
            AlphaMode::Mask => (0.0, false),
            AlphaMode::Blend | AlphaMode::Nested => (alpha.clamp(0.0, 1.0), own_alpha >= 0.5),
        };
        Surface { material, base, part, counts, substance: self, point }
    }

    fn base_map(&self, point: &Point) -> DVec4 {
        let Material { base_color_map: Some(texture), color_key, tile_blend, border_alpha, .. } = self.material else {
            return DVec4::ONE;
        };
        let cells = Cells {
            color_key: *color_key,
            tile_blend: *tile_blend,
            substitute: self.mode != AlphaMode::Opaque,
            ..Cells::new(self.pictures, texture, Meaning::Color)
        };
        let (map, uv) = (cells.smoothed(point.uvs), coordinates(texture, point.uvs));
        let beyond = uv.min_element() < 0.0 || uv.max_element() > 1.0;
        border_alpha.filter(|_| beyond).map_or(map, |alpha| map.with_w(alpha.into()))
    }
}

/// A transfer table's result, unless it is empty.
fn look_up<E: Copy, T: Add<Output = T> + Mul<f64, Output = T>>(
    table: &[E],
    value: f64,
    widen: fn(E) -> T,
) -> Option<T> {
    let last = table.len().checked_sub(1)?;
    let place = value.clamp(0.0, 1.0) * last as f64;
    let (below, t) = (place as usize, place.fract());
    Some(widen(table[below]) * (1.0 - t) + widen(table[last.min(below + 1)]) * t)
}

impl Surface<'_> {
    /// The value of one of the material's maps here, or 1 if it has no such map.
    pub fn map(&self, texture: &Option<Texture>, meaning: Meaning) -> DVec4 {
        let read = |texture| Cells::new(self.substance.pictures, texture, meaning).smoothed(self.point.uvs);
        texture.as_ref().map_or(DVec4::ONE, read)
    }

    pub fn metallic(&self) -> f64 {
        f64::from(self.material.metallic) * self.map(&self.material.metallic_roughness_map, Meaning::Data).z
    }

    pub fn transmission(&self) -> f64 {
        f64::from(self.material.transmission) * self.map(&self.material.transmission_map, Meaning::Data).x
    }

    /// The factor on [`Surface::part`] for an eye in that direction.
    pub fn fading(&self, to_eye: DVec3) -> f64 {
        let Some([whole, gone]) = self.material.edge_fade.map(|angles| angles.map(f64::from)) else { return 1.0 };
        let angle = self.point.plane.dot(to_eye).abs().min(1.0).asin().to_degrees();
        ((angle - gone) / (whole - gone)).clamp(0.0, 1.0)
    }

    /// The factor on what is behind, where `part` of the surface is there and `passed` gets through its glass.
    pub fn through(&self, part: f64, passed: DVec3) -> DVec3 {
        let filter = if self.substance.mode == AlphaMode::Blend { rgb(self.material.filter) } else { DVec3::ONE };
        (1.0 - part) * filter + part * self.transmission() * (1.0 - self.metallic()) * self.base * passed
    }

    pub fn roughness(&self) -> f64 {
        f64::from(self.material.roughness) * self.map(&self.material.metallic_roughness_map, Meaning::Data).y
    }

    /// How far light travels inside, in the world's units.
    pub fn thickness(&self) -> f64 {
        let has_volume = self.material.reflectance == Reflectance::MetallicRoughness;
        let thickness = f64::from(self.material.thickness) * self.map(&self.material.thickness_map, Meaning::Data).y;
        if has_volume { thickness * self.point.triangle.scale } else { 0.0 }
    }

    /// The part of that way which the line of sight has before it: none where it leaves a volume.
    pub fn entered(&self) -> f64 {
        f64::from(self.point.front || self.material.thickness == 0.0)
    }

    /// What is left of light after that part of the way.
    pub fn unabsorbed(&self, part: f64) -> DVec3 {
        let Some(distance) = self.material.attenuation_distance else { return DVec3::ONE };
        let color = rgb(self.material.attenuation_color).clamp(DVec3::splat(1e-30), DVec3::ONE);
        color.powf(self.thickness() * part / f64::from(distance))
    }

    /// The unit normal that lights see, on the side that the ray came from.
    pub fn normal(&self) -> DVec3 {
        self.mapped_normal(&self.material.normal_map, self.material.normal_scale)
    }

    pub fn mapped_normal(&self, map: &Option<Texture>, scale: f32) -> DVec3 {
        let (normal, side) = (self.point.normal, self.point.side());
        let Some((tangent, bitangent)) = map.as_ref().and_then(|map| self.tangents(map)) else { return normal * side };
        let local = self.map(map, Meaning::Data) * 2.0 - 1.0;
        let across = (tangent * local.x + bitangent * local.y) * f64::from(scale);
        (across + normal * local.z).normalize_or(normal) * side
    }

    /// The frame that anisotropy is measured in.
    pub fn brush_tangents(&self) -> Option<(DVec3, DVec3)> {
        let map = self.material.normal_map.as_ref().or(self.material.anisotropy_map.as_ref());
        self.tangents(map.unwrap_or(&Texture::new(0)))
    }

    fn tangents(&self, map: &Texture) -> Option<(DVec3, DVec3)> {
        if self.point.triangle.stroke {
            return None;
        }
        let normal = self.point.normal;
        let upright = |direction: DVec3| direction.reject_from_normalized(normal).try_normalize();
        if let Some(supplied) = self.point.tangent {
            let tangent = upright(supplied.truncate())?;
            return Some((tangent, normal.cross(tangent) * supplied.w.signum()));
        }
        let [a, b, c] = self.point.corners;
        let edges = [b, c].map(|corner| corner.position - a.position);
        let steps = [b, c].map(|corner| coordinates(map, corner.uvs) - coordinates(map, a.uvs));
        let area = steps[0].perp_dot(steps[1]);
        let along_u = (edges[0] * steps[1].y - edges[1] * steps[0].y) / area;
        let along_v = (edges[1] * steps[0].x - edges[0] * steps[1].x) / area;
        upright(along_u).zip(upright(-along_v))
    }
}
