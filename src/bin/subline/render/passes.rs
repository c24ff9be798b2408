//! The files that go with a picture: data passes and the camera.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use subline::media::{Pass, Sink};
use subline::{GpuScene, Renderer, View};

use crate::console::{Usage, misuse};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Data passes (.npy, .exr or .png; with many frames, a name like d%04d.npy)")]
pub struct PassArgs {
    /// The distance along the view axis at each pixel's centre; infinite where nothing is
    #[arg(long, value_name = "FILE")]
    depth: Option<PathBuf>,
    /// Unit normals in world coordinates
    #[arg(long, value_name = "FILE")]
    normals: Option<PathBuf>,
    /// The node's index plus one; 0 where nothing is
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    /// Texture coordinates
    #[arg(long, value_name = "FILE")]
    uv: Option<PathBuf>,
    /// The camera's intrinsics and extrinsics, as JSON
    #[arg(long, value_name = "FILE")]
    camera_json: Option<PathBuf>,
}

impl PassArgs {
    fn passes(&self) -> impl Iterator<Item = (Pass, &PathBuf)> {
        [(Pass::Depth, &self.depth), (Pass::Normals, &self.normals), (Pass::Ids, &self.ids), (Pass::Uvs, &self.uv)]
            .into_iter()
            .filter_map(|(pass, path)| Some((pass, path.as_ref()?)))
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.passes().map(|(_, path)| path).chain(&self.camera_json)
    }

    /// Finds a wrong name before the work is done.
    pub fn check(&self) -> Result<()> {
        self.passes().try_for_each(|(_, path)| Pass::check_name(path)).map_err(|error| Usage(error.to_string()))?;
        for path in self.paths() {
            let folder = path.parent().filter(|folder| !folder.is_empty()).unwrap_or(Path::new("."));
            ensure!(folder.is_dir(), "cannot write {}: its folder does not exist", path.display());
        }
        Ok(())
    }

    /// Refuses a name that one frame after another would overwrite.
    pub fn check_numbered(&self) -> Result<()> {
        self.paths().try_for_each(|path| {
            let problem = format_args!("{} needs a place for the frame's number, such as %04d", path.display());
            misuse(Sink::numbered(path, 0).is_none(), problem)
        })
    }

    pub fn save(&self, frame: u64, renderer: &mut Renderer, scene: &GpuScene, view: &View) -> Result<()> {
        let name = |path: &PathBuf| Sink::numbered(path, frame).unwrap_or_else(|| path.clone());
        if self.passes().next().is_some() {
            let data = renderer.render_data(scene, view)?;
            self.passes().try_for_each(|(pass, path)| data.save(pass, name(path)))?;
        }
        Ok(self.camera_json.iter().try_for_each(|path| view.save_camera(name(path)))?)
    }
}
