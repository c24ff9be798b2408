//! A lack of device memory gives smaller bands, and the same picture.

use super::{Sheet, renderer, slats, white};
use crate::*;

fn sheet() -> Sheet {
    let mut sheet = Sheet::new([64, 64]);
    sheet.add(white(), slats(150));
    sheet.add(Material::unlit([1.0, 0.0, 0.0]).translucent(0.5), slats(9));
    sheet.view.size = [1024, 1024];
    sheet
}

#[test]
fn a_budget_is_kept_to_and_no_pixel_changes() {
    let (sheet, mut renderer) = (sheet(), renderer());
    let whole = sheet.picture(&mut renderer);
    let budget = 16_000_000;
    assert!(renderer.stats().bands == 1 && renderer.stats().device_bytes > 2 * budget);
    renderer.set_memory_budget(Some(budget));
    assert!(sheet.picture(&mut renderer) == whole);
    assert!(renderer.stats().bands > 2 && renderer.stats().device_bytes <= budget, "{:?}", renderer.stats());
}

#[test]
fn a_budget_that_nothing_fits_is_an_error_that_names_it() {
    let (sheet, mut renderer) = (sheet(), renderer());
    renderer.set_memory_budget(Some(1000));
    let scene = renderer.upload(&sheet.scene).unwrap();
    let error = renderer.render_image(&scene, &sheet.view).unwrap_err();
    assert!(error.to_string().contains("budget of 0.001 MB"), "{error}");
}

#[test]
fn a_device_that_runs_out_gets_smaller_bands_and_no_pixel_changes() {
    let (sheet, mut renderer) = (sheet(), renderer());
    let whole = sheet.picture(&mut renderer);
    let scene = renderer.upload(&sheet.scene).unwrap();
    let [scarce, none] = [16_000_000, 0].map(|bytes| {
        renderer.memory.device_has = bytes;
        (renderer.render_image(&scene, &sheet.view), renderer.stats().bands)
    });
    renderer.memory.device_has = u64::MAX;
    assert!(scarce.0.unwrap() == whole && scarce.1 > 2);
    assert_eq!(none.0.unwrap_err(), Error::Gpu(GpuError::OutOfMemory));
}
