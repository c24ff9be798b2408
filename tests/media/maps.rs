//! Baking and remapping.

use subline::remap::Remapper;
use subline::wgpu::util::DeviceExt;
use subline::wgpu::{TextureFormat, TextureUsages};
use subline::{
    Filtering, Fit, Material, Overflow, Picture, Precision, Region, Renderer, Samples, Scene, Shading, Show, ToneMap,
    View, reference, wgpu,
};

use crate::stage::{BLUE, add_card, assert_alike, bake, remapper, render, renderer, screen, still_life, straight_on};
use crate::{assert_near, assert_says, flat, ramps};

fn swirls() -> Picture {
    let wave = |turns: f32| (127.0 + 110.0 * (turns * std::f32::consts::TAU).sin()) as u8;
    Picture::from_fn([64, 48], |x, y| [wave(x as f32 / 32.0), wave(y as f32 / 24.0), wave((x + y) as f32 / 64.0), 255])
}

/// Only the original filter shows a source of that size exactly.
fn cell_for_pixel(size: [u32; 2]) -> View {
    let mut view = straight_on(size);
    view.settings.filter = Filtering::Trilinear;
    view
}

fn with_sources(mut scene: Scene) -> Scene {
    scene.set_source(0, &swirls(), Fit::Stretch).unwrap();
    scene.set_source(1, &ramps([9, 9]), Fit::Stretch).unwrap();
    scene
}

fn show_sources(remapper: &mut Remapper) -> Picture {
    remapper.set_picture("ball", &swirls(), Fit::Stretch).unwrap();
    remapper.set_picture("screen", &ramps([9, 9]), Fit::Stretch).unwrap();
    remapper.render_image().unwrap()
}

#[test]
fn remapped_picture_keeps_edges_light_shadows_and_glass() {
    let (scene, mut view) = still_life();
    let expected = reference::render(&with_sources(scene.clone()), &view);
    assert_alike(&show_sources(&mut remapper(&bake(&scene, &view, &[0, 1]))), &expected, 3.0, 80.0);

    view.settings.samples = Default::default();
    let cases = [
        (ToneMap::Neutral, Precision::Srgb8, Some([0.2; 3])),
        (ToneMap::Clip, Precision::Srgb8, None),
        (ToneMap::Unbounded, Precision::Linear, None),
    ];
    for (tone_map, precision, background) in cases {
        (view.settings.tone_map, view.settings.precision, view.settings.background) = (tone_map, precision, background);
        let map = bake(&scene, &view, &[0, 1]);
        let remapped = show_sources(&mut Remapper::new(&renderer(), &map, precision).unwrap());
        assert_eq!(remapped.is_linear(), precision == Precision::Linear);
        assert_alike(&remapped, &render(&with_sources(scene.clone()), &view), 0.5, 8.0);
    }
}

#[test]
fn a_shrunk_source_gets_the_filter_that_the_map_was_baked_with() {
    let (mut scene, mut view) = still_life();
    let fine =
        Picture::from_fn(
            [512, 512],
            |x, y| if ((x + y / 3) / 23 + y / 19) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] },
        );
    (view.settings.shading, view.settings.samples) = (Shading::Unlit, Samples::X64);
    let unchanged = scene.clone();
    (0..2).for_each(|material| _ = scene.set_source(material, &fine, Fit::Stretch).unwrap());
    let [sharp, trilinear] = [Filtering::Sharp, Filtering::Trilinear].map(|filter| {
        view.settings.filter = filter;
        let mut remapper = remapper(&bake(&unchanged, &view, &[0, 1]));
        remapper.set_picture("*", &fine, Fit::Stretch).unwrap();
        [remapper.render_image().unwrap(), render(&scene, &view)]
    });
    let truth = reference::Reference::new(&scene).unwrap().render_grid(&view, 12).unwrap();
    let error = |picture: &Picture| reference::Difference::between(picture, &truth).unwrap().rms();
    let [sharp, trilinear] = [sharp, trilinear].map(|pictures| pictures.each_ref().map(error));
    // Runs share a footprint and terms are merged, which must matter less than the choice of filter.
    let halfway = (sharp[1] + trilinear[1]) / 2.0;
    assert!(sharp[0] < halfway && halfway < trilinear[0], "sharp {sharp:?}, trilinear {trilinear:?}");
}

#[test]
fn material_that_is_given_nothing_looks_as_it_did() {
    let (mut scene, view) = still_life();
    scene.materials[0].base_color_map = Some(scene.add_texture(swirls()));
    let remapped = remapper(&bake(&scene, &view, &[0, 1, 2, 3])).render_image().unwrap();
    assert_alike(&remapped, &render(&scene, &view), 0.5, 8.0);
}

