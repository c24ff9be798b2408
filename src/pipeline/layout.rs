//! The structs and numbers that host and shaders share. Every shader starts with their WGSL.

use crate::gpu::{Constants, Shared, Table, Wgsl, shared};

/// Defines numbers for both sides, and a list of them by name.
macro_rules! numbers {
    ($list:ident: $($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* pub(crate) const $name: u32 = $value;)*
        const $list: &[(&str, u32)] = &[$((stringify!($name), $name),)*];
    };
}

numbers! { SIZES:
    TABLE_WIDTH = Table::WIDTH;
    GROUP_SIZE = 64;
    /// A dispatch is this many groups along x and z, and as many along y as it needs.
    GROUPS_X = 4;
    GROUPS_Z = 8;
    SLICE = GROUPS_X * GROUPS_Z * GROUP_SIZE;
    /// Pixels of a scanline that share one list of spans.
    SEGMENT = 4;
    /// Pixels along a side of the tiles that share one list of lights.
    LIGHT_TILE = 32;
    /// As many as one invocation can test four samples against within lavapipe's loop budget.
    CASTERS_PER_ROUND = 768;
    /// What a fragment keeps from one such round to the next: 16 bits for each channel of each sample.
    DIMMING_WORDS = 6;
    PANORAMA_LEVELS = 6;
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
    /// The first of the mask pass's queues.
    QUEUE = 18;
    QUEUES = 5;
    /// Micro-areas of one fragment. Those of two, three and four follow.
    AREAS = 23;
    COUNTERS = 28;
    /// The counters of the stripes of strips and spans come after the others.
    FIRST_STRIPE = 32;
    STRIPE_WORDS = 32;
    COUNTER_WORDS = FIRST_STRIPE + 2 * GROUPS_Z * STRIPE_WORDS;
}

numbers! { FLAGS:
    /// In a segment's count: something in it is not opaque.
    COUNT_LAYERED = 1 << 31;

    TRIANGLE_MATERIAL = (1 << 24) - 1;
    TRIANGLE_DOUBLE_SIDED = 1 << 24;
    TRIANGLE_LAYERED = 1 << 25;
    TRIANGLE_NO_SHADOW = 1 << 26;
    /// Half of a line or of a point.
    TRIANGLE_WIDE = 1 << 27;
    TRIANGLE_SECOND = 1 << 28;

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

    MAP_MIRROR_U = 1 << 16;
    MAP_MIRROR_V = 1 << 17;
    MAP_CLAMP_U = 1 << 18;
    MAP_CLAMP_V = 1 << 19;
    MAP_NEAREST_MAGNIFY = 1 << 20;
    MAP_NEAREST_MINIFY = 1 << 21;
    MAP_NEAREST_LEVEL = 1 << 22;
    MAP_SECOND_UV = 1 << 23;
    /// The number of the last level is in the bits from here up.
    MAP_LEVELS_SHIFT = 24;

    SLOT_BASE = 0;
    SLOT_METAL = 1;
    SLOT_SPECULAR = 2;
    SLOT_SHININESS = 3;
    SLOT_AMBIENT = 4;
    SLOT_EMISSIVE = 5;
    SLOT_NORMAL = 6;
    SLOT_OCCLUSION = 7;
    SLOT_TRANSMISSION = 8;
    MAP_SLOTS = 9;

    SHOW_COLOR = 0;
    SHOW_MATTE = 1;
    SHOW_FRAGMENTS = 2;
    SHOW_SLOTS = 3;
    SHOW_OVERFLOW = 4;
    SHOW_LEVEL = 5;

    TONE_NEUTRAL = 0;
    TONE_CLIP = 1;
    TONE_UNBOUNDED = 2;
}

pub(crate) const NONE: u32 = u32::MAX;

/// Level `i` of a panorama is blurred for the roughness `(i / last level)` to this power.
pub(crate) const PANORAMA_CURVE: f32 = 1.5;

/// One number for each counter.
pub(crate) type Counts = [u32; COUNTERS as usize];

shared! {
    /// The size of the next dispatch.
    struct Work {
        groups: [u32; 3],
        count: u32,
        /// Of strips or spans: how many there are up to the end of each stripe.
        low_ends: [u32; 4],
        high_ends: [u32; 4],
        /// The counter's value where the items start.
        first: u32,
        runs_end: u32,
        masks_end: u32,
    } pad 1
}

shared! {
    /// A camera or a light's view, and the band of it that is drawn.
    struct Eye {
        /// The columns of the matrix to (x w, y w, w, distance along the axis), with x and y in pixels.
        from_x: [f32; 4],
        from_y: [f32; 4],
        from_z: [f32; 4],
        from_origin: [f32; 4],
        /// With w = 0, the direction towards an orthographic eye.
        position: [f32; 4],
        /// Left, top, right and bottom of what needs no clipping.
        guard: [f32; 4],
        /// Likewise, with left and right on segment borders.
        band: [u32; 4],
        /// The box around a pixel's samples.
        samples: [f32; 4],
        near: f32,
        far: f32,
        /// Depth times w is this times the distance, plus the offset.
        depth_scale: f32,
        depth_offset: f32,
        /// Steps in a pixel that corners are rounded to.
        snap: f32,
        line_width: f32,
        point_size: f32,
        segments_per_row: u32,
        is_light: u32,
        /// A longer list goes the layered way.
        longest_opaque: u32,
        /// For a light, the size of the coordinates that its projection rounds at.
        rounding: f32,
        /// Pixels that outlines are moved to the left, and a quarter as far up.
        lean: f32,
    }
}

