//! How coarse a moving picture is, and in how many parts a resting one is refined.

use std::time::Duration;

/// A side of the window is this many times that of the picture. Few steps, so that textures are seldom made anew.
const DIVISORS: [f64; 9] = [1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.4];
/// For the picture of a moving frame. Showing it comes on top.
const BUDGET: Duration = Duration::from_millis(55);
/// How long input may have to wait while a picture is refined.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Debug, Default)]
pub struct Pace {
    step: usize,
    /// With its divisor.
    last_coarse: Option<(Duration, f64)>,
    last_fine: Duration,
    /// Pictures in a row that were far too slow even at the smallest size.
    hopeless: u32,
}

impl Pace {
    pub fn divisor(&self) -> f64 {
        DIVISORS[self.step]
    }

    /// Whether moving pictures go without shadows, much of whose cost does not shrink with the picture. One slow
    /// picture is not enough: it may have compiled shaders.
    pub fn omits_shadows(&self) -> bool {
        self.hopeless >= 2
    }

    /// The model or the settings are new, and shadows get another try.
    pub fn reconsider(&mut self) {
        self.hopeless = 0;
    }

    /// Takes in the time of a picture that was made as [`Pace::divisor`] and [`Pace::omits_shadows`] said.
    pub fn coarse_took(&mut self, time: Duration, lacked_shadows: bool) {
        if !lacked_shadows {
            self.last_coarse = Some((time, self.divisor()));
        }
        if !self.omits_shadows() {
            let is_hopeless = self.step == DIVISORS.len() - 1 && time > BUDGET * 2;
            self.hopeless = if is_hopeless { self.hopeless + 1 } else { 0 };
        }
        self.step = Self::finest_within_budget(time, self.divisor());
    }

    /// Takes in the time of a whole refined picture, which is all there is to go by until something moves.
    pub fn fine_took(&mut self, time: Duration) {
        if self.last_coarse.is_none() {
            self.step = Self::finest_within_budget(time, 1.0);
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

    fn finest_within_budget(time: Duration, divisor: f64) -> usize {
        let fits = |other: &f64| time.mul_f64((divisor / other).powi(2)) <= BUDGET;
        DIVISORS.iter().position(fits).unwrap_or(DIVISORS.len() - 1)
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
        assert_eq!(settle(&mut Pace::default(), 500.0, 200.0), 6.4);
    }

    #[test]
    fn one_slow_frame_is_forgotten() {
        let mut pace = Pace::default();
        pace.coarse_took(Duration::from_secs(3), false);
        assert_eq!(settle(&mut pace, 1.0, 4.0), 1.0);
        assert!(!pace.omits_shadows());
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
