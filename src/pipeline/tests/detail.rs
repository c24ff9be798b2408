//! Fragments are shaded again only where that shows.

use super::Sheet;
use crate::pipeline::layout::{FRAGMENTS, REFINED};
use crate::*;

/// The part of a ball's fragments that is shaded again, at 64 pixels across.
fn refined(material: Material, filter: Filtering) -> f32 {
    let mut sheet = Sheet::new([64, 64]);
    (sheet.view.settings.ambient, sheet.view.settings.filter) = (0.0, filter);
    let material = sheet.scene.add_material(material);
    let mut ball = builtin::sphere(32.0, 24, material);
    ball.positions.iter_mut().for_each(|p| *p = [p[0] + 32.0, p[1] + 32.0, p[2] + 40.0]);
    sheet.scene.add_mesh(ball);
    sheet.scene.lights.push(Light::directional([0.3, 0.3, 1.0], 1.0));
    let counts = sheet.tables().counts;
    (counts[REFINED as usize] + counts[REFINED as usize + 1]) as f32 / counts[FRAGMENTS as usize] as f32
}

#[test]
fn only_a_small_part_of_a_glossy_ball_is_shaded_in_pieces() {
    let glossy = || Material { roughness: 0.1, metallic: 1.0, ..Material::lit([0.9; 3]) };
    let part = refined(glossy(), Filtering::Sharp);
    // Its highlight, and its rim, where a pixel takes in many normals.
    assert!(part > 0.0 && part < 0.25, "{part}");
    assert_eq!(refined(glossy(), Filtering::Trilinear), 0.0);
    assert_eq!(refined(Material { roughness: 1.0, ..Material::lit([0.9; 3]) }, Filtering::Sharp), 0.0);
}
