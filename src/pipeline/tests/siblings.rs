//! Renderers that share their shaders.

use super::*;

#[test]
fn one_pixel_from_a_sibling_compiles_all_that_the_whole_picture_needs() {
    let mut sheet = Sheet::new([64; 2]);
    sheet.add(white(), slats(5));
    let mut film = Material::lit([0.9, 0.2, 0.1]);
    (film.alpha_mode, film.base_color[3]) = (AlphaMode::Blend, 0.5);
    sheet.add(film, [[[2.0, 2.0, 0.5], [20.0, 2.0, 0.5], [2.0, 20.0, 0.5]]]);

    let mut first = Renderer::headless().unwrap();
    let (mut sibling, mut pixel) = (first.sibling(), sheet.view.clone());
    pixel.region = Some(Region { origin: [32; 2], size: [1; 2] });
    let work = || {
        let scene = sibling.upload(&sheet.scene).unwrap();
        sibling.render_texture(&scene, &pixel).unwrap();
        scene
    };
    let scene = std::thread::scope(|scope| scope.spawn(work).join().unwrap());
    let compiled = first.kernels.count();
    let picture = first.render_image(&scene, &sheet.view).unwrap();
    assert_eq!(first.kernels.count(), compiled);
    assert!(picture == sheet.picture(&mut renderer()));
}
