//! What a source looks like on a surface. Each case must hold in a full render and in an address map alike.

use subline::{Fit, Material, Mesh, Picture, Scene, View, Wrap};

use crate::stage::{BLUE, add_card, bake, remapper, render, renderer, screen, straight_on};
use crate::{assert_near, assert_says, flat};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];

/// The scene with that source on material 0, rendered and remapped.
fn both_ways(scene: &Scene, view: &View, source: &Picture, fit: Fit) -> [Picture; 2] {
    let mut remapper = remapper(&bake(scene, view, &[0]));
    remapper.set_picture("*", source, fit).unwrap();
    let mut scene = scene.clone();
    scene.set_source(0, source, fit).unwrap();
    [render(&scene, view), remapper.render_image().unwrap()]
}

#[test]
fn source_of_the_screens_size_comes_out_level_for_level() {
    let source = Picture::from_fn([32, 8], |x, y| [(y * 32 + x) as u8, (x * 8) as u8, 255 - (y * 32 + x) as u8, 255]);
    let [rendered, remapped] = both_ways(&screen([32.0, 8.0]), &straight_on([32, 8]), &source, Fit::Stretch);
    crate::stage::assert_alike(&rendered, &source, 0.3, 1.0);
    assert_eq!(remapped.to_srgb8(), source.to_srgb8());
}

#[test]
fn source_lies_over_the_base_colour_by_its_own_alpha() {
    for picture in both_ways(&screen([8.0; 2]), &straight_on([8, 8]), &flat([2, 2], [255, 0, 0, 64]), Fit::Stretch) {
        // A quarter of red's light is level 137, and three quarters of blue's is 224.
        assert_near(picture.srgb8_at(4, 4), [137, 0, 224, 255], 1);
    }
}

#[test]
fn surface_keeps_its_own_alpha() {
    let mut scene = Scene::default();
    add_card(&mut scene, Material::unlit([0.0; 3]).translucent(0.5), [0.0; 3], [8.0; 2]);
    let mut view = straight_on([8, 8]);
    view.settings.background = None;
    for picture in both_ways(&scene, &view, &flat([2, 2], [200, 100, 50, 255]), Fit::Stretch) {
        assert_near(picture.srgb8_at(4, 4), [200, 100, 50, 128], 1);
    }
}

#[test]
fn fit_fill_and_stretch_place_a_square_on_a_wide_screen() {
    // Red, with a green top eighth.
    let source = Picture::from_fn([32, 32], |_, y| if y < 4 { GREEN } else { RED });
    let cases = [(Fit::Stretch, [GREEN, GREEN, RED]), (Fit::Fit, [BLUE, GREEN, BLUE]), (Fit::Fill, [RED, RED, RED])];
    for (fit, expected) in cases {
        for picture in both_ways(&screen([64.0, 32.0]), &straight_on([64, 32]), &source, fit) {
            assert_eq!([(14, 1), (18, 1), (49, 16)].map(|(x, y)| picture.srgb8_at(x, y)), expected, "{fit:?}");
        }
    }
}

#[test]
fn shrunk_source_is_smoothed_in_linear_light() {
    // Even, odd, squeezed along one side only, and wider than any texture.
    for size in [[256, 256], [333, 201], [24, 400], [9000, 40]] {
        let checks = Picture::from_fn(size, |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] });
        for picture in both_ways(&screen([21.0; 2]), &straight_on([16, 16]), &checks, Fit::Stretch) {
            // Half of white's light is level 188.
            picture.to_srgb8().iter().for_each(|&pixel| assert_near(pixel, [188, 188, 188, 255], 8));
        }
    }
}

#[test]
fn source_takes_the_old_maps_transform_and_wrap() {
    let mut scene = screen([32.0, 8.0]);
    let mut old = scene.add_texture(flat([1, 1], [9, 9, 9, 255])).wrapped(Wrap::Mirror);
    old.transform = subline::glam::Affine2::from_scale([2.0, 1.0].into());
    scene.materials[0].base_color_map = Some(old);
    let source = Picture::from_fn([16, 8], |x, _| if x < 8 { RED } else { GREEN });
    for picture in both_ways(&scene, &straight_on([32, 8]), &source, Fit::Stretch) {
        assert_eq!([4, 12, 20, 28].map(|x| picture.srgb8_at(x, 4)), [RED, GREEN, GREEN, RED]);
    }
}

#[test]
fn later_frames_of_any_size_take_the_first_ones_place() {
    let mut scene = screen([8.0; 2]);
    let holder = scene.set_source(0, &flat([8, 8], RED), Fit::Stretch).unwrap();
    let mut renderer = renderer();
    let mut uploaded = renderer.upload(&scene).unwrap();
    let next = Picture::from_fn([30, 3], |x, _| if x < 15 { GREEN } else { [0; 4] });
    renderer.replace_picture(&mut uploaded, holder.index(), &holder.prepare(&next)).unwrap();
    let picture = renderer.render_image(&uploaded, &straight_on([8, 8])).unwrap();
    assert_eq!([1, 6].map(|x| picture.srgb8_at(x, 4)), [GREEN, BLUE]);
}

#[test]
fn surface_without_texture_coordinates_takes_only_a_colour() {
    let mut scene = Scene::default();
    let paint = scene.add_material(Material::unlit([0.0, 0.0, 1.0]).named("paint"));
    scene.add_mesh(Mesh::polygon(&[[-9.0, -4.0, 0.0], [9.0, -4.0, 0.0], [0.0, 9.0, 0.0]], paint));
    let mut remapper = remapper(&bake(&scene, &straight_on([8, 8]), &[paint]));
    assert_says(scene.set_source(paint, &flat([1, 1], RED), Fit::Stretch), "no texture coordinates");
    assert_says(remapper.set_picture("paint", &flat([1, 1], RED), Fit::Stretch), "no texture coordinates");
    assert_eq!(remapper.render_image().unwrap().srgb8_at(4, 4), BLUE);
    remapper.set_color("paint", [0.0, 1.0, 0.0]).unwrap();
    assert_eq!(remapper.render_image().unwrap().srgb8_at(4, 4), GREEN);
}
