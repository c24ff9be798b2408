//! One ray, from the eye through everything that it meets.

use glam::{DVec2, DVec3, DVec4};

use super::cells::{Cells, Meaning};
use super::channels::{mean, rgb};
use super::glass::{BENDS, Bend, Layer};
use super::hierarchy::Ray;
use super::light::{Arrival, tone_mapped};
use super::openness::Openness;
use super::polygons::{Hit, Point, Polygons, Triangle, Vertex};
use super::pose;
use super::reflector::Reflector;
use super::shadow::{rays_to, rise};
use super::surface::{Substance, Surface};
use super::surroundings::Surroundings;
use crate::{Light, Lighting, Reflectance, Scene, SceneError, Shading, Shadows, Show, Texture, ToneMap, View, Wrap};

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

pub(super) struct Tracer<'a> {
    world: &'a World<'a>,
    view: &'a View,
    strokes: Polygons,
    lighting: Lighting,
    surroundings: Surroundings<'a>,
    /// Of occlusion, if there is any.
    radius: Option<f64>,
}

impl<'a> Tracer<'a> {
    pub fn new(world: &'a World<'a>, view: &'a View) -> Result<Self, SceneError> {
        let scene = world.scene;
        view.validate(scene.nodes.len())?;
        let lighting = scene.lighting(view);
        let surroundings = Surroundings::new(scene, lighting.clone(), view.settings.environment_turn);
        let occludes = view.settings.occlusion && view.settings.ambient > 0.0;
        let radius = occludes.then(|| view.settings.occlusion_radius(&scene.extent()));
        Ok(Self { world, view, strokes: pose::strokes(scene, view), lighting, surroundings, radius })
    }

    /// All that lies at a place in the picture, composited from front to back, and the background.
    pub fn sample(&self, place: DVec2) -> Layer {
        self.behind(place, 0).unwrap_or(Layer::CLEAR)
    }

    /// The same from behind the `nth` surface that bends light, or the last. `None` if there is not even a first.
    fn behind(&self, place: DVec2, nth: u32) -> Option<Layer> {
        let (ray, mut sum, mut passed) = (self.ray(place), Layer::CLEAR, 0);
        for hit in self.hits(&ray) {
            let layer = self.layer(&hit.point(), -ray.direction.normalize());
            match layer.bend {
                Some(_) if passed < nth => (sum, passed) = (Layer::CLEAR, passed + 1),
                Some(bend) if nth < BENDS => {
                    let is_shown = |at: &DVec2| at.cmpge(DVec2::ZERO).all() && at.cmplt(self.size()).all();
                    let further = |at| Some(at).filter(is_shown).and_then(|at| self.behind(at, nth + 1));
                    let seen = bend.look(place, if nth == 0 { 12 } else { 2 }, further);
                    return Some(sum.over(layer).over(seen).finished(DVec4::ZERO));
                }
                _ => sum = sum.over(layer),
            }
            if sum.through == DVec3::ZERO {
                break;
            }
        }
        (nth == 0 || passed > 0).then(|| sum.finished(self.background(place)))
    }

    fn size(&self) -> DVec2 {
        glam::UVec2::from(self.view.size).as_dvec2()
    }

