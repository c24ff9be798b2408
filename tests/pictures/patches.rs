//! Bilinear patches, against rays that meet the true surface.

use subline::glam::{DMat4, DQuat, DVec2, DVec3, Vec2, Vec3, dvec2, dvec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

const SIDE: u32 = 128;
const SQUARE: [[f32; 2]; 4] = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]];
const SADDLE: [[f32; 3]; 4] = [[-1., -1., 0.6], [1., -1., -0.6], [1., 1., 0.6], [-1., 1., -0.6]];
const TRAPEZOID: [[f32; 3]; 4] = [[-1., -1., 0.], [1., -1., 0.], [0.3, 1., 0.], [-0.2, 0.7, 0.]];
const PARALLELOGRAM: [[f32; 3]; 4] = [[-1., -1., 0.], [0.5, -1., 0.2], [1., 1., 0.2], [-0.5, 1., 0.]];

fn patch(corners: [[f32; 3]; 4], uvs: [[f32; 2]; 4]) -> Mesh {
    Mesh::new(corners.into(), Vec::new(), 0)
        .with(|mesh| mesh.uvs[0] = uvs.into())
        .with(|mesh| mesh.push_patch([0, 1, 2, 3]))
}

fn white(mesh: Mesh) -> Scene {
    scene_of([(mesh, Material::unlit(WHITE).with(|material| material.double_sided = true))])
}

fn point_of(corners: [[f32; 3]; 4], place: DVec2) -> DVec3 {
    let [a, b, c, d] = corners.map(|corner| Vec3::from(corner).as_dvec3());
    a.lerp(b, place.x).lerp(d.lerp(c, place.x), place.y)
}

fn pixel_of(view: &View, point: DVec3) -> DVec2 {
    let (seen, lens) = (view.camera.rotation.inverse() * (point - view.camera.eye), view.camera.intrinsics(view.size));
    let depth = if matches!(view.camera.projection, Projection::Perspective(_)) { -seen.z } else { 1.0 };
    lens.center + dvec2(seen.x, -seen.y) * lens.focal / depth
}

/// Of `target` from `eye`, with `half` units from there to the picture's top.
fn looks(eye: DVec3, target: DVec3, half: f64) -> [View; 2] {
    let fov = 2.0 * (half / eye.distance(target)).atan().to_degrees();
    let view = view_from(eye.into(), target.into(), [SIDE; 2])
        .with(|view| view.camera.projection = Projection::Perspective(fov));
    both_projections(view.with(|view| view.camera.near = 1e-4), half)
}

/// The farthest that the point which a pixel's coordinates name is seen from that pixel.
fn worst_slip(data: &DataPasses, view: &View, point: impl Fn(DVec2) -> DVec3) -> f64 {
    let seen = (0..SIDE * SIDE).filter(|&at| data.ids[at as usize] != 0);
    assert!(seen.clone().count() > 1000, "it is not in the picture: {:?}", view.camera);
    let slip = |at: u32| {
        let center = dvec2((at % SIDE).into(), (at / SIDE).into()) + 0.5;
        pixel_of(view, point(Vec2::from(data.uvs[at as usize]).as_dvec2())).distance(center)
    };
    seen.map(slip).fold(0.0, f64::max)
}

#[test]
fn texture_coordinates_are_true_to_a_quarter_of_a_pixel_at_any_zoom() {
    let bow_tie = [[-1., -1., 0.], [1., -1., 0.], [-0.8, 1., 0.], [1., 0.8, 0.]];
    for corners in [SADDLE, TRAPEZOID, bow_tie] {
        let mut renderer = renderer();
        let uploaded = renderer.upload(&white(patch(corners, SQUARE))).unwrap();
        // Within it, at an edge, and at a corner; from afar, and from so near that it reaches behind the eye.
        for place in [dvec2(0.37, 0.81), dvec2(0.43, 0.0), dvec2(1.0, 1.0)] {
            for (distance, half) in [(4.0, 1.5), (4.0, 0.1), (1.0, 0.003), (0.05, 0.04)] {
                let target = point_of(corners, place);
                for view in looks(target + dvec3(0.3, -0.5, 0.8) * distance, target, half) {
                    let data = renderer.render_data(&uploaded, &view).unwrap();
                    let slip = worst_slip(&data, &view, |uv| point_of(corners, uv));
                    assert!(slip <= 0.25, "{slip} pixels for {corners:?} at {place} in {:?}", view.camera);
                }
            }
        }
    }
}

