//! The options that `render`, `view`, `bake` and `batch` share. [`Stage`](crate::stage::Stage) applies them to a model.

pub mod camera;
mod light;
pub mod look;
pub mod model;

use anyhow::{Result, ensure};
use subline::Region;

use crate::console::misuse;
use crate::device::DeviceArgs;
use crate::textures::TextureArgs;
use crate::values;

#[derive(Clone, Debug, clap::Args)]
pub struct Options {
    /// Width and height in pixels [default: 1920x1080]
    #[arg(long, value_name = "WxH", value_parser = values::size, help_heading = "Picture")]
    pub size: Option<[u32; 2]>,
    /// Draw only this part of the picture
    #[arg(long, value_name = "X,Y,W,H", value_parser = values::region, help_heading = "Picture")]
    pub region: Option<Region>,
    #[command(flatten)]
    pub look: look::LookArgs,
    #[command(flatten)]
    pub camera: camera::CameraArgs,
    #[command(flatten)]
    pub model: model::ModelArgs,
    #[command(flatten)]
    pub textures: TextureArgs,
    /// The moment of the animation and of video textures, in seconds; for a film, its start
    #[arg(long, value_name = "S", value_parser = values::within(0.0..=1e9), help_heading = "Time")]
    pub time: Option<f64>,
    /// The clip to pose or play, by name or index [default: the first]
    #[arg(long, value_name = "NAME", help_heading = "Time")]
    pub animation: Option<String>,
    #[command(flatten)]
    pub device: DeviceArgs,
}

impl Options {
    /// The size of the whole picture.
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or([1920, 1080])
    }

    /// The size of what is drawn: the region, or the whole picture.
    pub fn drawn_size(&self) -> [u32; 2] {
        self.region.map_or(self.size(), |region| region.size)
    }

    /// Refuses what is wrong whatever the model, and that clap cannot see. Call it before any work.
    pub fn check(&self, has_model: bool) -> Result<()> {
        let size = self.size();
        let sticks_out = |region: Region| (0..2).any(|i| region.origin[i].saturating_add(region.size[i]) > size[i]);
        let problem = format_args!("--region must lie within the picture, which is {}x{}", size[0], size[1]);
        misuse(self.region.is_some_and(sticks_out), problem)?;
        self.look.check()?;
        self.camera.check()?;
        self.model.check(has_model)?;

        let [width, height] = self.drawn_size();
        let (pixels, limit) = (u64::from(width) * u64::from(height), self.model.reading.output_pixels());
        ensure!(
            pixels <= limit,
            "a picture of {width}x{height} is over the limit of {limit} pixels; draw it in parts with --region, \
             or allow it with --limit output_pixels={pixels}"
        );
        Ok(())
    }
}
