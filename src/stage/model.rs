//! A model with the options applied: ready to upload, and to give its frames.

use std::path::Path;
use std::sync::OnceLock;

use super::clip::Clip;
use super::error::{About, Result, misuse, unfit};
use super::names;
use super::options::{Options, Task};
use super::shot::{Shot, blankness};
use super::sight::Sight;
use super::timeline::{Goal, Motion, Timeline};
use super::videos::{self, Videos};
use super::viewpoint::{Subject, Viewpoint, orbited};
use crate::media::Source;
use crate::remap::AddressMap;
use crate::{Camera, Extent, GpuScene, Picture, Renderer, Scene, Shading, Shadows, Show, SourceSlot, Topology, View};

/// Degrees across the studio's light, over the ground.
const STUDIO_SOFTNESS: f32 = 24.0;

/// A model with [`Options`] applied. Its camera, lights and ground allow for every frame.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stage {
    /// What messages call the model.
    pub name: String,
    /// Posed for the present frame. Its warnings are yet to be shown.
    pub scene: Scene,
    /// For the present frame, before the turntable has turned it.
    pub view: View,
    options: Options,
    built_in: bool,
    clip: Option<Clip>,
    videos: Videos<Vec<SourceSlot>>,
    timeline: Timeline,
    /// Of all frames, if anything needed it.
    sight: OnceLock<Sight>,
}

/// What the options name besides the model. It is read first, as a model may take long.
struct Props {
    sources: Vec<Source>,
    fps: f64,
    environment: Option<Picture>,
    background: Option<Picture>,
    built_in: bool,
}

impl Props {
    fn open(options: &Options) -> Result<Self> {
        options.check()?;
        let ((sources, fps), model) = (videos::open(options)?, &options.values.model);
        let [environment, background] = [&model.environment, &model.background]
            .map(|path| path.as_ref().map(|path| options.picture(path)).transpose());
        Ok(Self { sources, fps, environment: environment?, background: background?, built_in: false })
    }
}

impl Stage {
    /// Loads a model, or with none the built-in scene.
    ///
    /// # Errors
    /// If the options do not go together or do not fit the model, or a file cannot be read.
    pub fn load(model: Option<&Path>, options: &Options, goal: Goal) -> Result<Self> {
        let Some(path) = model else {
            options.check_without_file()?;
            let (name, props) = ("the built-in scene", Props { built_in: true, ..Props::open(options)? });
            return Self::build(name.into(), crate::builtin::showcase(), options, props, goal).about(name);
        };
        let props = Props::open(options)?;
        let name = path.display().to_string();
        Self::build(name.clone(), options.load(path)?, options, props, goal).about(name)
    }

    /// Stages a scene that is in memory. `name` is for messages.
    ///
    /// # Errors
    /// As for [`Stage::load`]; also if an option says how to read a model's file.
    pub fn new(name: &str, scene: Scene, options: &Options, goal: Goal) -> Result<Self> {
        options.check_without_file()?;
        scene.validate().about(name)?;
        Self::build(name.into(), scene, options, Props::open(options)?, goal).about(name)
    }

    /// Finds what would fail for every model.
    ///
    /// # Errors
    /// If the options do not go together, or a picture or video that they name cannot be read.
    pub fn try_out(options: &Options) -> Result<()> {
        Props::open(options).map(drop)
    }

    fn build(name: String, mut scene: Scene, options: &Options, props: Props, goal: Goal) -> Result<Self> {
        let (model, motion) = (&options.values.model, Motion::of(options, goal));
        scene.environment = props.environment.or(scene.environment);
        scene.background = props.background.or(scene.background.filter(|_| !options.has("background")));
        scene.up = model.up.unwrap_or(scene.up);
        for (material, key, value) in &model.changes {
            for index in names::materials(&scene, material)? {
                scene.materials[index].set(key, value)?;
            }
        }
        let videos = Videos::mount(options, props.sources, &mut scene)?;
        let clip = Clip::chosen(options, &scene, motion.playing, props.fps)?;
        let sight = match &clip {
            Some(clip) if motion.playing => OnceLock::from(clip.sight(&mut scene, model.frames_all)?),
            Some(clip) => clip.pose(&mut scene, clip.start).map(|()| OnceLock::new())?,
            None => OnceLock::new(),
        };
        let frames = clip.as_ref().filter(|_| motion.playing).map(Clip::frames);
        let timeline = Timeline::new(options, motion, props.fps, frames, &videos)?;
        let view = View::new(Camera::default(), options.values.size);
        let mut stage = Self {
            name,
            scene,
            view,
            options: options.clone(),
            built_in: props.built_in,
            clip,
            videos,
            timeline,
            sight,
        };
        if motion.turn.is_some() || options.task() == Task::View {
            // It is needed after the meshes have gone.
            stage.extent();
        }
        stage.view = stage.view_for(options)?;
        stage.furnish();
        stage.warn().map(|()| stage)
    }

