//! 3MF, as CAD programs and slicers save it.

use std::io::Write;

use subline::glam::DVec3;
use subline::import::{Cause, Limits};
use subline::{AlphaMode, Axis, Scene, Wrap};

use crate::support::*;

pub const ROOT: &str = "3D/3dmodel.model";
const ITEM: &str = r#"<item objectid="1"/>"#;
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

pub type Parts = Vec<(&'static str, Vec<u8>)>;

pub fn zip(parts: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, content) in parts {
        let (mut entry, config) =
            archive.new_file(name).compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(content).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn model(head: &str, resources: &str, build: &str) -> Vec<u8> {
    let start = format!("<?xml version=\"1.0\"?>\n<model {head}>");
    format!("{start}\n<resources>\n{resources}\n</resources>\n<build> {build} </build>\n</model>").into()
}

/// An object with the same triangle once for each of these sets of further attributes.
fn object(head: &str, triangles: &[&str]) -> String {
    let vertices =
        r#"<vertex x="0" y="0" z="0"/> <vertex z='0' y="0" x=" 1e0 " /> <vertex x="0" y="1" z="0"></vertex>"#;
    let triangles: String =
        triangles.iter().map(|more| format!(r#"<triangle v1="0" v2="1" v3="2" {more}/>"#)).collect();
    format!("<object {head}><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>")
}

fn assembly(id: usize, components: &[String]) -> String {
    let components: String = components.iter().map(|component| format!("<component {component}/>")).collect();
    format!(r#"<object id="{id}"><components>{components}</components></object>"#)
}

fn single(head: &str, resources: &str) -> Vec<u8> {
    zip(&[(ROOT, model(head, resources, ITEM))])
}

/// Each triangle's material's colour times its first corner's.
fn colors(scene: &Scene) -> Vec<[f32; 4]> {
    let meshes = scene.placements().into_iter().map(|placement| &scene.meshes[placement.mesh]);
    let color = |mesh: &subline::Mesh, corner: u32| {
        let own = mesh.colors.get(corner as usize).unwrap_or(&[1.0; 4]);
        std::array::from_fn(|i| scene.materials[mesh.material].base_color[i] * own[i])
    };
    meshes.flat_map(|mesh| mesh.indices.iter().step_by(3).map(move |&corner| color(mesh, corner))).collect()
}

#[test]
fn units_become_metres_with_z_up() {
    for (head, metres) in [("", 1e-3), (r#"unit="inch""#, 0.0254), (r#"unit="micron""#, 1e-6)] {
        let scene = load("a.zip", single(head, &object(r#"id="1" name="Nut &amp; bolt""#, &[""])));
        assert_eq!(triangles(&scene), [[DVec3::ZERO, DVec3::X * metres, DVec3::Y * metres]]);
        assert_eq!((scene.up, scene.nodes[0].name.as_str(), scene.warnings.len()), (Axis::PlusZ, "Nut & bolt", 0));
    }
}

#[test]
fn a_name_in_the_western_code_page_is_read() {
    let mut part = model("", &object(r#"id="1" name="Gr~n""#, &[""]), ITEM);
    part.iter_mut().filter(|byte| **byte == b'~').for_each(|byte| *byte = 0xfc);
    assert_eq!(load("a.3mf", zip(&[(ROOT, part)])).nodes[0].name, "Grün");
}

#[test]
fn slices_beside_the_mesh_are_passed_over() {
    let slices =
        r#"<s:slicestack id="2"><s:slice><s:vertices><s:vertex x="1" y="2"/></s:vertices></s:slice></s:slicestack>"#;
    assert_eq!(load("a.3mf", single("", &(object(r#"id="1""#, &[""]) + slices))).triangle_count(), 1);
}

pub fn production() -> Parts {
    let head = r#"unit="meter" requiredextensions="q" xmlns:q="http://schemas.microsoft.com/3dmanufacturing/production/2015/06""#;
    let turned = r#"q:path="/3D/Objects/My%20part.model" objectid="1" transform="0 1 0 -1 0 0 0 0 1 5 0 0""#;
    let resources = object(r#"id="1""#, &[""]) + &assembly(2, &[turned.into(), r#"objectid="1""#.into()]);
    let build = r#"<item objectid="2" transform="2 0 0 0 2 0 0 0 2 0 0 7"/> <item objectid="1"/>"#;
    let kind = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
    vec![
        (
            "_rels/.rels",
            format!(r#"<Relationships><Relationship Target="/3D/z/top.model" Type="{kind}"/></Relationships>"#).into(),
        ),
        ("3D/z/top.model", model(head, &resources, build)),
        ("3D/Objects/my part.model", model(r#"unit="centimeter""#, &object(r#"id="1""#, &[""]), "")),
    ]
}

#[test]
fn components_of_other_parts_follow_their_transforms() {
    let scene = load("a.3mf", zip(&production()));
    let seconds: Vec<_> = triangles(&scene).iter().map(|triangle| triangle[1].to_array()).collect();
    assert_eq!((seconds, scene.meshes.len()), (vec![[10., 0.02, 7.], [2., 0., 7.], [1., 0., 0.]], 2));
    assert_refused("a.3mf", zip(&production()[..2]), &["my part.model", "lacks"]);
}

const GROUPS: &str = r##"
    <basematerials id="2"> <base name="red" displaycolor="#FF000000"/> <base name="blue" displaycolor="#0000ff33"/> </basematerials>
    <m:colorgroup id="3"> <m:color color="#FF0000"/> <m:color color="#0000FF33"/> </m:colorgroup>
    <m:compositematerials id="4" matid="2" matindices="1 0"> <m:composite values="0.1 0.3"/> </m:compositematerials>
    <m:multiproperties id="5" pids="2 3"> <m:multi pindices="0 1"/> </m:multiproperties>
    <m:texture2d id="6" path="/3D/Textures/a.png" tilestyleu="mirror" tilestylev="none"/>
    <m:texture2dgroup id="7" texid="6"> <m:tex2coord u="0.25" v="0.25"/> <m:tex2coord u="1" v="1"/> </m:texture2dgroup>
    <m:multiproperties id="8" pids="2 7"> <m:multi pindices="0 1"/> </m:multiproperties>"##;

pub fn painted(triangles: &[&str]) -> Parts {
    let resources = GROUPS.to_owned() + &object(r#"id="1" pid="2" pindex="0""#, triangles);
    vec![(ROOT, model("", &resources, ITEM)), ("3D/Textures/a.png", png(&[[0, 255, 0, 255], [0, 0, 255, 0]]))]
}

#[test]
fn triangle_has_its_own_colour_or_its_objects() {
    let scene = |triangle| load("a.3mf", zip(&painted(&[triangle])));
    for (triangle, color) in [
        ("", RED),
        (r#"p1="1""#, [0., 0., 1., 0.2]),
        (r#"pid="3" p1="1""#, BLUE),
        (r#"pid="4" p1="0""#, [0.75, 0., 0.25, 1.]),
        (r#"pid="5" p1="0""#, [0.8, 0., 0.2, 1.]),
    ] {
        let scene = scene(triangle);
        assert_near(colors(&scene)[0], color);
        assert_eq!((scene.materials[0].alpha_mode == AlphaMode::Blend, scene.warnings.len()), (color[3] < 1.0, 0));
    }
    assert_eq!(scene("").materials[0].name, "red");
    assert_eq!(scene(r#"pid="3" p1="0" p2="1" p3="0""#).meshes[0].colors, [RED, BLUE, RED]);
    assert_warns(&scene(r#"pid="3" p1="9""#), "group 3 lacks");
}

#[test]
fn texture_is_opaque_or_lies_over_the_layer_below() {
    let scene = load("a.3mf", zip(&painted(&[r#"pid="7" p1="0" p2="1" p3="0""#])));
    let material = &scene.materials[0];
    assert_eq!((material.alpha_mode, base_map(&scene)[0]), (AlphaMode::Opaque, [0, 255, 0, 255]));
    assert_eq!(material.base_color_map.as_ref().unwrap().wrap, [Wrap::Mirror, Wrap::Clamp]);
    assert_eq!(scene.meshes[0].uvs[0], [[0.25, 0.75], [1., 0.], [0.25, 0.75]]);

    let layered = painted(&[r#"pid="8" p1="0""#]);
    let scene = load("a.3mf", zip(&layered));
    assert_eq!((base_map(&scene), colors(&scene)), (vec![[0, 255, 0, 255], [255, 0, 0, 255]], vec![[1.0; 4]]));
    assert_warns(&load("a.3mf", zip(&layered[..1])), "a.png");
}

pub fn prusa() -> Parts {
    let volume = |id, key, value| {
        format!(r#"<volume firstid="{id}" lastid="{id}"> <metadata key="{key}" value="{value}"/> </volume>"#)
    };
    let volumes = volume(1, "volume_type", "SupportBlocker") + &volume(2, "extruder", "2");
    vec![
        (ROOT, model("", &object(r#"id="1""#, &["", "", "", r#"slic3rpe:mmu_segmentation="0C""#]), ITEM)),
        ("Metadata/Slic3r_PE_model.config", format!(r#"<config><object id="1">{volumes}</object></config>"#).into()),
        (
            "Metadata/Slic3r_PE.config",
            "; extruder_colour = #FF0000;\"\";\n; filament_colour = #000000;#0000FF;#FFFFFF\n".into(),
        ),
    ]
}

pub fn bambu() -> Parts {
    let parts = object(r#"id="2""#, &["", r#"paint_color="44483""#]) + &object(r#"id="3""#, &[""]);
    let components = [2, 3].map(|id| format!(r#"p:path="/3D/Objects/o.model" objectid="{id}""#));
    let settings = r#"<config><object id="1"> <metadata key="name" value="Lid"/> <metadata key="extruder" value="2"/>
        <part id="2" subtype="normal_part"/> <part id="3" subtype="negative_part"/> </object></config>"#;
    vec![
        (ROOT, model("", &assembly(1, &components), ITEM)),
        ("3D/Objects/o.model", model("", &parts, "")),
        ("Metadata/model_settings.config", settings.into()),
        ("Metadata/project_settings.config", r##"{"filament_colour": ["#FF0000", "#0000FFFF"]}"##.into()),
    ]
}

#[test]
fn slicers_modifiers_are_not_drawn_and_parts_have_their_filaments_colours() {
    let scene = load("a.3mf", zip(&prusa()));
    assert_eq!((colors(&scene), scene.warnings.len()), (vec![RED, BLUE, [1.0; 4]], 0));
    let scene = load("a.3mf", zip(&bambu()));
    assert_eq!((colors(&scene), scene.nodes[0].name.as_str()), (vec![BLUE, RED], "Lid"));
    assert_warns(&scene, "negative volumes");
    assert_warns(&scene, "several colours");
}

#[test]
fn geometry_that_cannot_be_trusted_is_refused() {
    let plain = object(r#"id="1""#, &[""]);
    let lattice =
        r#"requiredextensions="b" xmlns:b="http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02""#;
    let (whole, text) = (single("", &plain), model("", &plain, ITEM));
    for (file, words) in [
        (single("", &plain.replace(r#"v3="2""#, r#"v3="3""#)), "object 1 refers to vertex 3"),
        (single("", &plain.replace("z='0'", "")), "lacks x, y or z"),
        (single("", &plain.replace(r#"id="1""#, r#"id="2""#)), "object 1, which it lacks"),
        (single("", &assembly(1, &[r#"objectid="1""#.into()])), "component of itself"),
        (single(lattice, &plain), "beamlattice"),
        (zip(&[(ROOT, text[..text.len() - 8].into())]), "cut off"),
        (zip(&[("a.usdc", text)]), "ZIP archive with no 3MF model"),
    ] {
        assert_refused("a.3mf", file, &[words]);
    }
    (4..whole.len()).for_each(|length| assert_refused("a.3mf", &whole[..length], &["cut off"]));
}

#[test]
fn what_unpacks_nests_or_expands_without_end_is_refused() {
    let beyond =
        |file: &[u8], change: fn(&mut Limits)| match load_with("a.3mf", file, |options| change(&mut options.limits))
            .unwrap_err()
            .cause
        {
            Cause::TooLarge { limit, .. } => limit,
            other => panic!("{other}"),
        };
    let plain = object(r#"id="1""#, &[""]);
    let padded = single("", &(" ".repeat(2 << 20) + &plain));
    assert_eq!(beyond(&padded, |limits| limits.decoded_bytes = 1 << 20), "decoded_bytes");
    assert_eq!(beyond(&padded, |limits| limits.file_bytes = 1 << 20), "file_bytes");

    // The directory, which is last, understates the part's size.
    let (mut lying, size) = (padded.clone(), model("", &plain, ITEM).len() as u32 + (2 << 20));
    let at = lying.windows(4).rposition(|word| word == size.to_le_bytes()).unwrap();
    lying[at..at + 4].copy_from_slice(&100u32.to_le_bytes());
    assert_refused("a.3mf", lying, &["damaged"]);

    let doubling = (1..80).map(|id| assembly(id, &vec![format!(r#"objectid="{}""#, id + 1); 2]));
    let doubling = single("", &doubling.chain([object(r#"id="80""#, &[""])]).collect::<String>());
    assert_eq!(beyond(&doubling, |_| {}), "triangles");
    assert_eq!(beyond(&zip(&production()), |limits| limits.node_depth = 1), "node_depth");
    assert_refused("a.3mf", single("", &"<a>".repeat(100_000)), &["nested"]);
    let entities = [br#"<!DOCTYPE m [<!ENTITY a "&a;&a;">]>"#, &model("", &plain, ITEM)[..]].concat();
    assert_refused("a.3mf", zip(&[(ROOT, entities)]), &["DOCTYPE"]);
}
