//! A model with the shared options applied: ready to upload, and with its view.

use std::cell::OnceCell;
use std::path::Path;

use anyhow::{Context, Result};
use subline::glam::DVec3;
use subline::{Extent, GpuScene, Picture, Renderer, Scene, Topology, View};

use crate::names;
use crate::options::Options;
use crate::options::camera::{CameraArgs, Subject, orbited};
use crate::textures::Videos;

/// The most poses of a clip that are measured for its framing.
const MOST_POSES: u64 = 1000;

/// What will move, so that the framing and the ground can allow for it. The default is a still picture.
#[derive(Clone, Copy, Debug, Default)]
pub struct Motion {
    /// Whether the camera goes round the model.
    pub turning: bool,
    /// Whether the model's animation plays.
    pub playing: bool,
    /// Frames a second, if the user said.
    pub fps: Option<f64>,
}

/// One of the scene's animations, as frames.
#[derive(Clone, Copy, Debug)]
pub struct Clip {
    /// Into [`Scene::animations`].
    pub index: usize,
    duration: f64,
    start: f64,
    fps: f64,
}

impl Clip {
    /// Frames from the start to the end. The end itself is left out, so that a loop does not show it twice.
    pub fn frames(&self) -> u64 {
        self.frames_in(self.duration - self.start)
    }

    fn frames_in(&self, seconds: f64) -> u64 {
        // Keyframe times are single precision, and a hair too much must not add a frame.
        ((seconds * self.fps - 1e-3).ceil() as u64).max(1)
    }

    /// After its end the clip starts again, with the same poses each time round.
    fn time_of(&self, frame: u64) -> f64 {
        match frame.checked_sub(self.frames()) {
            None => self.start + frame as f64 / self.fps,
            Some(beyond) => (beyond % self.frames_in(self.duration)) as f64 / self.fps,
        }
    }

    /// The space that the scene takes in all frames. It is left at the first.
    fn extent(&self, scene: &mut Scene) -> Result<Extent> {
        let period = self.frames_in(self.duration);
        let frames = if self.start > 0.0 { self.frames().saturating_add(period) } else { period };
        let step = frames.div_ceil(MOST_POSES);
        let mut extent = Extent::default();
        for pose in (0..frames.div_ceil(step)).rev() {
            scene.animate(self.index, self.time_of(pose * step))?;
            extent.include(&scene.extent());
        }
        Ok(extent)
    }
}

pub struct Stage {
    /// What messages call the model.
    pub name: String,
    /// Posed for the first frame. Its warnings are yet to be shown.
    pub scene: Scene,
    /// For the first frame.
    pub view: View,
    /// The animation that is posed or played.
    pub clip: Option<Clip>,
    pub videos: Videos,
    pub fps: f64,
    camera: CameraArgs,
    motion: Motion,
    /// Of all frames, if anything needed it.
    extent: OnceCell<Extent>,
}

impl Stage {
    /// Loads a model, or with none the built-in scene. [`Options::check`] comes first.
    pub fn load(options: &Options, model: Option<&Path>, motion: Motion) -> Result<Self> {
        let max_pixels = options.model.reading.texture_pixels();
        let (sources, fps) = options.textures.open(max_pixels, motion.fps)?;
        let environment = options.look.environment.as_ref().map(|path| Picture::load_within(path, max_pixels));
        let environment = environment.transpose()?;
        let mut scene = options.model.load(model)?;
        scene.environment = environment.or(scene.environment);

        let name = model.map_or_else(|| "the built-in scene".into(), |path| path.display().to_string());
        let prepare = || {
            options.model.change(&mut scene)?;
            let start = options.time.unwrap_or(0.0);
            let videos = Videos::mount(&options.textures, sources, &mut scene, start)?;
            let clip = chosen_clip(options, &scene, motion)?;
            let clip = clip.map(|index| Clip { index, duration: scene.animations[index].duration(), start, fps });
            let extent = match clip {
                Some(clip) if motion.playing => OnceCell::from(clip.extent(&mut scene)?),
                Some(clip) => scene.animate(clip.index, start).map(|()| OnceCell::new())?,
                None => OnceCell::new(),
            };
            let mut view = View::new(subline::Camera::default(), options.size());
            (view.region, view.settings) = (options.region, options.look.settings(&scene, model.is_none())?);
            let camera = options.camera.clone();
            let mut stage = Self { name: name.clone(), scene, view, clip, videos, fps, camera, motion, extent };
            stage.furnish(options)?;
            anyhow::Ok(stage)
        };
        prepare().with_context(|| name.clone())
    }

