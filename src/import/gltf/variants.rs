//! `KHR_materials_variants`: named sets of materials for the same meshes.

use super::json::{self, Root};
use crate::import::error::{Result, invalid};

/// Gives each primitive the material that it has in the `chosen` variant, and returns the names of all.
pub(super) fn choose(root: &mut Root, chosen: Option<&str>) -> Result<Vec<String>> {
    let names: Vec<_> = root.extensions.variants.variants.iter().map(|variant| json::name(&variant.name)).collect();
    let Some(chosen) = chosen else { return Ok(names) };
    let by_name = names.iter().position(|name| name == chosen);
    let loosely = || names.iter().position(|name| name.to_lowercase() == chosen.to_lowercase());
    let Some(number) = by_name.or_else(loosely).or(chosen.parse().ok().filter(|&number| number < names.len())) else {
        let there = if names.is_empty() { "none".into() } else { names.join(", ") };
        return Err(invalid(format!("there is no variant {chosen:?}; the file has: {there}")));
    };
    for primitive in root.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        let mut mappings = primitive.extensions.variants.mappings.iter();
        let mapping = mappings.find(|mapping| mapping.variants.contains(&json::Int(number)));
        primitive.material = mapping.map(|mapping| mapping.material).or(primitive.material);
    }
    Ok(names)
}
