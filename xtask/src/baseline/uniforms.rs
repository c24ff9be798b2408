//! The camera and the lights, as `Frame` in `lighting.wgsl` has them.

use glam::{DMat4, DVec3, Vec3, dvec4};
use subline::{Light, LightKind, Softbox, View};

use super::Uploaded;

/// From coordinates around `origin` to clip space. Depth falls with distance, where floats are finest.
pub fn to_clip(view: &View, origin: DVec3) -> DMat4 {
    let camera = &view.camera;
    let [x, y] = view.size.map(|side| 2.0 * camera.focal_length(view.size[1]) / f64::from(side));
    let nearness = camera.near / camera.far;
    let z = dvec4(0.0, 0.0, nearness / (1.0 - nearness), -1.0);
    let w = dvec4(0.0, 0.0, camera.near / (1.0 - nearness), 0.0);
    let lens = DMat4::from_cols(dvec4(x, 0.0, 0.0, 0.0), dvec4(0.0, y, 0.0, 0.0), z, w);
    lens * camera.world_to_camera() * DMat4::from_translation(origin)
}

pub fn frame(scene: &Uploaded, view: &View, to_clip: DMat4) -> Vec<[f32; 4]> {
    let (lighting, origin) = (&scene.lighting, scene.geometry.origin);
    let mut rows = to_clip.as_mat4().to_cols_array_2d().to_vec();
    rows.push(row(view.camera.eye - origin, lighting.ambient));
    rows.push(row(scene.up.vector(), lighting.emission));
    rows.push([lighting.gradient[0], lighting.gradient[1], lighting.veil, 0.0]);
    let [key, rim] = lighting.softboxes;
    rows.extend(softbox_rows([key, rim, lighting.fill]));
    rows.extend(lighting.lights.iter().flat_map(|light| light_rows(light, origin)));
    // An array cannot be empty, so the shader's is one longer than the lights.
    rows.extend([[0.0; 4]; 3]);
    rows
}

fn softbox_rows(boxes: [Softbox; 3]) -> impl Iterator<Item = [f32; 4]> {
    let axes: [fn(Softbox) -> DVec3; 3] =
        [|one| one.direction, |one| one.across, |one| one.direction.cross(one.across)];
    let values: [fn(Softbox) -> f32; 5] = [
        |one| one.half_size[0],
        |one| one.half_size[1],
        |one| one.sharpness.recip(),
        |one| one.radiance,
        |one| one.radiance * 4.0 * one.half_size[0] * one.half_size[1] / std::f32::consts::PI,
    ];
    let matrices = axes.into_iter().flat_map(move |axis| boxes.map(|one| row(axis(one), 0.0)));
    matrices.chain(values.map(|value| Vec3::from(boxes.map(value)).extend(0.0).into()))
}

fn light_rows(light: &Light, origin: DVec3) -> [[f32; 4]; 3] {
    let cone = match light.kind {
        LightKind::Spot(inner, outer) => {
            let [inner, outer] = [inner, outer].map(|angle| angle.to_radians().cos());
            [1.0 / (inner - outer).max(1e-4), outer]
        }
        LightKind::SpotExponent(exponent) => [exponent, 0.0],
        _ => [0.0; 2],
    };
    [
        (Vec3::from(light.color) * light.intensity).extend(light.range.map_or(0.0, |range| range.powi(-2))).into(),
        row(light.position - origin, cone[0]),
        row(-light.direction, cone[1]),
    ]
}

fn row(vector: DVec3, last: f32) -> [f32; 4] {
    vector.as_vec3().extend(last).into()
}