    /// Adds the camera, the lights and the ground, and warns of options that find nothing to act on.
    fn furnish(&mut self, options: &Options) -> Result<()> {
        self.place_camera()?;
        for spec in &options.look.lights {
            let light = spec.light(|| self.extent().center());
            self.scene.lights.push(light);
        }
        if options.look.ground {
            let extent = self.extent().clone();
            self.scene.add_ground(&extent);
        }
        let lacks = |topology| self.scene.meshes.iter().all(|mesh| mesh.topology != topology);
        let idle = [
            ("--line-width", "lines", options.look.line_width.is_some() && lacks(Topology::Lines)),
            ("--point-size", "points", options.look.point_size.is_some() && lacks(Topology::Points)),
            ("--time", "animation", options.time.is_some() && self.clip.is_none() && self.videos.is_empty()),
        ];
        for (flag, what, _) in idle.into_iter().filter(|idle| idle.2) {
            self.scene.warnings.push(format!("{flag} has no effect, as the model has no {what}"));
        }
        if let Some(Clip { duration, .. }) = self.clip.filter(|clip| clip.start > clip.duration + 1e-3) {
            self.scene.warnings.push(format!("--time is past the animation's end, at {duration:.3} s"));
        }
        Ok(())
    }

    /// The space that the model takes in all frames.
    pub fn extent(&self) -> &Extent {
        self.extent.get_or_init(|| self.scene.extent())
    }

    fn place_camera(&mut self) -> Result<()> {
        let (scene, size, turning) = (&self.scene, self.view.size, self.motion.turning);
        if turning {
            // The pivot is needed after the meshes have gone.
            self.extent();
        }
        self.view.camera = self.camera.place(&Subject { scene, extent: &|| self.extent(), size, turning })?;
        Ok(())
    }

    /// Takes the scene to the device, and adds the device's warnings to the scene's.
    pub fn upload(&mut self, renderer: &mut Renderer) -> Result<GpuScene> {
        let uploaded = renderer.upload(&self.scene).with_context(|| self.name.clone())?;
        self.scene.warnings.extend_from_slice(uploaded.warnings());
        Ok(uploaded)
    }

    /// The animation, if it plays.
    pub fn playing(&self) -> Option<Clip> {
        self.clip.filter(|_| self.motion.playing)
    }

    /// Frees the uploaded meshes and pictures, unless later frames need them.
    pub fn lighten(&mut self) {
        if self.playing().is_none() {
            (self.scene.meshes, self.scene.pictures, self.scene.environment) = Default::default();
        }
    }

    /// Poses the model, and a camera that it carries, for that frame of the animation.
    pub fn pose(&mut self, frame: u64, renderer: &mut Renderer, uploaded: &mut GpuScene) -> Result<()> {
        let Some(clip) = self.playing() else { return Ok(()) };
        self.scene.animate(clip.index, clip.time_of(frame))?;
        renderer.update(uploaded, &self.scene)?;
        if self.camera.of_file(&self.scene)?.is_some() {
            self.place_camera()?;
        }
        Ok(())
    }

    /// The view at one of `steps` even steps round the model.
    pub fn turned(&self, step: u64, steps: u64) -> View {
        let mut view = self.view.clone();
        if !step.is_multiple_of(steps) {
            let pivot: DVec3 = self.camera.target.unwrap_or_else(|| self.extent().center());
            view.camera = orbited(view.camera, pivot, self.scene.up, (step % steps) as f64 / steps as f64);
        }
        view
    }
}

fn chosen_clip(options: &Options, scene: &Scene, motion: Motion) -> Result<Option<usize>> {
    match &options.animation {
        Some(name) => names::find("animation", name, scene.animations.iter().map(|clip| &clip.name)).map(Some),
        None => Ok(((motion.playing || options.time.is_some()) && !scene.animations.is_empty()).then_some(0)),
    }
}

/// Why a picture that has just been drawn is blank, if it is.
pub fn blankness(renderer: &Renderer, picture: &Picture) -> Option<&'static str> {
    fn is_even<T: PartialEq>(pixels: &[T]) -> bool {
        pixels.len() > 1 && pixels.iter().all(|pixel| *pixel == pixels[0])
    }
    if renderer.stats().occupied_pixels == 0 {
        return Some("nothing is in view; try --camera auto, or --set '*.double_sided=true'");
    }
    let even = if picture.is_linear() { is_even(&picture.to_linear()) } else { is_even(&picture.to_srgb8()) };
    even.then_some("it is all one colour; check the camera, the lights and the background")
}
