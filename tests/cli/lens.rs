//! `--camera-from`, and cameras with any principal point and focal lengths.

use serde_json::{Value, json};
use subline::glam::{DMat4, DQuat, DVec2, DVec3};
use subline::{Camera, Intrinsics, Material, Mesh, Precision, Renderer, Samples, Scene, View};

use crate::Desk;

fn pose() -> DMat4 {
    DMat4::from_rotation_translation(DQuat::from_scaled_axis(DVec3::new(0.3, -0.5, 0.2)), DVec3::new(0.4, -0.2, 3.0))
}

#[test]
fn squares_are_drawn_where_the_intrinsics_project_them() {
    let mut renderer = Renderer::headless().unwrap();
    for orthographic in [false, true] {
        let mut lens = Intrinsics::new([70.0, 45.0], [11.3, 29.6], [48, 36]);
        lens.orthographic = orthographic;
        let (wanted, depth) = (DVec2::new(33.27, 9.81), 2.5);
        let spread = if orthographic { 1.0 } else { depth };
        let corners = [[-3.0, -3.0], [3.0, -3.0], [3.0, 3.0], [-3.0, 3.0]].map(|offset| {
            let seen = ((wanted + DVec2::from(offset) - lens.center) / lens.focal * spread).extend(depth);
            pose().inverse().transform_point3(seen).as_vec3().to_array()
        });
        let mut scene = Scene::default();
        let white = scene.add_material(Material::unlit([1.0; 3]));
        scene.add_mesh(Mesh::polygon(&corners, white));
        let mut view = View::new(Camera::from_intrinsics(&lens, pose()).unwrap(), lens.size);
        (view.settings.background, view.settings.precision) = (None, Precision::Linear);
        view.settings.samples = Samples::X256;

        let uploaded = renderer.upload(&scene).unwrap();
        let picture = renderer.render_image(&uploaded, &view).unwrap();
        let weighted = |at: u32| {
            let (x, y) = (at % 48, at / 48);
            DVec3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0) * f64::from(picture.linear_at(x, y)[3])
        };
        let sum: DVec3 = (0..48 * 36).map(weighted).sum();
        assert!((sum.z - 36.0).abs() < 0.5 && (sum.truncate() / sum.z).distance(wanted) < 0.05, "{sum}");
        #[cfg(feature = "reference")]
        assert_eq!(
            subline::reference::Reference::new(&scene).unwrap().render_data(&view).unwrap().ids,
            renderer.render_data(&uploaded, &view).unwrap().ids
        );
    }
}

fn described() -> Value {
    json!({
        "version": 1, "projection": "perspective", "width": 16, "height": 8,
        "fx": 20.0, "fy": 10.0, "cx": 5.0, "cy": 3.0,
        "world_to_camera": [[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 5], [0, 0, 0, 1]],
    })
}

#[test]
fn a_camera_file_gives_the_lens_the_pose_and_the_size() {
    let desk = Desk::new();
    desk.write("in.json", described().to_string());
    let line = "render card.obj --shading unlit --background #000000 --camera-from in.json";
    desk.run(&format!("{line} -o a.png --camera-json out.json"), 0);
    desk.run(&format!("{line} -o twice.png --size 32x16"), 0);
    for (name, scale) in [("a.png", 1), ("twice.png", 2)] {
        let picture = desk.picture(name);
        assert_eq!(picture.size(), [16 * scale, 8 * scale]);
        for (x, y) in (0..16 * scale).flat_map(|x| (0..8 * scale).map(move |y| (x, y))) {
            let on_card = (1..9).contains(&(x / scale)) && (1..5).contains(&(y / scale));
            assert_eq!(picture.srgb8_at(x, y)[0], if on_card { 255 } else { 0 }, "{name} at {x}, {y}");
        }
    }
    let written: Value = serde_json::from_slice(&desk.read("out.json").unwrap()).unwrap();
    for key in ["fx", "fy", "cx", "cy"] {
        assert!((written[key].as_f64().unwrap() - described()[key].as_f64().unwrap()).abs() < 1e-9, "{key}");
    }
}

#[test]
fn a_written_camera_draws_its_picture_again() {
    let desk = Desk::new();
    for lens in ["--fov 50", "--ortho", "--region 9,3,20,17"] {
        desk.run(&format!("render card.obj --shading unlit --size 40x30 {lens} -o a.png --camera-json c.json"), 0);
        desk.run("render card.obj --shading unlit --camera-from c.json -o b.png", 0);
        let (first, again) = (desk.picture("a.png"), desk.picture("b.png"));
        assert_eq!(first.size(), again.size());
        // Rounding may move one sample of 32 across an edge, and that is at most 49 levels.
        let near = |(a, b): (&[u8; 4], &[u8; 4])| a[0].abs_diff(b[0]) < 50;
        assert!(first.to_srgb8().iter().zip(again.to_srgb8().iter()).all(near), "{lens}");
    }
}

#[test]
fn a_wrong_camera_file_is_refused_with_its_fault() {
    let desk = Desk::new();
    let scaled = json!([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, 5], [0, 0, 0, 1]]);
    for (key, value, fault) in [
        ("version", json!(2), "newer"),
        ("fx", json!(-1), "focal lengths"),
        ("projection", json!("fisheye"), "fisheye"),
        ("world_to_camera", scaled, "no scale"),
        ("width", json!(0), "from 1 to"),
        ("near", json!(-1), "`near`"),
    ] {
        let mut camera = described();
        camera[key] = value;
        desk.write("c.json", camera.to_string());
        let said = desk.run("render card.obj --camera-from c.json -o a.png", 2);
        assert!(said.contains(fault), "{said}");
    }
    desk.write("c.json", described().to_string());
    assert!(desk.run("render card.obj --camera-from c.json --fov 30 -o a.png", 2).contains("cannot be used with"));
}
