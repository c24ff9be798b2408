//! Files that are written under another name and renamed, so that a failure leaves an earlier result whole.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A file on its way to its name. Dropping it removes what was written.
#[derive(Debug)]
pub(crate) struct Staged {
    target: PathBuf,
    /// None for a pipe or a device, which a rename would destroy.
    temporary: Option<TempPath>,
}

impl Staged {
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok((Self { target: path.into(), temporary: None }, File::options().write(true).open(path)?));
        }
        // Through a link, it is the file that is replaced and not the link.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().filter(|folder| folder.is_dir());
        let folder = folder.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
        // Opened here, because tempfile's own files are private to their owner.
        let open = |name: &Path| File::options().write(true).create_new(true).open(name);
        let made = tempfile::Builder::new().prefix(".subline-").suffix(".part").make_in(folder, open)?;
        let (file, temporary) = made.into_parts();
        if let Some(existing) = existing {
            // Some file systems have no permissions, which is no reason to lose the picture.
            let _ = file.set_permissions(existing.permissions());
        }
        Ok((Self { target, temporary: Some(temporary) }, file))
    }

    /// Where the bytes go for now.
    #[cfg(feature = "media")]
    pub fn path(&self) -> &Path {
        self.temporary.as_deref().unwrap_or(&self.target)
    }

    pub fn commit(self) -> io::Result<()> {
        self.temporary.map_or(Ok(()), |temporary| temporary.persist(&self.target).map_err(|failure| failure.error))
    }
}

/// Has `contents` fill a file, which gets its name only if all went well.
pub(crate) fn write(path: &Path, contents: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> io::Result<()> {
    let (staged, file) = Staged::create(path)?;
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    contents(&mut writer)?;
    writer.flush()?;
    drop(writer);
    staged.commit()
}
