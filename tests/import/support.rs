//! A folder to write files into, and ways to look at a scene.

use std::io::Cursor;
use std::path::PathBuf;

use image::{ImageFormat, RgbaImage};
use subline::glam::{DVec3, Vec3};
use subline::import::{ImportError, Options};
use subline::{Scene, Topology};

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        // A file system may flush a file that is overwritten, which is slow.
        _ = std::fs::remove_file(&path);
        std::fs::write(&path, content).unwrap();
        path
    }

    #[track_caller]
    pub fn load(&self, name: &str, content: impl AsRef<[u8]>) -> Scene {
        Scene::load(self.write(name, content)).unwrap()
    }
}

#[track_caller]
pub fn load(name: &str, content: impl AsRef<[u8]>) -> Scene {
    Folder::new().load(name, content)
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn load_with(
    name: &str,
    content: impl AsRef<[u8]>,
    change: impl FnOnce(&mut Options),
) -> Result<Scene, ImportError> {
    Scene::load_with(Folder::new().write(name, content), &options(change))
}

/// The file is refused, with a message that names it and has all of `words`.
#[track_caller]
pub fn assert_refused(name: &str, content: impl AsRef<[u8]>, words: &[&str]) {
    let message = load_with(name, content, |_| {}).expect_err(name).to_string();
    assert!(message.contains(name) && words.iter().all(|word| message.contains(word)), "{message}");
}

#[track_caller]
pub fn assert_warns(scene: &Scene, words: &str) {
    assert!(scene.warnings.iter().any(|warning| warning.contains(words)), "{:?}", scene.warnings);
}

#[track_caller]
pub fn assert_near<const N: usize>(actual: [f32; N], expected: [f32; N]) {
    assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{actual:?} is not {expected:?}");
}

/// Every triangle that is drawn, in world coordinates.
pub fn triangles(scene: &Scene) -> Vec<[DVec3; 3]> {
    let mut all = Vec::new();
    for placement in scene.placements() {
        let mesh = &scene.meshes[placement.mesh];
        let world =
            |index: u32| placement.transform.transform_point3(Vec3::from(mesh.positions[index as usize]).as_dvec3());
        if mesh.topology == Topology::Triangles {
            all.extend(mesh.indices.as_chunks().0.iter().map(|triangle| triangle.map(world)));
        }
    }
    all
}

/// An L of area 3 in the plane z = 0, which a fan from its first corner gets wrong.
pub const OUTLINE: [[f64; 3]; 6] =
    [[1., 0., 0.], [0., 0., 0.], [0., 1., 0.], [-1., 1., 0.], [-1., -1., 0.], [1., -1., 0.]];

/// The scene is [`OUTLINE`] at that scale, facing +z, with nothing to warn of.
#[track_caller]
pub fn assert_outline(scene: &Scene, scale: f64, name: &str) {
    let areas: Vec<f64> = triangles(scene).iter().map(|&[a, b, c]| (b - a).cross(c - a).z / 2.0).collect();
    assert!(areas.iter().all(|&area| area >= 0.0), "{name}: {areas:?}");
    assert!((areas.iter().sum::<f64>() / (scale * scale) - 3.0).abs() < 1e-5, "{name}: {areas:?}");
    assert!(scene.warnings.is_empty(), "{name}: {:?}", scene.warnings);
}

/// A list's value at each corner of the scene's first mesh.
pub fn at_corners<T: Copy>(scene: &Scene, list: impl Fn(&subline::Mesh) -> &Vec<T>) -> Vec<T> {
    let mesh = &scene.meshes[0];
    mesh.indices.iter().map(|&index| list(mesh)[index as usize]).collect()
}

/// A picture one pixel high.
pub fn encoded(pixels: &[[u8; 4]], format: ImageFormat) -> Vec<u8> {
    let image = image::DynamicImage::from(RgbaImage::from_raw(pixels.len() as u32, 1, pixels.concat()).unwrap());
    let image = if format == ImageFormat::Jpeg { image.into_rgb8().into() } else { image };
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn png(pixels: &[[u8; 4]]) -> Vec<u8> {
    encoded(pixels, ImageFormat::Png)
}

/// The pixels of the first material's base colour map.
#[track_caller]
pub fn base_map(scene: &Scene) -> Vec<[u8; 4]> {
    let map = scene.materials[0].base_color_map.as_ref().unwrap_or_else(|| panic!("no map: {:?}", scene.warnings));
    scene.pictures[map.picture].to_srgb8().into()
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}
