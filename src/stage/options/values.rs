//! What the options come to. The defaults are those of an option that is not given.

use std::path::PathBuf;

use super::light::LightSpec;
use crate::media::{Matrix, SaveOptions};
use crate::remap::AddressMap;
use crate::stage::viewpoint::Viewpoint;
use crate::{Axis, Fit, Picture, Region, Settings, import};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::stage) struct Values {
    pub size: [u32; 2],
    pub region: Option<Region>,
    pub settings: Settings,
    /// The node of [`Show::Matte`](crate::Show::Matte), which only a scene can find.
    pub matte: Option<String>,
    pub viewpoint: Viewpoint,
    pub model: Model,
    pub turntable: Option<u64>,
    pub fps: Option<f64>,
    /// From the first up to, but without, the second.
    pub frames: (u64, Option<u64>),
    pub save: SaveOptions,
    pub audio: bool,
    pub output_pixels: u64,
    pub paint: Paint,
    pub map_bytes: u64,
    pub device: Device,
}

impl Default for Values {
    fn default() -> Self {
        Self {
            size: [1920, 1080],
            region: None,
            settings: Settings::default(),
            matte: None,
            viewpoint: Viewpoint::default(),
            model: Model::default(),
            turntable: None,
            fps: None,
            frames: (0, None),
            save: SaveOptions::default(),
            audio: false,
            output_pixels: 32_768 * 16_384,
            paint: Paint::default(),
            map_bytes: AddressMap::MAX_BYTES,
            device: Device::default(),
        }
    }
}

/// All that changes what is uploaded.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::stage) struct Model {
    pub import: import::Options,
    pub up: Option<Axis>,
    /// A material, a key and its value.
    pub changes: Vec<(String, String, String)>,
    pub lights: Vec<LightSpec>,
    pub environment: Option<PathBuf>,
    pub background: Option<PathBuf>,
    /// Those in memory, which stand for the files of these names.
    pub pictures: Vec<(PathBuf, Picture)>,
    pub ground: bool,
    /// Whether what cannot be seen is framed too. The ground follows the framing.
    pub frames_all: bool,
    /// A material and its source.
    pub textures: Vec<(String, String)>,
    pub fit: Fit,
    pub matrix: Option<Matrix>,
    pub time: Option<f64>,
    pub animations: Vec<String>,
}

/// What goes on an address map's live materials, by their names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::stage) struct Paint {
    pub colors: Vec<(String, [f32; 3])>,
    pub tables: Vec<(String, Colors)>,
    /// With a width.
    pub outlines: Vec<(String, [f32; 3], f32)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::stage) enum Colors {
    Listed(Vec<[f32; 3]>),
    /// Its middle row.
    OfPicture(PathBuf),
}

/// All that has no bearing on the pictures.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::stage) struct Device {
    pub adapter: Option<String>,
    /// In bytes.
    pub memory: Option<u64>,
}

impl Values {
    pub fn limits(&mut self) -> [(&'static str, &mut u64); 7] {
        let limits = &mut self.model.import.limits;
        [
            ("file_bytes", &mut limits.file_bytes),
            ("decoded_bytes", &mut limits.decoded_bytes),
            ("triangles", &mut limits.triangles),
            ("polygon_corners", &mut limits.polygon_corners),
            ("node_depth", &mut limits.node_depth),
            ("texture_pixels", &mut limits.texture_pixels),
            ("output_pixels", &mut self.output_pixels),
        ]
    }
}
