//! FBX, as text and as binary.

use subline::glam::{DVec3, Vec2, Vec3};
use subline::import::{Cause, Limits};
use subline::{AlphaMode, Reflectance, Scene};

use crate::fbx_builder::Value::{Bytes, Longs, Reals, Wholes};
use crate::fbx_builder::*;
use crate::support::*;

const MODEL: i64 = 1;
const MESH: i64 = 2;
const BROWN: [u8; 4] = [120, 70, 20, 255];

/// FBX's ticks in a second.
const SECOND: i64 = 46_186_158_000;

/// The outline, in metres.
fn outline() -> Fbx {
    let mut file = Fbx::default();
    file.settings = vec![("UnitScaleFactor", &[100.0])];
    file.attach(0, "Model", "Mesh", Vec::new());
    let corners = leaf("PolygonVertexIndex", Wholes(vec![0, 1, 2, 3, 4, !5]));
    file.attach(MODEL, "Geometry", "Mesh", vec![leaf("Vertices", Reals(OUTLINE.concat())), corners]);
    file
}

fn both(file: &Fbx) -> [Scene; 2] {
    [file.text(), file.binary()].map(|bytes| load("model", bytes))
}

/// Where the vertex that starts at (1, 0, 0) is, by the formulas of morphing and skinning.
fn first_vertex(scene: &Scene) -> [f32; 3] {
    let placement = scene.placements().remove(0);
    let mesh = &scene.meshes[placement.mesh];
    let vertex = mesh.positions.iter().position(|position| *position == [1., 0., 0.]).unwrap();
    let moves = mesh.morph_targets.iter().zip(placement.weights.iter());
    let local = (Vec3::X + moves.map(|(target, weight)| Vec3::from(target.positions[vertex]) * *weight).sum::<Vec3>())
        .as_dvec3();
    let Some((joints, weights)) = mesh.joints.first().zip(mesh.weights.first()) else {
        return placement.transform.transform_point3(local).as_vec3().into();
    };
    let pull = |i: usize| {
        placement.joints[usize::from(joints[vertex][i])].transform_point3(local) * f64::from(weights[vertex][i])
    };
    (0..4).map(pull).sum::<DVec3>().as_vec3().into()
}

#[test]
fn concave_face_is_read_from_text_and_binary() {
    both(&outline()).iter().for_each(|scene| assert_outline(scene, 1.0, "plain"));
    let text = String::from_utf8(outline().text()).unwrap();
    assert_outline(&load("a.fbx", format!("\u{feff}{}", text.replace('\n', "\r\n"))), 1.0, "mark and CR LF");
    assert_outline(&load("a.fbx", text.replace('\n', "\r")), 1.0, "CR");
}

#[test]
fn axes_and_units_become_y_up_and_metres() {
    let mut file = outline();
    file.settings =
        vec![("UnitScaleFactor", &[1.0]), ("UpAxis", &[2.0]), ("FrontAxis", &[1.0]), ("FrontAxisSign", &[-1.0])];
    file.settings.extend([("CoordAxis", &[0.0][..]), ("CoordAxisSign", &[1.0]), ("UpAxisSign", &[1.0])]);
    file.extend(MODEL, properties(&[("Lcl Translation", &[99., 200., 300.])]));
    both(&file).iter().for_each(|scene| assert_near(first_vertex(scene), [1., 3., -2.]));
}

#[test]
fn pivots_and_geometric_transforms_place_a_mesh_and_hidden_ones_are_not_drawn() {
    let mut file = outline();
    let turn = [
        ("Lcl Rotation", &[0., 0., 90.][..]),
        ("RotationPivot", &[1., 0., 0.]),
        ("GeometricTranslation", &[2., 0., 0.]),
    ];
    file.extend(MODEL, properties(&turn));
    let hidden = file.attach(0, "Model", "Mesh", vec![properties(&[("Visibility", &[0.0])])]);
    file.connect(MESH, hidden, None);
    for scene in both(&file) {
        assert_near(first_vertex(&scene), [1., 2., 0.]);
        assert_eq!(scene.triangle_count(), 4);
    }
}

fn with_material(list: &[(&str, &[f64])]) -> (Fbx, i64) {
    let mut file = outline();
    let material = file.attach(MODEL, "Material", "", vec![leaf("ShadingModel", text("phong")), properties(list)]);
    (file, material)
}

