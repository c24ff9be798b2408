//! `KHR_animation_pointer`: what a JSON pointer stands for in a scene.

use super::json::{self, Root};
use crate::scene::{Aim, Change};
use crate::{Camera, Light, Material, Projection, Property};

/// Where the numbers of a channel go.
pub(super) enum Target {
    Node(usize, Property),
    /// One of the `parts` that together make a value. They are given as the file has them, for those that hold still.
    Part {
        aim: Aim,
        name: String,
        parts: Vec<Vec<f32>>,
        part: usize,
    },
}

/// `None` if the pointer is not to anything that Subline can change. There may be several targets or none, since any
/// number of nodes can carry one light, camera or mesh.
pub(super) fn targets(pointer: &str, root: &Root) -> Option<Vec<Target>> {
    let path = pointer.strip_prefix("/extensions/KHR_lights_punctual").unwrap_or(pointer).strip_prefix('/')?;
    let (list, path) = path.split_once('/')?;
    let (index, path) = path.split_once('/')?;
    let index: usize = index.parse().ok()?;
    let carriers = |carried: fn(&json::Node) -> Option<json::Int>| {
        (0..root.nodes.len()).filter(move |&node| carried(&root.nodes[node]) == Some(json::Int(index)))
    };
    match list {
        "nodes" => Some(vec![node(index, path, root)?]),
        "materials" => Some(vec![material(index, path, root.materials.get(index)?)?]),
        "meshes" if path.starts_with("weights") => {
            let inherits = |&node: &usize| root.nodes[node].weights.is_none();
            carriers(|node| node.mesh).filter(inherits).map(|carrier| node(carrier, path, root)).collect()
        }
        "lights" => {
            let source = root.extensions.punctual.lights.get(index)?;
            carriers(|node| node.extensions.punctual.light).map(|node| light(node, path, source)).collect()
        }
        "cameras" => {
            let source = root.cameras.get(index)?;
            carriers(|node| node.camera).map(|node| camera(node, path, source)).collect()
        }
        _ => None,
    }
}

/// A value of so many numbers that has no other part.
fn whole(aim: Aim, name: String, width: usize) -> Target {
    Target::Part { aim, name, parts: vec![vec![0.0; width]], part: 0 }
}

fn node(index: usize, path: &str, root: &Root) -> Option<Target> {
    let source = root.nodes.get(index)?;
    let property = match path {
        "translation" => Property::Translation,
        "rotation" => Property::Rotation,
        "scale" => Property::Scale,
        "weights" => Property::Weights,
        _ => {
            let target = path.strip_prefix("weights/")?.parse().ok()?;
            let primitives = &root.meshes.get(source.mesh?.0)?.primitives;
            let is_there = primitives.iter().any(|primitive| target < primitive.targets.len());
            return is_there.then(|| whole(Aim::Weight(index, target), format!("node {index} {path}"), 1));
        }
    };
    Some(Target::Node(index, property))
}

fn light(node: usize, path: &str, source: &json::Light) -> Option<Target> {
    let name = format!("light {node} {path}");
    let (width, change): (_, Change<Light>) = match path {
        "color" => (3, |light, v| light.color = amounts(v)),
        "range" => (1, |light, v| light.range = Some(v[0].max(f32::MIN_POSITIVE))),
        "intensity" => return Some(whole(Aim::Intensity(node), name, 1)),
        _ => {
            let part = ["spot/innerConeAngle", "spot/outerConeAngle"].iter().position(|&angle| angle == path)?;
            let parts = vec![vec![source.spot.inner_cone_angle], vec![source.spot.outer_cone_angle]];
            return Some(Target::Part { aim: Aim::Cone(node), name: format!("light {node} cone"), parts, part });
        }
    };
    Some(whole(Aim::Light(node, change), name, width))
}

