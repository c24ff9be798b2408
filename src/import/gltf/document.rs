//! What the readers of a glTF file's parts share.

use super::buffers::Buffers;
use super::json;
use crate::import::job::Job;

/// A parsed file with its data at hand.
pub(super) struct Document<'a> {
    pub root: &'a json::Root,
    pub buffers: Buffers<'a>,
    pub job: &'a Job<'a>,
}
