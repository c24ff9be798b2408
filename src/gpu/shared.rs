//! Structs that host and shader share, defined once.

use std::fmt::Write;

/// A type that WGSL has too.
pub(crate) trait Wgsl {
    const NAME: &'static str;
    const ALIGN: usize;
}

macro_rules! wgsl_types {
    ($($rust:ty => $name:literal, $align:literal;)*) => {
        $(impl Wgsl for $rust {
            const NAME: &'static str = $name;
            const ALIGN: usize = $align;
        })*
    };
}

wgsl_types! {
    u32 => "u32", 4;
    f32 => "f32", 4;
    [u32; 2] => "vec2u", 8;
    [f32; 2] => "vec2f", 8;
    [u32; 3] => "vec3u", 16;
    [f32; 3] => "vec3f", 16;
    [u32; 4] => "vec4u", 16;
    [f32; 4] => "vec4f", 16;
}

#[derive(Debug, PartialEq)]
pub(crate) struct Field {
    pub name: &'static str,
    pub wgsl: &'static str,
    /// Its first word within the struct, and how many it has.
    pub words: (usize, usize),
}

/// A struct made by [`shared!`]. Its size is a whole number of table entries.
pub(crate) trait Shared: Wgsl + bytemuck::Pod {
    const FIELDS: &'static [Field];
    /// In a table.
    const ENTRIES: u32 = size_of::<Self>() as u32 / 16;

    fn declaration() -> String {
        let mut text = format!("struct {} {{", Self::NAME);
        Self::FIELDS.iter().for_each(|field| _ = write!(text, " {}: {},", field.name, field.wgsl));
        text + " }\n"
    }
}

/// Defines a struct for both sides. The build fails if WGSL would lay it out otherwise.
macro_rules! shared {
    ($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* } $(pad $pad:literal)?) => {
        $(#[$doc])*
        #[repr(C)]
        #[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
            $(pub padding: [u32; $pad],)?
        }

        const _: () = {
            assert!(size_of::<$name>().is_multiple_of(16));
            $(assert!(std::mem::offset_of!($name, $field).is_multiple_of(<$type as $crate::gpu::Wgsl>::ALIGN));)*
        };

        impl $crate::gpu::Wgsl for $name {
            const NAME: &'static str = stringify!($name);
            const ALIGN: usize = 16;
        }

        impl $crate::gpu::Shared for $name {
            const FIELDS: &'static [$crate::gpu::Field] = &[$($crate::gpu::Field {
                name: stringify!($field),
                wgsl: <$type as $crate::gpu::Wgsl>::NAME,
                words: (std::mem::offset_of!($name, $field) / 4, size_of::<$type>() / 4),
            },)*];
        }
    };
}
pub(crate) use shared;
