//! The one function that a shader becomes, while it still has all that nothing needs.

use std::collections::HashMap;

use wgpu::naga::{
    Arena, Block, Expression, Function, Handle, ImageQuery, LocalVariable, SampleLevel, Span, Statement, Type,
};

use super::hoist::hoist;

pub(super) type Id = Handle<Expression>;

pub(super) enum Step {
    Find(Id),
    /// One that holds no block.
    Do(Statement),
    If(Id, [Vec<Step>; 2]),
    Loop(Vec<Step>),
}

/// Changes each operand. `None` for a kind of expression that no shader of ours has.
pub(super) fn map_operands(expression: &mut Expression, mut map: impl FnMut(Id) -> Id) -> Option<()> {
    use Expression::*;
    let mut each = |operand: &mut Id| *operand = map(*operand);
    match expression {
        Literal(_) | FunctionArgument(_) | GlobalVariable(_) | LocalVariable(_) | AtomicResult { .. } => {}
        ImageQuery { image: only, query: self::ImageQuery::Size { level: None } }
        | AccessIndex { base: only, .. }
        | Splat { value: only, .. }
        | Swizzle { vector: only, .. }
        | Load { pointer: only }
        | Unary { expr: only, .. }
        | Relational { argument: only, .. }
        | As { expr: only, .. }
        | Bitcast { expr: only, .. } => each(only),
        Access { base: left, index: right } | Binary { left, right, .. } => [left, right].into_iter().for_each(each),
        Compose { components, .. } => components.iter_mut().for_each(each),
        Select { condition, accept, reject } => [condition, accept, reject].into_iter().for_each(each),
        Math { arg, arg1, arg2, arg3, .. } => [arg].into_iter().chain(arg1).chain(arg2).chain(arg3).for_each(each),
        ImageLoad { image, coordinate, array_index, sample, level } => {
            [image, coordinate].into_iter().chain(array_index).chain(sample).chain(level).for_each(each);
        }
        ImageSample { image, sampler, coordinate, array_index, level, offset: None, depth_ref: None, .. } => {
            let level = match level {
                SampleLevel::Exact(level) => Some(level),
                SampleLevel::Zero => None,
                _ => return None,
            };
            [image, sampler, coordinate].into_iter().chain(array_index).chain(level).for_each(each);
        }
        _ => return None,
    }
    Some(())
}

/// The same for a statement that holds no block. The result of an atomic is no operand.
pub(super) fn map_statement(statement: &mut Statement, mut map: impl FnMut(Id) -> Id) -> Option<()> {
    let each = |operand: &mut Id| *operand = map(*operand);
    match statement {
        Statement::Break | Statement::Return { value: None } => {}
        Statement::Store { pointer, value } | Statement::Atomic { pointer, value, .. } => {
            [pointer, value].into_iter().for_each(each);
        }
        Statement::ImageStore { image, coordinate, array_index, value } => {
            [image, coordinate, value].into_iter().chain(array_index).for_each(each);
        }
        _ => return None,
    }
    Some(())
}

/// What a pointer or a part is one of.
pub(super) fn root_of(expressions: &Arena<Expression>, mut id: Id) -> Id {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } = expressions[id] {
        id = base;
    }
    id
}

#[derive(Default)]
pub(super) struct Draft {
    pub expressions: Arena<Expression>,
    locals: Arena<LocalVariable>,
    /// Of the block that is being written.
    pub steps: Vec<Step>,
}

impl Draft {
    pub fn add(&mut self, expression: Expression) -> Id {
        let is_found = !expression.needs_pre_emit() && !matches!(expression, Expression::AtomicResult { .. });
        let id = self.expressions.append(expression, Span::UNDEFINED);
        self.steps.extend(is_found.then_some(Step::Find(id)));
        id
    }

    /// A pointer to a new variable.
    pub fn variable(&mut self, ty: Handle<Type>) -> Id {
        let local = self.locals.append(LocalVariable { name: None, ty, init: None }, Span::UNDEFINED);
        self.add(Expression::LocalVariable(local))
    }

    /// Whether the step neither reads nor changes memory.
    pub fn is_arithmetic(&self, step: &Step) -> bool {
        use Expression::{ImageLoad, ImageSample, Load};
        matches!(step, Step::Find(id) if !matches!(self.expressions[*id], Load { .. } | ImageLoad { .. } | ImageSample { .. }))
    }

    /// The variable of the function that the statement stores to.
    fn target(&self, statement: &Statement) -> Option<Id> {
        let Statement::Store { pointer, .. } = statement else { return None };
        let root = root_of(&self.expressions, *pointer);
        matches!(self.expressions[root], Expression::LocalVariable(_)).then_some(root)
    }

