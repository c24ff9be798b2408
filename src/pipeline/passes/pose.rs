//! Meshes to the world. Runs when the scene moves, not in a frame.

use crate::gpu::{Bind, Constants, Kernel, Recorder};
use crate::pipeline::GpuScene;
use crate::pipeline::features::Features;
use crate::pipeline::layout::{Given, Placement, Work};

pub(crate) fn pose(recorder: &mut Recorder<'_>, scene: &GpuScene) {
    let (geometry, pose) = (&scene.geometry, &scene.pose);
    let given = recorder.gpu.uniform(&Given { job: [pose.placement_count, 0, 0, 0], ..Given::default() });
    let work = recorder.gpu.uniform(&Work { count: geometry.vertex_count, ..Work::default() });
    let extras = geometry.features().has(Features::EXTRAS);
    let kernel = Kernel {
        name: "pose",
        modules: &[shader!("pose"), shader!("lib/placement"), shader!("lib/normal")],
        constants: Constants::default().flag("DEFORMS", geometry.has_deforms).flag("EXTRAS", extras),
        bindings: &[
            ("placements", Bind::records::<Placement>(&pose.placements)),
            ("rest", Bind::Read(&geometry.rest)),
            ("rest_extras", Bind::Read(&geometry.rest_extras)),
            ("deforms", Bind::Read(&geometry.deforms)),
            ("poses", Bind::Read(&pose.poses)),
            ("vertices", Bind::Write(&pose.vertices)),
            ("extras", Bind::Write(&pose.extras)),
            ("given", Bind::uniform::<Given>(&given)),
            ("planned", Bind::uniform::<Work>(&work)),
        ],
    };
    recorder.dispatch(&kernel, super::groups(geometry.vertex_count));
}
