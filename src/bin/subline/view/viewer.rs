//! The viewer's state, and its frame: coarse while anything moves, refined at rest, and none when nothing changes.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use subline::stage::Stage;
use subline::{Renderer, Settings, View};

use super::film::Film;
use super::loader::{Loaded, Loader, Manner, Purpose};
use super::magnifier;
use super::model::{Model, Source};
use super::overlay::Overlay;
use super::pointer::Pointer;
use super::screen::{Quad, Screen};
use super::stats::{FrameLog, milliseconds};
use super::watch::Watch;
use crate::console;

/// How long nothing must move before the picture is refined.
const REST: Duration = Duration::from_millis(200);
/// How often the model's file is looked at.
const WATCH_EVERY: Duration = Duration::from_millis(250);
/// How often a model that is loading is asked after.
const ASK_EVERY: Duration = Duration::from_millis(20);
/// The most that the clock goes on in one frame, so that a video that decodes slowly does not fall ever further behind.
const LONGEST_STEP: Duration = Duration::from_millis(500);

/// What the picture needs next.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Nothing,
    Sketch,
    /// From that moment on.
    Refining(Instant),
}

pub struct Viewer {
    pub screen: Screen,
    pub renderer: Renderer,
    pub model: Model,
    /// The left side's if the view is split, and then those that keys change.
    pub panes: Vec<Settings>,
    pub overlay: Overlay,
    pub is_magnifying: bool,
    pub pointer: Pointer,
    /// When the model's clock last went on.
    pub clock: Instant,
    film: Film,
    loader: Loader,
    need: Need,
    /// When to try again with a surface that was not to be had.
    retry: Option<Instant>,
    /// With the time of the next look.
    watch: Option<(Watch, Instant)>,
    log: Option<FrameLog>,
}

impl Viewer {
    pub fn new(screen: Screen, loaded: (Source, Stage)) -> Result<Self> {
        let mut renderer = Renderer::new(&screen.device, &screen.queue);
        loaded.0.options.tune(&mut renderer);
        let model = Model::new(loaded, &mut renderer)?;
        let mut viewer = Self {
            panes: Vec::new(),
            overlay: Overlay::default(),
            is_magnifying: false,
            pointer: Pointer::default(),
            clock: Instant::now(),
            film: Film::default(),
            loader: Loader::default(),
            need: Need::Nothing,
            retry: None,
            watch: None,
            log: model.source.talk.stats.then(FrameLog::default),
            screen,
            renderer,
            model,
        };
        viewer.start_afresh();
        Ok(viewer)
    }

    fn start_afresh(&mut self) {
        let path = self.model.source.path.as_deref();
        let name = path.and_then(Path::file_name).map(|name| format!("{} - Subline", name.display()));
        self.screen.window.set_title(&console::plain(name.as_deref().unwrap_or("Subline")));
        self.watch = path.map(|path| (Watch::new(path), Instant::now()));
        self.panes = vec![self.model.stage.view.settings.clone()];
        self.changed();
    }

    /// Starts to load another file. One that cannot be shown leaves the present one in place.
    pub fn open(&mut self, path: &Path) {
        self.load(self.model.source.another(path), Purpose::Open);
    }

    /// Starts to read the model again. The camera and the settings stay.
    pub fn reload(&mut self) {
        self.load(self.model.source.clone(), Purpose::Reload);
    }

    fn load(&mut self, source: Source, purpose: Purpose) {
        self.loader.ask(source, purpose);
        self.overlay.notice = Some("loading".into());
        self.screen.window.request_redraw();
    }

    fn take_up(&mut self, Loaded { mut model, mut renderer, purpose }: Loaded) -> Result<()> {
        if purpose == Purpose::Reload {
            model.follow(&self.model, &mut renderer)?;
        }
        self.overlay.notice = model.stage.scene.warnings.first().map(|warning| format!("warning: {warning}"));
        (self.model, self.renderer) = (model, renderer);
        match purpose {
            Purpose::Open => self.start_afresh(),
            Purpose::Reload => self.changed(),
        }
        Ok(())
    }

    /// Shows an error that the viewer can outlive.
    pub fn complain(&mut self, error: &anyhow::Error) {
        console::report(error);
        self.overlay.notice = Some(format!("error: {error:#}"));
        self.screen.window.request_redraw();
    }

    /// The picture is out of date, and more changes are likely to follow.
    pub fn moved(&mut self) {
        self.film.invalidate();
        self.need = Need::Sketch;
    }

    /// The picture is out of date. The overlay gets a frame to say so first, since new settings compile shaders.
    pub fn changed(&mut self) {
        self.film.invalidate();
        self.film.pace.reconsider();
        self.need = Need::Refining(Instant::now() + Duration::from_millis(20));
        self.screen.window.request_redraw();
    }

    /// The whole window's view for each pane.
    pub fn views(&self, size: [u32; 2]) -> Result<Vec<View>> {
        let mut views = vec![View::new(self.model.camera(size)?, size); self.panes.len()];
        views.iter_mut().zip(&self.panes).for_each(|(view, settings)| view.settings = settings.clone());
        Ok(views)
    }

