//! A 3D polygon renderer whose whole pipeline is WGSL compute passes on [`wgpu`].
//!
//! Describe a [`Scene`] in code or load one from a file, upload it once, and draw it from any [`View`].
//!
//! ```
//! use subline::{Material, Mesh, Renderer, Scene, View};
//!
//! let mut scene = Scene::default();
//! let red = scene.add_material(Material::unlit([1.0, 0.0, 0.0]));
//! scene.add_mesh(Mesh::polygon(&[[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]], red));
//!
//! let mut renderer = Renderer::headless()?;
//! let scene = renderer.upload(&scene)?;
//! let picture = renderer.render_image(&scene, &View::fit(&scene, [64, 64]))?;
//! assert_eq!(picture.srgb8_at(32, 32), [255, 0, 0, 255]);
//! # Ok::<(), subline::Error>(())
//! ```

pub use {glam, wgpu};

mod gpu;
mod pipeline;
mod scene;
mod staged;
#[cfg(feature = "reference")]
mod variants;

#[cfg(feature = "import")]
pub mod import;

#[cfg(feature = "media")]
pub mod media;

#[cfg(feature = "reference")]
pub mod reference;

pub mod remap;

#[cfg(feature = "import")]
pub mod stage;

pub use gpu::{GpuError, adapters};
pub use pipeline::*;
pub use scene::*;
#[cfg(feature = "reference")]
#[doc(hidden)]
pub use variants::shader_variants;

#[cfg(all(doctest, feature = "import"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