#[test]
fn phong_terms_and_each_programs_transparency_are_read() {
    let terms = [
        ("DiffuseColor", &[1., 0.5, 0.][..]),
        ("DiffuseFactor", &[0.5]),
        ("SpecularColor", &[0.25; 3]),
        ("ShininessExponent", &[20.0]),
        ("EmissiveColor", &[0., 1., 0.]),
    ];
    let m = load("a.fbx", with_material(&terms).0.binary()).materials.remove(0);
    assert_eq!((m.reflectance, m.base_color, m.specular), (Reflectance::Phong, [0.5, 0.25, 0., 1.], [0.25; 3]));
    assert_eq!((m.shininess, m.emissive), (20.0, [0., 1., 0.]));
    for (color, factor, alpha) in [(0.0, 1.0, 1.0), (0.75, 1.0, 0.25), (1.0, 0.75, 0.25), (1.0, 1.0, 1.0)] {
        let file = with_material(&[("TransparentColor", &[color; 3]), ("TransparencyFactor", &[factor])]).0;
        let m = load("a.fbx", file.text()).materials.remove(0);
        assert_eq!((m.base_color[3], m.alpha_mode == AlphaMode::Blend), (alpha, alpha < 1.0));
    }
}

/// With a texture of that name, which it may hold itself, and with red vertices.
pub fn textured(name: &str, content: Option<Vec<u8>>) -> Fbx {
    let (mut file, material) = with_material(&[("DiffuseColor", &[0.0; 3])]);
    file.extend(MESH, layer("LayerElementUV", "ByPolygonVertex", leaf("UV", Reals(vec![0.25; 12]))));
    file.extend(MESH, layer("LayerElementColor", "ByVertice", leaf("Colors", Reals([1., 0., 0., 1.].repeat(6)))));
    file.extend(MESH, layer("LayerElementNormal", "ByVertice", leaf("Normals", Reals([0., 0., -1.].repeat(6)))));
    let named = leaf("RelativeFilename", text(name));
    let texture = file.add("Texture", "wood", "", vec![named.clone(), properties(&[("Scaling", &[2., 2., 1.])])]);
    file.connect(texture, material, Some("DiffuseColor"));
    file.attach(
        texture,
        "Video",
        "Clip",
        [named].into_iter().chain(content.map(|bytes| leaf("Content", Bytes(bytes)))).collect(),
    );
    file
}

#[test]
fn texture_is_embedded_or_beside_the_model_and_takes_the_place_of_colours() {
    let folder = Folder::new();
    folder.write("maps/a.png", png(&[BROWN]));
    let beside = folder.load("a.fbx", textured("C:\\art\\maps\\a.png", None).binary());
    for scene in both(&textured("gone.png", Some(png(&[BROWN])))).into_iter().chain([beside]) {
        assert_eq!((base_map(&scene), scene.materials[0].base_color, scene.warnings.len()), (vec![BROWN], [1.0; 4], 0));
        let (mesh, map) = (&scene.meshes[0], scene.materials[0].base_color_map.as_ref().unwrap());
        assert_eq!((map.transform.transform_point2(mesh.uvs[0][0].into()), mesh.colors.len()), (Vec2::splat(0.5), 0));
        assert!(triangles(&scene).iter().all(|&[a, b, c]| (b - a).cross(c - a).z <= 0.0), "wound as the normals say");
    }
    let lost = load("a.fbx", textured("gone.png", None).text());
    assert_eq!((lost.materials[0].base_color, lost.meshes[0].colors[0]), ([1.0; 4], [1., 0., 0., 1.]));
}

#[test]
fn corner_may_have_no_texture_coordinates() {
    let mut file = outline();
    let mut uvs = layer("LayerElementUV", "ByPolygonVertex", leaf("UV", Reals(vec![0.25; 2])));
    uvs.2[1] = leaf("ReferenceInformationType", text("IndexToDirect"));
    uvs.2.push(leaf("UVIndex", Wholes(vec![0, 0, 0, 0, 0, -1])));
    file.extend(MESH, uvs);
    both(&file).iter().for_each(|scene| assert_outline(scene, 1.0, "no coordinates"));
}

#[test]
fn confined_model_reads_no_texture_outside() {
    let folder = Folder::new();
    let secret = folder.write("secret.png", png(&[BROWN]));
    for name in ["../secret.png", secret.to_str().unwrap()] {
        let model = folder.write("inner/a.fbx", textured(name, None).binary());
        let scene = Scene::load_with(&model, &options(|options| options.confine = Some(folder.0.path().join("inner"))))
            .unwrap();
        assert_warns(&scene, "lies outside");
        assert_eq!((scene.pictures.len(), Scene::load(&model).unwrap().pictures.len()), (0, 1));
    }
}

