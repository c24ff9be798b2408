//! Geometry, binning and sorting.

use glam::{DVec2, Vec2};

use super::{Sheet, Tables, backdrop, white};
use crate::pipeline::layout::*;
use crate::{Material, MorphTarget, Samples};

/// Each strip's triangle and its scanlines.
fn strips(tables: &Tables) -> Vec<(u32, std::ops::Range<u32>)> {
    let describe = |strip: &[u32; 12]| {
        let rows = Rows::unpack(strip[11]);
        (Id::unpack(strip[10]).triangle, rows.first..rows.first + rows.count)
    };
    tables.read(&tables.renderer.memory.tables.strips, STRIPS).iter().map(describe).collect()
}

fn corner(z: f32) -> [[f32; 3]; 3] {
    [[0.0, 0.0, z], [0.0, 1.0, z], [3.0, 0.0, z]]
}

#[test]
fn strips_take_each_scanline_of_a_triangle_once() {
    let mut sheet = Sheet::new([32, 32]);
    sheet.add(white(), [[[1.0, 2.0, 1.0], [30.0, 9.0, 1.0], [4.0, 29.0, 1.0]]]);
    let mut rows: Vec<u32> = strips(&sheet.tables()).into_iter().flat_map(|(_, rows)| rows).collect();
    rows.sort_unstable();
    assert_eq!(rows, (2..29).collect::<Vec<_>>());
}

#[test]
fn what_faces_away_is_outside_or_is_behind_makes_no_strip() {
    let mut sheet = Sheet::new([8, 8]);
    let [a, b, c] = corner(1.0);
    let outside = corner(1.0).map(|[x, y, z]| [x + 9.0, y, z]);
    sheet.add(Material { double_sided: false, ..white() }, [[a, c, b], outside, corner(-1.0), [a, b, c]]);
    assert_eq!(strips(&sheet.tables()), [(3, 0..1)]);
}

#[test]
fn a_speck_makes_a_strip_just_if_its_box_holds_a_sample() {
    let mut sheet = Sheet::new([4, 2]);
    let speck =
        |[x, y]: [f32; 2]| [[-2.0, -2.0], [4.0, -2.0], [-2.0, 4.0]].map(|[a, b]| [x + a / 256.0, y + b / 256.0, 1.0]);
    let samples = sheet.view.settings.samples.positions();
    sheet.add(white(), samples.iter().map(|[x, y]| speck([x + 1.0, y + 1.0])));
    sheet.add(white(), samples.iter().flat_map(|[x, y]| [speck([x + 0.5, *y]), speck([*x, y + 1.0 / 32.0])]));
    let mut listed: Vec<u32> = strips(&sheet.tables()).into_iter().map(|(triangle, _)| triangle).collect();
    listed.sort_unstable();
    assert_eq!(listed, (0..16).collect::<Vec<_>>());
}

#[test]
fn a_triangle_through_the_near_plane_keeps_the_scanlines_in_front() {
    let mut sheet = Sheet::new([8, 8]);
    sheet.view.camera.near = 2.0;
    sheet.add(white(), [[[0.0, 0.0, 0.0], [8.0, 0.0, 0.0], [4.0, 8.0, 4.0]]]);
    let tables = sheet.tables();
    assert_eq!(tables.counts[CLIPPED as usize], 1);
    assert_eq!(strips(&tables), [(0, 4..8)]);
}

#[test]
fn spans_are_binned_by_segment_with_the_pixels_they_touch() {
    let mut sheet = Sheet::new([16, 1]);
    // On this scanline, x runs from 2.5 to 9.5.
    sheet.add(white(), [[[2.5, -1.0, 1.0], [2.5, 900.0, 1.0], [9.5, -1.0, 1.0]]]);
    let tables = sheet.tables();
    let spans = tables.read(&tables.renderer.memory.tables.spans, SPANS);
    let found: Vec<_> = spans
        .iter()
        .map(|&[strip, depth, segment, _]| {
            (segment / 8, StripWord::unpack(strip).tag, depth & SPAN_POWER != SPAN_POWER)
        })
        .collect();
    assert_eq!(found, [(0, 0b1100, false), (1, 0b1111, true), (2, 0b0011, false)]);
}

/// Needles of every direction, width and length, some level or upright, and some from far outside a picture of 64 by 64.
/// Snapping does not move their corners.
fn needle(n: u32) -> [DVec2; 3] {
    let part = |step: f64| (f64::from(n) * step).fract();
    let turn = if n.is_multiple_of(5) { f64::from(n % 4) / 4.0 } else { part(0.618_034) };
    let along = DVec2::from_angle(turn * std::f64::consts::TAU);
    let (middle, length) = (DVec2::new(part(0.754_878), part(0.569_840)) * 64.0, 500f64.powf(part(0.414_214)));
    let tip = middle + along * length * (part(0.302_776) - 0.5) + along.perp() * 0.3 * part(0.732_051).powi(3);
    [middle - along * length, middle + along * length, tip].map(|corner| (corner * 256.0).round() / 256.0)
}

/// How far the point lies within the lines of all three edges.
fn depth_within([a, b, c]: [DVec2; 3], point: DVec2) -> f64 {
    let turn = (b - a).perp_dot(c - a).signum();
    let within = |[from, to]: [DVec2; 2]| (to - from).normalize().perp_dot(point - from) * turn;
    [[a, b], [b, c], [c, a]].map(within).into_iter().fold(f64::INFINITY, f64::min)
}

