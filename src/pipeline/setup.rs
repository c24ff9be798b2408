//! What a frame comes to before any band is drawn: its lights, its lenses, and the shader variants it needs.

use glam::Vec3;

use super::band::Band;
use super::eye::{DATA_LEAN, FINE_SNAP, Lens, SNAP};
use super::features::Features;
use super::glass::Glass;
use super::grid::Grid;
use super::layout::{self, *};
use super::look::look;
use super::shadow::Shadow;
use super::upload::{EdgeTable, GpuScene};
use crate::gpu::{Table, Tuning};
use crate::scene::{
    Edges, Filtering, Light, LightKind, LightRate, Lighting, Precision, Samples, Shading, Shadows, Show, ToneMap, View,
};

const MANY_PIXELS: u64 = 500_000;
/// As many as the pieces that `detail.wgsl` may ask for.
const MOST_SHADINGS: u32 = 16;

/// What a frame is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Picture,
    Data,
    Bake,
    Inspect,
}

#[derive(Debug)]
pub(crate) struct Setup<'a> {
    pub scene: &'a GpuScene,
    pub view: View,
    pub purpose: Purpose,
    lens: Lens,
    look: Look,
    pub lights: Vec<layout::Light>,
    /// Of each light that casts one.
    pub shadows: Vec<Shadow>,
    /// If surrounding light is occluded in this frame.
    pub grid: Option<Grid>,
    /// If glass bends light in this frame.
    pub glass: Option<Glass>,
    /// The picture behind glass that the frame is for, or 0 for its own.
    pub behind: u32,
    /// What the renderer has drawn already.
    pixels_before: u64,
}

fn light_record(light: &Light, scene: &GpuScene, shadow: u32) -> layout::Light {
    let directional = light.kind == LightKind::Directional;
    let unit = if directional { 1.0 } else { scene.space.unit };
    let position =
        if directional { (-light.direction).extend(0.0) } else { scene.space.point(light.position).extend(1.0) };
    let (cone, spread, exponent) = match light.kind {
        LightKind::Spot(inner, outer) => {
            let [inner_cosine, outer_cosine] = [inner, outer].map(|angle| angle.to_radians().cos());
            let scale = 1.0 / (inner_cosine - outer_cosine).max(1e-5);
            ([scale, -outer_cosine * scale], outer.to_radians(), 0.0)
        }
        LightKind::SpotExponent(exponent) if exponent > 0.0 => ([0.0, 1.0], std::f32::consts::FRAC_PI_2, exponent),
        _ => ([0.0, 1.0], std::f32::consts::PI, 0.0),
    };
    layout::Light {
        position: position.as_vec4().into(),
        direction: light.direction.as_vec3().into(),
        over_range2: light.range.filter(|_| !directional).map_or(0.0, |range| (unit / f64::from(range)).powi(2) as f32),
        color: (Vec3::from(light.color) * (f64::from(light.intensity) / (unit * unit)) as f32).into(),
        exponent,
        cone,
        spread,
        shadow,
    }
}

impl<'a> Setup<'a> {
    /// The view must be valid.
    pub fn new(scene: &'a GpuScene, view: &View, purpose: Purpose) -> Self {
        let mut view = view.clone();
        let settings = &mut view.settings;
        match (purpose, settings.show) {
            (Purpose::Data, _) => settings.samples = Samples::X1,
            (Purpose::Bake, _) => settings.precision = Precision::Linear,
            (_, Show::Matte(_) | Show::Fragments | Show::Slots) => settings.background = Some([0.0; 3]),
            _ => {}
        }
        let lighting = Lighting::new(&scene.lights, scene.panorama.1, scene.extent(), scene.up, &view);
        let settings = &view.settings;
        let colored = matches!(settings.show, Show::Color | Show::Overflow | Show::Slots) && purpose != Purpose::Data;
        let lit = colored && settings.shading != Shading::Unlit && scene.geometry.features().has(Features::LIT);

        let (mut lights, mut shadows) = (Vec::new(), Vec::new());
        for light in lighting.lights.iter().filter(|_| lit) {
            let casts = light.shadows && settings.shadows != Shadows::Off;
            let shadow = casts.then(|| Shadow::new(scene, light, view.size)).flatten();
            lights.push(light_record(light, scene, if shadow.is_some() { shadows.len() as u32 } else { NONE }));
            shadows.extend(shadow);
        }
        let lens = Lens::of_camera(scene, &view);
        let bends = lit && settings.show == Show::Color && purpose != Purpose::Inspect;
        let glass = Glass::new(scene, &view, &lens).filter(|_| bends);
        let look = Look {
            light_count: lights.len() as u32,
            shadow_count: shadows.len() as u32 + u32::from(shadows.iter().any(Shadow::is_soft)),
            ..look(scene, &view, &lens, &lighting)
        };
        let grid = Grid::new(scene.uncut(), settings).filter(|_| lit && settings.occlusion && settings.ambient > 0.0);
        let look = grid.map_or(look, |grid| grid.look(look));
        Self { scene, lens, view, purpose, look, lights, shadows, grid, glass, behind: 0, pixels_before: 0 }
    }

