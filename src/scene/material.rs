//! What surfaces are made of. `docs/materials.md` has the formulas.

use super::Texture;

/// How a surface answers light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reflectance {
    /// glTF's model, from `metallic` and `roughness`.
    #[default]
    MetallicRoughness,
    /// glTF's older model, from `specular` and `glossiness`.
    SpecularGlossiness,
    /// MTL's model, from `ambient`, `specular` and `shininess`.
    Phong,
    /// The base colour, exactly.
    Unlit,
    /// Invisible, but darkens what is behind it where a shadow falls.
    ShadowCatcher,
}

/// What alpha means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Nothing: the surface is solid.
    #[default]
    Opaque,
    /// A cut-out: solid where alpha reaches `alpha_cutoff`, absent elsewhere.
    Mask,
    /// Translucent: composited over what is behind.
    Blend,
    /// Translucent as a nested mask: alpha picks how many of a pixel's samples the surface keeps.
    Nested,
}

/// Procedural stripes, whose value is 1 on a stripe and 0 between.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stripes {
    /// Stripes per unit of u and of v, in the first set of texture coordinates.
    pub frequency: [f32; 2],
    /// The part of each period, from its start, that the stripe takes.
    pub duty: f32,
}

impl Stripes {
    /// Stripes of that frequency and width.
    pub fn new(frequency: [f32; 2], duty: f32) -> Self {
        Self { frequency, duty }
    }
}

/// A surface. Colours are linear, and a map multiplies the value of its name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// May be empty.
    pub name: String,
    /// How it answers light.
    pub reflectance: Reflectance,
    /// Whether its back is drawn.
    pub double_sided: bool,
    /// RGB and alpha; the diffuse colour of the specular-glossiness and Phong models.
    pub base_color: [f32; 4],
    /// sRGB, and alpha.
    pub base_color_map: Option<Texture>,
    /// 0 to 1.
    pub metallic: f32,
    /// 0 to 1.
    pub roughness: f32,
    /// Roughness in green, metallic in blue.
    pub metallic_roughness_map: Option<Texture>,
    /// The specular colour of the specular-glossiness and Phong models.
    pub specular: [f32; 3],
    /// sRGB; in the specular-glossiness model, alpha multiplies `glossiness`.
    pub specular_map: Option<Texture>,
    /// 1 less the roughness.
    pub glossiness: f32,
    /// Phong's exponent.
    pub shininess: f32,
    /// In red.
    pub shininess_map: Option<Texture>,
    /// How much of the surrounding light a Phong surface takes.
    pub ambient: [f32; 3],
    /// sRGB.
    pub ambient_map: Option<Texture>,
    /// The radiance that the surface gives off.
    pub emissive: [f32; 3],
    /// sRGB.
    pub emissive_map: Option<Texture>,
    /// Tangent-space normals, with green towards the picture's top.
    pub normal_map: Option<Texture>,
    /// Multiplies the normal map's x and y.
    pub normal_scale: f32,
    /// In red: how much of the surrounding light arrives.
    pub occlusion_map: Option<Texture>,
    /// 0 ignores the occlusion map; 1 applies it in full.
    pub occlusion_strength: f32,
    /// What alpha means.
    pub alpha_mode: AlphaMode,
    /// The least alpha that [`AlphaMode::Mask`] keeps.
    pub alpha_cutoff: f32,
    /// The part of the diffuse light that passes through instead, tinted by the base colour, as in glass.
    pub transmission: f32,
    /// In red.
    pub transmission_map: Option<Texture>,
    /// Tints what shows through an [`AlphaMode::Blend`] surface.
    pub filter: [f32; 3],
    /// Cells of the base colour map with exactly this sRGB value are transparent.
    pub color_key: Option<[u8; 3]>,
    /// The surface fades as the line of sight nears its plane: whole at the first angle, gone at the second. Degrees.
    pub edge_fade: Option<[f32; 2]>,
    /// Mixes the base colour map's borders with the opposite ones, so that it repeats with no seam.
    pub tile_blend: bool,
    /// Stands in for the base colour map's alpha beyond the map's border.
    pub border_alpha: Option<f32>,
    /// Turns the smoothed value into alpha: evenly spaced from 0 to 1, and linear between. Empty for none.
    pub alpha_table: Vec<f32>,
    /// Turns the smoothed value into a factor on the base colour, likewise.
    pub modulation_table: Vec<[f32; 3]>,
    /// Gives the smoothed value in place of the base colour map.
    pub stripes: Option<Stripes>,
    /// The index of refraction, from 1 up; 0 stands for infinity. This and all that follow are for
    /// [`Reflectance::MetallicRoughness`].
    pub ior: f32,
    /// How much the part that is not metal reflects, from 0 to 1.
    pub specular_weight: f32,
    /// In alpha.
    pub specular_weight_map: Option<Texture>,
    /// Multiplies what that part reflects head on.
    pub specular_color: [f32; 3],
    /// sRGB.
    pub specular_color_map: Option<Texture>,
    /// How much of a clear varnish lies over everything else, from 0 to 1.
    pub clearcoat: f32,
    /// In red.
    pub clearcoat_map: Option<Texture>,
    /// 0 to 1.
    pub clearcoat_roughness: f32,
    /// In green.
    pub clearcoat_roughness_map: Option<Texture>,
    /// The varnish does not follow `normal_map`, but this.
    pub clearcoat_normal_map: Option<Texture>,
    /// Multiplies that map's x and y.
    pub clearcoat_normal_scale: f32,
    /// The colour of fibres that stand on the surface, as on velvet. Black for none.
    pub sheen_color: [f32; 3],
    /// sRGB.
    pub sheen_color_map: Option<Texture>,
    /// 0 to 1.
    pub sheen_roughness: f32,
    /// In alpha.
    pub sheen_roughness_map: Option<Texture>,
    /// How far highlights are stretched along the tangent, as on brushed metal, from 0 to 1.
    pub anisotropy: f32,
    /// Turns that direction from the tangent towards the bitangent. Degrees.
    pub anisotropy_rotation: f32,
    /// The direction in red and green, as in a normal map, and the strength in blue.
    pub anisotropy_map: Option<Texture>,
    /// How much of a thin film colours the reflection, as on a soap bubble, from 0 to 1.
    pub iridescence: f32,
    /// In red.
    pub iridescence_map: Option<Texture>,
    /// The film's index of refraction.
    pub iridescence_ior: f32,
    /// The film's thickness in nanometres where its map is 0, and where it is 1 or there is none.
    pub iridescence_thickness: [f32; 2],
    /// In green.
    pub iridescence_thickness_map: Option<Texture>,
    /// How far light travels inside, in the mesh's own units. With 0, the surface is a thin wall and bends no light.
    pub thickness: f32,
    /// In green.
    pub thickness_map: Option<Texture>,
    /// What is left of white light after `attenuation_distance` inside.
    pub attenuation_color: [f32; 3],
    /// In the world's units. With `None`, nothing is absorbed.
    pub attenuation_distance: Option<f32>,
    /// How much more blue is bent than red: 20 over the Abbe number.
    pub dispersion: f32,
    /// The part of the diffuse light that is scattered to the other side instead, as in a leaf.
    pub diffuse_transmission: f32,
    /// In alpha.
    pub diffuse_transmission_map: Option<Texture>,
    /// Takes the place of the base colour for that light.
    pub diffuse_transmission_color: [f32; 3],
    /// sRGB.
    pub diffuse_transmission_color_map: Option<Texture>,
}

