//! The library's `stage` module, as another front end uses it.

use subline::stage::{Cause, Goal, Options, Stage, Task};
use subline::{Picture, Renderer, Scene, Shadows};

use super::Desk;

fn options(task: Task, keywords: &str) -> Options {
    let mut options = Options::new(task);
    for (name, value) in keywords.split_whitespace().map(|keyword| keyword.split_once('=').unwrap()) {
        options.set(name, value).unwrap();
    }
    options
}

fn frames(stage: &mut Stage, renderer: &mut Renderer, uploaded: &mut subline::GpuScene) -> Vec<Picture> {
    std::iter::from_fn(|| stage.next_frame(renderer, uploaded).unwrap().map(|shot| shot.picture)).collect()
}

#[test]
fn keywords_give_the_commands_pixels_also_without_another_upload() {
    let desk = Desk::new();
    desk.run("render card.obj --size 24x16 --tone-map none --turntable 3 -o a%d.png", 0);
    desk.run("render card.obj --size 20x12 --tone-map none --turntable 3 --frames 1..2 --zoom 2 -o b%d.png", 0);

    let mut options = options(Task::Render, "size=24,16 tone_map=none turntable=3 frames=..");
    let scene = Scene::load(desk.path("card.obj")).unwrap();
    let mut stage = Stage::new("card", scene, &options, Goal::Frames).unwrap();
    let renderer = &mut options.renderer().unwrap();
    let uploaded = &mut stage.upload(renderer).unwrap();
    assert_eq!(frames(&mut stage, renderer, uploaded), [0, 1, 2].map(|number| desk.picture(&format!("a{number}.png"))));

    options.set("size", "20x12").unwrap().set("frames", "1..2").unwrap().set("zoom", "2").unwrap();
    assert!(stage.retake(&options).unwrap());
    assert_eq!(frames(&mut stage, renderer, uploaded), [desk.picture("b1.png")]);
    assert!(!stage.retake(options.set("ground", "true").unwrap()).unwrap());
}

#[test]
fn a_wrong_name_or_value_changes_nothing() {
    let mut bake = options(Task::Bake, "slots=8");
    for name in ["slot", "turntable"] {
        assert!(matches!(bake.set(name, "3").unwrap_err().cause, Cause::UnknownOption(_)));
    }
    assert!(bake.set("slots", "17").unwrap_err().to_string().contains("--slots: expected a whole number from 2 to 16"));
    assert_eq!((bake.settings().slots, bake.given().count()), (8, 1));
}

#[test]
fn what_can_be_on_or_off_takes_true_and_false() {
    let on = options(Task::Render, "shadows=true ground=true ground=false");
    assert_eq!((on.settings().shadows, on.get("ground")), (Shadows::Fine, None));
    assert_eq!(options(Task::Render, "shadows=false").get("shadows").unwrap(), "off");
}

#[test]
fn an_option_with_no_effect_is_refused_or_pruned() {
    let cases = [
        (Task::Render, "light_rate=4 debug=overflow"),
        (Task::Bake, "light_rate=2"),
        (Task::Render, "ambient=2 shading=unlit"),
        (Task::Render, "shading=planar matte=0"),
        (Task::Render, "ground=true shadows=off"),
        (Task::Render, "environment=sky.hdr ambient=0"),
    ];
    for (task, keywords) in cases {
        let mut given = options(task, keywords);
        assert!(given.check().unwrap_err().to_string().contains("has no effect"), "{keywords}");
        assert_eq!(*given.prune(), options(task, keywords.split_once(' ').unwrap_or_default().1), "{keywords}");
    }
    for keywords in ["grid=4x4 samples=16", "eye=1,2,3 azimuth=5", "fit=fill", "matte=0 background=transparent"] {
        assert!(matches!(options(Task::Render, keywords).check().unwrap_err().cause, Cause::Usage(_)), "{keywords}");
    }
}

#[test]
fn another_model_keeps_the_look_but_not_what_names_the_first() {
    let mut given = options(Task::View, "slots=8 ground=true camera=Top animation=Run set=lid.alpha=0.5");
    assert_eq!(*given.for_any_model(), options(Task::View, "slots=8 ground=true"));
}

#[test]
fn a_window_knows_the_models_size_after_its_meshes_have_gone() {
    let mut stage = Stage::load(None, &Options::new(Task::View), Goal::Frames).unwrap();
    let bounds = stage.scene.extent().bounds();
    stage.lighten();
    assert!(bounds.is_some() && stage.extent().bounds() == bounds);
}
