//! The renderer inside another program: on the caller's device, into the caller's textures.

mod changes;
mod host;
mod quiet;
mod targets;
