//! What Subline 0.1.0 took and wrote still works. It made the files in `released/`, which are never made anew.

use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

use serde_json::Value;
use subline::Picture;

use super::Desk;

/// With `card.png`, and `card.obj` as old as it was for the stored records.
fn desk() -> Desk {
    let desk = Desk::new();
    Picture::from_fn([4, 4], |x, y| [60 * x as u8, 60 * y as u8, 90, 255]).save(desk.path("card.png")).unwrap();
    let card = File::options().write(true).open(desk.path("card.obj")).unwrap();
    card.set_modified(UNIX_EPOCH + Duration::from_secs(1_700_000_000)).unwrap();
    desk
}

/// The line once for each value of its word with `|` in it.
fn spellings(flags: &str) -> Vec<String> {
    let Some(word) = flags.split(' ').find(|word| word.contains('|')) else { return vec![flags.into()] };
    word.split('|').map(|value| flags.replace(word, value)).collect()
}

#[test]
fn every_flag_and_value_is_still_taken() {
    let (desk, mut tried) = (desk(), 0);
    for line in include_str!("released/flags.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (subcommands, flags) = line.split_once(": ").unwrap();
        for subcommand in subcommands.split(' ').filter(|name| cfg!(feature = "viewer") || *name != "view") {
            // Each stops at the first thing that it opens, which is after all its options have been checked.
            let (start, reason) = match subcommand {
                "render" => ("render missing.obj -o a.png", "missing.obj: cannot be read"),
                "bake" => ("bake missing.obj --live a -o a.submap", "missing.obj: cannot be read"),
                "info" => ("info missing.obj", "missing.obj: cannot be read"),
                "remap" => ("remap missing.submap -o a.png", "cannot read missing.submap"),
                "batch" => ("batch --out-dir out --list missing.txt", "cannot read the list"),
                _ if cfg!(target_os = "linux") => ("view missing.obj", "no display"),
                _ => ("view missing.obj", "missing.obj: cannot be read"),
            };
            for line in spellings(flags).iter().map(|flags| format!("{start} {flags}")) {
                let output = desk.command(&line).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap();
                let said = String::from_utf8_lossy(&output.stderr);
                assert!(output.status.code() == Some(1) && said.contains(reason), "{line}: {said}");
                tried += 1;
            }
        }
    }
    assert!(tried > 300, "{tried}");
    for line in spellings("completions bash|elvish|fish|powershell|zsh")
        .into_iter()
        .chain(spellings("adapters|-V|--version|-h|--help|help"))
    {
        let output = desk.command(&line).output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{line}");
    }
}

/// A lit card at a slant, with `face` live. The picture is what that release's `remap` made of it with `card.png`.
#[test]
fn a_stored_map_gives_its_picture() {
    let desk = desk();
    desk.write("card.submap", include_bytes!("released/card.submap"));
    desk.write("then.png", include_bytes!("released/remapped.png"));
    desk.run("remap card.submap --texture face=card.png -o now.png", 0);
    let (then, now) = (desk.picture("then.png"), desk.picture("now.png"));
    assert_eq!(now.size(), [24, 16]);
    let (then, now) = (then.to_srgb8(), now.to_srgb8());
    // Drivers round differently.
    assert!(then.as_flattened().iter().zip(now.as_flattened()).all(|(then, now)| then.abs_diff(*now) <= 2));
}

