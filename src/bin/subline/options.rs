//! The library's options as flags. Their names, help, values and rules are all the library's.

use std::marker::PhantomData;

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};
use subline::stage::{Options, Spec, Task};

/// Of `--output`, in `render` and `remap`.
pub const OUTPUT_HELP: &str =
    "A picture (.png .jpg .webp .exr), a sequence (f%04d.png) or a film (.gif .apng .y4m .mp4 .webm; `-` is Y4M)";

/// The arguments of a subcommand that takes options.
pub trait Subcommand {
    const TASK: Task;
}

/// The options of a subcommand, to be flattened into its arguments.
pub struct Flags<Of>(Options, PhantomData<Of>);

impl<Of> std::ops::Deref for Flags<Of> {
    type Target = Options;

    fn deref(&self) -> &Options {
        &self.0
    }
}

fn flag(spec: &'static Spec) -> Arg {
    let (first, more) = spec.help.split_once("\n\n").unzip();
    let arg = Arg::new(spec.name).long(spec.name).help_heading(spec.heading).help(first.unwrap_or(&spec.help));
    let arg = if more.is_some() { arg.long_help(spec.help.as_str()) } else { arg };
    let Some(value) = spec.value else { return arg.action(ArgAction::SetTrue) };
    let parser = match spec.choices.is_empty() {
        true => ValueParser::os_string(),
        false => PossibleValuesParser::new(&spec.choices).into(),
    };
    let is_path = value.ends_with("FILE") || value == "DIR";
    let arg = arg.value_name(value).value_parser(parser).allow_hyphen_values(spec.signed);
    let arg = arg.action(if spec.repeats { ArgAction::Append } else { ArgAction::Set });
    let arg = if is_path { arg.value_hint(ValueHint::AnyPath) } else { arg };
    match spec.implied {
        Some(implied) => arg.num_args(0..=1).require_equals(true).default_missing_value(implied),
        None => arg,
    }
}

impl<Of: Subcommand> clap::Args for Flags<Of> {
    fn augment_args(command: Command) -> Command {
        command.args(Of::TASK.options().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<Of: Subcommand> clap::FromArgMatches for Flags<Of> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(Options::new(Of::TASK), PhantomData);
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for spec in Of::TASK.options() {
            for value in matches.get_raw(spec.name).into_iter().flatten() {
                let wrong = |error| clap::Error::raw(ErrorKind::ValueValidation, crate::console::plain(error) + "\n");
                self.0.set(spec.name, value).map_err(wrong)?;
            }
        }
        Ok(())
    }
}
