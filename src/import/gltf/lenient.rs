//! JSON as careless writers make it: with `NaN` and `Infinity`, with `null` for a number, and with -1 for "none".

use glam::DVec3;
use serde::Deserialize;
use serde_json::Value;

use super::json::Root;
use crate::import::job::Job;
use crate::import::text::quoted;

/// The members of a node that say where it is.
const PLACE: [&str; 4] = ["translation", "rotation", "scale", "matrix"];

/// Indices that may be missing, and that some writers set to -1 then.
const OPTIONAL: [&str; 10] =
    ["material", "mesh", "skin", "camera", "light", "indices", "sampler", "source", "scene", "inverseBindMatrices"];

/// The file, if such blemishes are all that is wrong with it.
pub(super) fn parse(json: &str, job: &Job) -> Option<Root> {
    let mut value: Value = serde_json::from_str(&with_nulls(json)).ok()?;
    let mut unplaced = Vec::new();
    for (index, node) in value.get_mut("nodes").and_then(Value::as_array_mut).into_iter().flatten().enumerate() {
        let Some(node) = node.as_object_mut() else { continue };
        for key in PLACE {
            if node.get(key).and_then(Value::as_array).is_some_and(|numbers| numbers.contains(&Value::Null)) {
                node.remove(key);
                unplaced.push(index);
            }
        }
    }
    tidy(&mut value, job);
    let mut root = Root::deserialize(value).ok()?;
    // Whether that matters shows once it is known what the node carries.
    unplaced.into_iter().for_each(|node| root.nodes[node].translation = DVec3::NAN.into());
    Some(root)
}

/// The text with `null` for each number that JSON cannot hold.
fn with_nulls(json: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(first) = rest.chars().next() {
        let is_word = |c: char| c.is_ascii_alphanumeric() || "+-.#()".contains(c);
        let length = match first {
            '"' => string_length(rest),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        let is_lost = is_word(first) && crate::import::text::number(piece.as_bytes()).is_ok_and(|n| !n.is_finite());
        mended.push_str(if is_lost { "null" } else { piece });
        rest = after;
    }
    mended
}

/// Of the string that the text starts with, quotes included.
fn string_length(text: &str) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    text.len()
}

/// Removes the members that hold no value, so that their defaults count.
fn tidy(value: &mut Value, job: &Job) {
    let Some(members) = value.as_object_mut() else { return };
    members.retain(|key, member| match member {
        // There, `null` removes a setting.
        _ if key == "extras" => true,
        // No default can stand in for how much geometry there is.
        Value::Null => key == "count",
        Value::Number(number) => number.as_i64() != Some(-1) || !OPTIONAL.contains(&key.as_str()),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            // A place in a list is a number that others refer to.
            items.iter_mut().filter(|item| item.is_null()).for_each(|item| *item = Value::Object(Default::default()));
            items.iter_mut().for_each(|item| tidy(item, job));
            true
        }
        Value::Array(items) if items.contains(&Value::Null) => {
            if !matches!(key.as_str(), "min" | "max") {
                job.warn(format!("a list {} holds something that is not a number, which was left out", quoted(key)));
            }
            match key.as_str() {
                "children" | "nodes" => items.retain(|item| !item.is_null()),
                "weights" => items.iter_mut().filter(|item| item.is_null()).for_each(|item| *item = 0.into()),
                _ => return false,
            }
            true
        }
        _ => {
            tidy(member, job);
            true
        }
    });
}
