//! The parts of glTF's JSON that are read, with the specification's defaults. Nothing here is checked yet.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};

use crate::import::error::{Result, invalid};

/// A whole number. The specification lets it be written as `2.0`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Int(pub usize);

impl<'de> Deserialize<'de> for Int {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = f64::deserialize(deserializer)?;
        if value as usize as f64 != value {
            return Err(serde::de::Error::custom(format_args!("{value} is not an index, count or size")));
        }
        Ok(Self(value as usize))
    }
}

impl Int {
    /// The item that this index points at, in a list of that `kind`.
    pub fn of<'a, T>(self, list: &'a [T], kind: &str) -> Result<&'a T> {
        list.get(self.0)
            .ok_or_else(|| invalid(format!("it refers to {kind} {}, but the file has {}", self.0, list.len())))
    }
}

/// Declares JSON objects in which any member may be missing.
macro_rules! objects {
    ($($name:ident { $($(#[$option:meta])* $field:ident: $type:ty $(= $default:expr)?,)* })*) => {$(
        #[derive(Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(in crate::import::gltf) struct $name {
            $($(#[$option])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: objects!(@default $($default)?),)* }
            }
        }
    )*};
    (@default) => { Default::default() };
    (@default $value:expr) => { $value };
}

mod material;
pub(super) use material::*;

objects! {
    Preamble {
        asset: Option<Asset>,
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
    }
    Asset {
        version: serde_json::Value,
        min_version: Option<String>,
    }
    Root {
        asset: Option<Asset>,
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
        scene: Option<Int>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        images: Vec<Image>,
        samplers: Vec<Sampler>,
        cameras: Vec<Camera>,
        skins: Vec<Skin>,
        animations: Vec<Animation>,
        extensions: RootExtensions,
    }
    RootExtensions {
        #[serde(rename = "KHR_lights_punctual")] punctual: Lights,
        #[serde(rename = "KHR_materials_variants")] variants: Variants,
    }
    Variants {
        variants: Vec<Variant>,
    }
    Variant {
        name: Option<String>,
    }
    Scene {
        nodes: Vec<Int>,
    }

    Node {
        name: Option<String>,
        children: Vec<Int>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: [f64; 4] = [0.0, 0.0, 0.0, 1.0],
        scale: [f64; 3] = [1.0; 3],
        mesh: Option<Int>,
        skin: Option<Int>,
        camera: Option<Int>,
        weights: Option<Vec<f32>>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        #[serde(rename = "KHR_lights_punctual")] punctual: NodeLight,
        #[serde(rename = "EXT_mesh_gpu_instancing")] instancing: Attributes,
        #[serde(rename = "KHR_node_visibility")] visibility: Visibility,
    }
    NodeLight {
        light: Option<Int>,
    }
    Attributes {
        attributes: BTreeMap<String, Int>,
    }
    Visibility {
        visible: bool = true,
    }

    Mesh {
        name: Option<String>,
        primitives: Vec<Primitive>,
        weights: Vec<f32>,
    }
    Primitive {
        attributes: BTreeMap<String, Int>,
        indices: Option<Int>,
        material: Option<Int>,
        mode: Int = Int(4),
        targets: Vec<BTreeMap<String, Int>>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")] draco: Option<Draco>,
        #[serde(rename = "KHR_materials_variants")] variants: Mappings,
    }
    Mappings {
        mappings: Vec<Mapping>,
    }
    Mapping {
        material: Int,
        variants: Vec<Int>,
    }
    Draco {
        buffer_view: Int,
        attributes: BTreeMap<String, Int>,
    }

    Accessor {
        buffer_view: Option<Int>,
        byte_offset: Int,
        component_type: Int,
        normalized: bool,
        count: Int,
        r#type: String,
        sparse: Option<Sparse>,
    }
    Sparse {
        count: Int,
        indices: SparsePart,
        values: SparsePart,
    }
    SparsePart {
        buffer_view: Int,
        byte_offset: Int,
        component_type: Int,
    }
    BufferView {
        buffer: Int,
        byte_offset: Int,
        byte_length: Int,
        byte_stride: Int,
        extensions: BufferViewExtensions,
    }
    BufferViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")] meshopt: Option<Box<Meshopt>>,
    }
    Meshopt {
        buffer: Int,
        byte_offset: Int,
        byte_length: Int,
        byte_stride: Int,
        count: Int,
        mode: String,
        filter: Option<String>,
    }
    Buffer {
        uri: Option<String>,
        byte_length: Int,
    }

    Texture {
        source: Option<Int>,
        sampler: Option<Int>,
        extensions: TextureExtensions,
    }
    TextureExtensions {
        #[serde(rename = "KHR_texture_basisu")] basis: Source,
        #[serde(rename = "EXT_texture_webp")] webp: Source,
    }
    Source {
        source: Option<Int>,
    }
    Image {
        uri: Option<String>,
        buffer_view: Option<Int>,
    }
    Sampler {
        mag_filter: Int,
        min_filter: Int,
        wrap_s: Int,
        wrap_t: Int,
    }

    Camera {
        name: Option<String>,
        r#type: String,
        perspective: Option<Lens>,
        orthographic: Option<Lens>,
    }
    Lens {
        yfov: f64,
        aspect_ratio: Option<f64>,
        xmag: Option<f64>,
        ymag: f64,
        znear: f64,
        zfar: Option<f64>,
    }
    Lights {
        lights: Vec<Light>,
    }
    Light {
        name: Option<String>,
        r#type: String,
        color: [f32; 3] = [1.0; 3],
        intensity: f32 = 1.0,
        range: Option<f32>,
        spot: Spot,
    }
    Spot {
        inner_cone_angle: f32,
        outer_cone_angle: f32 = std::f32::consts::FRAC_PI_4,
    }

    Skin {
        joints: Vec<Int>,
        inverse_bind_matrices: Option<Int>,
    }
    Animation {
        name: Option<String>,
        channels: Vec<Channel>,
        samplers: Vec<Keyframes>,
    }
    Channel {
        sampler: Int,
        target: Target,
    }
    Target {
        node: Option<Int>,
        path: String,
        extensions: TargetExtensions,
    }
    TargetExtensions {
        #[serde(rename = "KHR_animation_pointer")] pointer: Option<Pointer>,
    }
    Pointer {
        pointer: String,
    }
    Keyframes {
        input: Int,
        output: Int,
        interpolation: Option<String>,
    }
}

/// A name as plain text; empty if there is none.
pub(super) fn name(name: &Option<String>) -> String {
    crate::import::error::plain(name.as_deref().unwrap_or_default())
}
