//! Where the cursor is, and what is held down.

use subline::glam::{DVec2, dvec2};
use winit::event::MouseButton;
use winit::keyboard::ModifiersState;

#[derive(Default)]
pub struct Pointer {
    /// In pixels from the window's top left.
    pub position: Option<DVec2>,
    pub held: Option<MouseButton>,
    pub modifiers: ModifiersState,
}

impl Pointer {
    /// The pixel under the cursor, if that is in the window.
    pub fn pixel(&self, size: [u32; 2]) -> Option<[u32; 2]> {
        let position = self.position?.to_array();
        (0..2).all(|axis| (0.0..f64::from(size[axis])).contains(&position[axis])).then(|| position.map(|at| at as u32))
    }

    /// Where the cursor is, as an orbit counts; outside the window, the centre.
    pub fn place(&self, size: [u32; 2]) -> DVec2 {
        let [width, height] = size.map(f64::from);
        self.position.map_or(DVec2::ZERO, |at| dvec2(at.x - width / 2.0, height / 2.0 - at.y) / height)
    }
}
