//! A material's maps as a list.

use super::{Material, Texture};

macro_rules! maps {
    ($($map:ident,)*) => {
        impl Material {
            /// Every texture that the material has.
            pub fn textures(&self) -> impl Iterator<Item = &Texture> {
                [$(&self.$map,)*].into_iter().flatten()
            }

            /// Each map with its name. The one that matters most to a picture comes first.
            pub(crate) fn maps(&mut self) -> impl Iterator<Item = (&'static str, &mut Option<Texture>)> {
                [$((stringify!($map), &mut self.$map),)*].into_iter()
            }
        }
    };
}

maps! {
    base_color_map,
    normal_map,
    metallic_roughness_map,
    specular_map,
    emissive_map,
    transmission_map,
    occlusion_map,
    shininess_map,
    ambient_map,
    specular_weight_map,
    specular_color_map,
    clearcoat_map,
    clearcoat_roughness_map,
    clearcoat_normal_map,
    sheen_color_map,
    sheen_roughness_map,
    anisotropy_map,
    iridescence_map,
    iridescence_thickness_map,
    thickness_map,
    diffuse_transmission_map,
    diffuse_transmission_color_map,
}
