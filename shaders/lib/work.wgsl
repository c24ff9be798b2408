// What every pass of a frame shares: what the host gives it, and which item an invocation works on.
//
// Hot loops test their condition at both ends. Mesa 22 runs a loop's body once more, masked, after a test at the top
// alone; with one at the bottom alone, it spoils the results of lanes that leave before the others.

import package::host::{BATCH_STEP, COUNTERS, GROUPS_X, GROUPS_Z, GROUP_SIZE, Eye, Given, Light, Look, Work};
import package::variant::take_job;

const_assert GROUPS_Z == 8;

var<uniform> given: Given;
var<uniform> planned: Work;

struct Invocation {
    @builtin(workgroup_id) group: vec3u,
    @builtin(local_invocation_index) lane: u32,
}

// Where a branch or a loop depends on uniforms alone, Mesa 22 compiles the shader anew for their values at each
// dispatch, or crashes in the attempt. So such values get a zero added that it cannot foresee.
var<private> hidden_zero: u32;
// Which eighth of a dispatch the invocation is in.
var<private> stripe: u32;
// Copies of the uniforms. After any branch, Mesa 22 would read those lane by lane.
var<private> work: Work;
var<private> capacity: array<vec4u, COUNTERS / 4>;
var<private> eye: Eye;
var<private> light_eye: Eye;
var<private> look: Look;
var<private> few_lights: array<Light, 3>;

// A software driver gives each thread one unbroken range of groups. Dealing the items out along z, a few groups at a
// time, gives every thread a like share of the picture's busy and idle parts.
fn item_of(invocation: Invocation) -> u32 {
    let group = invocation.group;
    stripe = group.z;
    hidden_zero = group.z / GROUPS_Z;
    take_job(hidden_zero);
    work = planned;
    capacity = given.capacity;
    eye = given.eye;
    light_eye = given.light_eye;
    look = given.look;
    few_lights = given.lights;
    // With its bits reversed, so that a last slice that is not full is shared too.
    let turn = group.z % 2 * 4 + (group.z & 2) + group.z / 4;
    return ((group.y * GROUPS_Z + turn) * GROUPS_X + group.x) * GROUP_SIZE + invocation.lane;
}

// Lavapipe reads the uniforms anew for each invocation, so there one may take a batch of items: its first, and their end.
fn batch_at(item: u32, length: u32, count: u32) -> vec2u {
    let first = item + item / BATCH_STEP * BATCH_STEP * (length - 1);
    return vec2u(first, min(first + length * BATCH_STEP, count));
}

// Of those that were planned.
fn batch_of(invocation: Invocation) -> vec2u {
    let item = item_of(invocation);
    return batch_at(item, work.batch, work.count);
}

// A bit for each of its items.
fn whole_batch(batch: vec2u) -> u32 {
    return (1u << ((max(batch.y, batch.x) - batch.x + BATCH_STEP - 1) / BATCH_STEP)) - 1;
}
