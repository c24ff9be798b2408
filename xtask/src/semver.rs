//! `cargo xtask semver`: a program written against the first release must still build.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::shell;

const FIRST_RELEASE: &str = "1e35f16";
/// Of cargo-semver-checks. It must know the toolchain's version of rustdoc's JSON.
const CHECKER_VERSION: &str = "0.52.0";
/// Crates whose types are in the interface.
const PUBLIC_DEPENDENCIES: [&str; 2] = ["glam", "wgpu"];
/// Set when cargo runs this program in place of rustdoc.
pub const AS_RUSTDOC: &str = "XTASK_AS_RUSTDOC";

pub fn run() -> Result<()> {
    let folder = shell::target().join("semver");
    let released = check_out(&folder)?;
    compare_manifests(&manifest(&released)?, &manifest(shell::root())?)?;
    let checker = install_checker()?;
    let [before, after] = ["released.json", "current.json"].map(|name| folder.join(name));
    describe(&released, &before)?;
    describe(shell::root(), &after)?;
    let mut check = Command::new(checker);
    // Additions are welcome and breaks are not, whatever the version numbers say.
    check.args(["semver-checks", "--release-type", "minor"]);
    shell::run(check.arg("--baseline-rustdoc").arg(before).arg("--current-rustdoc").arg(after))
}

fn check_out(folder: &Path) -> Result<PathBuf> {
    let (tree, archive) = (folder.join("released"), folder.join("released.tar"));
    fs::create_dir_all(&tree)?;
    let mut git = Command::new("git");
    shell::read(git.current_dir(shell::root()).args(["archive", FIRST_RELEASE, "--output"]).arg(&archive))
        .context("the first release is not in this clone; `git fetch --unshallow` brings it")?;
    shell::read(Command::new("tar").current_dir(&tree).arg("-xf").arg(archive))?;
    Ok(tree)
}

/// In the user's cache, since it takes minutes to build and is the same for every checkout.
fn install_checker() -> Result<PathBuf> {
    let cache = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    let cache = cache.or_else(|| Some(std::env::home_dir()?.join(".cache"))).unwrap_or_else(shell::target);
    let prefix = cache.join("subline");
    let checker = prefix.join(format!("bin/cargo-semver-checks{}", std::env::consts::EXE_SUFFIX));
    let version = shell::read(Command::new(&checker).args(["semver-checks", "--version"])).unwrap_or_default();
    if version.split_whitespace().last() != Some(CHECKER_VERSION) {
        eprintln!(
            "This machine lacks cargo-semver-checks {CHECKER_VERSION}. It is built once, into {}.",
            prefix.display()
        );
        let mut install = shell::cargo();
        // Optimising it would take far longer than it runs.
        for (setting, value) in [("OPT_LEVEL", "0"), ("LTO", "off"), ("CODEGEN_UNITS", "16")] {
            install.env(format!("CARGO_PROFILE_RELEASE_{setting}"), value);
        }
        install.args(["install", "cargo-semver-checks", "--locked", "--force", "--version", CHECKER_VERSION]);
        shell::run(install.env_remove("CARGO_TARGET_DIR").arg("--root").arg(&prefix))?;
    }
    Ok(checker)
}

/// Writes rustdoc's JSON of the library in `tree`. Both trees use this checkout's build folder and profile, where the
/// checker would go through wgpu afresh for each.
fn describe(tree: &Path, json: &Path) -> Result<()> {
    let docs = shell::target().join("doc");
    // Cargo runs rustdoc if the pages are missing.
    if docs.join("subline").exists() {
        fs::remove_dir_all(docs.join("subline"))?;
    }
    let mut cargo = shell::cargo();
    cargo.current_dir(tree).env("CARGO_TARGET_DIR", shell::target());
    cargo.env("RUSTDOC", std::env::current_exe()?).env(AS_RUSTDOC, "1").env_remove("RUSTDOCFLAGS");
    shell::run(cargo.args(["doc", "--release", "--locked", "--package", "subline", "--lib", "--no-deps"]))?;
    fs::rename(docs.join("subline.json"), json).context("rustdoc wrote no JSON")
}

/// A stable rustdoc writes JSON only with `RUSTC_BOOTSTRAP` set. Build scripts watch that variable, so cargo itself
/// must not see it, or everything would be built again.
pub fn as_rustdoc(arguments: impl Iterator<Item = impl AsRef<OsStr>>) -> Result<()> {
    let mut rustdoc = Command::new("rustdoc");
    rustdoc.env("RUSTC_BOOTSTRAP", "1").args(arguments).args(["-Zunstable-options", "--output-format=json"]);
    let status = rustdoc.args(["--document-private-items", "--document-hidden-items", "--cap-lints=allow"]).status()?;
    ensure!(status.success(), "rustdoc failed ({status})");
    Ok(())
}

fn manifest(tree: &Path) -> Result<Value> {
    let text = shell::read(shell::cargo().current_dir(tree).args(["metadata", "--no-deps", "--format-version=1"]))?;
    let all: Value = serde_json::from_str(&text)?;
    let found = all["packages"].as_array().into_iter().flatten().find(|package| package["name"] == "subline");
    found.cloned().context("the workspace has no package called subline")
}

/// What rustdoc's JSON does not tell: the features, what each turns on, and the versions of public dependencies.
fn compare_manifests(released: &Value, current: &Value) -> Result<()> {
    let features = released["features"].as_object().context("the release has no features")?;
    for (name, implied) in features {
        let kept = current["features"][name].as_array().with_context(|| format!("the feature {name} is gone"))?;
        let implied = implied.as_array().into_iter().flatten();
        for other in implied.filter(|other| other.as_str().is_some_and(|other| features.contains_key(other))) {
            ensure!(kept.contains(other), "the feature {name} must turn on {other}");
        }
    }
    for name in PUBLIC_DEPENDENCIES {
        let [before, after] = [released, current].map(|package| {
            let mut all = package["dependencies"].as_array().into_iter().flatten();
            let wanted = all.find(|dependency| dependency["name"] == name)?["req"].as_str()?.trim_start_matches('^');
            // Versions are compatible up to their first number that is not 0.
            Some(wanted.split('.').take(if wanted.starts_with("0.") { 2 } else { 1 }).collect::<Vec<_>>().join("."))
        });
        ensure!(before.is_some() && before == after, "{name} is in the interface, and must stay at {before:?}");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn package(features: Value, glam: &str) -> Value {
        json!({ "features": features, "dependencies": [{ "name": "glam", "req": glam }, { "name": "wgpu", "req": "^31" }] })
    }

    #[test]
    fn features_and_public_dependencies_may_grow_but_not_break() {
        let features = || json!({ "cli": ["import", "dep:clap"], "import": [] });
        let holds = |current| compare_manifests(&package(features(), "^0.34"), &current).is_ok();
        assert!(holds(package(json!({ "cli": ["import"], "import": ["dep:zip"], "python": [] }), "^0.34.2")));
        assert!(!holds(package(json!({ "cli": ["import"] }), "^0.34")));
        assert!(!holds(package(json!({ "cli": [], "import": [] }), "^0.34")));
        assert!(!holds(package(features(), "^0.35")));
    }
}
