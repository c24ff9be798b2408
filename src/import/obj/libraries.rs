//! Where an OBJ file's materials are defined, and which definition a name means.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::mtl::{Definition, Library};
use super::statements::statements;
use crate::import::error::{At, Result};
use crate::import::format;
use crate::import::job::Job;
use crate::import::text::{self, Words, quoted, unquoted};

/// How many of a name's `#` are tried as the start of a comment.
const HASHES: usize = 8;

/// Reads what the `mtllib` lines name. If there is nothing there and materials are `wanted`, the library of the
/// model's own name is tried: renaming both files leaves the old name inside.
pub(super) fn read(lines: &[Vec<u8>], wanted: bool, job: &Job) -> Result<Vec<Definition>> {
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for line in lines.iter().filter(|&line| seen.insert(line)) {
        paths.extend(named_by(line, job)?);
    }
    if paths.is_empty() && wanted {
        let own = job.path.with_extension("mtl");
        paths.extend(own.file_name().and_then(|name| job.files.find(job.folder(), name.as_encoded_bytes()).ok()));
    }
    let (mut definitions, mut seen) = (Vec::new(), HashSet::new());
    for path in paths.iter().filter(|path| seen.insert(path.canonicalize().ok())) {
        let mut library = Library::at(path);
        if let Err(error) = read_into(&mut library, path, job) {
            let place = || format!("material library {}", quoted(path.as_os_str().as_encoded_bytes()));
            job.warn(format!("{}: {}", place(), error.soften().at(place)?));
        }
        definitions.append(&mut library.definitions);
    }
    Ok(definitions)
}

fn read_into(library: &mut Library, path: &Path, job: &Job) -> Result<()> {
    let mut stream = format::narrowed(job.files.open(path)?, job)?;
    statements(&mut stream, |keyword, words, line| library.statement(keyword, words, line, job).map(drop))
}

/// The files of one line: one name with spaces, or several names.
fn named_by(line: &[u8], job: &Job) -> Result<Vec<PathBuf>> {
    let find = |name: &[u8]| job.files.find(job.folder(), unquoted(name));
    let names = several(Words(line).before_remark().rest());
    // A search by the end of a path would take `a.mtl maps/b.mtl` for its last name alone.
    if let (true, Ok(path)) = (names.len() < 2 || !line.iter().any(|byte| b"/\\".contains(byte)), find(line)) {
        return Ok(vec![path]);
    }
    let mut paths = Vec::new();
    for name in names {
        match find(name) {
            Ok(path) => paths.push(path),
            Err(error) => {
                let found: Vec<_> = Words(name).filter_map(|word| find(word).ok()).collect();
                if found.len() < Words(name).count() {
                    job.warn(format!("material library {}: {}", quoted(name), error.soften()?));
                }
                paths.extend(found);
            }
        }
    }
    Ok(paths)
}

/// A name ends at its closing quote, or else with a word that ends in `.mtl`.
fn several(mut line: &[u8]) -> Vec<&[u8]> {
    let parts = |byte: &u8| *byte <= b' ' || matches!(byte, b',' | b';');
    let mut names = Vec::new();
    while let Some(start) = line.iter().position(|byte| !parts(byte)) {
        line = &line[start..];
        let closing = matches!(line[0], b'"' | b'\'').then(|| memchr::memchr(line[0], &line[1..])).flatten();
        let ends = |&end: &usize| line[end - 4..end].eq_ignore_ascii_case(b".mtl") && parts(&line[end]);
        let end = closing.map(|at| at + 2).or_else(|| (4..line.len()).find(ends)).unwrap_or(line.len());
        names.push(&line[..end]);
        line = &line[end..];
    }
    names
}

/// The name, and then what is left of it without ever more of what may be a comment. 3ds Max calls its materials
/// `Material #25`, so a `#` before a digit is `numbered` only on request.
fn readings(name: &str, numbered: bool) -> impl Iterator<Item = String> {
    let is_comment = move |&at: &usize| numbered || !name[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let hashes: Vec<usize> = name.match_indices('#').map(|(at, _)| at).filter(is_comment).take(HASHES).collect();
    let shorter = hashes.into_iter().rev().map(|at| text::name(name[..at].trim_end().as_bytes()));
    std::iter::once(name.to_owned()).chain(shorter)
}

/// For each name, its definition and the name without any comment. Of two definitions of a name, the first counts.
pub(super) fn choose<'a>(names: &[String], definitions: &'a [Definition]) -> Vec<Option<(&'a Definition, String)>> {
    let mut known = HashMap::new();
    let whole = definitions.iter().map(|definition| (definition.name.clone(), definition));
    let shortened = definitions.iter().flat_map(|d| readings(&d.name, false).skip(1).map(move |name| (name, d)));
    for (name, definition) in whole.chain(shortened) {
        known.entry((name.to_lowercase(), false)).or_insert(definition);
        known.entry((name, true)).or_insert(definition);
    }
    let find = |name: String| {
        let definition = known.get(&(name.clone(), true)).or_else(|| known.get(&(name.to_lowercase(), false)))?;
        Some((*definition, text::before_aside(&name).to_owned()))
    };
    names.iter().map(|name| readings(name, true).find_map(find)).collect()
}