#[test]
fn twisted_coordinates_are_true_on_a_flat_parallelogram() {
    // u = s (1 - t / 2) and v = t.
    let scene = white(patch(PARALLELOGRAM, [[0., 0.], [1., 0.], [0.5, 1.], [0., 1.]]));
    for view in [1.2, 0.01].into_iter().flat_map(|half| looks(dvec3(1.0, 1.0, 3.0), dvec3(0.2, 0.3, 0.1), half)) {
        let point = |uv: DVec2| point_of(PARALLELOGRAM, dvec2(uv.x / (1.0 - uv.y / 2.0), uv.y));
        let slip = worst_slip(&draw_data(&scene, &view), &view, point);
        assert!(slip <= 0.25, "{slip} pixels in {:?}", view.camera);
    }
}

#[test]
fn a_curved_outline_is_true_to_a_quarter_of_a_pixel_with_no_texture() {
    // Seen along (1, -1, 0), the saddle's upper outline is z = 0.3 w², where w runs along (1, 1, 0).
    let scene = white(Mesh::new(SADDLE.into(), Vec::new(), 0).with(|mesh| mesh.push_patch([0, 1, 2, 3])));
    for half in [0.5, 0.02, 0.001] {
        let (w, height) = (0.6, |w: f64| 0.3 * w * w);
        let target = dvec3(w / 2_f64.sqrt(), w / 2_f64.sqrt(), height(w));
        let camera = Camera::look_at(target + dvec3(3.0, -3.0, 0.0), target, Axis::PlusZ);
        let view = flat_view([SIDE; 2]).with(|view| {
            (view.camera, view.settings.precision) =
                (camera.with_projection(Projection::Orthographic(half)), Precision::Linear);
        });
        let (picture, pixel) = (draw(&scene, &view), half * 2.0 / f64::from(SIDE));
        // Further down, or to the right, the patch's own edge comes into view.
        for x in 48..80 {
            let covered: f32 = (0..72).map(|y| picture.linear_at(x, y)[0]).sum();
            let expected = 8.0 + (height(w + (f64::from(x) - 63.5) * pixel) - height(w)) / pixel;
            assert_near(&format!("column {x} of {half}"), &[covered], &[expected as f32], 0.25);
        }
    }
}

#[test]
fn the_cut_follows_instances_and_a_new_pose() {
    let mut scene = white(patch(SADDLE, SQUARE));
    scene.nodes[0].instances = vec![DMat4::from_translation(DVec3::X * 9.0), DMat4::IDENTITY];
    let mut renderer = renderer();
    let mut uploaded = renderer.upload(&scene).unwrap();
    let [view, _] = looks(dvec3(0.0, 0.0, 200.0), DVec3::ZERO, 1.0);
    for (scale, angle) in [(1.0, 0.0), (1.0, 0.4), (100.0, 0.4), (100.0, -0.2)] {
        let transform = &mut scene.nodes[0].transform;
        (transform.scale, transform.rotation) = (dvec3(scale, -scale, scale / 2.0), DQuat::from_rotation_x(angle));
        let matrix = transform.to_matrix();
        renderer.update(&mut uploaded, &scene).unwrap();
        let data = renderer.render_data(&uploaded, &view).unwrap();
        let slip = worst_slip(&data, &view, |uv| matrix.transform_point3(point_of(SADDLE, uv)));
        assert!(slip <= 0.25, "{slip} pixels at {scale} and {angle}");
    }
}

/// Twisted quads, and a pair of plain triangles in each third cell, that fill a view from above.
fn quilt() -> Mesh {
    let mut dice = Dice(7);
    let vertex = |i: u32| Vec3::new((i % 7) as f32 - 3.0, (i / 7) as f32 - 3.0, 0.0) / 2.0 + dice.point() * 0.08;
    let mut mesh = Mesh::new((0..49).map(vertex).map(Into::into).collect(), Vec::new(), 0);
    mesh.uvs[0] = (0..49).map(|i| [(i % 7) as f32, (i / 7) as f32]).collect();
    for first in (0..42).filter(|first| first % 7 < 6) {
        let corners = [first, first + 1, first + 8, first + 7];
        if first % 3 == 0 { mesh.push_polygon(&corners) } else { mesh.push_patch(corners) }
    }
    mesh
}

