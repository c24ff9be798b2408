//! What a clip can change apart from the place of a node: materials, lights and cameras.

// Only model files make these.
#![cfg_attr(not(feature = "import"), allow(dead_code))]

use glam::{Affine2, Vec2};

use super::{Camera, Light, LightKind, Material, Scene};

/// Takes a track's numbers, which are as many as it expects.
pub(crate) type Change<T> = fn(&mut T, &[f32]);

/// Lights and cameras are found by their node, so that one which a user has put in their place is left alone.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Aim {
    Material(usize, Change<Material>),
    /// A material's map by name. The numbers are its offset, its rotation in radians and its scale.
    Map(usize, &'static str),
    Light(usize, Change<Light>),
    /// The intensity of a node's light.
    Intensity(usize),
    /// The two angles of a node's spot light, in radians.
    Cone(usize),
    Camera(usize, Change<Camera>),
    /// A node, and one of its morph weights.
    Weight(usize, usize),
}

/// As `KHR_texture_transform` has it: the angle is counter-clockwise as the picture is seen, and v runs downwards.
pub(crate) fn map_transform(offset: [f32; 2], rotation: f32, scale: [f32; 2]) -> Affine2 {
    Affine2::from_scale_angle_translation(Vec2::from(scale), -rotation, offset.into())
}

impl Aim {
    pub fn material(self) -> Option<usize> {
        match self {
            Self::Material(material, _) | Self::Map(material, _) => Some(material),
            _ => None,
        }
    }

    /// Does nothing if the scene has lost what is aimed at.
    pub fn apply(self, scene: &mut Scene, numbers: &[f32]) {
        let (lights, cameras) = (scene.lights.iter_mut(), scene.cameras.iter_mut());
        let light = |node| lights.into_iter().find(|light| light.node == Some(node));
        let camera = |node| cameras.into_iter().find(|camera| camera.node == Some(node));
        _ = match self {
            Self::Material(index, change) => scene.materials.get_mut(index).map(|material| change(material, numbers)),
            Self::Map(index, name) => {
                let mut maps = scene.materials.get_mut(index).into_iter().flat_map(Material::maps);
                let transform = map_transform([numbers[0], numbers[1]], numbers[2], [numbers[3], numbers[4]]);
                maps.find(|map| map.0 == name).and_then(|map| map.1.as_mut()).map(|map| map.transform = transform)
            }
            Self::Light(node, change) => light(node).map(|light| change(light, numbers)),
            Self::Intensity(node) => light(node).map(|light| light.intensity = numbers[0].max(0.0)),
            Self::Cone(node) => light(node).filter(|light| matches!(light.kind, LightKind::Spot(..))).map(|light| {
                let outer = numbers[1].to_degrees().clamp(0.0, 180.0);
                light.kind = LightKind::Spot(numbers[0].to_degrees().clamp(0.0, outer), outer);
            }),
            Self::Camera(node, change) => camera(node).map(|camera| change(camera, numbers)),
            Self::Weight(node, target) => scene.nodes.get_mut(node).map(|node| {
                node.weights.resize(node.weights.len().max(target + 1), 0.0);
                node.weights[target] = numbers[0];
            }),
        };
    }
}
