//! The textures of the built-in scenes. Colours here are sRGB, from 0 to 255, as a painter would mix them.

use std::f32::consts::PI;

use glam::{Vec2, Vec3, Vec4, uvec2, vec2, vec3};

use super::noise::{Dice, clouds, ease, hash};
use crate::Picture;

fn levels(color: Vec4) -> [u8; 4] {
    color.to_array().map(|level| (level + 0.5) as u8)
}

/// A picture from the colour at each pair of texture coordinates.
fn painted(size: [u32; 2], color: impl Fn(Vec2) -> Vec4) -> Picture {
    let extent = uvec2(size[0], size[1]).as_vec2();
    Picture::from_fn(size, |x, y| levels(color((uvec2(x, y).as_vec2() + 0.5) / extent)))
}

/// The colour at `t`, from 0 to 1, among evenly spaced ones.
fn ramp(colors: &[[u8; 3]], t: f32) -> Vec3 {
    let at = t.clamp(0.0, 0.9999) * (colors.len() - 1) as f32;
    let color = |index: usize| Vec3::from(colors[index].map(f32::from));
    color(at as usize).lerp(color(at as usize + 1), at.fract())
}

/// An evening sky with streaks of cloud, above three ranges of hills.
pub(super) fn sky() -> Picture {
    const AIR: [[u8; 3]; 6] =
        [[255, 206, 140], [250, 168, 122], [200, 132, 142], [118, 108, 158], [62, 80, 136], [34, 52, 104]];
    const HILLS: [(f32, [u8; 3]); 3] = [(0.15, [196, 134, 138]), (0.1, [136, 106, 134]), (0.05, [84, 82, 112])];
    let [width, height] = [768, 192];
    let ridges: Vec<_> = (0..width)
        .map(|x| [0, 1, 2].map(|i| HILLS[i].0 + 0.2 * (clouds(vec2(x as f32 / 45.0, 7.0 * i as f32)) - 0.5)))
        .collect();
    painted([width, height], |uv| {
        let up = 1.0 - uv.y;
        let air = ramp(&AIR, (up - 0.14) * 1.5 + (uv.x - 0.45) * 0.35);
        let streak = ease(0.52, 0.8, clouds(vec2(uv.x * 13.0, up * 20.0 + uv.x * 9.0))) * ease(0.95, 0.4, up);
        let mut color = air.lerp(vec3(255.0, 190.0, 158.0), 0.55 * streak);
        for (&ridge, (_, haze)) in ridges[(uv.x * width as f32) as usize].iter().zip(HILLS) {
            color = color.lerp(Vec3::from(haze.map(f32::from)), ease(0.005, -0.005, up - ridge));
        }
        color.extend(255.0)
    })
}

/// Grass. It is not made to repeat: tile blending hides its seams.
pub(super) fn grass() -> Picture {
    painted([128, 128], |uv| {
        let blade = hash((uv.x * 128.0) as i32, (uv.y * 128.0) as i32);
        ramp(&[[52, 84, 44], [92, 124, 56], [150, 160, 76]], 0.6 * clouds(uv * 7.0) + 0.4 * blade).extend(255.0)
    })
}

/// Four by four flagstones, in a running bond.
pub(super) fn paving() -> Picture {
    painted([256, 256], |uv| {
        let row = (uv.y * 4.0).floor();
        let place = vec2((uv.x * 4.0 + row / 2.0) % 4.0, uv.y * 4.0);
        let from_joint = (0.5 - (place.fract() - 0.5).abs()).min_element();
        let shade = 0.55 * hash(place.x as i32, row as i32) + 0.45 * clouds(place * 4.0);
        let stone = ramp(&[[172, 164, 156], [214, 204, 190]], shade);
        (stone * (0.55 + 0.45 * ease(0.0, 0.03, from_joint))).extend(255.0)
    })
}

/// A ragged puff, in grey: an alpha table turns its brightness into smoke.
pub(super) fn puff() -> Picture {
    painted([64, 64], |uv| {
        let density = ease(0.5, 0.05, uv.distance(Vec2::splat(0.5))) * ease(0.2, 0.75, clouds(uv * 4.5));
        Vec3::splat(255.0 * density.sqrt()).extend(255.0)
    })
}

/// What is showing on the screen: a sun that sets into the sea.
pub(super) fn film() -> Picture {
    painted([384, 216], |uv| {
        const HORIZON: f32 = 0.64;
        let from_sun = ((uv - vec2(0.5, 0.46)) * vec2(16.0 / 9.0, 1.0)).length();
        let color = if uv.y < HORIZON {
            let air = ramp(&[[16, 70, 110], [30, 140, 160], [170, 220, 196]], uv.y / HORIZON);
            let sun = ramp(&[[255, 246, 200], [255, 196, 96], [250, 110, 80]], (uv.y - 0.2) / 0.44);
            air.lerp(sun, ease(0.265, 0.257, from_sun))
        } else {
            let near = (uv.y - HORIZON) / (1.0 - HORIZON);
            let wave = clouds(vec2((uv.x - 0.5) * 14.0 / (0.5 + near) + 40.0, near.sqrt() * 22.0));
            let glitter = ease(0.0, 0.12, wave - 0.3 - 2.0 * (uv.x - 0.5).abs());
            ramp(&[[22, 104, 132], [8, 40, 76]], near + wave - 0.5).lerp(vec3(255.0, 176.0, 104.0), glitter)
        };
        color.extend(255.0)
    })
}

