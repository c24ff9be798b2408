//! A baseline that drew less than Subline would be quick for nothing, so its pictures must match.

use std::f64::consts::FRAC_PI_4;

use glam::{DQuat, DVec3};
use subline::reference::Difference;
use subline::{AlphaMode, Framing, Light, Material, Mesh, Reflectance, Renderer, Samples, builtin, reference};

use super::*;
use crate::bench::shapes;

fn view_of(scene: &Scene) -> View {
    let size = [120, 90];
    let mut view = View::new(scene.camera(0).unwrap_or_else(|| Framing::default().camera(&scene.extent(), size)), size);
    (view.settings.samples, view.settings.anisotropy) = (Samples::Grid4x4, 1);
    view
}

fn raster(scene: &Scene, method: Method, largest_side: u32) -> Raster {
    let (renderer, view) = (Renderer::headless().unwrap(), view_of(scene));
    let uploaded = Uploaded::new(renderer.device(), renderer.queue(), scene, &view).unwrap();
    let raster = Raster::with_largest_side(&uploaded, method, &view, largest_side).unwrap();
    raster.draw(&view).unwrap();
    raster
}

fn picture(scene: &Scene, method: Method) -> Picture {
    raster(scene, method, 8192).picture().unwrap()
}

#[track_caller]
fn assert_alike(one: &Picture, other: &Picture, decibels: f64) {
    let psnr = Difference::between(one, other).unwrap().psnr();
    assert!(psnr >= decibels, "{psnr:.1} dB, not {decibels}");
}

/// A ball for each kind of solid material that the baseline has, under each kind of light.
fn samplers() -> Scene {
    let mut scene = Scene::default();
    let wave = |x: u32| (128.0 + 70.0 * (x as f32 * std::f32::consts::TAU / 32.0).sin()) as u8;
    let waves =
        scene.add_texture(Picture::from_fn([64, 64], |x, y| [wave(x), wave(y), 230, if y < 40 { 255 } else { 0 }]));
    let mut materials = [0; 6].map(|_| Material::lit([0.8, 0.5, 0.3]));
    let [metal, phong, bumpy, mapped, cut_out, unlit] = &mut materials;
    (metal.metallic, metal.double_sided) = (1.0, false);
    (phong.reflectance, phong.specular, phong.shininess) = (Reflectance::Phong, [0.5; 3], 10.0);
    bumpy.normal_map = Some(waves.clone());
    (mapped.metallic, mapped.emissive) = (0.5, [0.0, 0.1, 0.2]);
    for map in [&mut mapped.metallic_roughness_map, &mut mapped.emissive_map, &mut mapped.occlusion_map] {
        *map = Some(waves.clone());
    }
    (cut_out.base_color_map, cut_out.alpha_mode) = (Some(waves), AlphaMode::Mask);
    unlit.reflectance = Reflectance::Unlit;
    for (index, material) in (0..).zip(materials) {
        let mut ball = builtin::sphere(1.0, 24, scene.add_material(material));
        ball.colors = ball.positions.iter().map(|[x, ..]| [0.8 + 0.2 * x, 1.0, 1.0, 1.0]).collect();
        if index == 1 {
            ball.normals.clear();
        }
        let node = scene.add_mesh(ball);
        let transform = &mut scene.nodes[node].transform;
        transform.translation = DVec3::new((index % 3).into(), (index / 3).into(), 0.0) * 2.1;
        transform.rotation = DQuat::from_rotation_x(-FRAC_PI_4);
        transform.scale.x = if index == 0 { -1.0 } else { 1.0 };
    }
    let spot = Light::spot([2.0, 6.0, 5.0], [2.0, 1.0, 0.0], 50.0, [10.0, 20.0]);
    scene.lights = vec![Light::directional([1.0, -1.0, -1.0], 1.0), Light::point([6.0, 0.0, 4.0], 30.0), spot];
    scene
}

#[test]
fn every_method_draws_what_the_reference_does() {
    let scene = samplers();
    let expected = reference::render(&scene, &view_of(&scene));
    assert_alike(&picture(&scene, Method::supersampled(16)), &expected, 42.0);
    let dense = reference::Reference::new(&scene).unwrap().render_grid(&view_of(&scene), 16).unwrap();
    assert_alike(&picture(&scene, Method::TRUTH), &dense, 48.0);
    assert_alike(&picture(&scene, Method::multisampled(16)), &expected, 38.0);
    assert_alike(&picture(&scene, Method::multisampled(4)), &expected, 33.0);
    assert_alike(&picture(&scene, Method::supersampled(1)), &expected, 27.0);
}

#[test]
fn peeling_composites_as_the_reference_does() {
    let scene = shapes::bubbles();
    assert_alike(&picture(&scene, Method::supersampled(16)), &reference::render(&scene, &view_of(&scene)), 44.0);
}

#[test]
fn subline_and_the_baseline_draw_the_same_picture() {
    let mut renderer = Renderer::headless().unwrap();
    for scene in [samplers(), shapes::bubbles()] {
        let uploaded = renderer.upload(&scene).unwrap();
        let ours = renderer.render_image(&uploaded, &view_of(&scene)).unwrap();
        assert_alike(&picture(&scene, Method::supersampled(16)), &ours, 35.0);
    }
}

#[test]
fn tiles_join_with_no_seam() {
    let scene = samplers();
    let tiled = raster(&scene, Method::supersampled(16), 4 * 18);
    assert_eq!(tiled.targets.tiles().count(), 7 * 5);
    assert_alike(&tiled.picture().unwrap(), &picture(&scene, Method::supersampled(16)), 50.0);
}

#[test]
fn only_the_layers_in_front_of_a_solid_surface_are_peeled() {
    let mut scene = shapes::veils(7);
    assert_eq!(raster(&scene, Method::supersampled(1), 8192).layers(), 7);
    // Of the veils, those at depths 0, 0.09, 0.24 and 0.47 are nearer.
    let wall = scene.add_material(Material::default());
    scene.add_mesh(Mesh::card([0.0, 0.0, -0.5], [9.0, 0.0, 0.0], [0.0, 3.0, 0.0], wall));
    assert_eq!(raster(&scene, Method::supersampled(1), 8192).layers(), 4);
}

#[test]
fn what_the_baseline_lacks_is_refused() {
    let mut scene = shapes::veils(1);
    scene.materials[0].alpha_table = vec![0.0, 1.0];
    let renderer = Renderer::headless().unwrap();
    let refusal = Uploaded::new(renderer.device(), renderer.queue(), &scene, &view_of(&scene)).err().unwrap();
    assert!(refusal.to_string().contains("tables"), "{refusal}");
}
