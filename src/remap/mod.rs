//! Address maps: a scene drawn once, whose live surfaces take new pictures at lookup speed.
//!
//! [`Renderer::bake`](crate::Renderer::bake) makes an [`AddressMap`], which can be saved. A [`Remapper`] shows it with
//! any sources, and touches no geometry. `docs/address-maps.md` explains the method and the file format.
//!
//! ```
//! use subline::remap::Remapper;
//! use subline::{Axis, Camera, Fit, Material, Mesh, Picture, Precision, Renderer, Scene, View};
//!
//! let mut scene = Scene::default();
//! let screen = scene.add_material(Material::unlit([0.0; 3]).named("screen"));
//! scene.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], screen));
//! let view = View::new(Camera::look_at([1.0, 1.0, 4.0], [0.0; 3], Axis::PlusY), [64, 64]);
//!
//! let mut renderer = Renderer::headless()?;
//! let map = renderer.bake(&scene, &view, &[screen])?;
//! let mut remapper = Remapper::new(&renderer, &map, Precision::Srgb8)?;
//! for level in [50, 100, 150] {
//!     remapper.set_picture("screen", &Picture::from_fn([16, 9], |_, _| [level, 0, 0, 255]), Fit::Fill)?;
//!     assert_eq!(remapper.render_image()?.srgb8_at(32, 32), [level, 0, 0, 255]);
//! }
//! # Ok::<(), subline::remap::RemapError>(())
//! ```

mod bake;
mod band;
mod cells;
mod error;
mod feed;
mod file;
mod map;
mod merge;
mod outline;
mod records;
mod remapper;
#[cfg(feature = "reference")]
mod variants;

pub use error::{Refusal, RemapError};
pub use map::AddressMap;
pub use remapper::{PendingPicture, Remapper};
#[cfg(feature = "reference")]
pub(crate) use variants::record_variants;
