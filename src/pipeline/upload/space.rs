//! The coordinates that the device works in.

use glam::{DMat4, DVec3};

use crate::scene::Extent;

/// The scene's, brought near the origin and to a size near 1, so that single precision suffices and one tolerance suits
/// every scene.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    origin: DVec3,
    /// The scene's units in one of ours. A power of two, which costs no precision.
    pub unit: f64,
}

impl Space {
    pub(super) fn around(extent: &Extent) -> Self {
        // A scene near its own origin keeps it: its finest detail may be there.
        let is_far = extent.center().length() > extent.radius() * 2.0;
        Self { origin: if is_far { extent.center() } else { DVec3::ZERO }, unit: extent.radius().log2().round().exp2() }
    }

    pub fn point(self, world: DVec3) -> DVec3 {
        (world - self.origin) / self.unit
    }

    pub(super) fn matrix(self) -> DMat4 {
        DMat4::from_scale(DVec3::splat(self.unit.recip())) * DMat4::from_translation(-self.origin)
    }
}
