// Triangles to blockers and sites. One invocation per triangle, and then one per row of the larger ones.
//
// A triangle is walked in rows of points, along its longest side. Each point adds its solid area to its fine voxel, and
// bids to stand for its voxel, in the ways that it faces. A fine voxel or an entry is listed when it is first reached.

import package::host::{
    AREA_STEPS, FINE, GROUP_SIZE, TALLIES, TALLY_BLOCKERS, TALLY_ROWS, TALLY_SITES, TRIANGLE_DOUBLE_SIDED,
    TRIANGLE_LAYERED, TRIANGLE_NO_SHADOW, TRIANGLE_WIDE, Bid, pack_bid,
};
import package::lib::chance::chance;
import package::lib::math::{is_finite, largest, sum, unit};
import package::lib::paint::paint_of;
import package::lib::transmittance::{material_of, transmittance_at};
import package::lib::triangle::{Triangle, face_normal, triangle_at};
import package::lib::work::{Invocation, eye, item_of, look};
import package::occlusion::voxels::{entry_of, fine_counts, is_in_grid, pack_site, strides_of, to_voxels, to_way};
import package::tables::{store_blockers, store_sites};
import package::variant::{SHEER, job};

var<storage, read_write> areas: array<atomic<u32>>;
var<storage, read_write> bids: array<atomic<u32>>;
var<storage, read_write> tallies: array<atomic<u32>, TALLIES>;
var<storage, read_write> rows: array<vec2u>;

struct Job {
    count: u32,
    is_rows: u32,
    // In the lists of rows, of blockers, and of each kind of site.
    room: u32,
}

// Voxels between points: fewer than a fine voxel is wide.
const STEP = 0.9 / FINE;
// A triangle of more points than this is listed row by row.
const FEW_POINTS = 4.0;

// A triangle on its longest side.
struct Laid {
    origin: vec3f,
    along: vec3f,
    up: vec3f,
    length: f32,
    // The third corner.
    apex: vec2f,
    rows: f32,
    // Which corners are the origin, the end of the longest side, and the apex.
    corners: mat3x3f,
}

fn lay(p: mat3x3f) -> Laid {
    let sides = vec3f(distance(p[0], p[1]), distance(p[1], p[2]), distance(p[2], p[0]));
    let first = select(select(vec3f(0, 0, 1), vec3f(0, 1, 0), sides.y >= sides.z), vec3f(1, 0, 0), sides.x >= largest(sides));
    let corners = mat3x3f(first, first.zxy, first.yzx);
    let q = p * corners;
    let along = unit(q[1] - q[0]);
    let foot = dot(q[2] - q[0], along);
    let rise = q[2] - q[0] - along * foot;
    return Laid(q[0], along, unit(rise), largest(sides), vec2f(foot, length(rise)), ceil(length(rise) / STEP), corners);
}

// Of `count` points that are `spacing` apart from `start` on, the first and the end that can be in the grid.
fn near_grid(start: vec3f, direction: vec3f, spacing: f32, count: f32) -> vec2f {
    let half = vec3f(vec3i(look.voxel_counts)) / 2;
    let reach = dot(half, abs(direction));
    let range = (dot(half - start, direction) + vec2f(-reach, reach)) / max(spacing, 1e-9);
    return clamp(vec2f(floor(range.x), ceil(range.y)), vec2f(0), vec2f(count));
}

fn add_area(place: vec3f, area: f32, seed: u32) {
    let voxel = vec3u(vec3i(place * FINE));
    // Rounded up or down by chance, or the triangles of a very fine mesh would count for nothing.
    let amount = u32(i32(area * (FINE * FINE * f32(AREA_STEPS)) + chance(seed)));
    if amount > 0 && atomicAdd(&areas[dot(voxel, strides_of(fine_counts()).xyz)], amount) == 0 {
        let at = atomicAdd(&tallies[TALLY_BLOCKERS], 1u);
        if at < job.room {
            store_blockers(at, pack_site(voxel, 0u));
        }
    }
}

// A front wins over a back, and then the point that is nearest to its voxel's middle.
fn bid(place: vec3f, normal: vec3f, way: u32) {
    let voxel = vec3u(vec3i(place));
    let within = vec3u(vec3i(fract(place) * 16));
    let turned = to_way(normal, way);
    let is_front = (turned.z < 0) == (way % 2 == 1);
    let facing = vec2u(vec2i(turned.xy * select(-63.0, 63.0, is_front) + 63.5));
    let closeness = u32(i32(31 - 34 * distance(fract(place), vec3f(0.5))));
    let word = pack_bid(Bid(facing.x, facing.y, within.x, within.y, within.z, closeness, u32(is_front)));
    if atomicMax(&bids[entry_of(voxel, way)], word) == 0 {
        // Any two by two sites of a surface are of all four kinds.
        let kind = dot(vec2u(vec2i(to_way(place, way).xy)) % 2, vec2u(1, 2));
        let at = atomicAdd(&tallies[TALLY_SITES + kind], 1u);
        if at < job.room {
            store_sites(kind * job.room + at, pack_site(voxel, way));
        }
    }
}

