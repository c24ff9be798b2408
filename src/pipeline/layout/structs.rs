//! The structs of a frame.

use super::numbers::Counts;
use crate::gpu::{Shared, Wgsl, shared};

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
        /// And where they end.
        end: u32,
        /// The items that an invocation takes, in the passes that go by `batch_of`.
        batch: u32,
    } pad 3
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
        /// A segment whose count, with its flag, reaches this goes the layered way.
        least_layered: u32,
        /// For a light, the size of the coordinates that its projection rounds at.
        rounding: f32,
        /// Pixels that outlines are moved to the left, and a quarter as far up.
        lean: f32,
        /// Whether it is a light that no closed mesh can be around.
        is_outside: u32,
    } pad 3
}

shared! {
    /// What a frame's colours depend on, apart from its lights.
    struct Look {
        /// Premultiplied.
        background: [f32; 4],
        /// The studio's soft boxes: each one's direction with its radiance, and its sides' with their half sizes.
        key: [f32; 4],
        key_across: [f32; 4],
        key_upward: [f32; 4],
        rim: [f32; 4],
        rim_across: [f32; 4],
        rim_upward: [f32; 4],
        fill: [f32; 4],
        fill_across: [f32; 4],
        fill_upward: [f32; 4],
        /// What a matte surface that faces each gives back of it.
        box_light: [f32; 3],
        box_edge: f32,
        right: [f32; 3],
        ambient: f32,
        up: [f32; 3],
        emission: f32,
        front: [f32; 3],
        /// The scene's units in one of ours.
        scene_unit: f32,
        gradient: [f32; 2],
        veil: f32,
        /// Of the panorama, before the `PANORAMA_LEVELS`.
        sharper_levels: f32,
        /// The direction in which the background is seen at the picture's top left, and its change over a pixel.
        first_sight: [f32; 3],
        background_alpha: f32,
        sight_per_x: [f32; 3],
        background_level: f32,
        sight_per_y: [f32; 3],
        /// The picture behind glass that the resolve makes, or 0 for the pixels.
        behind_nth: u32,
        /// Scale and offset from pixels to the coordinates of a background picture.
        background_cover: [f32; 4],
        /// Where the pictures behind glass lie, in pixels times their scale, and the view's height in those.
        behind_origin: [u32; 2],
        behind_size: [u32; 2],
        behind_scale: [f32; 2],
        behind_height: f32,
        behind_levels: u32,
        /// Occlusion's grid: its corner, its voxels in one of our units, its size, and the radius in voxels.
        voxels_origin: [f32; 3],
        per_voxel: f32,
        voxel_counts: [u32; 3],
        occlusion_reach: f32,
        edge_color: [f32; 3],
        /// In our units; under perspective, at a distance of 1.
        pixel_size: f32,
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
    /// What the host gives every pass. With `Work` and the job that makes three uniforms, and a fourth crashes Mesa 22.
    struct Given {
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
        /// In the table of curves: two entries for each map's role.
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
        /// Of the base colour map.
        clearance: [u32; 4],
        /// What the dielectric reflects head on, before its weight.
        head_on: [f32; 3],
        specular_weight: f32,
        coat: f32,
        coat_roughness: f32,
        coat_normal_scale: f32,
        /// In the table of curves: the maps from `ROLE_WEIGHT` on.
        first_map: u32,
        sheen: [f32; 3],
        sheen_roughness: f32,
        /// The cosine and sine of anisotropy's turn.
        brush: [f32; 2],
        film_thickness: [f32; 2],
        anisotropy: f32,
        film: f32,
        film_ior: f32,
        passed: f32,
        passed_color: [f32; 3],
        ior: f32,
        /// The binary logarithm of what is left of light after one of the scene's units inside.
        density: [f32; 3],
        thickness: f32,
        /// How much higher the index of refraction is for blue.
        dispersion: f32,
        /// Of what is behind, at a roughness of 1.
        blur: f32,
        /// In the table of alphas, or `NONE` if the base colour map is solid.
        first_tile: u32,
    } pad 1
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
        /// Of the entries that `upload/deforms.rs` describes.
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

shared! {
    /// A pixel of the data passes.
    struct DataPixel {
        normal: [f32; 3],
        depth: f32,
        uv: [f32; 2],
        /// The node's index plus one, or 0 where nothing is.
        id: u32,
    } pad 1
}

shared! {
    /// A fragment or a slot of an inspected segment.
    struct Reported {
        color: [f32; 3],
        /// Its pixel within the segment.
        column: u32,
        through: [f32; 3],
        overflowed: u32,
        /// The words of its mask.
        low: [u32; 4],
        high: [u32; 4],
    }
}

shared! {
    /// What an address map needs of a shaded fragment.
    struct Live {
        gain: [f32; 3],
        /// Its material's number among the live ones, or `NONE`.
        source: u32,
        offset: [f32; 3],
        is_lit: u32,
        /// The change of `uv` along each side of its shape.
        footprint: [f32; 4],
        uv: [f32; 2],
        /// Its shape. See `shape.wgsl`.
        center: [f32; 2],
        sides: [f32; 3],
        /// `Halves`, in the whole picture.
        pixel: u32,
        /// If it is lit, its material's `MATERIAL_TRANSMITS` and `MATERIAL_BENDS`.
        glass: u32,
    } pad 3
}

shared! {
    /// The part of a fragment's colour that reaches its pixel.
    struct Weight {
        weight: [f32; 3],
        /// A polygon that comes in several parts is shaded as the first of them.
        shaded: u32,
    }
}

shared! {
    /// A line that occlusion is found along. See `bearing.wgsl`.
    struct Bearing {
        /// From a place in the grid to one across the columns, twice, and to one along them.
        across: [f32; 4],
        up: [f32; 4],
        along: [f32; 4],
        first_word: u32,
        /// From one column to the next, each way.
        words: u32,
        row_words: u32,
        length: f32,
    }
}

pub(super) fn declare_structs() -> String {
    let frame = [Work::declaration(), Eye::declaration(), Look::declaration(), Given::declaration()];
    let scene = [Light::declaration(), Material::declaration(), Placement::declaration(), Bearing::declaration()];
    let results = [DataPixel::declaration(), Reported::declaration(), Live::declaration(), Weight::declaration()];
    [frame.concat(), scene.concat(), results.concat(), Blit::declaration()].concat()
}
