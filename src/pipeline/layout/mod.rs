//! The numbers, words and structs that host and shaders share: `package::host` to a shader.

mod numbers;
mod remap;
mod structs;
mod words;

pub(crate) use numbers::*;
pub(crate) use remap::*;
pub(crate) use structs::*;
pub(crate) use words::*;

pub(super) fn declarations() -> String {
    [declare_numbers(), declare_words(), declare_structs(), declare_remap()].concat()
}
