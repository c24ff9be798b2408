//! Textures, read from the full picture. `docs/materials.md` has the formulas.

use glam::{DVec2, DVec3, DVec4, Vec4};

use crate::{Filter, Picture, Texture, Wrap};

/// What a picture's 8-bit values stand for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Color,
    Data,
}

/// A texture, and how its cells are to be read.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub picture: &'a Picture,
    pub texture: &'a Texture,
    pub meaning: Meaning,
    pub color_key: Option<[u8; 3]>,
    pub tile_blend: bool,
    /// Whether cells of alpha 0 are transparent, and so keep their colour to themselves.
    pub substitute: bool,
}

/// The transformed coordinates of the set that a texture uses.
pub(super) fn coordinates(texture: &Texture, uvs: [DVec2; 2]) -> DVec2 {
    texture.transform.as_daffine2().transform_point2(uvs[texture.uv_set])
}

fn wrapped(cell: f64, side: u32, wrap: Wrap) -> u32 {
    let (cell, side) = (cell as i64, i64::from(side));
    let inside = match wrap {
        Wrap::Repeat => cell.rem_euclid(side),
        Wrap::Mirror => cell.rem_euclid(2 * side).min(2 * side - 1 - cell.rem_euclid(2 * side)),
        Wrap::Clamp => cell.clamp(0, side - 1),
    };
    inside as u32
}

impl<'a> Cells<'a> {
    pub fn new(pictures: &'a [Picture], texture: &'a Texture, meaning: Meaning) -> Self {
        let picture = &pictures[texture.picture];
        Self { picture, texture, meaning, color_key: None, tile_blend: false, substitute: false }
    }

    pub fn smoothed(&self, uvs: [DVec2; 2]) -> DVec4 {
        let ([width, height], [wrap_u, wrap_v]) = (self.picture.size(), self.texture.wrap);
        let cell = |at: DVec2| self.blended(wrapped(at.x, width, wrap_u), wrapped(at.y, height, wrap_v));
        let place = coordinates(self.texture, uvs) * DVec2::new(width.into(), height.into());
        let result = if self.texture.magnify == Filter::Nearest {
            cell(place.floor())
        } else {
            let first = (place - 0.5).floor();
            let fraction = place - 0.5 - first;
            let pair = |left: DVec2| unit(cell(left), cell(left + DVec2::X), fraction.x);
            unit(pair(first), pair(first + DVec2::Y), fraction.y)
        };
        result.color.unwrap_or_default().extend(result.alpha)
    }

    /// A cell after tile blending.
    fn blended(&self, x: u32, y: u32) -> Cell {
        if !self.tile_blend {
            return self.stored(x, y);
        }
        let [width, height] = self.picture.size();
        with_opposite(y, height, |y| with_opposite(x, width, |x| self.stored(x, y)))
    }

    fn stored(&self, x: u32, y: u32) -> Cell {
        let value = match self.meaning {
            Meaning::Data if !self.picture.is_linear() => {
                DVec4::from(self.picture.srgb8_at(x, y).map(f64::from)) / 255.0
            }
            _ => Vec4::from(self.picture.linear_at(x, y)).as_dvec4(),
        };
        let keyed = self.color_key.is_some_and(|key| self.picture.srgb8_at(x, y)[..3] == key);
        let alpha = if keyed { 0.0 } else { value.w };
        Cell { color: (alpha > 0.0 || !self.substitute).then_some(value.truncate()), alpha }
    }
}

#[derive(Clone, Copy)]
struct Cell {
    /// A transparent cell has none.
    color: Option<DVec3>,
    alpha: f64,
}

/// One unit of the substitution filter.
fn unit(a: Cell, b: Cell, t: f64) -> Cell {
    let color = match (a.color, b.color) {
        (Some(a), Some(b)) => Some(a.lerp(b, t)),
        (a, b) => a.or(b),
    };
    Cell { color, alpha: a.alpha + (b.alpha - a.alpha) * t }
}

/// Tile blending along one axis.
fn with_opposite(index: u32, side: u32, cell: impl Fn(u32) -> Cell) -> Cell {
    let opposite = side - 1 - index;
    match [0.45, 0.35, 0.25, 0.15, 0.05].get(index.min(opposite) as usize) {
        Some(&lent) => unit(cell(index), cell(opposite), lent),
        None => cell(index),
    }
}
