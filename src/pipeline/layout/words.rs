//! Words of bit fields.

use crate::gpu::packed;

packed! { declare_words:
    struct Halves {
        low: 16,
        high: 16,
    }

    /// A triangle as an eye sees it. Of surfaces at equal depth, the lowest id is in front.
    struct Id {
        is_layered: 1,
        is_mapped: 1,
        triangle: 28,
        is_back: 1,
    }

    /// A strip's scanlines.
    struct Rows {
        first: 16,
        count: 12,
        /// Which triangle of a clipped polygon it is.
        part: 4,
    }

    /// The first and last pixel that a strip touches in its `nth` scanline, from the band's left.
    struct Swath {
        left: 13,
        right: 13,
        nth: 4,
    }

    /// A strip's index, with room for more.
    struct StripWord {
        strip: 27,
        /// Its polygon is layered, but is wholly there in this span and lets nothing through.
        is_solid: 1,
        tag: 4,
    }

    /// Where a layered span is.
    struct LayerWord {
        segment: 28,
        /// A bit for each of its pixels.
        touched: 4,
    }

    /// An opaque segment that waits for the mask pass.
    struct Task {
        /// Of its sorted list.
        length: 12,
        segment: 20,
    }

    /// Where a fragment is in the band, and how much of its pixel it has.
    struct Place {
        x: 13,
        y: 12,
        weight: 7,
    }

    /// Sums over a fragment's samples, whose x and y are sixteenths of the pixel. No pattern of 64 overflows them.
    struct FirstMoments {
        x: 9,
        y: 9,
        yy: 14,
    }

    struct SecondMoments {
        count: 7,
        xx: 13,
        xy: 12,
    }

    /// See `shape.wgsl`.
    struct ShapeWord {
        x: 6,
        y: 6,
        across: 6,
        lean: 6,
        down: 6,
    }

    /// A fragment that is shaded again, in so many pieces along each side of its shape.
    struct Refinement {
        fragment: 26,
        across: 3,
        down: 3,
    }

    /// A pixel of a micro-area. See `area.wgsl`.
    struct Member {
        fragment: 24,
        weight: 7,
        leads: 1,
    }

    /// A voxel of occlusion's grid or of the finer one, and a way to face.
    struct SiteWord {
        x: 9,
        y: 9,
        z: 9,
        way: 3,
    }

    /// A point's bid to stand for its voxel: the way's first two components of its normal, and its place.
    struct Bid {
        u: 7,
        v: 7,
        x: 4,
        y: 4,
        z: 4,
        /// Never zero.
        closeness: 5,
        is_front: 1,
    }

    /// See `voxels.wgsl`.
    struct BlockageWord {
        share: 10,
        u: 10,
        v: 10,
        is_front: 1,
        is_known: 1,
    }

    /// The last word of a map.
    struct MapWord {
        /// In the atlas: that of the full picture, and that of the column of smaller levels.
        page: 8,
        column_page: 8,
        /// The `MAP_` flags.
        flags: 8,
        last_level: 8,
    }

    /// A light in an address map's run: square roots, up to ½, 1, 2 or 4 by their range.
    struct Roots {
        r: 10,
        g: 10,
        b: 10,
        range: 2,
    }
}
