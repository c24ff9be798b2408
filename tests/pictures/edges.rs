//! Edge lines. They are white on black here, so the sum of a picture is their length times their width.

use std::f32::consts::{PI, TAU};

use subline::glam::{DMat4, DQuat, DVec3, Vec2, Vec3, vec2, vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

const SIDE: u32 = 96;
/// Pixels in a unit of a flat view.
const SCALE: f32 = SIDE as f32 / 2.0;
const WIDTH: f32 = 2.0;

fn inked(view: View, edges: Edges) -> View {
    view.with(|view| {
        let settings = &mut view.settings;
        (settings.edges, settings.edge_color, settings.line_width) = (edges, WHITE, WIDTH);
        (settings.samples, settings.precision) = (Samples::X64, Precision::Linear);
    })
}

fn front(edges: Edges) -> View {
    inked(flat_view([SIDE; 2]), edges)
}

fn black(meshes: impl IntoIterator<Item = Mesh>) -> Scene {
    scene_of(meshes.into_iter().map(|mesh| (mesh, Material::unlit([0.0; 3]).with(|m| m.double_sided = true))))
}

/// The length of all lines, in units of a flat view.
fn length(picture: &Picture) -> f32 {
    mean(picture, 0) * (SIDE * SIDE) as f32 / WIDTH / SCALE
}

/// Within 2%, which is more than the ends and the crossings of lines come to here.
#[track_caller]
fn assert_length(case: &str, scene: &Scene, view: &View, expected: f32) {
    assert_near(case, &[length(&draw(scene, view))], &[expected], expected * 0.02);
}

/// Every triangle with vertices of its own and no normals, as in STL.
fn soup(mesh: &Mesh) -> Mesh {
    let positions = mesh.indices.iter().map(|&index| mesh.positions[index as usize]).collect();
    Mesh::new(positions, (0..mesh.indices.len() as u32).collect(), 0)
}

fn half_square() -> Mesh {
    card(Vec3::ZERO, Vec3::X / 2.0, Vec3::Y / 2.0)
}

fn pixel_of(view: &View, point: Vec3) -> Vec2 {
    let seen = view.camera.rotation.inverse() * (point.as_dvec3() - view.camera.eye);
    let pixels = match view.camera.projection {
        Projection::Orthographic(half) => 1.0 / half,
        Projection::Perspective(fov) => 1.0 / (fov / 2.0).to_radians().tan() / -seen.z,
        _ => unreachable!(),
    };
    (vec2(seen.x as f32, -seen.y as f32) * pixels as f32 + 1.0) * SCALE
}

/// Pixels that lie wholly on one of the lines are white, and those clear of all are black.
#[track_caller]
fn assert_lines(scene: &Scene, view: &View, lines: &[[Vec3; 2]]) {
    let view = view.clone().with(|view| view.settings.line_width = 4.0);
    let (picture, mut inked) = (draw(scene, &view), 0);
    for (x, y) in (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE)) {
        let center = vec2(x as f32, y as f32) + 0.5;
        let places = lines.iter().map(|ends| {
            let [a, b] = ends.map(|end| pixel_of(&view, end));
            let along = (center - a).dot((b - a).normalize());
            ((center - a).perp_dot((b - a).normalize()).abs(), along.min(a.distance(b) - along))
        });
        // Half a pixel's diagonal is 0.71.
        let is_on = places.clone().any(|(aside, inwards)| aside < 1.29 && inwards > 4.0);
        let is_clear = places.clone().all(|(aside, inwards)| aside > 2.71 || inwards < -4.0);
        let is_at_an_end = lines.iter().flatten().any(|&end| pixel_of(&view, end).distance(center) < 4.0);
        let value = picture.linear_at(x, y)[0];
        let holds = if is_on { value > 0.99 } else { !is_clear || is_at_an_end || value == 0.0 };
        require(holds, "lines", &picture, &picture, format!("{value} at {x},{y} in {:?}", view.camera));
        inked += u32::from(is_on);
    }
    assert!(inked > 50);
}

#[test]
fn a_cube_shows_its_nine_near_edges_whole_and_nothing_else() {
    let cube = builtin::cuboid([1.0; 3], 0);
    let near = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0]].into_iter().flat_map(|[a, b]| {
        let ends = [-1.0, 1.0].map(|end| vec3(end, a, b) / 2.0);
        [ends, ends.map(|p| vec3(p.z, p.x, p.y)), ends.map(|p| vec3(p.y, p.z, p.x))]
    });
    let near: Vec<_> = near.collect();
    let culled = scene_of([(cube.clone(), Material::unlit([0.0; 3]))]);
    for (scene, edges) in [(black([soup(&cube)]), Edges::Sharp), (black([cube]), Edges::All), (culled, Edges::Sharp)] {
        for eye in [[2.0, 1.4, 3.0], [3.0, 0.9, 1.0]] {
            for view in both_projections(view_from(eye, [0.0; 3], [SIDE; 2]), 1.0) {
                assert_lines(&scene, &inked(view, edges), &near);
            }
        }
    }
}

