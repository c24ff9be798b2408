//! Model files, into a [`Scene`](crate::Scene).
