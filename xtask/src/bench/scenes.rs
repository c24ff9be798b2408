//! The scenes that can be timed, by name.

use std::path::PathBuf;

use anyhow::{Context, Result};
use subline::{AlphaMode, Framing, Material, Scene, View, builtin};

use super::{Bench, shapes};

/// Models, and where each is in the folder.
const MODELS: [(&str, &str); 9] = [
    ("spot", "spot/spot.obj"),
    ("hammer", "hammer_scan.obj"),
    ("ship", "dutch_ship/dutch_ship_medium_1k.gltf"),
    ("bike", "bike.glb"),
    ("arm", "so101_arm.glb"),
    ("room", "white_room.glb"),
    ("neon", "neon_sign.glb"),
    ("tree", "tree/scene.gltf"),
    ("vase", "GlassVaseFlowers.glb"),
];

type Make = fn() -> Scene;

const BUILT_IN: [(&str, Make); 4] =
    [("knot", shapes::knot), ("beads", shapes::beads), ("bubbles", shapes::bubbles), ("forest", builtin::forest)];

/// The opaque scenes, with a folder of models and without.
pub const OPAQUE: Usual = Usual(&["spot", "hammer", "ship", "bike", "arm", "room"], &["knot", "beads"]);

pub const TRANSLUCENT: Usual = Usual(&["neon", "tree", "vase", "forest"], &["bubbles", "forest"]);

/// A section's own scenes: with a folder of models, and without.
#[derive(Clone, Copy)]
pub struct Usual(pub &'static [&'static str], pub &'static [&'static str]);

pub fn names() -> Vec<&'static str> {
    MODELS.iter().map(|(name, _)| *name).chain(BUILT_IN.iter().map(|(name, _)| *name)).collect()
}

pub struct Subject {
    pub name: String,
    /// `None` for a built-in scene.
    pub file: Option<PathBuf>,
    pub scene: Scene,
    pub view: View,
}

impl Subject {
    /// From the scene's first camera, or else fitted, as the command has it; at the default settings.
    pub fn new(name: &str, scene: Scene, size: [u32; 2]) -> Self {
        let camera = scene.camera(0).unwrap_or_else(|| Framing::new(scene.up).camera(&scene.extent(), size));
        Self { name: name.into(), file: None, scene, view: View::new(camera, size) }
    }

    /// Framed anew for a picture of that size.
    pub fn sized(self, size: [u32; 2]) -> Self {
        Self { file: self.file, ..Self::new(&self.name, self.scene, size) }
    }

    /// With tinted film for its glass, so that both sides draw the same: the baseline neither refracts nor blurs.
    pub fn without_glass(mut self) -> Self {
        for glass in self.scene.materials.iter_mut().filter(|material| material.transmission > 0.0) {
            let (clear, [r, g, b, alpha]) = (std::mem::take(&mut glass.transmission), glass.base_color);
            if glass.alpha_mode != AlphaMode::Blend || alpha >= 1.0 {
                (glass.alpha_mode, glass.base_color[3]) = (AlphaMode::Blend, 1.0 - 0.8 * clear);
                glass.filter = [r, g, b];
            }
            (glass.transmission_map, glass.thickness_map, glass.ior) = (None, None, Material::default().ior);
        }
        self
    }
}

impl<'a> Bench<'a> {
    /// The scenes that were asked for, or else the section's own. Each is loaded when its turn comes.
    pub fn subjects(&self, Usual(with_models, without): Usual) -> impl Iterator<Item = Result<Subject>> + use<'a> {
        let args = self.args;
        let mut names: Vec<&str> = args.scenes.iter().map(String::as_str).collect();
        if names.is_empty() {
            names.extend(if args.dir.is_some() { with_models } else { without });
        }
        names.into_iter().map(move |name| {
            eprintln!("{name} ...");
            if let Some((_, make)) = BUILT_IN.iter().find(|(known, _)| *known == name) {
                return Ok(Subject::new(name, make(), args.size));
            }
            let model = MODELS.iter().find(|(known, _)| *known == name).zip(args.dir.as_ref());
            let ((_, file), dir) =
                model.with_context(|| format!("{name} is a model: give the folder that holds it"))?;
            let file = dir.join(file);
            let scene = Scene::load(&file)?;
            Ok(Subject { file: Some(file), ..Subject::new(name, scene, args.size) })
        })
    }
}