#[test]
fn twelve_sources_of_different_sizes_show_at_once() {
    let mut scene = Scene::default();
    let card = |i| add_card(&mut scene, Material::unlit([0.0; 3]), [i as f32 * 10.0 - 55.0, 0.0, 0.0], [10.0, 8.0]);
    let live: Vec<usize> = (0..12).map(card).collect();
    let mut remapper = remapper(&bake(&scene, &straight_on([120, 8]), &live));
    let color = |i: u32| [i as u8 * 20, 255 - i as u8 * 9, 77, 255];
    for i in 0..12 {
        remapper.set_picture(&i.to_string(), &flat([1 + i * i, 150 - 13 * i], color(i)), Fit::Stretch).unwrap();
    }
    let picture = remapper.render_image().unwrap();
    (0..120).for_each(|x| assert_near(picture.srgb8_at(x, 4), color(x / 10), 0));
}

#[test]
fn grey_source_picks_from_a_colour_table() {
    let mut remapper = remapper(&bake(&screen([4.0, 1.0]), &cell_for_pixel([4, 1]), &[0]));
    let greys = Picture::from_fn([4, 1], |x, _| [0, 85, 204, 255].map(|grey| [grey, grey, grey, 255])[x as usize]);
    remapper.set_picture("screen", &greys, Fit::Stretch).unwrap();
    remapper.set_table("screen", &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3], [1.0; 3]]).unwrap();
    // 204 lies 0.4 of the way from the third colour to the fourth, and that much light is level 170.
    let expected = [[255, 0, 0, 255], [0, 255, 0, 255], [170, 170, 170, 255], [255; 4]];
    assert_eq!(*remapper.render_image().unwrap().to_srgb8(), expected);
    remapper.set_table("screen", &[]).unwrap();
    assert_eq!(remapper.render_image().unwrap(), greys);
}

#[test]
fn outline_lies_outside_the_surface_with_no_gap() {
    // The card's edges are at x = 7.5 and 24.5, on a green background.
    let mut view = straight_on([32, 32]);
    view.settings.background = Some([0.0, 1.0, 0.0]);
    let mut map = bake(&screen([17.0; 2]), &view, &[0]);
    assert_says(map.outline("screen", [1.0; 3], f32::NAN), "width");
    map.outline("screen", [1.0, 0.0, 0.0], 3.0).unwrap();
    let picture = remapper(&map).render_image().unwrap();
    let (red, green) = ([255, 0, 0, 255], [0, 255, 0, 255]);
    for (x, expected) in (3..).zip([green, [188, 188, 0, 255], red, red, [188, 0, 188, 255], BLUE]) {
        assert_near(picture.srgb8_at(x, 16), expected, 1);
        assert_near(picture.srgb8_at(16, 31 - x), expected, 1);
    }
}

fn texture(format: TextureFormat, usage: TextureUsages, picture: &Picture) -> wgpu::Texture {
    let [width, height] = picture.size();
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let bytes = match format {
        TextureFormat::Rgba32Float => bytemuck::cast_slice(&picture.to_linear()).to_vec(),
        TextureFormat::Bgra8Unorm => picture.to_srgb8().iter().flat_map(|&[r, g, b, a]| [b, g, r, a]).collect(),
        _ => picture.to_srgb8().concat(),
    };
    let renderer = renderer();
    renderer.device().create_texture_with_data(renderer.queue(), &descriptor, Default::default(), &bytes)
}

#[test]
fn applications_texture_shows_as_the_same_picture_does() {
    let mut remapper = remapper(&bake(&screen([40.0, 20.0]), &straight_on([48, 24]), &[0]));
    let source = Picture::from_fn([70, 50], |x, y| [x as u8 * 3, y as u8 * 5, 99, 255 - x as u8]);
    let cases = [
        (TextureFormat::Rgba8Unorm, Fit::Stretch, &[][..]),
        (TextureFormat::Rgba8UnormSrgb, Fit::Fit, &[]),
        (TextureFormat::Bgra8Unorm, Fit::Fill, &[]),
        (TextureFormat::Rgba32Float, Fit::Fit, &[[1.0, 0.2, 0.1], [0.1, 0.2, 1.0]]),
    ];
    for (format, fit, table) in cases {
        remapper.set_table("screen", table).unwrap();
        remapper.set_picture("screen", &source, fit).unwrap();
        let expected = remapper.render_image().unwrap();
        remapper.set_picture("screen", &flat([1, 1], BLUE), fit).unwrap();
        remapper.render_image().unwrap();
        remapper.set_texture("screen", &texture(format, TextureUsages::TEXTURE_BINDING, &source), fit).unwrap();
        assert_alike(&remapper.render_image().unwrap(), &expected, 0.4, 1.0);
    }
    let unbound = texture(TextureFormat::Rgba8Unorm, TextureUsages::COPY_DST, &source);
    assert_says(remapper.set_texture("screen", &unbound, Fit::Stretch), "TEXTURE_BINDING");
}

