//! Single pictures, in and out.

use std::io::Write;

use subline::Picture;
use subline::media::{MediaError, SaveOptions, write_atomically};
use tempfile::tempdir;

use crate::{assert_near, assert_says, cut, flat, names_in, ramps};

#[test]
fn lossless_formats_keep_every_level_and_alpha() {
    let folder = tempdir().unwrap();
    let translucent = Picture::from_fn([37, 21], |x, y| [x as u8 * 7, y as u8 * 12, 200, 255 - x as u8 * 6]);
    for name in ["a.png", "a.webp", "a.exr", "A.PNG"] {
        for picture in [&translucent, &ramps([37, 21])] {
            picture.save(folder.path().join(name)).unwrap();
            assert_eq!(Picture::load(folder.path().join(name)).unwrap().to_srgb8(), picture.to_srgb8(), "{name}");
        }
    }
}

#[test]
fn exr_is_linear_premultiplied_and_goes_beyond_white() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.exr");
    Picture::from_linear([1, 1], vec![[8.0, 0.5, 0.0, 0.25]]).unwrap().save(&path).unwrap();
    assert_eq!(image::open(&path).unwrap().into_rgba32f().into_raw(), [2.0, 0.125, 0.0, 0.25]);
    assert_eq!(Picture::load(&path).unwrap().linear_at(0, 0), [8.0, 0.5, 0.0, 0.25]);
}

#[test]
fn radiance_panorama_is_linear() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("sky.hdr");
    // Mantissas over 256, times two to the power of 132 - 128.
    std::fs::write(&path, b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x84").unwrap();
    assert_eq!(Picture::load(&path).unwrap().linear_at(0, 0), [8.0, 4.0, 2.0, 1.0]);
}

#[test]
fn sixteen_bit_png_keeps_what_eight_bits_lose() {
    let folder = tempdir().unwrap();
    let mut options = SaveOptions::default();
    options.sixteen_bits = true;
    let picture = Picture::from_linear([1, 1], vec![[0.0001, 0.002, 1.0, 0.5]]).unwrap();
    picture.save_with(folder.path().join("a.png"), &options).unwrap();
    // Dark light is encoded as 12.92 times itself.
    assert_eq!(image::open(folder.path().join("a.png")).unwrap().into_rgba16().into_raw(), [85, 1693, 65535, 32768]);
    assert_says(picture.save_with(folder.path().join("a.jpg"), &options), "only PNG");
}

#[test]
fn jpeg_shows_white_through_transparency() {
    let folder = tempdir().unwrap();
    flat([16, 16], [0, 0, 0, 128]).save(folder.path().join("a.jpg")).unwrap();
    // Half of white's light is level 187.
    assert_near(Picture::load(folder.path().join("a.jpg")).unwrap().srgb8_at(8, 8), [187, 187, 187, 255], 1);
}

#[test]
fn exif_rotation_is_honoured() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("photo.jpg");
    Picture::from_fn([32, 16], |x, _| if x < 16 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }).save(&path).unwrap();
    // One entry: orientation 6, which asks for a quarter turn clockwise.
    let exif = b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let plain = std::fs::read(&path).unwrap();
    std::fs::write(&path, [&plain[..2], exif, &plain[2..]].concat()).unwrap();
    let upright = Picture::load(&path).unwrap();
    assert_eq!(upright.size(), [16, 32]);
    assert_near(upright.srgb8_at(8, 4), [255, 0, 0, 255], 3);
    assert_near(upright.srgb8_at(8, 28), [0, 0, 255, 255], 3);
}

#[test]
fn format_is_told_from_the_content() {
    let folder = tempdir().unwrap();
    ramps([8, 8]).save(folder.path().join("a.png")).unwrap();
    std::fs::rename(folder.path().join("a.png"), folder.path().join("a.jpg")).unwrap();
    assert_eq!(Picture::load(folder.path().join("a.jpg")).unwrap(), ramps([8, 8]));
}

#[test]
fn bad_files_are_refused_by_name() {
    let folder = tempdir().unwrap();
    for name in ["a.png", "a.jpg", "a.webp", "a.gif", "a.exr"] {
        let path = folder.path().join(name);
        assert_says(Picture::load(&path), name);
        ramps([96, 64]).save(&path).unwrap();
        assert!(matches!(Picture::load_within(&path, 6000), Err(MediaError::TooLarge { size: [96, 64], .. })));
        cut(&path, 0.7);
        assert_says(Picture::load(&path), name);
        cut(&path, 0.0);
        assert_says(Picture::load(&path), "empty");
    }
    assert_says(Picture::load(folder.path()), "not a regular file");
}

#[test]
fn failed_write_leaves_the_earlier_file_whole() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a.txt");
    write_atomically(&path, |file| file.write_all(b"earlier")).unwrap();
    let failing = write_atomically(&path, |file| file.write_all(&[0; 100_000]).and(Err(std::io::Error::other("full"))));
    assert_says(failing, "full");
    assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
    assert_eq!(names_in(folder.path()), ["a.txt"]);
    assert_says(ramps([2, 2]).save(folder.path().join("none/a.png")), "folder does not exist");
    assert_says(ramps([2, 2]).save(folder.path().join("a.xyz")), "must end in");
}

#[cfg(unix)]
#[test]
fn written_file_has_ordinary_permissions_and_links_stay_links() {
    let folder = tempdir().unwrap();
    let [plain, picture, link] = ["plain", "a.png", "link.png"].map(|name| folder.path().join(name));
    std::fs::write(&plain, "").unwrap();
    ramps([2, 2]).save(&picture).unwrap();
    assert_eq!(picture.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
    std::os::unix::fs::symlink(&picture, &link).unwrap();
    ramps([3, 3]).save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(Picture::load(&picture).unwrap().size(), [3, 3]);
}

#[test]
fn pixels_can_be_taken_in_either_form_and_a_clone_keeps_its_own() {
    let (srgb8, linear) = (vec![[255, 0, 255, 255], [0, 255, 0, 0]], vec![[1.0, 0.0, 1.0, 1.0], [0.0, 1.0, 0.0, 0.0]]);
    let eight = Picture::from_fn([2, 1], |x, _| srgb8[x as usize]);
    for picture in [eight, Picture::from_linear([2, 1], linear.clone()).unwrap()] {
        assert_eq!(picture.clone().into_srgb8(), srgb8);
        assert_eq!(picture.into_linear(), linear);
    }
}
