//! The records of an address map on the device. Pairs of words hold a colour as half floats, and single ones a step of
//! the address, times `FOOTPRINT_SCALE`.

use crate::gpu::{Shared, shared};

shared! {
    /// Four opaque pixels in a row that show one source.
    struct Run {
        /// Of the first pixel.
        uv: [f32; 2],
        footprint: [u32; 2],
        /// From there to the others.
        steps: [u32; 3],
        /// In the band's picture, counted in runs.
        place: u32,
    }
}

shared! {
    /// `Roots` for each pixel of a run.
    struct RunLight {
        gains: [u32; 4],
        offsets: [u32; 4],
    }
}

shared! {
    /// A term of a pixel that is in no run.
    struct ListedTerm {
        uv: [f32; 2],
        footprint: [u32; 2],
        gain: [u32; 2],
        offset: [u32; 2],
        weight: [u32; 2],
        /// The `TERM_` flags.
        flags: u32,
        /// Among the terms of all lists.
        place: u32,
    }
}

shared! {
    /// Such a pixel.
    struct TermList {
        /// With alpha.
        fixed: [u32; 2],
        first: u32,
        /// In the band's picture.
        place: u32,
    }
}

shared! {
    /// How an application's texture becomes a source.
    struct Cover {
        base: [f32; 3],
        /// Whether the texture's values are sRGB levels that its format does not decode.
        is_encoded: u32,
        /// The texture's cell for the canvas's cell `at` is `at * scale + shift`.
        shift: [f32; 2],
        scale: f32,
        is_indexed: u32,
    }
}

pub(super) fn declare_remap() -> String {
    let records = [Run::declaration(), RunLight::declaration(), ListedTerm::declaration(), TermList::declaration()];
    records.concat() + &Cover::declaration()
}
