//! What surfaces are made of. `docs/materials.md` has the formulas.

/// How a texture goes on beyond its border.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// Starts again.
    #[default]
    Repeat,
    /// Starts again, backwards every other time.
    Mirror,
    /// Keeps the border's cells.
    Clamp,
}

/// How neighbouring cells or levels are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest one alone.
    Nearest,
    /// Blended.
    #[default]
    Linear,
}

/// A picture on a surface. Texture coordinates run from (0, 0) at the picture's top left to (1, 1).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// Index into [`Scene::pictures`](crate::Scene::pictures).
    pub picture: usize,
    /// Which of the mesh's two sets of texture coordinates to use: 0 or 1.
    pub uv_set: usize,
    /// Applied to the coordinates first.
    pub transform: glam::Affine2,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
    /// Between cells, where they are larger than pixels.
    pub magnify: Filter,
    /// Between cells, where they are smaller.
    pub minify: Filter,
    /// Between levels. With `None`, only the full picture is used.
    pub levels: Option<Filter>,
}

impl Texture {
    /// That picture, repeated and smoothed.
    pub fn new(picture: usize) -> Self {
        Self {
            picture,
            uv_set: 0,
            transform: glam::Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            magnify: Filter::Linear,
            minify: Filter::Linear,
            levels: Some(Filter::Linear),
        }
    }

    /// The same texture with that wrap along both axes.
    #[must_use]
    pub fn wrapped(self, wrap: Wrap) -> Self {
        Self { wrap: [wrap; 2], ..self }
    }
}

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
    /// The part of the diffuse light that passes through instead, tinted by the base colour, as in thin glass.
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

    /// The same material with that base colour map.
    #[must_use]
    pub fn textured(self, texture: Texture) -> Self {
        Self { base_color_map: Some(texture), ..self }
    }

    /// Every texture that the material has.
    pub fn textures(&self) -> impl Iterator<Item = &Texture> {
        [
            &self.base_color_map,
            &self.metallic_roughness_map,
            &self.specular_map,
            &self.shininess_map,
            &self.ambient_map,
            &self.emissive_map,
            &self.normal_map,
            &self.occlusion_map,
            &self.transmission_map,
        ]
        .into_iter()
        .flatten()
    }
}