fn camera(node: usize, path: &str, source: &json::Camera) -> Option<Target> {
    if let Some(part) = ["orthographic/xmag", "orthographic/ymag"].iter().position(|&half| half == path) {
        let lens = source.orthographic.as_ref()?;
        let aim = Aim::Camera(node, |camera, v| {
            let [across, upward] = [v[0], v[1]].map(|half| f64::from(half.abs().max(f32::MIN_POSITIVE)));
            (camera.projection, camera.aspect) = (Projection::Orthographic(upward), Some(across / upward));
        });
        let parts = vec![vec![lens.xmag.unwrap_or(lens.ymag) as f32], vec![lens.ymag as f32]];
        return Some(Target::Part { aim, name: format!("camera {node} size"), parts, part });
    }
    let change: Change<Camera> = match path {
        "perspective/yfov" => |camera, v| {
            camera.projection = Projection::Perspective(f64::from(v[0]).to_degrees().clamp(1e-3, 179.9));
        },
        "perspective/aspectRatio" => |camera, v| camera.aspect = (v[0] > 0.0).then(|| v[0].into()),
        "perspective/znear" => |camera, v| camera.near = v[0].max(1e-9).into(),
        "orthographic/znear" => |camera, v| camera.near = v[0].into(),
        "perspective/zfar" | "orthographic/zfar" => |camera, v| camera.far = v[0].into(),
        _ => return None,
    };
    Some(whole(Aim::Camera(node, change), format!("camera {node} {path}"), 1))
}

/// A spline can overshoot the range that its keyframes keep to.
fn amounts<const N: usize>(numbers: &[f32]) -> [f32; N] {
    std::array::from_fn(|i| numbers[i].max(0.0))
}

fn fractions<const N: usize>(numbers: &[f32]) -> [f32; N] {
    amounts(numbers).map(|number| number.min(1.0))
}

fn fraction(numbers: &[f32]) -> f32 {
    numbers[0].clamp(0.0, 1.0)
}

fn material(index: usize, path: &str, source: &json::Material) -> Option<Target> {
    let path = path.strip_prefix("extensions/KHR_materials_").unwrap_or(path);
    if let Some((map, member)) = path.split_once("/extensions/KHR_texture_transform/") {
        let (name, info) = map_at(map, source)?;
        let moved = &info.as_ref()?.extensions.transform;
        let part = ["offset", "rotation", "scale"].iter().position(|&known| known == member)?;
        let parts = vec![moved.offset.into(), vec![moved.rotation], moved.scale.into()];
        return Some(Target::Part { aim: Aim::Map(index, name), name: format!("material {index} {map}"), parts, part });
    }
    if let Some(part) = ["emissiveFactor", "emissive_strength/emissiveStrength"].iter().position(|&key| key == path) {
        let aim = Aim::Material(index, |m, v| m.emissive = amounts(v).map(|factor| factor * v[3].max(0.0)));
        let parts = vec![source.emissive_factor.into(), vec![source.extensions.emission.emissive_strength]];
        return Some(Target::Part { aim, name: format!("material {index} emission"), parts, part });
    }
    let (width, change): (_, Change<Material>) = match path {
        "pbrMetallicRoughness/baseColorFactor" | "pbrSpecularGlossiness/diffuseFactor" => {
            (4, |m, v| m.base_color = fractions(v))
        }
        "pbrMetallicRoughness/metallicFactor" => (1, |m, v| m.metallic = fraction(v)),
        "pbrMetallicRoughness/roughnessFactor" => (1, |m, v| m.roughness = fraction(v)),
        "pbrSpecularGlossiness/specularFactor" => (3, |m, v| m.specular = fractions(v)),
        "pbrSpecularGlossiness/glossinessFactor" => (1, |m, v| m.glossiness = fraction(v)),
        "alphaCutoff" => (1, |m, v| m.alpha_cutoff = v[0].max(0.0)),
        "normalTexture/scale" => (1, |m, v| m.normal_scale = v[0]),
        "occlusionTexture/strength" => (1, |m, v| m.occlusion_strength = fraction(v)),
        "transmission/transmissionFactor" => (1, |m, v| m.transmission = fraction(v)),
        "ior/ior" => (1, |m, v| m.ior = v[0].max(1.0)),
        "specular/specularFactor" => (1, |m, v| m.specular_weight = fraction(v)),
        "specular/specularColorFactor" => (3, |m, v| m.specular_color = amounts(v)),
        "clearcoat/clearcoatFactor" => (1, |m, v| m.clearcoat = fraction(v)),
        "clearcoat/clearcoatRoughnessFactor" => (1, |m, v| m.clearcoat_roughness = fraction(v)),
        "clearcoat/clearcoatNormalTexture/scale" => (1, |m, v| m.clearcoat_normal_scale = v[0]),
        "sheen/sheenColorFactor" => (3, |m, v| m.sheen_color = fractions(v)),
        "sheen/sheenRoughnessFactor" => (1, |m, v| m.sheen_roughness = fraction(v)),
        "anisotropy/anisotropyStrength" => (1, |m, v| m.anisotropy = fraction(v)),
        "anisotropy/anisotropyRotation" => (1, |m, v| m.anisotropy_rotation = v[0].to_degrees()),
        "iridescence/iridescenceFactor" => (1, |m, v| m.iridescence = fraction(v)),
        "iridescence/iridescenceIor" => (1, |m, v| m.iridescence_ior = v[0].max(1.0)),
        "iridescence/iridescenceThicknessMinimum" => (1, |m, v| m.iridescence_thickness[0] = v[0].max(0.0)),
        "iridescence/iridescenceThicknessMaximum" => (1, |m, v| m.iridescence_thickness[1] = v[0].max(0.0)),
        "volume/thicknessFactor" => (1, |m, v| m.thickness = v[0].max(0.0)),
        "volume/attenuationColor" => (3, |m, v| m.attenuation_color = fractions(v)),
        "volume/attenuationDistance" => (1, |m, v| m.attenuation_distance = Some(v[0].max(f32::MIN_POSITIVE))),
        "dispersion/dispersion" => (1, |m, v| m.dispersion = v[0].max(0.0)),
        "diffuse_transmission/diffuseTransmissionFactor" => (1, |m, v| m.diffuse_transmission = fraction(v)),
        "diffuse_transmission/diffuseTransmissionColorFactor" => {
            (3, |m, v| m.diffuse_transmission_color = fractions(v))
        }
        _ => return None,
    };
    Some(whole(Aim::Material(index, change), format!("material {index} {path}"), width))
}

