//! Times and errors of several ways on several scenes, and what follows from them.

use serde_json::{Value, json};

use super::report::{Report, Table, figure, mean_and_range};
use super::scenes::Subject;

/// How one way did on one scene.
#[derive(Clone, Copy, Debug)]
pub struct Score {
    pub name: &'static str,
    pub is_opponent: bool,
    pub ms: f64,
    pub runs: usize,
    pub error: f64,
}

/// Milliseconds by the name of the pass.
type Passes = Vec<(&'static str, f64)>;

/// All that was measured on one scene.
#[derive(Default)]
pub struct Scores {
    pub scene: String,
    pub triangles: u64,
    /// The most that were peeled.
    pub layers: u32,
    pub ways: Vec<Score>,
    /// The fastest way of each variant.
    pub variants: Vec<(&'static str, Score)>,
    /// Of Subline's first way, which it names.
    pub profile: Option<(&'static str, Passes)>,
    /// Of the same.
    pub coarse_error: Option<f64>,
}

impl Scores {
    pub fn new(subject: &Subject) -> Self {
        Self { scene: subject.name.clone(), triangles: subject.scene.triangle_count(), ..Self::default() }
    }

    pub fn way(&self, name: &str) -> Option<Score> {
        self.ways.iter().find(|way| way.name == name).copied()
    }

    /// The least time in which the opponents reach that error, and whether any of them does. If none does, it is the
    /// time of the nearest, so the true figure is higher.
    ///
    /// Between two ways, other numbers of samples are taken to lie on a straight line in logarithms.
    fn time_for(&self, error: f64) -> Option<(f64, bool)> {
        let opponents = || self.ways.iter().filter(|way| way.is_opponent);
        let reaching = opponents().filter(|way| way.error <= error);
        let times = reaching.flat_map(|better| {
            let between = opponents().filter(|way| way.error > error).map(move |worse| {
                let part = (worse.error / error).ln() / (worse.error / better.error).ln();
                worse.ms * (better.ms / worse.ms).powf(part)
            });
            between.chain([better.ms])
        });
        let nearest = opponents().min_by(|a, b| a.error.total_cmp(&b.error))?;
        Some(times.reduce(f64::min).map_or((nearest.ms, false), |ms| (ms, true)))
    }

    fn json(&self) -> Value {
        let all =
            || self.ways.iter().map(|way| (way.name, way)).chain(self.variants.iter().map(|(name, way)| (*name, way)));
        let each = |value: fn(&Score) -> Value| all().map(|(name, way)| (name, value(way))).collect::<Value>();
        json!({
            "name": self.scene,
            "ms": each(|way| way.ms.into()),
            "runs": each(|way| way.runs.into()),
            "error": each(|way| way.error.into()),
        })
    }
}

/// Prints a section's tables, and adds its scenes to that list of the JSON.
pub fn report(report: &mut Report, title: &str, list: &str, scenes: &[Scores]) {
    scenes.iter().for_each(|scene| report.record(list, scene.json()));
    for table in [times, ratios, at_equal_error, passes] {
        report.table(table(title, scenes));
    }
}

/// Every scene has the same ways and variants.
fn variants(scenes: &[Scores]) -> &[(&'static str, Score)] {
    scenes.first().map_or(&[], |scene| &scene.variants)
}

pub fn times(title: &str, scenes: &[Scores]) -> Table {
    let peels = scenes.iter().any(|scene| scene.layers > 0);
    let columns = ["Scene", "Triangles"].into_iter().chain(peels.then_some("Layers"));
    let columns = columns.chain(variants(scenes).iter().map(|(name, _)| *name)).chain(["Coarse error"]);
    let mut table = Table::new(format!("{title}: milliseconds a frame (error); † with 4x MSAA"), columns);
    for scene in scenes {
        let text = |(name, way): &(&str, Score)| {
            let mark = if name.starts_with("raster") && way.name.starts_with("msaa") { " †" } else { "" };
            format!("{} ({}){mark}", figure(way.ms), figure(way.error))
        };
        let counts = [scene.triangles.to_string()].into_iter().chain(peels.then(|| scene.layers.to_string()));
        let coarse = scene.coarse_error.map(figure).unwrap_or_default();
        table.row(&scene.scene, counts.chain(scene.variants.iter().map(text)).chain([coarse]));
    }
    table
}

/// Each variant against Subline's first.
fn ratios(title: &str, scenes: &[Scores]) -> Table {
    let ours = variants(scenes).iter().position(|(_, way)| !way.is_opponent);
    let name = ours.map_or("", |ours| variants(scenes)[ours].0);
    let mut table = Table::new(format!("{title}: over {name}, as mean (range)"), ["Variant", "Time", "Error"]);
    let Some(ours) = ours else { return table };
    for (index, (name, _)) in variants(scenes).iter().enumerate().filter(|(index, _)| *index != ours) {
        let text = |of: fn(&Score) -> f64| {
            let ratio = |scene: &Scores| of(&scene.variants[index].1) / of(&scene.variants[ours].1);
            mean_and_range(&scenes.iter().map(ratio).collect::<Vec<_>>())
        };
        table.row(*name, [text(|way| way.ms), text(|way| way.error)]);
    }
    table
}

fn at_equal_error(title: &str, scenes: &[Scores]) -> Table {
    let columns = ["Variant"].into_iter().chain(scenes.iter().map(|scene| &*scene.scene)).chain(["Mean (range)"]);
    let mut table = Table::new(format!("{title}: the baseline's time over Subline's, at equal error"), columns);
    for (name, _) in variants(scenes).iter().filter(|(_, way)| !way.is_opponent) {
        let lead = |scene: &Scores| {
            let ours = scene.way(name)?;
            scene.time_for(ours.error).map(|(ms, is_reached)| (ms / ours.ms, is_reached))
        };
        let Some(leads) = scenes.iter().map(lead).collect::<Option<Vec<_>>>() else { continue };
        let bound = |is_reached: bool, text: String| if is_reached { text } else { format!("over {text}") };
        let ratios: Vec<f64> = leads.iter().map(|(ratio, _)| *ratio).collect();
        let mean = bound(leads.iter().all(|(_, is_reached)| *is_reached), mean_and_range(&ratios));
        table.row(*name, leads.iter().map(|&(ratio, is_reached)| bound(is_reached, figure(ratio))).chain([mean]));
    }
    table
}

/// Scenes differ in the passes that they need, so a row may have gaps.
fn passes(title: &str, scenes: &[Scores]) -> Table {
    let profiles: Vec<_> = scenes.iter().filter_map(|scene| Some((&scene.scene, scene.profile.as_ref()?))).collect();
    let mut names = Vec::new();
    for (name, _) in profiles.iter().flat_map(|(_, (_, passes))| passes) {
        if !names.contains(name) {
            names.push(*name);
        }
    }
    let way = profiles.first().map_or("", |(_, (way, _))| way);
    let columns = ["Scene"].into_iter().chain(names.iter().copied());
    let mut table = Table::new(format!("{title}: milliseconds in each pass of {way}"), columns);
    for (scene, (_, passes)) in profiles {
        let text =
            |name: &&str| passes.iter().find(|pass| pass.0 == *name).map_or_else(String::new, |pass| figure(pass.1));
        table.row(scene, names.iter().map(text));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_opponents_get_their_least_time_for_an_error() {
        let way = |(is_opponent, ms, error)| Score { name: "", is_opponent, ms, runs: 3, error };
        // The third is slower than the line between the first two, and the last is not an opponent.
        let ways = [(true, 100.0, 8.0), (true, 400.0, 2.0), (true, 350.0, 4.0), (false, 1.0, 1.0)];
        let scores = Scores { ways: ways.map(way).into(), ..Scores::default() };
        let time = |error| scores.time_for(error).map(|(ms, is_reached)| (ms.round(), is_reached));
        let expected = [(100.0, true), (200.0, true), (400.0, true), (400.0, false)];
        assert_eq!([9.0, 4.0, 2.0, 1.0].map(time), expected.map(Some));
        assert_eq!(Scores::default().time_for(1.0), None);
    }
}
