//! `subline view` in a real window, worked with mouse and keys and judged by what is on the display.
#![cfg(target_os = "linux")]

mod desktop;

use desktop::Desktop;
use subline::Picture;

const SIZE: [u32; 2] = [400, 300];
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
/// The background of the overlay's panels.
const PAPER: [u8; 4] = [24, 26, 30, 255];
/// A unit of the model is a tenth of the window's height.
const FRONT: &str = "--eye 0,0,9 --target 0,0,0 --ortho-height 10 --shading unlit --background #0000ff";
const PAINTED: &str = "square.obj --set *.base_color=#ff0000 --set *.double_sided=true";

fn square(half: f64) -> String {
    format!("v -{half} -{half} 0\nv {half} -{half} 0\nv {half} {half} 0\nv -{half} {half} 0\nf 1 2 3 4\n")
}

fn places(picture: &Picture, color: [u8; 4]) -> impl Iterator<Item = [u32; 2]> {
    let [width, height] = picture.size();
    (0..width * height).map(move |at| [at % width, at / width]).filter(move |&[x, y]| picture.srgb8_at(x, y) == color)
}

/// Left, top, right and bottom of the pixels of that colour.
fn bounds(picture: &Picture, color: [u8; 4]) -> Option<[u32; 4]> {
    let boxes = places(picture, color).map(|[x, y]| [x, y, x + 1, y + 1]);
    boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}

fn until_red(desktop: &mut Desktop, what: &str, size: [u32; 2], expected: [u32; 4]) {
    desktop.until_shown(what, size, |picture| bounds(picture, RED) == Some(expected));
}

/// The viewer on a red square, with its text hidden.
fn viewing_a_square(half: f64) -> Desktop {
    let mut desktop = Desktop::new();
    desktop.write("square.obj", square(half));
    desktop.view(&format!("{PAINTED} {FRONT} --size 400x300"), "1");
    desktop.until_shown("the overlay", SIZE, |picture| bounds(picture, PAPER).is_some());
    desktop.xdotool("key Tab");
    desktop.until_shown("no overlay", SIZE, |picture| bounds(picture, PAPER).is_none());
    desktop
}

#[test]
fn the_mouse_moves_the_camera_and_render_repeats_the_view() {
    let mut desktop = viewing_a_square(2.0);
    until_red(&mut desktop, "the square", SIZE, [140, 90, 260, 210]);
    desktop.xdotool("mousemove 200 150 mousedown 3 mousemove 220 140 mousemove 240 130 mouseup 3");
    until_red(&mut desktop, "panning", SIZE, [180, 70, 300, 190]);
    desktop.xdotool("mousemove 180 70 click 4");
    desktop.until_shown("zooming to the corner", SIZE, |picture| {
        bounds(picture, RED).is_some_and(|[left, top, right, _]| [left, top] == [180, 70] && right >= 324)
    });
    desktop.xdotool("key f");
    until_red(&mut desktop, "fitting", SIZE, [65, 15, 335, 285]);
    // A third of the window's height is 60 degrees, which halves the width.
    desktop.xdotool("key 0 mousemove 200 150 mousedown 1 mousemove 250 150 mousemove 300 150 mouseup 1");
    until_red(&mut desktop, "orbiting", SIZE, [170, 90, 230, 210]);

    desktop.xdotool("key Up key Up key a key p key Return");
    desktop.until("the command", |desktop| desktop.read("stdout").ends_with('\n'));
    let command = desktop.read("stdout").replace('\'', "");
    assert!(command.contains("--samples=32"), "{command}");
    assert!(desktop.subline(command.strip_prefix("subline").unwrap()).status().unwrap().success(), "{command}");
    let rendered = Picture::load(desktop.path("view.png")).unwrap();
    assert!(Picture::load(desktop.path("subline-001.png")).unwrap() == rendered, "the screenshot differs");
    desktop.xdotool("click 1");
    desktop.until_shown("the picture that render makes", SIZE, |picture| *picture == rendered);

    desktop.xdotool("key q");
    desktop.until("quitting", |desktop| desktop.has_ended().is_some_and(|status| status.success()));
}

