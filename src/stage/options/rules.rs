//! Which options go together. None is taken and then ignored.

use super::given::Options;
use super::spec::{Spec, Task, Trait};
use crate::stage::error::{Result, misuse, unfit};
use crate::{Edges, LightRate, Region, Shading, Shadows, Show};

impl Options {
    /// Refuses what is wrong whatever the model. It reads no file.
    ///
    /// # Errors
    /// If options contradict each other, one would have no effect, or the picture is over the limit.
    pub fn check(&self) -> Result<()> {
        for (spec, _) in self.given() {
            spec.traits.iter().try_for_each(|rule| match *rule {
                Trait::Excludes(other) => {
                    misuse(self.has(other), format_args!("--{} cannot be used with --{other}", spec.name))
                }
                Trait::Needs(other) => misuse(!self.has(other), format_args!("--{} needs --{other}", spec.name)),
                _ => Ok(()),
            })?;
        }
        if let Some((name, why)) = self.idle() {
            misuse(true, format_args!("--{name} has no effect {why}"))?;
        }
        if let Some(problem) = self.settings().why_not_baked().filter(|_| self.task() == Task::Bake) {
            misuse(true, problem)?;
        }
        self.viewpoint().check()?;
        self.check_textures()?;
        self.check_size()
    }

    /// Takes back the options that would have no effect beside the others, and that [`Options::check`] refuses.
    pub fn prune(&mut self) -> &mut Self {
        while let Some((name, _)) = self.idle() {
            self.retain(|spec| spec.name != name);
        }
        self
    }

    pub(in crate::stage) fn check_without_file(&self) -> Result<()> {
        let problem = |name| format!("--{name} needs a MODEL");
        self.given().try_for_each(|(spec, _)| misuse(spec.is(Trait::Reading), problem(spec.name)))
    }

    /// An option that has no effect, and why not.
    fn idle(&self) -> Option<(&'static str, &'static str)> {
        let settings = self.settings();
        let lightless = match settings.show {
            Show::Matte(_) => Some("with --matte"),
            _ if settings.shading == Shading::Unlit => Some("with --shading unlit"),
            Show::Fragments | Show::Slots | Show::Level => Some("with this --debug view"),
            _ => None,
        };
        // These light the background too.
        let of_surroundings = ["environment", "environment-turn", "ambient", "exposure", "tone-map"];
        let needs_light = |spec: &Spec| {
            spec.is(Trait::Lighting) && !(settings.shows_environment && of_surroundings.contains(&spec.name))
        };
        let lighting = self.given().find(|(spec, value)| needs_light(spec) && *value != "off" && *value != "unlit");
        let has_backdrop = settings.shows_environment || self.values.model.background.is_some();
        let has_areas = settings.light_rate != LightRate::One;
        let rules = [
            ("ground", "with --shadows=off", self.has("shadows") && settings.shadows == Shadows::Off),
            ("softness", "with --shadows=off", self.has("shadows") && settings.shadows == Shadows::Off),
            ("edges", "with --matte", settings.edges != Edges::Off && !settings.draws_edges()),
            // In the window, a key turns them on.
            ("edge-color", "without --edges", !settings.draws_edges() && self.task() != Task::View),
            ("environment", "with --ambient 0", settings.ambient == 0.0),
            ("ao-radius", "with --ao off", !settings.occlusion),
            ("ao-radius", "with --ambient 0", settings.ambient == 0.0),
            ("ao", "with --ambient 0", settings.occlusion && settings.ambient == 0.0),
            ("background-blur", "without --background environment", !settings.shows_environment),
            (
                "background",
                "as the environment, with --ambient 0",
                settings.shows_environment && settings.ambient == 0.0,
            ),
            (
                "background",
                "as a picture or the environment, with --debug",
                has_backdrop && settings.show != Show::Color,
            ),
            ("light-rate", "on an address map", has_areas && self.task() == Task::Bake),
            ("light-rate", "with --debug", has_areas && settings.show != Show::Color),
        ];
        let broken = rules.into_iter().find(|&(name, _, applies)| applies && self.has(name));
        broken.map(|(name, why, _)| (name, why)).or(lighting.map(|(spec, _)| spec.name).zip(lightless))
    }

    fn check_textures(&self) -> Result<()> {
        let sources = &self.values.model.textures;
        for (index, (material, path)) in sources.iter().enumerate() {
            let mut earlier = sources[..index].iter();
            misuse(earlier.clone().any(|other| other.0 == *material), format!("{material:?} has two --texture"))?;
            misuse(path == "-" && earlier.any(|other| other.1 == "-"), "only one source can be standard input")?;
            let problem = "standard input can be read only once, so it cannot be a batch's --texture";
            misuse(path == "-" && self.task() == Task::Batch, problem)?;
        }
        Ok(())
    }

    fn check_size(&self) -> Result<()> {
        let size = self.size();
        let sticks_out = |region: Region| (0..2).any(|i| region.origin[i].saturating_add(region.size[i]) > size[i]);
        let problem = format_args!("--region must lie within the picture, which is {}x{}", size[0], size[1]);
        misuse(self.values.region.is_some_and(sticks_out), problem)?;
        let [width, height] = self.drawn_size();
        let (pixels, limit) = (u64::from(width) * u64::from(height), self.values.output_pixels);
        let problem = format_args!(
            "a picture of {width}x{height} is over the limit of {limit} pixels; draw it in parts with --region, \
             or allow it with --limit output_pixels={pixels}"
        );
        unfit(pixels > limit, problem)
    }
}
