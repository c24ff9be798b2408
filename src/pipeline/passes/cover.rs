//! Lists of spans to fragments: what is visible at which samples, and in what order.

use super::run::{Pass, Passes};
use crate::gpu::{Constants, Resource, Table};
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;

/// A lane's share of lavapipe's 65,535 turns of all loops, less a margin.
pub(super) const TURNS: u32 = 7900;
/// `mask_front` goes through lists of so many spans in all, in a quarter of those turns. The rest is for its taps.
const FRONT_SPANS: u32 = 2048;
/// Pixels in an invocation of it, which share its `BATCH_MASKS`.
const FRONT_BATCH: u32 = 16;
/// Enough for an invocation that finds few plain spans among them to be worth starting.
const PLAIN_BATCH: u32 = 16;
/// In a longer list of opaque spans, too many are likely to show for `mask_apart`.
const SHORT_LIST: u32 = 11;

impl<'a> Passes<'a, '_> {
    pub(super) fn sort(&mut self) {
        self.plan(OPAQUE_SEGMENTS);
        let short = if self.setup.masks_apart() { SHORT_LIST } else { 0 };
        self.run(Pass { job: &[("short", short)], ..Pass::of("sort") });
        self.mark_fragments(RUNS_END);
    }

    pub(super) fn mask(&mut self) {
        if self.setup.masks_apart() {
            self.plan(QUEUE + SHORT_QUEUE);
            let constants = Constants::default().flag("IS_SORTED", true);
            self.run(Pass { name: "mask apart", constants, ..Pass::of("mask_apart") });
        }
        let per_four = 4 * self.setup.parts() * self.setup.team();
        let has_chunks = self.room[CHUNKS] > 0;
        if has_chunks {
            self.plan_range([ZERO, CHUNKS], per_four);
            let constants = Constants::default().flag("IS_SORTED", false);
            self.run(Pass { name: "mask chunks", constants, ..Pass::of("mask_chunks") });
        }
        for queue in 0..=u32::from(has_chunks) {
            self.plan_range([ZERO, QUEUE + queue], per_four);
            let constants = Constants::default().flag("IS_SORTED", true).flag("FROM_CHUNKS", queue == 1);
            self.run(Pass { constants, ..Pass::of("mask") });
        }
        self.mark_fragments(MASKS_END);
    }

    /// Returns the table that the sorted spans end up in.
    pub(super) fn merge(&mut self) -> &'a Table {
        let (mut layers, mut merged, mut length) = (&self.memory.tables.layers, &self.memory.tables.merged, 1);
        self.plan(LAYERS);
        while length < self.room[LONGEST_LAYERS] {
            let resources = &[("layers", Resource::Table(layers)), ("merged", Resource::Table(merged))];
            self.run(Pass { job: &[("length", length)], resources, ..Pass::of("merge") });
            (layers, merged, length) = (merged, layers, FIRST_STRETCH.max(length * 4));
        }
        layers
    }

    /// Whether spans are masked from the front, so that no texture is read for those that are hidden.
    fn masks_from_front(&self) -> bool {
        self.setup.has_sheer_maps() && self.room[LONGEST_LAYERS] <= FRONT_SPANS
    }

    /// What the layered polygons with no map use, if `mask_front` leaves all but sheer spans to `mask_layers`.
    fn plain_layers(&self) -> Option<Features> {
        self.setup.scene.geometry.plain_layered.filter(|_| self.setup.parts_plain() && self.masks_from_front())
    }

    pub(super) fn mask_layers(&mut self, layers: &Table) {
        let (setup, geometry) = (self.setup, &self.setup.scene.geometry);
        let resources = &[("layers", Resource::Table(layers))];
        let plain = self.plain_layers();
        let mask = |shader, features: Features| {
            let constants = setup.surfaces(features.of_presence()).flag("PLAIN_APART", plain.is_some());
            Pass { name: "mask layers", constants, resources, ..Pass::of(shader) }
        };
        if !self.masks_from_front() {
            self.plan(LAYERS);
            return self.run(mask("mask_layers", geometry.layered));
        }
        if let Some(plain) = plain {
            self.plan_batches([ZERO, LAYERS], 4, PLAIN_BATCH);
            self.run(mask("mask_layers", plain));
        }
        let batch = FRONT_BATCH.min(FRONT_SPANS / self.room[LONGEST_LAYERS]);
        for (counter, per_four) in [(LAYERED_SEGMENTS, 4 * SEGMENT), (LEFTOVERS, 4)] {
            self.plan_batches([ZERO, counter], per_four, batch);
            let job = &[("takes_leftovers", (counter == LEFTOVERS).into())];
            self.run(Pass { job, ..mask("mask_front", geometry.layered) });
        }
    }

    pub(super) fn order(&mut self, layers: &Table) {
        let resources = &[("layers", Resource::Table(layers))];
        let constants = Constants::default()
            .flag("FROM_FRONT", self.masks_from_front())
            .flag("PLAIN_APART", self.plain_layers().is_some());
        self.walk(ORDER_ROUNDS, TURNS, || Pass { resources, constants: constants.clone(), ..Pass::of("order") });
    }

    fn plan_layered_pixels(&mut self) {
        self.plan_range([ZERO, LAYERED_SEGMENTS], 4 * SEGMENT);
    }

    /// A pass over layered pixels that may pause, in as many rounds as `counter` allows. See `pause.wgsl`.
    pub(super) fn walk<'p>(&mut self, counter: u32, turns: u32, pass: impl Fn() -> Pass<'p>) {
        let rounds = self.room[counter];
        self.plan_layered_pixels();
        for round in 0..rounds {
            let job = &[("round", round), ("rounds", rounds), ("turns", turns), ("counter", counter)];
            self.run(Pass { job, constants: pass().constants.flag("RESUMES", rounds > 1), ..pass() });
        }
    }
}
