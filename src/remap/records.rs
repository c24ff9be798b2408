//! Sorting a band's terms into the records that the shaders read.
//!
//! Most live pixels lie inside a surface, and go four at a time into a *run*. The others keep a *list* of terms.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use half::f16;

use super::map::{AddressMap, Term, narrow, widen};
use crate::pipeline::layout::{
    self, FOOTPRINT_SCALE, ListedTerm, ROOT_STEPS, Roots, RunLight, TERM_LAST, TERM_LIT, TermList,
};

/// The most light that a run's gain or offset holds.
const MOST_LIGHT: f32 = 16.0;

/// What a record stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// A run that shows its source as it is.
    PlainRun,
    /// A run with gains and offsets, and no tone map.
    TintedRun,
    /// A run with gains and offsets, under the tone map.
    LitRun,
    /// One term of a list.
    Term,
}

/// The change of the address over a pixel in x and in y, without signs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint([Vec2; 2]);

impl Footprint {
    fn of(term: &Term) -> Self {
        Self(term.footprint().map(Vec2::abs))
    }

    /// The longer side in cells of a source of that size, estimated as the shaders do.
    pub fn cells(&self, size: Vec2) -> f32 {
        let [x, y] = self.0.map(|side| side * size).map(|cells| cells.max_element() + 0.5 * cells.min_element());
        x.max(y)
    }
}

/// Records of one kind and one material, which one dispatch or two can show.
#[derive(Debug, Default)]
pub(super) struct Batch {
    /// Each list that its kind has, has one item for each record.
    pub terms: Vec<ListedTerm>,
    pub runs: Vec<layout::Run>,
    pub lights: Vec<RunLight>,
    pub footprints: Vec<Footprint>,
}

fn reorder<T: Copy>(items: &mut Vec<T>, order: &[usize]) {
    *items = order.iter().filter_map(|&record| items.get(record).copied()).collect();
}

impl Batch {
    /// Small footprints first: those that need no smoothing come together, and neighbouring lanes take as many taps.
    /// The steps are coarse, so that records mostly stay in the picture's order.
    fn sort(&mut self, source_shape: Vec2) {
        let mut order: Vec<usize> = (0..self.footprints.len()).collect();
        order.sort_by_cached_key(|&record| (self.footprints[record].cells(source_shape).log2() * 8.0) as i32);
        reorder(&mut self.terms, &order);
        reorder(&mut self.runs, &order);
        reorder(&mut self.lights, &order);
        reorder(&mut self.footprints, &order);
    }
}

/// All records of a band.
#[derive(Debug, Default)]
pub(super) struct Records {
    /// By material and kind.
    pub batches: BTreeMap<(usize, Kind), Batch>,
    pub lists: Vec<TermList>,
    /// The terms in all lists.
    pub listed: u32,
}

impl Records {
    /// `place` gives a pixel's index in the band's picture, where each row starts at a multiple of four.
    pub fn new(map: &AddressMap, terms: &[Term], with_runs: bool, place: impl Fn(u32) -> u32) -> Self {
        let mut records = Self::default();
        for four in terms.chunk_by(|a, b| place(a.pixel) / 4 == place(b.pixel) / 4) {
            let run = four.try_into().ok().filter(|_| with_runs).and_then(|four| Run::new(map, four));
            if let Some(run) = run {
                let batch = records.batches.entry((four[0].material(), run.kind)).or_default();
                batch.runs.push(run.record(place(four[0].pixel) / 4));
                batch.lights.extend((run.kind != Kind::PlainRun).then(|| run.light()));
                batch.footprints.push(Footprint::of(&four[1]));
            } else {
                for list in four.chunk_by(|a, b| a.pixel == b.pixel) {
                    records.push_list(list, map.fixed[list[0].pixel as usize], place(list[0].pixel));
                }
            }
        }
        for (&(material, _), batch) in &mut records.batches {
            let material = &map.materials[material];
            let original = material.original.as_ref().map(|picture| picture.size().map(|side| side as f32));
            batch.sort(original.unwrap_or([material.surface.aspect.unwrap_or(1.0), 1.0]).into());
        }
        records
    }

