//! A call that is being inlined, and the values of its expressions and variables.

use std::collections::HashSet;

use wgpu::naga::{AddressSpace, Arena, Expression, Function, GlobalVariable, Handle, LocalVariable, Module, Statement};

use super::draft::{Id, map_operands, root_of};
use super::truncate::Truncations;
use super::value::{Ty, Value, Values};

/// A variable of the source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Global(Handle<GlobalVariable>),
    /// With no function, of the entry point.
    Local(Option<Handle<Function>>, Handle<LocalVariable>),
    Result,
}

/// Why a walk cannot go on.
pub(super) enum Stop {
    /// The shader has something that is not provided for.
    Unknown,
    /// The variable is indexed by what only the device knows.
    NeedsMemory(Name),
    /// The innermost loop cannot be written out.
    NeedsLoop,
}

#[derive(Clone)]
pub(super) struct Variable {
    name: Name,
    pub ty: Ty,
    pub value: Value,
}

pub(super) struct Frame<'a> {
    pub function: &'a Function,
    pub is_entry: bool,
    arguments: Vec<Value>,
    /// Pointers.
    locals: Vec<Value>,
    pub result: Option<Value>,
    /// Of its expressions, as they were last found.
    pub found: Vec<Option<Value>>,
}

pub(super) struct State<'a> {
    pub module: &'a Module,
    pub values: Values<'a>,
    /// Those that are in no memory: the module's, then those of each call that has not returned.
    pub variables: Vec<Variable>,
    globals: Vec<Value>,
    in_memory: &'a HashSet<Name>,
    truncations: &'a Truncations,
}

/// The statements of a block, and of all blocks within it.
pub(super) fn all_of(block: &[Statement]) -> Vec<&Statement> {
    let mut all = Vec::from_iter(block);
    for at in 0.. {
        match all.get(at) {
            Some(Statement::Block(block)) => all.extend(block),
            Some(Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. }) => {
                all.extend(a.iter().chain(b));
            }
            Some(_) => {}
            None => break,
        }
    }
    all
}

impl<'a> State<'a> {
    pub fn new(
        module: &'a Module,
        values: Values<'a>,
        in_memory: &'a HashSet<Name>,
        truncations: &'a Truncations,
    ) -> Result<Self, Stop> {
        let mut state = Self { module, values, variables: Vec::new(), globals: Vec::new(), in_memory, truncations };
        for (handle, global) in module.global_variables.iter() {
            let (id, name) = (state.values.draft.add(Expression::GlobalVariable(handle)), Name::Global(handle));
            let pointer = match global.space {
                AddressSpace::Handle => Value::Whole(id),
                AddressSpace::Private if !in_memory.contains(&name) => {
                    let value = global.init.map(|init| state.constant(&module.global_expressions, init));
                    state.declare(name, global.ty, value.transpose()?)
                }
                _ => Value::Pointer(id, global.ty),
            };
            state.globals.push(pointer);
        }
        Ok(state)
    }

    /// Returns a pointer to it.
    fn declare(&mut self, name: Name, ty: Ty, value: Option<Value>) -> Value {
        let value = value.unwrap_or_else(|| self.values.zero(ty));
        if self.in_memory.contains(&name) {
            let pointer = Value::Pointer(self.values.draft.variable(ty), ty);
            self.values.store(&pointer, &value);
            return pointer;
        }
        self.variables.push(Variable { name, ty, value });
        Value::Place(self.variables.len() - 1, [].into())
    }

