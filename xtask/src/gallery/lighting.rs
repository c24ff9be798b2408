//! Figures of polar shading and shadows.

use anyhow::Result;
use subline::{
    AlphaMode, Axis, Camera, Exposure, Light, Material, Mesh, Picture, Projection, Renderer, Samples, Scene, Shadows,
    View,
};

use super::{PANEL, detail, draw};

/// Vertices along each side of the floor that is lit only at its vertices.
const SIDE: u32 = 7;

/// Three spots on a floor: lit at the vertices of 72 triangles, and by polar shading on two.
pub fn polar(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let mut scene = Scene::default();
    let material = scene.add_material(Material::lit([0.8; 3]));
    scene.add_mesh(Mesh::card([0.0; 3], [3.0, 0.0, 0.0], [0.0, 0.0, -3.0], material));
    for (x, z, color) in [(-1.0, 0.7, [1.0, 0.2, 0.1]), (1.0, 0.6, [0.1, 0.4, 1.0]), (0.0, -0.9, [0.3, 1.0, 0.2])] {
        let mut spot = Light::spot([x, 3.0, z + 0.5], [x, 0.0, z], 24.0, [20.0, 25.0]);
        spot.color = color;
        scene.lights.push(spot);
    }
    let view = |eye, size| {
        let mut view = View::new(Camera::look_at(eye, [0.0, -0.4, 0.0], Axis::PlusY), size);
        (view.settings.exposure, view.settings.ambient) = (Exposure::Fixed(1.0), 0.5);
        view.settings.background = Some([0.01; 3]);
        view
    };

    // From straight above, each pixel's centre falls on a vertex; those of the rim are moved a hair inwards.
    let mut above = view([0.0, 9.0, 0.0], [SIDE; 2]);
    above.camera.projection = Projection::Orthographic(3.49);
    above.settings.samples = Samples::X1;
    let positions = (0..SIDE * SIDE).map(|i| [(i % SIDE) as f32 - 3.0, 0.0, (i / SIDE) as f32 - 3.0]).collect();
    let squares = (0..SIDE * (SIDE - 1)).filter(|i| i % SIDE < SIDE - 1);
    let indices = squares.flat_map(|i| [i, i + SIDE, i + 1, i + 1, i + SIDE, i + SIDE + 1]).collect();
    let mut by_vertex = Scene::default();
    let mut floor = Mesh::new(positions, indices, by_vertex.add_material(Material::unlit([1.0; 3])));
    floor.colors = draw(renderer, &scene, &above)?.to_linear().into();
    by_vertex.add_mesh(floor);

    [by_vertex, scene].iter().map(|scene| draw(renderer, scene, &view([0.0, 6.0, 6.0], PANEL))).collect()
}

/// The showcase's glass, without and with shadows.
pub fn shadows(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let (scene, mut view) = detail([640, 360], [260, 120], 1)?;
    let panel = |shadows| {
        view.settings.shadows = shadows;
        draw(renderer, &scene, &view)
    };
    [Shadows::Off, Shadows::Fine].into_iter().map(panel).collect()
}

/// The showcase in plain white, lit by its surroundings alone.
pub fn occlusion(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let (mut scene, mut view) = detail([640, 360], [160, 100], 1)?;
    let is_solid = |material: &&mut Material| material.alpha_mode == AlphaMode::Opaque && material.transmission == 0.0;
    scene.materials.iter_mut().filter(is_solid).for_each(|material| *material = Material::lit([0.7; 3]));
    (view.settings.shadows, view.settings.occlusion_radius) = (Shadows::Off, Some(2.0));
    scene.lights.clear();
    let panel = |occlusion| {
        view.settings.occlusion = occlusion;
        draw(renderer, &scene, &view)
    };
    [false, true].into_iter().map(panel).collect()
}
