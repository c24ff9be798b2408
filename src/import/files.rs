//! The only way to the file system: regular files, within the limit, inside the confining folder.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::Options;
use super::error::{At, Cause, Result, unreadable, unsupported};
use super::limits::within;
use super::stream::Stream;

/// How many of a foreign path's last parts are looked for beside the model.
const LONGEST_TAIL: usize = 8;

/// Beyond this many tried paths, only those that lead to something are remembered.
const MOST_MISSES: usize = 4096;

pub(super) struct Files {
    /// With its links resolved.
    confine: Option<PathBuf>,
    largest: u64,
    /// For a model in memory, which has no folder to look in.
    pub is_shut: bool,
    /// For each folder that was searched, its entries by their names in lower case.
    listings: Mutex<HashMap<PathBuf, HashMap<String, OsString>>>,
    /// Every path that was tried for a side file, whether one was there or not.
    tried: Mutex<BTreeSet<PathBuf>>,
}

impl Files {
    pub fn new(options: &Options) -> Result<Self> {
        let resolve = |folder: &PathBuf| {
            folder.canonicalize().map_err(unreadable).at(|| format!("the confining folder {}", folder.display()))
        };
        let confine = options.confine.as_ref().map(resolve).transpose()?;
        Ok(Self {
            confine,
            largest: options.limits.file_bytes,
            is_shut: false,
            listings: Mutex::default(),
            tried: Mutex::default(),
        })
    }

    /// The paths that [`Files::find`] has tried, in order.
    pub fn tried(&self) -> Vec<PathBuf> {
        self.tried.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    pub fn open(&self, path: &Path) -> Result<Stream> {
        self.check_inside(path)?;
        // Asked before opening, which would block on a pipe.
        let about = path.metadata().map_err(unreadable)?;
        if !about.is_file() {
            return Err(unreadable(io::Error::other("it is not a regular file")));
        }
        within("file_bytes", about.len(), self.largest)?;
        Ok(Stream::new(File::open(path).map_err(unreadable)?, about.len()))
    }

    /// The file that a model means by `name`: as written, or in other letter case, or by the end of its path.
    pub fn find(&self, folder: &Path, name: &[u8]) -> Result<PathBuf> {
        let readings = readings(name);
        let written = &readings[0];
        if let Some((scheme, _)) = written.split_once("://").filter(|(scheme, _)| is_network(scheme)) {
            return Err(unsupported(format!(
                "it is an address ({scheme}), and nothing is fetched; save it beside the model"
            )));
        }
        if self.is_shut {
            return Err(unsupported("it is another file, and a model in memory can refer to none"));
        }
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let found = readings.iter().find_map(|name| self.exactly(folder, name));
        found.or_else(|| readings.iter().find_map(|name| self.loosely(folder, name))).ok_or_else(|| {
            let outside = local_path(folder, written).and_then(|path| self.check_inside(&path).err());
            outside.unwrap_or_else(|| unreadable(io::Error::new(io::ErrorKind::NotFound, "there is no such file")))
        })
    }

    fn exactly(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        local_path(folder, name).filter(|path| self.holds(path))
    }

    fn loosely(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let parts: Vec<&str> = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
        let in_textures = ["textures", *parts.last()?];
        let tails = (parts.len().saturating_sub(LONGEST_TAIL)..parts.len()).map(|start| &parts[start..]);
        let follow = |tail: &[&str]| {
            self.note(&tail.iter().fold(folder.to_owned(), |at, part| at.join(part)));
            tail.iter().try_fold(folder.to_owned(), |at, part| self.entry(&at, part))
        };
        tails.chain([&in_textures[..]]).filter_map(follow).find(|path| self.holds(path))
    }

    /// The folder's entry of that name in any letter case.
    fn entry(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        self.check_inside(folder).ok()?;
        if name == ".." {
            return Some(folder.join(name));
        }
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(folder.canonicalize().ok()?).or_insert_with(|| {
            let mut names: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|e| e.file_name()).collect();
            // Of two names that differ only in case, the same one must win on every machine.
            names.sort();
            let key = |name: &OsString| super::text::decode(name.as_encoded_bytes()).to_lowercase();
            names.into_iter().map(|name| (key(&name), name)).collect()
        });
        listing.get(&name.to_lowercase()).map(|name| folder.join(name))
    }

    fn holds(&self, path: &Path) -> bool {
        self.note(path) && path.exists()
    }

    /// Remembers a path as tried, if it may be.
    fn note(&self, path: &Path) -> bool {
        let is_inside = self.check_inside(path).is_ok();
        let mut tried = self.tried.lock().unwrap_or_else(PoisonError::into_inner);
        // A file may name any number of others that are not there.
        if is_inside && (tried.len() < MOST_MISSES || path.exists()) {
            tried.insert(std::path::absolute(path).unwrap_or_else(|_| path.into()));
        }
        is_inside
    }

    /// A path that leads nowhere is judged by as much of it as exists, so that no answer tells what lies outside.
    fn check_inside(&self, path: &Path) -> Result<()> {
        let Some(confine) = &self.confine else { return Ok(()) };
        let path = std::path::absolute(path).map_err(unreadable)?;
        let real = path.ancestors().find_map(|path| path.canonicalize().ok());
        if real.is_some_and(|real| real.starts_with(confine)) {
            Ok(())
        } else {
            Err(Cause::Outside(confine.clone()).error())
        }
    }
}

fn is_network(scheme: &str) -> bool {
    scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()) && !scheme.eq_ignore_ascii_case("file")
}

/// `None` for a share such as `//server/x`, which Windows would fetch, and for what no file system could hold.
fn local_path(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.strip_prefix("file://").unwrap_or(name);
    (!name.starts_with("//") && !name.starts_with("/??/") && name.len() <= 4096).then(|| folder.join(name))
}

/// What the bytes may spell, the likeliest first, with forward slashes. A file does not say its code page.
fn readings(name: &[u8]) -> Vec<String> {
    let pages = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK, BIG5, EUC_KR];
    let names = match str::from_utf8(name) {
        Ok(name) => vec![name.into()],
        Err(_) => pages.map(|page| page.decode_without_bom_handling(name).0).to_vec(),
    };
    names.iter().map(|name| name.replace('\\', "/")).collect()
}
