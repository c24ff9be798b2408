//! Arithmetic on constants, as a device would do it. `None` leaves it to the device.

use wgpu::naga::Literal::{self, Bool, F32, I32, U32};
use wgpu::naga::{BinaryOperator, MathFunction, Scalar, UnaryOperator};

/// No literal may be infinite.
fn finite(value: f32) -> Option<Literal> {
    value.is_finite().then_some(F32(value))
}

pub(super) fn unary(op: UnaryOperator, value: Literal) -> Option<Literal> {
    Some(match (op, value) {
        (UnaryOperator::Negate, F32(value)) => F32(-value),
        (UnaryOperator::Negate, I32(value)) => I32(value.wrapping_neg()),
        (UnaryOperator::LogicalNot, Bool(value)) => Bool(!value),
        (UnaryOperator::BitwiseNot, U32(value)) => U32(!value),
        _ => return None,
    })
}

fn compare<T: PartialOrd>(op: BinaryOperator, a: T, b: T) -> Option<Literal> {
    Some(Bool(match op {
        BinaryOperator::Equal => a == b,
        BinaryOperator::NotEqual => a != b,
        BinaryOperator::Less => a < b,
        BinaryOperator::LessEqual => a <= b,
        BinaryOperator::Greater => a > b,
        BinaryOperator::GreaterEqual => a >= b,
        _ => return None,
    }))
}

pub(super) fn binary(op: BinaryOperator, left: Literal, right: Literal) -> Option<Literal> {
    use BinaryOperator::*;
    Some(match (op, left, right) {
        (Add, U32(a), U32(b)) => U32(a.wrapping_add(b)),
        (Subtract, U32(a), U32(b)) => U32(a.wrapping_sub(b)),
        (Multiply, U32(a), U32(b)) => U32(a.wrapping_mul(b)),
        (Divide, U32(a), U32(b)) => U32(a.checked_div(b)?),
        (Modulo, U32(a), U32(b)) => U32(a.checked_rem(b)?),
        (And, U32(a), U32(b)) => U32(a & b),
        (InclusiveOr, U32(a), U32(b)) => U32(a | b),
        (ExclusiveOr, U32(a), U32(b)) => U32(a ^ b),
        (ShiftLeft, U32(a), U32(b)) => U32(a.wrapping_shl(b)),
        (ShiftRight, U32(a), U32(b)) => U32(a.wrapping_shr(b)),
        (Add, I32(a), I32(b)) => I32(a.wrapping_add(b)),
        (Subtract, I32(a), I32(b)) => I32(a.wrapping_sub(b)),
        (Add, F32(a), F32(b)) => finite(a + b)?,
        (Subtract, F32(a), F32(b)) => finite(a - b)?,
        (Multiply, F32(a), F32(b)) => finite(a * b)?,
        (Divide, F32(a), F32(b)) => finite(a / b)?,
        (And | LogicalAnd, Bool(a), Bool(b)) => Bool(a && b),
        (InclusiveOr | LogicalOr, Bool(a), Bool(b)) => Bool(a || b),
        (_, U32(a), U32(b)) => compare(op, a, b)?,
        (_, I32(a), I32(b)) => compare(op, a, b)?,
        (_, F32(a), F32(b)) => compare(op, a, b)?,
        _ => return None,
    })
}

pub(super) fn convert(value: Literal, to: Scalar) -> Option<Literal> {
    Some(match (value, to) {
        (U32(value), Scalar::F32) => F32(value as f32),
        (I32(value), Scalar::F32) => F32(value as f32),
        (U32(value), Scalar::I32) => I32(value.cast_signed()),
        (I32(value), Scalar::U32) => U32(value.cast_unsigned()),
        (F32(value @ 0.0..1e9), Scalar::U32) => U32(value as u32),
        (Bool(value), Scalar::U32) => U32(value.into()),
        (Bool(value), Scalar::F32) => F32(u8::from(value).into()),
        _ => return None,
    })
}

pub(super) fn math(function: MathFunction, arguments: &[Literal]) -> Option<Literal> {
    Some(match (function, arguments) {
        (MathFunction::Fract, &[F32(value)]) => F32(value - value.floor()),
        (MathFunction::Min, &[U32(a), U32(b)]) => U32(a.min(b)),
        (MathFunction::Max, &[U32(a), U32(b)]) => U32(a.max(b)),
        _ => return None,
    })
}
