// What every pass shares: table addresses, which item an invocation works on, and the ids of triangles.
//
// Hot loops test their condition at both ends. Mesa 22 runs a loop's body once more, masked, after a test at the top
// alone; with one at the bottom alone, it spoils the results of lanes that leave before the others.

const NONE = 0xffffffffu;
const PI = 3.14159265;

fn table_cell(index: u32) -> vec2u {
    return vec2u(index % TABLE_WIDTH, index / TABLE_WIDTH);
}

struct Invocation {
    @builtin(workgroup_id) group: vec3u,
    @builtin(local_invocation_index) lane: u32,
}

// Where a branch or a loop depends on uniforms alone, Mesa 22 compiles the shader anew for their values at each
// dispatch, or crashes in the attempt. So such values get a zero added that it cannot foresee.
var<private> hidden_zero: u32;
// Four numbers that the host gives a dispatch. Each pass says what they mean.
var<private> job: vec4u;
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
    job = given.job + hidden_zero;
    work = planned;
    capacity = given.capacity;
    eye = given.eye;
    light_eye = given.light_eye;
    look = given.look;
    few_lights = given.lights;
    return ((group.y * GROUPS_Z + group.z) * GROUPS_X + group.x) * GROUP_SIZE + invocation.lane;
}

// For STRIPS or SPANS. Each has a cache line to itself.
fn stripe_counter(counter: u32, number: u32) -> u32 {
    return FIRST_STRIPE + (select(0, GROUPS_Z, counter == SPANS) + number) * STRIPE_WORDS;
}

fn pack_pixel(pixel: vec2u) -> u32 {
    return pixel.x | pixel.y << 16;
}

fn unpack_pixel(word: u32) -> vec2u {
    return vec2u(word & 0xffff, word >> 16);
}

// Never divides by zero, so that one degenerate triangle cannot spread NaN.
fn unit(v: vec3f) -> vec3f {
    return v * inverseSqrt(dot(v, v) + 1e-36);
}

fn smallest(v: vec3f) -> f32 {
    return min(min(v.x, v.y), v.z);
}

fn largest(v: vec3f) -> f32 {
    return max(max(v.x, v.y), v.z);
}

fn sum(v: vec3f) -> f32 {
    return v.x + v.y + v.z;
}

// An id orders surfaces of equal depth, lowest in front: the back bit, then the triangle's index.
const ID_BACK = 1u << 30;
const ID_LAYERED = 1u;

fn triangle_of(id: u32) -> u32 {
    return (id & ~ID_BACK) >> 1;
}
