//! The surrounding light: the studio's closed form, or a panorama integrated anew for each direction.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec2, DVec3};

use super::cells::{Cells, Meaning};
use crate::{Lighting, Picture, Scene, Texture, Wrap};

/// The most patches that a panorama is gathered into, around and from top to bottom.
const PATCHES: [u32; 2] = [64, 32];
/// A lobe of less than this α is too narrow for the patches, and gets rays of its own.
const NARROW: f64 = 0.15;
const RAYS: u32 = 256;

/// glTF's `D`, from the cosine between the normal and the halfway vector.
pub(super) fn distribution(cosine: f64, alpha: f64) -> f64 {
    alpha * alpha / (PI * (cosine * cosine * (alpha * alpha - 1.0) + 1.0).powi(2))
}

pub(super) struct Surroundings<'a> {
    lighting: Lighting,
    frame: DMat3,
    panorama: Option<Panorama<'a>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(scene: &'a Scene, lighting: Lighting) -> Self {
        Self { lighting, frame: scene.up.frame(), panorama: scene.environment.as_ref().map(Panorama::new) }
    }

    /// The radiance from around a unit direction, blurred for that roughness.
    pub fn around(&self, direction: DVec3, alpha: f64) -> DVec3 {
        let local = self.frame.transpose() * direction;
        let radiance = match &self.panorama {
            None => DVec3::splat(self.studio(direction, alpha)),
            Some(panorama) if alpha < NARROW => panorama.by_rays(local, alpha),
            Some(panorama) => panorama.by_patches(local, alpha),
        };
        radiance * f64::from(self.lighting.ambient)
    }

    fn studio(&self, direction: DVec3, alpha: f64) -> f64 {
        let [below, above] = self.lighting.gradient.map(f64::from);
        let height = 0.5 + 0.5 * direction.dot(self.frame.y_axis) * (1.0 - alpha / 3.0);
        let softboxes = self.lighting.softboxes.iter().map(|softbox| {
            let sharpness = f64::from(softbox.sharpness);
            let s = sharpness / (1.0 + 0.6 * alpha * sharpness);
            let lobe = (1.0 + s * (direction.dot(softbox.direction) - 1.0) / 4.0).max(0.0).powi(4);
            f64::from(softbox.radiance) * s / sharpness * lobe
        });
        below + (above - below) * height + softboxes.sum::<f64>()
    }
}

#[derive(Clone, Copy, Default)]
struct Patch {
    direction: DVec3,
    solid_angle: f64,
    /// Radiance times solid angle.
    light: DVec3,
}

struct Panorama<'a> {
    picture: &'a Picture,
    texture: Texture,
    patches: Vec<Patch>,
}

impl<'a> Panorama<'a> {
    fn new(picture: &'a Picture) -> Self {
        let texture = Texture { wrap: [Wrap::Repeat, Wrap::Clamp], ..Texture::new(0) };
        let mut panorama = Self { picture, texture, patches: Vec::new() };
        // Each patch is summed from points at least as close as the picture's cells.
        let [width, height] = [0, 1].map(|i| picture.size()[i].next_multiple_of(PATCHES[i]));
        let mut patches = vec![Patch::default(); (PATCHES[0] * PATCHES[1]) as usize];
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let uv = (DVec2::new(x.into(), y.into()) + 0.5) / DVec2::new(width.into(), height.into());
            let (around, (ring, up)) = (DVec2::from_angle((uv.x - 0.5) * TAU), (uv.y * PI).sin_cos());
            let patch = &mut patches[(y / (height / PATCHES[1]) * PATCHES[0] + x / (width / PATCHES[0])) as usize];
            patch.direction += DVec3::new(around.y * ring, up, -around.x * ring);
            patch.solid_angle += ring;
            patch.light += panorama.at(uv) * ring;
        }
        patches.iter_mut().for_each(|patch| patch.direction = patch.direction.normalize());
        panorama.patches = patches;
        panorama
    }

    fn at(&self, uv: DVec2) -> DVec3 {
        Cells::new(std::slice::from_ref(self.picture), &self.texture, Meaning::Color).smoothed([uv; 2]).truncate()
    }

    fn by_patches(&self, direction: DVec3, alpha: f64) -> DVec3 {
        let (mut light, mut total) = (DVec3::ZERO, 0.0);
        for patch in &self.patches {
            let cosine = direction.dot(patch.direction);
            if cosine > 0.0 {
                let weight = distribution(((1.0 + cosine) / 2.0).sqrt(), alpha) * cosine;
                light += patch.light * weight;
                total += patch.solid_angle * weight;
            }
        }
        light / total
    }

    /// The rays are spread as `D` is, which leaves the cosine as their weight.
    fn by_rays(&self, direction: DVec3, alpha: f64) -> DVec3 {
        let (right, up) = direction.any_orthonormal_pair();
        let (mut light, mut total) = (DVec3::ZERO, 0.0);
        for ray in (0..RAYS).map(f64::from) {
            let share = (ray + 0.5) / f64::from(RAYS);
            let slope = DVec2::from_angle(ray * PI * (3.0 - 5f64.sqrt())) * alpha * (share / (1.0 - share)).sqrt();
            let towards = (-direction).reflect((direction + right * slope.x + up * slope.y).normalize());
            let uv = DVec2::new(0.5 + towards.x.atan2(-towards.z) / TAU, towards.y.clamp(-1.0, 1.0).acos() / PI);
            let weight = towards.dot(direction).max(0.0);
            light += self.at(uv) * weight;
            total += weight;
        }
        light / total
    }
}
