//! `subline batch`, as a user runs it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A folder with a small pyramid of another height under each name.
fn folder_of(names: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (index, name) in names.iter().enumerate() {
        let path = folder.path().join("in").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("v 0 0 0\nv 3 0 0\nv 0 0 3\nv 1 {} 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n", index + 1))
            .unwrap();
    }
    folder
}

fn command(folder: &TempDir, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_subline"));
    command.current_dir(folder).args(["batch", "--out-dir", "out", "--size", "32x24", "--samples", "16"]).args(flags);
    command
}

fn batch(folder: &TempDir, flags: &[&str], status: i32) -> String {
    let Output { status: exit, stderr, .. } = command(folder, flags).output().unwrap();
    let said = String::from_utf8(stderr).unwrap();
    assert_eq!(exit.code(), Some(status), "{said}");
    said
}

fn records(folder: &TempDir, name: &str) -> Vec<Value> {
    let text = fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn pictures(folder: &TempDir) -> Vec<(String, Vec<u8>)> {
    let paths = folder.path().join("out/pictures").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let named = |path: &Path| (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read(path).unwrap());
    let mut pictures: Vec<_> = paths.map(|path| named(&path)).filter(|(name, _)| !name.starts_with('.')).collect();
    pictures.sort();
    pictures
}

#[test]
fn a_bad_file_costs_only_itself_and_like_names_do_not_collide() {
    let folder = folder_of(&["a/part.obj", "b/part.obj", "b/PART.OBJ.obj", "notes.txt"]);
    fs::write(folder.path().join("in/a/empty.glb"), "").unwrap();
    let said = batch(&folder, &["in", "missing.stl", "--views", "2"], 1);
    assert!(said.contains("3 drawn, 0 done before, 2 failed") && said.contains("empty.glb"), "{said}");
    let mut all: Vec<_> = pictures(&folder).into_iter().map(|(_, bytes)| bytes).collect();
    all.sort();
    all.dedup();
    assert_eq!(all.len(), 6);
    let statuses: Vec<_> = records(&folder, "records.jsonl").iter().map(|record| record["status"].clone()).collect();
    assert_eq!(statuses, ["failed", "done", "done", "done", "failed"]);
}

#[cfg(unix)]
#[test]
fn a_hostile_name_stays_text_everywhere() {
    let name = "<img src=x onerror=\"y\">\u{1b}[31m.obj";
    let folder = folder_of(&[name]);
    let said = batch(&folder, &["in", "--point-size", "2"], 0);
    assert!(said.contains("onerror") && !said.contains('\u{1b}'));
    let html = fs::read_to_string(folder.path().join("out/index.html")).unwrap();
    assert!(html.contains("&lt;img src=x onerror=&quot;y&quot;&gt;") && !html.contains("<img src=x"));
    assert!(pictures(&folder)[0].0.starts_with("_img_src_x_onerror__y____31m-"));
    assert_eq!(records(&folder, "records.jsonl")[0]["input"], format!("in/{name}"));
}

#[test]
fn after_a_kill_the_same_command_finishes_the_rest() {
    let names: Vec<String> = (0..120).map(|index| format!("{index:03}.obj")).collect();
    let folder = folder_of(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let mut child = command(&folder, &["in"]).stderr(Stdio::null()).spawn().unwrap();
    let journal = folder.path().join("out/records.jsonl");
    while journal.metadata().map_or(0, |file| file.len()) == 0 {
        assert!(child.try_wait().unwrap().is_none(), "the batch ended before its first record");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let mut torn = fs::read_to_string(&journal).unwrap();
    let before = torn.matches('\n').count();
    torn.push_str("{\"version\":1,\"sta");
    fs::write(&journal, torn).unwrap();

    let said = batch(&folder, &["in"], 0);
    assert!(before < 120 && said.contains(&format!("{} drawn, {before} done before", 120 - before)), "{said}");
    assert_eq!((records(&folder, "records.jsonl").len(), pictures(&folder).len()), (120, 120));
}

#[test]
fn a_changed_file_a_lost_picture_or_other_options_are_drawn_again() {
    let folder = folder_of(&["a.obj", "b.obj", "c.obj"]);
    batch(&folder, &["in"], 0);
    fs::write(folder.path().join("in/a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    fs::remove_file(folder.path().join("out/pictures").join(&pictures(&folder)[1].0)).unwrap();
    assert!(batch(&folder, &["in"], 0).contains("2 drawn, 1 done before"));
    assert!(batch(&folder, &["in", "--zoom", "0.5"], 0).contains("3 drawn, 0 done before"));
}

#[test]
fn a_model_that_has_ended_the_process_twice_is_passed_over() {
    let folder = folder_of(&["a.obj", "b.obj"]);
    batch(&folder, &["in"], 0);
    let first = &records(&folder, "records.jsonl")[0];
    let started = format!("{} {}\n", first["id"].as_str().unwrap(), first["stamp"].as_str().unwrap());
    fs::remove_file(folder.path().join("out/records.jsonl")).unwrap();
    fs::write(folder.path().join("out/.pending"), started.repeat(2)).unwrap();
    assert!(batch(&folder, &["in"], 1).contains("1 drawn, 0 done before, 1 failed"));
    assert!(batch(&folder, &["in"], 1).contains("a.obj: the process has ended twice"));
}

#[test]
fn shards_from_a_windows_list_make_the_same_pictures_as_one_run() {
    let folder = folder_of(&["a.obj", "b.obj", "c.obj"]);
    batch(&folder, &["in"], 0);
    let whole = pictures(&folder);
    fs::remove_dir_all(folder.path().join("out")).unwrap();
    let list = "\u{feff}in/c.obj\r\n\r\nin/a.obj\r\nin/b.obj\r\nin/a.obj".encode_utf16().flat_map(u16::to_le_bytes);
    fs::write(folder.path().join("list.txt"), list.collect::<Vec<_>>()).unwrap();
    for (shard, name, count) in [("0/2", "records-0-of-2.jsonl", 2), ("1/2", "records-1-of-2.jsonl", 1)] {
        batch(&folder, &["--list", "list.txt", "--shard", shard], 0);
        assert_eq!(records(&folder, name).len(), count);
    }
    assert_eq!(pictures(&folder), whole);
    batch(&folder, &["in", "--shard", "2/2"], 2);
}

#[test]
fn version_1_records_open_and_newer_ones_are_refused_untouched() {
    const STORED: &str = concat!(
        r#"{"version":1,"status":"done","input":"old/a.obj","id":"a-0123456789abcdef","stamp":"fedcba9876543210","#,
        r#""pictures":["pictures/a-0123456789abcdef.png"],"triangles":3,"ms":9,"warnings":["w"],"error":null,"deaths":0}"#,
        "\n"
    );
    let folder = folder_of(&["a.obj"]);
    let journal = folder.path().join("out/records.jsonl");
    fs::create_dir(folder.path().join("out")).unwrap();
    fs::write(&journal, STORED).unwrap();
    batch(&folder, &["in"], 0);
    assert!(fs::read_to_string(&journal).unwrap().starts_with(STORED));

    fs::write(&journal, "{\"version\":2}\n").unwrap();
    assert!(batch(&folder, &["in"], 1).contains("line 1: it has format version 2"));
    assert_eq!(fs::read_to_string(&journal).unwrap(), "{\"version\":2}\n");
}

#[test]
fn a_side_file_that_changes_or_turns_up_is_noticed() {
    let (desk, run) = (super::Desk::new(), "batch card.obj plain.obj --out-dir out FRONT");
    let save = |name: &str, side| subline::Picture::from_fn([side; 2], |_, _| [0, 255, 0, 255]).save(desk.path(name));
    let drawn = |flags: &str| desk.run(&format!("{run}{flags}"), 0).lines().last().unwrap()[..7].to_owned();
    desk.write("plain.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n");
    assert_eq!([drawn(""), drawn("")], ["2 drawn", "0 drawn"]);
    desk.write("card.mtl", "newmtl face\nmap_Kd map.png\n");
    assert_eq!([drawn(""), drawn("")], ["1 drawn", "0 drawn"]);
    for side in [2, 64] {
        save("map.png", side).unwrap();
        assert_eq!([drawn(""), drawn("")], ["1 drawn", "0 drawn"]);
    }
    for side in [2, 64] {
        save("label1.png", side).unwrap();
        assert_eq!([drawn(" --texture 0=label%d.png"), drawn(" --texture 0=label%d.png")], ["2 drawn", "0 drawn"]);
    }
}
