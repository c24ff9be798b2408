//! Video that ffmpeg makes or reads.

use std::path::Path;

use subline::Picture;
use subline::media::Source;
use tempfile::tempdir;

use crate::{assert_near, assert_says, cut, ffmpeg, flat, read_frames, write_frames};

pub const SIZE: [u32; 2] = [96, 64];
pub const LOWER_LEFT: [u8; 4] = [200, 60, 40, 255];
pub const LOWER_RIGHT: [u8; 4] = [40, 160, 220, 255];

/// Its number as six black or white bars along the top, over two colours.
pub fn numbered(number: u32) -> Picture {
    Picture::from_fn(SIZE, |x, y| match (y < 32, x < 48) {
        (true, _) if number >> (x / 16) & 1 == 1 => [255; 4],
        (true, _) => [0, 0, 0, 255],
        (false, true) => LOWER_LEFT,
        (false, false) => LOWER_RIGHT,
    })
}

/// Checks that these are that many numbered frames, in order, upright, and in their colours.
#[track_caller]
pub fn assert_numbered(frames: &[Picture], count: u32, levels: u8) {
    let number = |frame: &Picture| (0..6).map(|bit| u32::from(frame.srgb8_at(16 * bit + 8, 16)[1] > 128) << bit).sum();
    assert_eq!(frames.iter().map(number).collect::<Vec<u32>>(), (0..count).collect::<Vec<_>>());
    for frame in frames {
        assert_near(frame.srgb8_at(24, 48), LOWER_LEFT, levels);
        assert_near(frame.srgb8_at(72, 48), LOWER_RIGHT, levels);
    }
}

/// Has ffmpeg encode numbered frames, at 24 a second.
pub fn encode_numbered(folder: &Path, count: u32, arguments: &str) {
    write_frames(&folder.join("in%02d.png"), 24.0, (0..count).map(numbered));
    ffmpeg(folder, &format!("-framerate 24 -i in%02d.png -sws_flags accurate_rnd {arguments}"));
}

/// The frames of a video as ffmpeg alone decodes them.
pub fn decode(folder: &Path, name: &str) -> Vec<Picture> {
    let raw = "-vsync passthrough -sws_flags accurate_rnd+full_chroma_int -pix_fmt rgba -f rawvideo -";
    let bytes = ffmpeg(folder, &format!("-i {name} {raw}"));
    let frames = bytes.as_chunks().0.chunks((SIZE[0] * SIZE[1]) as usize);
    frames.map(|pixels| Picture::from_srgb8(SIZE, pixels.into()).unwrap()).collect()
}

#[test]
fn videos_are_read_in_their_own_range_and_matrix() {
    let cases = [
        "-pix_fmt yuv420p -crf 5 a.mp4",
        "-vf scale=out_color_matrix=bt709:flags=accurate_rnd -colorspace bt709 -pix_fmt yuv420p -crf 5 a.mp4",
        "-pix_fmt yuvj420p -crf 5 a.mkv",
        "-pix_fmt yuv420p a.y4m",
        "-pix_fmt yuvj422p a.y4m",
        "-c:v libwebp_anim -lossless 1 a.webp",
    ];
    for arguments in cases {
        let folder = tempdir().unwrap();
        encode_numbered(folder.path(), 10, arguments);
        let path = folder.path().join(arguments.rsplit(' ').next().unwrap());
        assert_numbered(&read_frames(&path).unwrap(), 10, 2);
        assert!((Source::open(&path).unwrap().fps().unwrap() - 24.0).abs() < 0.1, "{arguments}");
    }
}

#[test]
fn video_of_uneven_rate_shows_each_frame_at_its_time() {
    for (name, codec) in [("a.mp4", "-crf 5"), ("a.mkv", "-crf 5"), ("a.webm", "-lossless 1")] {
        let folder = tempdir().unwrap();
        // Frame N starts at N² / 24 seconds.
        encode_numbered(
            folder.path(),
            8,
            &format!("-vf setpts=N*N -vsync passthrough -pix_fmt yuv420p {codec} {name}"),
        );
        let mut source = Source::open(folder.path().join(name)).unwrap();
        let shown = |tick: u32| {
            assert!(source.reaches(f64::from(tick) / 24.0).unwrap(), "{name} ends at {tick}");
            source.picture().clone()
        };
        let frames: Vec<_> = (0..50).map(shown).collect();
        assert_numbered(&(0..8).map(|n| frames[n * n].clone()).collect::<Vec<_>>(), 8, 2);
        assert_numbered(&(1..8).map(|n| frames[n * n - 1].clone()).collect::<Vec<_>>(), 7, 2);
        assert!(!source.reaches(63.0 / 24.0).unwrap(), "{name}");
    }
}

