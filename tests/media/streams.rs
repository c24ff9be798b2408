//! Sequences, animations and Y4M, which need no other program.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use subline::Picture;
use subline::media::{Matrix, MediaError, Sink, SinkOptions, Source, SourceOptions};
use tempfile::tempdir;

use crate::{assert_near, assert_says, cut, flat, names_in, ramps, read_frames, write_frames};

fn shades(count: u8) -> impl Iterator<Item = Picture> {
    (0..count).map(|frame| flat([7, 5], [frame * 20, 200 - frame * 10, 90, 255]))
}

fn number(picture: &Picture) -> u8 {
    picture.srgb8_at(0, 0)[0] / 20
}

#[test]
fn every_frame_comes_back_once_and_in_order() {
    let folder = tempdir().unwrap();
    let cases = [("a.gif", 0), ("a.png", 0), ("a.apng", 0), ("a.y4m", 2), ("a%03d.png", 0), ("b_####.webp", 0)];
    for (name, levels) in cases {
        let path = folder.path().join(name);
        write_frames(&path, 30.0, shades(12));
        let (source, frames) = (Source::open(&path).unwrap(), read_frames(&path).unwrap());
        assert_eq!((source.frame_count(), frames.len()), (Some(12), 12), "{name}");
        assert!(source.fps().is_none_or(|fps| (fps - 30.0).abs() < 1e-6), "{name}: {:?}", source.fps());
        for (frame, shade) in frames.iter().zip(shades(12)) {
            assert_near(frame.srgb8_at(6, 4), shade.srgb8_at(6, 4), levels);
        }
    }
    assert!(folder.path().join("a011.png").exists() && folder.path().join("b_0000.webp").exists());
}

#[test]
fn transparent_frames_do_not_show_the_one_before() {
    let folder = tempdir().unwrap();
    for name in ["a.gif", "a.png"] {
        let dot = |at| Picture::from_fn([2, 1], |x, _| if x == at { [255, 0, 0, 255] } else { [0; 4] });
        write_frames(&folder.path().join(name), 10.0, [dot(0), dot(1)]);
        assert_eq!(read_frames(&folder.path().join(name)).unwrap()[1].srgb8_at(0, 0)[3], 0, "{name}");
    }
}

#[test]
fn sequence_goes_by_number_from_wherever_it_starts() {
    let folder = tempdir().unwrap();
    for (shade, name) in shades(4).zip(["f8.png", "f9.png", "f12.png", "f007.png"]) {
        shade.save(folder.path().join(name)).unwrap();
    }
    assert_eq!(read_frames(&folder.path().join("f%d.png")).unwrap().iter().map(number).collect::<Vec<_>>(), [0, 1, 2]);
    assert_says(Source::open(folder.path().join("g%02d.png")), "g01.png");
    assert_eq!(Sink::numbered("take #2 my%20dog.png", 1), None);
}

#[test]
fn frame_that_is_held_is_repeated() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.gif");
    let mut encoder = gif::Encoder::new(std::fs::File::create(&path).unwrap(), 7, 5, &[]).unwrap();
    for (shade, delay) in shades(3).zip([15, 5, 10]) {
        let frame = gif::Frame::from_rgba(7, 5, &mut shade.to_srgb8().concat());
        encoder.write_frame(&gif::Frame { delay, ..frame }).unwrap();
    }
    drop(encoder);
    assert_eq!(Source::open(&path).unwrap().fps(), Some(20.0));
    assert_eq!(read_frames(&path).unwrap().iter().map(number).collect::<Vec<_>>(), [0, 0, 0, 1, 2, 2]);
}

#[test]
fn seeking_finds_each_frame_and_starts_again_after_the_end() {
    let folder = tempdir().unwrap();
    let (path, fps) = (folder.path().join("a.png"), 30_000.0 / 1001.0);
    write_frames(&path, fps, shades(3));
    let mut source = Source::open(&path).unwrap();
    assert!((source.fps().unwrap() - fps).abs() < 1e-9);
    let mut visit = |frame: f64| {
        let first_time = source.reaches(frame / fps).unwrap();
        (first_time, source.seek(frame / fps).unwrap().as_ref().map(number))
    };
    let expected = [(true, None), (true, Some(1)), (true, None), (true, Some(2)), (false, Some(0)), (false, Some(2))];
    assert_eq!([0.0, 1.0, 1.5, 2.0, 3.0, 11.0].map(&mut visit), expected);
    assert_eq!(visit(1.0), (true, Some(1)));
}

/// The colour of a stream whose one frame has these samples everywhere.
fn y4m_color(size: [usize; 2], tags: &str, [y, cb, cr]: [&[u8]; 3], matrix: Option<Matrix>) -> [u8; 4] {
    let folder = tempdir().unwrap();
    let header = format!("YUV4MPEG2 W{} H{} F25:1 {tags}\nFRAME\n", size[0], size[1]).into_bytes();
    let count = size[0] * size[1];
    let chroma = count / [("C444", 1), ("C422", 2), ("", 4)].iter().find(|kind| tags.contains(kind.0)).unwrap().1;
    let path = folder.path().join("clip");
    std::fs::write(&path, [header, y.repeat(count), cb.repeat(chroma), cr.repeat(chroma)].concat()).unwrap();
    let mut options = SourceOptions::default();
    options.matrix = matrix;
    Source::open_with(path, &options).unwrap().picture().srgb8_at(1, 1)
}

