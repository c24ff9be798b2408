//! What a scene uses. On lavapipe a branch costs the same whether it is taken or not, so shaders are compiled with only
//! what is needed.

use super::layout::MAP_ROLES;
use crate::gpu::Constants;

/// A set of features. Each is a constant of its name in the shaders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features(u64);

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident = $bit:literal;)*) => {
        impl Features {
            $($(#[$doc])* pub const $name: Self = Self(1 << $bit);)*
            const NAMED: &[(&str, Self)] = &[$((stringify!($name), Self::$name),)*];
        }
    };
}

features! {
    LIT = 0;
    PHONG = 1;
    GLOSS = 2;
    EMISSION = 3;
    TRANSMISSION = 4;
    /// The table of texture coordinates and vertex colours is read.
    PAINTS = 5;
    /// So is that of second coordinates and tangents.
    EXTRAS = 6;
    COLORS = 7;
    SECOND_UV = 8;
    TANGENTS = 9;
    TRANSFORMS = 10;
    NEAREST = 11;
    /// Borders, stripes or transfer tables.
    EFFECTS = 12;
    /// Cut-outs or nested masks.
    CUT_OUTS = 13;
    SUBSTITUTION = 14;
    /// Lines or points.
    WIDE = 15;
    BASE_MAP = 16;
    METAL_MAP = 17;
    SPECULAR_MAP = 18;
    SHININESS_MAP = 19;
    AMBIENT_MAP = 20;
    EMISSIVE_MAP = 21;
    NORMAL_MAP = 22;
    OCCLUSION_MAP = 23;
    TRANSMISSION_MAP = 24;
    WEIGHT_MAP = 25;
    TINT_MAP = 26;
    COAT_MAP = 27;
    COAT_ROUGHNESS_MAP = 28;
    COAT_NORMAL_MAP = 29;
    SHEEN_MAP = 30;
    SHEEN_ROUGHNESS_MAP = 31;
    BRUSH_MAP = 32;
    FILM_MAP = 33;
    FILM_THICKNESS_MAP = 34;
    THICKNESS_MAP = 35;
    PASSED_MAP = 36;
    PASSED_COLOR_MAP = 37;
    TABLES = 38;
    FADE = 39;
    /// Any of glTF's extensions, from here to `DISPERSION`.
    FINISHES = 40;
    /// Another index of refraction, specular weight or specular colour than plain glass has.
    DIELECTRIC = 41;
    COAT = 42;
    SHEEN = 43;
    BRUSHED = 44;
    FILM = 45;
    /// Diffuse transmission.
    TRANSLUCENT = 46;
    VOLUME = 47;
    DISPERSION = 48;
    NESTED = 49;
    /// Maps that are mirrored or clamped.
    WRAPS = 50;
    /// A map of where the base colour map is clear.
    CLEARANCE = 51;
    /// A metal that has a base colour map.
    PAINTED_METAL = 52;
    /// Lit, by any model but Phong's.
    MICROFACETS = 53;
    /// Maps of base colour, metal and normals that differ in size, or in where and how they are read.
    UNLIKE_MAPS = 54;
}

impl Features {
    /// The map in one of the `ROLE_` numbers.
    pub fn map(role: usize) -> Self {
        Self(Self::BASE_MAP.0 << role)
    }

    /// Whether it has a map in any role.
    pub fn has_maps(self) -> bool {
        (0..MAP_ROLES as usize).any(|role| self.has(Self::map(role)))
    }

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::default() }
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Those that decide where a surface is and what it lets through, not how it is lit.
    pub fn of_presence(self) -> Self {
        let maps = Self::SPECULAR_MAP | Self::SHININESS_MAP | Self::AMBIENT_MAP | Self::EMISSIVE_MAP | Self::NORMAL_MAP;
        let light = Self::LIT | Self::PHONG | Self::GLOSS | Self::EMISSION | Self::TANGENTS | Self::OCCLUSION_MAP;
        self.without(
            maps | light
                | Self::SUBSTITUTION
                | Self::UNLIKE_MAPS
                | Self::EXTRAS.when(!self.has(Self::SECOND_UV | Self::VOLUME)),
        )
    }

    pub fn constants(self) -> Constants {
        Self::NAMED.iter().fold(Constants::default(), |constants, &(name, bit)| constants.flag(name, self.has(bit)))
    }
}

impl std::ops::BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