/// The first vertex follows a bone and a blend shape. From second 1 to 3, the bone goes from y = 5 to 9, and the
/// shape, which moves by 8 along z, from 25% to 75%.
pub fn animated() -> Fbx {
    let mut file = outline();
    let bone = file.attach(0, "Model", "LimbNode", vec![properties(&[("Lcl Translation", &[0., 5., 0.])])]);
    let skin = file.attach(MESH, "Deformer", "Skin", Vec::new());
    let at = |y: f64| Reals(subline::glam::DMat4::from_translation(DVec3::Y * y).to_cols_array().into());
    let pulls = [leaf("Indexes", Wholes(vec![0])), leaf("Weights", Reals(vec![0.5]))];
    let cluster = file.attach(
        skin,
        "Deformer",
        "Cluster",
        [pulls, [leaf("Transform", at(-5.0)), leaf("TransformLink", at(5.0))]].concat(),
    );
    file.connect(bone, cluster, None);
    let blend = file.attach(MESH, "Deformer", "BlendShape", Vec::new());
    let channel = file.attach(blend, "Deformer", "BlendShapeChannel", vec![properties(&[("DeformPercent", &[50.0])])]);
    file.attach(
        channel,
        "Geometry",
        "Shape",
        vec![leaf("Indexes", Wholes(vec![0])), leaf("Vertices", Reals(vec![0., 0., 8.]))],
    );

    let span = properties(&[("LocalStart", &[SECOND as f64]), ("LocalStop", &[3.0 * SECOND as f64])]);
    let stack = file.add("AnimationStack", "wave", "", vec![span]);
    let layer = file.attach(stack, "AnimationLayer", "", Vec::new());
    for (target, property, part, values) in
        [(bone, "Lcl Translation", "d|Y", [5., 9.]), (channel, "DeformPercent", "d|DeformPercent", [25., 75.])]
    {
        let node = file.attach(layer, "AnimationCurveNode", "", vec![properties(&[(part, &[0.0])])]);
        file.connect(node, target, Some(property));
        let keys = vec![
            leaf("KeyTime", Longs(vec![SECOND, 3 * SECOND])),
            leaf("KeyValueFloat", Reals(values.into())),
            // Linear.
            leaf("KeyAttrFlags", Wholes(vec![4])),
            leaf("KeyAttrDataFloat", Reals(vec![0.0; 4])),
            leaf("KeyAttrRefCount", Wholes(vec![2])),
        ];
        let curve = file.add("AnimationCurve", "", "", keys);
        file.connect(curve, node, Some(part));
    }
    file
}

#[test]
fn skin_and_blend_shape_follow_the_take_from_its_start() {
    for mut scene in both(&animated()) {
        assert_near(first_vertex(&scene), [1., 0., 4.]);
        assert_eq!((scene.animations[0].name.as_str(), scene.animations[0].duration()), ("wave", 2.0));
        scene.animate(0, 1.5).unwrap();
        assert_near(first_vertex(&scene), [1., 3., 5.]);
        // The other vertices have no weight, and stay with their node.
        let own = usize::from(scene.meshes[0].joints[0][1][0]);
        assert!(scene.placements()[0].joints[own].abs_diff_eq(subline::glam::DMat4::IDENTITY, 1e-9));
    }
}

#[test]
fn geometry_that_cannot_be_trusted_is_refused() {
    let mut stray = outline();
    stray.objects[1].2[1] = leaf("PolygonVertexIndex", Wholes(vec![0, 9, !2]));
    assert_refused("a.fbx", stray.binary(), &["out of range"]);
    for (whole, end) in [(animated().text(), 2), (animated().binary(), 14)] {
        (24..whole.len() - end).step_by(7).for_each(|length| assert_refused("a.fbx", &whole[..length], &["cut off"]));
    }
}

#[test]
fn limits_hold() {
    let mut file = textured("a.png", Some(png(&[BROWN; 2])));
    file.attach(MODEL, "Model", "Null", Vec::new());
    type Change = fn(&mut Limits);
    let cases: [(&str, Change); 5] = [
        ("triangles", |limits| limits.triangles = 3),
        ("polygon_corners", |limits| limits.polygon_corners = 5),
        ("node_depth", |limits| limits.node_depth = 1),
        ("decoded_bytes", |limits| limits.decoded_bytes = 20_000),
        ("texture_pixels", |limits| limits.texture_pixels = 1),
    ];
    for (name, change) in cases {
        let error = load_with("a.fbx", file.binary(), |options| change(&mut options.limits)).expect_err(name);
        assert!(matches!(error.cause, Cause::TooLarge { limit, .. } if limit == name), "{error}");
    }
}