    pub fn after(self, pixels_before: u64) -> Self {
        Self { pixels_before, ..self }
    }

    /// The frame that draws the picture behind the `nth` surface of glass, whole.
    pub fn behind_glass(&self, glass: Glass, nth: u32) -> Self {
        let mut view = View { size: glass.size, region: Some(glass.region), ..self.view.clone() };
        let scale = glass.size[1] as f32 / self.view.size[1] as f32;
        view.settings.line_width *= scale;
        view.settings.point_size *= scale;
        Self { glass: Some(glass.seen_alone()), behind: nth, ..Self::new(self.scene, &view, self.purpose) }
    }

    /// The table of edges and how many of them may get a line, if any may.
    pub fn edges(&self) -> Option<(&EdgeTable, u32)> {
        let (settings, found) = (&self.view.settings, self.scene.geometry.edges.get()?);
        let count = if settings.edges == Edges::All { found.count } else { found.bent };
        (settings.draws_edges() && self.purpose != Purpose::Data && count > 0).then_some((found, count))
    }

    /// The table of facets, if small ones draw their own edges.
    pub fn facets(&self) -> Option<&Table> {
        self.edges().filter(|_| self.view.settings.edges == Edges::All).map(|(found, _)| &found.facets)
    }

    /// Whether the background is more than one colour.
    pub fn has_backdrop(&self) -> bool {
        let is_shown = self.view.settings.show == Show::Color && self.purpose != Purpose::Data;
        is_shown && (self.view.settings.shows_environment || self.scene.background.is_some())
    }

    /// Whether the light of glass is kept apart until it has been added to what is behind.
    pub fn has_glare(&self) -> bool {
        let (settings, layered) = (&self.view.settings, self.scene.geometry.layered);
        let is_shown = settings.show == Show::Color && matches!(self.purpose, Purpose::Picture | Purpose::Bake);
        let is_lit = layered.has(Features::LIT) && settings.shading != Shading::Unlit;
        is_shown && is_lit && layered.has(Features::TRANSMISSION) && settings.tone_map == ToneMap::Neutral
    }

    pub fn look(&self, band: Band) -> Look {
        let look = Look { tiles_per_row: band.size()[0].div_ceil(LIGHT_TILE), ..self.look };
        self.glass.map_or(look, |glass| glass.look(self.view.size, look))
    }

    pub fn eye(&self, band: Band) -> Eye {
        let settings = &self.view.settings;
        let samples = settings.samples.positions().into_iter().map(|[x, y]| [x, y, x, y]);
        let around = |a: [f32; 4], b: [f32; 4]| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
        Eye {
            samples: samples.fold([1.0, 1.0, 0.0, 0.0], around),
            // A sample that snapping gives to the wrong surface is one in many in a picture, but a wrong value in data.
            snap: if self.purpose == Purpose::Data { FINE_SNAP } else { SNAP },
            lean: if self.purpose == Purpose::Data { DATA_LEAN } else { 0.0 },
            line_width: settings.line_width,
            point_size: settings.point_size,
            least_layered: if self.is_all_layered() { 1 } else { COUNT_LAYERED },
            ..self.lens.eye(self.scene, band)
        }
    }

    pub fn clips(&self) -> bool {
        self.shadows.iter().flat_map(|shadow| &shadow.views).chain([&self.lens]).any(|lens| lens.clips(self.scene))
    }

    /// Whether a texture may decide where a layered polygon is.
    pub fn has_sheer_maps(&self) -> bool {
        self.scene.geometry.layered.has(Features::BASE_MAP) && self.purpose != Purpose::Data
    }

    /// Whether even opaque segments must go through the slots.
    pub fn is_all_layered(&self) -> bool {
        self.purpose != Purpose::Data && (self.purpose != Purpose::Picture || self.view.settings.needs_slots())
    }

