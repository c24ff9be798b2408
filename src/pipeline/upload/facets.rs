//! Facets: the opaque polygons of three or four corners. A small one draws its own edges; see `facets.wgsl`.

use crate::pipeline::layout::{FACET_NONE, FACET_SECOND, TRIANGLE_LAYERED};

/// The corners of two triangles that share a side, from the start of that side, which is their diagonal.
fn quad(first: [u32; 4], second: [u32; 4]) -> Option<[u32; 4]> {
    let turns = |triangle: [u32; 4]| (0..3).map(move |turn| [0, 1, 2].map(|step| triangle[(turn + step) % 3]));
    turns(first).find_map(|[a, b, c]| turns(second).find(|other| other[..2] == [a, c]).map(|[.., d]| [a, b, c, d]))
}

/// For each triangle of a mesh, the corners of the facet that starts with it. A triangle gives its third twice.
pub(super) fn facets_of(triangles: &[[u32; 4]], joined: &[bool], has_edges: bool) -> impl Iterator<Item = [u32; 4]> {
    let is_joined = |at: usize| at > 0 && at < triangles.len() && joined.get(at) == Some(&true);
    let quad_at = move |at: usize| {
        let is_pair = !is_joined(at) && is_joined(at + 1) && !is_joined(at + 2);
        is_pair.then(|| quad(triangles[at], triangles[at + 1])).flatten()
    };
    triangles.iter().enumerate().map(move |(at, &[a, b, c, kind])| match (is_joined(at), is_joined(at + 1)) {
        _ if !has_edges || kind & TRIANGLE_LAYERED != 0 => [FACET_NONE; 4],
        (false, false) => [a, b, c, c],
        (false, true) => quad_at(at).unwrap_or([FACET_NONE; 4]),
        (true, _) => [if quad_at(at - 1).is_some() { FACET_SECOND } else { FACET_NONE }; 4],
    })
}
