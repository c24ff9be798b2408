//! Colours in double precision.

use glam::DVec3;

pub(super) fn rgb(values: [f32; 3]) -> DVec3 {
    values.map(f64::from).into()
}

pub(super) fn mean(channels: DVec3) -> f64 {
    channels.element_sum() / 3.0
}