#[test]
fn drawn_texture_can_feed_another_map_frame_after_frame() {
    let mut inner = remapper(&bake(&screen([8.0; 2]), &straight_on([16, 16]), &[0]));
    let mut outer = remapper(&bake(&screen([16.0; 2]), &cell_for_pixel([16, 16]), &[0]));
    outer.set_texture("screen", &inner.draw().unwrap(), Fit::Stretch).unwrap();
    for source in [ramps([8, 8]), swirls()] {
        inner.set_picture("screen", &source, Fit::Stretch).unwrap();
        inner.draw().unwrap();
        assert_eq!(outer.render_image().unwrap(), inner.render_image().unwrap());
    }
}

#[test]
fn pictures_in_flight_keep_the_source_they_started_with() {
    let map = bake(&screen([8.0; 2]), &straight_on([8, 8]), &[0]);
    let (mut remapper, mut other) = (remapper(&map), remapper(&map));
    let pending = [10, 20, 30].map(|level| {
        remapper.set_picture("screen", &flat([8, 8], [level, 0, 0, 255]), Fit::Stretch).unwrap();
        remapper.start().unwrap()
    });
    assert_eq!(pending.map(|pending| remapper.finish(pending).unwrap().srgb8_at(4, 4)[0]), [10, 20, 30]);
    assert_says(other.finish(remapper.start().unwrap()), "another remapper");
}

#[test]
fn map_larger_than_one_binding_gives_the_same_picture() {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).expect("install lavapipe");
    let required_limits = wgpu::Limits { max_storage_buffer_binding_size: 16 << 10, ..Default::default() };
    let small = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&small)).unwrap();
    let (scene, view) = still_life();
    let map = bake(&scene, &view, &[0, 1]);
    let in_bands = show_sources(&mut Remapper::new(&Renderer::new(&device, &queue), &map, Precision::Srgb8).unwrap());
    assert_alike(&in_bands, &show_sources(&mut remapper(&map)), 0.05, 1.0);
}

#[test]
fn map_may_be_wider_than_a_texture_or_only_a_region() {
    let mut view = straight_on([9000, 4]);
    let source = Picture::from_fn([900, 1], |x, _| [(x / 4) as u8, 0, 0, 255]);
    let show = |view: &_| {
        let mut remapper = remapper(&bake(&screen([9000.0, 4.0]), view, &[0]));
        remapper.set_picture("screen", &source, Fit::Stretch).unwrap();
        (remapper.render_image().unwrap(), remapper.draw().is_ok())
    };
    let (whole, drawn) = show(&view);
    assert_eq!((whole.srgb8_at(8980, 2), drawn), ([224, 0, 0, 255], false));
    view.region = Some(Region { origin: [8001, 1], size: [50, 2] });
    let (part, drawn) = show(&view);
    assert_eq!((part.size(), part.srgb8_at(19, 0), drawn), ([50, 2], [200, 0, 0, 255], true));
}

#[test]
fn what_cannot_be_baked_is_refused_and_what_is_lost_is_told() {
    let (mut scene, view) = (screen([8.0; 2]), straight_on([8, 8]));
    let refused = |change: fn(&mut subline::View), live: &[usize]| {
        let mut view = view.clone();
        change(&mut view);
        renderer().bake(&scene, &view, live)
    };
    assert_says(refused(|view| view.settings.overflow = Overflow::Drop, &[0]), "drop rule");
    assert_says(refused(|view| view.settings.show = Show::Slots, &[0]), "debug view");
    assert_says(refused(|view| view.size = [30_000; 2], &[0]), "at most");
    assert_says(refused(|_| (), &[]), "live materials");
    assert_says(refused(|_| (), &[7]), "material 7");

    let holes = scene.add_texture(flat([1, 1], [0; 4]));
    add_card(&mut scene, Material::unlit([1.0; 3]).translucent(1.0).textured(holes), [50.0, 0.0, 0.0], [1.0; 2]);
    let map = bake(&scene, &view, &[0, 1]);
    let told =
        ["live material \"1\" keeps only the colours of its base colour map", "live material \"1\" does not show"];
    assert_eq!((map.warnings(), map.live_pixels()), (&told.map(String::from)[..], 64));
    assert_says(remapper(&map).set_color("scren", [0.0; 3]), "there are: \"screen\", \"1\"");
}
