//! Sizes, counters and flags.

use super::words::Task;

/// Defines numbers for both sides, and a list of them by name.
macro_rules! numbers {
    ($list:ident: $($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* pub(crate) const $name: u32 = $value;)*
        const $list: &[(&str, u32)] = &[$((stringify!($name), $name),)*];
    };
}

numbers! { SIZES:
    NONE = u32::MAX;
    GROUP_SIZE = 64;
    /// A dispatch is this many groups along x and z, and as many along y as it needs.
    GROUPS_X = 4;
    GROUPS_Z = 8;
    SLICE = GROUPS_X * GROUPS_Z * GROUP_SIZE;
    /// From one item of an invocation's batch to the next. Lavapipe's lanes so go through items that lie together.
    BATCH_STEP = 8;
    /// A batch is kept short enough to leave this many slices, so that threads get like shares.
    LEAST_SLICES = 8;
    /// Pixels of a scanline that share one list of spans.
    SEGMENT = 4;
    /// The most scanlines in a strip.
    STRIP_ROWS = 16;
    /// Table entries.
    STRIP_ENTRIES = 3;
    /// Eight lanes may each skip their whole list at another time, within one budget of lavapipe's loop turns.
    LONGEST_SORTED = Task::MOST.length;
    /// A longer opaque list is cut into chunks of so many spans.
    CHUNK = 1024;
    /// Layered lists up to this long are sorted in one step.
    FIRST_STRETCH = 64;
    /// The most masks that `mask_front` finds for a pixel, one after the other.
    FRONT_MASKS = 16;
    /// Words beside each mask in the tables `masks` and `links`.
    MASK_EXTRAS = 2;
    LINK_EXTRAS = 1;
    MOST_SLOTS = 16;
    /// Pixels along a side of the tiles that share one list of lights.
    LIGHT_TILE = 32;
    /// Entries in the table of cosines, for a whole turn.
    COSINES = 4096;
    /// As many as one invocation can test four samples against within lavapipe's loop budget.
    CASTERS_PER_ROUND = 768;
    /// The casters of so many rounds are sorted at once, in three loops for each.
    SORTED_ROUNDS = 16;
    /// What a fragment keeps from one such round to the next: 16 bits for each channel of each sample.
    DIMMING_WORDS = 6;
    /// From 1,024 cells wide down. A larger panorama has more before these.
    PANORAMA_LEVELS = 6;
    /// So many surfaces on a line of sight bend it.
    MOST_BENDS = 2;
    /// The workgroup of a pass over a texture's cells.
    CELLS_X = 32;
    CELLS_Y = 4;
    /// An address map's footprints are this much larger, which keeps them out of the half floats' coarse, lowest range.
    FOOTPRINT_SCALE = 256;
    /// In 1, at the lowest range of [`Roots`](super::Roots).
    ROOT_STEPS = 2046;
}

numbers! { OCCLUSION:
    /// Sites are of so many kinds, each of which looks along its own batch of bearings.
    BATCHES = 4;
    BATCH = 2 * GROUPS_Z;
    BLOCKERS_AT_ONCE = 32;
    /// In the area of a fine voxel's side.
    AREA_STEPS = 1024;
    TALLY_ROWS = 0;
    TALLY_BLOCKERS = 1;
    /// One for each kind.
    TALLY_SITES = 2;
    TALLIES = TALLY_SITES + BATCHES;
}

numbers! { COUNTER_NAMES:
    /// Never counted.
    ZERO = 0;
    /// Takes a mark that nobody needs.
    UNUSED = 1;
    FAILED = 2;
    /// This and the next three start again for each eye.
    STRIPS = 3;
    CLIPPED = 4;
    SPANS = 5;
    FILED = 6;
    OPAQUE_SEGMENTS = 7;
    LAYERS = 8;
    LAYERED_SEGMENTS = 9;
    FRAGMENTS = 10;
    PAUSED = 11;
    LONGEST_LAYERS = 12;
    LONGEST_CASTERS = 13;
    ORDER_ROUNDS = 14;
    RESOLVE_ROUNDS = 15;
    /// Fragments are runs up to here, then those of the mask pass up to the next, then layered ones.
    RUNS_END = 16;
    MASKS_END = 17;
    /// The mask pass's queue of sorted lists, that of lists that were cut into chunks, and that of `mask_apart`.
    QUEUE = 18;
    SHORT_QUEUE = 2;
    QUEUES = 3;
    LEFTOVERS = 21;
    /// It starts again at each use.
    SET_ASIDE = 22;
    /// The first of the lists of micro-areas' paths.
    AREAS = 24;
    PATH_LISTS = 4;
    CHUNKS = 28;
    /// Fragments that are shaded again in few pieces. Those in many follow.
    REFINED = 29;
    /// Those that get a line.
    EDGES = 31;
    COUNTERS = 32;
    /// The counters of the stripes of strips and spans come after the others.
    FIRST_STRIPE = 32;
    STRIPE_WORDS = 32;
    COUNTER_WORDS = FIRST_STRIPE + 2 * GROUPS_Z * STRIPE_WORDS;
}

