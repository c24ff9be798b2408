//! One frame of a stage, and whether anything shows in it.

use crate::{Picture, Stats, View};

/// One frame of a [`Stage`](super::Stage).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shot {
    /// Counted from 0, wherever `--frames` starts.
    pub number: u64,
    /// What was drawn.
    pub picture: Picture,
    /// From where and how. Until the next frame, [`Renderer::render_data`](crate::Renderer::render_data) with this
    /// view gives the data passes that go with the picture.
    pub view: View,
    /// Why the picture is blank, if it is. The user should be told.
    pub blank: Option<&'static str>,
}

pub(super) fn blankness(stats: &Stats, picture: &Picture) -> Option<&'static str> {
    fn is_even<T: PartialEq>(pixels: &[T]) -> bool {
        pixels.len() > 1 && pixels.iter().all(|pixel| *pixel == pixels[0])
    }
    if stats.occupied_pixels == 0 {
        return Some("nothing is in view; try --camera auto, or --set '*.double_sided=true'");
    }
    let even = if picture.is_linear() { is_even(&picture.to_linear()) } else { is_even(&picture.to_srgb8()) };
    even.then_some("it is all one colour; check the camera, the lights and the background")
}
