//! The options that make a view's [`Settings`], and the lights.

use std::path::PathBuf;

use anyhow::Result;
use subline::{Exposure, LightRate, Overflow, Samples, Scene, Settings, Shading, Shadows, Show, ToneMap};

use super::light::LightSpec;
use crate::console::misuse;
use crate::names;
use crate::values::{self, Parsed, one_of};

pub const SAMPLES: &[(&str, Samples)] =
    &[("1", Samples::X1), ("16", Samples::X16), ("32", Samples::X32), ("64", Samples::X64), ("256", Samples::X256)];
pub const GRIDS: &[(&str, Samples)] =
    &[("4x4", Samples::Grid4x4), ("8x4", Samples::Grid8x4), ("16x16", Samples::Grid16x16)];
pub const OVERFLOWS: &[(&str, Overflow)] = &[("merge", Overflow::Merge), ("drop", Overflow::Drop)];
pub const SHADINGS: &[(&str, Shading)] = &[
    ("polar", Shading::Polar),
    ("polar-fast", Shading::PolarFast),
    ("planar", Shading::Planar),
    ("vector", Shading::Vector),
    ("unlit", Shading::Unlit),
];
pub const TONE_MAPS: &[(&str, ToneMap)] = &[("neutral", ToneMap::Neutral), ("none", ToneMap::Clip)];
pub const SHADOWS: &[(&str, Shadows)] = &[("fine", Shadows::Fine), ("coarse", Shadows::Coarse), ("off", Shadows::Off)];
pub const LIGHT_RATES: &[(&str, LightRate)] = &[("1", LightRate::One), ("2", LightRate::Two), ("4", LightRate::Four)];
pub const DEBUG_VIEWS: &[(&str, Show)] =
    &[("fragments", Show::Fragments), ("slots", Show::Slots), ("overflow", Show::Overflow), ("level", Show::Level)];

/// Linear RGB, or `None` for transparent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Background(pub Option<[f32; 3]>);

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct LookArgs {
    /// '#rrggbb' or `transparent` [default: a neutral grey]
    #[arg(long, value_name = "COLOR", value_parser = background)]
    pub background: Option<Background>,
    /// Coverage samples in a pixel [default: 64; 16 in `view`]
    #[arg(long, value_name = "N", value_parser = one_of(SAMPLES))]
    pub samples: Option<Samples>,
    /// A plain grid of samples instead
    #[arg(long, value_parser = one_of(GRIDS), conflicts_with = "samples")]
    pub grid: Option<Samples>,
    /// Slots of mask and colour in a pixel, from 2 to 16 [default: 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=16))]
    pub slots: Option<u32>,
    /// What happens when a pixel's slots run out [default: merge]
    #[arg(long, value_name = "RULE", value_parser = one_of(OVERFLOWS))]
    pub overflow: Option<Overflow>,
    /// The most taps along a texture's footprint, from 1 to 8 [default: 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=8))]
    pub anisotropy: Option<u32>,
    /// The width of lines [default: 1.5]
    #[arg(long, value_name = "PIXELS", value_parser = values::within(0.01..=1024.0))]
    pub line_width: Option<f64>,
    /// The size of points [default: 3]
    #[arg(long, value_name = "PIXELS", value_parser = values::within(0.01..=1024.0))]
    pub point_size: Option<f64>,
    /// Show, in white on black, how much of each pixel is this node (a name or index) or one below it
    #[arg(long, value_name = "NODE", conflicts_with_all = ["debug", "background"])]
    pub matte: Option<String>,
    /// Show the pipeline's work in place of the scene
    #[arg(long, value_name = "VIEW", value_parser = one_of(DEBUG_VIEWS))]
    pub debug: Option<Show>,

    /// How the cosines of lighting are found [default: polar]
    #[arg(long, value_name = "MODE", value_parser = one_of(SHADINGS), help_heading = "Light")]
    pub shading: Option<Shading>,
    /// Add a light, such as `point:at=1,2,3` [default: the file's lights, else a studio rig]
    ///
    /// SPEC is a kind, and settings with colons between them:
    ///   directional:direction=X,Y,Z
    ///   point:at=X,Y,Z
    ///   spot:at=X,Y,Z            with target=X,Y,Z or direction=X,Y,Z, and cone=INNER,OUTER or exponent=N
    /// Each takes intensity=N, color=#rrggbb and shadows=off; a point or spot takes range=DISTANCE.
    #[arg(long = "light", value_name = "SPEC", help_heading = "Light", verbatim_doc_comment)]
    pub lights: Vec<LightSpec>,
    /// The strength of the surrounding light; 0 is none [default: 1]
    #[arg(long, value_name = "K", value_parser = values::amount, help_heading = "Light")]
    pub ambient: Option<f32>,
    /// A panorama (.hdr or .exr) as the surrounding light [default: a studio]
    #[arg(long, value_name = "FILE", help_heading = "Light")]
    pub environment: Option<PathBuf>,
    /// A factor on all light [default: auto]
    #[arg(long, value_name = "auto|K", value_parser = exposure, help_heading = "Light")]
    pub exposure: Option<Exposure>,
    /// What becomes of light brighter than white; `none` clips it, or keeps it in EXR [default: neutral]
    #[arg(long, value_name = "MAP", value_parser = one_of(TONE_MAPS), help_heading = "Light")]
    pub tone_map: Option<ToneMap>,
    /// Cast shadows; `coarse` takes one sample for four [default: off, but on in the built-in scene]
    #[arg(long, value_name = "MASK", value_parser = one_of(SHADOWS), help_heading = "Light")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "fine")]
    pub shadows: Option<Shadows>,
    /// Add a floor that shows only the model's shadow, and turn shadows on
    #[arg(long, help_heading = "Light")]
    pub ground: bool,
    /// Pixels that share one evaluation of each light [default: 1]
    #[arg(long, value_name = "N", value_parser = one_of(LIGHT_RATES), help_heading = "Light")]
    pub light_rate: Option<LightRate>,
}

