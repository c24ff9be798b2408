//! How much room and how many rounds a band gets. Nothing has a fixed size: a pass that runs out says how much it
//! needed, and the band is drawn again with more, or in smaller parts.

use super::band::{self, Band};
use super::error::Error;
use super::layout::*;
use super::setup::{Purpose, Setup};
use crate::gpu::{Shared, Table};
use crate::scene::Edges;

/// The counters that stand for room in a table.
const ROOM: [u32; 10] =
    [EDGES, STRIPS, CLIPPED, SPANS, OPAQUE_SEGMENTS, CHUNKS, LAYERS, LAYERED_SEGMENTS, FRAGMENTS, PAUSED];
/// Those that stand for how often a pass is dispatched.
const ROUNDS: [u32; 4] = [LONGEST_LAYERS, LONGEST_CASTERS, ORDER_ROUNDS, RESOLVE_ROUNDS];

/// What one band was given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub counts: Counts,
    /// The most that it could have been given.
    most: Counts,
    band: Band,
}

impl Allowance {
    /// How often the shadow pass runs for each view of a light.
    pub fn caster_rounds(&self) -> u32 {
        self[LONGEST_CASTERS].div_ceil(CASTERS_PER_ROUND)
    }
}

impl std::ops::Index<u32> for Allowance {
    type Output = u32;

    fn index(&self, counter: u32) -> &u32 {
        &self.counts[counter as usize]
    }
}

/// What has been learnt from the frames so far.
#[derive(Debug)]
pub(crate) struct Capacity {
    counts: Counts,
    /// The most pixels in a band.
    pub band_pixels: u32,
    scene: Option<u64>,
    /// Passes that the scene turned out to need, though nothing in it said so.
    found_chunks: bool,
    found_clipping: bool,
    /// Whether room costs nothing until it is used, so that first guesses can be far too high.
    pub is_lavish: bool,
    /// Keeps every table below this many entries, so that tests can force bands.
    pub ceiling: u32,
    /// Of all frames so far.
    pub pixels_drawn: u64,
}

impl Default for Capacity {
    fn default() -> Self {
        Self {
            counts: [0; _],
            band_pixels: band::MOST_PIXELS,
            scene: None,
            found_chunks: false,
            found_clipping: false,
            is_lavish: false,
            ceiling: 1 << 24,
            pixels_drawn: 0,
        }
    }
}

impl Capacity {
    pub fn new(is_lavish: bool) -> Self {
        Self { is_lavish, ..Self::default() }
    }

    /// Room stays from scene to scene, since the tables do. What costs time is learnt anew.
    pub fn begin(&mut self, scene: u64) {
        if self.scene != Some(scene) {
            let Self { counts, ceiling, is_lavish, pixels_drawn, .. } = *self;
            *self = Self { counts, scene: Some(scene), ceiling, is_lavish, pixels_drawn, ..Self::default() };
            self.counts[LONGEST_LAYERS as usize] = FIRST_STRETCH;
            self.counts[LONGEST_CASTERS as usize] = CASTERS_PER_ROUND;
            self.counts[ORDER_ROUNDS as usize] = 1;
            self.counts[RESOLVE_ROUNDS as usize] = 1;
        }
    }

    #[cfg(feature = "reference")]
    pub fn allow_two_rounds(&mut self) {
        self.counts[LONGEST_CASTERS as usize] = CASTERS_PER_ROUND * 2;
        (self.counts[ORDER_ROUNDS as usize], self.counts[RESOLVE_ROUNDS as usize]) = (2, 2);
    }

    fn limits(&self, setup: &Setup<'_>) -> Counts {
        let words = setup.words();
        let record = match setup.purpose {
            Purpose::Bake => Live::ENTRIES * 2,
            Purpose::Inspect => Reported::ENTRIES * 2,
            _ => 1,
        };
        let scratch = Table::most_scratch(setup.scene.tuning);
        let fragments =
            (Table::MAX_LEN / record.max(words + LINK_EXTRAS)).min(scratch / setup.shadow_words(true).max(1));
        let mut most = [u32::MAX; _];
        ROOM.iter().for_each(|&counter| most[counter as usize] = self.ceiling);
        let mut lower = |counter: u32, limit: u32| most[counter as usize] = limit.min(self.ceiling);
        lower(STRIPS, 12 << 20);
        lower(LAYERS, scratch / (SEGMENT * (words + MASK_EXTRAS)));
        lower(FRAGMENTS, fragments);
        lower(OPAQUE_SEGMENTS, band::MOST_PIXELS / SEGMENT);
        lower(LAYERED_SEGMENTS, band::MOST_PIXELS / SEGMENT);
        most
    }

