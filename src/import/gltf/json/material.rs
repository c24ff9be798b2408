//! A material in glTF's JSON, with its extensions.

use serde::Deserialize;

use super::Int;

pub(in crate::import::gltf) type Map = Option<Box<TextureInfo>>;

objects! {
    Material {
        name: Option<String>,
        pbr_metallic_roughness: MetallicRoughness,
        normal_texture: Map,
        occlusion_texture: Map,
        emissive_texture: Map,
        emissive_factor: [f32; 3],
        alpha_mode: Option<String>,
        alpha_cutoff: f32 = 0.5,
        double_sided: bool,
        extensions: MaterialExtensions,
        extras: serde_json::Value,
    }
    MetallicRoughness {
        base_color_factor: [f32; 4] = [1.0; 4],
        base_color_texture: Map,
        metallic_factor: f32 = 1.0,
        roughness_factor: f32 = 1.0,
        metallic_roughness_texture: Map,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_unlit")] unlit: Option<serde::de::IgnoredAny>,
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")] specular_glossiness: Option<SpecularGlossiness>,
        #[serde(rename = "KHR_materials_emissive_strength")] emission: Emission,
        #[serde(rename = "KHR_materials_transmission")] transmission: Transmission,
        #[serde(rename = "KHR_materials_ior")] ior: Ior,
        #[serde(rename = "KHR_materials_specular")] specular: Specular,
        #[serde(rename = "KHR_materials_clearcoat")] clearcoat: Clearcoat,
        #[serde(rename = "KHR_materials_sheen")] sheen: Sheen,
        #[serde(rename = "KHR_materials_anisotropy")] anisotropy: Anisotropy,
        #[serde(rename = "KHR_materials_iridescence")] iridescence: Iridescence,
        #[serde(rename = "KHR_materials_volume")] volume: Volume,
        #[serde(rename = "KHR_materials_dispersion")] dispersion: Dispersion,
        #[serde(rename = "KHR_materials_diffuse_transmission")] diffuse_transmission: DiffuseTransmission,
    }
    SpecularGlossiness {
        diffuse_factor: [f32; 4] = [1.0; 4],
        diffuse_texture: Map,
        specular_factor: [f32; 3] = [1.0; 3],
        glossiness_factor: f32 = 1.0,
        specular_glossiness_texture: Map,
    }
    Emission {
        emissive_strength: f32 = 1.0,
    }
    Transmission {
        transmission_factor: f32,
        transmission_texture: Map,
    }
    Ior {
        ior: f32 = 1.5,
    }
    Specular {
        specular_factor: f32 = 1.0,
        specular_texture: Map,
        specular_color_factor: [f32; 3] = [1.0; 3],
        specular_color_texture: Map,
    }
    Clearcoat {
        clearcoat_factor: f32,
        clearcoat_texture: Map,
        clearcoat_roughness_factor: f32,
        clearcoat_roughness_texture: Map,
        clearcoat_normal_texture: Map,
    }
    Sheen {
        sheen_color_factor: [f32; 3],
        sheen_color_texture: Map,
        sheen_roughness_factor: f32,
        sheen_roughness_texture: Map,
    }
    Anisotropy {
        anisotropy_strength: f32,
        anisotropy_rotation: f32,
        anisotropy_texture: Map,
    }
    Iridescence {
        iridescence_factor: f32,
        iridescence_texture: Map,
        iridescence_ior: f32 = 1.3,
        iridescence_thickness_minimum: f32 = 100.0,
        iridescence_thickness_maximum: f32 = 400.0,
        iridescence_thickness_texture: Map,
    }
    Volume {
        thickness_factor: f32,
        thickness_texture: Map,
        attenuation_distance: Option<f32>,
        attenuation_color: [f32; 3] = [1.0; 3],
    }
    Dispersion {
        dispersion: f32,
    }
    DiffuseTransmission {
        diffuse_transmission_factor: f32,
        diffuse_transmission_texture: Map,
        diffuse_transmission_color_factor: [f32; 3] = [1.0; 3],
        diffuse_transmission_color_texture: Map,
    }
    TextureInfo {
        index: Option<Int>,
        tex_coord: Int,
        scale: f32 = 1.0,
        strength: f32 = 1.0,
        extensions: TextureInfoExtensions,
    }
    TextureInfoExtensions {
        #[serde(rename = "KHR_texture_transform")] transform: TextureTransform,
    }
    TextureTransform {
        offset: [f32; 2],
        rotation: f32,
        scale: [f32; 2] = [1.0; 2],
        tex_coord: Option<Int>,
    }
}
