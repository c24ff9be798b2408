//! F3D on software OpenGL, as a command to time.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use subline::{AlphaMode, Picture, Projection, Scene};

use super::scenes::Subject;
use super::truth::{Truth, fingerprint};
use crate::blocks::block_means;
use crate::driver::Driver;
use crate::{python, setup, shell};

/// Of the picture that F3D's truth is shrunk from.
const LARGEST_SIDE: u32 = 7680;

#[derive(Clone, Copy, PartialEq)]
pub enum Quality {
    /// With no option set: no antialiasing and no peeling.
    Defaults,
    /// With its supersampling, and depth peeling if anything is translucent.
    Supersampled,
}

impl Quality {
    pub const ALL: [Self; 2] = [Self::Supersampled, Self::Defaults];
}

impl std::fmt::Display for Quality {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Self::Defaults { "defaults" } else { "supersampled" })
    }
}

pub struct F3d {
    python: PathBuf,
    /// Where its OSMesa is, if that is not the system's.
    libraries: Option<PathBuf>,
    pub version: String,
}

impl F3d {
    /// On the same Mesa as that driver.
    pub fn install(driver: Option<Driver>) -> Result<Self> {
        setup::ensure(&[setup::OSMESA])?;
        let python = python::environment("f3d", &["f3d>=4,<5"])?;
        let version = shell::read(Command::new(&python).args(["-c", "import f3d; print(f3d.__version__)"]))?;
        Ok(Self { python, libraries: driver.map_or(Ok(None), Driver::osmesa)?, version: version.trim().into() })
    }

    pub fn command(&self, subject: &Subject, quality: Quality, output: &Path) -> Result<Command> {
        let is_best = quality == Quality::Supersampled;
        self.draw(subject, subject.view.size, is_best, is_best && is_translucent(&subject.scene), output)
    }

    /// F3D has its own lights and formulas, so its truth is its own picture, drawn large and shrunk.
    pub fn truth(&self, subject: &Subject) -> Result<Truth> {
        let size = subject.view.size;
        let (scale, peels) = ((LARGEST_SIDE / size[0].max(size[1])).clamp(1, 6), is_translucent(&subject.scene));
        let key = (fingerprint(subject), scale, peels, &self.version, include_str!("../../f3d_picture.py"));
        Truth::stored(&format!("{}-f3d", subject.name), key, None, || {
            let folder = tempfile::tempdir()?;
            let file = folder.path().join("large.png");
            shell::read(&mut self.draw(subject, size.map(|side| side * scale), false, peels, &file)?)?;
            block_means(&Picture::load(file)?, scale)
        })
    }

    /// From the camera that Subline has.
    fn draw(&self, subject: &Subject, size: [u32; 2], supersample: bool, peel: bool, output: &Path) -> Result<Command> {
        let (camera, extent) = (&subject.view.camera, subject.scene.extent());
        let Projection::Perspective(fov) = camera.projection else { bail!("{} has no perspective", subject.name) };
        let target = camera.eye - camera.rotation * glam::DVec3::Z * camera.eye.distance(extent.center());
        let up = camera.rotation * glam::DVec3::Y;
        let view = serde_json::json!({
            "size": size, "eye": camera.eye.to_array(), "target": target.to_array(), "up": up.to_array(), "fov": fov,
            "supersample": supersample, "peel": peel,
        });
        let mut command = Command::new(&self.python);
        command.envs(self.libraries.iter().map(|folder| ("LD_LIBRARY_PATH", folder)));
        command.arg(shell::root().join("xtask/f3d_picture.py"));
        command.arg(subject.file.as_ref().context("F3D needs a model")?).arg(output).arg(view.to_string());
        Ok(command)
    }
}

fn is_translucent(scene: &Scene) -> bool {
    scene.meshes.iter().any(|mesh| {
        let material = &scene.materials[mesh.material];
        let cells = material.base_color_map.iter().map(|map| scene.pictures[map.picture].to_srgb8());
        let has_alpha = || {
            mesh.colors.iter().chain([&material.base_color]).any(|color| color[3] < 1.0)
                || cells.into_iter().any(|cells| cells.iter().any(|cell| cell[3] < 255))
        };
        material.transmission > 0.0 || (material.alpha_mode == AlphaMode::Blend && has_alpha())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::shapes;

    #[test]
    fn only_a_scene_that_lets_light_through_is_peeled() {
        let mut scene = shapes::veils(2);
        assert!(is_translucent(&scene) && !is_translucent(&shapes::knot()));
        scene.materials.iter_mut().for_each(|material| material.base_color[3] = 1.0);
        assert!(!is_translucent(&scene));
    }
}