#[test]
fn a_last_frame_that_is_held_keeps_its_time() {
    let folder = tempdir().unwrap();
    encode_numbered(folder.path(), 6, "-pix_fmt yuv420p -crf 5 -bf 0 even.mp4");
    for name in ["a.mp4", "a.mkv"] {
        let hold = r"setts=duration=if(eq(N\,5)\,DURATION*19\,DURATION)";
        ffmpeg(folder.path(), &format!("-i even.mp4 -c copy -bsf:v {hold} {name}"));
        let path = folder.path().join(name);
        let frames = read_frames(&path).unwrap();
        assert_numbered(&frames[..6], 6, 2);
        assert_eq!((frames.len(), frames.last()), (24, frames.get(5)), "{name}");
        assert_eq!(Source::open(&path).unwrap().fps(), Some(24.0), "{name}");
    }
}

#[test]
fn alpha_is_kept_in_every_container() {
    let folder = tempdir().unwrap();
    let frame = Picture::from_fn(SIZE, |x, _| [200, 60, 40, [0, 128, 255][x as usize / 32]]);
    write_frames(&folder.path().join("in%d.png"), 24.0, vec![frame.clone(); 2]);
    write_frames(&folder.path().join("own.webm"), 24.0, vec![frame; 2]);
    let others =
        "-c:v libvpx -auto-alt-ref 0 -pix_fmt yuva420p 8.webm -c:v libvpx-vp9 -pix_fmt yuva420p 9.mkv -c:v qtrle a.mov";
    ffmpeg(folder.path(), &format!("-i in%d.png {others}"));
    for name in ["own.webm", "8.webm", "9.mkv", "a.mov"] {
        let frames = read_frames(&folder.path().join(name)).unwrap();
        assert_near([16, 48, 80, 80].map(|x| frames[1].srgb8_at(x, 32)[3]), [0, 128, 255, 255], 2);
    }
}

#[test]
fn untagged_video_has_the_matrix_of_its_size_and_a_tag_counts_for_more() {
    let folder = tempdir().unwrap();
    for (size, matrix, tag) in
        [([1280, 16], "bt709", ""), ([720, 16], "bt601", ""), ([1280, 16], "bt601", "-colorspace smpte170m ")]
    {
        flat(size, LOWER_LEFT).save(folder.path().join("in.png")).unwrap();
        let encode = format!("-vf scale=out_color_matrix={matrix}:flags=accurate_rnd -pix_fmt yuv420p");
        // Y4M forgets the matrix.
        ffmpeg(folder.path(), &format!("-i in.png {encode} a.y4m"));
        ffmpeg(folder.path(), &format!("-i a.y4m -crf 5 {tag}a.mp4"));
        assert_near(Source::open(folder.path().join("a.mp4")).unwrap().picture().srgb8_at(8, 8), LOWER_LEFT, 2);
    }
}

#[test]
fn written_videos_play_in_their_colours() {
    let folder = tempdir().unwrap();
    for name in ["a.mp4", "a.webm", "a.mov", "a.mkv", "a.y4m", "a.apng", "a.gif"] {
        write_frames(&folder.path().join(name), 25.0, (0..6).map(numbered));
        assert_numbered(&decode(folder.path(), name), 6, 4);
    }
}

#[test]
fn odd_sizes_and_odd_names_are_no_trouble() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("-y a:b; $(c) 'd'.mp4");
    write_frames(&path, 25.0, vec![flat([33, 17], LOWER_LEFT); 2]);
    let frames = read_frames(&path).unwrap();
    assert_eq!((frames.len(), frames[0].size()), (2, [34, 18]));
    assert_near(frames[0].srgb8_at(33, 17), LOWER_LEFT, 4);
}

#[test]
fn playlists_and_broken_videos_are_refused() {
    let folder = tempdir().unwrap();
    encode_numbered(folder.path(), 40, "-movflags +faststart -g 1 a.mp4 -g 1 a.mkv");
    std::fs::write(folder.path().join("list.mp4"), "ffconcat version 1.0\nfile a.mp4\n").unwrap();
    assert_says(Source::open(folder.path().join("list.mp4")), "list.mp4");
    for name in ["a.mp4", "a.mkv"] {
        cut(&folder.path().join(name), 0.8);
        assert_says(read_frames(&folder.path().join(name)), "cut off");
    }
}
