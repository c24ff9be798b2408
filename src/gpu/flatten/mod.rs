//! Makes a compute shader one function, with no struct or array where a few vectors will do.
//!
//! Mesa comes to the same code by itself, but takes several times as long over it, and does so in every process,
//! whatever its cache holds. That would be most of the time from start to picture.

mod draft;
mod fold;
mod frame;
mod hoist;
mod truncate;
mod value;
mod walk;

use std::collections::HashSet;

use wgpu::naga::{Expression, Function, Module, front::wgsl};

use frame::{State, Stop};
pub(super) use truncate::converts_slowly;
use value::{Value, Values};

/// `None` if the source is no WGSL, or has something that is not provided for, such as `continue`, `switch`, or a
/// `return` from a loop of a function.
pub(crate) fn flattened(source: &str, converts_slowly: bool) -> Option<Module> {
    let source = [source, &converts_slowly.then(truncate::functions).unwrap_or_default()].concat();
    let mut module = wgsl::parse_str(&source).ok().filter(|module| module.entry_points.len() == 1)?;
    let truncations = if converts_slowly { truncate::find_truncations(&module)? } else { Default::default() };
    let (mut types, mut in_memory) = (std::mem::take(&mut module.types), HashSet::new());
    let arguments = module.entry_points[0].function.arguments.clone();
    let function = loop {
        let walked = State::new(&module, Values::new(&mut types), &in_memory, &truncations).and_then(|mut state| {
            let given =
                (0..arguments.len() as u32).map(|nth| state.values.draft.add(Expression::FunctionArgument(nth)));
            let given = given.map(Value::Whole).collect();
            state.call(None, given).map(|_| state.values.draft.finish())
        });
        match walked {
            Ok(function) => break function,
            Err(Stop::NeedsMemory(name)) => in_memory.insert(name).then_some(())?,
            Err(Stop::Unknown | Stop::NeedsLoop) => return None,
        }
    };
    module.entry_points[0].function = Function { arguments, ..function };
    module.functions.clear();
    Some(Module { types, ..module })
}
