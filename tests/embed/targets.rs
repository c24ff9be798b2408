//! What arrives in the caller's textures.

use subline::glam::{DVec3, dcamera::rh::proj::directx};
use subline::{Error, FrameStatus, Material, Mesh, Projection, Region, Target, builtin};
use wgpu::TextureFormat::*;

use crate::host::*;

fn assert_near<const N: usize>(found: [f32; N], expected: [f32; N], tolerance: f32) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?} is not {expected:?}");
}

#[test]
fn each_common_format_gets_the_same_colour() {
    // Light, and its sRGB encoding.
    let (light, encoded) = ([1.0, 0.2159, 0.0513, 1.0], [255.0, 128.0, 64.0, 255.0]);
    let (mut host, view) = (Host::new(), front_view());
    let scene = host.renderer.upload(&scene_of(square(16.0), Material::unlit([light[0], light[1], light[2]]))).unwrap();
    for format in [Rgba8Unorm, Rgba8UnormSrgb, Bgra8Unorm, Bgra8UnormSrgb] {
        let pixels = host.try_draw::<[u8; 4]>(&scene, &view, format).1;
        let mut middle = at(&pixels, 32, 32);
        if matches!(format, Bgra8Unorm | Bgra8UnormSrgb) {
            middle.swap(0, 2);
        }
        assert_near(middle.map(f32::from), encoded, 1.0);
        assert_eq!(at(&pixels, 15, 32), BLACK);
    }
    let packed = at(&host.try_draw::<u32>(&scene, &view, Rgb10a2Unorm).1, 32, 32);
    assert_near([0, 10, 20].map(|shift| (packed >> shift & 1023) as f32), [1023.0, 514.0, 257.0], 2.0);
    assert_near(at(&host.try_draw::<[half::f16; 4]>(&scene, &view, Rgba16Float).1, 32, 32).map(f32::from), light, 2e-3);
    assert_near(at(&host.try_draw::<[f32; 4]>(&scene, &view, Rgba32Float).1, 32, 32), light, 2e-3);
}

#[test]
fn colour_is_premultiplied_on_a_transparent_background() {
    let (mut host, mut view) = (Host::new(), front_view());
    view.settings.background = None;
    let scene = host.renderer.upload(&scene_of(square(16.5), Material::unlit([1.0, 0.0, 0.0]))).unwrap();
    let pixels = host.try_draw::<[f32; 4]>(&scene, &view, Rgba32Float).1;
    assert_near(at(&pixels, 15, 32), [0.5, 0.0, 0.0, 0.5], 0.01);
    assert_eq!(at(&pixels, 14, 32), [0.0; 4]);
}

#[test]
fn depth_is_that_of_the_usual_projection_matrices() {
    let mut host = Host::new();
    // The plane z = y / 2.
    let slope = Mesh::card([0.0; 3], [2.0, 0.0, 0.0], [0.0, 2.0, 1.0], 0);
    let scene = host.renderer.upload(&scene_of(slope, Material::unlit([1.0; 3]))).unwrap();
    let (color, depth) = (host.texture(Rgba8Unorm, [SIDE; 2]), host.texture(Depth32Float, [SIDE; 2]));
    let right_angle = std::f64::consts::FRAC_PI_2;
    for (projection, far, matrix) in [
        (Projection::Perspective(90.0), 10.0, directx::perspective(right_angle, 1.0, 1.0, 10.0)),
        (Projection::Perspective(90.0), f64::INFINITY, directx::perspective_infinite(right_angle, 1.0, 1.0)),
        (Projection::Orthographic(4.0), 10.0, directx::orthographic(-4.0, 4.0, -4.0, 4.0, 1.0, 10.0)),
    ] {
        let mut view = front_view();
        (view.camera.projection, view.camera.near, view.camera.far) = (projection, 1.0, far);
        let frame = host.renderer.draw(&scene, &view, Target::new(&color).with_depth(&depth)).unwrap();
        assert_eq!(frame.wait(), Ok(FrameStatus::Whole));
        let depths = host.read::<f32>(&depth);
        for row in 22..42 {
            let up = 1.0 - (f64::from(row) + 0.5) / 32.0;
            let is_parallel = matches!(projection, Projection::Orthographic(_));
            let distance = if is_parallel { 4.0 - up * 2.0 } else { 4.0 / (1.0 + up / 2.0) };
            assert_near([at(&depths, 32, row)], [matrix.project_point3(DVec3::NEG_Z * distance).z as f32], 1e-4);
        }
        assert_eq!(at(&depths, 0, 0), 1.0);
    }
}

#[test]
fn a_region_fills_a_target_of_its_own_size() {
    let (mut host, mut view) = (Host::new(), front_view());
    let scene = host.renderer.upload(&scene_of(square(8.0), Material::unlit([1.0, 0.0, 0.0]))).unwrap();
    (view.size, view.region) = ([128; 2], Some(Region { origin: [37, 21], size: [SIDE; 2] }));
    assert!(host.draw(&scene, &view) == red_box(11..43, 27..59));
}

#[test]
fn a_target_that_does_not_fit_is_refused_with_the_reason() {
    let mut host = Host::new();
    let scene = host.renderer.upload(&scene_of(square(8.0), Material::default())).unwrap();
    let [small, color, depth] = [(Rgba8Unorm, 8), (Rgba8Unorm, SIDE), (Depth32Float, SIDE)]
        .map(|(format, side)| host.texture(format, [side; 2]));
    for (target, reason) in [
        (Target::new(&small), "is 8x8"),
        (Target::new(&depth), "Depth32Float"),
        (Target::new(&color).with_depth(&color), "Rgba8Unorm"),
        (Target::new(&color).with_depth(&depth), "finite `far`"),
    ] {
        let error = host.renderer.draw(&scene, &front_view(), target).unwrap_err();
        assert!(matches!(&error, Error::Mismatch(message) if message.contains(reason)), "{error}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_by_every_way() {
    let mut scene = scene_of(builtin::sphere(20.0, 24, 0), Material::lit([0.8, 0.3, 0.1]));
    let glass = scene.add_material(Material::lit([0.1, 0.4, 0.9]).translucent(0.5));
    scene.add_mesh(builtin::cuboid([50.0, 11.0, 30.0], glass));
    let (mut host, mut view) = (Host::new(), front_view());
    view.camera.eye.z = 100.0;
    let uploaded = host.renderer.upload(&scene).unwrap();
    let first = host.draw(&uploaded, &view);
    assert_ne!(at(&first, 32, 20), BLACK);
    assert!(host.draw(&uploaded, &view) == first, "a frame that is not waited for differs");
    let again = host.renderer.upload(&scene).unwrap();
    assert!(*host.renderer.render_image(&again, &view).unwrap().to_srgb8() == first, "a picture in memory differs");
    let texture = host.renderer.render_texture(&again, &view).unwrap();
    assert!(host.read::<[u8; 4]>(&texture) == first, "the renderer's own texture differs");
}