shared! {
    /// What a frame's colours depend on, apart from its lights.
    struct Look {
        /// Premultiplied.
        background: [f32; 4],
        /// The studio's softboxes: direction and radiance.
        key: [f32; 4],
        rim: [f32; 4],
        right: [f32; 3],
        ambient: f32,
        up: [f32; 3],
        emission: f32,
        front: [f32; 3],
        /// The scene's units in one of ours.
        scene_unit: f32,
        gradient: [f32; 2],
        sharpness: [f32; 2],
        /// One cell in the atlas's coordinates.
        atlas_cell: [f32; 2],
        /// The range of [`Placement::order`] that a matte shows.
        matte: [u32; 2],
        light_count: u32,
        shadow_count: u32,
        tiles_per_row: u32,
        placement_count: u32,
    }
}

shared! {
    struct Light {
        /// With w = 0, the direction towards a directional light.
        position: [f32; 4],
        direction: [f32; 3],
        /// One over the square of the range.
        over_range2: f32,
        color: [f32; 3],
        exponent: f32,
        /// Scale and offset from the cosine to the axis to the beam's ramp.
        cone: [f32; 2],
        /// The widest angle from the axis that gets light.
        spread: f32,
        /// Its number among the lights with shadows, or `NONE`.
        shadow: u32,
    }
}

/// So many lights are read as constants. More are listed for each tile.
pub(crate) const FEW_LIGHTS: usize = 3;

impl Wgsl for [Light; FEW_LIGHTS] {
    const NAME: &'static str = "array<Light, 3>";
    const ALIGN: usize = 16;
}

impl Wgsl for Counts {
    const NAME: &'static str = "array<vec4u, COUNTERS / 4>";
    const ALIGN: usize = 16;
}

shared! {
    /// All that the host gives a dispatch. It is one uniform, because a fourth in a shader crashes Mesa 22.
    struct Given {
        job: [u32; 4],
        capacity: Counts,
        /// What spans are listed for and fragments are seen from.
        eye: Eye,
        /// What the shadow pass tests against.
        light_eye: Eye,
        look: Look,
        lights: [Light; FEW_LIGHTS],
    }
}

shared! {
    /// Fields that are used together share an entry, since a shader reads only the entries it uses.
    struct Material {
        base: [f32; 4],
        metallic: f32,
        roughness: f32,
        transmission: f32,
        flags: u32,
        emissive: [f32; 3],
        /// In the table of curves: two entries for each map slot.
        first_transform: u32,
        specular: [f32; 3],
        shininess: f32,
        ambient: [f32; 3],
        border_alpha: f32,
        /// Of what shows through.
        tint: [f32; 3],
        cutoff: f32,
        /// The angles of edge-on fading, in radians.
        fade: [f32; 2],
        normal_scale: f32,
        occlusion_strength: f32,
        /// Frequency along u and v, and duty.
        stripes: [f32; 4],
        /// In the table of curves: the first entry and the length of the alpha table, then of the modulation table.
        tables: [u32; 4],
        base_map: [u32; 4],
        metal_map: [u32; 4],
        specular_map: [u32; 4],
        shininess_map: [u32; 4],
        ambient_map: [u32; 4],
        emissive_map: [u32; 4],
        normal_map: [u32; 4],
        occlusion_map: [u32; 4],
        transmission_map: [u32; 4],
    }
}

shared! {
    /// One drawing of one mesh.
    struct Placement {
        first_vertex: u32,
        first_triangle: u32,
        node: u32,
        /// The node's number in a walk down the tree, in which each subtree is a range.
        order: u32,
        /// The rows of the matrix to the world; zero if it is skinned.
        x: [f32; 4],
        y: [f32; 4],
        z: [f32; 4],
        first_rest: u32,
        /// Each vertex has three entries for each morph target, then two for each set of joints.
        first_deform: u32,
        morph_targets: u32,
        joint_sets: u32,
        /// In the table of poses: three rows for each joint, or `NONE`; and one entry for each weight.
        first_joint: u32,
        first_weight: u32,
    } pad 2
}

shared! {
    /// Where a band lies in the caller's texture.
    struct Blit {
        /// The target's depth is this dotted with (1, distance, 1 / distance).
        depth: [f32; 3],
        stride: u32,
        /// The picture's pixel at the top left of the target, and of the band.
        region: [u32; 2],
        origin: [u32; 2],
    }
}

pub(crate) fn prelude() -> String {
    let numbers = Constants::default().numbers(SIZES).numbers(COUNTER_NAMES).numbers(FLAGS);
    let structs = [Work::declaration, Eye::declaration, Look::declaration, Light::declaration, Material::declaration];
    let structs: String = structs
        .iter()
        .map(|declaration| declaration())
        .chain([Placement::declaration(), Given::declaration()])
        .collect();
    format!("{}const PANORAMA_CURVE = {PANORAMA_CURVE:?};\n{structs}{}", numbers.text(), shader!("lib/work"))
}
