//! How a scene is looked at: camera, size and settings.

use super::{Camera, Extent, Samples, srgb_to_linear};

/// What the resolve does when a pixel needs more slots than it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overflow {
    /// Opaque slots retire into a sum, and the two most alike merge by area. No light is lost.
    #[default]
    Merge,
    /// The slots with the most samples stay and the others are dropped.
    Drop,
}

/// How texture and light are averaged over a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filtering {
    /// Over just what each polygon covers of it, and at several points where highlights need that.
    #[default]
    Sharp,
    /// The original cell smoothing, between two levels, with one shading of each polygon at the pixel's centre.
    Trilinear,
}

/// How the cosines of lighting are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// The normal is interpolated as azimuth and elevation, and cosines are exact.
    #[default]
    Polar,
    /// Normal, light and halfway vectors are interpolated as angles, and cosines are a product of two.
    PolarFast,
    /// Normalised model coordinates, corrected for the vertex normals.
    Planar,
    /// Vectors, normalised at each pixel.
    Vector,
    /// Every material shows its base colour.
    Unlit,
}

/// The factor between light and the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Exposure {
    /// The scene's lights and its panorama are each scaled to light the model well.
    #[default]
    Auto,
    /// All light is multiplied by this.
    Fixed(f32),
}

/// What becomes of light brighter than white. It is applied to each lit fragment, before pixels are averaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToneMap {
    /// Khronos PBR Neutral.
    #[default]
    Neutral,
    /// Each channel stops at 1.
    Clip,
    /// It is kept, for [`Precision::Linear`].
    Unbounded,
}

/// Whether lights cast shadows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shadows {
    /// They do not.
    #[default]
    Off,
    /// A mask of four samples for each fragment and light.
    Fine,
    /// One sample for each fragment and light.
    Coarse,
}

/// Which edges of the meshes are drawn as lines, [`Settings::line_width`] wide.
///
/// The first frame of an uploaded scene that draws any waits for the device, and finds the edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// None.
    #[default]
    Off,
    /// Creases, borders, and the outlines of curved surfaces.
    Sharp,
    /// Outlines, and every edge of a polygon. See [`Mesh::joined`](crate::Mesh::joined).
    All,
}

/// Pixels in a micro-area: a bit of one smooth surface in which each light is evaluated once.
///
/// Address maps and debug views have none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LightRate {
    /// Every light at every pixel.
    #[default]
    One,
    /// Rows of two.
    Two,
    /// Squares of two by two.
    Four,
}

/// The kind of pixels that a frame makes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// 8-bit sRGB.
    #[default]
    Srgb8,
    /// Linear light, with the precision of 16-bit floats.
    Linear,
}

/// What the picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// The scene.
    #[default]
    Color,
    /// In linear grey on black, how much of each pixel is the node of this index or one below it.
    Matte(usize),
    /// Fragments in each pixel: black for none, then from blue for one to red for 16 or more.
    Fragments,
    /// The most slots that each pixel held, in the same colours.
    Slots,
    /// The scene in grey, and red where slots overflowed.
    Overflow,
    /// The level of the base colour map: blue for the full picture, red for the eighth and beyond, grey for none.
    Level,
}