fn background(text: &str) -> Parsed<Background> {
    if text == "transparent" {
        return Ok(Background(None));
    }
    values::color(text).map(|color| Background(Some(color))).map_err(|expected| expected + ", or `transparent`")
}

fn exposure(text: &str) -> Parsed<Exposure> {
    if text == "auto" {
        return Ok(Exposure::Auto);
    }
    values::amount(text).map(Exposure::Fixed).map_err(|expected| expected + ", or `auto`")
}

impl LookArgs {
    pub(super) fn check(&self) -> Result<()> {
        misuse(self.ground && self.shadows == Some(Shadows::Off), "--ground shows only shadows, which are off")?;
        let dark = self.environment.is_some() && self.ambient == Some(0.0);
        misuse(dark, "--environment has no effect with --ambient 0")?;
        let in_slots = self.samples.or(self.grid).is_some_and(|samples| samples.count() > 64)
            || self.overflow == Some(Overflow::Drop)
            || self.debug == Some(Show::Overflow);
        let problem = "--light-rate has no effect with 256 samples, --overflow drop or --debug overflow";
        misuse(in_slots && self.has_micro_areas(), problem)?;
        let lightless = match self.debug {
            _ if self.matte.is_some() => "--matte",
            _ if self.shading == Some(Shading::Unlit) => "--shading unlit",
            Some(Show::Fragments | Show::Slots | Show::Level) => "this --debug view",
            _ => return Ok(()),
        };
        let lighting = [
            ("--shading", self.shading.is_some_and(|shading| shading != Shading::Unlit)),
            ("--light", !self.lights.is_empty()),
            ("--ambient", self.ambient.is_some()),
            ("--environment", self.environment.is_some()),
            ("--exposure", self.exposure.is_some()),
            ("--tone-map", self.tone_map.is_some()),
            ("--shadows", self.shadows.is_some_and(|shadows| shadows != Shadows::Off)),
            ("--ground", self.ground),
            ("--light-rate", self.light_rate.is_some()),
        ];
        lighting.iter().try_for_each(|(flag, given)| misuse(*given, format!("{flag} has no effect with {lightless}")))
    }

    pub fn has_micro_areas(&self) -> bool {
        self.light_rate.is_some_and(|rate| rate != LightRate::One)
    }

    /// The settings for a scene. The built-in one is made for shadows.
    pub fn settings(&self, scene: &Scene, built_in: bool) -> Result<Settings> {
        let mut settings = Settings::default();
        if self.ground || (built_in && self.shading != Some(Shading::Unlit) && self.matte.is_none()) {
            settings.shadows = Shadows::Fine;
        }
        let matte = self.matte.as_ref().map(|name| names::find("node", name, scene.nodes.iter().map(|n| &n.name)));
        replace(&mut settings.show, matte.transpose()?.map(Show::Matte).or(self.debug));
        replace(&mut settings.background, self.background.map(|background| background.0));
        replace(&mut settings.samples, self.samples.or(self.grid));
        replace(&mut settings.slots, self.slots);
        replace(&mut settings.overflow, self.overflow);
        replace(&mut settings.anisotropy, self.anisotropy);
        replace(&mut settings.line_width, self.line_width.map(|pixels| pixels as f32));
        replace(&mut settings.point_size, self.point_size.map(|pixels| pixels as f32));
        replace(&mut settings.shading, self.shading);
        replace(&mut settings.ambient, self.ambient);
        replace(&mut settings.exposure, self.exposure);
        replace(&mut settings.tone_map, self.tone_map);
        replace(&mut settings.shadows, self.shadows);
        replace(&mut settings.light_rate, self.light_rate);
        Ok(settings)
    }
}

fn replace<T>(setting: &mut T, given: Option<T>) {
    if let Some(value) = given {
        *setting = value;
    }
}