/// Our name for the map at that path, and what the file says of it.
fn map_at<'a>(path: &str, source: &'a json::Material) -> Option<(&'static str, &'a json::Map)> {
    let (pbr, more) = (&source.pbr_metallic_roughness, &source.extensions);
    let (diffuse, older) = (&more.diffuse_transmission, more.specular_glossiness.as_ref());
    // No two textures of a material have the same name.
    Some(match path.rsplit('/').next()? {
        "baseColorTexture" => ("base_color_map", &pbr.base_color_texture),
        "metallicRoughnessTexture" => ("metallic_roughness_map", &pbr.metallic_roughness_texture),
        "diffuseTexture" => ("base_color_map", &older?.diffuse_texture),
        "specularGlossinessTexture" => ("specular_map", &older?.specular_glossiness_texture),
        "normalTexture" => ("normal_map", &source.normal_texture),
        "occlusionTexture" => ("occlusion_map", &source.occlusion_texture),
        "emissiveTexture" => ("emissive_map", &source.emissive_texture),
        "transmissionTexture" => ("transmission_map", &more.transmission.transmission_texture),
        "specularTexture" => ("specular_weight_map", &more.specular.specular_texture),
        "specularColorTexture" => ("specular_color_map", &more.specular.specular_color_texture),
        "clearcoatTexture" => ("clearcoat_map", &more.clearcoat.clearcoat_texture),
        "clearcoatRoughnessTexture" => ("clearcoat_roughness_map", &more.clearcoat.clearcoat_roughness_texture),
        "clearcoatNormalTexture" => ("clearcoat_normal_map", &more.clearcoat.clearcoat_normal_texture),
        "sheenColorTexture" => ("sheen_color_map", &more.sheen.sheen_color_texture),
        "sheenRoughnessTexture" => ("sheen_roughness_map", &more.sheen.sheen_roughness_texture),
        "anisotropyTexture" => ("anisotropy_map", &more.anisotropy.anisotropy_texture),
        "iridescenceTexture" => ("iridescence_map", &more.iridescence.iridescence_texture),
        "iridescenceThicknessTexture" => ("iridescence_thickness_map", &more.iridescence.iridescence_thickness_texture),
        "thicknessTexture" => ("thickness_map", &more.volume.thickness_texture),
        "diffuseTransmissionTexture" => ("diffuse_transmission_map", &diffuse.diffuse_transmission_texture),
        "diffuseTransmissionColorTexture" => {
            ("diffuse_transmission_color_map", &diffuse.diffuse_transmission_color_texture)
        }
        _ => return None,
    })
}
