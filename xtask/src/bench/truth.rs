//! The pictures that errors are measured against. They take long to draw, so they are kept under `target/`.

use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::{Result, ensure};
use subline::reference::Difference;
use subline::{Picture, linear_to_srgb};

use super::Bench;
use super::scenes::Subject;
use crate::baseline::{self, Method, Raster, Uploaded};
use crate::blocks::block_means;
use crate::shell;

/// Pixels along the side of a block, for the coarse error.
const BLOCK: u32 = 8;

#[derive(Clone)]
pub struct Truth {
    picture: Picture,
    /// The share of the pixels that are not plain background.
    covered: f64,
}

impl Truth {
    fn new(picture: Picture, background: [f32; 3]) -> Result<Self> {
        let level = |light: f32| linear_to_srgb(light) * 255.0;
        let shows = |pixel: &&[f32; 4]| (0..3).any(|i| (level(pixel[i]) - level(background[i])).abs() > 0.25);
        let pixels = picture.to_linear();
        let covered = pixels.iter().filter(shows).count() as f64 / pixels.len() as f64;
        ensure!(covered > 0.0, "the truth shows nothing but its background");
        Ok(Self { picture, covered })
    }

    /// What `draw` gave for this `key`. Without a background, that is the colour of the top left pixel.
    pub fn stored(
        name: &str,
        key: impl Hash,
        background: Option<[f32; 3]>,
        draw: impl FnOnce() -> Result<Picture>,
    ) -> Result<Self> {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        let folder = shell::target().join("truths");
        let file = folder.join(format!("{name}-{:016x}.exr", hasher.finish()));
        if !file.exists() {
            eprintln!("    drawing the truth, once, to {}", file.display());
            std::fs::create_dir_all(&folder)?;
            draw()?.save(&file)?;
        }
        let picture = Picture::load(file)?;
        let [r, g, b, _] = picture.linear_at(0, 0);
        Self::new(picture, background.unwrap_or([r, g, b]))
    }

    /// The RMS difference in sRGB levels. All pixels add to the sum, but only the model's to the count, so that a
    /// small model does not seem more exact.
    pub fn error(&self, picture: &Picture) -> Result<f64> {
        Ok(Difference::between(&self.picture, picture)?.rms() / self.covered.sqrt())
    }

    /// The same over the means of blocks. Sampling hardly shows in it; a difference in light or material does.
    pub fn coarse_error(&self, picture: &Picture) -> Result<f64> {
        let [truth, picture] = [&self.picture, picture].map(|picture| block_means(picture, BLOCK));
        Ok(Difference::between(&truth?, &picture?)?.rms() / self.covered.sqrt())
    }
}

/// Of what is drawn and from where, but not of its light or its materials.
pub fn fingerprint(subject: &Subject) -> u64 {
    let (scene, view) = (&subject.scene, &subject.view);
    let mut hasher = DefaultHasher::new();
    format!("{:?}", (&view.camera, view.size)).hash(&mut hasher);
    for placement in scene.placements() {
        (placement.mesh, placement.transform.to_cols_array().map(f64::to_bits)).hash(&mut hasher);
    }
    for mesh in &scene.meshes {
        let [first, second] = &mesh.uvs;
        let lists = [mesh.positions.as_flattened(), mesh.normals.as_flattened(), mesh.colors.as_flattened()];
        for list in lists.into_iter().chain([first.as_flattened(), second.as_flattened()]) {
            bytemuck::cast_slice::<f32, u32>(list).hash(&mut hasher);
        }
        (&mesh.indices, mesh.material).hash(&mut hasher);
    }
    scene.pictures.iter().for_each(|picture| picture.to_srgb8().as_flattened().hash(&mut hasher));
    hasher.finish()
}

impl Bench<'_> {
    /// The baseline's picture at 256 samples, unrounded.
    pub fn truth(&self, subject: &Subject) -> Result<Truth> {
        let (scene, view) = (&subject.scene, &subject.view);
        let look = (scene.lighting(view), &scene.materials, view.settings.background, view.settings.tone_map);
        let key = (fingerprint(subject), format!("{look:?}"), baseline::SOURCES);
        let truth = Truth::stored(&subject.name, key, view.settings.background, || {
            let raster = Raster::new(&Uploaded::new(&self.device, &self.queue, scene, view)?, Method::TRUTH, view)?;
            raster.draw(view)?;
            raster.picture()
        })?;
        self.keep(&subject.name, "truth", &truth.picture)?;
        Ok(truth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::shapes;

    fn quarter(level: impl Fn(u32) -> u8) -> Picture {
        let pixel = |level: u8| [level, level, level, 255];
        Picture::from_fn([16, 16], |x, y| pixel(if x < 8 && y < 8 { level(x + y) } else { 0 }))
    }

    #[test]
    fn the_error_is_over_the_model_and_noise_is_not_in_the_coarse_one() {
        let truth = Truth::new(quarter(|_| 128), [0.0; 3]).unwrap();
        let (noisy, shifted) = (quarter(|i| [124, 132][i as usize % 2]), quarter(|_| 132));
        assert_eq!([&noisy, &shifted].map(|picture| truth.error(picture).unwrap()), [4.0; 2]);
        assert!(truth.coarse_error(&noisy).unwrap() < 0.2 && truth.coarse_error(&shifted).unwrap() > 3.9);
        assert!(Truth::new(quarter(|_| 0), [0.0; 3]).is_err());
    }

    #[test]
    fn a_moved_vertex_or_another_size_gets_another_truth() {
        let of = |side, z| {
            let mut subject = Subject::new("", shapes::veils(2), [side; 2]);
            subject.scene.meshes[0].positions[0][2] = z;
            fingerprint(&subject)
        };
        assert!(of(16, 0.0) == of(16, 0.0) && of(16, 0.0) != of(16, 1.0) && of(16, 0.0) != of(32, 0.0));
    }
}
