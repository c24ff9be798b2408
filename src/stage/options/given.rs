//! The options that were given, by name and as text.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::spec::{Spec, Task, Trait};
use super::values::Values;
use crate::remap::AddressMap;
use crate::stage::error::{Cause, Result};
use crate::stage::viewpoint::Viewpoint;
use crate::{Picture, Renderer, Samples, Scene, Settings, media};

/// The options of one of the command's subcommands, as `docs/cli.md` lists them.
///
/// Two are equal if they come to the same, whether a default is spelt out or not.
#[derive(Clone, Debug)]
pub struct Options {
    task: Task,
    pub(super) given: Vec<(&'static Spec, OsString)>,
    pub(in crate::stage) values: Values,
}

impl PartialEq for Options {
    fn eq(&self, other: &Self) -> bool {
        (self.task, &self.values) == (other.task, &other.values)
    }
}

impl Options {
    /// The task's defaults.
    pub fn new(task: Task) -> Self {
        let mut values = Values::default();
        values.settings.occlusion = true;
        if task == Task::View {
            values.settings.samples = Samples::X16;
        }
        Self { task, given: Vec::new(), values }
    }

    /// Gives an option the value that it would have on the command line. `_` may stand for `-` in the name. What can
    /// be on or off also takes `true` and `false`.
    ///
    /// # Errors
    /// If the task has no such option, or the value is wrong. Nothing has changed then.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<&mut Self> {
        let name = name.replace('_', "-");
        let spec = self.task.options().find(|spec| spec.name == name).ok_or(Cause::UnknownOption(name))?;
        let value = match (value.as_ref().to_str(), spec.choices.contains(&"off")) {
            (Some("false"), _) if spec.value.is_none() => return Ok(self.retain(|other| other.name != spec.name)),
            (Some("false"), true) => "off".as_ref(),
            (Some("true"), true) => spec.implied.unwrap_or("on").as_ref(),
            _ => value.as_ref(),
        };
        let wrong =
            |problem| Cause::Usage(format!("invalid value '{}' for --{}: {problem}", value.display(), spec.name));
        let size = self.values.size;
        (spec.apply)(&mut self.values, value).map_err(wrong)?;
        // A camera's own size gives way to `--size`, whichever comes first.
        if spec.name != "size" && self.has("size") {
            self.values.size = size;
        }
        self.given.retain(|(other, _)| spec.repeats || other.name != spec.name);
        self.given.push((spec, value.into()));
        Ok(self)
    }

    /// Has a picture in memory stand for the file of that name, in `background`, `environment`, `texture` and `table`.
    pub fn provide(&mut self, name: impl Into<PathBuf>, picture: Picture) -> &mut Self {
        let (name, pictures) = (name.into(), &mut self.values.model.pictures);
        pictures.retain(|(other, _)| *other != name);
        pictures.push((name, picture));
        self
    }

    /// Takes back every option that is not to be kept.
    pub fn retain(&mut self, mut keep: impl FnMut(&Spec) -> bool) -> &mut Self {
        let Self { given, values, .. } = std::mem::replace(self, Self::new(self.task));
        self.given = given.into_iter().filter(|(spec, _)| keep(spec)).collect();
        self.values.model.pictures = values.model.pictures;
        // Each value has been taken before, so none fails. A camera is not read again: its file may have been a pipe.
        for (spec, value) in self.given.iter().filter(|(spec, _)| spec.name != "camera-from") {
            _ = (spec.apply)(&mut self.values, value);
        }
        if self.has("camera-from") {
            (self.values.size, self.values.viewpoint.camera_from) = (values.size, values.viewpoint.camera_from);
        }
        self
    }

    /// Takes back the options that name a part of one model, or a place in it.
    pub fn for_any_model(&mut self) -> &mut Self {
        self.retain(|spec| !spec.is(Trait::OfModel))
    }

    /// What they are for.
    pub fn task(&self) -> Task {
        self.task
    }

    /// The options that were given and count, each with its value, in their order.
    pub fn given(&self) -> impl Iterator<Item = (&'static Spec, &OsStr)> {
        self.given.iter().map(|(spec, value)| (*spec, value.as_os_str()))
    }

