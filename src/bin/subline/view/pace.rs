//! How coarse a moving picture is, and in how many parts a resting one is refined.

use std::time::Duration;

/// A side of the window is this many times that of the picture. Few steps, so that textures are seldom made anew.
const DIVISORS: [f64; 9] = [1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.4];
/// The step of half the window's side. Below it, a larger picture with one sample shows more for the time.
const HALF: usize = 3;
/// So many frames in a row must be too slow at that size, as a busy machine slows a few.
const EVIDENCE: u32 = 6;
/// For a moving frame, with showing it: a little over 15 a second.
const BUDGET: Duration = Duration::from_millis(64);
/// Where even the smallest picture is over the budget, a larger one may take this many times as long.
const LEEWAY: f64 = 1.2;
/// How long input may have to wait while a picture is refined.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Debug, Default)]
pub struct Pace {
    step: usize,
    /// With its divisor.
    last_coarse: Option<(Duration, f64)>,
    /// The last moving frame, with or without shadows, and its step.
    latest: Option<(Duration, usize)>,
    /// The part of a moving frame that does not shrink with the picture: its geometry, and showing it.
    fixed: Option<Duration>,
    last_fine: Duration,
    /// Frames in a row that would have been far too slow even at the smallest size.
    hopeless: u32,
    /// And those that would have been too slow at half the size.
    strained: u32,
}

impl Pace {
    pub fn divisor(&self) -> f64 {
        DIVISORS[self.step]
    }

    /// Whether moving pictures have one sample in a pixel, which takes about a third of the time on a dense model.
    pub fn omits_samples(&self) -> bool {
        self.strained >= EVIDENCE
    }

    /// Whether moving pictures go without shadows, much of whose cost does not shrink with the picture. One slow
    /// picture is not enough: it may have compiled shaders.
    pub fn omits_shadows(&self) -> bool {
        self.hopeless >= 2
    }

    /// The model or the settings are new, and shadows and samples get another try.
    pub fn reconsider(&mut self) {
        (self.hopeless, self.strained, self.latest) = (0, 0, None);
    }

    /// Takes in the time of a frame that was made as this pace said.
    pub fn coarse_took(&mut self, mut time: Duration, lacked_shadows: bool) {
        if !lacked_shadows && !self.omits_samples() {
            self.last_coarse = Some((time, self.divisor()));
        }
        match self.latest.replace((time, self.step)) {
            // One slow frame among quick ones is no reason to change.
            Some((before, step)) if step == self.step => time = time.min(before),
            Some(before) => self.learn(before, (time, self.step)),
            None => {}
        }
        let smallest = self.expected(time, self.step, DIVISORS.len() - 1);
        if !self.omits_shadows() {
            self.hopeless = if smallest > BUDGET * 2 { self.hopeless + 1 } else { 0 };
        }
        if !self.omits_samples() {
            self.strained = if self.expected(time, self.step, HALF) > BUDGET { self.strained + 1 } else { 0 };
            if self.omits_samples() {
                (self.latest, self.fixed) = (None, None);
            }
        }
        let budget = if smallest > BUDGET { smallest.mul_f64(LEEWAY) } else { BUDGET };
        let step = self.finest_within(budget, time, self.step);
        // It grows step by step, as each tells more of the fixed part; and once to find that out.
        let grows = step < self.step || (step == self.step && self.fixed.is_none());
        self.step = if grows { self.step.saturating_sub(1) } else { step };
    }

    /// Two frames of different sizes give the fixed part, unless one of them also compiled shaders.
    fn learn(&mut self, (a, step_a): (Duration, usize), (b, step_b): (Duration, usize)) {
        let [area_a, area_b] = [step_a, step_b].map(|step| DIVISORS[step].powi(-2));
        let fixed = (a.as_secs_f64() * area_b - b.as_secs_f64() * area_a) / (area_b - area_a);
        let least = a.min(b).as_secs_f64();
        self.fixed = (fixed.abs() < 2.0 * least).then(|| Duration::from_secs_f64(fixed.clamp(0.0, least)));
    }

    /// The time at one step, from that at another.
    fn expected(&self, time: Duration, from: usize, at: usize) -> Duration {
        let fixed = self.fixed.unwrap_or_default().min(time);
        fixed + (time - fixed).mul_f64((DIVISORS[from] / DIVISORS[at]).powi(2))
    }

