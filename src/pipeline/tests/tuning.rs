//! The bindings and sizes that a GPU gets give the pictures of those that a software driver gets.

use super::{Sheet, slats, white};
use crate::gpu::{Gpu, Tuning};
use crate::pipeline::layout::{QUEUE, SHORT_QUEUE};
use crate::*;

#[test]
fn both_tunings_draw_the_same_bytes() {
    let mut sheet = Sheet::new([64, 64]);
    sheet.add(Material::lit([1.0, 0.5, 0.2]), slats(150));
    sheet.add(white(), [[[9.0, 10.2, 1.0], [15.0, 10.9, 2.0], [13.0, 13.0, 1.0]]; 5000]);
    sheet.add(Material::lit([0.0, 0.0, 1.0]).translucent(0.5), slats(5).take(2));
    sheet.scene.lights.push(Light::directional([0.1, 0.0, 1.0], 1.0));

    let [cpu, gpu] = [Tuning::Cpu, Tuning::Gpu].map(|tuning| {
        let mut renderer = Renderer::on(Gpu::open(None, Some(tuning)).unwrap_or_else(|error| panic!("{error}")));
        let scene = renderer.upload(&sheet.scene).unwrap();
        let mut view = sheet.view.clone();
        let pictures = [
            (Samples::X16, Shadows::Fine, 0.0, LightRate::One),
            (Samples::X16, Shadows::Fine, 20.0, LightRate::One),
            (Samples::X64, Shadows::Off, 0.0, LightRate::One),
            (Samples::X16, Shadows::Fine, 0.0, LightRate::Four),
        ]
        .map(|settings| {
            (view.settings.samples, view.settings.shadows, view.settings.softness, view.settings.light_rate) = settings;
            renderer.render_image(&scene, &view).unwrap()
        });
        (pictures, renderer.render_data(&scene, &view).unwrap().ids)
    });
    assert!(cpu.0[0].to_srgb8().iter().filter(|pixel| pixel[0] > 0).count() > 1000);
    assert!(cpu == gpu);
}

#[test]
fn shading_in_batches_equals_shading_one_by_one() {
    // Runs, single fragments, layered ones and paths each come to batches of several, and of no round total.
    let mut sheet = Sheet::new([701, 599]);
    sheet.add(Material::lit([1.0, 0.5, 0.2]), [[[-9.0, -9.0, 90.0], [1500.0, -9.0, 90.0], [-9.0, 1500.0, 90.0]]]);
    let wedge =
        |n: u32| [[0.0, n as f32 * 1.7, 80.0], [700.0, n as f32 * 1.7, 80.0], [0.0, n as f32 * 1.7 + 0.9, 80.0]];
    sheet.add(Material::lit([0.2, 0.5, 1.0]), (0..41).map(wedge));
    let film = [[300.0, 599.0, 70.0], [701.0, 599.0, 70.0], [701.0, 290.0, 70.0]];
    sheet.add(Material::lit([0.0, 1.0, 0.0]).translucent(0.5), [film]);
    sheet.scene.lights.push(Light::point([350.0, 300.0, -200.0], 2e5));

    let [cpu, gpu] = [Tuning::Cpu, Tuning::Gpu].map(|tuning| {
        let mut renderer = Renderer::on(Gpu::open(None, Some(tuning)).unwrap_or_else(|error| panic!("{error}")));
        [LightRate::One, LightRate::Four].map(|rate| {
            sheet.view.settings.light_rate = rate;
            sheet.picture(&mut renderer)
        })
    });
    assert!(cpu[0].to_srgb8().iter().all(|pixel| pixel[0] > 0), "the light is to reach every pixel");
    assert!(cpu == gpu);
}

#[test]
fn shadows_in_batches_equal_those_one_by_one() {
    let mut sheet = Sheet::new([701, 599]);
    sheet.add(Material::lit([1.0; 3]), [[[-9.0, -9.0, 90.0], [1500.0, -9.0, 90.0], [-9.0, 1500.0, 90.0]]]);
    sheet.add(white(), slats(40).map(|corners| corners.map(|[x, y, z]| [x * 10.0, y * 9.0, z])));
    sheet.scene.lights.push(Light::directional([0.1, 0.0, 1.0], 1.0));
    (sheet.view.settings.shadows, sheet.view.settings.ambient) = (Shadows::Fine, 0.0);

    let [cpu, gpu] = [Tuning::Cpu, Tuning::Gpu].map(|tuning| {
        sheet.picture(&mut Renderer::on(Gpu::open(None, Some(tuning)).unwrap_or_else(|error| panic!("{error}"))))
    });
    assert!(cpu.to_srgb8().iter().filter(|pixel| pixel[0] == 0).count() > 5000);
    assert!(cpu == gpu);
}

