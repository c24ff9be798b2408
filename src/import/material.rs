//! The material of what has none.

use crate::Material;

/// For polygons that the file gives no material. It is white where their own colours or a picture multiply it.
pub(super) fn default_material(colored: bool) -> Material {
    Material::lit(if colored { [1.0; 3] } else { [0.5; 3] }).named("default")
}
