//! The results, as Markdown on standard output and as JSON.

use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Serialize;
use serde_json::{Value, json};

use super::timing::geometric_mean;

#[derive(Serialize)]
pub struct Table {
    title: String,
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { title: title.into(), columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub fn row(&mut self, name: impl Into<String>, texts: impl IntoIterator<Item = String>) {
        self.rows.push(std::iter::once(name.into()).chain(texts).collect());
    }

    /// A table of ratios against their goals, for [`Table::goal`].
    pub fn of_goals(title: &str) -> Self {
        Self::new(title, ["Measure", "Geometric mean", "Worst scene", "Target", "Met"])
    }

    /// A row for a ratio that was measured on each scene. None, if on no scene.
    pub fn goal(&mut self, measure: &str, ratios: &[f64], goal: Goal) {
        let Some(worst) = ratios.iter().copied().reduce(|a, b| goal.worse(a, b)) else { return };
        let mean = geometric_mean(ratios);
        let met = goal.verdict(if matches!(goal, Goal::EachAtLeast(_)) { worst } else { mean });
        self.row(measure, [figure(mean), figure(worst), goal.to_string(), met]);
    }

    fn markdown(&self) -> String {
        let line = |texts: &Vec<String>| format!("| {} |\n", texts.join(" | "));
        let rule = "--:|".repeat(self.columns.len() - 1);
        format!(
            "### {}\n\n{}|---|{rule}\n{}",
            self.title,
            line(&self.columns),
            self.rows.iter().map(line).collect::<String>()
        )
    }
}

#[derive(Clone, Copy)]
pub enum Goal {
    AtLeast(f64),
    EachAtLeast(f64),
    AtMost(f64),
}

impl Goal {
    pub fn verdict(self, value: f64) -> String {
        let (Self::AtLeast(limit) | Self::EachAtLeast(limit) | Self::AtMost(limit)) = self;
        if !value.is_nan() && self.worse(value, limit) == limit { "yes" } else { "**no**" }.into()
    }

    fn worse(self, a: f64, b: f64) -> f64 {
        if matches!(self, Self::AtMost(_)) { a.max(b) } else { a.min(b) }
    }
}

impl std::fmt::Display for Goal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::AtLeast(limit) => write!(f, "at least {limit}"),
            Self::EachAtLeast(limit) => write!(f, "no scene under {limit}"),
            Self::AtMost(limit) => write!(f, "at most {limit}"),
        }
    }
}

/// A number to about three digits.
pub fn figure(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => "∞".into(),
        99.95.. => format!("{value:.0}"),
        9.995.. => format!("{value:.1}"),
        _ => format!("{value:.2}"),
    }
}

/// Of ratios over scenes: their geometric mean, and the least and the greatest.
pub fn mean_and_range(ratios: &[f64]) -> String {
    let [least, most] = [f64::min, f64::max].map(|pick| figure(ratios.iter().copied().fold(f64::NAN, pick)));
    format!("{} ({least} to {most})", figure(geometric_mean(ratios)))
}

pub struct Report {
    file: Option<PathBuf>,
    json: Value,
}

impl Report {
    /// Prints what the figures are measured on. A file that cannot be written fails now, not minutes later.
    pub fn new(adapter: &wgpu::AdapterInfo, [width, height]: [u32; 2], file: Option<PathBuf>) -> Result<Self> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let wgpu::AdapterInfo { name, driver_info, backend, .. } = adapter;
        println!("{name}, {driver_info}, {backend:?}; {cores} cores; {width}x{height}.\n");
        let json = json!({
            "version": 1, "adapter": name, "driver": driver_info, "cores": cores, "size": [width, height],
            "scenes": [], "translucent": [], "tables": [],
        });
        let report = Self { file, json };
        if let Some(folder) =
            report.file.as_ref().and_then(|file| std::path::absolute(file).ok()?.parent().map(PathBuf::from))
        {
            tempfile::tempfile_in(&folder).with_context(|| format!("cannot write in {}", folder.display()))?;
        }
        Ok(report)
    }

    pub fn table(&mut self, table: Table) {
        if !table.rows.is_empty() {
            println!("{}", table.markdown());
            self.record("tables", json!(table));
        }
    }

    /// Adds to one of the JSON's lists.
    pub fn record(&mut self, list: &str, entry: Value) {
        if let Some(list) = self.json[list].as_array_mut() {
            list.push(entry);
        }
    }

    pub fn save(&self) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        std::fs::write(file, format!("{:#}\n", self.json)).with_context(|| format!("cannot write {}", file.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_goal_is_judged_by_the_mean_or_by_the_worst_scene() {
        let mut table = Table::of_goals("Goals");
        table.goal("mean", &[1.0, 16.0], Goal::AtLeast(3.0));
        table.goal("each", &[1.0, 16.0], Goal::EachAtLeast(2.0));
        table.goal("most", &[1.0, 16.0], Goal::AtMost(3.0));
        table.goal("unmeasured", &[], Goal::AtMost(3.0));
        let expected = "### Goals\n\n| Measure | Geometric mean | Worst scene | Target | Met |\n|---|--:|--:|--:|--:|\n\
            | mean | 4.00 | 1.00 | at least 3 | yes |\n\
            | each | 4.00 | 1.00 | no scene under 2 | **no** |\n\
            | most | 4.00 | 16.0 | at most 3 | **no** |\n";
        assert_eq!(table.markdown(), expected);
    }
}