#[test]
fn the_window_outlives_resizing_hiding_and_a_bad_file_and_then_rests() {
    let mut desktop = viewing_a_square(2.0);
    desktop.xdotool("windowsize --sync WINDOW 1 1 windowsize --sync WINDOW 33 7 windowsize --sync WINDOW 600 400");
    until_red(&mut desktop, "resizing", [600, 400], [220, 120, 380, 280]);
    desktop.xdotool("windowunmap --sync WINDOW");
    desktop.until_shown("hiding", [600, 400], |picture| bounds(picture, RED).is_none());
    desktop.xdotool("windowmap --sync WINDOW");
    until_red(&mut desktop, "showing again", [600, 400], [220, 120, 380, 280]);

    desktop.write("square.obj", "v 0 0 0\nf 1 2 99\n");
    desktop.until("the error", |desktop| desktop.read("stderr").contains("error: square.obj"));
    desktop.until_shown("the error over the old model", [600, 400], |picture| {
        bounds(picture, PAPER).is_some() && bounds(picture, RED) == Some([220, 120, 380, 280])
    });
    desktop.write("square.obj", square(1.0));
    until_red(&mut desktop, "reloading", [600, 400], [260, 160, 340, 240]);

    // Nothing that leaves the picture as it is draws it again. The command marks that all before it has been handled.
    let print_command = |desktop: &mut Desktop, count: usize| {
        desktop.xdotool("windowfocus --sync WINDOW mousemove 10 10 mousemove 90 90 key h key Return");
        desktop.until("the command", |desktop| desktop.read("stdout").lines().count() == count);
        desktop.read("stderr")
    };
    desktop
        .until("rest", |desktop| desktop.read("stderr").lines().last().is_some_and(|line| line.starts_with("refined")));
    let log = print_command(&mut desktop, 1);
    desktop.until_shown("the help", SIZE, |picture| picture.srgb8_at(7, 7) == PAPER);
    assert_eq!(print_command(&mut desktop, 2), log);
}

/// Holds up the loading of a video while there is a file `gate`, and says so with a file `held`.
const SLOW_FFPROBE: &str = "#!/bin/sh
while [ -e gate ]; do touch held; sleep 0.05; done
PATH=${PATH#*:} exec ffprobe \"$@\"
";

#[test]
fn the_window_answers_while_a_file_loads_and_ends_with_the_last_version() {
    let mut desktop = Desktop::new();
    let textured = |half| square(half).replace("f 1 2 3 4", "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4");
    desktop.write("square.obj", textured(2.0));
    let mut ffmpeg = std::process::Command::new("ffmpeg");
    ffmpeg.args("-v error -f lavfi -i color=white:16x16:d=0.2 -c:v ffv1".split(' ')).arg(desktop.path("clip.mkv"));
    assert!(ffmpeg.status().expect("this test needs ffmpeg").success());
    // By another process: a file that one of our threads has open for writing cannot be run.
    desktop.write("script", SLOW_FFPROBE);
    let mut install = std::process::Command::new("install");
    assert!(install.args([desktop.path("script"), desktop.path("ffprobe")]).status().unwrap().success());
    desktop.view(&format!("square.obj --texture *=clip.mkv --time 0 {FRONT} --size 400x300"), "1");
    let until_across = |desktop: &mut Desktop, what: &str, columns: std::ops::Range<u32>| {
        desktop.until_shown(what, SIZE, |picture| {
            (0..400).filter(|&x| picture.srgb8_at(x, 150) != BLUE).eq(columns.clone())
        });
    };
    until_across(&mut desktop, "the square", 140..260);

    desktop.write("gate", "");
    desktop.xdotool("key r");
    desktop.until("the loading", |desktop| desktop.path("held").exists());
    desktop.xdotool("mousemove 200 150 mousedown 3 mousemove 220 150 mousemove 240 150 mouseup 3");
    until_across(&mut desktop, "panning while it loads", 180..300);
    desktop.write("square.obj", textured(1.0));
    desktop.xdotool("key r");
    std::fs::remove_file(desktop.path("gate")).unwrap();
    until_across(&mut desktop, "the new square, under the moved camera", 210..270);
}

#[test]
fn the_split_view_and_the_magnifier_show_how_an_edge_is_sampled() {
    // Each edge covers a quarter of its pixels.
    let mut desktop = viewing_a_square(60.25 / 30.0);
    let is_mixed = |pixel| pixel != RED && pixel != BLUE;
    desktop.xdotool("key v key shift+a");
    desktop.until_shown("16 samples beside 1", SIZE, |picture| {
        is_mixed(picture.srgb8_at(139, 150)) && [259, 260].map(|x| picture.srgb8_at(x, 150)) == [RED, BLUE]
    });
    desktop.xdotool("key v key a mousemove 260 120 key m");
    // The panel is on the left. Its first tile has a square of 8x8 for each sample of the first fragment.
    desktop.until_shown("four samples in the mask", SIZE, |picture| {
        places(picture, RED).filter(|[x, y]| (12..76).contains(x) && (154..218).contains(y)).count() == 4 * 64
    });
}

#[test]
fn a_dense_display_gets_all_its_pixels_and_larger_text() {
    let mut desktop = Desktop::new();
    desktop.write("square.obj", square(2.0));
    desktop.view(&format!("{PAINTED} {FRONT} --size 800x600"), "2");
    until_red(&mut desktop, "the square at twice the scale", [800, 600], [280, 180, 520, 420]);
    desktop.until_shown("a doubled margin", [800, 600], |picture| {
        bounds(picture, PAPER).is_some_and(|[left, _, _, bottom]| [left, bottom] == [12, 588])
    });
}

/// A square that jumps 2 units to the right for the second half of its clip, and two cameras.
const JUMPING: &str = r#"{
    "asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1, 2]}],
    "nodes": [{"mesh": 0}, {"camera": 0, "translation": [0, 0, 5]}, {"camera": 1, "translation": [0, 1, 5]}],
    "cameras": [{"type": "orthographic", "orthographic": {"xmag": 5, "ymag": 5, "znear": 1, "zfar": 9}},
                {"type": "orthographic", "orthographic": {"xmag": 5, "ymag": 5, "znear": 1, "zfar": 9}}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "mode": 5, "material": 0}]}],
    "materials": [{"name": "screen"}],
    "animations": [{"samplers": [{"input": 2, "output": 3, "interpolation": "STEP"}],
                    "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
                  {"bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC2"},
                  {"bufferView": 0, "byteOffset": 80, "componentType": 5126, "count": 3, "type": "SCALAR"},
                  {"bufferView": 0, "byteOffset": 92, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 128}], "buffers": [{"uri": "jumping.bin", "byteLength": 128}]
}"#;

