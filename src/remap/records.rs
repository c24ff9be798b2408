//! Sorting a band's terms into the records that the shaders read.
//!
//! Most live pixels lie inside a surface, and go four at a time into a *run*. The others keep a *list* of terms.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use half::f16;

use super::map::{AddressMap, FOOTPRINT_SCALE, Term, narrow, widen};

/// One `rgba32uint` texel.
pub(super) type Texel = [u32; 4];

/// Flags of a listed term, as in `remap_lists.wgsl`.
const LIT: u32 = 0x10000;
const LAST: u32 = 0x20000;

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

impl Kind {
    fn texels(self) -> usize {
        match self {
            Self::PlainRun => 2,
            Self::Term => 3,
            Self::TintedRun | Self::LitRun => 4,
        }
    }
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
    pub texels: Vec<Texel>,
    /// One for each record.
    pub footprints: Vec<Footprint>,
}

impl Batch {
    fn push(&mut self, record: &[Texel], footprint: Footprint) {
        self.texels.extend_from_slice(record);
        self.footprints.push(footprint);
    }

    /// Small footprints first: those that need no smoothing come together, and neighbouring lanes take as many taps.
    /// The steps are coarse, so that records mostly stay in the picture's order.
    fn sort(&mut self, kind: Kind, source_shape: Vec2) {
        let mut order: Vec<usize> = (0..self.footprints.len()).collect();
        order.sort_by_cached_key(|&record| (self.footprints[record].cells(source_shape).log2() * 8.0) as i32);
        let texels = |&record: &usize| &self.texels[record * kind.texels()..][..kind.texels()];
        self.texels = order.iter().flat_map(texels).copied().collect();
        self.footprints = order.iter().map(|&record| self.footprints[record]).collect();
    }
}

/// All records of a band.
#[derive(Debug, Default)]
pub(super) struct Records {
    /// By material and kind.
    pub batches: BTreeMap<(usize, Kind), Batch>,
    /// For each listed pixel: its fixed colour, its first term, and its place.
    pub lists: Vec<Texel>,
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
                batch.push(&run.texels(place(four[0].pixel) / 4)[..run.kind.texels()], Footprint::of(&four[1]));
            } else {
                for list in four.chunk_by(|a, b| a.pixel == b.pixel) {
                    records.push_list(list, map.fixed[list[0].pixel as usize], place(list[0].pixel));
                }
            }
        }
        for (&(material, kind), batch) in &mut records.batches {
            let material = &map.materials[material];
            let original = material.original.as_ref().map(|picture| picture.size().map(|side| side as f32));
            batch.sort(kind, original.unwrap_or([material.surface.aspect.unwrap_or(1.0), 1.0]).into());
        }
        records
    }

    fn push_list(&mut self, list: &[Term], [r, g, b, a]: [f16; 4], place: u32) {
        self.lists.push([pair([r, g]), pair([b, a]), self.listed, place]);
        for (index, term) in list.iter().enumerate() {
            let flags = if term.is_lit() { LIT } else { 0 } | if index + 1 == list.len() { LAST } else { 0 };
            let [gain, offset, weight] =
                [term.gain, term.offset, term.weight].map(|[r, g, b]| [pair([r, g]), pair([b, f16::ZERO])]);
            let record = [
                address(term.uv, term),
                [gain[0], gain[1], offset[0], offset[1]],
                [weight[0], weight[1], flags, self.listed],
            ];
            self.batches.entry((term.material(), Kind::Term)).or_default().push(&record, Footprint::of(term));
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

    fn texels(&self, place: u32) -> [Texel; 4] {
        let uv = self.terms[0].uv;
        let step = |term: &Term| pair([0, 1].map(|axis| narrow((term.uv[axis] - uv[axis]) * FOOTPRINT_SCALE)));
        let [_, second, third, fourth] = self.terms;
        let steps = [place, step(second), step(third), step(fourth)];
        [address(uv, second), steps, self.gains.map(pack_light), self.offsets.map(pack_light)]
    }
}

fn pair([low, high]: [f16; 2]) -> u32 {
    u32::from(low.to_bits()) | u32::from(high.to_bits()) << 16
}

fn address(uv: [f32; 2], term: &Term) -> Texel {
    [uv[0].to_bits(), uv[1].to_bits(), pair(term.footprint[0]), pair(term.footprint[1])]
}

/// Three square roots of ten bits, and two bits for their range: up to ½, 1, 2 or 4.
fn pack_light(light: Vec3) -> u32 {
    let roots = light.max(Vec3::ZERO).map(f32::sqrt);
    let range = [0.5, 1.0, 2.0].iter().filter(|&&top| roots.max_element() > top).count() as u32;
    let steps = (roots * (2046.0 / (1 << range) as f32) + 0.5).as_uvec3();
    steps.x | steps.y << 10 | steps.z << 20 | range << 30
}
