//! What the readers share while one model loads: its files, its memory budget and its warnings.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::Options;
use super::error::{Result, plain, unreadable};
use super::files::Files;
use super::limits::within;
use super::stream::Stream;

/// More warnings than this are counted, not listed.
const LISTED_WARNINGS: usize = 50;

pub(super) struct Job<'a> {
    pub path: &'a Path,
    pub options: &'a Options,
    pub files: Files,
    spent: AtomicU64,
    /// A set, so that neither repeats nor the order in which threads finish show.
    warnings: Mutex<BTreeSet<String>>,
}

impl<'a> Job<'a> {
    pub fn new(path: &'a Path, options: &'a Options) -> Result<Self> {
        Ok(Self { path, options, files: Files::new(options)?, spent: AtomicU64::new(0), warnings: Mutex::default() })
    }

    /// The folder that the model's relative paths start from.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn warn(&self, warning: impl AsRef<str>) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).insert(plain(warning.as_ref()));
    }

    pub fn into_warnings(self) -> Vec<String> {
        let all = self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner);
        let more = all.len().saturating_sub(LISTED_WARNINGS);
        all.into_iter().take(LISTED_WARNINGS).chain((more > 0).then(|| format!("and {more} more warnings"))).collect()
    }

    /// Books `count` things of `size` bytes against the limit. Call it before they are allocated.
    pub fn spend(&self, count: usize, size: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        let add = |spent: u64| spent.saturating_add(bytes);
        let before = self.spent.update(Ordering::Relaxed, Ordering::Relaxed, add);
        within("decoded_bytes", add(before), self.options.limits.decoded_bytes)
    }

    /// How many bytes may still be booked.
    #[cfg(feature = "fbx")]
    pub fn room(&self) -> u64 {
        self.options.limits.decoded_bytes.saturating_sub(self.spent.load(Ordering::Relaxed))
    }

    /// An empty list with room for `count` items, booked against the limit.
    pub fn list<T>(&self, count: usize) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.reserve(&mut list, count)?;
        Ok(list)
    }

    /// `count` copies of a value, booked against the limit.
    pub fn filled<T: Clone>(&self, value: T, count: usize) -> Result<Vec<T>> {
        let mut list = self.list(count)?;
        list.resize(count, value);
        Ok(list)
    }

    /// Makes room for `more` items, booked against the limit.
    pub fn reserve<T>(&self, list: &mut Vec<T>, more: usize) -> Result<()> {
        self.spend(more.saturating_sub(list.capacity() - list.len()), size_of::<T>())?;
        list.try_reserve_exact(more).map_err(|_| unreadable(io::ErrorKind::OutOfMemory.into()))
    }

    /// All that is left of a stream, booked against the limit.
    pub fn bytes(&self, stream: Stream) -> Result<Vec<u8>> {
        stream.into_bytes(|buffer, more| self.reserve(buffer, more))
    }

    /// Appends to a list whose final length is not known, and books its growth.
    #[inline]
    pub fn push<T>(&self, list: &mut Vec<T>, item: T) -> Result<()> {
        if list.len() == list.capacity() {
            self.reserve(list, list.len() / 2 + 4)?;
        }
        list.push(item);
        Ok(())
    }

    pub fn check_triangles(&self, count: u64) -> Result<()> {
        within("triangles", count, self.options.limits.triangles)
    }
}
