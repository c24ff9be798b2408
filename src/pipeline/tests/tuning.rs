//! The bindings and sizes that a GPU gets give the pictures of those that a software driver gets.

use super::{Sheet, slats, white};
use crate::gpu::{Gpu, Tuning};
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
