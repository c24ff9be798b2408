//! One ray, from the eye through everything that it meets.

use glam::{DVec2, DVec3};

use super::cells::Meaning;
use super::channels::{mean, rgb};
use super::hierarchy::Ray;
use super::light::{Arrival, Reflector, tone_mapped};
use super::polygons::{Hit, Point, Polygons, Triangle};
use super::pose;
use super::surface::{Substance, Surface};
use super::surroundings::Surroundings;
use crate::{Light, Lighting, Reflectance, Scene, SceneError, Shading, Shadows, Show, View};

/// What is the same from every view.
pub(super) struct World<'a> {
    pub scene: &'a Scene,
    pub polygons: Polygons,
    pub substances: Vec<Substance<'a>>,
}

/// In pixels. It takes a sample off an edge that runs exactly through it, where it would hit both triangles.
const NUDGE: DVec2 = DVec2::new(1.37e-6, 0.61e-6);
/// Depths that differ by less than this part are equal.
const SAME_DEPTH: f64 = 1e-10;
/// A polygon nearer to a point than this part of the eye's distance lies on it, and does not shadow it.
const CONTACT: f64 = 1e-6;

/// Light that is added, and the factor on what is behind.
pub(super) struct Layer {
    pub color: DVec3,
    pub through: DVec3,
}

const CLEAR: Layer = Layer { color: DVec3::ZERO, through: DVec3::ONE };

pub(super) struct Tracer<'a> {
    world: &'a World<'a>,
    view: &'a View,
    strokes: Polygons,
    lighting: Lighting,
    surroundings: Surroundings<'a>,
}

impl<'a> Tracer<'a> {
    pub fn new(world: &'a World<'a>, view: &'a View) -> Result<Self, SceneError> {
        let scene = world.scene;
        view.validate(scene.nodes.len())?;
        let lighting = scene.lighting(view);
        let surroundings = Surroundings::new(scene, lighting.clone());
        Ok(Self { world, view, strokes: pose::strokes(scene, view), lighting, surroundings })
    }

    /// All that lies at a place in the picture, composited from front to back.
    pub fn sample(&self, place: DVec2) -> Layer {
        let (ray, mut sum) = (self.ray(place), CLEAR);
        for hit in self.hits(&ray) {
            let layer = self.layer(&hit.point(), -ray.direction.normalize());
            sum = Layer { color: sum.color + sum.through * layer.color, through: sum.through * layer.through };
            if sum.through == DVec3::ZERO {
                break;
            }
        }
        sum
    }

