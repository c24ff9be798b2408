//! What a shader is given. Each binding is stated once, and its WGSL and its layout both follow from that.

use std::fmt::Write;

use super::{Field, Shared, Table};

/// WebGPU's default limit for one shader.
const STORAGE_TEXTURES: usize = 4;

/// A resource, and how a shader uses it. A table called `x` is reached through `load_x(i)` and `store_x(i, value)`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bind<'a> {
    /// A uniform of that WGSL type.
    Uniform(&'a wgpu::Buffer, &'a str),
    /// A storage buffer of that type, read only.
    Input(&'a wgpu::Buffer, &'a str),
    /// A storage buffer of that type.
    Storage(&'a wgpu::Buffer, &'a str),
    /// List the most-read tables first: the first few get the faster kind of binding.
    Read(&'a Table),
    /// A table of shared structs. See [`Bind::records`].
    Records(&'a Table, &'static str, &'static [Field], usize),
    Write(&'a Table),
    /// For a table of words.
    Update(&'a Table),
    Texture(&'a wgpu::TextureView),
    TextureArray(&'a wgpu::TextureView),
    Sampler(&'a wgpu::Sampler),
}

impl<'a> Bind<'a> {
    pub fn uniform<T: Shared>(buffer: &'a wgpu::Buffer) -> Self {
        Self::Uniform(buffer, T::NAME)
    }

    pub fn records<T: Shared>(table: &'a Table) -> Self {
        Self::Records(table, T::NAME, T::FIELDS, size_of::<T>() / 16)
    }

    pub(super) fn resource(self) -> wgpu::BindingResource<'a> {
        match self {
            Self::Uniform(buffer, _) | Self::Input(buffer, _) | Self::Storage(buffer, _) => buffer.as_entire_binding(),
            Self::Read(table) | Self::Records(table, ..) | Self::Write(table) | Self::Update(table) => {
                wgpu::BindingResource::TextureView(&table.view)
            }
            Self::Texture(view) | Self::TextureArray(view) => wgpu::BindingResource::TextureView(view),
            Self::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
        }
    }
}

/// The WGSL that declares the bindings, and their layout.
pub(super) fn declare(bindings: &[(&str, Bind<'_>)]) -> (String, Vec<wgpu::BindGroupLayoutEntry>) {
    let written = bindings.iter().filter(|(_, bind)| matches!(bind, Bind::Write(_) | Bind::Update(_))).count();
    let mut spare = STORAGE_TEXTURES.saturating_sub(written);
    let (mut text, mut entries) = (String::new(), Vec::new());
    for (binding, &(name, bind)) in (0..).zip(bindings) {
        let (variable, ty) = match bind {
            Bind::Uniform(_, wgsl) => (format!("<uniform> {name}: {wgsl};"), buffer(wgpu::BufferBindingType::Uniform)),
            Bind::Input(_, wgsl) => (format!("<storage> {name}: {wgsl};"), storage(true)),
            Bind::Storage(_, wgsl) => (format!("<storage, read_write> {name}: {wgsl};"), storage(false)),
            Bind::Read(table) | Bind::Records(table, ..) => {
                let access = (spare > 0).then_some(wgpu::StorageTextureAccess::ReadOnly);
                spare = spare.saturating_sub(1);
                declare_table(name, table, access, bind)
            }
            Bind::Write(table) => declare_table(name, table, Some(wgpu::StorageTextureAccess::WriteOnly), bind),
            Bind::Update(table) => declare_table(name, table, Some(wgpu::StorageTextureAccess::ReadWrite), bind),
            Bind::Texture(_) => (format!(" {name}: texture_2d<f32>;"), filterable(wgpu::TextureViewDimension::D2)),
            Bind::TextureArray(_) => {
                (format!(" {name}: texture_2d_array<f32>;"), filterable(wgpu::TextureViewDimension::D2Array))
            }
            Bind::Sampler(_) => {
                (format!(" {name}: sampler;"), wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering))
            }
        };
        _ = writeln!(text, "@group(0) @binding({binding}) var{variable}");
        entries.push(wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None });
    }
    (text, entries)
}

fn buffer(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

fn storage(read_only: bool) -> wgpu::BindingType {
    buffer(wgpu::BufferBindingType::Storage { read_only })
}

fn filterable(view_dimension: wgpu::TextureViewDimension) -> wgpu::BindingType {
    let sample_type = wgpu::TextureSampleType::Float { filterable: true };
    wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

/// With no `access`, the table is bound as a sampled texture.
fn declare_table(
    name: &str,
    table: &Table,
    access: Option<wgpu::StorageTextureAccess>,
    bind: Bind<'_>,
) -> (String, wgpu::BindingType) {
    let view_dimension = wgpu::TextureViewDimension::D2;
    let (format, entry, first, widened) = match table.entry_bytes() {
        4 => ("r32uint", "u32", ".x", "vec4u(value)"),
        8 => ("rg32uint", "vec2u", ".xy", "value.xyxy"),
        _ => ("rgba32uint", "vec4u", "", "value"),
    };
    let (wgsl, level, ty) = match access {
        None => {
            let sample_type = wgpu::TextureSampleType::Uint;
            (
                "texture_2d<u32>".into(),
                ", 0",
                wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false },
            )
        }
        Some(access) => {
            let mode = match access {
                wgpu::StorageTextureAccess::ReadOnly => "read",
                wgpu::StorageTextureAccess::WriteOnly => "write",
                _ => "read_write",
            };
            let ty = wgpu::BindingType::StorageTexture { access, format: table.format(), view_dimension };
            (format!("texture_storage_2d<{format}, {mode}>"), "", ty)
        }
    };
    let load = |index: &str| format!("textureLoad({name}_table, table_cell({index}){level})");
    let mut text = format!(" {name}_table: {wgsl};");
    if let Bind::Records(_, record, fields, entries) = bind {
        _ = write!(text, "\nfn load_{name}(i: u32) -> {record} {{");
        (0..entries).for_each(|n| _ = write!(text, " let e{n} = {};", load(&format!("i * {entries} + {n}"))));
        let value = |&Field { wgsl, words: (at, len), .. }: &Field| {
            format!("bitcast<{wgsl}>(e{}.{})", at / 4, &"xyzw"[at % 4..at % 4 + len])
        };
        _ = write!(text, " return {record}({}); }}", fields.iter().map(value).collect::<Vec<_>>().join(", "));
    } else if !matches!(bind, Bind::Write(_)) {
        _ = write!(text, "\nfn load_{name}(i: u32) -> {entry} {{ return {}{first}; }}", load("i"));
    }
    if matches!(bind, Bind::Write(_) | Bind::Update(_)) {
        let store = format!("textureStore({name}_table, table_cell(i), {widened})");
        _ = write!(text, "\nfn store_{name}(i: u32, value: {entry}) {{ {store}; }}");
    }
    (text, ty)
}