    fn view_for(&self, options: &Options) -> Result<View> {
        let values = &options.values;
        let mut view = View::new(self.camera(&values.viewpoint, values.size)?, values.size);
        (view.region, view.settings) = (values.region, values.settings.clone());
        // The built-in scene is made for shadows. They take seconds without a GPU, which is too long in a window.
        let is_lit = values.settings.shading != Shading::Unlit && values.matte.is_none();
        let is_shown_off = self.built_in && is_lit && options.task() != Task::View;
        if (values.model.ground || values.settings.softness > 0.0 || is_shown_off) && !options.has("shadows") {
            view.settings.shadows = Shadows::Fine;
        }
        if values.model.ground
            && values.model.lights.is_empty()
            && self.scene.lights.is_empty()
            && !options.has("softness")
        {
            view.settings.softness = STUDIO_SOFTNESS;
        }
        if let Some(name) = &values.matte {
            view.settings.show = Show::Matte(names::find("node", name, self.scene.nodes.iter().map(|n| &n.name))?);
        }
        Ok(view)
    }

    /// Adds the lights and the ground.
    fn furnish(&mut self) {
        for spec in &self.options.values.model.lights {
            let light = spec.light(|| self.extent().center());
            self.scene.lights.push(light);
        }
        if self.options.values.model.ground {
            let extent = self.extent().clone();
            self.scene.add_ground(&extent);
        }
    }

    /// Warns of options that find nothing to act on, and of what they leave out.
    fn warn(&mut self) -> Result<()> {
        let lacks = |topology| self.scene.meshes.iter().all(|mesh| mesh.topology != topology);
        let idle = [
            ("line-width", "lines", lacks(Topology::Lines) && !self.view.settings.draws_edges()),
            ("point-size", "points", lacks(Topology::Points)),
            ("time", "animation", self.clip.is_none() && !self.videos.any()),
        ];
        for (name, what, _) in idle.into_iter().filter(|&(name, _, lacks)| lacks && self.options.has(name)) {
            let problem = format!("--{name} has no effect, as the model has no {what}");
            misuse(name == "time" && self.options.task() == Task::Render, &problem)?;
            self.scene.warnings.push(problem);
        }
        let is_framed = self.options.viewpoint().follows_model(&self.scene);
        if self.options.has("framing") && !is_framed && self.sight.get().is_none() {
            self.scene.warnings.push("--framing has no effect, as the camera does not follow the model".into());
        }
        self.scene.warnings.extend(self.sight.get().filter(|_| is_framed).and_then(Sight::warning));
        let advice = self.clip.as_ref().and_then(|clip| clip.advice(&self.options, &self.scene));
        self.scene.warnings.extend(advice);
        if let Some(Clip { duration, .. }) = self.clip.as_ref().filter(|clip| clip.start > clip.duration + 1e-3) {
            self.scene.warnings.push(format!("--time is past the animation's end, at {duration:.3} s"));
        }
        Ok(())
    }

    /// Starts the frames again with another camera, size or settings, for which nothing has to be uploaded. Returns
    /// false, and changes nothing, if the options differ in more than that. It must not follow [`Stage::lighten`].
    ///
    /// # Errors
    /// If the options do not go together or do not fit the model.
    pub fn retake(&mut self, options: &Options) -> Result<bool> {
        options.check()?;
        if !self.options.has_the_scene_of(options) {
            return Ok(false);
        }
        let (motion, fps) = (self.timeline.motion, self.timeline.fps());
        let timeline = Timeline::new(options, motion, fps, self.playing().map(Clip::frames), &self.videos)?;
        (self.view, self.timeline) = (self.view_for(options).about(&self.name)?, timeline);
        self.options = options.clone();
        Ok(true)
    }

    /// Which frames there are.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// The space that is framed: what can be seen of the model in any frame, or with `--framing all` everything.
    pub fn extent(&self) -> &Extent {
        &self.sight.get_or_init(|| Sight::of(&self.scene, self.options.values.model.frames_all)).extent
    }

