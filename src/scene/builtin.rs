//! Procedural scenes that need no files.