#[test]
fn a_line_does_not_sink_into_a_valley_or_a_slope() {
    let corners = [[-0.2, 0.8], [0.0, 0.0], [0.3, 0.8]].map(|[x, z]| [-9.0, 9.0].map(|y| [x * 20.0, y, z * 40.0]));
    let valley = Mesh::new(corners.concat(), vec![0, 2, 3, 0, 3, 1, 2, 4, 5, 2, 5, 3], 0);
    let far = inked(view_from([0.0, 0.0, 50.0], [0.0; 3], [SIDE; 2]), Edges::Sharp);
    let far = far.with(|view| view.camera.projection = Projection::Orthographic(1.0));
    assert_length("valley", &black([valley]), &far, 2.0);

    // Two quads of a floor that runs past the eye, and so is clipped.
    let halves = [-1.0, 1.0].map(|side| [[0.0, 0.0, -90.0], [side * 90.0, 0.0, 0.0], [0.0, 0.0, 90.0]]);
    let floor = black([Mesh::new(halves.concat(), vec![0, 1, 2, 3, 5, 4], 0)]);
    let view = inked(view_from([0.2, 0.3, 3.0], [0.0; 3], [SIDE; 2]), Edges::All);
    let picture = draw(&floor, &view);
    let along = (pixel_of(&view, Vec3::ZERO) - pixel_of(&view, Vec3::Z)).normalize();
    for row in [55, 70, 90] {
        let cut: f32 = (0..SIDE).map(|x| picture.linear_at(x, row)[0]).sum();
        assert_near("floor", &[cut], &[WIDTH / along.y.abs()], 0.1);
    }
}

#[test]
fn a_curved_surface_gets_its_outline_alone_whatever_it_shares() {
    let ball = builtin::sphere(0.8, 64, 0);
    let view = inked(view_from([1.0, 2.0, 4.0], [0.0; 3], [SIDE; 2]), Edges::Sharp);
    let [near, parallel] = both_projections(view, 1.0);
    // The cone of sight touches the ball on a circle nearer the eye.
    let aside = near.camera.rotation.as_quat() * Vec3::X * 0.8 * (21.0 / (21.0 - 0.64_f32)).sqrt();
    for mesh in [soup(&ball), ball] {
        assert_length("parallel", &black([mesh.clone()]), &parallel, TAU * 0.8);
        assert_length("perspective", &black([mesh]), &near, TAU * (pixel_of(&near, aside).x / SCALE - 1.0));
    }
    assert_length("cylinder", &black([builtin::cylinder(0.5, 1.5, 48, 0)]), &front(Edges::Sharp), 5.0);
}

#[test]
fn all_draws_polygons_and_sharp_only_their_border() {
    let corners = vec![[-0.5, -0.5, 0.0], [0.5, -0.5, 0.0], [0.5, 0.5, 0.0], [-0.5, 0.5, 0.0]];
    let empty = Mesh::new(corners, Vec::new(), 0);
    let triangles = empty.clone().with(|mesh| mesh.indices = vec![0, 1, 2, 0, 2, 3]);
    assert_length("sharp", &black([triangles.clone()]), &front(Edges::Sharp), 4.0);
    assert_length("triangles", &black([triangles]), &front(Edges::All), 4.0 + 2_f32.sqrt());
    let quads = [
        ("quad", empty.clone().with(|mesh| mesh.push_polygon(&[0, 1, 2, 3]))),
        ("patch", empty.clone().with(|mesh| mesh.push_patch([0, 1, 2, 3]))),
        ("with a triangle of no area", empty.with(|mesh| mesh.push_polygon(&[0, 1, 1, 2, 3]))),
    ];
    quads.into_iter().for_each(|(case, mesh)| assert_length(case, &black([mesh]), &front(Edges::All), 4.0));
}