#[test]
fn neighbours_leave_no_crack_and_do_not_overlap() {
    let veil = unlit_with(AlphaMode::Blend).with(|material| material.base_color[3] = 0.5);
    let (mesh, mut renderer) = (quilt(), renderer());
    let [corner, beside] = [24, 25].map(|vertex| Vec3::from(mesh.positions[vertex]).as_dvec3());
    for (material, level) in [(Material::unlit(WHITE), 1.0), (veil, 0.5)] {
        let uploaded = renderer.upload(&scene_of([(mesh.clone(), material)])).unwrap();
        for (target, half) in [(corner, 0.9), (corner, 0.01), (corner.lerp(beside, 0.3), 0.001)] {
            for view in looks(target + dvec3(0.2, 0.3, 3.0), target, half) {
                let view = view
                    .with(|view| (view.settings.precision, view.settings.samples) = (Precision::Linear, Samples::X64));
                let picture = renderer.render_image(&uploaded, &view).unwrap();
                // A sliver that snapping turns over is culled, and its neighbours then share a sample at most.
                let wrong =
                    picture.to_linear().iter().filter(|p| !(level - 1e-3..level + 0.01).contains(&p[0])).count();
                require(wrong == 0, "quilt", &picture, &picture, format!("{wrong} pixels in {:?}", view.camera));
            }
        }
    }
}

#[test]
fn a_pixel_is_the_same_in_any_region_and_after_any_other_view() {
    let mut scene = scene_of([(quilt(), plastic(WHITE, 0.3))]);
    scene.lights.push(Light::directional([1.0, 0.3, -0.4], 2.0));
    let lit = |view: View| view.with(|view| (view.settings.shadows, view.settings.edges) = (Shadows::Fine, Edges::All));
    let mut renderer = renderer();
    let uploaded = renderer.upload(&scene).unwrap();
    let views = [(3.0, 1.0), (0.3, 0.2)].map(|(z, half)| lit(looks(dvec3(0.1, -z, z), DVec3::ZERO, half)[0].clone()));
    let wholes = views.clone().map(|view| renderer.render_image(&uploaded, &view).unwrap());
    for (view, whole) in views.into_iter().zip(wholes) {
        let view = view.with(|view| view.region = Some(Region { origin: [37, 41], size: [40, 30] }));
        let part = renderer.render_image(&uploaded, &view).unwrap();
        assert!(
            !is_flat(&part)
                && (0..1200).all(|i| part.srgb8_at(i % 40, i / 40) == whole.srgb8_at(37 + i % 40, 41 + i / 40))
        );
    }
}

#[test]
fn a_patch_without_normals_is_lit_by_its_true_ones() {
    let scene = white(patch(SADDLE, SQUARE));
    let [_, view] = looks(dvec3(0.0, 0.0, 4.0), DVec3::ZERO, 0.97);
    let data = draw_data(&scene, &view);
    for (uv, normal) in data.uvs.iter().zip(&data.normals) {
        let point = point_of(SADDLE, Vec2::from(*uv).as_dvec2());
        let angle = dvec3(-0.6 * point.y, -0.6 * point.x, 1.0).angle_between(Vec3::from(*normal).as_dvec3());
        assert!(angle.to_degrees() < 1.5, "{angle} at {uv:?}");
    }
}

#[test]
fn a_flat_parallelogram_costs_what_its_two_triangles_do() {
    let plain = patch(PARALLELOGRAM, SQUARE);
    let plain = Mesh::new(plain.positions, vec![0, 1, 2, 0, 2, 3], 0).with(|mesh| mesh.uvs[0] = SQUARE.into());
    let mut renderer = renderer();
    let [view, _] = looks(dvec3(1.0, 1.0, 3.0), dvec3(0.0, 0.0, 0.1), 0.01);
    let [one, other] = [plain, patch(PARALLELOGRAM, SQUARE)].map(|mesh| {
        let uploaded = renderer.upload(&white(mesh)).unwrap();
        (renderer.render_image(&uploaded, &view).unwrap(), renderer.stats().spans)
    });
    assert!(one == other && one.1 > 0);
}
