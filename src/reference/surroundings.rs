//! The surrounding light: the studio's closed form, or a panorama integrated anew for each direction.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec2, DVec3};

use super::cells::{Cells, Meaning};
use super::lobes::distribution;
use crate::{Lighting, Picture, Scene, Softbox, Texture, Wrap};

/// The most patches that a panorama is gathered into, around and from top to bottom.
const PATCHES: [u32; 2] = [64, 32];
/// A lobe of less than this α is too narrow for the patches, and gets rays of its own.
const NARROW: f64 = 0.15;
const RAYS: u32 = 256;

pub(super) struct Surroundings<'a> {
    lighting: Lighting,
    /// The panorama's right, up and front.
    frame: DMat3,
    panorama: Option<Panorama<'a>>,
}

impl<'a> Surroundings<'a> {
    /// The panorama is turned by so many degrees.
    pub fn new(scene: &'a Scene, lighting: Lighting, turn: f32) -> Self {
        let frame = scene.up.frame() * DMat3::from_rotation_y(f64::from(turn).to_radians());
        Self { lighting, frame, panorama: scene.environment.as_ref().map(Panorama::new) }
    }

    pub fn veil(&self) -> f64 {
        self.lighting.veil.into()
    }

    /// The radiance from around a unit direction, blurred for that roughness.
    pub fn around(&self, direction: DVec3, alpha: f64) -> DVec3 {
        let local = self.frame.transpose() * direction;
        let radiance = match &self.panorama {
            None => DVec3::splat(self.studio(direction, alpha, |softbox| mirrored(softbox, direction, alpha))),
            Some(panorama) if alpha < NARROW => panorama.by_rays(local, alpha),
            Some(panorama) => panorama.by_patches(local, alpha),
        };
        radiance * f64::from(self.lighting.ambient)
    }

    /// What a white matte surface with that normal gives back.
    pub fn scattered(&self, normal: DVec3) -> DVec3 {
        if self.panorama.is_some() {
            return self.around(normal, 1.0);
        }
        let share = |softbox: &Softbox| {
            let solid_angle = 4.0 * f64::from(softbox.half_size[0] * softbox.half_size[1]);
            solid_angle / PI * (0.5 + 0.5 * normal.dot(softbox.direction)).powi(3)
        };
        DVec3::splat(self.studio(normal, 1.0, share) * f64::from(self.lighting.ambient))
    }

    fn studio(&self, direction: DVec3, alpha: f64, share: impl Fn(&Softbox) -> f64) -> f64 {
        let ([floor, ceiling], height) = (self.lighting.gradient.map(f64::from), direction.dot(self.frame.y_axis));
        let horizon = 0.06 + 0.94 * alpha;
        let above = height / (height.abs() * (1.0 - horizon) + horizon);
        let sky = (floor + (ceiling - floor) * (0.5 + 0.5 * above))
            * (1.0 + (0.9 - 0.5 * above) * (1.0 - alpha) * above * (0.5 - height.abs()));
        let softboxes = self.lighting.softboxes.iter().chain([&self.lighting.fill]);
        sky + softboxes.map(|one| f64::from(one.radiance) * share(one)).sum::<f64>()
    }
}

/// How much of a soft box's radiance comes from around that direction.
fn mirrored(softbox: &Softbox, direction: DVec3, alpha: f64) -> f64 {
    let edge = 1.0 / f64::from(softbox.sharpness) + 2.3 * alpha / (1.0 + alpha);
    let equal_area = (2.0 / (1.0 + direction.dot(softbox.direction)).max(1e-4)).sqrt();
    let profile = |axis: DVec3, half: f32| {
        let (inner, outer) = ((f64::from(half) - edge).max(0.0), f64::from(half) + edge);
        let within = ((outer - direction.dot(axis).abs() * equal_area) / (outer - inner)).clamp(0.0, 1.0);
        within * within * (3.0 - 2.0 * within) * 2.0 * f64::from(half) / (inner + outer)
    };
    let [width, height] = softbox.half_size;
    let in_front = f64::from(direction.dot(softbox.direction) > -0.9);
    in_front * profile(softbox.across, width) * profile(softbox.direction.cross(softbox.across), height)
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
