//! The passes of a frame. Each is a shader in `shaders/`, which says what it uses, and a function here that runs it.

mod areas;
mod cover;
mod edges;
mod glass;
mod light;
mod list;
mod occlusion;
mod pose;
mod resolve;
mod run;
mod shade;

pub(crate) use occlusion::find_blockages;
pub(crate) use pose::pose;
pub(crate) use run::Passes;

use super::layout::{LAYERS, ZERO};
use super::setup::Purpose;

impl Passes<'_, '_> {
    /// The frame. Opaque segments and layered ones part at `place`, and each has its own way to fragments and to pixels.
    pub fn record(&mut self) {
        let layered = self.room[LAYERS] > 0;
        self.clear();

        self.list_spans(self.given().eye, self.band);
        self.recorder.start_device();
        if !self.setup.is_all_layered() {
            self.sort();
            self.mask();
        }
        if layered {
            let layers = self.merge();
            self.mask_layers(layers);
            self.order(layers);
        }

        if self.setup.purpose == Purpose::Data {
            self.data();
        } else {
            self.cull();
            self.shadow();
            if !self.setup.is_all_layered() && self.setup.behind == 0 {
                self.shade();
                self.resolve();
            }
            if layered {
                self.shade_layers();
                self.resolve_through_glass();
            }
        }
        // For the peaks of the last counters.
        self.plan(ZERO);
    }

    /// Those of its passes whose shaders take longest to compile.
    pub fn record_shading(&mut self) {
        if !self.setup.is_all_layered() {
            self.shade();
        }
        if self.room[LAYERS] > 0 {
            self.shade_layers();
        }
    }

    /// Those of its passes whose shaders do not depend on the materials.
    pub fn record_common(&mut self) {
        self.clear();
        self.list_spans(self.given().eye, self.band);
        self.sort();
        self.mask();
        self.resolve();
    }
}
