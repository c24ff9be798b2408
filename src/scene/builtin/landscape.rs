//! Sky, ground and fin trees.

use std::f32::consts::PI;

use glam::{DMat4, DQuat, DVec3, Vec2, Vec3, vec2, vec3};

use super::noise::{Dice, clouds};
use super::{add, paint, shapes};
use crate::{AlphaMode, Material, Mesh, Picture, Scene, Wrap};

/// Adds a tree made of one picture, and returns its node.
///
/// The tree is `fins` cut-out cards that cross on the Y axis, each of which fades as it is seen edge-on; three are
/// usual. It stands on the origin, 1 high and as wide as the picture's shape makes it. Give the node a transform to
/// place it, or [`instances`](crate::Node::instances) to plant a grove. Node and material are named `tree`.
pub fn fin_tree(scene: &mut Scene, picture: Picture, fins: u32) -> usize {
    let half_width = picture.size()[0] as f32 / picture.size()[1] as f32 / 2.0;
    let material = Material {
        base_color_map: Some(scene.add_texture(picture).wrapped(Wrap::Clamp)),
        alpha_mode: AlphaMode::Mask,
        edge_fade: Some(Material::EDGE_FADE),
        double_sided: false,
        roughness: 1.0,
        ..Material::default()
    };
    // Each side of a fin is a card of its own, so that both can have the normals of a round crown.
    let side = |(fin, facing): (u32, f32)| {
        let (sine, cosine) = (PI * fin as f32 / fins.max(1) as f32).sin_cos();
        let mut card = shapes::card(Vec3::Y / 2.0, vec3(cosine, 0.0, sine) * half_width, Vec3::Y / 2.0);
        for (normal, &[x, _, z]) in card.normals.iter_mut().zip(&card.positions) {
            *normal = (vec3(x, 0.0, z) / half_width + Vec3::Y + Vec3::from(*normal) * 0.3 * facing).normalize().into();
        }
        if facing < 0.0 {
            card.indices.reverse();
        }
        card
    };
    add(scene, material.named("tree"), (0..fins.max(1)).flat_map(|fin| [(fin, 1.0), (fin, -1.0)]).map(side))
}

/// A round lawn, with a painted sky around the half of it that lies towards -Z.
pub(super) fn add_land(scene: &mut Scene, radius: f32) {
    let sky = Material::unlit([1.0; 3]).textured(scene.add_texture(paint::sky()).wrapped(Wrap::Clamp));
    // Automatic exposure is judged at the vertices. With many up here, it leaves a spot on the ground bright.
    let backdrop = shapes::sheet([32, 12], |column, row| {
        let (sine, cosine) = ((column as f32 / 32.0 - 0.5) * 0.75 * PI).sin_cos();
        let out = vec3(sine, 0.0, -cosine);
        ((out * 0.99 + Vec3::Y * (0.49 - row as f32 / 24.0)) * radius, -out)
    });
    add(scene, Material { double_sided: false, ..sky.named("sky") }, [backdrop]);

    let mut lawn = shapes::sheet([48, 12], |column, row| {
        let out = Vec2::from_angle(-2.0 * PI * (column % 48) as f32 / 48.0) * radius * row as f32 / 12.0;
        (vec3(out.x, 0.0, out.y), Vec3::Y)
    });
    lawn.uvs[0] = lawn.positions.iter().map(|&[x, _, z]| [x / 2.5, z / 2.5]).collect();
    // Broad patches of shade, which keep the eye from finding the repeats.
    let shade = |&[x, _, z]: &[f32; 3]| Vec3::splat(0.45 + 0.55 * clouds(vec2(x, z) / 4.0)).extend(1.0).to_array();
    lawn.colors = lawn.positions.iter().map(shade).collect();
    let grass = Material::default().textured(scene.add_texture(paint::grass())).named("grass");
    add(scene, Material { tile_blend: true, roughness: 1.0, ..grass }, [lawn]);
}

/// Plants three kinds of tree in turn, each at an (x, z) and of a height.
pub(super) fn add_grove(scene: &mut Scene, places: &[(Vec2, f32)]) {
    let kinds = [
        ("fir", paint::fir()),
        ("maple", paint::broadleaf(2, &[[110, 44, 34], [206, 96, 40], [255, 190, 84]])),
        ("lime", paint::broadleaf(3, &[[36, 70, 44], [98, 136, 56], [204, 206, 96]])),
    ];
    let mut dice = Dice::new(4);
    for (kind, (name, picture)) in kinds.into_iter().enumerate() {
        let node = fin_tree(scene, picture, 3);
        let tree = &mut scene.nodes[node];
        tree.name = name.into();
        let Mesh { material, .. } = scene.meshes[tree.meshes[0]];
        scene.materials[material].name = name.into();
        // Every other tree is a fir.
        let own = places.iter().enumerate().filter(|(index, _)| [0, 1, 0, 2][index % 4] == kind);
        tree.instances.extend(own.map(|(_, &(place, height))| {
            let size = DVec3::splat(f64::from(height) * if kind == 0 { 1.0 } else { 0.75 });
            let turn = DQuat::from_rotation_y(dice.between(0.0, PI).into());
            DMat4::from_scale_rotation_translation(size, turn, vec3(place.x, 0.0, place.y).as_dvec3())
        }));
    }
}