    fn finest_within(&self, budget: Duration, time: Duration, from: usize) -> usize {
        (0..DIVISORS.len()).find(|&step| self.expected(time, from, step) <= budget).unwrap_or(DIVISORS.len() - 1)
    }

    /// Takes in the time of a whole refined picture, which is all there is to go by until something moves.
    pub fn fine_took(&mut self, time: Duration) {
        if self.last_coarse.is_none() {
            self.step = self.finest_within(BUDGET, time, 0);
        }
        // The next movement tries again whether smaller pictures would be quicker.
        if self.latest.take().is_some_and(|(time, _)| time > BUDGET) {
            self.fixed = None;
        }
        // And whether it can have its samples, if a quarter of the pixels may be quick enough.
        if time <= BUDGET * 4 {
            self.strained = 0;
        }
        self.last_fine = time;
    }

    /// Each part goes through all the geometry again, so parts stay well above the cost of a coarse picture.
    pub fn parts(&self) -> u32 {
        let Some((coarse, divisor)) = self.last_coarse else { return 1 };
        // What the last one took beyond that went into compiling shaders.
        let expected = self.last_fine.min(coarse.mul_f64(divisor * divisor));
        (expected.div_duration_f64(PATIENCE.max(coarse * 4)) as u32).clamp(1, 8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The divisor after some frames that take `fixed` milliseconds, and `full` more at full size.
    fn settle(pace: &mut Pace, fixed: f64, full: f64) -> f64 {
        for _ in 0..20 {
            pace.coarse_took(Duration::from_secs_f64((fixed + full / pace.divisor().powi(2)) / 1e3), false);
        }
        pace.divisor()
    }

    #[test]
    fn moving_pictures_are_as_fine_as_the_budget_allows() {
        assert_eq!(settle(&mut Pace::default(), 1.0, 4.0), 1.0);
        assert_eq!(settle(&mut Pace::default(), 0.0, 200.0), 2.0);
        assert_eq!(settle(&mut Pace::default(), 0.0, 5000.0), 6.4);
    }

    #[test]
    fn the_picture_does_not_shrink_for_time_that_stays() {
        // 40 + 90 / 2² is within the budget, from whichever size it starts.
        for first in [1, 3000] {
            let mut pace = Pace::default();
            pace.fine_took(Duration::from_millis(first));
            assert_eq!(settle(&mut pace, 40.0, 90.0), 2.0);
        }
        // 500 + 200 / 1.6² is within the leeway of the 505 that the smallest takes.
        assert_eq!(settle(&mut Pace::default(), 500.0, 200.0), 1.6);
    }

    #[test]
    fn samples_go_only_where_half_the_size_is_too_slow_and_come_back_when_it_is_not() {
        let mut pace = Pace::default();
        settle(&mut pace, 40.0, 90.0);
        assert!(!pace.omits_samples());
        settle(&mut pace, 40.0, 200.0);
        pace.fine_took(Duration::from_millis(500));
        assert_eq!((settle(&mut pace, 15.0, 70.0), pace.omits_samples()), (1.25, true));
        pace.fine_took(Duration::from_millis(100));
        assert!(!pace.omits_samples());
    }

    #[test]
    fn one_slow_frame_is_forgotten() {
        let mut pace = Pace::default();
        pace.coarse_took(Duration::from_secs(3), false);
        assert_eq!(settle(&mut pace, 1.0, 4.0), 1.0);
        assert!(!pace.omits_shadows() && !pace.omits_samples());
    }

    #[test]
    fn shadows_go_when_no_size_is_quick_enough_and_stay_away_until_settings_change() {
        let mut pace = Pace::default();
        settle(&mut pace, 500.0, 200.0);
        settle(&mut pace, 1.0, 4.0);
        assert!(pace.omits_shadows());
        pace.reconsider();
        assert!(!pace.omits_shadows());
    }

    #[test]
    fn a_slow_picture_is_refined_in_parts_unless_geometry_is_the_cost() {
        for (fixed, parts) in [(0.0, 5), (1000.0, 1)] {
            let mut pace = Pace::default();
            settle(&mut pace, fixed, 1600.0);
            pace.fine_took(Duration::from_millis(1600));
            assert_eq!(pace.parts(), parts);
        }
    }
}
