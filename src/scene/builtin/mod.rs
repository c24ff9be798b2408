//! Scenes and shapes that are made in code, with no file.
//!
//! ```
//! use subline::{Material, Scene, builtin};
//!
//! let mut scene = Scene::default();
//! let clay = scene.add_material(Material::lit([0.6, 0.3, 0.2]));
//! scene.add_mesh(builtin::sphere(1.0, 32, clay));
//! assert!(scene.validate().is_ok());
//! ```

mod goods;
mod landscape;
mod noise;
mod paint;
mod props;
mod scenes;
mod shapes;

pub use goods::{flask, housing, kettle};
pub use landscape::fin_tree;
pub use scenes::{forest, showcase};
pub use shapes::{cuboid, cylinder, sphere};

use crate::{Material, Mesh, Scene};

/// Adds `parts` as one mesh of a new material, on a node that has the material's name, and returns that node.
fn add(scene: &mut Scene, material: Material, parts: impl IntoIterator<Item = Mesh>) -> usize {
    let name = material.name.clone();
    let material = scene.add_material(material);
    let node = scene.add_mesh(shapes::joined(parts, material));
    scene.nodes[node].name = name;
    node
}
