//! Error against time, as an SVG with one panel a scene.

use anyhow::{Context, Result};

use super::Bench;
use super::scenes::Usual;
use super::scores::{self, Score, Scores};
use crate::shell;

/// A curve: its legend, its colour, and the ways that it joins where they were timed.
const CURVES: [(&str, &str, &[&str]); 3] = [
    ("Subline", "#d55e00", &["subline1", "subline16", "default", "subline64", "subline256"]),
    ("Supersampling", "#0072b2", &["ssaa1", "ssaa4", "ssaa16", "ssaa36", "ssaa64"]),
    ("4x MSAA and supersampling", "#009e73", &["msaa4", "msaa16", "msaa64"]),
];

/// Panels in a row.
const ACROSS: usize = 3;

fn curves(scores: &Scores) -> [Vec<Score>; 3] {
    CURVES.map(|(.., names)| names.iter().filter_map(|&name| scores.way(name)).collect())
}

/// Of what the opaque section has timed, or without that, of a race of its own.
pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let mut panels = std::mem::take(&mut bench.opaque);
    if panels.is_empty() {
        let ways: Vec<&str> = CURVES.iter().flat_map(|(.., names)| names.iter().copied()).collect();
        for subject in bench.subjects(Usual(&["ship", "arm"], &["beads"])) {
            panels.push(bench.heat(&subject?, &ways)?);
        }
        bench.report.table(scores::times("Error against time", &panels));
    }
    let file = bench.args.plot.clone().unwrap_or_else(|| shell::target().join("error-against-time.svg"));
    std::fs::write(&file, svg(&panels)).with_context(|| format!("cannot write {}", file.display()))?;
    eprintln!("The plot is {}", file.display());
    Ok(())
}

const PANEL: [f64; 2] = [320.0, 290.0];

/// A logarithmic axis.
struct Scale {
    /// The logarithms at its ends.
    range: [f64; 2],
    /// Where those are on the page.
    ends: [f64; 2],
}

impl Scale {
    /// A logarithm cannot show 0.
    const LEAST: f64 = 1e-3;

    fn new(values: impl Iterator<Item = f64>, ends: [f64; 2]) -> Self {
        let widen = |[low, high]: [f64; 2], log: f64| [low.min(log - 0.12), high.max(log + 0.12)];
        let range = values.map(|value| value.max(Self::LEAST).log10()).fold([f64::MAX, f64::MIN], widen);
        Self { range, ends }
    }

    fn place(&self, value: f64) -> f64 {
        let along = (value.max(Self::LEAST).log10() - self.range[0]) / (self.range[1] - self.range[0]);
        self.ends[0] + along * (self.ends[1] - self.ends[0])
    }

    /// 1, 2, 5, 10 and so on.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        let round = (0..10).flat_map(|power| [1, 2, 5].map(|digit| f64::from(digit) * 10f64.powi(power) / 1000.0));
        round.filter(|value| (self.range[0]..self.range[1]).contains(&value.log10()))
    }
}

fn text([x, y]: [f64; 2], anchor: &str, color: &str, words: impl std::fmt::Display) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{color}">{words}</text>"#)
}

fn line(points: impl IntoIterator<Item = [f64; 2]>, color: &str, width: f64) -> String {
    let points: Vec<String> = points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline points="{}" fill="none" stroke="{color}" stroke-width="{width}"/>"#, points.join(" "))
}

fn draw(panel: &Scores) -> Vec<String> {
    let ([left, right], [bottom, top]) = ([60.0, PANEL[0] - 15.0], [PANEL[1] - 45.0, 35.0]);
    let curves = curves(panel);
    let points = || curves.iter().flatten();
    let x = Scale::new(points().map(|point| point.ms), [left, right]);
    let y = Scale::new(points().map(|point| point.error), [bottom, top]);
    let mut marks = vec![
        text([left.midpoint(right), 22.0], "middle", "#000", &panel.scene),
        text([left.midpoint(right), bottom + 36.0], "middle", "#000", "milliseconds a frame"),
        format!(
            r#"<g transform="translate({} {}) rotate(-90)">{}</g>"#,
            20.0,
            top.midpoint(bottom),
            text([0.0; 2], "middle", "#000", "RMS error, levels of 255")
        ),
    ];
    for (tick, x) in x.ticks().map(|tick| (tick, x.place(tick))) {
        marks.extend([line([[x, top], [x, bottom]], "#e4e4e4", 1.0), text([x, bottom + 16.0], "middle", "#555", tick)]);
    }
    for (tick, y) in y.ticks().map(|tick| (tick, y.place(tick))) {
        marks.extend([line([[left, y], [right, y]], "#e4e4e4", 1.0), text([left - 6.0, y + 4.0], "end", "#555", tick)]);
    }
    marks.push(line([[left, top], [left, bottom], [right, bottom]], "#555", 1.0));
    let place = |point: &Score| [x.place(point.ms), y.place(point.error)];
    for ((_, color, _), curve) in CURVES.iter().zip(&curves) {
        marks.push(line(curve.iter().map(place), color, 2.0));
        for (point, [x, y]) in curve.iter().map(|point| (point, place(point))) {
            marks.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{color}"/>"#));
            let samples = point.name.trim_start_matches(char::is_alphabetic);
            marks.push(text([x + 6.0, y - 5.0], "start", color, if samples.is_empty() { point.name } else { samples }));
        }
    }
    marks
}

fn svg(panels: &[Scores]) -> String {
    let [width, height] =
        [PANEL[0] * panels.len().clamp(2, ACROSS) as f64, PANEL[1] * panels.len().div_ceil(ACROSS) as f64 + 35.0];
    let mut marks = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="12">"#
        ),
        "<title>Error against time. Lower and further left is better; each point is marked with its samples.</title>"
            .into(),
        r##"<rect width="100%" height="100%" fill="#fff"/>"##.into(),
    ];
    for (index, panel) in panels.iter().enumerate() {
        let [x, y] = [(index % ACROSS) as f64 * PANEL[0], (index / ACROSS) as f64 * PANEL[1]];
        marks.push(format!("<g transform=\"translate({x} {y})\">\n{}\n</g>", draw(panel).join("\n")));
    }
    for ((legend, color, _), x) in CURVES.iter().zip([20.0, 100.0, 225.0]) {
        marks.push(line([[x, height - 18.0], [x + 14.0, height - 18.0]], color, 3.0));
        marks.push(text([x + 18.0, height - 14.0], "start", color, legend));
    }
    marks.join("\n") + "\n</svg>\n"
}
