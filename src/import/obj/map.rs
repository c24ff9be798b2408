//! MTL's map statements.

use glam::{Affine2, Vec2};

use crate::import::maps::{Map, Role};
use crate::import::text::{self, Keyword, Words, unquoted};
use crate::{Texture, Wrap};

/// How many words of a name are looked at for where the options after it start.
const NAME_WORDS: usize = 64;

pub(super) fn role(keyword: &[u8]) -> Option<Role> {
    Some(match keyword {
        b"map_ka" => Role::Ambient,
        b"map_kd" => Role::Diffuse,
        b"map_ks" => Role::Specular,
        b"map_ke" => Role::Emissive,
        b"map_ns" => Role::Shininess,
        b"map_d" | b"map_opacity" => Role::Alpha,
        b"bump" | b"map_bump" => Role::Bump,
        b"norm" | b"map_kn" | b"map_normal" => Role::Normal,
        b"map_pr" => Role::Roughness,
        b"map_pm" => Role::Metallic,
        b"map_ao" => Role::Occlusion,
        _ => return None,
    })
}

/// A name that may have spaces, with options before and after it. `None` if there is no name.
pub(super) fn parse(words: Words) -> Option<Map<'static>> {
    let mut words = words.before_remark();
    let mut options = Options { scale: Vec2::ONE, offset: Vec2::ZERO, strength: 1.0, wrap: Wrap::Repeat };
    options.take(&mut words);
    let mut after = words.clone();
    after.next()?;
    // The name ends where nothing but options follows.
    let ends_name = |after: &Words| {
        let (mut rest, mut tried) = (after.clone(), options);
        tried.take(&mut rest);
        rest.next().is_none().then_some((words.0.len() - after.0.len(), tried))
    };
    let mut ends = std::iter::successors(Some(after), |after| {
        let mut rest = after.clone();
        rest.next().map(|_| rest)
    })
    .take(NAME_WORDS);
    let (length, options) = ends.find_map(|after| ends_name(&after)).unwrap_or((words.0.len(), options));

    let Options { scale, offset, strength, wrap } = options;
    // MTL's v runs upwards, ours downwards.
    let transform = Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
    let texture = Texture { transform, ..Texture::new(0).wrapped(wrap) };
    Some(Map { texture, strength, ..Map::of_file(unquoted(Words(&words.0[..length]).rest())) })
}

#[derive(Clone, Copy)]
struct Options {
    scale: Vec2,
    offset: Vec2,
    strength: f32,
    wrap: Wrap,
}

impl Options {
    /// Takes options off the front, as long as there are any.
    fn take(&mut self, words: &mut Words) {
        loop {
            let mut after = words.clone();
            match Keyword::of(after.next().unwrap_or_default()).bytes() {
                b"-s" => self.scale = Vec2::from_slice(&numbers(&mut after, [1.0; 3])),
                b"-o" => self.offset = Vec2::from_slice(&numbers(&mut after, [0.0; 3])),
                b"-bm" => [self.strength] = numbers(&mut after, [1.0]),
                b"-t" | b"-mm" | b"-boost" | b"-texres" => _ = numbers(&mut after, [0.0; 3]),
                b"-clamp" => {
                    let is_on = after.next().is_some_and(|word| word.eq_ignore_ascii_case(b"on"));
                    self.wrap = if is_on { Wrap::Clamp } else { Wrap::Repeat };
                }
                b"-blendu" | b"-blendv" | b"-cc" | b"-imfchan" | b"-type" | b"-colorspace" => _ = after.next(),
                _ => return,
            }
            *words = after;
        }
    }
}

/// Takes as many numbers as there are, in place of the usual ones.
fn numbers<const N: usize>(words: &mut Words, mut values: [f32; N]) -> [f32; N] {
    for value in &mut values {
        let mut after = words.clone();
        let number = after.next().and_then(|word| text::number(word).ok()).filter(|number| number.abs() < 1e30);
        let Some(number) = number else { break };
        (*value, *words) = (number as f32, after);
    }
    values
}