#[test]
fn spans_reach_from_the_first_covered_sample_of_a_scanline_to_the_last() {
    // Several times the sieve's own margin on the longest needle, and far less than samples lie apart.
    const MARGIN: f64 = 0.01;
    let mut sheet = Sheet::new([64, 64]);
    let needles: Vec<_> = (0..100).map(needle).filter(|&[a, b, c]| (b - a).perp_dot(c - a) != 0.0).collect();
    sheet.add(white(), needles.iter().map(|corners| corners.map(|corner| [corner.x as f32, corner.y as f32, 1.0])));
    for samples in [Samples::X16, Samples::X32, Samples::X64, Samples::Grid8x4] {
        sheet.view.settings.samples = samples;
        let (tables, positions) = (sheet.tables(), samples.positions());
        let (strips, mut touched) = (strips(&tables), vec![[0u64; 64]; needles.len()]);
        assert!(strips.len() as u32 <= SLICE / GROUPS_Z, "all spans are to be in the first stripe");
        for [word, _, segment, _] in tables.read(&tables.renderer.memory.tables.spans, SPANS) {
            let (word, stack) = (StripWord::unpack(word), segment as usize / 8);
            let rows = &mut touched[strips[word.strip as usize].0 as usize];
            rows[stack / 16 * 8 + segment as usize % 8] |= u64::from(word.tag) << (stack % 16 * 4);
        }
        for (corners, rows) in needles.iter().zip(touched) {
            for (y, row) in (0..).zip(rows) {
                let depth = |x: u32| {
                    let place = |at: &[f32; 2]| DVec2::new(f64::from(x), f64::from(y)) + Vec2::from(*at).as_dvec2();
                    positions.iter().map(|at| depth_within(*corners, place(at))).fold(f64::MIN, f64::max)
                };
                assert!((0..64).all(|x| row >> x & 1 == 1 || depth(x) < 1e-4), "{corners:?} loses a sample in row {y}");
                let ends = if row == 0 { vec![] } else { vec![row.trailing_zeros(), row.ilog2()] };
                assert!(ends.into_iter().all(|x| depth(x) > -MARGIN), "{corners:?} reaches too far in row {y}");
            }
        }
    }
}

#[test]
fn no_triangle_is_lost_between_batches() {
    // Enough for batches of three, and of no round total.
    let [width, height] = [251, 199];
    assert_eq!(width * height / (LEAST_SLICES * SLICE), 3);
    let mut sheet = Sheet::new([width, height]);
    let speck = |n: u32| corner(1.0).map(|[x, y, z]| [(n % width) as f32 + x / 3.0, (n / width) as f32 + y, z]);
    sheet.add(white(), (0..width * height).map(speck));
    assert!(sheet.picture(&mut super::renderer()).to_srgb8().iter().all(|pixel| pixel[0] > 0));
}

#[test]
fn a_triangle_whose_pose_overflows_makes_no_strip() {
    let mut sheet = Sheet::new([8, 8]);
    sheet.add(white(), [corner(1.0), corner(2.0)]);
    let mut target = MorphTarget { positions: vec![[0.0; 3]; 6], ..MorphTarget::default() };
    target.positions[0] = [3e38, -3e38, 0.0];
    sheet.scene.meshes[0].morph_targets.push(target);
    let mut renderer = super::renderer();
    let mut scene = renderer.upload(&sheet.scene).unwrap();
    sheet.scene.nodes[0].weights = vec![1e30];
    renderer.update(&mut scene, &sheet.scene).unwrap();
    sheet.view.camera.far = 10.0;
    renderer.render_image(&scene, &sheet.view).unwrap();
    assert_eq!((renderer.stats().spans, renderer.stats().fragments), (1, 3));
}

#[test]
fn opaque_spans_are_sorted_nearest_first_and_those_behind_a_wall_rejected() {
    let mut sheet = Sheet::new([4, 1]);
    sheet.add(white(), [corner(3.0), corner(9.0), corner(1.0), backdrop(5.0), backdrop(7.0), corner(2.0)]);
    let tables = sheet.tables();
    assert_eq!(tables.counts[QUEUE as usize..][..QUEUES as usize], [1, 0, 0]);
    let (strips, sorted) = (strips(&tables), tables.read::<2>(&tables.renderer.memory.tables.sorted, SPANS));
    let order: Vec<u32> =
        sorted[..4].iter().map(|[strip, _]| strips[StripWord::unpack(*strip).strip as usize].0).collect();
    assert_eq!(order, [2, 5, 0, 3]);
}

#[test]
fn a_segment_that_one_polygon_fills_becomes_a_run() {
    let mut sheet = Sheet::new([8, 2]);
    sheet.add(white(), [corner(9.0), backdrop(5.0), backdrop(7.0)]);
    let counts = sheet.tables().counts;
    assert_eq!([counts[RUNS_END as usize], counts[FRAGMENTS as usize]], [16, 16]);
}

#[test]
fn layered_spans_are_merged_into_exact_depth_order() {
    let mut sheet = Sheet::new([4, 1]);
    // 37 is coprime to 200, so this is a shuffle. Two steps of merging end in the table that they started in.
    sheet.add(white().translucent(0.01), (0..200).map(|i| backdrop((i * 37 % 200 + 1) as f32)));
    let tables = sheet.tables();
    let layers = tables.read::<4>(&tables.renderer.memory.tables.layers, LAYERS);
    let distances: Vec<u32> = layers.iter().map(|layer| Id::unpack(layer[2]).triangle * 37 % 200).collect();
    assert_eq!(distances, (0..200).collect::<Vec<_>>());
}
