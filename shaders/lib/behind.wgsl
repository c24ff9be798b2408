// A picture of what is behind glass. Its even levels are in one table and its odd ones in another, so that a pass can
// read one level and write the next.

import package::lib::halves::pack_light;
import package::lib::work::look;

// The colour and what of a transparent background shows, each times `weight`: the part that is seen through glass.
struct Behind {
    color: vec3f,
    through: vec3f,
    weight: f32,
}

fn more_behind(total: Behind, one: Behind, share: f32) -> Behind {
    let color = total.color + one.color * share;
    return Behind(color, total.through + one.through * share, total.weight + one.weight * share);
}

// Half floats would lose the small sums of a coarse level, so the weight is taken out.
fn pack_behind(behind: Behind) -> vec4u {
    let scale = 1 / max(behind.weight, 1e-20);
    let color = behind.color * scale;
    let through = behind.through * scale;
    let middle = pack_light(vec2f(color.b, through.r));
    return vec4u(pack_light(color.rg), middle, pack_light(through.gb), bitcast<u32>(behind.weight));
}

fn unpack_behind(entry: vec4u) -> Behind {
    let middle = unpack2x16float(entry.y);
    let weight = bitcast<f32>(entry.w);
    let color = vec3f(unpack2x16float(entry.x), middle.x);
    return Behind(color * weight, vec3f(middle.y, unpack2x16float(entry.z)) * weight, weight);
}

struct Level {
    first: u32,
    size: vec2u,
}

fn size_of_level(level: u32) -> vec2u {
    return ((look.behind_size - 1) >> vec2u(level)) + 1;
}

// After a table's first level, each has the room of its second. `glass.rs` finds the same.
fn behind_level(level: u32) -> Level {
    let first = size_of_level(level % 2);
    let second = size_of_level(level % 2 + 2);
    return Level(select(first.x * first.y + (level / 2 - 1) * second.x * second.y, 0, level < 2), size_of_level(level));
}

fn has_cell(level: Level, cell: vec2i) -> bool {
    return all(vec2u(cell) < level.size);
}

// Of the first cell, if the level has no such cell.
fn cell_address(level: Level, cell: vec2i) -> u32 {
    return level.first + select(0, u32(cell.y) * level.size.x + u32(cell.x), has_cell(level, cell));
}