/// How a picture is made. `docs/` explains each setting.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The pattern of coverage samples.
    pub samples: Samples,
    /// Slots of mask and colour in a pixel, from 2 to 16.
    pub slots: u32,
    /// What happens when they run out.
    pub overflow: Overflow,
    /// Linear RGB, or `None` for a transparent background.
    pub background: Option<[f32; 3]>,
    /// Whether the surroundings are seen behind the scene, in place of any other background.
    pub shows_environment: bool,
    /// Blurs them there as a mirror of this roughness would, from 0 to 1.
    pub background_blur: f32,
    /// Turns the panorama or the studio about the up axis, counter-clockwise as seen from above. Degrees.
    pub environment_turn: f32,
    /// How the cosines of lighting are found.
    pub shading: Shading,
    /// The strength of the surrounding light; 0 is none.
    pub ambient: f32,
    /// Whether surrounding light is blocked by what lies near a point.
    pub occlusion: bool,
    /// How near, in the scene's units. With `None`, it follows the scene's size.
    pub occlusion_radius: Option<f64>,
    /// The factor between light and the picture.
    pub exposure: Exposure,
    /// What becomes of light brighter than white.
    pub tone_map: ToneMap,
    /// Whether lights cast shadows.
    pub shadows: Shadows,
    /// Lights without a [`size`](crate::Light::size), such as the studio's, look so many degrees across from the
    /// middle of the scene, up to 90. At 0 their shadows are sharp.
    pub softness: f32,
    /// Pixels in a micro-area.
    pub light_rate: LightRate,
    /// How texture and light are averaged over a pixel.
    pub filter: Filtering,
    /// How much longer than wide a texture's footprint may be before it is blurred, from 1 to 8.
    pub anisotropy: u32,
    /// Which edges are drawn as lines. Mattes and the data passes have none.
    pub edges: Edges,
    /// Their colour, in linear RGB.
    pub edge_color: [f32; 3],
    /// In pixels.
    pub line_width: f32,
    /// In pixels.
    pub point_size: f32,
    /// The kind of pixels.
    pub precision: Precision,
    /// What the picture shows.
    pub show: Show,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            samples: Samples::default(),
            slots: 4,
            overflow: Overflow::default(),
            background: Some([srgb_to_linear(80.0 / 255.0); 3]),
            shows_environment: false,
            background_blur: 0.0,
            environment_turn: 0.0,
            shading: Shading::default(),
            ambient: 1.0,
            occlusion: false,
            occlusion_radius: None,
            exposure: Exposure::default(),
            tone_map: ToneMap::default(),
            shadows: Shadows::default(),
            softness: 0.0,
            light_rate: LightRate::default(),
            filter: Filtering::default(),
            anisotropy: 8,
            edges: Edges::default(),
            edge_color: [0.0; 3],
            line_width: 1.5,
            point_size: 3.0,
            precision: Precision::default(),
            show: Show::default(),
        }
    }
}

impl Settings {
    /// In the scene's units.
    pub(crate) fn occlusion_radius(&self, extent: &Extent) -> f64 {
        self.occlusion_radius.unwrap_or(extent.radius() * 0.3)
    }

    /// Whether even opaque segments must go through the slots. 256 samples do not fit the mask pass's registers.
    pub(crate) fn needs_slots(&self) -> bool {
        let counts = matches!(self.show, Show::Fragments | Show::Slots | Show::Overflow);
        counts || self.samples.count() > 64 || self.overflow == Overflow::Drop
    }

    pub(crate) fn draws_edges(&self) -> bool {
        self.edges != Edges::Off && !matches!(self.show, Show::Matte(_))
    }

    /// What keeps them from making an address map, if anything does.
    pub(crate) fn why_not_baked(&self) -> Option<&'static str> {
        if self.overflow == Overflow::Drop {
            return Some("the drop rule cannot be baked, because what it drops depends on the colours; use merge");
        }
        (self.show != Show::Color).then_some("only the scene's colours can be baked, and not a matte or a debug view")
    }
}

/// A rectangle of pixels, counted from the picture's top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// Its left column and top row.
    pub origin: [u32; 2],
    /// Its width and height.
    pub size: [u32; 2],
}

/// One picture to make of a scene.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// In world coordinates.
    pub camera: Camera,
    /// Width and height of the whole picture, each up to [`View::MAX_SIDE`].
    pub size: [u32; 2],
    /// The part to draw, if not all. It gets the same pixels as it has in the whole.
    pub region: Option<Region>,
    /// How the picture is made.
    pub settings: Settings,
}

impl View {
    /// The most pixels along a side of a picture.
    pub const MAX_SIDE: u32 = 32_768;

    /// The whole picture from that camera, with default settings.
    pub fn new(camera: Camera, size: [u32; 2]) -> Self {
        Self { camera: camera.uncropped(size), size, region: None, settings: Settings::default() }
    }

    /// The pixels that are drawn: the region, or the whole picture.
    pub fn drawn(&self) -> Region {
        self.region.unwrap_or(Region { origin: [0, 0], size: self.size })
    }
}
