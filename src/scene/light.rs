//! Directional, point and spot lights.

use glam::{DMat4, DVec3};

/// The shape of a light's beam.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// Parallel rays. The intensity is in lux.
    Directional,
    /// Shines all round. The intensity is in candela.
    Point,
    /// glTF's cone: full inside the first angle from the axis, none outside the second. Degrees.
    Spot(f32, f32),
    /// A spot that falls off as the cosine to its axis, to this power.
    SpotExponent(f32),
}

/// A light, as `KHR_lights_punctual` defines them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// May be empty.
    pub name: String,
    /// The node that carries the light. With none, `position` and `direction` are in world coordinates.
    pub node: Option<usize>,
    /// The shape of the beam.
    pub kind: LightKind,
    /// Where a point or spot light is.
    pub position: DVec3,
    /// The way that a directional or spot light shines.
    pub direction: DVec3,
    /// Linear RGB.
    pub color: [f32; 3],
    /// Lux or candela.
    pub intensity: f32,
    /// The distance at which a point or spot light has faded to nothing.
    pub range: Option<f32>,
    /// Whether the light casts shadows when [`Settings::shadows`](crate::Settings::shadows) are on.
    pub shadows: bool,
    /// Makes its shadows soft. A directional light is a disc of so many degrees across, up to 90, and any other a ball
    /// of this diameter in the scene's units.
    pub size: f32,
}

impl Light {
    /// A white light of that kind at the origin, shining along -Z.
    pub fn new(kind: LightKind, intensity: f32) -> Self {
        Self {
            name: String::new(),
            node: None,
            kind,
            position: DVec3::ZERO,
            direction: DVec3::NEG_Z,
            color: [1.0; 3],
            intensity,
            range: None,
            shadows: true,
            size: 0.0,
        }
    }

    /// Parallel white light that travels along `direction`.
    pub fn directional(direction: impl Into<DVec3>, lux: f32) -> Self {
        Self { direction: direction.into(), ..Self::new(LightKind::Directional, lux) }
    }

    /// A white bulb.
    pub fn point(position: impl Into<DVec3>, candela: f32) -> Self {
        Self { position: position.into(), ..Self::new(LightKind::Point, candela) }
    }

    /// A white spot aimed at `target`, with the inner and outer angle of its cone in degrees.
    pub fn spot(position: impl Into<DVec3>, target: impl Into<DVec3>, candela: f32, cone: [f32; 2]) -> Self {
        let position = position.into();
        Self { position, direction: target.into() - position, ..Self::new(LightKind::Spot(cone[0], cone[1]), candela) }
    }

    /// The most degrees that a directional light may be across.
    pub(crate) const WIDEST: f32 = 90.0;

    /// The light in world coordinates, with a unit direction.
    pub(crate) fn placed(&self, nodes: &[DMat4]) -> Self {
        let world = self.node.and_then(|node| nodes.get(node)).unwrap_or(&DMat4::IDENTITY);
        Self {
            node: None,
            position: world.transform_point3(self.position),
            direction: world.transform_vector3(self.direction).normalize_or(DVec3::NEG_Z),
            ..self.clone()
        }
    }
}
