//! The options. [`table`] has each one's name, help, values and effect, and [`rules`] says which go together.

mod compound;
mod given;
mod light;
mod parse;
mod rules;
mod spec;
mod table;
mod values;

pub use given::Options;
pub use spec::{Spec, Task};
pub(super) use values::Colors;
