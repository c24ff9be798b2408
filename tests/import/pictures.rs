//! The formats of textures.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, Rgb32FImage, RgbImage};
use subline::Scene;

use crate::support::*;

fn with_map(statement: &str, picture: &[u8]) -> Scene {
    let folder = Folder::new();
    folder.write("map", picture);
    folder.load("a.obj", format!("newmtl m\n{statement} map\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"))
}

fn saved(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn floats(format: ImageFormat) -> Vec<u8> {
    saved(Rgb32FImage::from_pixel(1, 1, Rgb([0.25, 0.5, 1.0])), format)
}

/// `format` is the pixel format from its flags on, and `rest` all that follows the header.
pub fn dds([width, height]: [u32; 2], format: &[u32], rest: &[u8]) -> Vec<u8> {
    let mut header = [0; 32];
    header[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, height, width]);
    header[19] = 32;
    header[20..][..format.len()].copy_from_slice(format);
    header.iter().flat_map(|word| word.to_le_bytes()).chain(rest.iter().copied()).collect()
}

/// One pixel in that interpretation, with these bits for its samples. Entry n of its palette is n, n + 1, n + 2.
pub fn tiff(interpretation: u16, bits: &[u16], pixel: &[u8]) -> Vec<u8> {
    let palette: Vec<u16> = (0..3).flat_map(|shift| (0..256).map(move |n| (n + shift) % 256 * 257)).collect();
    let (samples, length, format) = ([bits.len() as u16], [pixel.len() as u16], [if bits == [32] { 3 } else { 1 }]);
    let size = [(256u16, &[1][..]), (257, &[1]), (258, bits)];
    let layout = [(262, &[interpretation][..]), (273, &[8]), (277, &samples), (279, &length)];
    let meaning = [(320, &palette[..]), (339, &format), (530, &[1, 1])];
    let (mut data, mut directory) = ([pixel, &[0; 4][pixel.len()..]].concat(), vec![10, 0]);
    for (tag, values) in [&size[..], &layout, &meaning].concat() {
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).chain([0; 2]).collect();
        let place = (8 + data.len() as u32).to_le_bytes();
        directory.extend([tag, 3, values.len() as u16, 0].into_iter().flat_map(u16::to_le_bytes));
        directory.extend(if values.len() > 2 { &place } else { &bytes[..4] });
        data.extend(bytes);
    }
    [b"II*\0", &(8 + data.len() as u32).to_le_bytes()[..], &data, &directory, &[0; 4]].concat()
}

pub fn coded(code: &[u8; 4]) -> [u32; 2] {
    [4, u32::from_le_bytes(*code)]
}

#[test]
fn floats_are_linear_light_as_a_colour_and_plain_numbers_as_data() {
    for format in [ImageFormat::OpenExr, ImageFormat::Hdr, ImageFormat::Tiff] {
        let picture = floats(format);
        assert_near(with_map("map_Kd", &picture).pictures[0].linear_at(0, 0), [0.25, 0.5, 1.0, 1.0]);
        for statement in ["norm", "bump"] {
            assert_eq!(with_map(statement, &picture).pictures[0].srgb8_at(0, 0), [64, 128, 255, 255]);
        }
        assert_eq!(with_map("map_Pr", &picture).pictures[0].srgb8_at(0, 0)[1], 128);
        assert_eq!(with_map("map_d", &picture).pictures[0].srgb8_at(0, 0)[3], 128);
    }
}

#[test]
fn tiff_is_read() {
    let cells = [[1, 2, 3, 255], [200, 100, 50, 255]];
    assert_eq!(base_map(&with_map("map_Kd", &encoded(&cells, ImageFormat::Tiff))), cells);
    for (file, cell) in [
        (tiff(3, &[8], &[2]), [2, 3, 4, 255]),
        (tiff(1, &[8, 8], &[7, 255]), [7, 7, 7, 255]),
        (tiff(1, &[32], &0.2159f32.to_le_bytes()), [128, 128, 128, 255]),
        (tiff(6, &[8, 8, 8], &[76, 85, 255]), [254, 0, 0, 255]),
    ] {
        assert_eq!(base_map(&with_map("map_Kd", &file)), [cell]);
    }
}

#[test]
fn dds_is_read_in_blocks_of_any_size_and_as_plain_pixels() {
    let (red, blue) = ([255, 0, 0, 255], [0, 0, 255, 255]);
    // Two colours of 5, 6 and 5 bits, then which one each cell has.
    let block = |cells: u8| [0x00, 0xf8, 0x1f, 0x00, cells, cells, cells, cells];
    let extended = |format: u32, rest: &[u8]| [&format.to_le_bytes(), &[0; 16][..], rest].concat();
    let solid = [255, 255, 0, 0, 0, 0, 0, 0];
    let half_floats = [0x00, 0x3c, 0, 0, 0, 0, 0x00, 0x3c];
    for (file, cells) in [
        (dds([5, 1], &coded(b"DXT1"), &[block(0b0100), block(1)].concat()), vec![red, blue, red, red, blue]),
        (dds([1, 2], &coded(b"DXT5"), &[solid, block(1)].concat()), vec![blue; 2]),
        (dds([1, 1], &coded(b"ATI1"), &[77, 0, 0, 0, 0, 0, 0, 0]), vec![[77, 77, 77, 255]]),
        (dds([1, 1], &coded(b"ATI2"), &[128, 0, 0, 0, 0, 0, 0, 0].repeat(2)), vec![[128, 128, 255, 255]]),
        (dds([1, 1], &coded(b"DX10"), &extended(72, &block(0))), vec![red]),
        (dds([1, 1], &coded(b"DX10"), &extended(87, &[3, 2, 1, 255])), vec![[1, 2, 3, 255]]),
        (dds([1, 1], &coded(b"DX10"), &extended(10, &half_floats)), vec![red]),
        (dds([1, 1], &[0x2_0000, 0, 8, 0xff00_0000], &[77]), vec![[77, 77, 77, 255]]),
        (dds([2, 1], &[0x40, 0, 16, 0xf800, 0x7e0, 0x1f], &block(0)), vec![red, blue]),
    ] {
        assert_eq!(base_map(&with_map("map_Kd", &file)), cells);
    }
    assert_warns(&with_map("map_Kd", &dds([8, 8], &coded(b"DXT1"), &block(0))), "cut off");
}

#[test]
fn jpeg_is_shown_without_its_end_mark_but_not_without_much_more() {
    let whole = saved(RgbImage::from_fn(32, 256, |x, y| Rgb([(x * y) as u8, y as u8, 7])), ImageFormat::Jpeg);
    for lost in [1, 2] {
        let scene = with_map("map_Kd", &whole[..whole.len() - lost]);
        assert_eq!((base_map(&scene), scene.warnings.len()), (base_map(&with_map("map_Kd", &whole)), 0));
    }
    let nearly = with_map("map_Kd", &whole[..whole.len() - 30]);
    assert_warns(&nearly, "last rows");
    assert_eq!(nearly.pictures.len(), 1);
    let half = with_map("map_Kd", &whole[..whole.len() / 2]);
    assert_warns(&half, "cut off");
    assert!(half.pictures.is_empty());
}
