//! The built-in scenes: where things stand, their lights and their cameras.

use glam::{Vec2, vec2, vec3};

use super::landscape::{add_grove, add_land};
use super::noise::Dice;
use super::props::{self, FLOOR};
use crate::{Axis, Camera, Light, Projection, Scene};

/// An open-air cinema in a garden at dusk, with a camera of its own. It is made to be drawn with shadows on.
///
/// It has wires thinner than a pixel, fin trees on tile-blended grass, tinted glass, smoke, metal, and a spot on a
/// floor of two triangles. Every material has a name; that of the cinema's screen is `screen`.
pub fn showcase() -> Scene {
    let mut scene = Scene::default();
    add_land(&mut scene, 30.0);
    let mut dice = Dice::new(11);
    let mut trees = vec![
        (vec2(-8.6, -6.5), 6.2),
        (vec2(-6.2, -7.5), 6.0),
        (vec2(-3.6, -11.0), 6.0),
        (vec2(9.0, -7.0), 5.2),
        (vec2(10.8, -10.0), 6.4),
        (vec2(2.2, -12.5), 3.8),
    ];
    trees.extend((0..34).map(|i| (vec2(i as f32 - 17.0, dice.between(-24.0, -16.0)), dice.between(2.0, 3.6))));
    add_grove(&mut scene, &trees);

    let half = vec2(5.0, 3.8);
    props::add_terrace(&mut scene, half);
    props::add_armillary(&mut scene, vec3(0.0, FLOOR, 0.3));
    props::add_glass(&mut scene, vec3(2.15, FLOOR, 0.4));
    props::add_brazier(&mut scene, vec3(-3.1, FLOOR, 1.7));
    props::add_screen(&mut scene, vec3(-2.75, FLOOR, -2.3), 0.3);
    let corners = [[-1.0, 0.2], [-1.0, -1.0], [0.27, -1.0], [1.0, -1.0], [1.0, 0.2]];
    props::add_railing(&mut scene, &corners.map(|at| Vec2::from(at) * (half + 0.1)).map(|at| vec3(at.x, 0.18, at.y)));
    props::add_wheel(&mut scene, vec3(7.0, 0.0, -19.5), 3.3);

    add_evening_light(&mut scene);
    let spot = Light::spot([1.2, 3.7, -1.6], [1.15, 0.0, 1.1], 170.0, [23.0, 29.0]);
    scene.lights.push(Light { name: "spot".into(), color: [1.0, 0.86, 0.62], ..spot });
    let glow = Light { range: Some(3.0), shadows: false, ..Light::point([-3.1, 1.05, 1.7], 1.5) };
    scene.lights.push(Light { name: "embers".into(), color: [1.0, 0.4, 0.1], ..glow });
    add_camera(&mut scene, [0.2, 2.45, 9.2], [-0.1, 1.55, 0.0], 32.0);
    scene
}

/// 1,500 fin trees, from a camera just above their tops: many layers of cut-outs, from near to far.
pub fn forest() -> Scene {
    let mut scene = Scene::default();
    add_land(&mut scene, 70.0);
    let (mut dice, eye) = (Dice::new(12), vec2(0.0, 52.0));
    let places = std::iter::repeat_with(|| (dice.in_disc() * 66.0, dice.between(3.5, 7.0)));
    let trees: Vec<_> = places.filter(|(place, _)| place.distance(eye) > 11.0).take(1500).collect();
    add_grove(&mut scene, &trees);
    add_evening_light(&mut scene);
    add_camera(&mut scene, [0.0, 8.5, eye.y.into()], [0.0, 2.0, 10.0], 36.0);
    scene
}

fn add_evening_light(scene: &mut Scene) {
    let sun = Light { name: "sun".into(), color: [1.0, 0.72, 0.46], ..Light::directional([0.7, -0.42, -0.55], 3.2) };
    let sky = Light { name: "sky".into(), color: [0.25, 0.4, 1.0], ..Light::directional([-0.3, -1.0, -0.3], 0.8) };
    scene.lights.extend([sun, Light { shadows: false, ..sky }]);
}

fn add_camera(scene: &mut Scene, eye: [f64; 3], target: [f64; 3], fov: f64) {
    let camera = Camera::look_at(eye, target, Axis::PlusY).with_projection(Projection::Perspective(fov));
    scene.cameras.push(Camera { name: "main".into(), ..camera });
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn scenes_hold_together_and_each_material_has_its_own_name() {
        for scene in [showcase(), forest()] {
            scene.validate().unwrap();
            let names: HashSet<_> = scene.materials.iter().map(|material| material.name.as_str()).collect();
            assert!(names.len() == scene.materials.len() && !names.contains(""), "{names:?}");
            assert!(scene.camera(0).is_some());
        }
    }

    #[test]
    fn the_showcase_has_a_screen_and_a_floor_of_two_triangles() {
        let scene = showcase();
        for name in ["screen", "floor"] {
            let mesh = scene.meshes.iter().find(|mesh| scene.materials[mesh.material].name == name).unwrap();
            assert_eq!(mesh.indices.len(), 6);
        }
    }
}
