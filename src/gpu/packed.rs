//! Words of bit fields that host and shader share, defined once.

use std::fmt::Write;

/// The WGSL of a struct made by [`packed!`], with its `pack_name` and `unpack_name`.
pub(crate) fn declare(name: &str, fields: &[(&str, u32)]) -> String {
    let (mut members, mut packs, mut unpacks, mut shift) = (String::new(), Vec::new(), Vec::new(), 0);
    for &(field, bits) in fields {
        _ = write!(members, " {field}: u32,");
        packs.push(format!("(fields.{field} << {shift}u)"));
        unpacks.push(format!("(word >> {shift}u) & {}u", u32::MAX >> (32 - bits)));
        shift += bits;
    }
    let mut snake = String::new();
    for letter in name.chars() {
        snake.extend(letter.is_uppercase().then_some('_').into_iter().chain(letter.to_lowercase()));
    }
    format!(
        "struct {name} {{{members} }}\nfn pack{snake}(fields: {name}) -> u32 {{ return {}; }}\n\
         fn unpack{snake}(word: u32) -> {name} {{ return {name}({}); }}\n",
        packs.join(" | "),
        unpacks.join(", "),
    )
}

/// Defines words for both sides, by the widths of their fields from the lowest bit up, and `$declare` for their WGSL.
/// Packing does not check that a value fits.
macro_rules! packed {
    ($declare:ident: $($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $bits:literal,)* })*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
            #[allow(dead_code, reason = "some words only shaders pack, and only tests unpack")]
            pub(crate) struct $name {
                $($(#[$field_doc])* pub $field: u32,)*
            }

            #[allow(dead_code, unused_assignments, reason = "likewise")]
            impl $name {
                /// The most that each field holds.
                pub const MOST: Self = Self::unpack(u32::MAX);

                pub const fn pack(self) -> u32 {
                    const { assert!(u32::BITS.checked_sub(0 $(+ $bits)*).is_some()) };
                    let (mut word, mut shift) = (0, 0);
                    $((word, shift) = (word | self.$field << shift, shift + $bits);)*
                    word
                }

                pub const fn unpack(word: u32) -> Self {
                    let mut rest = word as u64;
                    $(let $field = (rest % (1 << $bits)) as u32; rest >>= $bits;)*
                    Self { $($field,)* }
                }
            }
        )*

        pub(super) fn $declare() -> String {
            [$($crate::gpu::declare_packed(stringify!($name), &[$((stringify!($field), $bits),)*]),)*].concat()
        }
    };
}
pub(crate) use packed;