    /// All that is drawn.
    pub fn whole_band(&self) -> Band {
        Band::in_grains(self.view.drawn(), [SEGMENT, self.light_rate().div_ceil(2)])
    }

    /// Pixels in a micro-area.
    pub fn light_rate(&self) -> u32 {
        let settings = &self.view.settings;
        let is_lit = settings.shading != Shading::Unlit && self.scene.geometry.features().has(Features::LIT);
        match settings.light_rate {
            _ if !is_lit || self.purpose != Purpose::Picture || settings.show != Show::Color => 1,
            LightRate::One => 1,
            LightRate::Two => 2,
            LightRate::Four => 4,
        }
    }

    /// The most that one invocation may do. Each takes every light, all within one budget of loop turns.
    pub fn shadings_at_once(&self) -> u32 {
        if self.lights.len() <= 1024 { MOST_SHADINGS } else { SEGMENT }
    }

    /// Whether fragments may be shaded again in pieces.
    pub fn refines(&self) -> bool {
        let settings = &self.view.settings;
        let is_lit = settings.shading != Shading::Unlit && self.scene.geometry.features().has(Features::LIT);
        let is_shown = settings.show == Show::Color && self.purpose != Purpose::Data;
        let has_time = self.shadings_at_once() == MOST_SHADINGS && self.light_rate() == 1;
        settings.filter == Filtering::Sharp && is_lit && is_shown && has_time
    }

    pub fn lists_lights(&self) -> bool {
        self.lights.len() > FEW_LIGHTS
    }

    /// Whether the shadow pass keeps each sample's dimming, if it has more than one round.
    pub fn keeps_dimming(&self, has_rounds: bool) -> bool {
        has_rounds && self.scene.geometry.has_sheer_casters && !self.shadows.is_empty()
    }

    /// Which of a fragment's words holds the sharp shadow that a soft one is made from.
    pub fn spare_shadow(&self) -> u32 {
        self.look.shadow_count - 1
    }

    /// Entries in the largest caster map, in its first level, and in its second.
    pub fn caster_entries(&self) -> [u32; 3] {
        let each = 1 + u32::from(self.scene.geometry.has_sheer_casters);
        let maps =
            self.shadows.iter().flat_map(|shadow| shadow.views.iter().filter_map(|lens| shadow.map(self.scene, lens)));
        maps.fold([0; 3], |most, map| {
            let cells =
                [map.levels.iter().map(|level| level.count()).sum(), map.levels[0].count(), map.levels[1].count()];
            [0, 1, 2].map(|table| most[table].max(cells[table] * each))
        })
    }

    /// Words that each fragment takes in the table of shadows.
    pub fn shadow_words(&self, has_rounds: bool) -> u32 {
        self.look.shadow_count + if self.keeps_dimming(has_rounds) { DIMMING_WORDS } else { 0 }
    }

    /// Whether `mask_apart` runs. It changes no pixel, and pays for being compiled only in a large picture or many.
    pub fn masks_apart(&self) -> bool {
        let is_fit = matches!(self.view.settings.samples, Samples::X16 | Samples::X32) && self.edges().is_none();
        is_fit && self.scene.tuning == Tuning::Cpu && self.pixels_before + self.pixels() >= MANY_PIXELS
    }

    /// Whether polygons with no map get shaders of their own. Lavapipe would take them through all that reads maps,
    /// which in a large picture costs more than compiling those. Earlier frames do not count, lest it round otherwise.
    pub fn parts_plain(&self) -> bool {
        self.scene.tuning == Tuning::Cpu && self.pixels() >= MANY_PIXELS
    }

    fn pixels(&self) -> u64 {
        u64::from(self.view.size[0]) * u64::from(self.view.size[1])
    }

    /// Words in a mask.
    pub fn words(&self) -> u32 {
        self.view.settings.samples.count().div_ceil(32)
    }

    /// The invocations of the mask pass for each segment.
    pub fn parts(&self) -> u32 {
        (self.view.settings.samples.count() / 16).clamp(1, SEGMENT)
    }

    /// The invocations that share the samples of one such part. See `team.wgsl`.
    pub fn team(&self) -> u32 {
        if self.scene.tuning == Tuning::Gpu && self.view.settings.samples != Samples::X1 { 4 } else { 1 }
    }

    pub fn pixel_bytes(&self) -> u32 {
        match (self.purpose, self.view.settings.precision) {
            (Purpose::Data, _) => size_of::<DataPixel>() as u32,
            (_, Precision::Linear) => 8,
            (_, Precision::Srgb8) => 4,
        }
    }
}
