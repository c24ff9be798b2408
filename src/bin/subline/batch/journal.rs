//! What a batch has done, kept so that it survives the process. `docs/batch.md` has the format.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::inputs::Input;
use super::stamp::{Recipe, SideFile};

/// The folder for pictures, within the output folder.
pub const PICTURES: &str = "pictures";
const VERSION: u32 = 1;
/// Once may be chance, such as a pre-empted machine.
const MOST_DEATHS: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Done,
    Failed,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    version: u32,
    pub status: Status,
    pub input: String,
    id: String,
    stamp: String,
    #[serde(default)]
    options: Vec<String>,
    #[serde(default)]
    side_files: Vec<SideFile>,
    side_stamp: Option<String>,
    pub pictures: Vec<String>,
    pub triangles: u64,
    pub ms: u64,
    pub warnings: Vec<String>,
    pub error: Option<String>,
    deaths: u32,
}

impl Record {
    pub fn new(input: &Input, recipe: &Recipe) -> Self {
        Self {
            version: VERSION,
            status: Status::Done,
            input: input.path.to_string_lossy().into(),
            id: input.id.clone(),
            stamp: recipe.stamp(&input.path),
            options: recipe.words.clone(),
            side_files: Vec::new(),
            side_stamp: None,
            pictures: Vec::new(),
            triangles: 0,
            ms: 0,
            warnings: Vec::new(),
            error: None,
            deaths: 0,
        }
    }

    /// Notes the state of the files that were read or looked for beside the model.
    pub fn depend_on(&mut self, files: &[PathBuf], recipe: &Recipe) {
        self.side_files = files.iter().map(|path| SideFile::new(path)).collect();
        self.side_stamp = Some(recipe.side_stamp(&self.side_files));
    }

    fn key(&self) -> String {
        format!("{} {}", self.id, self.stamp)
    }
}

pub struct Journal {
    folder: PathBuf,
    path: PathBuf,
    file: File,
    /// The last record of each id.
    records: HashMap<String, Record>,
    /// Has a line for each start of a model that has no record yet. Lines that a run finds there are deaths.
    pending: PathBuf,
    deaths: Vec<String>,
}

impl Journal {
    pub fn open(folder: &Path, suffix: &str) -> Result<Self> {
        let path = folder.join(format!("records{suffix}.jsonl"));
        let about = || path.display().to_string();
        fs::create_dir_all(folder.join(PICTURES)).with_context(|| format!("cannot make {}", folder.display()))?;
        let mut file = File::options().read(true).append(true).create(true).open(&path).with_context(about)?;
        // Some network file systems have no locks. The run can do without.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("{}: another batch is writing it; give each its own --shard or --out-dir", about());
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).with_context(about)?;
        // A run that was killed may have left half a line.
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let mut records = HashMap::new();
        for (number, line) in (1..).zip(bytes[..whole].split_inclusive(|&byte| byte == b'\n')) {
            let record = parse(line).with_context(|| format!("{}, line {number}", about()))?;
            records.insert(record.id.clone(), record);
        }
        file.set_len(whole as u64).with_context(about)?;

        let pending = folder.join(format!(".pending{suffix}"));
        let deaths = fs::read_to_string(&pending).unwrap_or_default().lines().map(String::from).collect();
        Ok(Self { folder: folder.into(), path, file, records, pending, deaths })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn latest(&self, input: &Input) -> Option<&Record> {
        self.records.get(&input.id)
    }

    /// The record for a new attempt at a model. What is known of it under another stamp that means the same is taken
    /// as known under this one.
    pub fn prepare(&mut self, input: &Input, recipe: &Recipe) -> Record {
        let record = Record::new(input, recipe);
        let old = self.records.get_mut(&input.id);
        let aliases = recipe.aliases(&input.path, old.as_ref().map_or(&[], |old| &old.options));
        if let Some(old) = old.filter(|old| aliases.contains(&old.stamp)) {
            old.stamp.clone_from(&record.stamp);
        }
        let is_alias = |key: &&mut String| aliases.iter().any(|alias| **key == format!("{} {alias}", input.id));
        self.deaths.iter_mut().filter(is_alias).for_each(|key| *key = record.key());
        record
    }

    /// Whether its pictures are there, of the same files with the same options. A failure is tried again.
    pub fn is_done(&self, record: &Record, recipe: &Recipe) -> bool {
        let Some(old) = self.records.get(&record.id) else { return false };
        old.status == Status::Done
            && old.stamp == record.stamp
            && old.pictures.iter().all(|name| self.folder.join(name).is_file())
            && old.side_stamp.as_ref().is_none_or(|stamp| *stamp == recipe.side_stamp(&old.side_files))
    }

    /// Notes that a model is being started, and returns whether it should be: not if it keeps ending the process.
    pub fn begin(&mut self, record: &Record) -> Result<bool> {
        self.write_pending(Some(record.key()))?;
        Ok(self.deaths_of(record) < MOST_DEATHS)
    }

    pub fn end(&mut self, mut record: Record) -> Result<()> {
        if record.status == Status::Failed {
            record.deaths = self.deaths_of(&record);
        }
        let line = serde_json::to_string(&record)? + "\n";
        self.file.write_all(line.as_bytes()).with_context(|| self.path.display().to_string())?;
        self.deaths.retain(|key| *key != record.key());
        self.records.insert(record.id.clone(), record);
        self.write_pending(None)
    }

    fn deaths_of(&self, record: &Record) -> u32 {
        let recorded = self.records.get(&record.id).filter(|old| old.stamp == record.stamp).map_or(0, |old| old.deaths);
        recorded + self.deaths.iter().filter(|key| **key == record.key()).count() as u32
    }

    fn write_pending(&self, starting: Option<String>) -> Result<()> {
        let lines: String = self.deaths.iter().chain(&starting).map(|key| format!("{key}\n")).collect();
        let written = if lines.is_empty() { fs::remove_file(&self.pending) } else { fs::write(&self.pending, lines) };
        written.with_context(|| self.pending.display().to_string())
    }
}

fn parse(line: &[u8]) -> Result<Record> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    const DAMAGED: &str = "it is not a batch record; mend or remove the line, or use another --out-dir";
    let Head { version } = serde_json::from_slice(line).context(DAMAGED)?;
    ensure!(version <= VERSION, "it has format version {version}; use a newer Subline, or another --out-dir");
    serde_json::from_slice(line).context(DAMAGED)
}
