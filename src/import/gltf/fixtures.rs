//! The cameras and lights that the chosen scene's nodes carry. One that makes no sense costs only a warning.

use super::json::{self, Root};
use super::nodes::Tree;
use crate::import::error::{At, Result};
use crate::import::job::Job;
use crate::{Camera, Light, LightKind, Projection};

/// In the file's order. A camera that several nodes carry comes again, for each further one, after all the others.
pub(super) fn cameras(root: &Root, tree: &Tree, job: &Job) -> Result<Vec<Camera>> {
    let (mut cameras, mut seen) = (Vec::new(), vec![false; root.cameras.len()]);
    for (index, node) in root.nodes.iter().enumerate().filter(|&(index, _)| tree.in_scene[index]) {
        let Some(number) = node.camera else { continue };
        let source = number.of(&root.cameras, "camera").at(|| format!("node {index}"))?;
        let again = std::mem::replace(&mut seen[number.0], true);
        let name = fixture_name(&source.name, node, job)?;
        match camera(source) {
            Some(camera) => cameras.push(((again, number), Camera { name, node: Some(index), ..camera })),
            None => job.warn(format!("camera {}: its lens is not valid, so it was left out", number.0)),
        }
    }
    cameras.sort_by_key(|(order, _)| *order);
    Ok(cameras.into_iter().map(|(_, camera)| camera).collect())
}

fn camera(source: &json::Camera) -> Option<Camera> {
    let orthographic = source.orthographic.as_ref().filter(|_| source.r#type != "perspective");
    let lens = orthographic.or(source.perspective.as_ref())?;
    let (projection, near) = match (orthographic, lens.yfov.to_degrees()) {
        (Some(_), _) if lens.ymag != 0.0 => (Projection::Orthographic(lens.ymag.abs()), lens.znear),
        (None, degrees) if degrees > 0.0 && degrees < 180.0 => {
            (Projection::Perspective(degrees), if lens.znear > 0.0 { lens.znear } else { Camera::default().near })
        }
        _ => return None,
    };
    let far = lens.zfar.filter(|&far| far > near).unwrap_or(f64::INFINITY);
    let aspect =
        if orthographic.is_some() { lens.xmag.map(|xmag| (xmag / lens.ymag).abs()) } else { lens.aspect_ratio };
    Some(Camera { projection, aspect: aspect.filter(|&aspect| aspect > 0.0), near, far, ..Camera::default() })
}

pub(super) fn lights(root: &Root, tree: &Tree, job: &Job) -> Result<Vec<Light>> {
    let mut lights = Vec::new();
    for (index, node) in root.nodes.iter().enumerate().filter(|&(index, _)| tree.shown[index]) {
        let Some(number) = node.extensions.punctual.light else { continue };
        let source = number.of(&root.extensions.punctual.lights, "light").at(|| format!("node {index}"))?;
        match light(source) {
            Some(light) => {
                lights.push(Light { name: fixture_name(&source.name, node, job)?, node: Some(index), ..light })
            }
            None => {
                job.warn(format!("light {}: its type, colour or intensity is not valid, so it was left out", number.0))
            }
        }
    }
    Ok(lights)
}

fn light(source: &json::Light) -> Option<Light> {
    let outer = source.spot.outer_cone_angle.to_degrees().clamp(0.0, 180.0);
    let kind = match source.r#type.as_str() {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => LightKind::Spot(source.spot.inner_cone_angle.to_degrees().clamp(0.0, outer), outer),
        _ => return None,
    };
    let range = source.range.filter(|&range| range > 0.0 && kind != LightKind::Directional);
    let is_valid = source.color.iter().chain([&source.intensity]).all(|value| (0.0..f32::INFINITY).contains(value));
    is_valid.then(|| Light { color: source.color, range, ..Light::new(kind, source.intensity) })
}

/// Its own name, or else its node's.
fn fixture_name(own: &Option<String>, node: &json::Node, job: &Job) -> Result<String> {
    let name = json::name(if own.as_ref().is_some_and(|own| !own.is_empty()) { own } else { &node.name });
    job.spend(name.len(), 1)?;
    Ok(name)
}
