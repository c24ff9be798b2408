//! The stages alone, through their tables. Whole pictures are tested in `tests/`.

mod cut_outs;
mod detail;
mod flattening;
mod halves;
mod imports;
mod lists;
mod masks;
mod memory;
mod overflow;
mod siblings;
mod slots;
mod substitution;
mod tuning;

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use super::band::Band;
use super::frame::Outlet;
use super::layout::{self, Counts, GROUPS_Z, SPANS, STRIPS};
use super::setup::Purpose;
use super::shaders;
use crate::gpu::{Constants, Gpu, Groups, Kernel, Kernels, Library, Recorder, Resource, Table};
use crate::*;

/// One renderer for all, so that each shader is compiled once. It has learnt nothing.
fn renderer() -> MutexGuard<'static, Renderer> {
    static RENDERER: LazyLock<Mutex<Renderer>> =
        LazyLock::new(|| Mutex::new(Renderer::headless().unwrap_or_else(|error| panic!("{error}"))));
    let mut renderer = RENDERER.lock().unwrap_or_else(PoisonError::into_inner);
    renderer.set_memory_budget(None);
    renderer
}

/// A scene whose x and y are pixels, and whose z is the distance from the eye.
struct Sheet {
    scene: Scene,
    view: View,
}

impl Sheet {
    fn new(size: [u32; 2]) -> Self {
        let [x, y] = size.map(|side| f64::from(side) / 2.0);
        let camera =
            Camera::look_at([x, y, 0.0], [x, y, 1.0], Axis::MinusY).with_projection(Projection::Orthographic(y));
        let mut view = View::new(camera, size);
        (view.settings.samples, view.settings.background) = (Samples::X16, Some([0.0; 3]));
        Self { scene: Scene::default(), view }
    }

    /// Triangles of one material. They are numbered on from those before.
    fn add(&mut self, material: Material, triangles: impl IntoIterator<Item = [[f32; 3]; 3]>) {
        let positions: Vec<_> = triangles.into_iter().flatten().collect();
        let (indices, material) = ((0..positions.len() as u32).collect(), self.scene.add_material(material));
        self.scene.add_mesh(Mesh::new(positions, indices, material));
    }

    fn picture(&self, renderer: &mut Renderer) -> Picture {
        let scene = renderer.upload(&self.scene).unwrap();
        renderer.render_image(&scene, &self.view).unwrap()
    }

    /// Draws the one band, and leaves its tables to be read.
    fn tables(&self) -> Tables {
        struct Keep(Counts);
        impl Outlet for Keep {
            fn take(&mut self, _: &mut Renderer, _: Band, peaks: &Counts) -> Result<(), Error> {
                self.0 = *peaks;
                Ok(())
            }
        }
        let (mut renderer, mut keep) = (renderer(), Keep([0; _]));
        let scene = renderer.upload(&self.scene).unwrap();
        let scene = renderer.see(&scene, &self.view).unwrap();
        let setup = renderer.set_up(&scene, &self.view, Purpose::Picture).unwrap();
        renderer.finish(&setup, &mut keep).unwrap();
        Tables { renderer, counts: keep.0 }
    }
}

/// A triangle at that distance that covers any small picture.
fn backdrop(z: f32) -> [[f32; 3]; 3] {
    [[-100.0, -100.0, z], [400.0, -100.0, z], [-100.0, 400.0, z]]
}

/// Thin triangles that cross each other all over a picture of 64 by 64.
fn slats(count: u32) -> impl Iterator<Item = [[f32; 3]; 3]> {
    (0..count).map(move |i| {
        let (x, z) = (i as f32 * 64.0 / count as f32, (i * 7 % count + 1) as f32);
        [[x, 0.0, z], [x + 0.4, 0.0, z], [64.0 - x, 64.0, z + 0.5]]
    })
}

fn white() -> Material {
    Material::unlit([1.0; 3])
}

struct Tables {
    renderer: MutexGuard<'static, Renderer>,
    counts: Counts,
}

impl Tables {
    /// One record for each that `counter` has counted.
    fn read<const WORDS: usize>(&self, table: &Table, counter: u32) -> Vec<[u32; WORDS]>
    where
        [u32; WORDS]: bytemuck::Pod,
    {
        // Scenes here are so small that they use only the first stripe.
        let stripes = if [STRIPS, SPANS].contains(&counter) { GROUPS_Z } else { 1 };
        let entries = self.counts[counter as usize] / stripes * (WORDS as u32).div_ceil(4);
        let words: Vec<u32> = table.read(&self.renderer.gpu, entries).unwrap();
        bytemuck::cast_slice(&words).to_vec()
    }
}

/// Runs shader functions on their own: one workgroup of the module `main` reads `input` and writes `output`.
fn run_alone(main: &'static str, constants: &Constants, input: &[[f32; 4]]) -> Vec<[f32; 4]> {
    let gpu = renderer().gpu.clone();
    run_on(&gpu, main, constants, input)
}

fn run_on(gpu: &Gpu, main: &'static str, constants: &Constants, input: &[[f32; 4]]) -> Vec<[f32; 4]> {
    const OUTPUT: u32 = 64;
    let (mut given, mut output) = (Table::entries(gpu), Table::entries(gpu));
    given.fill_with(gpu, input).unwrap();
    output.reserve(gpu, OUTPUT);
    let files = shaders::files().into_iter().chain([("test".into(), main)]);
    let kernels = Kernels::new(Box::leak(Box::new(Library::new(layout::declarations(), files))));
    let resources = &[("input", Resource::Table(&given)), ("output", Resource::Table(&output))];
    let mut recorder = Recorder::new(gpu, &kernels, None);
    recorder.dispatch(&Kernel { name: "test", shader: "test", constants, job: &[], resources }, Groups::Known([1; 3]));
    recorder.submit();
    output.read(gpu, OUTPUT).unwrap()
}
