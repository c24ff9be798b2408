// Small facets to strips, with their halves of the lines around them. One invocation per triangle.
//
// A facet is drawn in the lines' colour, and in front of that as itself, less half a line's width along each side. On
// a dense mesh that takes a third of the strips that lines would. `unlined` is a copy of the triangles for the geometry
// pass, in which those that are listed here have no area.

import package::host::{EDGE_VERTEX, FACET_NONE, FACET_SECOND, FIRST_EDGE, GROUP_SIZE};
import package::lib::bounds::beyond;
import package::lib::list_strips::{list_on_screen, to_screen};
import package::lib::math::is_finite;
import package::lib::triangle::project;
import package::lib::work::{Invocation, eye, item_of, look};
import package::tables::{load_facets, load_triangles, load_vertices, store_unlined};
import package::variant::job;

struct Job { triangles: u32 }

// Pixels from a side's line to the facet's middle. Beyond this, drawing the facet twice costs more than its lines.
const WIDEST = 5.0;
// The lines of edges have the lower ones.
const INK_PART = 4u;

// Each component is a corner, on the screen. A triangle has its third twice.
struct Corners {
    x: vec4f,
    y: vec4f,
    depth: vec4f,
}

fn next(values: vec4f, is_quad: bool) -> vec4f {
    return select(values.yzxx, values.yzwx, is_quad);
}

fn previous(values: vec4f, is_quad: bool) -> vec4f {
    return select(values.zxyy, values.wxyz, is_quad);
}

fn corner(corners: Corners, is_second: bool, nth: u32) -> vec3f {
    let first = vec3f(corners.x[nth], corners.y[nth], corners.depth[nth]);
    return select(first, vec3f(corners.x[nth + 1], corners.y[nth + 1], corners.depth[nth + 1]), is_second & (nth > 0));
}

// The change of depth over a pixel, on one of its triangles.
fn slope_of(corners: Corners, is_second: bool) -> vec2f {
    let start = corner(corners, is_second, 0u);
    let normal = cross(corner(corners, is_second, 1u) - start, corner(corners, is_second, 2u) - start);
    return select(-normal.xy / normal.z, vec2f(0), abs(normal.z) < 1e-12);
}

// What the lines leave of a facet.
struct Inset {
    corners: Corners,
    // If it is neither, the facet is left to the geometry pass, and its edges get lines of their own.
    is_empty: bool,
    is_small: bool,
    // How far the ink must lie behind it, for snapping moves a steep face's depth.
    slack: f32,
}

fn inset_of(corners: Corners, is_quad: bool) -> Inset {
    // The side that leaves each corner, and the one that arrives there.
    let sides = mat2x4f(next(corners.x, is_quad) - corners.x, next(corners.y, is_quad) - corners.y);
    let lengths = sqrt(sides[0] * sides[0] + sides[1] * sides[1]) + 1e-12;
    let out = mat2x4f(sides[0] / lengths, sides[1] / lengths);
    let into = mat2x4f(previous(out[0], is_quad), previous(out[1], is_quad));
    let sines = into[0] * out[1] - into[1] * out[0];
    let is_convex = all(sines > vec4f(0)) | all(sines < vec4f(0)) | !is_quad;

    let half_width = eye.line_width / 2;
    let reach = half_width / max(abs(sines), vec4f(1e-6));
    let x = (out[0] - into[0]) * reach;
    let y = (out[1] - into[1]) * reach;
    let left = lengths + (next(x, is_quad) - x) * out[0] + (next(y, is_quad) - y) * out[1];

    // No point of a polygon is farther from its sides than twice its area over their length.
    let spokes = mat2x4f(corners.x - corners.x.x, corners.y - corners.y.x);
    let areas = abs(spokes[0].yz * spokes[1].zw - spokes[0].zw * spokes[1].yz);
    let radius = (areas.x + areas.y) / dot(lengths, vec4f(1, 1, 1, f32(is_quad)));
    let is_closed = is_quad & is_convex & any((left.xy <= vec2f(0)) & (left.zw <= vec2f(0)));
    let is_empty = (radius <= half_width) | is_closed;

    // A quad need not be flat, so its corners take the nearer of its two planes.
    let slopes = mat2x2f(slope_of(corners, false), slope_of(corners, is_quad));
    let offsets = mat2x4f(spokes[0] + x, spokes[1] + y);
    let rises = max(offsets * slopes[0], offsets * slopes[1]);
    let own = vec4f(0, dot(slopes[0], vec2f(x.y, y.y)), 0, dot(slopes[1], vec2f(x.w, y.w)));
    let depth = select(corners.depth.x + rises, corners.depth + own, vec4(false, true, false, true));
    let steepness = max(abs(slopes[0]), abs(slopes[1]));
    return Inset(
        Corners(corners.x + x, corners.y + y, depth),
        is_empty,
        !is_empty & is_convex & all(left > vec4f(0)) & (radius < half_width + WIDEST),
        select((steepness.x + steepness.y) / 64, 0, is_empty),
    );
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    let facet = load_facets(index);
    if (index >= job.triangles) | (facet.x == FACET_SECOND) {
        return;
    }
    let first = load_vertices(facet.x & EDGE_VERTEX);
    let a = project(eye, bitcast<vec3f>(first.xyz));
    let b = project(eye, bitcast<vec3f>(load_vertices(facet.y & EDGE_VERTEX).xyz));
    let c = project(eye, bitcast<vec3f>(load_vertices(facet.z & EDGE_VERTEX).xyz));
    let d = project(eye, bitcast<vec3f>(load_vertices(facet.w & EDGE_VERTEX).xyz));
    let is_clipped = (beyond(a, eye.guard) | beyond(b, eye.guard) | beyond(c, eye.guard) | beyond(d, eye.guard)) != 0;
    let finite = is_finite(a.xyw) & is_finite(b.xyw) & is_finite(c.xyw) & is_finite(d.xyw);
    let screen = transpose(mat4x3f(to_screen(a), to_screen(b), to_screen(c), to_screen(d)));
    let is_quad = facet.z != facet.w;
    let inset = inset_of(Corners(screen[0], screen[1], screen[2]), is_quad);
    let is_lined = (facet.x != FACET_NONE) & finite & !is_clipped & (inset.is_empty | inset.is_small);

    let entry = load_triangles(index);
    store_unlined(index, select(entry, vec4u(0), is_lined));
    if is_quad {
        store_unlined(index + 1, select(load_triangles(index + 1), vec4u(0), is_lined));
    }

    let pixels = look.pixel_size * select(vec4f(1), screen[2], eye.position.w != 0);
    let ink = Corners(screen[0], screen[1], max(screen[2] * (1 - 2e-6) - inset.slack - pixels / 64, vec4f(0)));
    let winding = select(1.0, -1.0, (first.w & 1) != 0);
    let each = 1 + u32(is_quad);
    let count = select(0, each + select(0, each, inset.is_small), is_lined);
    var part = 0u;
    while part < count {
        let is_ink = part < each;
        let is_second = is_quad & (part % 2 == 1);
        list_on_screen(
            index + u32(is_second) + select(0, FIRST_EDGE, is_ink),
            entry.w,
            winding,
            select(corner(inset.corners, is_second, 0u), corner(ink, is_second, 0u), is_ink),
            select(corner(inset.corners, is_second, 1u), corner(ink, is_second, 1u), is_ink),
            select(corner(inset.corners, is_second, 2u), corner(ink, is_second, 2u), is_ink),
            select(0, INK_PART, is_ink),
        );
        part++;
        if part == count {
            break;
        }
    }
}
