//! The terms that reflection is made of. `docs/lighting.md` has the formulas.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3};

/// The least `α` of a highlight. Surroundings are mirrored sharply up to it.
pub(super) const LEAST_ALPHA: f64 = 0.04 * 0.04;

pub(super) fn grazing(cosine: f64) -> f64 {
    (1.0 - cosine.abs().min(1.0)).powi(5)
}

/// glTF's `D`, from the cosine between the normal and the halfway vector.
pub(super) fn distribution(cosine: f64, alpha: f64) -> f64 {
    alpha * alpha / (PI * (cosine * cosine * (alpha * alpha - 1.0) + 1.0).powi(2))
}

/// `D Vis N·L`, with `α` along the frame's x and along its y. Its z is the normal.
pub(super) fn highlight(frame: DMat3, [along, across]: [f64; 2], to_light: DVec3, to_eye: DVec3) -> f64 {
    let (to_light, to_eye) = (frame.transpose() * to_light, frame.transpose() * to_eye);
    let stretch = DVec3::new(along, across, 1.0);
    let halfway = (to_light + to_eye).normalize_or(DVec3::X);
    let distribution = 1.0 / (PI * along * across * (halfway / stretch).length_squared().powi(2));
    let masking = |direction: DVec3| direction.z.abs() + (direction * stretch).length();
    to_light.z.max(0.0) * distribution / (masking(to_light) * masking(to_eye))
}

/// What a lobe gives back of even light after one bounce: all of it, and the part that goes by the grazing colour.
pub(super) fn single_bounce(seen: f64, alpha: f64) -> [f64; 2] {
    let (square, away) = (alpha * alpha, 1.0 - seen);
    let shadowed = 0.21 * square / (square + 0.272 * seen * seen);
    let all = 1.0 / (1.0 + square * (0.468 + (0.456 + 1.217 * alpha) * seen) + shadowed);
    let edge = away.powi(5) / (1.0 + alpha * (0.59 + 7.9 * alpha) / (seen + 0.045));
    [all, all.min(edge + 0.062 * alpha * (1.0 - alpha) * away * away)]
}

/// What is reflected head on, and at a grazing angle.
#[derive(Clone, Copy)]
pub(super) struct Fresnel(pub DVec3, pub DVec3);

impl Fresnel {
    pub const GLASS: Self = Self(DVec3::splat(0.04), DVec3::ONE);

    pub fn at(self, edge: f64) -> DVec3 {
        self.0.lerp(self.1, edge)
    }

    /// What gets past.
    pub fn rest(self, edge: f64) -> f64 {
        1.0 - self.0.max_element() * (1.0 - edge) - self.1.max_element() * edge
    }

    /// What is given back of even light after any number of bounces.
    pub fn albedo(self, [all, edge]: [f64; 2]) -> DVec3 {
        (self.0 * (all - edge) + self.1 * edge) / (1.0 - (1.0 - all) * self.at(1.0 / 21.0))
    }

    /// With that `part` under a film.
    pub fn filmed(self, part: f64, ior: f64, nanometres: f64, seen: f64) -> Self {
        let (film, part) = (film(self.0, ior, nanometres, seen), part * (nanometres / 30.0).min(1.0));
        Self(self.0.lerp(film, part), self.1.lerp(film, part))
    }
}

/// Belcour and Barla's interference, to the second order, as `KHR_materials_iridescence` has it.
fn film(base: DVec3, ior: f64, nanometres: f64, seen: f64) -> DVec3 {
    let schlick = |from: f64, to: f64, cosine: f64| {
        let head_on = ((to - from) / (to + from)).powi(2);
        head_on + (1.0 - head_on) * grazing(cosine)
    };
    let inside = (1.0 - (1.0 - seen * seen) / (ior * ior)).sqrt();
    let base_ior = base.map(|f0| f0.min(0.9999).sqrt()).map(|root| (1.0 + root) / (1.0 - root));
    let (outer, inner) = (schlick(1.0, ior, seen), base_ior.map(|below| schlick(ior, below, inside)));
    let shift = base_ior.map(|below| if below < ior { TAU } else { PI });
    let round_trip = (inner * outer).clamp(DVec3::splat(1e-5), DVec3::splat(0.9999));
    let returned = (1.0 - outer).powi(2) * inner / (1.0 - round_trip);
    let order = |order: f64| {
        let seen = sensitivity(order * 2.0 * ior * nanometres * inside, shift * order);
        2.0 * (returned - (1.0 - outer)) * round_trip.powf(order / 2.0) * seen
    };
    (outer + returned + order(1.0) + order(2.0)).clamp(DVec3::ZERO, DVec3::ONE)
}

