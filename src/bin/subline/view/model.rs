//! The model that is shown, with its camera and its clock.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use subline::glam::DVec2;
use subline::stage::{Goal, Options, Stage, Viewpoint};
use subline::{Camera, GpuScene, Renderer, Settings, View};

use super::command;
use super::orbit::Orbit;
use crate::console::Talk;

/// What it takes to load a model, or to load it again.
#[derive(Clone)]
pub struct Source {
    pub path: Option<PathBuf>,
    pub options: Options,
    pub talk: Talk,
}

impl Source {
    pub fn load(self) -> Result<(Self, Stage)> {
        let stage = Stage::load(self.path.as_deref(), &self.options, Goal::Frames)?;
        Ok((self, stage))
    }

    /// A file that takes this one's place.
    pub fn another(&self, path: &Path) -> Self {
        let mut source = Self { path: Some(path.into()), ..self.clone() };
        source.options.for_any_model();
        source
    }
}

pub struct Model {
    pub source: Source,
    pub stage: Stage,
    pub uploaded: GpuScene,
    pub is_playing: bool,
    /// Places the camera anew for each frame, so that it fits a resized window and follows an animation.
    camera: Viewpoint,
    /// Once the user has moved the camera.
    orbit: Option<Orbit>,
    /// In the clip, which loops, and in the videos, which loop by themselves.
    clip_time: f64,
    video_time: f64,
}

impl Model {
    pub fn new((source, mut stage): (Source, Stage), renderer: &mut Renderer) -> Result<Self> {
        let uploaded = stage.upload(renderer)?;
        let options = &source.options;
        source.talk.warn_all(&stage.name, &stage.scene.warnings);
        stage.lighten();
        let is_playing = options.time().is_none() && (stage.duration().is_some() || stage.has_videos());
        let (camera, start) = (options.viewpoint().clone(), options.time().unwrap_or(0.0));
        Ok(Self { source, stage, uploaded, is_playing, camera, orbit: None, clip_time: start, video_time: start })
    }

    /// Goes on where an earlier version of the same file was.
    pub fn follow(&mut self, earlier: &Self, renderer: &mut Renderer) -> Result<()> {
        if earlier.camera.of_file(&self.stage.scene).is_ok() {
            (self.camera, self.orbit) = (earlier.camera.clone(), earlier.orbit.clone());
        }
        if self.time().is_some() && earlier.time().is_some() {
            (self.is_playing, self.clip_time) = (earlier.is_playing, earlier.clip_time);
            self.advance(Duration::ZERO, renderer)?;
        }
        Ok(())
    }

    pub fn camera(&self, size: [u32; 2]) -> Result<Camera> {
        Ok(self.stage.camera(&self.camera, size)?)
    }

    pub fn set_camera(&mut self, camera: Viewpoint) {
        (self.camera, self.orbit) = (camera, None);
    }

    /// The controls for the present camera.
    pub fn orbit(&self, size: [u32; 2]) -> Result<Orbit> {
        match &self.orbit {
            Some(orbit) => Ok(orbit.clone()),
            None => Ok(Orbit::new(&self.camera(size)?, self.stage.extent(), self.stage.scene.up)),
        }
    }

    pub fn steer(&mut self, renderer: &mut Renderer, size: [u32; 2], steer: impl FnOnce(&mut Orbit)) -> Result<()> {
        let mut orbit = self.orbit(size)?;
        // A file's camera often stands within a room or a landscape, whose centre says nothing of what it looks at.
        if self.camera.of_file(&self.stage.scene)?.is_some() {
            let mut depths = renderer.render_data(&self.uploaded, &View::new(self.camera(size)?, [16, 16]))?.depth;
            depths.retain(|depth| depth.is_finite() && *depth > 0.0);
            depths.sort_by(f32::total_cmp);
            // Nearer than the median, since much of what shows is backdrop.
            if let Some(&depth) = depths.get(depths.len() / 3) {
                orbit.center_on(DVec2::ZERO, depth.into());
            }
        }
        steer(&mut orbit);
        (self.camera, self.orbit) = (orbit.args(), Some(orbit));
        Ok(())
    }

    /// Goes to the file's next camera, or its previous one, and says which that is.
    pub fn next_camera(&mut self, backwards: bool) -> Result<String> {
        let count = self.stage.scene.cameras.len();
        if count == 0 {
            return Ok("the model has no cameras".into());
        }
        let stride = if backwards { count - 1 } else { 1 };
        let index = self.camera.of_file(&self.stage.scene)?.map_or(0, |index| (index + stride) % count);
        self.set_camera(Viewpoint::default());
        self.camera.camera = Some(index.to_string());
        Ok(format!("camera {index} {}", self.stage.scene.cameras[index].name))
    }

    /// The moment that is shown, if anything moves.
    pub fn time(&self) -> Option<f64> {
        self.stage.duration().map(|_| self.clip_time).or(self.stage.has_videos().then_some(self.video_time))
    }

    /// The time between frames that are worth drawing while it plays.
    pub fn frame_interval(&self) -> Duration {
        let fps = if self.stage.duration().is_some() { 60.0 } else { self.stage.timeline().fps().clamp(1.0, 60.0) };
        Duration::from_secs(1).div_f64(fps)
    }

    pub fn advance(&mut self, by: Duration, renderer: &mut Renderer) -> Result<()> {
        if let Some(duration) = self.stage.duration() {
            self.clip_time = (self.clip_time + by.as_secs_f64()) % duration.max(f64::MIN_POSITIVE);
            self.stage.pose(self.clip_time, renderer, &mut self.uploaded)?;
        }
        self.video_time += by.as_secs_f64();
        Ok(self.stage.show_videos(self.video_time, renderer, &mut self.uploaded)?)
    }

    pub fn render_command(&self, size: [u32; 2], settings: &Settings) -> Result<String> {
        // A fitted camera is spelt out: `render` would fit one pose, where the window fits them all.
        let camera = match self.camera.of_file(&self.stage.scene)? {
            Some(_) => self.camera.clone(),
            None => self.orbit(size)?.args(),
        };
        let path = self.source.path.as_deref().map(Path::to_string_lossy);
        let options = command::options(&self.source.options, size, settings, &camera, self.time())?;
        Ok(command::line(path.as_deref(), &options))
    }
}