#[test]
fn each_format_with_polygons_keeps_them() {
    // A square, and on its upper side a house's gable of five corners.
    let points = "-.5 -.5 0\n.5 -.5 0\n.5 0 0\n-.5 0 0\n.5 .3 0\n0 .8 0\n-.5 .3 0\n".replace('.', "0.");
    let faces = "4 0 1 2 3\n5 3 2 4 5 6\n";
    let obj = format!("v {}\nf 1 2 3 4\nf 4 3 5 6 7\n", points.trim().replace('\n', "\nv "));
    let axes = "property float x\nproperty float y\nproperty float z\n";
    let list = "element face 2\nproperty list uchar int vertex_indices\n";
    let ply = format!("ply\nformat ascii 1.0\nelement vertex 7\n{axes}{list}end_header\n{points}{faces}");
    let fbx = format!(
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\n}}\n\
         GlobalSettings: {{\nProperties70: {{\nP: \"UnitScaleFactor\", \"Number\", \"\", \"A\", 100\n}}\n}}\n\
         Objects: {{\nModel: 1, \"Model::a\", \"Mesh\" {{\n}}\nGeometry: 2, \"Geometry::a\", \"Mesh\" {{\n\
         Vertices: *21 {{\na: {}\n}}\nPolygonVertexIndex: *9 {{\na: 0,1,2,-4,3,2,4,5,-7\n}}\n}}\n}}\n\
         Connections: {{\nC: \"OO\", 1, 0\nC: \"OO\", 2, 1\n}}\n",
        points.trim().replace([' ', '\n'], ",")
    );
    let files = [
        ("a.obj", obj, true),
        ("a.ply", ply, true),
        ("a.off", format!("OFF\n7 2 0\n{points}{faces}"), cfg!(feature = "off")),
        ("a.fbx", fbx, cfg!(feature = "fbx")),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (name, text, _) in files.into_iter().filter(|file| file.2) {
        std::fs::write(folder.path().join(name), text).unwrap();
        let mut scene = Scene::load(folder.path().join(name)).unwrap();
        scene.materials.fill(Material::unlit([0.0; 3]));
        let border = 2.6 + 2_f32.sqrt();
        assert_length(name, &scene, &front(Edges::Sharp), border);
        assert_length(name, &scene, &front(Edges::All), border + 1.0);
    }
}

#[test]
fn seams_of_rounding_materials_and_doubled_faces_get_no_line() {
    let both_ways = soup(&half_square()).with(|mesh| mesh.indices.extend([2, 1, 0, 5, 4, 3]));
    assert_length("doubled", &black([both_ways]), &front(Edges::Sharp), 4.0);
    let rounded = soup(&half_square()).with(|mesh| mesh.positions[0][2] = PI.sin());
    assert_length("rounded", &black([rounded]), &front(Edges::Sharp), 4.0);
    let mut halves = black([0, 3].map(|first| half_square().with(|m| m.indices = m.indices[first..][..3].into())));
    (halves.nodes[0].meshes, halves.nodes[1].meshes) = (vec![0, 1], Vec::new());
    assert_length("materials", &halves, &front(Edges::Sharp), 4.0);
}

#[test]
fn lines_follow_instances_and_a_fold_that_a_morph_makes() {
    let mut scene = black([half_square()]);
    let place = |x: f64| DMat4::from_translation(DVec3::X * x) * DMat4::from_scale(DVec3::new(x, 1.0, 1.0));
    scene.nodes[0].instances = vec![place(-0.5), place(0.5)];
    assert_length("instances", &scene, &front(Edges::Sharp), 6.0);

    let mut scene = black([soup(&half_square())]);
    let lifted = vec![[0.0; 3]; 6].with(|offsets| offsets[1][2] = 1.0);
    scene.meshes[0].morph_targets.push(MorphTarget::default().with(|target| target.positions = lifted));
    let mut uploaded = renderer().upload(&scene).unwrap();
    // The fold is the arc tangent of √2 times the weight: 0°, 27° and 33°.
    for (weight, expected) in [(0.0, 4.0), (0.36, 4.0), (0.46, 4.0 + 2_f32.sqrt())] {
        scene.nodes[0].weights = vec![weight];
        let mut renderer = renderer();
        renderer.update(&mut uploaded, &scene).unwrap();
        let picture = renderer.render_image(&uploaded, &front(Edges::Sharp)).unwrap();
        assert_near("fold", &[length(&picture)], &[expected], expected * 0.02);
    }
}

#[test]
fn lines_follow_a_fold_that_a_skin_makes() {
    // The second joint has the lower right corner, and turns it about the diagonal.
    let mut mesh = half_square();
    (mesh.joints, mesh.weights) = (vec![vec![[0; 4], [1; 4], [0; 4], [0; 4]]], vec![vec![[1.0, 0.0, 0.0, 0.0]; 4]]);
    let mut scene = black([mesh.with(|mesh| mesh.joined.clear())]);
    scene.nodes.extend([Node::default(), Node::default()]);
    scene.skins.push(Skin::default().with(|skin| skin.joints = vec![(1, DMat4::IDENTITY), (2, DMat4::IDENTITY)]));
    scene.nodes[0].skin = Some(0);
    let mut uploaded = renderer().upload(&scene).unwrap();
    for (degrees, edges, has_diagonal) in
        [(27.0, Edges::Sharp, false), (33.0, Edges::Sharp, true), (27.0, Edges::All, true)]
    {
        let turn = DQuat::from_axis_angle(DVec3::new(1.0, 1.0, 0.0).normalize(), f64::to_radians(degrees));
        scene.nodes[2].transform.rotation = turn;
        let mut renderer = renderer();
        renderer.update(&mut uploaded, &scene).unwrap();
        let picture = renderer.render_image(&uploaded, &front(edges)).unwrap();
        let moved = (turn.as_quat() * vec3(0.5, -0.5, 0.0)).truncate().distance(Vec2::splat(0.5));
        let expected = 2.0 + 2.0 * moved + if has_diagonal { 2_f32.sqrt() } else { 0.0 };
        assert_near("skin", &[length(&picture)], &[expected], expected * 0.02);
    }
}

#[test]
fn an_outline_under_a_thin_wall_leaves_no_speck() {
    // A hollow within a solid is a box turned inside out. This one comes to within a pixel of the wall before it.
    let hollow = builtin::cuboid([0.5; 3], 0).with(|mesh| mesh.indices.reverse());
    let mut scene = scene_of([hollow, square(0.0)].map(|mesh| (mesh, Material::unlit([0.0; 3]))));
    let turn = DQuat::from_rotation_y(0.5);
    let nearest = (turn * DVec3::new(-0.25, 0.0, 0.25)).z.max((turn * DVec3::splat(0.25)).z);
    scene.nodes[0].transform = Transform::at(DVec3::NEG_Z * (nearest + 0.5 / f64::from(SCALE)));
    scene.nodes[0].transform.rotation = turn;
    scene.nodes[1].transform.scale = DVec3::splat(2.0);
    assert_eq!(length(&draw(&scene, &front(Edges::Sharp))), 0.0);
}

#[test]
fn what_is_in_front_hides_or_dims_them() {
    let mut scene = black([half_square(), card([0.0, 0.0, 0.05], Vec3::X * 2.0, Vec3::Y * 2.0)]);
    assert_eq!(length(&draw(&scene, &front(Edges::Sharp))), 0.0);
    (scene.materials[1].alpha_mode, scene.materials[1].base_color[3]) = (AlphaMode::Blend, 0.75);
    assert_length("behind a veil", &scene, &front(Edges::Sharp), 1.0);
    // The lines of a veil are solid.
    scene.materials[0] = scene.materials[1].clone();
    scene.nodes[1].meshes.clear();
    assert_length("of a veil", &scene, &front(Edges::Sharp), 4.0);
}

#[test]
fn they_are_in_no_shadow_matte_or_data_and_the_ground_has_none() {
    let mut scene = scene_of([(half_square(), plastic(WHITE, 1.0)), (square(-0.5), plastic(WHITE, 1.0))]);
    scene.lights.push(Light::directional([0.6, 0.6, -1.0], 2.0));
    let view = |edges| front(edges).with(|view| view.settings.shadows = Shadows::Fine);
    let [without, with] = [Edges::Off, Edges::All].map(|edges| draw(&scene, &view(edges)));
    // Across the shadow's border, right of the square.
    let strip = |picture: &Picture| (76..92).map(|x| picture.linear_at(x, 40)[0]).collect::<Vec<_>>();
    assert!(strip(&with) == strip(&without) && strip(&with)[0] < strip(&with)[15] && with != without);
    assert_eq!(draw_data(&scene, &view(Edges::All)).depth, draw_data(&scene, &view(Edges::Off)).depth);
    let matte = |edges| draw(&scene, &view(edges).with(|view| view.settings.show = Show::Matte(0)));
    assert_eq!(matte(Edges::All), matte(Edges::Off));

    let mut grounded = black([half_square()]);
    let view = inked(view_from([0.0, 20.0, 20.0], [0.0; 3], [SIDE; 2]), Edges::All);
    let before = length(&draw(&grounded, &view));
    grounded.add_ground(&grounded.extent());
    assert_near("ground", &[length(&draw(&grounded, &view))], &[before], 0.01);
}

#[test]
fn a_region_and_an_address_map_have_the_same_lines() {
    let scene = builtin::housing();
    let view = inked(view_from([3.0, 3.0, 4.0], [0.0; 3], [SIDE; 2]), Edges::Sharp);
    let whole = draw(&scene, &view);
    let region = Region { origin: [37, 41], size: [20, 15] };
    let part = draw(&scene, &view.clone().with(|view| view.region = Some(region)));
    assert!((0..300).all(|i| part.linear_at(i % 20, i / 20) == whole.linear_at(37 + i % 20, 41 + i / 20)));
    assert!(mean(&part, 0) > 0.05);

    let mut renderer = renderer();
    let map = renderer.bake(&black([half_square()]), &front(Edges::Sharp), &[0]).unwrap();
    let remapped = remap::Remapper::new(&renderer, &map, Precision::Linear).unwrap().render_image().unwrap();
    assert_near("baked", &[length(&remapped)], &[4.0], 0.08);
}
