//! `render`, `info` and their options.

use subline::Picture;

use super::Desk;

const BLACK: [u8; 4] = [0, 0, 0, 255];

#[test]
fn a_clean_run_says_nothing_and_puts_the_model_where_the_camera_has_it() {
    let desk = Desk::new();
    assert_eq!(desk.run("render card.obj FRONT -o a.png", 0), "");
    let expected = Picture::from_fn([16, 8], |x, _| if (4..12).contains(&x) { [255, 0, 0, 255] } else { BLACK });
    assert_eq!(desk.picture("a.png"), expected);
}

#[test]
fn settings_and_a_region_reach_the_picture() {
    let desk = Desk::new();
    desk.run("render card.obj FRONT --set *.base_color=#102030 --region 3,2,2,1 -o a.png", 0);
    assert_eq!(*desk.picture("a.png").to_srgb8(), [BLACK, [16, 32, 48, 255]]);
}

#[test]
fn a_light_gives_what_its_formula_says() {
    let desk = Desk::new();
    let light = "--light directional:direction=0,0,-1:intensity=0.7854 --ambient 0 --exposure 2 --tone-map none";
    desk.run(&format!("render card.obj --size 8x8 --eye 0,0,2 {light} -o a.exr"), 0);
    // A matt Phong surface gives E / π.
    assert!((desk.picture("a.exr").linear_at(4, 4)[0] - 0.5).abs() < 2e-3);
}

#[test]
fn depth_is_the_distance_along_the_view_axis() {
    let desk = Desk::new();
    desk.run("render card.obj FRONT --depth d.npy --camera-json c.json -o a.png", 0);
    let bytes = desk.read("d.npy").unwrap();
    let depths: Vec<f32> =
        bytes[bytes.len() - 16 * 4..].as_chunks().0.iter().map(|word| f32::from_le_bytes(*word)).collect();
    assert_eq!([depths[3], depths[4]], [f32::INFINITY, 5.0]);
    let camera: serde_json::Value = serde_json::from_slice(&desk.read("c.json").unwrap()).unwrap();
    assert_eq!((&camera["width"], &camera["projection"]), (&16.into(), &"orthographic".into()));
}

#[test]
fn a_turntable_writes_the_frames_asked_for_and_crops_none() {
    let desk = Desk::new();
    desk.run("render card.obj --size 24x32 --background #000000 --turntable 6 --frames 1..5 -o f%d.png", 0);
    assert!(desk.read("f0.png").is_none() && desk.read("f5.png").is_none());
    for frame in (1..5).map(|number| desk.picture(&format!("f{number}.png"))) {
        assert!((0..32).all(|y| frame.srgb8_at(0, y) == BLACK && frame.srgb8_at(23, y) == BLACK));
        assert!(frame.to_srgb8().iter().any(|pixel| *pixel != BLACK));
    }
}

#[test]
fn a_bad_file_gives_one_message_and_leaves_the_old_picture() {
    let desk = Desk::new();
    desk.write("empty.obj", "");
    desk.write("cut.glb", b"glTF\x02\0\0\0\xff\0\0\0");
    desk.write("a.png", "earlier");
    for name in ["missing.stl", "empty.obj", "cut.glb"] {
        let said = desk.run(&format!("render {name} -o a.png"), 1);
        assert!(said.contains(name) && said.lines().count() == 1, "{said}");
    }
    assert_eq!(desk.read("a.png").unwrap(), b"earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_the_message_names_the_package() {
    let desk = Desk::new();
    let mut command = desk.command("render card.obj -o a.png");
    let output = command.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json").output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(said.contains("mesa-vulkan-drivers") && said.lines().count() == 1, "{said}");
}

#[test]
fn wrong_usage_is_status_2_and_a_wrong_name_lists_the_right_ones() {
    let desk = Desk::new();
    for flags in ["--samples 7", "--size 8x8 --region 4,4,8,8", "--quality 50", "--frames 0..3", "--fov 20 --ortho"] {
        desk.run(&format!("render card.obj {flags} -o a.png"), 2);
    }
    assert!(desk.run("render card.obj --set back.roughness=1 -o a.png", 1).contains("\"face\""));
    assert!(desk.run("render card.obj --limit triangles=1 -o a.png", 1).contains("--limit triangles"));
    assert!(desk.read("a.png").is_none());
}

#[test]
fn a_memory_budget_is_kept_to_and_changes_no_pixel() {
    let desk = Desk::new();
    let megabytes = |flags: &str| -> f64 {
        let said = desk.run(&format!("render card.obj FRONT --size 1024x768 --stats {flags}"), 0);
        said.lines().find_map(|line| line.strip_prefix("working memory: ")?.strip_suffix(" MB")?.parse().ok()).unwrap()
    };
    let budget = (megabytes("-o free.png") / 3.0).ceil();
    assert!(megabytes(&format!("--device-memory {budget} -o bound.png")) <= budget);
    assert_eq!(desk.picture("bound.png"), desk.picture("free.png"));
    assert!(desk.run("batch card.obj FRONT --device-memory 0.001 --out-dir out", 1).contains("too small"));
}

#[test]
fn a_blank_picture_is_never_silent() {
    let said = Desk::new().run("render card.obj --size 8x8 --eye 0,0,5 --target 0,0,9 --quiet -o a.png", 0);
    assert!(said.contains("blank"), "{said}");
}

#[test]
fn info_counts_what_the_file_has() {
    let output = Desk::new().command("info card.obj --json").output().unwrap();
    let info: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&info["triangles"], &info["materials"][0]["name"]), (&2.into(), &"face".into()));
}

#[test]
fn degenerate_polygons_are_counted_and_only_non_finite_ones_warned_of() {
    let desk = Desk::new();
    let slivers = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 2 0 0\nf 1 2 3\nf 1 2 4\nf 1 1 2\n";
    desk.write("slivers.obj", slivers);
    desk.write("nan.obj", format!("{slivers}v nan 0 0\nf 1 2 5\n"));
    assert_eq!(desk.run("render slivers.obj FRONT -o a.png", 0), "");
    assert!(desk.run("render nan.obj FRONT -o a.png", 0).contains("1 non-finite polygon"));
    let output = desk.command("info nan.obj --json").output().unwrap();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["degenerate"], 2);
}

#[test]
fn edges_outline_a_files_quad_without_its_diagonal() {
    let desk = Desk::new();
    assert_eq!(desk.run("render card.obj FRONT --edges all --edge-color #0000ff --line-width 2 -o a.png", 0), "");
    let expected = Picture::from_fn([16, 8], |x, y| match (x, y) {
        (5..11, 1..7) => [255, 0, 0, 255],
        (3..13, _) => [0, 0, 255, 255],
        _ => BLACK,
    });
    assert_eq!(desk.picture("a.png"), expected);
    assert!(desk.run("render card.obj --edge-color #0000ff -o a.png", 2).contains("without --edges"));
}

#[test]
fn an_empty_shader_cache_gives_the_picture_of_a_full_one() {
    let desk = Desk::new();
    for name in ["cold.png", "warm.png"] {
        let mut command = desk.command(&format!("render card.obj --size 48x32 -o {name}"));
        let output = command.env("MESA_SHADER_CACHE_DIR", desk.path("cache")).output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8(output.stderr).unwrap()), (Some(0), String::new()));
    }
    let [red, green, ..] = desk.picture("cold.png").srgb8_at(24, 16);
    assert!(red / 2 > green, "the card is red");
    assert_eq!(desk.read("cold.png"), desk.read("warm.png"));
}
