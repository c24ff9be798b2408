//! Meshes to the world. Runs when the scene moves, not in a frame.

use super::run::groups;
use crate::gpu::{Kernel, Recorder, Resource};
use crate::pipeline::layout::{Given, Work};
use crate::pipeline::upload::GpuScene;

pub(crate) fn pose(recorder: &mut Recorder<'_>, scene: &GpuScene) {
    let geometry = &scene.geometry;
    let given = recorder.gpu.uniform(&Given::default());
    let work = recorder.gpu.uniform(&Work { count: geometry.vertex_count, ..Work::default() });
    let uniforms = [("given", Resource::Buffer(&given)), ("planned", Resource::Buffer(&work))];
    let kernel = Kernel {
        name: "pose",
        shader: "pose",
        constants: &geometry.features().constants().flag("DEFORMS", geometry.has_deforms).flag("PLACEMENTS", true),
        job: &[("placements", scene.pose.placement_count)],
        resources: &scene.resources().chain(uniforms).collect::<Vec<_>>(),
    };
    recorder.dispatch(&kernel, groups(geometry.vertex_count));
}