    /// With no `callee`, of the entry point.
    pub fn enter(&mut self, callee: Option<Handle<Function>>, arguments: Vec<Value>) -> Result<Frame<'a>, Stop> {
        let module = self.module;
        let function = callee.map_or(&module.entry_points[0].function, |callee| &module.functions[callee]);
        let locals = function.local_variables.iter().map(|(handle, local)| {
            let value = local.init.map(|init| self.constant(&function.expressions, init)).transpose()?;
            Ok(self.declare(Name::Local(callee, handle), local.ty, value))
        });
        let locals = locals.collect::<Result<_, _>>()?;
        let result = function.result.as_ref().map(|result| self.declare(Name::Result, result.ty, None));
        let found = vec![None; function.expressions.len()];
        Ok(Frame { function, is_entry: callee.is_none(), arguments, locals, result, found })
    }

    /// An expression that is the same in any call, or one whose operands `operand` gives.
    fn combine(
        &mut self,
        expression: &Expression,
        mut operand: impl FnMut(&mut Self, Id) -> Result<Value, Stop>,
    ) -> Result<Value, Stop> {
        let module = self.module;
        match *expression {
            Expression::ZeroValue(ty) => Ok(self.values.zero(ty)),
            Expression::Constant(constant) => {
                self.constant(&module.global_expressions, module.constants[constant].init)
            }
            Expression::GlobalVariable(global) => Ok(self.globals[global.index()].clone()),
            _ => {
                let (mut expression, mut operands) = (expression.clone(), Vec::new());
                map_operands(&mut expression, |id| (id, operands.push(operand(self, id))).0).ok_or(Stop::Unknown)?;
                Ok(self.values.apply(expression, &operands.into_iter().collect::<Result<Vec<_>, _>>()?))
            }
        }
    }

    fn constant(&mut self, expressions: &Arena<Expression>, id: Id) -> Result<Value, Stop> {
        self.combine(&expressions[id], |state, id| state.constant(expressions, id))
    }

    /// Finds it anew.
    pub fn find(&mut self, frame: &Frame<'_>, id: Id) -> Result<Value, Stop> {
        match frame.function.expressions[id] {
            Expression::FunctionArgument(nth) => Ok(frame.arguments[nth as usize].clone()),
            Expression::LocalVariable(local) => Ok(frame.locals[local.index()].clone()),
            Expression::Load { pointer } => self.value(frame, pointer).and_then(|pointer| self.load(&pointer)),
            Expression::As { expr, .. }
                if let Some(&callee) = self.truncations.get(&(frame.function.name.clone(), id))
                    && let value = self.value(frame, expr)?
                    && self.values.constant(&value).is_none() =>
            {
                self.call(Some(callee), vec![value])?.ok_or(Stop::Unknown)
            }
            ref other => self.combine(other, |state, id| state.value(frame, id)),
        }
    }

    pub fn value(&mut self, frame: &Frame<'_>, id: Id) -> Result<Value, Stop> {
        frame.found[id.index()].clone().map_or_else(|| self.find(frame, id), Ok)
    }

    pub fn load(&mut self, pointer: &Value) -> Result<Value, Stop> {
        let Value::Place(variable, path) = pointer else { return Ok(self.values.load(pointer)) };
        let Variable { name, mut ty, mut value } = self.variables[*variable].clone();
        for index in path.iter() {
            let known = self.values.index(index);
            if known.is_none() && self.values.is_large(ty) {
                return Err(Stop::NeedsMemory(name));
            }
            (value, ty) = (self.values.access(&value, index), self.values.part_type(ty, known.unwrap_or(0)));
        }
        Ok(value)
    }

    pub fn store(&mut self, pointer: &Value, value: Value) -> Result<(), Stop> {
        fn replace(values: &mut Values<'_>, ty: Ty, old: &Value, path: &[u32], new: &Value) -> Value {
            let Some((&first, rest)) = path.split_first() else { return new.clone() };
            values.by_parts(ty, |values, index, ty| match values.part(old, index) {
                part if index == first => replace(values, ty, &part, rest, new),
                part => part,
            })
        }
        let Value::Place(variable, path) = pointer else {
            self.values.store(pointer, &value);
            return Ok(());
        };
        let variable = &mut self.variables[*variable];
        let path = path.iter().map(|index| self.values.index(index).ok_or(Stop::NeedsMemory(variable.name)));
        let path = path.collect::<Result<Vec<_>, _>>()?;
        variable.value = replace(&mut self.values, variable.ty, &variable.value, &path, &value);
        Ok(())
    }

    /// Lists the variables that the block may change. With no frame, only the module's count.
    pub fn list_changed(
        &self,
        function: &Function,
        frame: Option<&Frame<'_>>,
        block: &[Statement],
        list: &mut Vec<usize>,
    ) {
        for statement in all_of(block) {
            let pointers = match statement {
                Statement::Store { pointer, .. } => std::slice::from_ref(pointer),
                Statement::Call { function, arguments, .. } => {
                    let callee = &self.module.functions[*function];
                    self.list_changed(callee, None, &callee.body, list);
                    arguments
                }
                _ => continue,
            };
            for &pointer in pointers {
                let root = match (&function.expressions[root_of(&function.expressions, pointer)], frame) {
                    (Expression::GlobalVariable(global), _) => &self.globals[global.index()],
                    (Expression::LocalVariable(local), Some(frame)) => &frame.locals[local.index()],
                    (&Expression::FunctionArgument(nth), Some(frame)) => &frame.arguments[nth as usize],
                    _ => continue,
                };
                if let Value::Place(variable, _) = root
                    && !list.contains(variable)
                {
                    list.push(*variable);
                }
            }
        }
    }
}
