//! Data passes and the camera's JSON.

use serde_json::Value;
use subline::glam::{DMat4, DVec3};
use subline::media::Pass;
use subline::{Axis, Camera, DataPasses, Projection, Region, View};
use tempfile::tempdir;

use crate::assert_says;

/// Three by two pixels, of which the second and third show something.
fn passes() -> DataPasses {
    let mut passes = DataPasses::empty([3, 2]);
    passes.depth[1..3].copy_from_slice(&[2.0, 6.0]);
    passes.normals[1..3].copy_from_slice(&[[0.0, 0.0, 1.0], [-1.0, 0.0, 0.0]]);
    passes.ids[1..3].copy_from_slice(&[1, 300]);
    passes.uvs[1..3].copy_from_slice(&[[1.0, 0.25], [2.75, -0.25]]);
    passes
}

#[test]
fn npy_has_its_header_and_then_the_values() {
    let folder = tempdir().unwrap();
    let (path, passes) = (folder.path().join("a.npy"), passes());
    let cases: [(_, _, _, &[u8]); 4] = [
        (Pass::Depth, "<f4", "(2, 3)", bytemuck::cast_slice(&passes.depth)),
        (Pass::Normals, "<f4", "(2, 3, 3)", bytemuck::cast_slice(&passes.normals)),
        (Pass::Ids, "<u4", "(2, 3)", bytemuck::cast_slice(&passes.ids)),
        (Pass::Uvs, "<f4", "(2, 3, 2)", bytemuck::cast_slice(&passes.uvs)),
    ];
    for (pass, kind, shape, values) in cases {
        passes.save(pass, &path).unwrap();
        let bytes = std::fs::read(&path).unwrap();
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        let header = std::str::from_utf8(&bytes[10..start]).unwrap();
        assert_eq!((&bytes[..8], start % 64, bytes[start - 1]), (&b"\x93NUMPY\x01\0"[..], 0, b'\n'));
        assert_eq!(header.trim(), format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}, }}"));
        assert_eq!(&bytes[start..], values);
    }
}

#[test]
fn exr_holds_values_as_they_are_and_png_in_sixteen_bits() {
    let folder = tempdir().unwrap();
    let saved = |pass, name: &str| {
        passes().save(pass, folder.path().join(name)).unwrap();
        image::open(folder.path().join(name)).unwrap()
    };
    assert_eq!(saved(Pass::Depth, "a.exr").into_rgb32f().into_raw()[2..4], [f32::INFINITY, 2.0]);
    assert_eq!(saved(Pass::Uvs, "a.exr").into_rgb32f().into_raw()[6..9], [2.75, -0.25, 0.0]);
    assert_eq!(saved(Pass::Depth, "a.png").into_luma16().into_raw()[..3], [0, 1, 65535]);
    assert_eq!(saved(Pass::Ids, "a.png").into_luma16().into_raw()[..3], [0, 1, 300]);
    assert_eq!(saved(Pass::Normals, "a.png").into_rgb16().into_raw()[..7], [0, 0, 0, 32768, 32768, 65535, 0]);
    assert_eq!(saved(Pass::Uvs, "a.png").into_rgb16().into_raw()[3..8], [65535, 16384, 0, 49151, 49151]);
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let folder = tempdir().unwrap();
    let mut passes = passes();
    passes.ids[0] = 70_000;
    assert_says(passes.save(Pass::Ids, folder.path().join("a.png")), "use .npy");
    assert_says(passes.save(Pass::Ids, folder.path().join("a.jpg")), ".npy, .exr or .png");
}

#[test]
fn camera_json_takes_a_pixel_and_its_depth_back_to_the_point() {
    // From +x towards the origin, so the picture's right is -z. Both lenses see 4 up and down at distance 4.
    for projection in [Projection::Perspective(90.0), Projection::Orthographic(4.0)] {
        let camera = Camera::look_at([4.0, 0.0, 0.0], [0.0; 3], Axis::PlusY).with_projection(projection);
        let mut view = View::new(camera, [160, 80]);
        view.region = Some(Region { origin: [30, 10], size: [100, 50] });
        let json: Value = serde_json::from_str(&view.camera_json()).unwrap();
        let [fx, fy, cx, cy] = ["fx", "fy", "cx", "cy"].map(|key| json[key].as_f64().unwrap());
        let matrix = |key: &str| DMat4::from_cols_array_2d(&serde_json::from_value(json[key].clone()).unwrap());
        let spread = if json["projection"] == "perspective" { 4.0 } else { 1.0 };
        // Ten pixels to a unit: 2 right of the middle and 1 above it.
        let (u, v) = (80.0 + 20.0 - 30.0, 40.0 - 10.0 - 10.0);
        let local = DVec3::new((u - cx) * spread / fx, (v - cy) * spread / fy, 4.0);
        let world = DVec3::new(0.0, 1.0, -2.0);
        assert!(matrix("camera_to_world").transpose().transform_point3(local).abs_diff_eq(world, 1e-9));
        assert!(matrix("world_to_camera").transpose().transform_point3(world).abs_diff_eq(local, 1e-9));
        assert_eq!((&json["width"], &json["far"]), (&100.into(), &Value::Null));
    }
}
