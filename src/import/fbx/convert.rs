//! ufbx's values and failures as ours.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use ufbx::ErrorType;

use crate::import::error::{Cause, ImportError, cut_off, invalid, unreadable};
use crate::import::job::Job;
use crate::import::text::{self, quoted};

pub(super) fn vector(v: ufbx::Vec3) -> DVec3 {
    DVec3::new(v.x, v.y, v.z)
}

pub(super) fn rotation(q: ufbx::Quat) -> DQuat {
    DQuat::from_vec4(DVec4::new(q.x, q.y, q.z, q.w).normalize_or(DVec4::W))
}

pub(super) fn matrix(m: &ufbx::Matrix) -> DMat4 {
    let columns = [[m.m00, m.m10, m.m20], [m.m01, m.m11, m.m21], [m.m02, m.m12, m.m22], [m.m03, m.m13, m.m23]];
    DAffine3::from_cols_array_2d(&columns).into()
}

pub(super) fn name(element: &ufbx::Element) -> String {
    text::name(element.name.as_bytes())
}

/// Half of the memory that is left: ufbx has one allocator for its work and one for its result.
pub(super) fn allocator(job: &Job) -> ufbx::AllocatorOpts {
    // To ufbx, 0 is no limit.
    let memory_limit = usize::try_from(job.room() / 2).unwrap_or(usize::MAX).max(1);
    ufbx::AllocatorOpts { memory_limit, ..Default::default() }
}

pub(super) fn failure(error: &ufbx::Error, job: &Job) -> ImportError {
    let beyond = |limit, allowed: u64| Cause::TooLarge { limit, needed: allowed.saturating_add(1), allowed }.error();
    match error.type_ {
        ErrorType::MemoryLimit => beyond("decoded_bytes", job.options.limits.decoded_bytes),
        ErrorType::NodeDepthLimit => beyond("node_depth", job.options.limits.node_depth),
        ErrorType::OutOfMemory => unreadable(std::io::ErrorKind::OutOfMemory.into()),
        ErrorType::TruncatedFile => cut_off("it ends within its FBX data"),
        ErrorType::Unknown => invalid("its FBX data is damaged or cut off, or an index in it is out of range"),
        _ => invalid(format!("its FBX data is damaged or cut off: {}", quoted(error.description.as_bytes()))),
    }
}