    /// Premultiplied.
    fn background(&self, place: DVec2) -> DVec4 {
        let (settings, camera) = (&self.view.settings, &self.view.camera);
        if settings.show != Show::Color {
            return DVec4::W;
        }
        if settings.shows_environment {
            let mut direction = self.ray(place).direction;
            if !camera.is_perspective() {
                let slope =
                    (place - camera.intrinsics(self.view.size).center) / self.size().y * 2.0 * 15f64.to_radians().tan();
                direction = camera.rotation * DVec3::new(slope.x, -slope.y, -1.0);
            }
            let light = self.surroundings.around(direction.normalize(), f64::from(settings.background_blur).powi(2));
            return tone_mapped(light, settings.tone_map).extend(1.0);
        }
        let plain = settings.background.map_or(DVec4::ZERO, |color| rgb(color).extend(1.0));
        let Some(picture) = &self.world.scene.background else { return plain };
        let cells = glam::UVec2::from(picture.size()).as_dvec2();
        let uv = 0.5 + (place - self.size() / 2.0) / (cells * (self.size() / cells).max_element());
        let texture = Texture::new(0).wrapped(Wrap::Clamp);
        let cells = Cells { substitute: true, ..Cells::new(std::slice::from_ref(picture), &texture, Meaning::Color) };
        let cell = cells.smoothed([uv; 2]);
        plain.lerp(cell.with_w(1.0), cell.w)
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
        let across = DVec2::new(from_middle.x / camera.stretch, -from_middle.y) / camera.focal_length(height);
        let across = (across + camera.shift).extend(0.0);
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
            return if settings.show == Show::Color { self.ground(point) } else { Layer::CLEAR };
        }
        let surface = self.substance(point.triangle).at(point);
        let part = surface.part * surface.fading(to_eye);
        let unlit = surface.material.reflectance == Reflectance::Unlit || settings.shading == Shading::Unlit;
        let mut layer = Layer { through: surface.through(part, DVec3::ONE), ..Layer::CLEAR };
        let stroke = point.triangle.stroke;
        if unlit || part == 0.0 || stroke && point.corners.iter().any(|corner| corner.normal.is_none()) {
            let glow = if unlit { DVec3::ZERO } else { emitted(&surface) };
            layer.color = (surface.base * (1.0 - surface.transmission()) + glow) * part;
        } else {
            let reflector = Reflector::new(&surface, to_eye);
            let light = self.lit(point, &surface, &reflector);
            layer.through = surface.through(part, surface.unabsorbed(surface.entered()) * (1.0 - reflector.fresnel()));
            if surface.material.transmission > 0.0 && part > 0.999 && settings.tone_map == ToneMap::Neutral {
                layer.glare = light;
            } else {
                layer.color = tone_mapped(light, settings.tone_map) * part;
            }
            layer.bend = (surface.material.bends_light() && !stroke)
                .then(|| self.bend(point, &surface, reflector.normal(), part));
        }
        let Show::Matte(node) = settings.show else { return layer };
        let mut ancestry = std::iter::successors(Some(point.triangle.node), |&n| self.world.scene.nodes[n].parent);
        let through = DVec3::splat(mean(layer.through));
        let color = if ancestry.any(|above| above == node) { 1.0 - through } else { DVec3::ZERO };
        Layer { color, through, ..Layer::CLEAR }
    }

    fn bend(&self, point: &Point, surface: &Surface, normal: DVec3, part: f64) -> Bend {
        let (material, camera) = (surface.material, &self.view.camera);
        let ior = if material.ior == 0.0 { 1e4 } else { f64::from(material.ior) };
        let axis = camera.rotation * DVec3::NEG_Z;
        let sight = if camera.is_perspective() { (point.position - camera.eye).normalize() } else { axis };
        let pixel = |position| pose::seen(self.view, &Vertex { position, ..*point.corners[0] }).0;
        let shift = |towards_blue: f64| {
            let ior = (ior + towards_blue * (ior - 1.0) * 0.025 * f64::from(material.dispersion)).max(1.0);
            let exit = point.position + sight.refract(normal, 1.0 / ior) * surface.thickness() * surface.entered();
            (pixel(exit) - pixel(point.position)) * DVec2::new(1.0, -1.0) * part
        };
        let spread = 0.3 * surface.roughness().powi(2) * (ior - 1.0).min(1.0) * surface.entered();
        Bend { shifts: [-1.0, 0.0, 1.0].map(shift), blur: spread * self.size().y * part }
    }

    fn lit(&self, point: &Point, surface: &Surface, reflector: &Reflector) -> DVec3 {
        let direct = self.lighting.lights.iter().map(|light| {
            let arrival = Arrival::new(light, point.position);
            let radiance = arrival.illuminance * reflector.direct(arrival.direction);
            if radiance == DVec3::ZERO { radiance } else { radiance * self.unshadowed(point, light, &arrival) }
        });
        let emitted = emitted(surface) * f64::from(self.lighting.emission) * reflector.under_coat();
        direct.sum::<DVec3>() + reflector.surrounding(&self.surroundings, self.openness(point)) + emitted
    }

    fn ground(&self, point: &Point) -> Layer {
        let (mut due, mut lost) = (0.0, 0.0);
        for light in self.lighting.lights.iter().filter(|light| light.shadows) {
            let arrival = Arrival::new(light, point.position);
            let share = arrival.illuminance * (point.normal.dot(arrival.direction) * point.side()).max(0.0);
            due += mean(share);
            lost += mean(share * (1.0 - self.unshadowed(point, light, &arrival)));
        }
        let lit = if due > 0.0 { 1.0 - 0.75 * lost / due } else { 1.0 };
        Layer { through: DVec3::splat(lit * (0.1 + 0.9 * self.openness(point).share)), ..Layer::CLEAR }
    }

    /// The part of a light that gets to a point.
    fn unshadowed(&self, point: &Point, light: &Light, arrival: &Arrival) -> DVec3 {
        if !light.shadows || point.triangle.stroke || self.view.settings.shadows == Shadows::Off {
            return DVec3::ONE;
        }
        let (origin, rays) = (point.position + rise(point, arrival.direction), rays_to(light, arrival, point));
        let passing = rays.iter().map(|&direction| self.passing(point, Ray { origin, direction }, arrival.distance));
        passing.sum::<DVec3>() / rays.len() as f64
    }

    fn openness(&self, point: &Point) -> Openness {
        let Some(radius) = self.radius.filter(|_| !point.triangle.stroke) else { return Openness::WHOLE };
        let [a, b, c] = point.corners.map(|corner| corner.position);
        let face = (b - a).cross(c - a).normalize();
        let seen = face * face.dot(point.normal * point.side()).signum();
        let origin = point.position;
        Openness::at(origin, seen, |direction| mean(self.passing(point, Ray { origin, direction }, radius)))
    }

    /// The part of the light that gets to a point along that ray, from that distance.
    fn passing(&self, point: &Point, ray: Ray, distance: f64) -> DVec3 {
        let mut left = DVec3::ONE;
        let mut reach = CONTACT * point.position.distance(self.view.camera.eye)..distance;
        self.world.polygons.cast(&ray, &mut reach, |hit, reach| {
            if std::ptr::eq(hit.triangle, point.triangle) || self.is_ground(hit.triangle) {
                return;
            }
            let caster = hit.point();
            let surface = self.substance(hit.triangle).at(&caster);
            left *= surface.through(surface.part, surface.unabsorbed(0.5));
            if left == DVec3::ZERO {
                reach.end = f64::NEG_INFINITY;
            }
        });
        left
    }
}

fn emitted(surface: &Surface) -> DVec3 {
    rgb(surface.material.emissive) * surface.map(&surface.material.emissive_map, Meaning::Color).truncate()
}
