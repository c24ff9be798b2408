//! The `subline` command.

fn main() {}
