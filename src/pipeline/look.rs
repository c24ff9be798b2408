//! What a frame's colours depend on, as the shaders take it.

use glam::{DMat3, DVec3, UVec2};

use super::eye::Lens;
use super::layout::{Look, PANORAMA_LEVELS};
use super::upload::GpuScene;
use crate::scene::{Lighting, Show, Softbox, View};

/// Alpha at which a lobe is as wide as a pixel, for each radian that the pixel spans.
const PIXEL_ALPHA: f64 = 0.65;

fn sides(softbox: Softbox) -> [[f32; 4]; 3] {
    let Softbox { direction, across, half_size: [width, height], .. } = softbox;
    [(direction, softbox.radiance), (across, width), (direction.cross(across), height)]
        .map(|(axis, value)| axis.as_vec3().extend(value).into())
}

pub(super) fn look(scene: &GpuScene, view: &View, lens: &Lens, lighting: &Lighting) -> Look {
    let settings = &view.settings;
    let frame = scene.up.frame() * DMat3::from_rotation_y(f64::from(settings.environment_turn).to_radians());
    let axis = |axis: DVec3| axis.as_vec3().to_array();
    let softboxes = [lighting.softboxes[0], lighting.softboxes[1], lighting.fill];
    let [[key, key_across, key_upward], [rim, rim_across, rim_upward], [fill, fill_across, fill_upward]] =
        softboxes.map(sides);
    let [first_sight, sight_per_x, sight_per_y] = lens.sights();

    let size = UVec2::from(view.size).as_vec2();
    let cells = scene.background.as_ref().map(|view| view.texture().size());
    let cells = cells.map_or(size, |cells| UVec2::new(cells.width, cells.height).as_vec2());
    let pixels_per_cell = (size / cells).max_element();
    let per_pixel = (cells * pixels_per_cell).recip();
    let pixel_size = view.camera.focal_length(view.size[1]).recip();
    Look {
        background: settings.background.map_or([0.0; 4], |[r, g, b]| [r, g, b, 1.0]),
        key,
        key_across,
        key_upward,
        rim,
        rim_across,
        rim_upward,
        fill,
        fill_across,
        fill_upward,
        box_light: softboxes.map(|softbox| softbox.scattered(softbox.direction)),
        box_edge: lighting.fill.sharpness.recip(),
        right: axis(frame.x_axis),
        ambient: lighting.ambient * scene.panorama.1.unwrap_or(1.0),
        up: axis(frame.y_axis),
        emission: lighting.emission,
        front: axis(frame.z_axis),
        scene_unit: scene.space.unit as f32,
        gradient: lighting.gradient,
        veil: lighting.veil,
        sharper_levels: scene.panorama.0.texture().mip_level_count().saturating_sub(PANORAMA_LEVELS) as f32,
        first_sight: axis(first_sight),
        background_alpha: settings.background_blur.powi(2).max((sight_per_y.length() * PIXEL_ALPHA).min(1.0) as f32),
        sight_per_x: axis(sight_per_x),
        // Smoothing takes in all cells of a level that is up to twice as fine as the pixels.
        background_level: (-pixels_per_cell.log2() + 0.25).floor().max(0.0),
        sight_per_y: axis(sight_per_y),
        background_cover: [
            per_pixel.x,
            per_pixel.y,
            0.5 - size.x / 2.0 * per_pixel.x,
            0.5 - size.y / 2.0 * per_pixel.y,
        ],
        edge_color: settings.edge_color,
        pixel_size: (pixel_size / if view.camera.is_perspective() { 1.0 } else { scene.space.unit }) as f32,
        atlas_cell: scene.materials.atlas.cell(),
        matte: if let Show::Matte(node) = settings.show { scene.pose.subtrees[node] } else { [0; 2] },
        placement_count: scene.pose.placement_count,
        ..Look::default()
    }
}