    fn push_list(&mut self, list: &[Term], [r, g, b, a]: [f16; 4], place: u32) {
        self.lists.push(TermList { fixed: [pair([r, g]), pair([b, a])], first: self.listed, place });
        for (index, term) in list.iter().enumerate() {
            let flags = if term.is_lit() { TERM_LIT } else { 0 } | if index + 1 == list.len() { TERM_LAST } else { 0 };
            let [gain, offset, weight] =
                [term.gain, term.offset, term.weight].map(|[r, g, b]| [pair([r, g]), pair([b, f16::ZERO])]);
            let (uv, footprint) = (term.uv, term.footprint.map(pair));
            let batch = self.batches.entry((term.material(), Kind::Term)).or_default();
            batch.terms.push(ListedTerm { uv, footprint, gain, offset, weight, flags, place: self.listed });
            batch.footprints.push(Footprint::of(term));
            self.listed += 1;
        }
    }
}

/// Four opaque pixels in a row, each of which is `tone(offset + gain * source(uv))` of the same source.
struct Run<'a> {
    terms: &'a [Term; 4],
    kind: Kind,
    gains: [Vec3; 4],
    offsets: [Vec3; 4],
}

impl<'a> Run<'a> {
    fn new(map: &AddressMap, terms: &'a [Term; 4]) -> Option<Self> {
        let near = |value: Vec3, wanted: Vec3| value.abs_diff_eq(wanted, 1e-3 * wanted.x + 2e-5);
        let (first, shared) = (&terms[0], Footprint::of(&terms[1]).cells(Vec2::ONE));
        let (mut gains, mut offsets) = ([Vec3::ZERO; 4], [Vec3::ZERO; 4]);
        for (index, term) in terms.iter().enumerate() {
            let [r, g, b, alpha] = map.fixed[term.pixel as usize];
            let (fixed, weight) = (widen([r, g, b]), widen(term.weight));
            let alone = term.pixel == first.pixel + index as u32 && term.tag == first.tag && alpha.to_f32() > 0.999;
            // The four share one footprint, and their addresses are short steps from the first.
            let own = Footprint::of(term).cells(Vec2::ONE);
            let step = (Vec2::from(term.uv) - Vec2::from(first.uv)).abs().max_element();
            let smooth = own <= 2.0 * shared && shared <= 2.0 * own && step <= (8.0 * shared).min(100.0);
            // Weight and fixed colour fold into gain and offset, unless a tone map lies between.
            let foldable = !term.is_lit() || near(weight, Vec3::ONE) && near(fixed, Vec3::ZERO);
            (gains[index], offsets[index]) = (weight * widen(term.gain), fixed + weight * widen(term.offset));
            let (least, most) = (gains[index].min(offsets[index]), gains[index].max(offsets[index]));
            if !(alone && smooth && foldable && least.min_element() >= -1e-5 && most.max_element() <= MOST_LIGHT) {
                return None;
            }
        }
        let plain = gains.iter().zip(offsets).all(|(&gain, offset)| near(gain, Vec3::ONE) && near(offset, Vec3::ZERO));
        let kind = match (first.is_lit(), plain) {
            (true, _) => Kind::LitRun,
            (false, false) => Kind::TintedRun,
            (false, true) => Kind::PlainRun,
        };
        Some(Self { terms, kind, gains, offsets })
    }

    fn record(&self, place: u32) -> layout::Run {
        let uv = self.terms[0].uv;
        let step = |term: &Term| pair([0, 1].map(|axis| narrow((term.uv[axis] - uv[axis]) * FOOTPRINT_SCALE as f32)));
        let [_, second, third, fourth] = self.terms;
        layout::Run { uv, footprint: second.footprint.map(pair), steps: [second, third, fourth].map(step), place }
    }

    fn light(&self) -> RunLight {
        RunLight { gains: self.gains.map(pack_light), offsets: self.offsets.map(pack_light) }
    }
}

fn pair([low, high]: [f16; 2]) -> u32 {
    u32::from(low.to_bits()) | u32::from(high.to_bits()) << 16
}

fn pack_light(light: Vec3) -> u32 {
    let roots = light.max(Vec3::ZERO).map(f32::sqrt);
    let range = [0.5, 1.0, 2.0].iter().filter(|&&top| roots.max_element() > top).count() as u32;
    let [r, g, b] = (roots * (ROOT_STEPS as f32 / (1 << range) as f32) + 0.5).as_uvec3().into();
    Roots { r, g, b, range }.pack()
}
