//! What a variant takes from each dispatch. Knowing that spares the linking, which is half of the host's work in a frame.

use super::binding::Resource;
use super::constants::Value;
use super::link::{JOB_WORDS, Kernel};
use super::table::Entry;

#[derive(Debug, Default)]
pub(super) struct Needs {
    /// All that the linking went by.
    pub constants: Vec<(&'static str, Value)>,
    pub tables: Vec<(&'static str, Entry)>,
    /// The names of the resources, in the order of their bindings. The job's binding follows, if there is a job.
    pub bound: Vec<&'static str>,
    pub job: Vec<&'static str>,
}

impl Needs {
    /// Whether linking that kernel of the same shader would come to the same.
    pub fn are_met_by(&self, kernel: &Kernel<'_>) -> bool {
        self.constants.iter().all(|&(name, value)| kernel.constants.get(name) == Some(value))
            && (self.tables.iter())
                .all(|&(name, entry)| matches!(kernel.resource(name), Resource::Table(table) if table.entry == entry))
    }

    pub fn job_of(&self, kernel: &Kernel<'_>) -> Option<[u32; JOB_WORDS]> {
        assert_eq!(self.job.len(), kernel.job.len(), "the job of {} has other fields", kernel.shader);
        let mut words = [0; JOB_WORDS];
        for (at, field) in self.job.iter().enumerate() {
            words[at] = kernel.job.iter().find(|(name, _)| name == field).unwrap_or_else(|| kernel.lacks(field)).1;
        }
        (!self.job.is_empty()).then_some(words)
    }
}
