//! Compiling shaders before there is a scene.

use super::error::Error;
use super::renderer::Renderer;
use super::setup::Purpose;
use super::upload::GpuScene;
use crate::scene::{Camera, Material, Mesh, Scene, Settings, View};

impl Renderer {
    /// Starts to compile, on another thread, the shaders that nearly any scene needs for a picture with those settings.
    /// Called before a model is loaded, it brings the first frame sooner. It changes no picture.
    pub fn prepare(&self, settings: &Settings) {
        let (gpu, kernels, settings) = (self.gpu.clone(), self.kernels.clone(), settings.clone());
        let compile = move || gpu.guard(|| Self { kernels, ..Self::on(gpu.clone()) }.run_common_passes(settings));
        // The first frame compiles whatever this does not, and reports what is wrong.
        _ = std::thread::Builder::new().name("prepare".into()).spawn(compile);
    }

    /// They are run, since a software driver makes machine code only then.
    fn run_common_passes(&mut self, settings: Settings) -> Result<(), Error> {
        let mut scene = Scene::default();
        let material = scene.add_material(Material::default());
        scene.add_mesh(Mesh::card([0.0, 0.0, -1.0], [0.5, 0.0, 0.0], [0.0, 0.5, 0.0], material));
        let scene = GpuScene::new(&self.gpu, &scene)?;
        let view = View { settings: Settings { occlusion: false, ..settings }, ..View::new(Camera::default(), [4, 4]) };
        let scene = self.see(&scene, &view)?;
        let setup = self.set_up(&scene, &view, Purpose::Picture)?;
        let mut bands = self.begin(&setup)?;
        match self.next_band(&setup, &mut bands)? {
            Some(next) if !setup.is_all_layered() => self.submit_alone(&setup, &next, |passes| passes.record_common()),
            _ => Ok(()),
        }
    }
}
