//! Several clips at once.

use subline::stage::{Goal, Options, Stage, Task};
use subline::{Animation, Channel, Material, Property, Scene, builtin};

/// Two cubes. Each clip has a name, and moves a node along x at that speed for that many seconds.
fn stage(clips: &[(&str, usize, f32, f32)], chosen: &[&str]) -> Stage {
    let mut scene = Scene::default();
    let material = scene.add_material(Material::default());
    (0..2).for_each(|_| _ = scene.add_mesh(builtin::cuboid([1.0; 3], material)));
    for &(name, node, speed, seconds) in clips {
        let (mut clip, places) = (Animation::default(), vec![0.0, 0.0, 0.0, speed * seconds, 0.0, 0.0]);
        clip.name = name.into();
        clip.channels.push(Channel::new(node, Property::Translation, vec![0.0, seconds], places));
        scene.animations.push(clip);
    }
    let mut options = Options::new(Task::Render);
    options.set("time", "1.5").unwrap().set("fps", "10").unwrap();
    chosen.iter().for_each(|name| _ = options.set("animation", name).unwrap());
    Stage::new("cubes", scene, &options, Goal::Frames).unwrap()
}

fn places(stage: &Stage) -> [f64; 2] {
    [0, 1].map(|node| stage.scene.nodes[node].transform.translation.x)
}

#[test]
fn clips_play_together_for_as_long_as_the_longest() {
    let clips = [("left", 0, -1.0, 1.0), ("right", 1, 2.0, 2.0)];
    for chosen in [&["all"][..], &["left", "right"], &["1", "0", "1"]] {
        let stage = stage(&clips, chosen);
        assert_eq!((places(&stage), stage.timeline().count()), ([-1.0, 3.0], Some(5)), "{chosen:?}");
        assert_eq!(stage.scene.warnings, [""; 0]);
    }
    assert_eq!(places(&stage(&clips, &["right"])), [0.0, 3.0]);
    assert!(stage(&clips, &[]).scene.warnings[0].contains("--animation all"));
}

#[test]
fn of_two_clips_on_one_node_the_later_counts() {
    let clips = [("walk", 0, 1.0, 2.0), ("run", 0, 2.0, 2.0)];
    let both = stage(&clips, &["run", "walk"]);
    assert!(places(&both) == [1.5, 0.0] && both.scene.warnings[0].contains("the same node"));
    assert_eq!(stage(&clips, &[]).scene.warnings, [""; 0]);
}

#[test]
fn a_clip_may_be_called_all() {
    assert_eq!(places(&stage(&[("one", 0, 1.0, 2.0), ("all", 1, 2.0, 2.0)], &["all"])), [0.0, 3.0]);
}
