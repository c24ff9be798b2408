//! Noticing that a model has been saved again.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

type Stamps = Vec<Option<(SystemTime, u64)>>;

/// Looks at a model's file, and at the `.bin` and `.mtl` of the same name.
pub struct Watch {
    files: [PathBuf; 3],
    reported: Stamps,
    last_seen: Stamps,
}

fn stamps(files: &[PathBuf]) -> Stamps {
    files.iter().map(|file| file.metadata().and_then(|about| Ok((about.modified()?, about.len()))).ok()).collect()
}

impl Watch {
    pub fn new(model: &Path) -> Self {
        let files = [model.into(), model.with_extension("bin"), model.with_extension("mtl")];
        let now = stamps(&files);
        Self { files, reported: now.clone(), last_seen: now }
    }

    /// True once for each change, when the model is there and has stayed the same since the last call: a file that is
    /// still being written is left alone.
    pub fn has_changed(&mut self) -> bool {
        let now = stamps(&self.files);
        let has_changed = now[0].is_some() && now == self.last_seen && now != self.reported;
        if has_changed {
            self.reported.clone_from(&now);
        }
        self.last_seen = now;
        has_changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_is_reported_once_and_only_when_writing_has_stopped() {
        let folder = tempfile::tempdir().unwrap();
        let model = folder.path().join("a.obj");
        std::fs::write(&model, "v").unwrap();
        let mut watch = Watch::new(&model);
        assert!(!watch.has_changed());
        for (file, text) in [("a.obj", "v 1"), ("a.obj", "v 1 2"), ("a.mtl", "newmtl")] {
            std::fs::write(folder.path().join(file), text).unwrap();
            assert!(!watch.has_changed());
        }
        assert_eq!([watch.has_changed(), watch.has_changed()], [true, false]);
        std::fs::remove_file(&model).unwrap();
        assert_eq!([watch.has_changed(), watch.has_changed()], [false, false]);
    }
}
