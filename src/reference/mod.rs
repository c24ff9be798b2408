//! A brute-force CPU renderer, for validation only.