#[test]
fn masks_from_outlines_alone_equal_those_from_depths() {
    let mut sheet = Sheet::new([1000, 600]);
    sheet.view.region = Some(Region { origin: [0, 0], size: [64, 64] });
    sheet.add(Material::unlit([1.0, 0.5, 0.2]), slats(40));
    // A sheet of small triangles side by side, which the slats pierce and the far plane cuts.
    let corner = |x: u32, y: u32| [x as f32 * 2.3 + y as f32 * 0.2, y as f32 * 1.4, 12.0 + (x + y) as f32];
    for (upper, color) in [(0, [0.0, 1.0, 0.0]), (1, [0.0, 0.2, 1.0])] {
        let half = |(x, y)| [corner(x + upper, y + upper), corner(x + 1, y), corner(x, y + 1)];
        sheet.add(Material::lit(color), (0..400).map(|n| half((n % 20, n / 20))));
    }
    sheet.view.camera.far = 45.5;
    sheet.scene.lights.push(Light::point([20.0, 20.0, 20.0], 3.0));
    assert!(sheet.tables().counts[(QUEUE + SHORT_QUEUE) as usize] > 300, "most segments are to take that way");

    let [cpu, gpu] = [Tuning::Cpu, Tuning::Gpu].map(|tuning| {
        let mut renderer = Renderer::on(Gpu::open(None, Some(tuning)).unwrap_or_else(|error| panic!("{error}")));
        // Crowded micro-areas depend on the order of the fragments, too.
        [(Samples::X16, LightRate::One), (Samples::X16, LightRate::Four), (Samples::X32, LightRate::Four)].map(|both| {
            (sheet.view.settings.samples, sheet.view.settings.light_rate) = both;
            sheet.picture(&mut renderer)
        })
    });
    assert!(cpu == gpu);
}

#[test]
fn polygons_with_no_map_look_the_same_in_shaders_of_their_own() {
    let mut sheet = Sheet::new([1000, 600]);
    sheet.view.region = Some(Region { origin: [0, 0], size: [256, 128] });
    let cells = Picture::from_fn([16, 16], |x, y| [(x * 16) as u8, (y * 16) as u8, 90, (x * y) as u8]);
    let cells = sheet.scene.add_texture(cells);
    let shiny = Material { roughness: 0.2, ..Material::lit([1.0, 0.5, 0.2]) };
    let leaf = Material { alpha_mode: AlphaMode::Mask, alpha_cutoff: 0.2, ..shiny.clone() }.textured(cells.clone());
    let materials = [shiny.clone(), shiny.clone().textured(cells), shiny.translucent(0.4), leaf];
    for (nth, material) in (0u8..).zip(materials) {
        let (material, nth) = (sheet.scene.add_material(material), f32::from(nth));
        let mut card =
            Mesh::card([70.0 + 40.0 * nth, 64.0, 90.0 - 9.0 * nth], [60.0, 9.0, 5.0], [-7.0, 50.0, 0.0], material);
        card.normals = card.positions.iter().map(|&[x, y, _]| [x - 128.0, y - 64.0, -40.0]).collect();
        sheet.scene.add_mesh(card);
    }
    sheet.scene.lights.push(Light::point([128.0, 64.0, -50.0], 2e4));

    let [cpu, gpu] = [Tuning::Cpu, Tuning::Gpu].map(|tuning| {
        sheet.picture(&mut Renderer::on(Gpu::open(None, Some(tuning)).unwrap_or_else(|error| panic!("{error}"))))
    });
    let [cpu, gpu] = [&cpu, &gpu].map(Picture::to_srgb8);
    assert!(cpu.iter().filter(|pixel| pixel[0] > 0).count() > 15_000);
    // A compiler may round a shorter shader otherwise.
    assert!(cpu.as_flattened().iter().zip(gpu.as_flattened()).all(|(cpu, gpu)| cpu.abs_diff(*gpu) <= 1));
}