impl Default for Material {
    /// White, solid, double-sided plastic.
    fn default() -> Self {
        Self {
            name: String::new(),
            reflectance: Reflectance::default(),
            double_sided: true,
            base_color: [1.0; 4],
            base_color_map: None,
            metallic: 0.0,
            roughness: 0.5,
            metallic_roughness_map: None,
            specular: [0.0; 3],
            specular_map: None,
            glossiness: 1.0,
            shininess: 32.0,
            shininess_map: None,
            ambient: [1.0; 3],
            ambient_map: None,
            emissive: [0.0; 3],
            emissive_map: None,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            alpha_mode: AlphaMode::Opaque,
            alpha_cutoff: 0.5,
            transmission: 0.0,
            transmission_map: None,
            filter: [1.0; 3],
            color_key: None,
            edge_fade: None,
            tile_blend: false,
            border_alpha: None,
            alpha_table: Vec::new(),
            modulation_table: Vec::new(),
            stripes: None,
            ior: 1.5,
            specular_weight: 1.0,
            specular_weight_map: None,
            specular_color: [1.0; 3],
            specular_color_map: None,
            clearcoat: 0.0,
            clearcoat_map: None,
            clearcoat_roughness: 0.0,
            clearcoat_roughness_map: None,
            clearcoat_normal_map: None,
            clearcoat_normal_scale: 1.0,
            sheen_color: [0.0; 3],
            sheen_color_map: None,
            sheen_roughness: 0.0,
            sheen_roughness_map: None,
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            anisotropy_map: None,
            iridescence: 0.0,
            iridescence_map: None,
            iridescence_ior: 1.3,
            iridescence_thickness: [100.0, 400.0],
            iridescence_thickness_map: None,
            thickness: 0.0,
            thickness_map: None,
            attenuation_color: [1.0; 3],
            attenuation_distance: None,
            dispersion: 0.0,
            diffuse_transmission: 0.0,
            diffuse_transmission_map: None,
            diffuse_transmission_color: [1.0; 3],
            diffuse_transmission_color_map: None,
        }
    }
}

impl Material {
    /// The angles at which edge-on fading usually starts and ends.
    pub const EDGE_FADE: [f32; 2] = [36.0, 18.0];

    /// Plastic of that colour.
    pub fn lit([r, g, b]: [f32; 3]) -> Self {
        Self { base_color: [r, g, b, 1.0], ..Self::default() }
    }

    /// That colour, whatever the light.
    pub fn unlit(color: [f32; 3]) -> Self {
        Self { reflectance: Reflectance::Unlit, ..Self::lit(color) }
    }

    /// The same material under that name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same material, blended with that alpha.
    #[must_use]
    pub fn translucent(mut self, alpha: f32) -> Self {
        self.base_color[3] = alpha;
        Self { alpha_mode: AlphaMode::Blend, ..self }
    }

    /// Whether what is seen through it is moved or blurred.
    pub(crate) fn bends_light(&self) -> bool {
        let is_glass = self.reflectance == Reflectance::MetallicRoughness && self.transmission > 0.0;
        is_glass && self.ior != 1.0 && (self.thickness > 0.0 || self.roughness > 0.04)
    }

    /// The same material with that base colour map.
    #[must_use]
    pub fn textured(self, texture: Texture) -> Self {
        Self { base_color_map: Some(texture), ..self }
    }
}
