//! What is known of a value while a shader is walked through, and expressions on such values.

use std::collections::HashMap;
use std::rc::Rc;

use wgpu::naga::{
    ArraySize, BinaryOperator, Expression, Handle, Literal, Scalar, Span, Statement, Type, TypeInner, UniqueArena,
    VectorSize,
};

use super::draft::{Draft, Id, Step, map_operands};
use super::fold;

pub(super) type Ty = Handle<Type>;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Value {
    Whole(Id),
    /// A struct, array, matrix or vector, by its parts.
    Parts(Ty, Rc<[Value]>),
    /// To memory that holds that type.
    Pointer(Id, Ty),
    /// A pointer to a variable that is in no memory: its number, and the indices that lead to a part of it.
    Place(usize, Rc<[Value]>),
}

pub(super) struct Values<'a> {
    pub draft: Draft,
    types: &'a mut UniqueArena<Type>,
    literals: HashMap<(Scalar, u32), Id>,
    zeros: HashMap<Ty, Value>,
}

impl<'a> Values<'a> {
    pub fn new(types: &'a mut UniqueArena<Type>) -> Self {
        Self { draft: Draft::default(), types, literals: HashMap::new(), zeros: HashMap::new() }
    }

    fn type_of(&mut self, inner: TypeInner) -> Ty {
        self.types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    /// How many parts it has.
    fn count(&self, ty: Ty) -> u32 {
        match self.types[ty].inner {
            TypeInner::Struct { ref members, .. } => members.len() as u32,
            TypeInner::Array { size: ArraySize::Constant(size), .. } => size.get(),
            TypeInner::Matrix { columns: size, .. } | TypeInner::Vector { size, .. } => size as u32,
            _ => 0,
        }
    }

    /// Whether it is more than a vector.
    pub fn is_large(&self, ty: Ty) -> bool {
        self.count(ty) > 0 && !matches!(self.types[ty].inner, TypeInner::Vector { .. })
    }

    pub fn part_type(&mut self, ty: Ty, index: u32) -> Ty {
        match self.types[ty].inner {
            TypeInner::Struct { ref members, .. } => members[index as usize].ty,
            TypeInner::Array { base, .. } => base,
            TypeInner::Matrix { rows, scalar, .. } => self.type_of(TypeInner::Vector { size: rows, scalar }),
            TypeInner::Vector { scalar, .. } => self.type_of(TypeInner::Scalar(scalar)),
            _ => ty,
        }
    }

    /// Of what `part` makes of each index and its type.
    pub fn by_parts(&mut self, ty: Ty, mut part: impl FnMut(&mut Self, u32, Ty) -> Value) -> Value {
        let parts = (0..self.count(ty)).map(|index| {
            let ty = self.part_type(ty, index);
            part(self, index, ty)
        });
        Value::Parts(ty, parts.collect())
    }

    fn literal(&mut self, literal: Literal) -> Value {
        let bits = match literal {
            Literal::F32(value) => value.to_bits(),
            Literal::U32(value) => value,
            Literal::I32(value) => value.cast_unsigned(),
            Literal::Bool(value) => value.into(),
            _ => return Value::Whole(self.draft.add(Expression::Literal(literal))),
        };
        let known = self.literals.entry((literal.scalar(), bits));
        Value::Whole(*known.or_insert_with(|| self.draft.add(Expression::Literal(literal))))
    }

    pub fn zero(&mut self, ty: Ty) -> Value {
        if let Some(zero) = self.zeros.get(&ty) {
            return zero.clone();
        }
        let zero = match self.types[ty].inner {
            TypeInner::Scalar(scalar) if let Some(zero) = Literal::zero(scalar) => self.literal(zero),
            _ => self.by_parts(ty, |values, _, ty| values.zero(ty)),
        };
        self.zeros.entry(ty).or_insert(zero).clone()
    }

    pub fn constant(&self, value: &Value) -> Option<Literal> {
        let Value::Whole(id) = value else { return None };
        if let Expression::Literal(literal) = self.draft.expressions[*id] { Some(literal) } else { None }
    }

    pub fn index(&self, value: &Value) -> Option<u32> {
        match self.constant(value)? {
            Literal::U32(index) => Some(index),
            Literal::I32(index) => Some(index.cast_unsigned()),
            _ => None,
        }
    }

    /// As one expression.
    pub fn whole(&mut self, value: &Value) -> Id {
        match value {
            Value::Whole(id) | Value::Pointer(id, _) => *id,
            Value::Parts(ty, parts) => {
                let components = parts.iter().map(|part| self.whole(part)).collect();
                self.draft.add(Expression::Compose { ty: *ty, components })
            }
            Value::Place(..) => unreachable!("only a load, a store or a call takes a pointer to a variable"),
        }
    }

    /// An index beyond the end, which a branch that is never taken may have, is the last.
    pub fn part(&mut self, value: &Value, index: u32) -> Value {
        match *value {
            Value::Whole(base) => Value::Whole(self.draft.add(Expression::AccessIndex { base, index })),
            Value::Parts(_, ref parts) => parts[(parts.len() - 1).min(index as usize)].clone(),
            Value::Pointer(base, ty) => {
                let index = index.min(self.count(ty).wrapping_sub(1));
                Value::Pointer(self.draft.add(Expression::AccessIndex { base, index }), self.part_type(ty, index))
            }
            Value::Place(..) => {
                let index = self.literal(Literal::U32(index));
                self.access(value, &index)
            }
        }
    }

    pub fn access(&mut self, value: &Value, index: &Value) -> Value {
        if let Value::Place(variable, path) = value {
            return Value::Place(*variable, path.iter().chain([index]).cloned().collect());
        } else if let Some(index) = self.index(index) {
            return self.part(value, index);
        }
        let access = Expression::Access { base: self.whole(value), index: self.whole(index) };
        match (self.draft.add(access), value) {
            (id, &Value::Pointer(_, ty)) => Value::Pointer(id, self.part_type(ty, 0)),
            (id, _) => Value::Whole(id),
        }
    }

    /// What pointers lead to, part by part, so that only the parts that are needed are read. Other values stay.
    pub fn load(&mut self, from: &Value) -> Value {
        match *from {
            Value::Pointer(pointer, ty) if !self.is_large(ty) => {
                Value::Whole(self.draft.add(Expression::Load { pointer }))
            }
            Value::Pointer(_, ty) | Value::Parts(ty, _) => self.by_parts(ty, |values, index, _| {
                let part = values.part(from, index);
                values.load(&part)
            }),
            _ => from.clone(),
        }
    }

    /// Likewise.
    pub fn store(&mut self, to: &Value, value: &Value) {
        match *to {
            Value::Pointer(pointer, ty) if !self.is_large(ty) => {
                let value = self.whole(value);
                self.draft.steps.push(Step::Do(Statement::Store { pointer, value }));
            }
            Value::Pointer(_, ty) | Value::Parts(ty, _) => (0..self.count(ty)).for_each(|index| {
                let [to, value] = [to, value].map(|whole| self.part(whole, index));
                self.store(&to, &value);
            }),
            _ => {}
        }
    }

    /// Pointers to new variables, none larger than a vector.
    pub fn room(&mut self, ty: Ty) -> Value {
        if self.is_large(ty) {
            return self.by_parts(ty, |values, _, ty| values.room(ty));
        }
        Value::Pointer(self.draft.variable(ty), ty)
    }

    /// Their common parts, with room in place of the others.
    pub fn room_for_either(&mut self, ty: Ty, a: &Value, b: &Value) -> Value {
        match (a, b) {
            _ if a == b => a.clone(),
            (Value::Parts(_, a), Value::Parts(_, b)) if self.is_large(ty) => {
                self.by_parts(ty, |values, at, ty| values.room_for_either(ty, &a[at as usize], &b[at as usize]))
            }
            _ => self.room(ty),
        }
    }

    pub fn choose(&mut self, ty: Ty, condition: Id, accept: &Value, reject: &Value) -> Value {
        if accept == reject {
            return accept.clone();
        } else if self.is_large(ty) {
            return self.by_parts(ty, |values, index, ty| {
                let [accept, reject] = [accept, reject].map(|whole| values.part(whole, index));
                values.choose(ty, condition, &accept, &reject)
            });
        }
        let select = Expression::Select { condition, accept: self.whole(accept), reject: self.whole(reject) };
        Value::Whole(self.draft.add(select))
    }

    fn vector(&mut self, scalar: Scalar, parts: Rc<[Value]>) -> Value {
        let size = [VectorSize::Bi, VectorSize::Tri, VectorSize::Quad][parts.len() - 2];
        Value::Parts(self.type_of(TypeInner::Vector { size, scalar }), parts)
    }

    /// Applies `fold` to each component of constant scalars and vectors.
    fn fold(&mut self, operands: &[Value], fold: impl Fn(&[Literal]) -> Option<Literal>) -> Option<Value> {
        let width = |operand: &Value| if let Value::Parts(_, parts) = operand { parts.len() } else { 1 };
        let component = |at: usize| {
            let of = |operand: &Value| match operand {
                Value::Parts(_, parts) => self.constant(parts.get(at)?),
                scalar => self.constant(scalar),
            };
            fold(&operands.iter().map(of).collect::<Option<Vec<_>>>()?)
        };
        let results = (0..operands.iter().map(width).max()?).map(component).collect::<Option<Vec<_>>>()?;
        let parts: Rc<[_]> = results.iter().map(|&result| self.literal(result)).collect();
        Some(if let [only] = &*parts { only.clone() } else { self.vector(results[0].scalar(), parts) })
    }

    /// Whatever needs no new expression, or a simpler one.
    fn simplify(&mut self, expression: &Expression, operands: &[Value]) -> Option<Value> {
        match (expression, operands) {
            (&Expression::Literal(literal), _) => Some(self.literal(literal)),
            (&Expression::AccessIndex { index, .. }, [base]) => Some(self.part(base, index)),
            (Expression::Access { .. }, [base, index]) => Some(self.access(base, index)),
            (&Expression::Compose { ty, .. }, _) if operands.len() as u32 == self.count(ty) => {
                Some(Value::Parts(ty, operands.into()))
            }
            (&Expression::Splat { size, .. }, [value]) => {
                Some(self.vector(self.constant(value)?.scalar(), vec![value.clone(); size as usize].into()))
            }
            (&Expression::Swizzle { size, pattern, .. }, [Value::Parts(ty, parts)]) => {
                let chosen = pattern[..size as usize].iter().map(|&at| parts[at as usize].clone());
                Some(self.vector(self.types[*ty].inner.scalar()?, chosen.collect()))
            }
            (Expression::Select { .. }, [condition, accept, reject]) => {
                Some(if self.constant(condition)? == Literal::Bool(true) { accept } else { reject }.clone())
            }
            (&Expression::Unary { op, .. }, _) => self.fold(operands, |each| fold::unary(op, each[0])),
            (&Expression::As { target, .. }, _) => self.fold(operands, |each| fold::convert(each[0], target)),
            (&Expression::Math { fun, .. }, _) => self.fold(operands, |each| fold::math(fun, each)),
            (&Expression::Binary { op, .. }, [left, right]) => {
                self.fold(operands, |each| fold::binary(op, each[0], each[1])).or_else(|| self.by_bits(op, left, right))
            }
            _ => None,
        }
    }

    /// naga makes a division a call of a function, and refuses a constant shift of more than a word.
    fn by_bits(&mut self, op: BinaryOperator, left: &Value, right: &Value) -> Option<Value> {
        use BinaryOperator::{And, Divide, Modulo, ShiftLeft, ShiftRight};
        let right = self.fold(std::slice::from_ref(right), |each| match (op, each[0]) {
            (Divide, Literal::U32(by)) if by.is_power_of_two() => Some(Literal::U32(by.ilog2())),
            (Modulo, Literal::U32(by)) if by.is_power_of_two() => Some(Literal::U32(by - 1)),
            (ShiftLeft | ShiftRight, Literal::U32(by)) => Some(Literal::U32(by % 32)),
            _ => None,
        })?;
        let op = match op {
            Divide => ShiftRight,
            Modulo => And,
            shift => shift,
        };
        let simpler = Expression::Binary { op, left: self.whole(left), right: self.whole(&right) };
        Some(Value::Whole(self.draft.add(simpler)))
    }

    /// The expression, with these in place of its operands.
    pub fn apply(&mut self, mut expression: Expression, operands: &[Value]) -> Value {
        self.simplify(&expression, operands).unwrap_or_else(|| {
            let mut operands = operands.iter();
            map_operands(&mut expression, |id| operands.next().map_or(id, |operand| self.whole(operand)));
            Value::Whole(self.draft.add(expression))
        })
    }
}