    /// The last value of that option, if it was given.
    pub fn get(&self, name: &str) -> Option<&OsStr> {
        self.given().filter(|(spec, _)| spec.name == name).map(|(_, value)| value).last()
    }

    /// The settings, as far as they do not depend on the model. [`Stage::view`](crate::stage::Stage::view) has all.
    pub fn settings(&self) -> &Settings {
        &self.values.settings
    }

    /// What places the camera.
    pub fn viewpoint(&self) -> &Viewpoint {
        &self.values.viewpoint
    }

    /// The size of the whole picture.
    pub fn size(&self) -> [u32; 2] {
        self.values.size
    }

    /// The moment of the first frame, in seconds.
    pub fn time(&self) -> Option<f64> {
        self.values.model.time
    }

    /// The pictures and videos that the options name to be read. A sequence's name is followed by its files.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let files = self.given().filter(|(spec, _)| spec.is(Trait::Input)).map(|(_, path)| PathBuf::from(path));
        let files = files.chain(self.values.model.background.clone());
        let sources = self.values.model.textures.iter().map(|(_, path)| Path::new(path)).filter(|path| *path != "-");
        let files = files.chain(sources.flat_map(|path| [vec![path.into()], media::sequence_files(path)].concat()));
        files.filter(|path| self.provided(path).is_none()).collect()
    }

    /// Opens the device that they ask for.
    ///
    /// # Errors
    /// If there is no such adapter.
    pub fn renderer(&self) -> Result<Renderer> {
        let mut renderer =
            self.values.device.adapter.as_deref().map_or_else(Renderer::headless, Renderer::with_adapter)?;
        self.tune(&mut renderer);
        Ok(renderer)
    }

    /// Applies `--device-memory` to a renderer that [`Options::renderer`] did not make.
    pub fn tune(&self, renderer: &mut Renderer) {
        renderer.set_memory_budget(self.values.device.memory);
    }

    /// Reads a model as they say, and changes nothing in it.
    ///
    /// # Errors
    /// As for [`Scene::load_with`].
    pub fn load(&self, model: &Path) -> Result<Scene> {
        Ok(Scene::load_with(model, &self.values.model.import)?)
    }

    /// [`Options::load`] for a file's content. `name` is as for [`Scene::from_bytes`].
    ///
    /// # Errors
    /// As for [`Scene::from_bytes`].
    pub fn load_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Scene> {
        Ok(Scene::from_bytes(name, bytes, &self.values.model.import)?)
    }

    /// Reads an address map, within `--max-bytes`.
    ///
    /// # Errors
    /// As for [`AddressMap::load_within`].
    pub fn load_map(&self, map: &Path) -> Result<AddressMap> {
        Ok(AddressMap::load_within(map, self.values.map_bytes)?)
    }

    pub(in crate::stage) fn provided(&self, name: &Path) -> Option<&Picture> {
        self.values.model.pictures.iter().find(|(other, _)| other == name).map(|(_, picture)| picture)
    }

    /// The picture of that name, from memory or from its file, within the limit.
    pub(in crate::stage) fn picture(&self, name: &Path) -> Result<Picture> {
        let limit = self.values.model.import.limits.texture_pixels;
        let Some(picture) = self.provided(name) else { return Ok(Picture::load_within(name, limit)?) };
        media::check_size(name, picture.size(), limit)?;
        Ok(picture.clone())
    }

    pub(in crate::stage) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub(in crate::stage) fn takes(&self, name: &str) -> bool {
        self.task.options().any(|spec| spec.name == name)
    }

    /// Whether an option speaks of frames, so that there must be some.
    pub(in crate::stage) fn counts_frames(&self) -> bool {
        self.has("fps") || self.has("frames")
    }

    /// The size of what is drawn: the region, or the whole picture.
    pub(in crate::stage) fn drawn_size(&self) -> [u32; 2] {
        self.values.region.map_or(self.values.size, |region| region.size)
    }

    /// Whether both give the same scene in the same motion.
    pub(in crate::stage) fn has_the_scene_of(&self, other: &Self) -> bool {
        let [a, b] = [self, other].map(|o| (&o.values.model, o.values.turntable, o.values.fps, o.counts_frames()));
        a == b
    }
}