    /// A pass whose table gets no room is not run. Should it be needed after all, that shows as an overflow.
    pub fn allow(&mut self, setup: &Setup<'_>, band: Band) -> Allowance {
        let (triangles, segments) = (setup.scene.geometry.triangle_count, band.area() / SEGMENT);
        let layers = setup.scene.geometry.has_layers || setup.is_all_layered();
        let clips = setup.clips() || self.found_clipping;
        // First guesses, which spare most pictures a second try. A scene that reaches past the view fills it.
        let filled = if clips || self.is_lavish { segments } else { segments.div_ceil(2) };
        let share = f64::from(band.area()) / f64::from(setup.whole_band().area());
        let polygons = (f64::from(triangles.min(1 << 19)) * share) as u32;
        let edges = setup.edges().map_or(0, |(_, count)| (f64::from(count.min(1 << 19)) * share) as u32 + 64);
        let lines = if setup.view.settings.edges == Edges::All { edges } else { edges / 4 };
        let is_crowded = triangles > LONGEST_SORTED && polygons / segments > CHUNK;
        let times = |lavish: u32| if self.is_lavish { lavish } else { 1 };
        let layered = (segments.div_ceil(4) * times(32)).max(polygons * (times(5) - 1));
        let guesses = [
            (EDGES, edges, edges > 0),
            (STRIPS, ((polygons + lines) * 2 + filled / 4 + band.size()[1]) * times(2), true),
            (CLIPPED, 1024 * times(64), clips),
            (SPANS, (polygons * 4 + lines * 8 + filled * 3) * times(4), true),
            (OPAQUE_SEGMENTS, filled, true),
            (CHUNKS, polygons * 2 / CHUNK, self.found_chunks || is_crowded),
            (LAYERS, layered, layers),
            (LAYERED_SEGMENTS, segments.div_ceil(4) * times(4), layers),
            (FRAGMENTS, (filled * 4 + polygons * 2) * times(3), true),
        ];
        let most = self.limits(setup);
        let mut counts = self.counts;
        for (counter, guess, needed) in guesses {
            let at = counter as usize;
            counts[at] = if needed { counts[at].max(guess).min(most[at]) } else { 0 };
        }
        Allowance { counts, most, band }
    }

    /// Makes do with less than `band` was given, which was more than there is. False if it cannot be split.
    pub fn economise(&mut self, band: Band) -> bool {
        if std::mem::take(&mut self.is_lavish) {
            return true;
        }
        self.band_pixels = self.band_pixels.min(band.area() / 2);
        ROOM.iter().for_each(|&counter| self.counts[counter as usize] /= 2);
        band.can_split()
    }

    /// Takes in how far the counters went, and returns whether the picture is whole.
    pub fn learn(&mut self, given: &Allowance, peaks: &Counts) -> Result<bool, Error> {
        let mut excess: f64 = 0.0;
        for at in ROOM.map(|counter| counter as usize) {
            // Growing a little early spares a moving view most of its overflows.
            if peaks[at] > given.counts[at] - given.counts[at] / 8 {
                self.counts[at] = self.counts[at].max(peaks[at].saturating_add(peaks[at] / 4 + 16).min(given.most[at]));
            }
            excess = excess.max(f64::from(peaks[at]) / f64::from(given.most[at]));
        }
        if peaks[FAILED as usize] == 0 {
            return Ok(true);
        }
        self.found_chunks |= peaks[CHUNKS as usize] > 0;
        self.found_clipping |= peaks[CLIPPED as usize] > 0;
        for at in ROUNDS.map(|counter| counter as usize) {
            self.counts[at] = self.counts[at].max(peaks[at]);
        }

        // A counter that has wrapped round past 2³² shows no cause.
        let explained = ROOM.iter().chain(&ROUNDS).any(|&counter| peaks[counter as usize] > given[counter]);
        if excess > 1.0 || !explained {
            if !given.band.can_split() {
                let problem = "more polygons lie on one pixel, or in the view of one light, than the device can hold";
                return Err(Error::TooLarge(problem.into()));
            }
            self.band_pixels = self.band_pixels.min((f64::from(given.band.area()) / (excess * 1.2).max(2.0)) as u32);
        }
        Ok(false)
    }
}
