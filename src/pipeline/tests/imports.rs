//! A shader can be read alone: each file imports just the names that it uses, from where they are defined.

use std::collections::{BTreeMap, BTreeSet};

use crate::pipeline::{layout, shaders};

type Names<'a> = BTreeSet<&'a str>;

/// Each name in the text, with what stands before it and after it.
fn names(code: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|name| !name.is_empty()).map(|name| {
        let at = name.as_ptr() as usize - code.as_ptr() as usize;
        (&code[..at], name, &code[at + name.len()..])
    })
}

/// What is defined in a line's first column.
fn defined(code: &str) -> Names<'_> {
    let opens =
        |line: &&str| ["fn ", "struct ", "const ", "alias ", "var ", "var<"].iter().any(|at| line.starts_with(at));
    let named = code.lines().filter(opens).filter_map(|line| line.split([':', '(', '{', '=']).next());
    named.filter_map(|start| start.split_whitespace().last()).collect()
}

/// Without its comments: each import's module and items, and the rest.
fn parts(text: &str) -> (Vec<(String, Vec<String>)>, String) {
    let code: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap_or_default()).collect();
    let (mut imports, mut rest) = (Vec::new(), String::new());
    for statement in code.join("\n").split_inclusive(';') {
        match statement.split_once("import package::").and_then(|(_, path)| path.rsplit_once("::")) {
            Some((from, items)) => imports.push((from.into(), names(items).map(|(_, name, _)| name.into()).collect())),
            None => rest += statement,
        }
    }
    (imports, rest)
}

#[test]
fn every_shader_imports_just_what_it_uses_and_none_leads_back_to_itself() {
    let mut files: BTreeMap<_, _> = shaders::files().into_iter().map(|(name, text)| (name, parts(text))).collect();
    files.insert("host".into(), parts(&layout::declarations()));
    let exports: BTreeMap<&str, Names<'_>> = files.iter().map(|(name, (_, code))| (&name[..], defined(code))).collect();
    let is_generated = |name: &str| {
        let is_constant = name.len() > 1 && name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase);
        is_constant || name.starts_with("load_") || name.starts_with("store_") || ["job", "take_job"].contains(&name)
    };

    let mut faults = Vec::new();
    for (file, (imports, code)) in &files {
        let is_local = |&(before, _, after): &(&str, &str, &str)| {
            before.ends_with("let ") || before.ends_with("var ") || after.starts_with(':')
        };
        let locals: Names<'_> = names(code).filter(is_local).map(|(_, name, _)| name).collect();
        let is_global = |&(before, name, after): &(&str, &str, &str)| {
            !before.ends_with(['.', '@']) && (!locals.contains(name) || after.starts_with('('))
        };
        let used: Names<'_> = names(code).filter(is_global).map(|(_, name, _)| name).collect();
        let imported: Names<'_> = imports.iter().flat_map(|(_, items)| items).map(String::as_str).collect();

        for name in used.iter().filter(|name| !imported.contains(*name) && !exports[&file[..]].contains(*name)) {
            if is_generated(name) || exports.values().any(|names| names.contains(name)) {
                faults.push(format!("{file} uses {name}, and does not import it"));
            }
        }
        faults.extend(imported.difference(&used).map(|name| format!("{file} imports {name}, and does not use it")));
        for (from, items) in imports.iter().filter(|(from, _)| !["variant", "tables"].contains(&&from[..])) {
            let missing = items.iter().filter(|item| exports.get(&from[..]).is_none_or(|all| !all.contains(&item[..])));
            faults.extend(missing.map(|item| format!("{file} imports {item} from {from}, which lacks it")));
        }

        let (mut reached, mut waiting) = (BTreeSet::new(), vec![file]);
        while let Some(next) = waiting.pop() {
            let sources = files.get(next).into_iter().flat_map(|(imports, _)| imports).map(|(from, _)| from);
            waiting.extend(sources.filter(|from| reached.insert(*from)));
        }
        faults.extend(reached.contains(file).then(|| format!("the imports of {file} lead back to it")));
    }
    assert!(files.len() > 40 && faults.is_empty(), "{}", faults.join("\n"));
}