    /// Asks for a frame if one is due, and returns when to be called again if no event comes first.
    pub fn tick(&mut self) -> Option<Instant> {
        let now = Instant::now();
        if let Some((watch, next)) = self.watch.as_mut().filter(|(_, next)| *next <= now) {
            *next = now + WATCH_EVERY;
            if watch.has_changed() {
                self.reload();
            }
        }
        let (size, divisor) = (self.screen.size().unwrap_or([1; 2]), self.film.pace.divisor());
        let manner = Manner { renderer: &self.renderer, size, panes: &self.panes, divisor };
        if let Some(Err(error)) = self.loader.poll(manner).map(|loaded| self.take_up(loaded?)) {
            self.complain(&error);
        }
        let wanted = match self.need {
            Need::Sketch => Some(now),
            _ if self.model.is_playing => Some(self.clock + self.model.frame_interval()),
            Need::Refining(from) => Some(from),
            Need::Nothing => None,
        };
        let mut due = self.retry.or(wanted).filter(|_| self.screen.size().is_some());
        if due.take_if(|due| *due <= now).is_some() {
            self.screen.window.request_redraw();
        }
        let asking = self.loader.purpose().map(|_| now + ASK_EVERY);
        due.into_iter().chain(asking).chain(self.watch.as_ref().map(|watch| watch.1)).min()
    }

    /// An error from here ends the viewer.
    pub fn frame(&mut self) -> Result<()> {
        let Some(size) = self.screen.size() else { return Ok(()) };
        let start = Instant::now();
        let done = self.expose(size).unwrap_or_else(|error| {
            (self.need, self.model.is_playing) = (Need::Nothing, false);
            self.complain(&error);
            Need::Nothing
        });
        self.present()?;
        let lacks_samples = self.film.pace.omits_samples();
        if done == Need::Sketch {
            self.film.pace.coarse_took(start.elapsed(), self.film.lacks_shadows);
        }
        match (done, &mut self.log) {
            (Need::Sketch, Some(log)) => log.moving(start, self.film.size(), lacks_samples, self.film.time),
            (Need::Refining(_), Some(log)) if self.film.finished().is_some() => log.refined(size, self.film.time),
            _ => {}
        }
        Ok(())
    }

    /// Does what the picture needs now, and returns what that was.
    fn expose(&mut self, size: [u32; 2]) -> Result<Need> {
        let now = Instant::now();
        if self.model.is_playing {
            let step = now - std::mem::replace(&mut self.clock, now);
            self.model.advance(step.min(LONGEST_STEP), &mut self.renderer)?;
            self.moved();
        }
        let (need, views, scene) = (self.need, self.views(size)?, &self.model.uploaded);
        match need {
            Need::Sketch => {
                self.film.sketch(&self.screen, &mut self.renderer, scene, &views)?;
                self.need = Need::Refining(Instant::now() + REST);
            }
            Need::Refining(from) if from <= now => {
                self.film.refine(&self.screen, &mut self.renderer, scene, &views)?;
                if self.film.finished().is_some() {
                    self.need = Need::Nothing;
                }
            }
            _ => return Ok(Need::Nothing),
        }
        Ok(need)
    }

    fn present(&mut self) -> Result<()> {
        let Some(size) = self.screen.size() else { return Ok(()) };
        // A bitmap font stays sharp only at whole multiples.
        let scale = self.screen.window.scale_factor().round().max(1.0) as f32;
        let mut quads = self.film.quads(size);
        quads.extend(self.overlay.quads(&self.screen, size, scale, &self.panes, &self.status()));
        match self.magnify(size, scale) {
            Ok(magnifier) => quads.extend(magnifier),
            Err(error) => {
                self.is_magnifying = false;
                self.complain(&error);
            }
        }
        let is_shown = self.screen.present(size, &quads)?;
        self.retry = (!is_shown).then(|| Instant::now() + Duration::from_millis(100));
        Ok(())
    }

    fn status(&self) -> String {
        let [width, height] = self.film.size();
        let picture = match self.need {
            Need::Refining(_) if !self.film.is_coarse() => "drawing...".into(),
            _ => format!("{width}x{height} in {:.0} ms", milliseconds(self.film.time)),
        };
        let state = if self.model.is_playing { "playing" } else { "paused" };
        let clock = self.model.time().map_or_else(String::new, |time| format!(", {state} at {time:.2} s"));
        format!("{picture}{clock}; H for help")
    }

    /// The magnifier shows only on a refined picture, whose pixels are the window's.
    fn magnify(&mut self, size: [u32; 2], scale: f32) -> Result<Vec<Quad>> {
        let (true, Some(picture), Some(pixel)) = (self.is_magnifying, self.film.finished(), self.pointer.pixel(size))
        else {
            return Ok(Vec::new());
        };
        let views = self.views(size)?;
        let view = &views[if pixel[0] < size[0] / 2 { 0 } else { views.len() - 1 }];
        let report = self.renderer.inspect(&self.model.uploaded, view, pixel)?;
        Ok(magnifier::quads(&self.screen, picture, pixel, &report, &view.settings, scale))
    }
}
