//! Medians of interleaved runs, so that a slow minute of the machine falls on everyone alike.

use std::time::Instant;

use anyhow::Result;

/// A median of fewer would not outvote one disturbed run.
pub const LEAST_RUNS: u32 = 3;

/// Something to time. Any `FnMut(u32) -> Result<()>` is one.
pub trait Contender {
    /// Does the work of the run of that number, and waits for it.
    fn run(&mut self, number: u32) -> Result<()>;

    /// Compiles shaders and takes memory, before the clock starts.
    fn warm_up(&mut self) -> Result<()> {
        self.run(0)
    }
}

impl<F: FnMut(u32) -> Result<()>> Contender for F {
    fn run(&mut self, number: u32) -> Result<()> {
        self(number)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The median.
    pub ms: f64,
    pub runs: usize,
}

impl super::Bench<'_> {
    /// Times each contender, in turns.
    pub fn race(&self, contenders: &mut [&mut dyn Contender]) -> Result<Vec<Timing>> {
        contenders.iter_mut().try_for_each(|contender| contender.warm_up())?;
        let mut times = vec![Vec::new(); contenders.len()];
        for round in 0..self.args.runs {
            for (contender, times) in contenders.iter_mut().zip(&mut times) {
                if is_due(times, round, self.args.runs, self.args.seconds) {
                    times.push(milliseconds(|| contender.run(round + 1))?);
                }
            }
        }
        Ok(times.into_iter().map(|times| Timing { runs: times.len(), ms: median(times) }).collect())
    }
}

/// Whether a contender with these times so far runs in this round. The few runs of a slow one are spread evenly.
fn is_due(times: &[f64], round: u32, rounds: u32, seconds: f64) -> bool {
    let Some(first) = times.first() else { return true };
    let allowed = (seconds * 1000.0 / first).floor().clamp(LEAST_RUNS.into(), rounds.into());
    times.len() as f64 * f64::from(rounds) <= f64::from(round) * allowed
}

pub fn milliseconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64() * 1000.0)
}

/// Of one value or more.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2].midpoint(values[(values.len() - 1) / 2])
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounds_run(ms: f64) -> Vec<u32> {
        let mut times = Vec::new();
        let due = |&round: &u32| is_due(&times, round, 9, 3.0).then(|| times.push(ms)).is_some();
        (0..9).filter(due).collect()
    }

    #[test]
    fn a_slow_contender_gets_few_runs_spread_over_the_rounds() {
        assert_eq!(rounds_run(10.0).len(), 9);
        assert_eq!(rounds_run(700.0), [0, 3, 5, 7]);
        assert_eq!(rounds_run(60_000.0), [0, 3, 6]);
    }

    #[test]
    fn means_are_as_on_paper() {
        assert_eq!((median(vec![9.0, 1.0, 2.0]), median(vec![9.0, 1.0, 2.0, 4.0])), (2.0, 3.0));
        assert!((geometric_mean(&[2.0, 8.0]) - 4.0).abs() < 1e-12);
    }
}
