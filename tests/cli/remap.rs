//! `bake` and `remap`.

use subline::Picture;

use super::Desk;

fn baked() -> Desk {
    let desk = Desk::new();
    desk.run("bake card.obj FRONT --live face -o card.submap", 0);
    desk
}

fn save_grey(desk: &Desk, name: &str, level: u8) {
    Picture::from_fn([4, 4], |_, _| [level, level, level, 255]).save(desk.0.path().join(name)).unwrap();
}

#[test]
fn every_picture_of_a_sequence_comes_out_once_and_in_order() {
    let desk = baked();
    (0..5).for_each(|number| save_grey(&desk, &format!("in{number}.png"), 40 * number + 20));
    desk.run("remap card.submap --texture face=in%d.png -o out%d.png", 0);
    let levels: Vec<u8> = (0..5).map(|number| desk.picture(&format!("out{number}.png")).srgb8_at(8, 4)[0]).collect();
    assert_eq!(levels, [20, 60, 100, 140, 180]);
    assert!(desk.read("out5.png").is_none());
}

#[test]
fn palette_table_and_outline_give_their_colours() {
    let desk = baked();
    desk.run("remap card.submap --color face=#204060 --outline face=#ffff00,2 -o a.png", 0);
    let shown = [8, 3, 0].map(|x| desk.picture("a.png").srgb8_at(x, 4));
    assert_eq!(shown, [[32, 64, 96, 255], [255, 255, 0, 255], [0, 0, 0, 255]]);
    save_grey(&desk, "white.png", 255);
    desk.run("remap card.submap --texture face=white.png --table face=#000000,#00ff00 -o b.png", 0);
    assert_eq!(desk.picture("b.png").srgb8_at(8, 4), [0, 255, 0, 255]);
}

#[test]
fn unknown_names_and_damaged_maps_are_refused() {
    let desk = baked();
    assert!(desk.run("bake card.obj --live label -o b.submap", 1).contains("\"face\""));
    assert!(desk.run("remap card.submap --color label=#ffffff -o a.png", 1).contains("face"));
    desk.write("cut.submap", &desk.read("card.submap").unwrap()[..40]);
    assert!(desk.run("remap cut.submap -o a.png", 1).contains("cut.submap"));
    desk.run("bake card.obj --live face --overflow drop -o b.submap", 2);
}
