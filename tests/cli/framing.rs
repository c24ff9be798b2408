//! What a fitted camera allows for, and a file's camera in a picture of another shape.

use subline::glam::DVec3;
use subline::stage::{Goal, Options, Stage, Task};
use subline::{AlphaMode, Material, Mesh, Picture, Scene, Topology, Transform, builtin};

use super::Desk;

/// Adds something to a scene whose material 0 is plain.
type Part = fn(&mut Scene);

fn put(scene: &mut Scene, mesh: Mesh, at: [f64; 3]) {
    let node = scene.add_mesh(mesh);
    scene.nodes[node].transform = Transform::at(at);
}

fn ball(scene: &mut Scene) {
    put(scene, builtin::sphere(1.0, 32, 0), [0.0; 3]);
}

fn points(positions: Vec<[f32; 3]>) -> Mesh {
    let mut mesh = Mesh::default();
    (mesh.topology, mesh.indices, mesh.positions) =
        (Topology::Points, (0..positions.len() as u32).collect(), positions);
    mesh
}

fn cloud(scene: &mut Scene) {
    put(scene, points(builtin::sphere(1.0, 32, 0).positions), [0.0; 3]);
}

fn cube(scene: &mut Scene) {
    put(scene, builtin::cuboid([1.0; 3], 0), [0.0; 3]);
}

fn blended(alpha: f32) -> Material {
    let mut material = Material::default().named("floor");
    (material.alpha_mode, material.base_color[3]) = (AlphaMode::Blend, alpha);
    material
}

fn floor(scene: &mut Scene, material: Material) {
    let mut mesh = Mesh::polygon(&[[-50., 0., 50.], [50., 0., 50.], [50., 0., -50.], [-50., 0., -50.]], 0);
    (mesh.material, mesh.uvs[0]) = (scene.add_material(material), vec![[0., 1.], [1., 1.], [1., 0.], [0., 0.]]);
    put(scene, mesh, [0.0, -1.0, 0.0]);
}

/// The bounds that are framed, and the warnings.
fn framed(parts: &[Part], framing: &str) -> (Option<[DVec3; 2]>, String) {
    let (mut scene, mut options) = (Scene::default(), Options::new(Task::Render));
    scene.add_material(Material::default());
    parts.iter().for_each(|part| part(&mut scene));
    let stage = Stage::new("model", scene, options.set("framing", framing).unwrap(), Goal::Picture).unwrap();
    (stage.extent().bounds(), stage.scene.warnings.concat())
}

#[test]
fn what_cannot_be_seen_is_left_out_with_a_word() {
    let nuisances: [(&str, Part); 8] = [
        ("speck", |scene| {
            put(scene, Mesh::polygon(&[[0., 0., 0.], [0.01, 0., 0.], [0., 0.01, 0.]], 0), [2000., 0., 0.])
        }),
        ("fine speck", |scene| put(scene, builtin::sphere(0.01, 128, 0), [0., -60., 30.])),
        ("point", |scene| put(scene, points(vec![[0.0; 3]]), [0., 0., 20.])),
        ("points all round", |scene| put(scene, points(vec![[90., 0., 0.], [-1e6, 5., 0.], [0., 0., -400.]]), [0.; 3])),
        ("clear floor", |scene| floor(scene, blended(0.0))),
        ("faint floor", |scene| floor(scene, blended(0.1))),
        ("cut floor", |scene| {
            let mut material = blended(0.4);
            material.alpha_mode = AlphaMode::Mask;
            floor(scene, material);
        }),
        ("painted shadow", |scene| {
            let spot = Picture::from_fn([32, 32], |x, y| [0, 0, 0, if x / 4 == 4 && y / 4 == 4 { 255 } else { 0 }]);
            let map = scene.add_texture(spot);
            floor(scene, blended(1.0).textured(map));
        }),
    ];
    for (model, (name, nuisance)) in
        [ball, cloud, cube].into_iter().flat_map(|model: Part| nuisances.map(|n| (model, n)))
    {
        let (clean, (bounds, said)) = (framed(&[model], "visible"), framed(&[model, nuisance], "visible"));
        assert_eq!((bounds, clean.1.as_str()), (clean.0, ""), "{name}");
        assert!(said.contains("--framing all"), "{name}: {said}");
        let (all, said) = framed(&[model, nuisance], "all");
        assert!(all != bounds && said.is_empty(), "{name}: {said}");
    }
}