numbers! { FLAGS:
    /// In a segment's count: something in it is not opaque; a map may decide where that is; and the count itself.
    COUNT_LAYERED = 1 << 31;
    COUNT_SHEER = 1 << 30;
    COUNT_SPANS = COUNT_SHEER - 1;
    /// The bits of a span's depth that hold a power of two.
    SPAN_POWER = 31;
    /// A packed direction that is none.
    NO_DIRECTION = 0x8000_8000;

    TRIANGLE_MATERIAL = (1 << 23) - 1;
    /// Its material has a map. The others are plain.
    TRIANGLE_MAPPED = 1 << 23;
    TRIANGLE_DOUBLE_SIDED = 1 << 24;
    TRIANGLE_LAYERED = 1 << 25;
    TRIANGLE_NO_SHADOW = 1 << 26;
    /// Half of a line or of a point.
    TRIANGLE_WIDE = 1 << 27;
    TRIANGLE_SECOND = 1 << 28;
    /// It is lit from either side.
    TRIANGLE_TRANSLUCENT = 1 << 29;
    /// Its mesh is opaque and has no border; and the front faces of that look inwards.
    TRIANGLE_CLOSED = 1 << 30;
    TRIANGLE_INWARD = 1 << 31;

    /// As a triangle's index, beyond any table.
    FIRST_EDGE = 1 << 27;
    /// An edge is four vertices: its ends, then the third corner of each face. The first has its flags.
    EDGE_VERTEX = (1 << 28) - 1;
    EDGE_BORDER = 1 << 28;
    /// Both faces are parts of one polygon.
    EDGE_INNER = 1 << 29;
    /// They have the same normals along it.
    EDGE_SMOOTH = 1 << 30;
    /// With a third corner: its face is never culled.
    EDGE_TWO_SIDED = 1 << 28;
    /// In place of a facet's corners: the triangle is the second of a quad, or of no facet.
    FACET_SECOND = 1 << 28;
    FACET_NONE = 1 << 29;

    MATERIAL_UNLIT = 1;
    MATERIAL_PHONG = 1 << 1;
    MATERIAL_GLOSS = 1 << 2;
    MATERIAL_CATCHER = 1 << 3;
    MATERIAL_CUT = 1 << 4;
    MATERIAL_BLEND = 1 << 5;
    MATERIAL_NESTED = 1 << 6;
    MATERIAL_TRANSMITS = 1 << 7;
    MATERIAL_FILTER = 1 << 8;
    MATERIAL_FADE = 1 << 9;
    MATERIAL_BORDER = 1 << 10;
    MATERIAL_STRIPES = 1 << 11;
    /// The smoothed value is the map's alpha, not its luminance.
    MATERIAL_ALPHA_VALUE = 1 << 12;
    /// Occlusion is in the red of the metallic-roughness map.
    MATERIAL_PACKED_OCCLUSION = 1 << 13;
    /// It moves or blurs what is seen through it.
    MATERIAL_BENDS = 1 << 14;

    MAP_MIRROR_U = 1;
    MAP_MIRROR_V = 1 << 1;
    MAP_CLAMP_U = 1 << 2;
    MAP_CLAMP_V = 1 << 3;
    MAP_NEAREST_MAGNIFY = 1 << 4;
    MAP_NEAREST_MINIFY = 1 << 5;
    MAP_NEAREST_LEVEL = 1 << 6;
    MAP_SECOND_UV = 1 << 7;

    ROLE_BASE = 0;
    ROLE_METAL = 1;
    ROLE_SPECULAR = 2;
    ROLE_SHININESS = 3;
    ROLE_AMBIENT = 4;
    ROLE_EMISSIVE = 5;
    ROLE_NORMAL = 6;
    ROLE_OCCLUSION = 7;
    ROLE_TRANSMISSION = 8;
    /// The maps of extensions are in the table of curves.
    ROLE_WEIGHT = 9;
    ROLE_TINT = 10;
    ROLE_COAT = 11;
    ROLE_COAT_ROUGHNESS = 12;
    ROLE_COAT_NORMAL = 13;
    ROLE_SHEEN = 14;
    ROLE_SHEEN_ROUGHNESS = 15;
    ROLE_BRUSH = 16;
    ROLE_FILM = 17;
    ROLE_FILM_THICKNESS = 18;
    ROLE_THICKNESS = 19;
    ROLE_PASSED = 20;
    ROLE_PASSED_COLOR = 21;
    MAP_ROLES = 22;

    /// Which polygons a run of a shader is for. It may be both.
    TAKES_PLAIN = 1;
    TAKES_MAPPED = 2;

    SHOW_COLOR = 0;
    SHOW_MATTE = 1;
    SHOW_FRAGMENTS = 2;
    SHOW_SLOTS = 3;
    SHOW_OVERFLOW = 4;
    SHOW_LEVEL = 5;

    TONE_NEUTRAL = 0;
    TONE_CLIP = 1;
    TONE_UNBOUNDED = 2;

    /// Of a listed term, above a half float: the tone map applies; it ends its pixel's list.
    TERM_LIT = 1 << 16;
    TERM_LAST = 1 << 17;
}

/// Level `i` of a panorama is blurred for the roughness `(i / last level)` to this power.
pub(crate) const PANORAMA_CURVE: f32 = 1.5;

/// Cells along a side of a footprint up to which the sharp filter makes only one read.
pub(crate) const ONE_TAP: f32 = 0.5;

/// Fine voxels along a voxel of occlusion's grid.
pub(crate) const FINE: f32 = 1.5;

/// One number for each counter.
pub(crate) type Counts = [u32; COUNTERS as usize];

pub(super) fn declare_numbers() -> String {
    let numbers = [SIZES, OCCLUSION, COUNTER_NAMES, FLAGS].concat();
    let whole: String = numbers.iter().map(|(name, value)| format!("const {name} = {value}u;\n")).collect();
    let fractions = [("PANORAMA_CURVE", PANORAMA_CURVE), ("ONE_TAP", ONE_TAP), ("FINE", FINE)];
    whole + &fractions.map(|(name, value)| format!("const {name} = {value:?};\n")).concat()
}