    /// The camera from that viewpoint, for the scene as it is now posed and a picture of that size.
    ///
    /// # Errors
    /// If the scene has no such camera, or the eye has nothing to look at.
    pub fn camera(&self, viewpoint: &Viewpoint, size: [u32; 2]) -> Result<Camera> {
        let turning = self.timeline.motion.turn.is_some();
        viewpoint.place(&Subject { scene: &self.scene, extent: &|| self.extent(), size, turning })
    }

    /// Takes the scene to the device, and adds the device's warnings to the scene's.
    ///
    /// # Errors
    /// As for [`Renderer::upload`].
    pub fn upload(&mut self, renderer: &mut Renderer) -> Result<GpuScene> {
        let uploaded = renderer.upload(&self.scene).about(&self.name)?;
        self.scene.warnings.extend_from_slice(uploaded.warnings());
        Ok(uploaded)
    }

    /// Frees the meshes and pictures that have been uploaded, unless later frames need them.
    pub fn lighten(&mut self) {
        if self.playing().is_none() {
            (self.scene.meshes, self.scene.pictures, self.scene.environment, self.scene.background) =
                Default::default();
        }
    }

    /// Draws the next frame, or returns `None` after the last. `uploaded` is what [`Stage::upload`] gave.
    ///
    /// # Errors
    /// If a video is damaged, or the frame cannot be drawn.
    pub fn next_frame(&mut self, renderer: &mut Renderer, uploaded: &mut GpuScene) -> Result<Option<Shot>> {
        let Some(number) = self.timeline.advance(&mut self.videos)? else { return Ok(None) };
        self.show_videos(self.timeline.seconds(number), renderer, uploaded)?;
        if let Some(seconds) = self.playing().map(|clip| clip.time_of(number)) {
            self.pose(seconds, renderer, uploaded).about(&self.name)?;
        }
        let mut view = self.view.clone();
        if let Some(steps) = self.timeline.motion.turn.filter(|&steps| !number.is_multiple_of(steps)) {
            let pivot = self.options.values.viewpoint.target.unwrap_or_else(|| self.extent().center());
            view.camera = orbited(view.camera, pivot, self.scene.up, (number % steps) as f64 / steps as f64);
        }
        let picture = renderer.render_image(uploaded, &view).about(&self.name)?;
        Ok(Some(Shot { number, blank: blankness(renderer.stats(), &picture), picture, view }))
    }

    /// Draws the view into an address map. `live` are materials by name or index, or `*` for all.
    ///
    /// # Errors
    /// As for [`Renderer::bake`]; also if a material is unknown, or none of them is in view.
    pub fn bake(&self, renderer: &mut Renderer, live: &[impl AsRef<str>]) -> Result<AddressMap> {
        let live = live.iter().map(|name| names::materials(&self.scene, name.as_ref())).collect::<Result<Vec<_>>>();
        let map = renderer.bake(&self.scene, &self.view, &live.about(&self.name)?.concat()).about(&self.name)?;
        unfit(map.live_pixels() == 0, "no live material is in view; try another camera").about(&self.name)?;
        Ok(map)
    }

    fn playing(&self) -> Option<&Clip> {
        self.clip.as_ref().filter(|_| self.timeline.motion.playing)
    }

    /// The seconds of the animation that is posed or played, if one is.
    pub fn duration(&self) -> Option<f64> {
        self.clip.as_ref().map(|clip| clip.duration)
    }

    /// Whether a texture moves.
    pub fn has_videos(&self) -> bool {
        self.videos.any()
    }

    /// For a caller with a clock of its own: poses the model, and a camera that it carries, at that second.
    ///
    /// # Errors
    /// As for [`Renderer::update`].
    pub fn pose(&mut self, seconds: f64, renderer: &mut Renderer, uploaded: &mut GpuScene) -> Result<()> {
        let Some(clip) = &self.clip else { return Ok(()) };
        clip.pose(&mut self.scene, seconds)?;
        renderer.update(uploaded, &self.scene)?;
        let viewpoint = &self.options.values.viewpoint;
        if viewpoint.of_file(&self.scene)?.is_some() {
            self.view.camera = self.camera(viewpoint, self.view.size)?;
        }
        Ok(())
    }

    /// For a caller with a clock of its own: takes the videos' frames of that second to the device.
    ///
    /// # Errors
    /// If a video is damaged.
    pub fn show_videos(&mut self, seconds: f64, renderer: &mut Renderer, uploaded: &mut GpuScene) -> Result<()> {
        self.videos.show(seconds, |holders, frame| {
            let replace =
                |holder: &SourceSlot| renderer.replace_picture(uploaded, holder.index(), &holder.prepare(frame));
            Ok(holders.iter().try_for_each(replace)?)
        })
    }
}
