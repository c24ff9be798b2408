//! What is known of one option, and the ways to declare one.

use std::ffi::OsStr;
use std::path::PathBuf;

use super::parse::Parsed;
use super::values::Values;

/// What options are for: one of the command's subcommands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// One model to a picture, a sequence or a video.
    Render,
    /// A model in a window.
    View,
    /// One view of a model to an address map.
    Bake,
    /// An address map to pictures.
    Remap,
    /// Many models, each to its pictures.
    Batch,
    /// Only reading a model.
    Info,
}

type Apply = Box<dyn Fn(&mut Values, &OsStr) -> Parsed<()> + Send + Sync>;

/// One option, for a front end's help and completions. [`Task::options`] lists them.
#[non_exhaustive]
pub struct Spec {
    /// As on the command line, without the dashes in front.
    pub name: &'static str,
    /// What the help calls its value. A switch has none, and takes `true` or `false`.
    pub value: Option<&'static str>,
    /// The values that it takes, if they can be listed.
    pub choices: Vec<&'static str>,
    /// The value that it has when it stands alone, if it may.
    pub implied: Option<&'static str>,
    /// Whether it adds to what it was given before. Of other options, the last value counts.
    pub repeats: bool,
    /// Whether its value may start with a minus sign.
    pub signed: bool,
    /// The group that it belongs to, such as `Camera`.
    pub heading: &'static str,
    /// One line, and after an empty one perhaps more.
    pub help: String,
    /// Whether it changes the pictures, and not only the way that they are made.
    pub changes_pictures: bool,
    pub(super) tasks: &'static [Task],
    pub(super) traits: Vec<Trait>,
    pub(super) apply: Apply,
}

/// What the rules need to know of an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trait {
    /// It has no effect where nothing is lit, unless it is `off`.
    Lighting,
    /// It names a part of one model, or a place in it.
    OfModel,
    /// It says how a model's file is read.
    Reading,
    /// Its value is a file that is read.
    Input,
    /// It is refused beside that option.
    Excludes(&'static str),
    /// It is refused without that option.
    Needs(&'static str),
}

impl std::fmt::Debug for Spec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "--{}", self.name)
    }
}

/// An option whose value may be any name that the system allows.
pub(super) fn raw(
    name: &'static str,
    value: &'static str,
    apply: impl Fn(&mut Values, &OsStr) -> Parsed<()> + Send + Sync + 'static,
) -> Spec {
    Spec {
        name,
        value: Some(value),
        choices: Vec::new(),
        implied: None,
        repeats: false,
        signed: false,
        heading: "",
        help: String::new(),
        changes_pictures: true,
        tasks: &[Task::Render, Task::View, Task::Bake, Task::Batch],
        traits: Vec::new(),
        apply: Box::new(apply),
    }
}

/// An option whose text `parse` reads.
pub(super) fn value<T: 'static>(
    name: &'static str,
    value: &'static str,
    parse: impl Fn(&str) -> Parsed<T> + Send + Sync + 'static,
    keep: fn(&mut Values, T),
) -> Spec {
    raw(name, value, move |values, text| parse(text.to_str().ok_or("expected UTF-8")?).map(|new| keep(values, new)))
}

/// An option that takes one of some named values.
pub(super) fn choice<T: Copy + Sync>(
    name: &'static str,
    value_name: &'static str,
    choices: &'static [(&'static str, T)],
    keep: fn(&mut Values, T),
) -> Spec {
    let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>();
    let expected = format!("expected one of {}", names().join(", "));
    let parse = move |text: &str| {
        choices.iter().find(|choice| choice.0 == text).map(|choice| choice.1).ok_or_else(|| expected.clone())
    };
    Spec { choices: names(), ..value(name, value_name, parse, keep) }
}

/// An option that takes a file or a folder.
pub(super) fn path(name: &'static str, value: &'static str, keep: fn(&mut Values, PathBuf)) -> Spec {
    raw(name, value, move |values, path| {
        (!path.is_empty()).then(|| keep(values, path.into())).ok_or_else(|| "expected a path".into())
    })
}

/// An option that is there or not.
pub(super) fn switch(name: &'static str, keep: fn(&mut Values)) -> Spec {
    let apply = move |values: &mut Values, text: &OsStr| {
        (text == "true").then(|| keep(values)).ok_or_else(|| "expected `true` or `false`".into())
    };
    Spec { value: None, ..raw(name, "", apply) }
}

impl Spec {
    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    /// The tasks that take it, if they are not those that draw a model.
    pub(super) fn only(self, tasks: &'static [Task]) -> Self {
        Self { tasks, ..self }
    }

    pub(super) fn with(mut self, another: Trait) -> Self {
        self.traits.push(another);
        self
    }

    pub(super) fn repeated(self) -> Self {
        Self { repeats: true, ..self }
    }

    pub(super) fn signed(self) -> Self {
        Self { signed: true, ..self }
    }

    pub(super) fn implying(self, value: &'static str) -> Self {
        Self { implied: Some(value), ..self }
    }

    pub(super) fn is(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }
}