#[test]
fn clips_and_videos_play_and_pause_and_the_files_cameras_take_turns() {
    let mut desktop = Desktop::new();
    let numbers: [&[f32]; 4] = [
        &[-1., -1., 0., 1., -1., 0., -1., 1., 0., 1., 1., 0.],
        &[0., 1., 1., 1., 0., 0., 1., 0.],
        &[0., 1., 2.],
        &[0., 0., 0., 2., 0., 0., 2., 0., 0.],
    ];
    desktop.write("jumping.gltf", JUMPING);
    desktop.write("jumping.bin", bytemuck::cast_slice::<f32, u8>(&numbers.concat()));
    for frame in 0..60 {
        let color = if frame < 30 { RED } else { BLUE };
        Picture::from_fn([4, 4], |_, _| color).save(desktop.path(&format!("frame{frame:02}.png"))).unwrap();
    }
    desktop.view("jumping.gltf --texture screen=frame%02d.png --time 0 --shading unlit --size 400x300", "1");
    until_red(&mut desktop, "the first pose", SIZE, [170, 120, 230, 180]);
    desktop.xdotool("key c");
    until_red(&mut desktop, "the second camera", SIZE, [170, 150, 230, 210]);
    desktop.xdotool("key space");
    desktop.until_shown("a later pose and video frame", SIZE, |picture| picture.srgb8_at(260, 180) == BLUE);
    desktop.until_shown("the loop", SIZE, |picture| picture.srgb8_at(200, 180) == RED);
    desktop.xdotool("key space");
    desktop.until("the pause", |desktop| {
        desktop.read("stderr").lines().last().is_some_and(|line| line.starts_with("refined"))
    });
}

#[test]
fn with_no_display_it_points_to_render() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_subline"));
    let output = command.arg("view").env_clear().output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(message.contains("no display") && message.contains("subline render"), "{message}");
}
