//! `subline info`: what is in a model.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};
use subline::stage::Task;
use subline::{Camera, Light, LightKind, Material, Mesh, Projection, Scene, Topology};

use crate::console::{self, plain};
use crate::options::{Flags, Subcommand};

/// Of the JSON.
const VERSION: u32 = 1;
/// How many of each kind of part the text lists.
const LISTED: usize = 50;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  subline info ship.gltf\n  subline info fox.glb --json | jq .animations")]
pub struct Args {
    /// A glTF, GLB, OBJ, STL, PLY, OFF, 3MF or FBX file
    model: PathBuf,
    /// Print JSON, which also lists every node
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Flags<Self>,
}

impl Subcommand for Args {
    const TASK: Task = Task::Info;
}

pub fn run(args: &Args) -> Result<()> {
    let scene = args.options.load(&args.model)?;
    let facts = facts(&args.model.to_string_lossy(), &scene);
    if args.json {
        return console::print(&format!("{facts:#}\n"));
    }
    scene.warnings.iter().for_each(|warning| console::warn(format_args!("{}: {warning}", args.model.display())));
    console::print(&text(&facts).iter().map(|line| plain(line) + "\n").collect::<String>())
}

fn facts(file: &str, scene: &Scene) -> Value {
    let placements = scene.placements();
    let drawn = |topology: Topology, corners: usize| -> usize {
        let meshes = placements.iter().map(|placement| &scene.meshes[placement.mesh]);
        meshes.filter(|mesh| mesh.topology == topology).map(|mesh| mesh.indices.len() / corners).sum()
    };
    let degenerate: Vec<_> = scene.meshes.iter().map(Mesh::degenerate_count).collect();
    let bounds = scene.extent().bounds();
    let nodes = scene.nodes.iter().map(|node| json!({"name": node.name, "parent": node.parent, "meshes": node.meshes}));
    let animations = scene.animations.iter().map(|clip| json!({"name": clip.name, "seconds": clip.duration()}));
    json!({
        "version": VERSION,
        "file": file,
        "triangles": scene.triangle_count(),
        "lines": drawn(Topology::Lines, 2),
        "points": drawn(Topology::Points, 1),
        "degenerate": placements.iter().map(|placement| degenerate[placement.mesh]).sum::<usize>(),
        "vertices": scene.meshes.iter().map(|mesh| mesh.positions.len()).sum::<usize>(),
        "meshes": scene.meshes.len(),
        "skins": scene.skins.len(),
        "textures": scene.pictures.iter().map(|picture| picture.size()).collect::<Vec<_>>(),
        "up": scene.up.to_string(),
        "bounds": bounds.map(|[low, high]| json!({"min": low.to_array(), "max": high.to_array()})),
        "nodes": nodes.collect::<Vec<_>>(),
        "materials": scene.materials.iter().map(material).collect::<Vec<_>>(),
        "cameras": (0..scene.cameras.len()).filter_map(|index| scene.camera(index)).map(camera).collect::<Vec<_>>(),
        "lights": scene.lights.iter().map(light).collect::<Vec<_>>(),
        "animations": animations.collect::<Vec<_>>(),
        "variants": scene.variants.iter().map(|name| json!({"name": name})).collect::<Vec<_>>(),
        "warnings": scene.warnings,
    })
}

/// `MetallicRoughness` as `metallic-roughness`, which is how `--set` spells it.
fn spelled(variant: impl std::fmt::Debug) -> String {
    let mut words = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !words.is_empty() {
            words.push('-');
        }
        words.push(letter.to_ascii_lowercase());
    }
    words
}

fn material(material: &Material) -> Value {
    json!({
        "name": material.name,
        "reflectance": spelled(material.reflectance),
        "alpha_mode": spelled(material.alpha_mode),
        "base_color": material.base_color,
        "double_sided": material.double_sided,
        "textures": material.textures().count(),
    })
}

fn camera(camera: Camera) -> Value {
    let mut facts = json!({"name": camera.name, "eye": camera.eye.to_array()});
    if let Some(aspect) = camera.aspect {
        facts["aspect"] = aspect.into();
    }
    match camera.projection {
        Projection::Perspective(fov) => facts["fov"] = fov.into(),
        Projection::Orthographic(half) => facts["ortho_height"] = (half * 2.0).into(),
        _ => {}
    }
    facts
}

fn light(light: &Light) -> Value {
    let kind = match light.kind {
        LightKind::Directional => "directional",
        LightKind::Point => "point",
        _ => "spot",
    };
    json!({"name": light.name, "kind": kind, "intensity": light.intensity, "color": light.color})
}

/// A value for reading, with no more digits than single precision has.
fn short(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(members) => members.iter().map(short).collect::<Vec<_>>().join(","),
        Value::Number(number) if number.is_f64() => {
            let number = number.as_f64().unwrap_or_default();
            let decimals = (4.0 - number.abs().log10().floor()).clamp(2.0, 20.0) as usize;
            format!("{number:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
        }
        other => other.to_string(),
    }
}

fn text(facts: &Value) -> Vec<String> {
    let row = |label: &str, value: &dyn std::fmt::Display| format!("{label:<12}{value}");
    let list = |key: &str| facts[key].as_array().map_or(&[][..], Vec::as_slice);
    let plain_facts = ["file", "triangles", "lines", "points", "degenerate", "vertices", "meshes", "skins", "up"];
    let mut lines: Vec<_> = plain_facts.iter().map(|key| row(key, &short(&facts[key]))).collect();
    if let Some(bounds) = facts["bounds"].as_object() {
        lines.push(row("bounds", &format_args!("{} to {}", short(&bounds["min"]), short(&bounds["max"]))));
    }
    lines.extend(["nodes", "textures"].map(|key| row(key, &list(key).len())));
    for key in ["materials", "cameras", "lights", "animations", "variants"] {
        lines.push(row(key, &list(key).len()));
        for (index, part) in list(key).iter().enumerate().take(LISTED) {
            let details = part.as_object().into_iter().flatten().filter(|(key, _)| *key != "name");
            let details: Vec<_> = details.map(|(key, value)| format!("{key}={}", short(value))).collect();
            lines.push(format!("{index:>4} {}  {}", part["name"], details.join(" ")));
        }
        if list(key).len() > LISTED {
            lines.push("     and more, which --json lists".into());
        }
    }
    lines
}
