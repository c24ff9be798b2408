//! The formats that are cargo features, and the options of reading.

use crate::Desk;

#[cfg(feature = "off")]
#[test]
fn batch_takes_files_of_each_format_from_a_folder() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("in")).unwrap();
    desk.write("in/a.OFF", "OFF3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
    ["in/b.3mf", "in/c.fbx", "in/d.txt"].into_iter().for_each(|name| desk.write(name, ""));
    let said = desk.run("batch in --out-dir out --size 8x8", 1);
    assert_eq!(["b.3mf", "c.fbx", "d.txt"].map(|name| said.contains(name)), [true, true, false], "{said}");
    let names = std::fs::read_dir(desk.path("out/pictures")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_string_lossy().starts_with("a-")).count(), 1);
}

#[test]
fn vertex_colours_multiply_a_texture_on_request() {
    let desk = Desk::new();
    let card = String::from_utf8(desk.read("card.obj").unwrap()).unwrap();
    desk.write("scan.obj", card.replacen(" 0\nv", " 0 0 1 1\nv", 4));
    desk.run("render card.obj --size 4x4 --eye 0,0,-5 --target 0,0,-9 --background #ffff00 -o yellow.png", 0);
    desk.write("card.mtl", "newmtl face\nmap_Kd yellow.png\n");
    for (flag, color) in [("", [255, 255, 0, 255]), (" --vertex-colors multiply", [0, 255, 0, 255])] {
        desk.run(&format!("render scan.obj FRONT -o a.png{flag}"), 0);
        assert_eq!(desk.picture("a.png").srgb8_at(8, 4), color);
    }
}
