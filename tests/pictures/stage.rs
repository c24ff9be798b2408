//! Scenes and views for the tests.

use std::ops::Range;

use subline::glam::{Vec3, vec3};
use subline::*;

pub const WHITE: [f32; 3] = [1.0; 3];
pub const RED: [f32; 3] = [1.0, 0.0, 0.0];
pub const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
pub const BLUE: [f32; 3] = [0.0, 0.0, 1.0];

/// Struct update syntax, for types that are `#[non_exhaustive]`.
pub trait With: Sized {
    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }
}

impl<T> With for T {}

/// Seeded random numbers.
pub struct Dice(pub u64);

impl Dice {
    pub fn within(&mut self, range: Range<f32>) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        let bits = (bits ^ (bits >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        range.start + (range.end - range.start) * (bits >> 40) as f32 / (1 << 24) as f32
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.within(0.0..count as f32) as usize).min(count - 1)
    }

    /// A point in the cube from -1 to 1.
    pub fn point(&mut self) -> Vec3 {
        Vec3::from([(); 3].map(|()| self.within(-1.0..1.0)))
    }

    pub fn color(&mut self) -> [f32; 3] {
        [(); 3].map(|()| self.within(0.05..1.0))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }

    /// A picture of solid cells, with levels in that range.
    pub fn cells(&mut self, size: [u32; 2], levels: Range<f32>) -> Picture {
        Picture::from_fn(size, |_, _| [(); 4].map(|()| self.within(levels.clone()) as u8).with(|cell| cell[3] = 255))
    }
}

/// A perspective view with 16 samples, on black, of light as it is and with none around.
pub fn view_from(eye: [f64; 3], target: [f64; 3], size: [u32; 2]) -> View {
    View::new(Camera::look_at(eye, target, Axis::PlusY), size).with(|view| {
        view.settings.samples = Samples::X16;
        view.settings.background = Some([0.0; 3]);
        view.settings.ambient = 0.0;
        view.settings.exposure = Exposure::Fixed(1.0);
        view.settings.tone_map = ToneMap::Clip;
    })
}

/// The same, orthographic and down -Z from z = 5, of y from -1 to 1.
pub fn flat_view(size: [u32; 2]) -> View {
    view_from([0.0, 0.0, 5.0], [0.0; 3], size).with(|view| view.camera.projection = Projection::Orthographic(1.0))
}

/// A view, and an orthographic one from the same place that shows that half height.
pub fn both_projections(view: View, half_height: f64) -> [View; 2] {
    [view.clone(), view.with(|view| view.camera.projection = Projection::Orthographic(half_height))]
}

/// Adds a mesh with a material of its own, and returns its node.
pub fn add(scene: &mut Scene, mesh: Mesh, material: Material) -> usize {
    let material = scene.add_material(material);
    scene.add_mesh(mesh.with(|mesh| mesh.material = material))
}

pub fn scene_of(parts: impl IntoIterator<Item = (Mesh, Material)>) -> Scene {
    let mut scene = Scene::default();
    for (mesh, material) in parts {
        add(&mut scene, mesh, material);
    }
    scene
}

/// One mesh whose base colour map is that picture.
pub fn textured(mesh: Mesh, material: Material, picture: Picture, wrap: Wrap) -> Scene {
    let mut scene = Scene::default();
    let texture = scene.add_texture(picture).wrapped(wrap);
    add(&mut scene, mesh, material.textured(texture));
    scene
}

pub fn card(center: impl Into<Vec3>, right: impl Into<Vec3>, up: impl Into<Vec3>) -> Mesh {
    Mesh::card(center.into().into(), right.into().into(), up.into().into(), 0)
}

/// The square that fills a square [`flat_view`].
pub fn square(z: f32) -> Mesh {
    card([0.0, 0.0, z], Vec3::X, Vec3::Y)
}

/// A square at y = 0 that faces up.
pub fn floor(half: f32) -> Mesh {
    card(Vec3::ZERO, Vec3::X * half, Vec3::NEG_Z * half)
}

pub fn ball(center: [f32; 3], radius: f32, segments: u32) -> Mesh {
    let shift = |position: &mut [f32; 3]| *position = (Vec3::from(*position) + Vec3::from(center)).into();
    builtin::sphere(radius, segments, 0).with(|mesh| mesh.positions.iter_mut().for_each(shift))
}

/// Triangles that share no vertex, each of one colour.
pub fn colored(triangles: impl IntoIterator<Item = ([Vec3; 3], [f32; 3])>) -> Mesh {
    let mut mesh = Mesh::default();
    for (corners, [r, g, b]) in triangles {
        mesh.positions.extend(corners.map(<[f32; 3]>::from));
        mesh.colors.extend([[r, g, b, 1.0]; 3]);
    }
    mesh.indices = (0..mesh.positions.len() as u32).collect();
    mesh
}

/// The same triangles, each in a random colour.
pub fn motley(mesh: &Mesh, dice: &mut Dice) -> Mesh {
    let corners = |indices: &[u32]| [0, 1, 2].map(|corner| Vec3::from(mesh.positions[indices[corner] as usize]));
    colored(mesh.indices.chunks(3).map(|indices| (corners(indices), dice.color())))
}

/// 7,200 irregular triangles, from -2 to 2 in x and y.
pub fn rippled_sheet(dice: &mut Dice) -> Mesh {
    let vertex = |i: u32| vec3((i % 61) as f32, (i / 61) as f32, 30.0) / 15.0 - 2.0;
    let positions = (0..61 * 61).map(|i| (vertex(i) + dice.point() * vec3(0.012, 0.012, 0.002)).into()).collect();
    let cells = (0..60 * 61).filter(|i| i % 61 < 60);
    Mesh::new(positions, cells.flat_map(|i| [i, i + 1, i + 62, i, i + 62, i + 61]).collect(), 0)
}

/// Unlit panes about the origin that pierce each other, each with an alpha in that range; 1 is opaque.
pub fn crossing_panes(dice: &mut Dice, count: usize, alphas: Range<f32>) -> Scene {
    scene_of((0..count).map(|_| {
        let pane = card(dice.point() * 0.4, dice.point().normalize(), dice.point().normalize());
        let (material, alpha) = (Material::unlit(dice.color()), dice.within(alphas.clone()));
        (pane, if alpha < 1.0 { material.translucent(alpha) } else { material })
    }))
}

/// Green where `solid` says so. The transparent cells hide magenta.
pub fn cut_out(size: [u32; 2], solid: impl Fn(u32, u32) -> bool) -> Picture {
    Picture::from_fn(size, |x, y| if solid(x, y) { [0, 255, 0, 255] } else { [255, 0, 255, 0] })
}

pub fn unlit_with(mode: AlphaMode) -> Material {
    Material::unlit(WHITE).with(|material| material.alpha_mode = mode)
}

pub fn plastic(color: [f32; 3], roughness: f32) -> Material {
    Material::lit(color).with(|material| material.roughness = roughness)
}