#[test]
fn a_spike_from_a_stray_vertex_is_left_out() {
    let spiked: Part = |scene| {
        let positions = &mut scene.meshes[0].positions;
        let inner = positions.iter().position(|point| point.iter().all(|value| (0.3..0.8).contains(value))).unwrap();
        positions[inner] = [900.0, 400.0, 700.0];
    };
    let fine: Part = |scene| put(scene, builtin::sphere(1.0, 64, 0), [0.0; 3]);
    assert_eq!(framed(&[fine, spiked], "visible").0, framed(&[fine], "all").0);
}

#[test]
fn what_can_be_seen_is_framed_however_far_or_thin() {
    let parts: [(&str, Part); 7] = [
        ("twin", |scene| put(scene, builtin::cuboid([2.0; 3], 0), [500., 0., 0.])),
        ("distant cloud", |scene| put(scene, points(builtin::sphere(1.0, 32, 0).positions), [500., 0., 0.])),
        ("moon", |scene| put(scene, builtin::sphere(0.15, 8, 0), [6., 0., 0.])),
        ("mast", |scene| put(scene, Mesh::polygon(&[[0., 0., 0.], [0.002, 0., 0.], [0., 12., 0.]], 0), [0., 0.5, 0.])),
        ("solid floor", |scene| floor(scene, Material::default())),
        ("tinted floor", |scene| floor(scene, blended(0.5))),
        ("glass case", |scene| {
            let glass = scene.add_material(blended(0.1));
            put(scene, builtin::sphere(1.5, 8, glass), [0.0; 3]);
        }),
    ];
    for (model, (name, part)) in [ball, cloud].into_iter().flat_map(|model: Part| parts.map(|part| (model, part))) {
        assert_eq!(framed(&[model, part], "visible"), framed(&[model, part], "all"), "{name}");
    }
    // However many points there are, they cover no more than the solid that they outline.
    let dense: Part = |scene| put(scene, points(builtin::sphere(1.0, 400, 0).positions), [0.0; 3]);
    assert_eq!(framed(&[dense, parts[0].1], "visible"), framed(&[dense, parts[0].1], "all"));
    let clear: Part = |scene| floor(scene, blended(0.0));
    assert_eq!(framed(&[clear], "visible"), framed(&[clear], "all"));
}

#[test]
fn a_camera_that_states_its_aspect_is_never_cropped() {
    let desk = Desk::new();
    // Each sees a width of 8 and a height of 4 at a distance of 1.
    let lenses = [
        format!(r#""perspective", "perspective": {{"yfov": {}, "aspectRatio": 2, "znear": 0.1}}"#, 2.0 * 2f64.atan()),
        r#""orthographic", "orthographic": {"xmag": 4, "ymag": 2, "znear": 0, "zfar": 9}"#.into(),
    ];
    for lens in lenses {
        let rest = r#""asset": {"version": "2.0"}, "nodes": [{"camera": 0}], "scenes": [{"nodes": [0]}]"#;
        desk.write("a.gltf", format!(r#"{{"cameras": [{{"type": {lens}}}], {rest}}}"#));
        for (size, zoom, focal) in
            [([80, 80], 1, 10.0), ([40, 80], 1, 5.0), ([80, 40], 1, 10.0), ([160, 40], 1, 10.0), ([80, 80], 2, 20.0)]
        {
            let mut options = Options::new(Task::Render);
            options.set("size", format!("{}x{}", size[0], size[1])).unwrap().set("zoom", zoom.to_string()).unwrap();
            let stage = Stage::load(Some(&desk.path("a.gltf")), &options, Goal::Picture).unwrap();
            assert!((stage.view.camera.focal_length(size[1]) - focal).abs() < 1e-9, "{lens} at {size:?}");
        }
        let camera = Scene::load(desk.path("a.gltf")).unwrap().camera(0).unwrap();
        assert!((subline::View::new(camera, [80, 80]).camera.focal_length(80) - 10.0).abs() < 1e-9);
    }
}