    /// Lists what the steps need in any case under `None`, and under each variable what is stored to it.
    fn list_needs(&self, steps: &[Step], needs: &mut HashMap<Option<Id>, Vec<Id>>) {
        for step in steps {
            match step {
                Step::Find(_) => {}
                Step::Do(statement) => {
                    let list = needs.entry(self.target(statement)).or_default();
                    map_statement(&mut statement.clone(), |id| *list.push_mut(id));
                }
                Step::If(condition, branches) => {
                    needs.entry(None).or_default().push(*condition);
                    branches.iter().for_each(|branch| self.list_needs(branch, needs));
                }
                Step::Loop(body) => self.list_needs(body, needs),
            }
        }
    }

    /// For each expression.
    fn find_needed(&mut self) -> Vec<bool> {
        let (mut needs, mut is_needed) = (HashMap::new(), vec![false; self.expressions.len()]);
        self.list_needs(&self.steps, &mut needs);
        let mut due = needs.remove(&None).unwrap_or_default();
        while let Some(id) = due.pop() {
            if !std::mem::replace(&mut is_needed[id.index()], true) {
                map_operands(&mut self.expressions[id], |operand| *due.push_mut(operand));
                if let Expression::LocalVariable(_) = self.expressions[id] {
                    due.extend(needs.remove(&Some(id)).unwrap_or_default());
                }
            }
        }
        is_needed
    }

    fn only_needed(&self, steps: Vec<Step>, is_needed: &[bool]) -> Vec<Step> {
        let kept = |step| match step {
            Step::Find(id) => is_needed[id.index()].then_some(step),
            Step::Do(ref statement) => self.target(statement).is_none_or(|id| is_needed[id.index()]).then_some(step),
            Step::If(condition, branches) => {
                Some(Step::If(condition, branches.map(|own| self.only_needed(own, is_needed))))
            }
            Step::Loop(body) => Some(Step::Loop(self.only_needed(body, is_needed))),
        };
        steps.into_iter().filter_map(kept).collect()
    }

    /// A function of only what is needed. It has no arguments yet.
    pub fn finish(mut self) -> Function {
        let (is_needed, steps) = (self.find_needed(), std::mem::take(&mut self.steps));
        let steps = hoist(&self, self.only_needed(steps, &is_needed));
        let mut copy = FairCopy { ids: vec![None; is_needed.len()], function: Function::default() };
        for (id, expression) in self.expressions.iter() {
            if is_needed[id.index()] && expression.needs_pre_emit() {
                let mut expression = expression.clone();
                if let Expression::LocalVariable(local) = &mut expression {
                    *local = copy.function.local_variables.append(self.locals[*local].clone(), Span::UNDEFINED);
                }
                copy.add(id, expression);
            }
        }
        Function { body: copy.block(&self, steps), ..copy.function }
    }
}

struct FairCopy {
    /// By the draft's expressions.
    ids: Vec<Option<Id>>,
    function: Function,
}

impl FairCopy {
    fn id(&self, drafted: Id) -> Id {
        self.ids[drafted.index()].expect("an operand comes before its use")
    }

    fn add(&mut self, drafted: Id, mut expression: Expression) -> Id {
        map_operands(&mut expression, |operand| self.id(operand));
        *self.ids[drafted.index()].insert(self.function.expressions.append(expression, Span::UNDEFINED))
    }

    fn emit(&self, first: usize, block: &mut Block) {
        if first < self.function.expressions.len() {
            block.push(Statement::Emit(self.function.expressions.range_from(first)), Span::UNDEFINED);
        }
    }

    fn block(&mut self, draft: &Draft, steps: Vec<Step>) -> Block {
        let (mut block, mut first) = (Block::new(), self.function.expressions.len());
        for step in steps {
            let statement = match step {
                Step::Find(id) => {
                    self.add(id, draft.expressions[id].clone());
                    continue;
                }
                Step::Do(mut statement) => {
                    self.emit(first, &mut block);
                    map_statement(&mut statement, |operand| self.id(operand));
                    if let Statement::Atomic { result: Some(result), .. } = &mut statement {
                        *result = self.add(*result, draft.expressions[*result].clone());
                    }
                    statement
                }
                Step::If(condition, branches) => {
                    self.emit(first, &mut block);
                    let [accept, reject] = branches.map(|branch| self.block(draft, branch));
                    Statement::If { condition: self.id(condition), accept, reject }
                }
                Step::Loop(body) => {
                    self.emit(first, &mut block);
                    Statement::Loop { body: self.block(draft, body), continuing: Block::new(), break_if: None }
                }
            };
            block.push(statement, Span::UNDEFINED);
            first = self.function.expressions.len();
        }
        self.emit(first, &mut block);
        block
    }
}
