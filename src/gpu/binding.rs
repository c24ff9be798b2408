//! What a shader is given: the WGSL that declares it, and its layout.

use std::fmt::Write;

use wgpu::StorageTextureAccess::{ReadOnly, ReadWrite, WriteOnly};

use super::device::{Gpu, Tuning};
use super::module::Declaration;
use super::shared::Field;
use super::table::{Entry, Store, Table};

/// Something that a shader may bind, by declaring or importing its name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Resource<'a> {
    Buffer(&'a wgpu::Buffer),
    Table(&'a Table),
    Texture(&'a wgpu::TextureView),
    /// An `Rgba8UnormSrgb` view of an `Rgba8Unorm` texture.
    Srgb(&'a wgpu::TextureView),
    Sampler(&'a Sampler),
}

#[derive(Debug)]
pub(crate) struct Sampler {
    made: wgpu::Sampler,
    pub(super) descriptor: wgpu::SamplerDescriptor<'static>,
}

impl Sampler {
    pub fn new(gpu: &Gpu, descriptor: wgpu::SamplerDescriptor<'static>) -> Self {
        Self { made: gpu.device.create_sampler(&descriptor), descriptor }
    }
}

/// What a shader's modules import of one table. `Some(false)` is an import that is switched off.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    load: Option<bool>,
    store: Option<bool>,
}

impl Uses {
    /// Takes in the import of a `load_x` or a `store_x`.
    pub fn note(tables: &mut Vec<(&'static str, Self)>, item: &'static str, holds: bool) {
        let (verb, name) = item.split_once('_').unwrap_or_default();
        let at = tables.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            tables.push((name, Self::default()));
            tables.len() - 1
        });
        let used = if verb == "load" { &mut tables[at].1.load } else { &mut tables[at].1.store };
        *used = (*used).max(Some(holds));
    }

    fn loads(self) -> bool {
        self.load == Some(true)
    }

    fn stores(self) -> bool {
        self.store == Some(true)
    }
}

/// The names and types of a shader's bindings, by their numbers.
#[derive(Debug, Default)]
pub(super) struct Bindings(pub Vec<(&'static str, wgpu::BindingType)>);

impl Bindings {
    /// Writes to `text` the WGSL of what the modules declare, and of the tables that they import.
    pub fn declare(
        text: &mut String,
        gpu: &Gpu,
        declarations: &[&Declaration],
        tables: &[(&'static str, &Table, Uses)],
    ) -> Self {
        let mut bindings = Self::default();
        let filterable = declarations.iter().any(|declared| declared.line.ends_with("sampler;"));
        for declared in declarations {
            bindings.add(text, declared.line, declared.name, declared_type(declared.line, filterable));
        }

        // Lavapipe reads a storage texture faster than a sampled one. But on DX12 it would be in the state that it was
        // written in, and wgpu puts no barrier between a write-only use and the next of that state.
        let written = tables.iter().filter(|(.., uses)| uses.stores()).count()
            + declarations.iter().filter(|declared| declared.line.contains("texture_storage")).count();
        let mut spare = if gpu.tuning == Tuning::Cpu { gpu.storage_textures.saturating_sub(written) } else { 0 };
        if !tables.is_empty() {
            _ = writeln!(text, "fn table_place(i: u32) -> vec2u {{ return vec2u(i % {0}, i / {0}); }}", Table::WIDTH);
        }
        for &(name, table, uses) in tables {
            let access = match (uses.loads(), uses.stores()) {
                (true, true) => Some(ReadWrite),
                (false, true) => Some(WriteOnly),
                (true, false) if spare > 0 => Some(ReadOnly),
                _ => None,
            };
            spare -= usize::from(access == Some(ReadOnly));
            if uses.loads() || uses.stores() {
                let (variable, ty) = table_type(name, table, access);
                bindings.add(text, &variable, name, ty);
            }
            write_accessors(text, name, table, uses, access.is_none(), gpu.tuning);
        }
        bindings
    }

    fn add(&mut self, text: &mut String, variable: &str, name: &'static str, ty: wgpu::BindingType) {
        _ = writeln!(text, "@group(0) @binding({}) {variable}", self.len());
        self.0.push((name, ty));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<'a> Resource<'a> {
    pub(super) fn bound(self) -> wgpu::BindingResource<'a> {
        match self {
            Self::Buffer(buffer) | Self::Table(Table { store: Store::Buffer(buffer), .. }) => {
                buffer.as_entire_binding()
            }
            Self::Texture(view) | Self::Srgb(view) | Self::Table(Table { store: Store::Texture(view), .. }) => {
                wgpu::BindingResource::TextureView(view)
            }
            Self::Sampler(sampler) => wgpu::BindingResource::Sampler(&sampler.made),
        }
    }
}

pub(super) const UNIFORM: wgpu::BindingType = buffer(wgpu::BufferBindingType::Uniform);

const fn buffer(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

fn sampled(sample_type: wgpu::TextureSampleType, view_dimension: wgpu::TextureViewDimension) -> wgpu::BindingType {
    wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

fn declared_type(line: &str, filterable: bool) -> wgpu::BindingType {
    use wgpu::TextureViewDimension::{D2, D2Array};
    let floats = wgpu::TextureSampleType::Float { filterable };
    match line.split_once(": ").unwrap_or_default() {
        (space, _) if space.starts_with("var<uniform") => UNIFORM,
        (space, _) if space.starts_with("var<storage") => {
            buffer(wgpu::BufferBindingType::Storage { read_only: !space.contains("read_write") })
        }
        (_, "sampler;") => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        (_, "texture_2d<f32>;") => sampled(floats, D2),
        (_, "texture_2d_array<f32>;") => sampled(floats, D2Array),
        (_, "texture_storage_2d<rgba8unorm, write>;") => {
            let format = wgpu::TextureFormat::Rgba8Unorm;
            wgpu::BindingType::StorageTexture { access: WriteOnly, format, view_dimension: D2 }
        }
        _ => panic!("this kind of binding is not known: {line}"),
    }
}

/// With no `access`, the table is only read, and a texture is bound as a sampled one.
fn table_type(name: &str, table: &Table, access: Option<wgpu::StorageTextureAccess>) -> (String, wgpu::BindingType) {
    let view_dimension = wgpu::TextureViewDimension::D2;
    if let Store::Buffer(_) = table.store {
        let read_only = access.is_none_or(|access| access == ReadOnly);
        let variable =
            format!("var<storage, {}> {name}_table: array<u32>;", if read_only { "read" } else { "read_write" });
        return (variable, buffer(wgpu::BufferBindingType::Storage { read_only }));
    }
    let Some(access) = access else {
        return (format!("var {name}_table: texture_2d<u32>;"), sampled(wgpu::TextureSampleType::Uint, view_dimension));
    };
    // Metal needs a fence between a write to a texture and a read of it, and naga writes none.
    assert!(
        access != ReadWrite || matches!(table.entry, Entry::Scratch),
        "{name} is read and written: make it scratch"
    );
    let mode = match access {
        ReadOnly => "read",
        WriteOnly => "write",
        _ => "read_write",
    };
    let format = table.entry.format();
    let variable = format!("var {name}_table: texture_storage_2d<{}, {mode}>;", format!("{format:?}").to_lowercase());
    (variable, wgpu::BindingType::StorageTexture { access, format, view_dimension })
}

fn write_accessors(text: &mut String, name: &str, table: &Table, uses: Uses, is_sampled: bool, tuning: Tuning) {
    let level = if is_sampled { ", 0" } else { "" };
    let load = |index: &str| format!("textureLoad({name}_table, table_place({index}){level})");
    // Lavapipe stores lane by lane, and LLVM would move the value's last steps into that loop. It moves no `max`, and
    // cannot tell that this one changes nothing.
    let finished = |value: &str| match tuning {
        Tuning::Cpu => format!("max({value}, vec4u(textureDimensions({name}_table).x >> 31))"),
        Tuning::Gpu => value.into(),
    };
    let store =
        |index: &str, value: &str| format!("textureStore({name}_table, table_place({index}), {}); ", finished(value));
    let (ty, loading, storing) = match (&table.store, table.entry) {
        (Store::Buffer(_), _) => ("u32", format!("return {name}_table[i];"), format!("{name}_table[i] = value;")),
        (_, Entry::Word | Entry::Scratch) => ("u32", format!("return {}.x;", load("i")), store("i", "vec4u(value)")),
        (_, Entry::Pair) => ("vec2u", format!("return {}.xy;", load("i")), store("i", "value.xyxy")),
        (_, Entry::Four) => ("vec4u", format!("return {};", load("i")), store("i", "value")),
        (_, Entry::Record { name: record, fields, entries }) => {
            let index = |entry: usize| format!("i * {entries} + {entry}");
            let loads: String = (0..entries).map(|n| format!("let e{n} = {}; ", load(&index(n)))).collect();
            let values: Vec<_> = fields.iter().map(field_of_entries).collect();
            let stores = (0..entries).filter(|_| uses.stores()).map(|n| store(&index(n), &entry_of_fields(fields, n)));
            (record, format!("{loads}return {record}({});", values.join(", ")), stores.collect())
        }
    };
    if let Some(bound) = uses.load {
        let body = if bound { loading } else { format!("return {ty}();") };
        _ = writeln!(text, "fn load_{name}(i: u32) -> {ty} {{ {body} }}");
    }
    if let Some(bound) = uses.store {
        _ = writeln!(text, "fn store_{name}(i: u32, value: {ty}) {{ {} }}", if bound { &storing } else { "" });
    }
}

fn field_of_entries(&Field { wgsl, words: (at, len), .. }: &Field) -> String {
    format!("bitcast<{wgsl}>(e{}.{})", at / 4, &"xyzw"[at % 4..at % 4 + len])
}

fn entry_of_fields(fields: &[Field], entry: usize) -> String {
    let own = || fields.iter().filter(|field| field.words.0 / 4 == entry);
    let words = |field: &Field| ["u32", "vec2u", "vec3u", "vec4u"][field.words.1 - 1];
    let padding = std::iter::repeat_n("0".into(), 4 - own().map(|field| field.words.1).sum::<usize>());
    let parts: Vec<String> =
        own().map(|field| format!("bitcast<{}>(value.{})", words(field), field.name)).chain(padding).collect();
    format!("vec4u({})", parts.join(", "))
}
