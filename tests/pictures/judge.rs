//! Drawing, and the measures that pictures are held to.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use subline::reference::{Difference, Reference};
use subline::*;

use crate::stage::With;

/// One renderer for all tests, so that each shader is compiled once.
pub fn renderer() -> MutexGuard<'static, Renderer> {
    static SHARED: LazyLock<Result<Mutex<Renderer>, Error>> = LazyLock::new(|| Renderer::headless().map(Mutex::new));
    let shared = SHARED.as_ref().unwrap_or_else(|error| panic!("{error}"));
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Under the largest budget that takes several bands.
pub fn draw_in_bands(renderer: &mut Renderer, scene: &GpuScene, view: &View) -> Picture {
    let picture = (16..28).rev().find_map(|power| {
        renderer.set_memory_budget(Some(1 << power));
        renderer.render_image(scene, view).ok().filter(|_| renderer.stats().bands > 1)
    });
    renderer.set_memory_budget(None);
    picture.expect("no budget gave several bands")
}

pub fn draw(scene: &Scene, view: &View) -> Picture {
    let mut renderer = renderer();
    let uploaded = renderer.upload(scene).unwrap();
    renderer.render_image(&uploaded, view).unwrap()
}

pub fn draw_data(scene: &Scene, view: &View) -> DataPasses {
    let mut renderer = renderer();
    let uploaded = renderer.upload(scene).unwrap();
    renderer.render_data(&uploaded, view).unwrap()
}

pub fn inspect(scene: &Scene, view: &View, pixel: [u32; 2]) -> PixelReport {
    let mut renderer = renderer();
    let uploaded = renderer.upload(scene).unwrap();
    renderer.inspect(&uploaded, view, pixel).unwrap()
}

/// The reference's picture from `side` × `side` samples a pixel, unrounded.
pub fn truth(scene: &Scene, view: &View, side: u8) -> Picture {
    let view = view.clone().with(|view| view.settings.precision = Precision::Linear);
    Reference::new(scene).unwrap().render_grid(&view, side).unwrap()
}

pub fn difference(one: &Picture, other: &Picture) -> Difference {
    Difference::between(one, other).unwrap()
}

/// The RMS difference in linear light, where 255 is white. Unlike sRGB levels, it weighs each sample alike.
pub fn linear_error(one: &Picture, other: &Picture) -> f64 {
    let (one, other) = (one.to_linear(), other.to_linear());
    let squares = one.iter().zip(other.iter()).flat_map(|(a, b)| (0..3).map(|i| f64::from(a[i] - b[i]).powi(2)));
    255.0 * (squares.sum::<f64>() / (3 * one.len()) as f64).sqrt()
}

/// The mean of one channel, in linear light.
pub fn mean(picture: &Picture, channel: usize) -> f32 {
    let pixels = picture.to_linear();
    (pixels.iter().map(|pixel| f64::from(pixel[channel])).sum::<f64>() / pixels.len() as f64) as f32
}

/// The lowest and highest level of one channel.
pub fn levels(picture: &Picture, channel: usize) -> [u8; 2] {
    picture.to_srgb8().iter().fold([255, 0], |[low, high], pixel| [low.min(pixel[channel]), high.max(pixel[channel])])
}

/// Whether all pixels are the same.
pub fn is_flat(picture: &Picture) -> bool {
    picture.to_srgb8().windows(2).all(|pair| pair[0] == pair[1])
}

/// What two pictures may differ by, in sRGB levels.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub rms: f64,
    /// This percentage of the pixels must stay within these levels.
    pub most: (f64, f64),
}

/// Rounding alone.
pub const ROUNDING: Limit = Limit { rms: 0.6, most: (100.0, 1.0) };
/// Flat colours: a sample within the snapping distance of an edge may fall on its other side.
pub const SAME_SAMPLES: Limit = Limit { rms: 1.5, most: (97.0, 1.0) };
/// Smooth texture or light, which the pipeline finds once for a fragment and the reference at every sample.
pub const SHADED: Limit = Limit { rms: 1.5, most: (99.0, 5.0) };