    /// What the data passes see at a place in the picture.
    pub fn first_surface(&self, place: DVec2) -> Option<Point<'_>> {
        let counts = |point: &Point| !self.is_ground(point.triangle) && self.substance(point.triangle).at(point).counts;
        self.hits(&self.ray(place)).iter().map(Hit::point).find(counts)
    }

    fn substance(&self, triangle: &Triangle) -> &Substance<'a> {
        &self.world.substances[triangle.material]
    }

    fn is_ground(&self, triangle: &Triangle) -> bool {
        self.substance(triangle).material.reflectance == Reflectance::ShadowCatcher
    }

    /// Its direction advances by 1 along the view axis, so that distances along it are depths.
    fn ray(&self, place: DVec2) -> Ray {
        let (camera, [width, height]) = (&self.view.camera, self.view.size);
        let from_middle = place + NUDGE - DVec2::new(width.into(), height.into()) / 2.0;
        let across = DVec3::new(from_middle.x, -from_middle.y, 0.0) / camera.focal_length(height);
        if camera.is_perspective() {
            Ray { origin: camera.eye, direction: camera.rotation * (across - DVec3::Z) }
        } else {
            Ray { origin: camera.eye + camera.rotation * across, direction: camera.rotation * DVec3::NEG_Z }
        }
    }

    /// What the eye's ray meets, in order, at least as far as the first solid surface.
    fn hits(&self, ray: &Ray) -> Vec<Hit<'_>> {
        let (mut hits, mut reach) = (Vec::new(), self.view.camera.near..self.view.camera.far);
        for polygons in [&self.world.polygons, &self.strokes] {
            polygons.cast(ray, &mut reach, |hit, reach| {
                let substance = self.substance(hit.triangle);
                if hit.front || hit.triangle.stroke || substance.material.double_sided {
                    if substance.is_solid() {
                        reach.end = reach.end.min(hit.distance + hit.distance.abs() * SAME_DEPTH + f64::MIN_POSITIVE);
                    }
                    hits.push(hit);
                }
            });
        }
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        for equals in hits.chunk_by_mut(|a, b| b.distance - a.distance <= a.distance.abs() * SAME_DEPTH) {
            equals.sort_by_key(|hit| (!hit.front, hit.triangle.order));
        }
        hits
    }

    fn layer(&self, point: &Point, to_eye: DVec3) -> Layer {
        let settings = &self.view.settings;
        if self.is_ground(point.triangle) {
            return if settings.show == Show::Color { self.ground(point) } else { CLEAR };
        }
        let surface = self.substance(point.triangle).at(point);
        let part = surface.part * surface.fading(to_eye);
        let unlit = surface.material.reflectance == Reflectance::Unlit || settings.shading == Shading::Unlit;
        let (color, fresnel) = if unlit || point.triangle.stroke || part == 0.0 {
            (surface.base * (1.0 - surface.transmission()), 0.0)
        } else {
            let reflector = Reflector::new(&surface, to_eye);
            (tone_mapped(self.lit(point, &surface, &reflector), settings.tone_map), reflector.fresnel())
        };
        let through = surface.through(part, fresnel);
        let Show::Matte(node) = settings.show else { return Layer { color: color * part, through } };
        let mut ancestry = std::iter::successors(Some(point.triangle.node), |&n| self.world.scene.nodes[n].parent);
        let through = DVec3::splat(mean(through));
        Layer { color: if ancestry.any(|above| above == node) { 1.0 - through } else { DVec3::ZERO }, through }
    }

    fn lit(&self, point: &Point, surface: &Surface, reflector: &Reflector) -> DVec3 {
        let material = surface.material;
        let emitted = rgb(material.emissive) * surface.map(&material.emissive_map, Meaning::Color).truncate();
        let direct = self.lighting.lights.iter().map(|light| {
            let arrival = Arrival::new(light, point.position);
            let radiance = arrival.illuminance * reflector.direct(arrival.direction);
            if radiance == DVec3::ZERO { radiance } else { radiance * self.unshadowed(point, light, &arrival) }
        });
        direct.sum::<DVec3>() + reflector.surrounding(&self.surroundings) + emitted * f64::from(self.lighting.emission)
    }

    fn ground(&self, point: &Point) -> Layer {
        let (mut due, mut lost) = (0.0, 0.0);
        for light in self.lighting.lights.iter().filter(|light| light.shadows) {
            let arrival = Arrival::new(light, point.position);
            let share = arrival.illuminance * (point.normal.dot(arrival.direction) * point.side()).max(0.0);
            due += mean(share);
            lost += mean(share * (1.0 - self.unshadowed(point, light, &arrival)));
        }
        if due > 0.0 { Layer { through: DVec3::splat(1.0 - 0.75 * lost / due), ..CLEAR } } else { CLEAR }
    }

    /// The part of a light that gets to a point.
    fn unshadowed(&self, point: &Point, light: &Light, arrival: &Arrival) -> DVec3 {
        let mut left = DVec3::ONE;
        if !light.shadows || self.view.settings.shadows == Shadows::Off {
            return left;
        }
        let ray = Ray { origin: point.position, direction: arrival.direction };
        let mut reach = CONTACT * point.position.distance(self.view.camera.eye)..arrival.distance;
        self.world.polygons.cast(&ray, &mut reach, |hit, reach| {
            if std::ptr::eq(hit.triangle, point.triangle) || self.is_ground(hit.triangle) {
                return;
            }
            let caster = hit.point();
            let surface = self.substance(hit.triangle).at(&caster);
            left *= surface.through(surface.part, 0.0);
            if left == DVec3::ZERO {
                reach.end = f64::NEG_INFINITY;
            }
        });
        left
    }
}
