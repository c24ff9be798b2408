//! Whether a record is of the same file with the same options. `docs/batch.md` defines the stamp, which must not change.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};
use subline::stage::{Options, Task};

use super::inputs::hash;
use super::released;

/// What a run makes of each model.
pub struct Recipe {
    /// As `NAME=VALUE`. Only what was given is here, so that neither a new option nor a new default changes it.
    pub words: Vec<String>,
    options: Options,
    released: Option<u64>,
    /// The state of the files that the options name.
    inputs: u64,
}

/// A path in a record. One that is not Unicode must still lead to its file.
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum SideFile {
    Text(String),
    Raw(OsString),
}

impl SideFile {
    pub fn new(path: &Path) -> Self {
        path.to_str().map_or_else(|| Self::Raw(path.into()), |text| Self::Text(text.into()))
    }

    fn path(&self) -> &Path {
        match self {
            Self::Text(text) => text.as_ref(),
            Self::Raw(raw) => raw.as_ref(),
        }
    }
}

/// The words of the batch's own options, which come first.
const OWN: usize = 2;

/// A file's length and time, as text.
fn state(path: &Path) -> String {
    let file = path.metadata().ok().map(|file| {
        let time = file.modified().ok().and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        (file.len(), time.map(|time| time.as_nanos()))
    });
    match file {
        Some((length, Some(time))) => format!("Some(({length}, Some({time})))"),
        Some((length, None)) => format!("Some(({length}, None))"),
        None => "None".into(),
    }
}

fn stamp(model: &Path, options: u64) -> String {
    format!("{:016x}", hash(format!("{} {options}", state(model)).as_bytes()))
}

fn hash_of(words: &[String]) -> u64 {
    hash(words.join("\0").as_bytes())
}

impl Recipe {
    pub fn new(options: &Options, views: u64, format: &str) -> Self {
        let mut options = options.clone();
        let mut given: Vec<_> = options.retain(|spec| spec.changes_pictures).given().collect();
        given.sort_by_key(|(spec, _)| spec.name);
        let given = given.into_iter().map(|(spec, value)| format!("{}={}", spec.name, value.display()));
        let words = [format!("views={views}"), format!("format={format}")].into_iter().chain(given).collect();
        let inputs = hash_of(&options.inputs().iter().map(|path| state(path)).collect::<Vec<_>>());
        Self {
            words,
            inputs,
            released: released::text(&options, views, format).map(|text| hash(text.as_bytes())),
            options,
        }
    }

    pub fn stamp(&self, model: &Path) -> String {
        stamp(model, hash_of(&self.words))
    }

    /// Changes with the files beside a model, and with those that the options name.
    pub fn side_stamp(&self, files: &[SideFile]) -> String {
        let states = files.iter().map(|file| state(file.path())).chain([self.inputs.to_string()]);
        format!("{:016x}", hash_of(&states.collect::<Vec<_>>()))
    }

    /// Other stamps that mean the same. `recorded` are the words of the model's last record.
    pub fn aliases(&self, model: &Path, recorded: &[String]) -> Vec<String> {
        let respelt = (recorded != self.words && self.is_spelt(recorded)).then(|| hash_of(recorded));
        self.released.into_iter().chain(respelt).map(|options| stamp(model, options)).collect()
    }

    /// Whether those words come to the same, as when they spell out a default.
    fn is_spelt(&self, words: &[String]) -> bool {
        let Some(words) = words.strip_prefix(&self.words[..OWN]) else { return false };
        let mut options = Options::new(Task::Batch);
        let take = |word: &String| word.split_once('=').is_some_and(|(name, value)| options.set(name, value).is_ok());
        words.iter().all(take) && options == self.options
    }
}
