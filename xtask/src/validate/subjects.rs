//! What there is to validate: the built-in scenes, or the models in a folder.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use subline::{Scene, builtin};

enum Source {
    BuiltIn(fn() -> Scene),
    File(PathBuf),
}

pub struct Subject {
    pub name: String,
    source: Source,
}

impl Subject {
    pub fn load(&self) -> Result<Scene> {
        match &self.source {
            Source::BuiltIn(make) => Ok(make()),
            Source::File(path) => Ok(Scene::load(path)?),
        }
    }

    /// The picture of the model that lies beside it, as Khronos' samples have one; the large one if there are two.
    pub fn screenshot(&self) -> Option<PathBuf> {
        let Source::File(model) = &self.source else { return None };
        let stems = ["screenshot_large", "screenshot-large", "screenshot"];
        let names = stems.into_iter().flat_map(|stem| ["png", "jpg", "gif"].map(|ending| format!("{stem}.{ending}")));
        names.map(|name| model.with_file_name(name)).find(|path| path.is_file())
    }
}

pub fn find(place: Option<&Path>) -> Result<Vec<Subject>> {
    let Some(place) = place else {
        let scenes = [("showcase", builtin::showcase as fn() -> Scene), ("forest", builtin::forest)];
        return Ok(scenes.map(|(name, make)| Subject { name: name.into(), source: Source::BuiltIn(make) }).into());
    };
    let mut models = if place.is_file() { vec![place.into()] } else { models_below(place)? };
    ensure!(!models.is_empty(), "there is no model file in {}", place.display());
    models.sort();
    let subject = |path: PathBuf| {
        let short = path.strip_prefix(place).ok().filter(|short| !short.as_os_str().is_empty()).unwrap_or(&path);
        Subject { name: short.display().to_string(), source: Source::File(path) }
    };
    Ok(models.into_iter().map(subject).collect())
}

/// Links to folders are not followed, as they may lead in a circle.
fn models_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut models = Vec::new();
    for entry in std::fs::read_dir(folder).with_context(|| format!("cannot read the folder {}", folder.display()))? {
        let entry = entry?;
        let (path, endings) = (entry.path(), ["gltf", "glb", "obj", "stl", "ply", "off", "3mf", "fbx"]);
        if entry.file_type()?.is_dir() {
            models.extend(models_below(&path)?);
        } else if path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
        {
            models.push(path);
        }
    }
    Ok(models)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn models_and_their_screenshots_are_found_at_any_depth() {
        let folder = tempfile::tempdir().unwrap();
        assert!(find(Some(folder.path())).is_err());
        std::fs::create_dir(folder.path().join("a")).unwrap();
        for name in ["b.STL", "notes.txt", "a/c.glb", "a/screenshot.jpg"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let subjects = find(Some(folder.path())).unwrap();
        let found: Vec<_> = subjects.iter().map(|one| (Path::new(&one.name), one.screenshot().is_some())).collect();
        assert_eq!(found, [(Path::new("a/c.glb"), true), (Path::new("b.STL"), false)]);
    }
}
