//! Floats to integers by arithmetic. Mesa 25 converts lane by lane on x86, which can be half of a pass.

use std::collections::HashMap;

use wgpu::naga::front::Typifier;
use wgpu::naga::proc::ResolveContext;
use wgpu::naga::{Expression, Function, Handle, Module, Scalar, TypeInner};

use super::draft::Id;

/// By the name of a function and a conversion in it, the function to call instead.
pub(super) type Truncations = HashMap<(Option<String>, Id), Handle<Function>>;

/// Whether the driver that describes itself so needs this.
pub(in crate::gpu) fn converts_slowly(driver_info: &str) -> bool {
    let major = driver_info.strip_prefix("Mesa ").and_then(|rest| rest.split('.').next()?.parse::<u32>().ok());
    cfg!(target_arch = "x86_64") && major >= Some(25)
}

fn name_of(width: u8, target: Scalar) -> String {
    format!("truncated_to_{width}_{:?}", target.kind)
}

/// WGSL for every width and target. Adding 1.5 times 2^23 leaves a small whole number in a float's lowest bits.
/// The `abs` keeps Mesa from adding that first.
pub(super) fn functions() -> String {
    let targets = [(Scalar::I32, "i32", "-2147483648.0", "2147483520.0"), (Scalar::U32, "u32", "0.0", "4294967040.0")];
    let function = |width: u8, (target, word, least, most): (Scalar, &str, &str, &str)| {
        let of = |scalar: &str| if width == 1 { scalar.into() } else { format!("vec{width}<{scalar}>") };
        let (name, floats, bits, result) = (name_of(width, target), of("f32"), of("u32"), of(word));
        format!(
            "fn {name}(x: {floats}) -> {result} {{
                let whole = trunc(clamp(x, {floats}({least}), {floats}({most})));
                let high = floor(whole * (1.0 / 65536));
                let low = bitcast<{bits}>(abs(whole - high * 65536) + 12582912) & {bits}(0xffff);
                return bitcast<{result}>((bitcast<{bits}>(high + 12582912) << {bits}(16)) | low);
            }}\n"
        )
    };
    (1..=4).flat_map(|width| targets.map(|target| function(width, target))).collect()
}

/// In a module that has those functions.
pub(super) fn find_truncations(module: &Module) -> Option<Truncations> {
    let mut found = Truncations::new();
    let functions = module.functions.iter().map(|(_, function)| function);
    for function in functions.chain(module.entry_points.iter().map(|entry| &entry.function)) {
        let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
        let mut types = Typifier::new();
        for (id, expression) in function.expressions.iter() {
            let Expression::As { expr, target: target @ (Scalar::I32 | Scalar::U32) } = *expression else { continue };
            types.grow(expr, &function.expressions, &context).ok()?;
            let width = match *types.get(expr, &module.types) {
                TypeInner::Scalar(Scalar::F32) => 1,
                TypeInner::Vector { size, scalar: Scalar::F32 } => size as u8,
                _ => continue,
            };
            let name = Some(name_of(width, target));
            found.insert((function.name.clone(), id), module.functions.fetch_if(|other| other.name == name)?);
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_newer_mesa_needs_it() {
        let infos = ["Mesa 22.3.6 (LLVM 15.0.6)", "Mesa 25.0.7-2 (LLVM 19.1.7)", "SwiftShader 5.0", ""];
        assert_eq!(infos.map(converts_slowly), [false, cfg!(target_arch = "x86_64"), false, false]);
    }
}
