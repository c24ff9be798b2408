//! Settings of ours in a material's `extras`.

use serde_json::Value;

use crate::import::text::quoted;
use crate::{AlphaMode, Material, Reflectance};

/// A surface with less alpha than this is as good as gone.
const FAINT: f32 = 0.02;

/// They are the members of `extras.subline`. Without that, they are the members of `extras` itself that have the
/// name of a setting, though another program may have put those there.
pub(super) fn apply(extras: &Value, material: &mut Material, warn: impl Fn(&str)) {
    let own = extras.get("subline").and_then(Value::as_object);
    for key in own.into_iter().flat_map(|own| own.keys()).filter(|key| !Material::KEYS.contains(&key.as_str())) {
        warn(&format!("in its extras, {} is not a setting", quoted(key)));
    }
    let (settings, was_hidden) = (own.or(extras.as_object()), is_hidden(material));
    let mut culprit = None;
    // The settings from `ior` on have extensions of their own, so a bare `thickness` is some other program's.
    let keys = Material::KEYS.iter().take_while(|&&key| own.is_some() || key != "ior");
    for (key, value) in keys.filter_map(|key| Some((key, settings?.get(*key)?))) {
        if let Err(error) = material.set(key, &setting(value)) {
            warn(&format!("in its extras, {error}"));
        }
        culprit = culprit.or(Some(key)).filter(|_| is_hidden(material));
    }
    if let (Some(key), None, false) = (culprit, own, was_hidden) {
        warn(&format!(
            "`{key}` in its extras hides it. If that is meant, move it to `extras.subline`; if it is another \
             program's, add an empty `subline` beside it"
        ));
    }
}

fn is_hidden(material: &Material) -> bool {
    let table = material.alpha_table.iter().copied().reduce(f32::max).unwrap_or(1.0);
    let alpha = material.base_color[3] * table;
    material.reflectance == Reflectance::ShadowCatcher
        || material.transmission > 1.0 - FAINT
        || match material.alpha_mode {
            AlphaMode::Opaque => table < FAINT,
            AlphaMode::Mask => alpha < material.alpha_cutoff,
            AlphaMode::Blend | AlphaMode::Nested => alpha < FAINT,
        }
}

/// A JSON value as [`Material::set`] takes it.
fn setting(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(setting).collect::<Vec<_>>().join(","),
        Value::Null => "none".into(),
        other => other.to_string(),
    }
}
