//! The `.submap` format.

use std::io::{Read, Write};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use subline::Fit;
use subline::remap::{AddressMap, Refusal, RemapError};
use tempfile::tempdir;

use crate::stage::{bake, remapper, still_life};
use crate::{assert_near, flat};

/// 16 by 8 pixels on black. An unlit `screen` with a green map spans x from 4 to 12.5, and its lower half lies behind
/// white glass of alpha 0.25. This file must open for ever, so it is never made anew.
const VERSION_1: &[u8] = include_bytes!("version1.submap");

fn load(bytes: &[u8]) -> Result<AddressMap, Refusal> {
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join("a.submap"), bytes).unwrap();
    AddressMap::load(folder.path().join("a.submap")).map_err(|error| match error {
        RemapError::Read { why, .. } => why,
        other => panic!("{other}"),
    })
}

/// The stored file with its unpacked body changed, and a header that is right for that.
fn with_body(change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut body = Vec::new();
    flate2::read::ZlibDecoder::new(&VERSION_1[32..]).read_to_end(&mut body).unwrap();
    change(&mut body);
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    packer.write_all(&body).unwrap();
    let packed = packer.finish().unwrap();
    let checked = [&(packed.len() as u64).to_le_bytes()[..], &(body.len() as u64).to_le_bytes(), &packed].concat();
    [&VERSION_1[..12], &crc32fast::hash(&checked).to_le_bytes(), &checked].concat()
}

#[test]
fn stored_version_1_file_opens() {
    let map = load(VERSION_1).unwrap();
    assert_eq!((map.size(), map.materials().collect::<Vec<_>>()), ([16, 8], vec!["screen"]));
    let mut remapper = remapper(&map);
    assert_eq!(remapper.render_image().unwrap().srgb8_at(6, 1), [0, 255, 0, 255]);
    remapper.set_picture("screen", &flat([3, 3], [255, 0, 0, 255]), Fit::Stretch).unwrap();
    let picture = remapper.render_image().unwrap();
    // A quarter of white's light is level 137, and half of it 188.
    let expected = [((1, 1), [0, 0, 0]), ((6, 1), [255, 0, 0]), ((12, 1), [188, 0, 0]), ((6, 6), [255, 137, 137])];
    for ((x, y), [r, g, b]) in expected {
        assert_near(picture.srgb8_at(x, y), [r, g, b, 255], 1);
    }
}

#[test]
fn saved_map_is_the_same_map() {
    let (mut scene, mut view) = still_life();
    scene.materials[0].base_color_map = Some(scene.add_texture(crate::ramps([5, 3])));
    // More pixels than one block of the format holds.
    view.size = [330, 220];
    let (map, folder) = (bake(&scene, &view, &[0, 1]), tempdir().unwrap());
    map.save(folder.path().join("a.submap")).unwrap();
    assert_eq!(AddressMap::load(folder.path().join("a.submap")).unwrap(), map);
    let refusal = AddressMap::load_within(folder.path().join("a.submap"), 100_000);
    assert!(matches!(refusal, Err(RemapError::Read { why: Refusal::Oversized { limit: 100_000, .. }, .. })));
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    for at in 1..VERSION_1.len() {
        assert_eq!(load(&VERSION_1[..at]), Err(Refusal::CutOff));
        let mut changed = VERSION_1.to_vec();
        changed[at] ^= 0x10;
        assert!(load(&changed).is_err(), "byte {at}");
    }
}

#[test]
fn each_refusal_says_what_is_wrong() {
    let patched = |at: usize, new: &[u8]| load(&[&VERSION_1[..at], new, &VERSION_1[at + new.len()..]].concat());
    assert_eq!(load(b""), Err(Refusal::NotAMap));
    assert_eq!(patched(0, b"\x89PNG"), Err(Refusal::NotAMap));
    assert_eq!(patched(8, &[3]), Err(Refusal::Newer(3)));
    assert!(matches!(patched(24, &u64::MAX.to_le_bytes()), Err(Refusal::Oversized { bytes: u64::MAX, .. })));
    assert_eq!(patched(40, b"??"), Err(Refusal::Damaged("its checksum does not match")));
    assert!(matches!(load(&[VERSION_1, b"more"].concat()), Err(Refusal::Damaged(_))));
    // A body that claims 10,000 pixels a side, or four billion terms, and holds neither.
    let huge = with_body(|body| body[..8].copy_from_slice([10_000u32.to_le_bytes(); 2].as_flattened()));
    assert!(matches!(load(&huge), Err(Refusal::Damaged(_))));
    assert!(matches!(load(&with_body(|body| body[20..24].fill(255))), Err(Refusal::Damaged(_))));
    assert_eq!(load(&with_body(|_| ())), load(VERSION_1));
}

#[test]
fn mutated_body_is_refused_or_shows() {
    let config = Config { cases: 60, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() };
    let shown = std::cell::Cell::new(0);
    proptest!(config, |(place in any::<prop::sample::Index>(), in_head in any::<bool>(), byte in any::<u8>())| {
        let file = with_body(|body| {
            let at = place.index(if in_head { 70 } else { body.len() });
            body[at] = byte;
        });
        if let Ok(map) = load(&file) {
            prop_assert_eq!(remapper(&map).render_image().unwrap().size(), map.size());
            shown.set(shown.get() + 1);
        }
    });
    assert!(shown.get() >= 6, "only {} maps got as far as the device", shown.get());
}
