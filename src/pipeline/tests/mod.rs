//! The stages alone, through their tables. Whole pictures are tested in `tests/`.

#[cfg(feature = "reference")]
mod variants;
