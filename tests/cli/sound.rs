//! `--audio`.

use std::process::Command;

use super::Desk;

fn ffmpeg(desk: &Desk, arguments: &str) -> Vec<u8> {
    let run =
        Command::new("ffmpeg").args(["-v", "error", "-y"]).args(arguments.split(' ')).current_dir(&desk.0).output();
    let output = run.expect("this test needs ffmpeg on the PATH; `cargo xtask test` installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// With a second of video at 5 frames a second, whose sound lasts 0.8 s and is a tone from 0.4 s to 0.6 s.
fn desk() -> Desk {
    let desk = Desk::new();
    let tone = r"aevalsrc=sin(3000*t)*between(t\,0.4\,0.6):d=0.8";
    ffmpeg(&desk, &format!("-f lavfi -i testsrc=s=16x16:r=5:d=1 -f lavfi -i {tone} -pix_fmt yuv420p in.mp4"));
    desk
}

/// For each fifth of a second, whether it is loud.
fn heard(desk: &Desk, name: &str) -> String {
    let bytes = ffmpeg(desk, &format!("-i {name} -ac 1 -ar 8000 -f f32le -"));
    let samples: Vec<f32> = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
    // An encoder pads the end to a whole block.
    let fifths = samples.chunks(1600).filter(|fifth| fifth.len() > 800);
    fifths.map(|fifth| if fifth.iter().map(|level| level * level).sum::<f32>() > 400.0 { '#' } else { '.' }).collect()
}

#[test]
fn sound_starts_and_starts_again_with_its_pictures() {
    let desk = desk();
    desk.run("bake card.obj FRONT --live face -o card.submap", 0);
    for name in ["a.mp4", "a.webm", "a.mkv", "a.mov"] {
        desk.run(&format!("remap card.submap --texture face=in.mp4 --audio -o {name}"), 0);
        assert_eq!(heard(&desk, name), "..#..", "{name}");
    }
    desk.run("render card.obj FRONT --texture face=in.mp4 --audio --time 0.2 --frames 1..13 -o b.mp4", 0);
    assert_eq!(heard(&desk, "b.mp4"), "#....#....#.");
    assert!(desk.0.path().read_dir().unwrap().all(|entry| entry.unwrap().path().extension().unwrap() != "part"));
}

#[test]
fn sound_needs_a_source_that_has_some_and_a_format_that_holds_it() {
    let desk = desk();
    ffmpeg(&desk, "-i in.mp4 -an silent.mp4");
    assert!(
        desk.run("render card.obj --texture face=silent.mp4 --audio -o a.mp4", 1).contains("no --texture has sound")
    );
    assert!(desk.run("render card.obj --texture face=in.mp4 --audio -o a.gif", 2).contains(".mp4"));
    assert!(desk.run("render card.obj --audio -o a.mp4", 2).contains("needs --texture"));
}