// A bit for each way. A surface between two bids in both, so that it has no seam where it turns from one to the other.
fn ways_of(normal: vec3f, is_double_sided: bool) -> u32 {
    let bits = select(select(vec3u(1), vec3u(2), normal < vec3f(0)), vec3u(3), is_double_sided) << vec3u(0, 2, 4);
    return dot(select(vec3u(0), bits, abs(normal) >= vec3f(0.85 * largest(abs(normal)))), vec3u(1));
}

// What a row lacks of its thickness, summed up to that distance from an end at which it tapers over `taper`.
fn lack_up_to(distance: vec2f, taper: vec2f) -> vec2f {
    let within = clamp(distance, vec2f(0), taper);
    return within - within * within / (2 * taper + 1e-12);
}

// The points go to the row's very tips, or a fan of slivers would leave voxels out.
fn walk_row(index: u32, triangle: Triangle, laid: Laid, row: f32) {
    let base = row / laid.rows;
    let start = laid.origin + (laid.along * laid.apex.x + laid.up * laid.apex.y) * base;
    let width = laid.length * (1 - base);
    let points = ceil(width / STEP);
    let spacing = width / points;
    let range = near_grid(start, laid.along, spacing, points);
    let taper = max(vec2f(laid.apex.x, laid.length - laid.apex.x), vec2f(0)) / laid.rows;
    let thickness = laid.apex.y / laid.rows;
    let normal = face_normal(triangle) * select(1.0, -1.0, (triangle.normals.x & 1) != 0);
    let ways = ways_of(normal, (triangle.kind & TRIANGLE_DOUBLE_SIDED) != 0);
    let count = u32(i32(min(range.y - range.x, 4096)));
    for (var n = 0u; n < count; n++) {
        let along = (range.x + f32(i32(n)) + 0.5) * spacing;
        let from_ends = vec2f(along, width - along);
        let lack = lack_up_to(from_ends + spacing / 2, taper) - lack_up_to(from_ends - spacing / 2, taper);
        let share = saturate(1 - (lack.x + lack.y) / spacing);
        let place = start + laid.along * along + laid.up * (thickness * share / 2);
        var solid = f32((triangle.kind & TRIANGLE_NO_SHADOW) == 0);
        if SHEER && (triangle.kind & TRIANGLE_LAYERED) != 0 {
            let height = base + share / (2 * laid.rows);
            let part = (along - taper.x * share / 2) / laid.length;
            let weights = laid.corners * vec3f(1 - part - height, part, height);
            solid *= 1 - sum(transmittance_at(material_of(triangle), paint_of(triangle.vertices), weights)) / 3;
        }
        var left = select(0, ways, is_in_grid(place));
        if left != 0 {
            add_area(place, spacing * thickness * share * solid, index + (n << 20));
        }
        while left != 0 {
            bid(place, normal, firstTrailingBit(left));
            left &= left - 1;
            if left == 0 {
                break;
            }
        }
        if n + 1 == count {
            break;
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= job.count {
        return;
    }
    let task = select(vec2u(item, 0), rows[item], job.is_rows != 0);
    let triangle = triangle_at(eye, task.x);
    let p = triangle.positions;
    let voxels = mat3x3f(to_voxels(p[0]), to_voxels(p[1]), to_voxels(p[2]));
    let laid = lay(voxels);
    let is_sound = is_finite(abs(voxels[0]) + abs(voxels[1]) + abs(voxels[2]));
    if (triangle.kind & TRIANGLE_WIDE) != 0 || !is_sound || laid.rows < 1 {
        return;
    }
    if job.is_rows != 0 || (laid.rows == 1 && laid.length <= 2 * FEW_POINTS * STEP) {
        walk_row(task.x, triangle, laid, f32(task.y));
    } else {
        let range = near_grid(laid.origin, laid.up, laid.apex.y / laid.rows, laid.rows);
        let count = u32(i32(min(range.y - range.x, 4096)));
        let first = atomicAdd(&tallies[TALLY_ROWS], count);
        for (var n = 0u; n < select(0, count, first + count <= job.room); n++) {
            rows[first + n] = vec2u(task.x, u32(range.x) + n);
        }
    }
}