/// A clear picture to dab paint on. Places are in units of its height, from the middle of its lower border.
struct Canvas {
    size: [u32; 2],
    cells: Vec<[u8; 4]>,
}

impl Canvas {
    fn new(size: [u32; 2]) -> Self {
        Self { size, cells: vec![[0; 4]; (size[0] * size[1]) as usize] }
    }

    /// A line with round ends. Alpha falls off over one cell, so that the outline is smooth when magnified.
    fn stroke(&mut self, from: Vec2, to: Vec2, radius: f32, color: Vec3) {
        let size = uvec2(self.size[0], self.size[1]).as_vec2();
        let [from, to] = [from, to].map(|place| vec2(size.x / 2.0 + place.x * size.y, (1.0 - place.y) * size.y));
        let reach = radius * size.y + 0.5;
        let (low, high) = ((from.min(to) - reach).as_uvec2(), (from.max(to) + reach + 1.0).min(size).as_uvec2());
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let offset = uvec2(x, y).as_vec2() + 0.5 - from;
            let along = (offset.dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
            let cover = (reach - offset.distance((to - from) * along)).min(1.0);
            let cell = &mut self.cells[(y * self.size[0] + x) as usize];
            if cover > 0.0 {
                let below = Vec4::from(cell.map(f32::from));
                let mixed = if cell[3] == 0 { color } else { below.truncate().lerp(color, cover) };
                *cell = levels(mixed.extend(below.w.max(255.0 * cover)));
            }
        }
    }

    fn finish(self) -> Picture {
        Picture::from_fn(self.size, |x, y| self.cells[(y * self.size[0] + x) as usize])
    }
}

const BARK: Vec3 = vec3(78.0, 58.0, 46.0);

/// A fir, with tiers of drooping boughs.
pub(super) fn fir() -> Picture {
    const NEEDLES: [[u8; 3]; 3] = [[22, 52, 44], [50, 96, 62], [124, 154, 84]];
    let (mut canvas, mut dice) = (Canvas::new([192, 384]), Dice::new(1));
    canvas.stroke(Vec2::ZERO, vec2(0.0, 0.5), 0.011, BARK);
    canvas.stroke(vec2(0.0, 0.5), vec2(0.0, 0.985), 0.003, ramp(&NEEDLES, 0.3));
    for bough in 0..170 {
        let height = 0.17 + 0.79 * (bough as f32 / 170.0).powf(1.15);
        let reach = 0.26 * (1.0 - height) * dice.between(0.75, 1.0) * (bough as f32 * 2.4).sin();
        let sprigs = 6 + (reach.abs() * 170.0) as u32;
        for t in (0..sprigs).map(|sprig| sprig as f32 / sprigs as f32) {
            let at = vec2(reach * t, height - 0.075 * (1.1 - height) * (t * PI * 0.62).sin());
            let tip = at + vec2(0.012 * reach.signum(), -0.008) + dice.in_disc() * 0.014;
            canvas.stroke(at, tip, 0.0024, ramp(&NEEDLES, 0.65 * t + dice.between(0.0, 0.35)));
        }
    }
    canvas.finish()
}

/// A broad crown on a forked trunk, with leaves from the darkest colour to the brightest.
pub(super) fn broadleaf(seed: i32, leaves: &[[u8; 3]]) -> Picture {
    let (mut canvas, mut dice) = (Canvas::new([320, 384]), Dice::new(seed));
    canvas.stroke(Vec2::ZERO, vec2(0.0, 0.3), 0.016, BARK);
    // A sunflower's spiral leaves no large hole. From the rim inwards, so that the middle lies in front.
    let spiral = (0..56).rev().map(|step| Vec2::from_angle(2.4 * step as f32) * 0.038 * (step as f32).sqrt());
    let clumps: Vec<_> = spiral.map(|place| vec2(0.0, 0.6) + place + dice.in_disc() * 0.04).collect();
    for &clump in clumps.iter().step_by(3) {
        let (fork, bend) = (vec2(0.0, dice.between(0.2, 0.3)), vec2(clump.x * 0.45, 0.2 + clump.y * 0.4));
        canvas.stroke(fork, bend, 0.006, BARK);
        canvas.stroke(bend, clump, 0.003, BARK);
    }
    for clump in clumps {
        for _ in 0..110 {
            let offset = dice.in_disc();
            let at = clump + offset * vec2(0.085, 0.06);
            let light = 0.3 + 0.3 * offset.y + 0.7 * (clump.y - 0.6) + dice.between(0.0, 0.35);
            canvas.stroke(at, at + dice.in_disc().normalize_or(Vec2::X) * 0.009, 0.0036, ramp(leaves, light));
        }
    }
    canvas.finish()
}