#[test]
fn y4m_follows_its_range_and_matrix() {
    // Three-quarter yellow of the colour bars, as each standard codes it.
    let yellow = [191, 191, 0, 255];
    let (sd, hd): ([&[u8]; 3], [&[u8]; 3]) = ([&[162], &[44], &[142]], [&[168], &[44], &[136]]);
    for tags in ["C420jpeg", "C420mpeg2", "C422", "C444 XCOLORRANGE=LIMITED", "Ip"] {
        assert_near(y4m_color([4, 4], tags, sd, None), yellow, 1);
        assert_near(y4m_color([1280, 2], tags, hd, None), yellow, 1);
    }
    assert_near(y4m_color([1280, 2], "C444", sd, Some(Matrix::Bt601)), yellow, 1);
    assert_near(y4m_color([4, 4], "C444 XCOLORMATRIX=BT709", hd, None), yellow, 1);
    assert_near(y4m_color([4, 4], "C444 XCOLORRANGE=FULL", [&[169], &[32], &[144]], None), yellow, 1);
    assert_near(y4m_color([4, 4], "C420p10", [&[0x86, 2], &[176, 0], &[0x37, 2]], None), yellow, 1);
    assert_near(y4m_color([4, 4], "Cmono", [&[30], &[], &[]], None), [30, 30, 30, 255], 0);
}

#[test]
fn cut_off_and_oversized_streams_are_errors() {
    let folder = tempdir().unwrap();
    for name in ["a.y4m", "a.gif", "a.png"] {
        let path = folder.path().join(name);
        write_frames(&path, 30.0, vec![ramps([32, 32]); 4]);
        let mut options = SourceOptions::default();
        options.max_pixels = 1000;
        assert!(matches!(Source::open_with(&path, &options), Err(MediaError::TooLarge { .. })), "{name}");
        cut(&path, 0.9);
        assert_says(read_frames(&path), if name == "a.gif" { name } else { "cut off" });
    }
    std::fs::write(folder.path().join("b.y4m"), "YUV4MPEG2 W4000000000 H4000000000\nFRAME\n").unwrap();
    assert_says(Source::open(folder.path().join("b.y4m")), "over the limit");
}

#[test]
fn unfinished_sink_leaves_the_earlier_file_whole() {
    for name in ["a.gif", "a.png", "a.y4m"] {
        let folder = tempdir().unwrap();
        std::fs::write(folder.path().join(name), "earlier").unwrap();
        let mut sink = Sink::create(folder.path().join(name), &SinkOptions::default()).unwrap();
        shades(5).for_each(|shade| sink.push(shade).unwrap());
        drop(sink);
        assert_eq!(names_in(folder.path()), [name]);
        assert_eq!(std::fs::read(folder.path().join(name)).unwrap(), b"earlier");
    }
}

#[test]
fn sink_refuses_what_it_cannot_write() {
    let folder = tempdir().unwrap();
    let write = |name: &str, frames: &[Picture]| {
        let mut sink = Sink::create(folder.path().join(name), &SinkOptions::default())?;
        frames.iter().try_for_each(|frame| sink.push(frame.clone()))?;
        sink.finish()
    };
    assert_says(write("a.jpg", &[ramps([4, 4]), ramps([4, 4])]), "holds one picture");
    assert_says(write("a.gif", &[ramps([4, 4]), ramps([5, 4])]), "differ in size");
    assert_says(write("a.y4m", &[]), "no frames");
    assert_says(write("a.doc", &[]), "must end in");
    assert_says(write("none/a%d.png", &[]), "folder does not exist");
    assert!(names_in(folder.path()).is_empty());
}

#[test]
fn mutated_streams_give_frames_or_an_error() {
    let folder = tempdir().unwrap();
    let config = Config { cases: 100, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() };
    let mut options = SourceOptions::default();
    options.max_pixels = 10_000;
    for name in ["a.y4m", "a.gif", "a.png"] {
        let path = folder.path().join(name);
        write_frames(&path, 30.0, shades(3));
        let whole = std::fs::read(&path).unwrap();
        // The signature stays, or the file would go to ffmpeg.
        proptest!(config.clone(), |(changes in prop::collection::vec((9..whole.len(), any::<u8>()), 1..4))| {
            let mut bytes = whole.clone();
            changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            std::fs::write(&path, bytes).unwrap();
            let read = Source::open_with(&path, &options).and_then(|mut source| source.reaches(1.0));
            prop_assert!(read.is_ok() || read.is_err_and(|error| !error.to_string().contains("decoder failed")));
        });
    }
}
