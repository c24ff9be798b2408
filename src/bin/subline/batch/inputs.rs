//! Which models a batch has, what their results are called, and which of them are a shard's.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result};

const ENDINGS: [&str; 8] = ["gltf", "glb", "obj", "stl", "ply", "off", "3mf", "fbx"];
/// Characters of a model's name that go into those of its pictures.
const NAME_LENGTH: usize = 48;

pub struct Input {
    pub path: PathBuf,
    /// Its name made safe, and a hash of its whole path. It does not depend on the other inputs, so that shards agree.
    pub id: String,
    /// Why it cannot be drawn, if that showed while looking for models.
    pub problem: Option<String>,
}

/// FNV-1a. Unlike the standard library's hashers, it is the same in every release.
pub fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl Input {
    fn new(path: PathBuf, whole: &Path, problem: Option<String>) -> Self {
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let name: String =
            path.file_stem().unwrap_or_default().to_string_lossy().chars().take(NAME_LENGTH).map(safe).collect();
        Self { id: format!("{name}-{:016x}", hash(whole.as_os_str().as_encoded_bytes())), path, problem }
    }
}

fn read_list(list: &Path) -> Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let read = match list == "-" {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.with_context(|| format!("cannot read the list {}", list.display()))?;
    // A byte-order mark, as Windows writes one, overrides UTF-8.
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    Ok(text.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).map(PathBuf::from).collect())
}

/// Every model once, in the order of their whole paths. Links to folders are followed only where they are named.
pub fn gather(named: &[PathBuf], list: Option<&Path>) -> Result<Vec<Input>> {
    let mut waiting = [named.to_vec(), list.map(read_list).transpose()?.unwrap_or_default()].concat();
    let mut found = BTreeMap::new();
    while let Some(path) = waiting.pop() {
        let problem = match path.is_dir().then(|| children(&path)) {
            Some(Ok(children)) => {
                waiting.extend(children);
                continue;
            }
            Some(Err(error)) => Some(format!("the folder cannot be read: {error}")),
            None => None,
        };
        let whole = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
        found.entry(whole).or_insert_with_key(|whole| Input::new(path, whole, problem));
    }
    Ok(found.into_values().collect())
}

fn children(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut children = Vec::new();
    for entry in folder.read_dir()? {
        let (kind, path) = entry.and_then(|entry| Ok((entry.file_type()?, entry.path())))?;
        let is_model =
            path.extension().is_some_and(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
        if kind.is_dir() || (is_model && !path.is_dir()) {
            children.push(path);
        }
    }
    Ok(children)
}

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.trim().parse().ok()?, count: count.trim().parse().ok()? })
        });
        shard.filter(|shard| shard.index < shard.count).ok_or("expected I/N with I from 0 to N-1, such as 0/8")
    }
}

impl Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-of-{}", self.index, self.count)
    }
}

impl Shard {
    pub fn take(self, all: Vec<Input>) -> Vec<Input> {
        all.into_iter().skip(self.index).step_by(self.count).collect()
    }
}
