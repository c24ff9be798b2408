//! The options for soft shadows.

use crate::Desk;

#[test]
fn the_ground_is_soft_in_the_studio_and_other_lights_take_a_size() {
    let desk = Desk::new();
    let penumbra = |options: &str| {
        let on_ground = "render card.obj --size 96x72 --zoom 0.6 --ground --ao off --background transparent -o a.png";
        desk.run(format!("{on_ground} {options}").trim_end(), 0);
        let is_partly = |pixel: &&[u8; 4]| pixel[..3] == [0; 3] && (8..180).contains(&pixel[3]);
        desk.picture("a.png").to_srgb8().iter().filter(is_partly).count()
    };
    assert!(penumbra("") > 2 * penumbra("--softness 0"));
    let sun = "--light directional:direction=1,-1,-1";
    let sharp = penumbra(sun);
    assert!(sharp > 0 && penumbra(&format!("{sun}:size=30")) > 2 * sharp);
    assert_eq!(penumbra(&format!("{sun} --softness 30")), penumbra(&format!("{sun}:size=30")));
}

#[test]
fn sizes_are_checked() {
    let desk = Desk::new();
    let refused = |options: &str| desk.run(&format!("render card.obj -o a.png {options}"), 2);
    assert!(refused("--light directional:direction=0,-1,0:size=91").contains("size: "));
    assert!(refused("--light point:at=0,1,0:size=-1").contains("size: "));
    assert!(refused("--softness 10 --shadows=off").contains("no effect"));
}
