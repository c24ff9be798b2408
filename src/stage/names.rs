//! Finding a scene's parts by the name or index that the user gave.

use super::error::{Result, unfit};
use crate::Scene;

/// How many names an error lists.
const LISTED: usize = 40;

/// Every part of that name, or else the part of that index. The error lists what there is.
pub fn find_all<'a>(kind: &str, wanted: &str, names: impl Iterator<Item = &'a String>) -> Result<Vec<usize>> {
    let names: Vec<_> = names.collect();
    let mut found: Vec<usize> = (0..names.len()).filter(|&index| names[index] == wanted).collect();
    if found.is_empty() {
        found.extend(wanted.parse().ok().filter(|&index: &usize| index < names.len()));
    }
    unfit(names.is_empty(), format_args!("there is no {kind} {wanted:?}; the model has no {kind}s"))?;
    if found.is_empty() {
        let list: Vec<_> = names.iter().take(LISTED).enumerate().map(|(i, name)| format!("{i} {name:?}")).collect();
        let more = if names.len() > LISTED { ", and more that `subline info --json` shows" } else { "" };
        unfit(true, format_args!("there is no {kind} {wanted:?}; there are: {}{more}", list.join(", ")))?;
    }
    Ok(found)
}

/// The first that [`find_all`] finds.
pub fn find<'a>(kind: &str, wanted: &str, names: impl Iterator<Item = &'a String>) -> Result<usize> {
    Ok(find_all(kind, wanted, names)?[0])
}

/// The materials of that name or index, or all of them for `*`.
pub fn materials(scene: &Scene, wanted: &str) -> Result<Vec<usize>> {
    if wanted == "*" {
        return Ok((0..scene.materials.len()).collect());
    }
    find_all("material", wanted, scene.materials.iter().map(|material| &material.name))
}
