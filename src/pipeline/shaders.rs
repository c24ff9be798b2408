//! The files of `shaders/`, as modules: `lib/strip.wgsl` is `lib::strip`.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use super::layout;
use crate::gpu::Library;

static FOLDER: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/shaders");

pub(super) static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::new(layout::declarations(), files()));

/// Each one's module name and text.
pub(crate) fn files() -> Vec<(String, &'static str)> {
    let (mut files, mut folders) = (Vec::new(), vec![&FOLDER]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(folder.files().filter_map(|file| {
            let name = file.path().to_str()?.strip_suffix(".wgsl")?.replace(['/', '\\'], "::");
            Some((name, file.contents_utf8()?))
        }));
    }
    files
}
