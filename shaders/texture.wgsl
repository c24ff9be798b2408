// Cell textures: levels, smoothing, anisotropy and transparency substitution. Part of the passes that need them.
//
// All maps lie in one atlas, each level with a border of one cell that goes on as its wrap mode says. A map is the
// corner of its full picture, the corner of its column of smaller levels, its size, and their pages and the MAP_ flags.

// Where a map is read, and how that changes from pixel to pixel.
struct Footprint {
    at: vec2f,
    per_x: vec2f,
    per_y: vec2f,
}

struct Taps {
    first: vec2f,
    step: vec2f,
    count: u32,
    level: f32,
    // Cells that the footprint is long.
    length: f32,
}

fn map_has(map: vec4u, flag: u32) -> bool {
    return (map.w & flag) != 0;
}

fn map_size(map: vec4u) -> vec2u {
    return unpack_pixel(map.z);
}

fn last_level(map: vec4u) -> u32 {
    return map.w >> MAP_LEVELS_SHIFT;
}

// The larger plus half the smaller is near enough to the length.
fn gradient_length(gradient: vec2f) -> f32 {
    let size = abs(gradient);
    return max(size.x, size.y) + min(size.x, size.y) / 2;
}

fn plan_taps(map: vec4u, footprint: Footprint) -> Taps {
    let size = vec2f(vec2i(map_size(map)));
    let along_x = gradient_length(footprint.per_x * size);
    let along_y = gradient_length(footprint.per_y * size);
    let long = max(along_x, along_y);
    let short = min(along_x, along_y);
    var count = 1.0;
    if ANISOTROPY > 1 {
        count = select(clamp(round(long / max(short, 1)), 1, f32(ANISOTROPY)), 1, last_level(map) == 0);
    }
    var level = clamp(log2(max(max(long / count, short), 1)), 0, f32(i32(last_level(map))));
    if NEAREST && map_has(map, MAP_NEAREST_LEVEL) {
        level = round(level);
    }
    // A footprint that is longer than the map would take its taps anywhere.
    let step = clamp(select(footprint.per_y, footprint.per_x, along_x > along_y), vec2f(-1), vec2f(1)) / count;
    return Taps(footprint.at - step * (count - 1) / 2, step, u32(i32(count)), level, long);
}

fn wrapped(map: vec4u, uv: vec2f) -> vec2f {
    let mirror = vec2(map_has(map, MAP_MIRROR_U), map_has(map, MAP_MIRROR_V));
    let clamped = vec2(map_has(map, MAP_CLAMP_U), map_has(map, MAP_CLAMP_V));
    let repeated = select(uv - floor(uv), abs(uv - 2 * round(uv / 2)), mirror);
    return saturate(select(repeated, uv, clamped));
}

// A point of one level in the atlas: x and y in cells, and the page.
struct Spot {
    cells: vec2f,
    page: u32,
}

fn locate(map: vec4u, uv: vec2f, level: u32, minified: bool) -> Spot {
    let size = vec2f(vec2i(max(map_size(map) >> vec2u(level), vec2u(1))));
    var cells = wrapped(map, uv) * size;
    if NEAREST && map_has(map, select(MAP_NEAREST_MAGNIFY, MAP_NEAREST_MINIFY, minified)) {
        cells = min(floor(cells), size - 1) + 0.5;
    }
    let height = map_size(map).y;
    let down = height - (height >> (level - 1)) + 3 * (level - 1);
    let corner = select(unpack_pixel(map.y) + vec2u(0, down), unpack_pixel(map.x), level == 0);
    return Spot(vec2f(vec2i(corner)) + cells, select(map.w >> 8, map.w, level == 0) & 0xff);
}

fn smooth_cells(atlas: texture_2d_array<f32>, spot: Spot) -> vec4f {
    return textureSampleLevel(atlas, smoothing, spot.cells * look.atlas_cell, spot.page, 0);
}

// Reads go tap by tap, and through two levels at each unless one will do.
struct Read {
    spot: Spot,
    weight: f32,
}

fn read_count(taps: Taps) -> u32 {
    return min(taps.count, ANISOTROPY) << u32(fract(taps.level) > 0);
}

fn nth_read(map: vec4u, taps: Taps, n: u32) -> Read {
    let blend = fract(taps.level);
    let two = u32(blend > 0);
    let coarser = n & two;
    let uv = taps.first + taps.step * f32(i32(n >> two));
    let spot = locate(map, uv, u32(i32(taps.level)) + coarser, taps.length > 1);
    return Read(spot, select(1 - blend, blend, coarser == 1));
}

// 1 if there is no map.
fn filter_map(atlas: texture_2d_array<f32>, map: vec4u, taps: Taps) -> vec4f {
    var total = vec4f(0);
    var n = 0u;
    while n < read_count(taps) {
        let read = nth_read(map, taps, n);
        total += smooth_cells(atlas, read.spot) * read.weight;
        n++;
        if n >= read_count(taps) {
            break;
        }
    }
    return select(total * (1 / f32(i32(taps.count))), vec4f(1), map.z == 0);
}

// One unit of the substitution filter. `w` is not zero for a solid input, and for a result that had one.
fn substitute(a: vec4f, b: vec4f, fraction: f32) -> vec4f {
    let share = select(select(fraction, 0, b.w == 0), 1, a.w == 0);
    return vec4f(mix(a.rgb, b.rgb, share), max(a.w, b.w));
}

// `cells` are upper left, upper right, lower left and lower right.
fn substitute_cells(cells: mat4x4f, fraction: vec2f) -> vec4f {
    let upper = substitute(cells[0], cells[1], fraction.x);
    return substitute(upper, substitute(cells[2], cells[3], fraction.x), fraction.y);
}

// Like `filter_map`, but transparent cells lend no colour. Alpha is filtered on its own.
fn filter_map_substituting(atlas: texture_2d_array<f32>, map: vec4u, taps: Taps) -> vec4f {
    var color = vec4f(0);
    var alpha = 0.0;
    var solid = 1e-20;
    var n = 0u;
    while n < read_count(taps) {
        let read = nth_read(map, taps, n);
        let corner = floor(read.spot.cells - 0.5);
        let fraction = read.spot.cells - 0.5 - corner;
        let at = vec2i(corner);
        let cells = mat4x4f(
            textureLoad(atlas, at, read.spot.page, 0),
            textureLoad(atlas, at + vec2i(1, 0), read.spot.page, 0),
            textureLoad(atlas, at + vec2i(0, 1), read.spot.page, 0),
            textureLoad(atlas, at + vec2i(1, 1), read.spot.page, 0),
        );
        let next = substitute_cells(cells, fraction);
        solid += select(read.weight, 0, next.w == 0);
        color = substitute(color, next, read.weight / solid);
        let rows = mix(vec2f(cells[0].a, cells[2].a), vec2f(cells[1].a, cells[3].a), fraction.x);
        alpha += read.weight * mix(rows.x, rows.y, fraction.y);
        n++;
        if n >= read_count(taps) {
            break;
        }
    }
    return select(vec4f(color.rgb, alpha / f32(i32(taps.count))), vec4f(1), map.z == 0);
}
