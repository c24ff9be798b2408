//! The two polar modes, against their formulas.

use std::f64::consts::{PI, TAU};

use subline::glam::{DMat3, DVec2, DVec3, dvec3};
use subline::*;

use crate::judge::*;
use crate::lights::{from_above, spot_and_highlight};
use crate::stage::*;

const SIZE: [u32; 2] = [32, 8];
/// They reach beyond the picture, so that every pixel is in a run.
const CORNERS: [DVec3; 3] = [dvec3(-5.0, -9.0, 0.0), dvec3(10.0, 0.0, 0.0), dvec3(-5.0, 9.0, 0.0)];
/// Half floats round a cosine of a quarter by 0.00012.
const TOLERANCE: f64 = 2e-4;

/// About 18° from their mean, which is +Z.
fn normals() -> [DVec3; 3] {
    [(-0.25, -0.16), (0.0, 0.32), (0.25, -0.16)].map(|(x, y): (f64, f64)| dvec3(x, y, (1.0 - x * x - y * y).sqrt()))
}

/// Low, so that the cosine is small and steep. The corners see it up to 16° apart.
const BULB: DVec3 = dvec3(65.0, 0.0, 12.0);

fn position(x: u32, y: u32) -> DVec3 {
    dvec3((f64::from(x) + 0.5) / 4.0 - 4.0, 1.0 - (f64::from(y) + 0.5) / 4.0, 0.0)
}

/// The corners' azimuths and elevations, interpolated to a pixel. The equator runs through +Z and the bulb.
fn angles_at(corners: [DVec3; 3], x: u32, y: u32) -> DVec2 {
    let [a, b, c] = CORNERS.map(|corner| corner + DVec3::Z);
    let weights = DMat3::from_cols(a, b, c).inverse() * (position(x, y) + DVec3::Z);
    (0..3).map(|i| DVec2::new(corners[i].x.atan2(corners[i].z), corners[i].y.asin()) * weights[i]).sum()
}

/// The part of the lit pixels whose `N·L` is as predicted, with so many lights of which only the bulb shines.
fn agreement(shading: Shading, lights: usize) -> impl Fn(&dyn Fn(u32, u32) -> f64) -> f64 {
    let mut mesh = Mesh::new(CORNERS.map(|corner| corner.as_vec3().into()).into(), vec![0, 1, 2], 0);
    mesh.normals = normals().map(|normal| normal.as_vec3().into()).into();
    let matte = Material::lit(WHITE).with(|m| (m.reflectance, m.specular) = (Reflectance::Phong, [0.0; 3]));
    let candela = PI * BULB.length_squared();
    let bulb = |nth| Light::point(BULB, if nth == 0 { candela as f32 } else { 1e-6 });
    let scene = scene_of([(mesh, matte)]).with(|scene| scene.lights.extend((0..lights).map(bulb)));
    let view =
        flat_view(SIZE).with(|view| (view.settings.shading, view.settings.precision) = (shading, Precision::Linear));
    let picture = draw(&scene, &view);
    move |predicted| {
        let agrees = |&(x, y): &(u32, u32)| {
            let cosine = f64::from(picture.linear_at(x, y)[0]) * PI * BULB.distance_squared(position(x, y)) / candela;
            (cosine - predicted(x, y)).abs() < TOLERANCE
        };
        let pixels = (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y)));
        pixels.filter(agrees).count() as f64 / f64::from(SIZE[0] * SIZE[1])
    }
}

fn exact(normal: DVec3, x: u32, y: u32) -> f64 {
    normal.dot((BULB - position(x, y)).normalize())
}

#[test]
fn polar_has_the_exact_cosine_of_interpolated_angles() {
    let of_angles = |x, y| {
        let [azimuth, elevation] = angles_at(normals(), x, y).to_array();
        exact(dvec3(azimuth.sin() * elevation.cos(), elevation.sin(), azimuth.cos() * elevation.cos()), x, y)
    };
    for lights in [1, 4] {
        assert!(agreement(Shading::Polar, lights)(&of_angles) > 0.99);
    }
    assert!(agreement(Shading::Vector, 1)(&of_angles) < 0.7, "vectors would pass too");
}

#[test]
fn polar_fast_multiplies_cosines_from_a_table_and_refreshes_them_in_turn() {
    let apart = |x, y| angles_at(normals(), x, y) - angles_at(CORNERS.map(|corner| (BULB - corner).normalize()), x, y);
    let table = |angle: f64| ((angle / TAU * 4096.0).round() * TAU / 4096.0).cos();
    // In a run of four, the azimuth's factor is read at pixels 0 and 2, and the elevation's at 0, 1 and 3.
    let in_turn = |x: u32, y| DVec2::new(apart(x - x % 2, y).x, apart(x - u32::from(x % 4 == 2), y).y);
    for lights in [1, 4] {
        let agreement = agreement(Shading::PolarFast, lights);
        // An angle may round to the next entry.
        let whole = agreement(&|x, y| table(in_turn(x, y).x) * table(in_turn(x, y).y));
        let no_table = agreement(&|x, y| in_turn(x, y).x.cos() * in_turn(x, y).y.cos());
        let no_turns = agreement(&|x, y| table(apart(x, y).x) * table(apart(x, y).y));
        assert!(whole > 0.95 && no_table < 0.8 && no_turns < 0.8, "{lights} lights: {whole}, {no_table}, {no_turns}");
    }
}

#[test]
fn polar_fast_shows_a_spot_on_a_floor_of_two_triangles_or_of_many() {
    let mut fine = rippled_sheet(&mut Dice(1));
    fine.positions.iter_mut().for_each(|position| *position = [position[0] * 3.0, 0.0, position[1] * -3.0]);
    let view = from_above(Shading::PolarFast);
    for (case, mesh) in [("two", floor(6.0)), ("many", fine)] {
        let scene = spot_and_highlight().with(|scene| scene.meshes[0] = mesh);
        let (expected, actual) = (reference::render(&scene, &view), draw(&scene, &view));
        let psnr = difference(&expected, &actual).psnr();
        require(psnr >= 30.0 && !is_flat(&expected), case, &expected, &actual, format!("{psnr:.1} dB"));
    }
}