/// The eye's answer to a spectrum that is a cosine of the path difference, from Gaussians fitted to X, Y and Z.
fn sensitivity(nanometres: f64, shift: DVec3) -> DVec3 {
    let phase = TAU * nanometres * 1e-9;
    let band = |height: f64, middle: f64, variance: f64, shift: f64| {
        height * (TAU * variance).sqrt() * (middle * phase + shift).cos() * (-phase * phase * variance).exp()
    };
    let xyz = DVec3::new(
        band(5.4856e-13, 1.6810e6, 4.3278e9, shift.x) + band(9.7470e-14, 2.2399e6, 4.5282e9, shift.x),
        band(4.4201e-13, 1.7953e6, 9.3046e9, shift.y),
        band(5.2481e-13, 2.2084e6, 6.6121e9, shift.z),
    );
    let rows =
        [[3.2404542, -1.5371385, -0.4985314], [-0.969266, 1.8760108, 0.041556], [0.0556434, -0.2040259, 1.0572252]];
    DMat3::from_cols_array_2d(&rows).transpose() * xyz / 1.0685e-7
}

/// Conty and Kulla's sheen times `N·L`, as `KHR_materials_sheen` has it.
pub(super) fn sheen(normal: DVec3, roughness: f64, to_light: DVec3, to_eye: DVec3) -> f64 {
    let (alpha, facing, seen) = (roughness * roughness, normal.dot(to_light), normal.dot(to_eye).abs());
    if facing <= 0.0 {
        return 0.0;
    }
    let aligned = normal.dot((to_light + to_eye).normalize_or_zero());
    let distribution = (2.0 + 1.0 / alpha) * (1.0 - aligned * aligned).max(0.0).powf(0.5 / alpha) / TAU;
    let between = |rough: f64, smooth: f64| rough + (smooth - rough) * (1.0 - alpha).powi(2);
    let curve = |x: f64| {
        between(21.5473, 25.3245) / (1.0 + between(3.82987, 3.32435) * x.powf(between(0.19823, 0.16801)))
            + between(-1.9776, -1.27393) * x
            + between(-4.32054, -4.85967)
    };
    let hidden = |c: f64| if c < 0.5 { curve(c) } else { 2.0 * curve(0.5) - curve((1.0 - c).max(0.0)) }.exp();
    distribution / ((1.0 + hidden(seen) + hidden(facing)) * 4.0 * seen.max(1e-3))
}

/// What white sheen gives back of even light.
pub(super) fn sheen_albedo(seen: f64, roughness: f64) -> f64 {
    ((0.517 + 0.163 * roughness) * ((0.915 * seen.sqrt() - 2.96 * seen) / roughness).exp2()).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Over the upper half of all directions.
    fn integral(value: impl Fn(DVec3) -> f64) -> f64 {
        const STEPS: u32 = 300;
        let middle = |step: u32| (f64::from(step) + 0.5) / f64::from(STEPS);
        let at = |i: u32| {
            let ((ring, up), around) = ((middle(i / STEPS) * PI / 2.0).sin_cos(), middle(i % STEPS) * PI);
            value(DVec3::new(ring * around.cos(), ring * around.sin(), up)) * ring
        };
        (0..STEPS * STEPS).map(at).sum::<f64>() * PI * PI / f64::from(STEPS * STEPS)
    }

    #[test]
    fn the_fitted_albedos_are_the_integrals_of_their_lobes() {
        for (seen, roughness) in [0.25, 0.6, 1.0].into_iter().flat_map(|c| [0.3, 0.5, 0.75, 1.0].map(|r| (c, r))) {
            let (to_eye, alpha) = (DVec3::new(f64::sqrt(1.0 - seen * seen), 0.0, seen), roughness * roughness);
            let lobe = |to_light| highlight(DMat3::IDENTITY, [alpha; 2], to_light, to_eye);
            let edge = |to_light: DVec3| lobe(to_light) * grazing((to_light + to_eye).normalize().dot(to_eye));
            let [fitted, fitted_edge] = single_bounce(seen, alpha);
            assert!((integral(lobe) - fitted).abs() < 0.025, "{seen} {roughness}");
            assert!((integral(edge) - fitted_edge).abs() < 0.012, "{seen} {roughness}");
            let fibres = integral(|to_light| sheen(DVec3::Z, roughness, to_light, to_eye));
            assert!((fibres - sheen_albedo(seen, roughness)).abs() < 0.05, "{seen} {roughness}");
        }
    }
}
