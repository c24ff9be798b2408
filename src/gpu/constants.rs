//! The constants that specialise a shader.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Flag(bool),
    Number(u32),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(on) => write!(f, "{on}"),
            Self::Number(number) => write!(f, "{number}u"),
        }
    }
}

/// What `package::variant` offers. A shader gets those that it imports, and tests them with plain `if`; the compiler
/// drops the side that is not taken. Of two with one name, the later holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constants(Vec<(&'static str, Value)>);

impl Constants {
    pub fn flag(mut self, name: &'static str, value: bool) -> Self {
        self.0.push((name, Value::Flag(value)));
        self
    }

    pub fn number(mut self, name: &'static str, value: u32) -> Self {
        self.0.push((name, Value::Number(value)));
        self
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    pub(super) fn get(&self, name: &str) -> Option<Value> {
        self.0.iter().rev().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }
}
