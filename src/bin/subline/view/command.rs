//! The command line that the viewer was started with, and the `render` command for what it shows.

use std::ffi::OsString;

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{Args as _, FromArgMatches};
use subline::{Settings, Shading, Shadows, Show};

use super::{Args, switches};
use crate::options::Options;
use crate::options::camera::CameraArgs;

const CAMERA: &[&str] = &["camera", "eye", "target", "azimuth", "elevation", "fov", "ortho", "ortho-height", "zoom"];
/// Those that name a part of one model, or a place in it.
const OF_MODEL: &[&str] = &["set", "texture", "fit", "matrix", "animation", "time", "matte", "scene", "light"];
/// Those that the window, a key or the clock decides, and those that have no bearing on the picture.
const LIVE: &[&str] = &["size", "samples", "grid", "slots", "overflow", "shading", "shadows", "debug", "time", "stats"];
/// Those that `render` refuses where nothing is lit.
const LIGHTING: &[&str] =
    &["light", "ambient", "environment", "exposure", "tone-map", "shadows", "ground", "light-rate"];

/// Options by their long names, each with its value as it was typed.
#[derive(Clone, Debug)]
pub struct Flags(Vec<(String, Option<String>)>);

fn grammar() -> clap::Command {
    Args::augment_args(clap::Command::new("view")).args_override_self(true)
}

impl Flags {
    /// `words` begin with the subcommand's name.
    pub fn of(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Result<Self> {
        let (grammar, mut flags) = (grammar(), Vec::new());
        let matches = grammar.clone().try_get_matches_from(words)?;
        for option in grammar.get_arguments() {
            let id = option.get_id().as_str();
            let (Some(name), Some(ValueSource::CommandLine)) = (option.get_long(), matches.value_source(id)) else {
                continue;
            };
            for value in matches.get_raw(id).into_iter().flatten() {
                flags.push((name.into(), option.get_action().takes_values().then(|| value.to_string_lossy().into())));
            }
        }
        Ok(Self(flags))
    }

    /// The flags that make sense for any model, and the options that they come to.
    pub fn for_another_model(&self) -> Result<(Self, Options)> {
        let mut flags = self.clone();
        flags.remove(CAMERA);
        flags.remove(OF_MODEL);
        let words = flags
            .0
            .iter()
            .map(|(name, value)| value.iter().fold(format!("--{name}"), |flag, value| flag + "=" + value));
        let matches = grammar().try_get_matches_from(["view".to_owned()].into_iter().chain(words))?;
        Ok((flags, Args::from_arg_matches(&matches)?.options))
    }

    fn remove(&mut self, names: &[&str]) {
        self.0.retain(|(name, _)| !names.contains(&name.as_str()));
    }

    fn add(&mut self, name: &str, value: Option<impl ToString>) {
        self.0.extend(value.map(|value| (name.into(), Some(value.to_string()))));
    }

    /// The command that draws this view to a file, for a POSIX shell.
    pub fn render(
        &self,
        model: Option<&str>,
        size: [u32; 2],
        settings: &Settings,
        camera: &CameraArgs,
        time: Option<f64>,
    ) -> String {
        let mut flags = self.clone();
        flags.remove(CAMERA);
        flags.remove(LIVE);
        flags.add("size", Some(format!("{}x{}", size[0], size[1])));
        switches::named(settings).into_iter().for_each(|(name, value)| flags.add(name, Some(value)));
        flags.add("time", time);
        flags.add("camera", camera.camera.as_ref());
        for (name, point) in [("eye", camera.eye), ("target", camera.target)] {
            flags.add(name, point.map(|point| format!("{},{},{}", point.x, point.y, point.z)));
        }
        for (name, number) in [("fov", camera.fov), ("ortho-height", camera.ortho_height), ("zoom", camera.zoom)] {
            flags.add(name, number);
        }
        flags.0.extend(camera.ortho.then(|| ("ortho".into(), None)));

        if !matches!(settings.show, Show::Matte(_)) {
            flags.remove(&["matte"]);
        }
        if settings.shading == Shading::Unlit {
            flags.remove(LIGHTING);
        } else if !matches!(settings.show, Show::Color | Show::Overflow) {
            flags.remove(LIGHTING);
            flags.remove(&["shading"]);
        } else if settings.shadows == Shadows::Off {
            flags.remove(&["ground"]);
        }

        let model = model.map(|path| quoted(&if path.starts_with('-') { format!("./{path}") } else { path.into() }));
        let flags = flags
            .0
            .iter()
            .map(|(name, value)| value.iter().fold(format!("--{name}"), |flag, value| flag + "=" + &quoted(value)));
        let words: Vec<String> = model.into_iter().chain(flags).collect();
        format!("subline render {} -o view.png", words.join(" "))
    }
}

fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|letter| letter.is_alphanumeric() || "+-_.,/:=%@".contains(letter));
    if is_plain && !word.is_empty() { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(line: &str) -> Flags {
        Flags::of(line.split(' ')).unwrap()
    }

    #[test]
    fn the_command_keeps_what_was_typed_and_replaces_what_has_changed() {
        let flags = flags("view a.glb --samples 1 --set *.roughness=0.3 --azimuth -20 -q");
        let camera = CameraArgs { camera: Some("1".into()), ..CameraArgs::default() };
        assert_eq!(
            flags.render(Some("it's.glb"), [30, 20], &Settings::default(), &camera, Some(0.5)),
            "subline render 'it'\\''s.glb' --set='*.roughness=0.3' --quiet --size=30x20 --samples=64 --slots=4 \
             --overflow=merge --shading=polar --shadows=off --time=0.5 --camera=1 -o view.png"
        );
    }

    #[test]
    fn no_key_leads_to_a_command_that_is_refused() {
        let (flags, mut settings) = (flags("view --ground --ambient 2 --grid 4x4"), Settings::default());
        // Every combination of 5 shadings, 3 kinds of shadow and 5 views.
        for press in 1..=75 {
            let keys = [("a", 1), ("l", 1), ("s", 5), ("d", 15)].into_iter().filter(|(_, every)| press % every == 0);
            keys.for_each(|(key, _)| assert!(switches::step(&mut settings, key, false)));
            let command = flags.render(None, [8, 8], &settings, &CameraArgs::default(), None);
            let words = command.strip_suffix(" -o view.png").unwrap().split(' ').skip(1);
            let options = Args::from_arg_matches(&grammar().try_get_matches_from(words).unwrap()).unwrap().options;
            options.check(false).unwrap_or_else(|error| panic!("{command}: {error}"));
        }
    }

    #[test]
    fn another_model_keeps_the_look_but_not_what_names_the_first() {
        let (_, options) =
            flags("view a.glb --slots 8 --ground --camera Top --animation Run").for_another_model().unwrap();
        assert_eq!((options.look.slots, options.look.ground), (Some(8), true));
        assert_eq!((options.camera.camera, options.animation), (None, None));
    }
}