fn assert_holds(now: &Value, then: &Value, key: &str) {
    match then {
        Value::Object(then) => then.iter().for_each(|(key, then)| assert_holds(now.get(key).expect(key), then, key)),
        Value::Array(then) => then.iter().enumerate().for_each(|(index, then)| assert_holds(&now[index], then, key)),
        Value::Number(then) => assert!((now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-9, "{key}"),
        _ => assert_eq!(now, then, "{key}"),
    }
}

#[test]
fn a_stored_camera_keeps_every_key_and_its_meaning() {
    let desk = desk();
    let stored = [
        ("--fov 50 --region 2,1,9,5", include_str!("released/perspective.json")),
        ("--ortho-height 3", include_str!("released/orthographic.json")),
    ];
    for (lens, then) in stored {
        desk.run(
            &format!("render card.obj --size 16x8 --eye 1,2,5 --target 0,0,0 {lens} --camera-json c.json -o a.png"),
            0,
        );
        let now = serde_json::from_slice(&desk.read("c.json").unwrap()).unwrap();
        assert_holds(&now, &serde_json::from_str(then).unwrap(), "");
    }
}

/// FNV-1a, as `docs/batch.md` names it.
fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Makes `out` as it was after that record had been written. An id follows from the model's place, which differs.
fn restore(desk: &Desk, record: &str) -> (String, Value) {
    let id = format!("card-{:016x}", hash(desk.path("card.obj").canonicalize().unwrap().to_str().unwrap()));
    let line = record.replace("card-ID", &id) + "\n";
    let record: Value = serde_json::from_str(&line).unwrap();
    fs::create_dir_all(desk.path("out/pictures")).unwrap();
    desk.write("out/records.jsonl", &line);
    for name in record["pictures"].as_array().unwrap() {
        desk.write(&format!("out/{}", name.as_str().unwrap()), "as it was");
    }
    (line, record)
}

/// Each line of `batches.txt` has the flags that wrote the same line of `records.jsonl`. The last one failed.
fn batches() -> Vec<(&'static str, &'static str)> {
    include_str!("released/batches.txt").lines().zip(include_str!("released/records.jsonl").lines()).collect()
}

#[test]
fn a_stored_batch_is_taken_up_whatever_its_options() {
    let desk = desk();
    for (flags, record) in &batches()[..6] {
        let (line, record) = restore(&desk, record);
        desk.run(&format!("batch card.obj --out-dir out {flags}"), 0);
        assert_eq!(desk.read("out/records.jsonl").unwrap(), line.as_bytes(), "{flags}");
        let sheet = String::from_utf8(desk.read("out/index.html").unwrap()).unwrap();
        let mut texts = ["pictures", "warnings"].into_iter().flat_map(|key| record[key].as_array().unwrap());
        assert!(texts.all(|text| sheet.contains(text.as_str().unwrap())), "{flags}");
    }
    restore(&desk, batches()[0].1);
    assert!(desk.run("batch card.obj --out-dir out --size 16x9", 0).contains("1 drawn"));
}

#[test]
fn a_stored_batch_remembers_on_what_it_died() {
    let (desk, (flags, record)) = (desk(), batches()[6]);
    let (_, record) = restore(&desk, &record.replace("\"deaths\":0", "\"deaths\":1"));
    desk.write("out/.pending", format!("{} {}\n", record["id"].as_str().unwrap(), record["stamp"].as_str().unwrap()));
    assert!(desk.run(&format!("batch card.obj --out-dir out {flags}"), 1).contains("has ended twice"));
}

#[test]
fn the_stamp_is_of_what_was_given_and_a_default_may_be_spelt_out() {
    let desk = desk();
    let run = |flags: &str| desk.run(&format!("batch card.obj --out-dir out {flags}"), 0);
    run("--slots 4 --size 16x8 --ground --stats");
    let record: Value = serde_json::from_slice(&desk.read("out/records.jsonl").unwrap()).unwrap();
    let options = hash("views=1\0format=png\0ground=true\0size=16x8\0slots=4");
    let length = desk.read("card.obj").unwrap().len();
    let stamp = hash(&format!("Some(({length}, Some(1700000000000000000))) {options}"));
    assert_eq!(record["stamp"], format!("{stamp:016x}"));
    for same in ["--ground --size 16x8", "--size 16X8 --ground --overflow merge --views 1"] {
        assert!(run(same).contains("0 drawn, 1 done before"), "{same}");
    }
    assert!(run("--ground --size 16x8 --slots 5").contains("1 drawn"));
    assert!(run("--ground --size 16x8 --slots 5 --views 2").contains("1 drawn"));
}