/// Fails, and keeps the pictures, unless `holds`.
#[track_caller]
pub fn require(holds: bool, case: &str, expected: &Picture, actual: &Picture, measured: String) {
    let name = format!("{} {case}", std::thread::current().name().unwrap_or_default());
    println!("{name}: {measured}");
    if holds {
        return;
    }
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("pictures");
    std::fs::create_dir_all(&folder).unwrap();
    let ([width, height], panels) = (actual.size(), [expected, actual, &difference(expected, actual).picture()]);
    let path = folder.join(name.trim().replace(|letter: char| !letter.is_alphanumeric(), "_") + ".png");
    Picture::from_fn([3 * width, height], |x, y| panels[(x / width) as usize].srgb8_at(x % width, y))
        .save(&path)
        .unwrap();
    panic!("{case}: {measured}; see {}", path.display());
}

#[track_caller]
pub fn assert_alike(case: &str, expected: &Picture, actual: &Picture, limit: Limit) {
    // Two pictures that the pipeline has drawn would be alike if it drew nothing.
    let is_black = expected.size() != [1, 1] && expected.to_srgb8().iter().all(|pixel| pixel[..3] == [0; 3]);
    assert!(!is_black || levels(expected, 3)[0] != levels(expected, 3)[1], "{case}: the expected picture is empty");
    let apart = difference(expected, actual);
    let (rms, most) = (apart.rms(), apart.percentile(limit.most.0));
    let measured = format!("RMS {rms:.2} and {}% within {most:.1}, for {limit:?}", limit.most.0);
    require(rms <= limit.rms && most <= limit.most.1, case, expected, actual, measured);
}

/// Against the reference at the same sample positions.
#[track_caller]
pub fn assert_like_reference(case: &str, scene: &Scene, view: &View, limit: Limit) {
    let expected = reference::render(scene, view);
    assert!(!is_flat(&expected), "{case}: the reference shows nothing to compare");
    assert_alike(case, &expected, &draw(scene, view), limit);
}

/// The error against dense ray casting is at most `slack` times what shading each of the view's samples leaves.
#[track_caller]
pub fn assert_as_good_as_supersampling(case: &str, scene: &Scene, view: &View, truth: &Picture, slack: f64) {
    let actual = draw(scene, view);
    let (error, due) = (linear_error(&actual, truth), linear_error(&reference::render(scene, view), truth));
    assert!(due > 0.0, "{case}: supersampling leaves no error to compare with");
    require(error <= due * slack, case, truth, &actual, format!("error {error:.2}, supersampling {due:.2}"));
}

/// A colour of three values may stand for a pixel of four. Otherwise every value must have its counterpart.
#[track_caller]
pub fn assert_near(case: &str, actual: &[f32], expected: &[f32], tolerance: f32) {
    let pairs_up = actual.len() == expected.len() || (actual.len(), expected.len()) == (4, 3);
    assert!(pairs_up && !actual.is_empty(), "{case}: {actual:?} cannot be compared with {expected:?}");
    let near = actual.iter().zip(expected).all(|(a, e)| a == e || (a - e).abs() <= tolerance);
    assert!(near, "{case}: {actual:?} is not within {tolerance} of {expected:?}");
}

#[test]
fn the_measures_fail_on_empty_short_and_undefined_results() {
    let fails = |check: fn()| std::panic::catch_unwind(check).is_err();
    assert!(!fails(|| assert_near("", &[0.5, 0.5, 0.5, 1.0], &[0.5; 3], 0.0)));
    assert!(fails(|| assert_near("", &[], &[], 1.0)));
    assert!(fails(|| assert_near("", &[], &[0.5], 1.0)));
    assert!(fails(|| assert_near("", &[0.5], &[0.5, 9.0], 1.0)));
    assert!(fails(|| assert_near("", &[f32::NAN], &[0.5], 1.0)));
    assert!(fails(|| {
        let black = Picture::from_fn([2, 2], |_, _| [0, 0, 0, 255]);
        assert_alike("", &black, &black, ROUNDING);
    }));
}
