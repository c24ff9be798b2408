//! Walking through statements: calls are inlined, and what constants decide of branches and loops is decided.

use std::mem::{replace, take};

use wgpu::naga::{AtomicFunction, Function, Handle, Literal, Statement};

use super::draft::{Id, Step, map_statement};
use super::frame::{Frame, State, Stop, Variable, all_of};
use super::value::Value;

/// The most expressions and turns of a loop that is written out.
const MOST_WRITTEN_OUT: usize = 2000;
const MOST_TURNS: usize = 64;
/// The most steps of arithmetic in two branches that are both taken, to choose from their results.
const MOST_CHOSEN: usize = 16;

/// What a `break` would leave.
#[derive(Clone, Copy)]
enum Inside<'k> {
    /// A loop that is being written out.
    Turns,
    /// A branch of that, which only the device decides; or no loop.
    Doubt,
    /// A loop that stays one, and the room for each variable that it changes.
    Loop(&'k [(usize, Value)]),
}

/// Where a walk came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// At the end of its block or of its function.
    Through,
    AfterTurns,
    /// At a `break` or `return` that stays in the shader.
    Away,
}

/// The blocks that are yet to be walked, the next one last.
type Due<'a> = Vec<&'a [Statement]>;

struct Branch {
    steps: Vec<Step>,
    variables: Vec<Variable>,
    end: End,
}

fn returns(block: &[Statement]) -> bool {
    all_of(block).into_iter().any(|statement| matches!(statement, Statement::Return { .. }))
}

impl<'a> State<'a> {
    /// With no `callee`, of the entry point.
    pub fn call(&mut self, callee: Option<Handle<Function>>, arguments: Vec<Value>) -> Result<Option<Value>, Stop> {
        let outer = self.variables.len();
        let mut frame = self.enter(callee, arguments)?;
        let body = &frame.function.body;
        self.walk(&mut frame, vec![body], Inside::Doubt)?;
        let result = frame.result.map(|result| self.load(&result)).transpose();
        self.variables.truncate(outer);
        result
    }

    fn walk(&mut self, frame: &mut Frame<'a>, mut due: Due<'a>, inside: Inside<'_>) -> Result<End, Stop> {
        while let Some(block) = due.pop() {
            let Some((statement, rest)) = block.split_first() else { continue };
            due.push(rest);
            let mut end = End::Through;
            match statement {
                Statement::Block(block) => due.push(block),
                Statement::If { condition, accept, reject } => {
                    let condition = self.value(frame, *condition)?;
                    if let Some(known) = self.values.constant(&condition) {
                        due.push(if known == Literal::Bool(true) { accept } else { reject });
                    } else {
                        // A branch that returns skips the rest of its function, so that rest moves into both.
                        let is_early = !frame.is_entry && (returns(accept) || returns(reject));
                        let rest = if is_early { take(&mut due) } else { Vec::new() };
                        let branches = [accept, reject].map(|branch| [&rest[..], &[branch]].concat());
                        let condition = self.values.whole(&condition);
                        end = self.fork(frame, condition, branches, inside)?;
                    }
                }
                Statement::Loop { body, continuing, break_if: None } if frame.is_entry || !returns(body) => {
                    end = self.repeat(frame, vec![continuing, body])?;
                }
                Statement::Break => match inside {
                    Inside::Turns => return Ok(End::AfterTurns),
                    Inside::Doubt => return Err(Stop::NeedsLoop),
                    Inside::Loop(rooms) => {
                        self.put_away(rooms);
                        end = self.leave(statement);
                    }
                },
                Statement::Return { value: None } if frame.is_entry => end = self.leave(statement),
                Statement::Return { value } => {
                    if let Some((result, value)) = frame.result.as_ref().zip(*value) {
                        self.value(frame, value).and_then(|value| self.store(result, value))?;
                    }
                    break;
                }
                plain => self.carry_out(frame, plain)?,
            }
            if end != End::Through {
                return Ok(end);
            }
        }
        Ok(End::Through)
    }

    fn leave(&mut self, statement: &Statement) -> End {
        self.values.draft.steps.push(Step::Do(statement.clone()));
        End::Away
    }

    /// A statement after which the next one follows.
    fn carry_out(&mut self, frame: &mut Frame<'a>, statement: &Statement) -> Result<(), Stop> {
        match statement {
            Statement::Emit(range) => {
                for id in range.clone() {
                    frame.found[id.index()] = Some(self.find(frame, id)?);
                }
            }
            Statement::Store { pointer, value } => {
                let (pointer, value) = (self.value(frame, *pointer)?, self.value(frame, *value)?);
                self.store(&pointer, value)?;
            }
            Statement::Call { function, arguments, result } => {
                let arguments = arguments.iter().map(|&id| self.value(frame, id)).collect::<Result<_, _>>()?;
                let value = self.call(Some(*function), arguments)?;
                result.inspect(|result| frame.found[result.index()] = value);
            }
            Statement::Atomic { fun: AtomicFunction::Exchange { compare: Some(_) }, .. } => return Err(Stop::Unknown),
            _ => {
                let (mut statement, mut stop) = (statement.clone(), None);
                let operand = |id: Id| match self.value(frame, id) {
                    Ok(value) => self.values.whole(&value),
                    Err(why) => (id, stop = Some(why)).0,
                };
                map_statement(&mut statement, operand).ok_or(Stop::Unknown).and(stop.map_or(Ok(()), Err))?;
                if let Statement::Atomic { result: Some(result), .. } = &mut statement {
                    let id = self.values.draft.add(frame.function.expressions[*result].clone());
                    frame.found[replace(result, id).index()] = Some(Value::Whole(id));
                }
                self.values.draft.steps.push(Step::Do(statement));
            }
        }
        Ok(())
    }

    /// Does `work` on the side: neither its steps nor its changes of variables are taken over.
    fn aside(&mut self, work: impl FnOnce(&mut Self) -> Result<End, Stop>) -> Result<Branch, Stop> {
        let (steps, variables) = (take(&mut self.values.draft.steps), self.variables.clone());
        let end = work(self);
        let (steps, variables) =
            (replace(&mut self.values.draft.steps, steps), replace(&mut self.variables, variables));
        Ok(Branch { steps, variables, end: end? })
    }

    fn take_over(&mut self, branch: Branch) -> End {
        self.values.draft.steps.extend(branch.steps);
        self.variables = branch.variables;
        branch.end
    }

    fn fork(
        &mut self,
        frame: &mut Frame<'a>,
        condition: Id,
        due: [Due<'a>; 2],
        inside: Inside<'_>,
    ) -> Result<End, Stop> {
        let inside = if let Inside::Turns = inside { Inside::Doubt } else { inside };
        let [accept, reject] = due.map(|due| self.aside(|state| state.walk(frame, due, inside)));
        let (mut accept, mut reject) = (accept?, reject?);
        if accept.end == End::Away {
            self.values.draft.steps.push(Step::If(condition, [accept.steps, Vec::new()]));
            return Ok(self.take_over(reject));
        } else if reject.end == End::Away {
            self.values.draft.steps.push(Step::If(condition, [Vec::new(), reject.steps]));
            return Ok(self.take_over(accept));
        }

        let values = &mut self.values;
        let steps = || accept.steps.iter().chain(&reject.steps);
        let is_slight = steps().count() <= MOST_CHOSEN && steps().all(|step| values.draft.is_arithmetic(step));
        if is_slight {
            values.draft.steps.extend(accept.steps.drain(..).chain(reject.steps.drain(..)));
        }
        let mut rooms = Vec::new();
        for (at, (a, b)) in accept.variables.iter().zip(&reject.variables).enumerate() {
            if is_slight || a.value == b.value {
                self.variables[at].value = values.choose(a.ty, condition, &a.value, &b.value);
            } else {
                rooms.push((at, values.room_for_either(a.ty, &a.value, &b.value)));
            }
        }
        if !is_slight {
            let steps = [accept, reject].map(|Branch { steps, variables, .. }| {
                let outer = replace(&mut values.draft.steps, steps);
                rooms.iter().for_each(|(at, room)| values.store(room, &variables[*at].value));
                replace(&mut values.draft.steps, outer)
            });
            values.draft.steps.push(Step::If(condition, steps));
            self.fetch(&rooms);
        }
        Ok(End::Through)
    }

    fn put_away(&mut self, rooms: &[(usize, Value)]) {
        rooms.iter().for_each(|(at, room)| self.values.store(room, &self.variables[*at].value));
    }

    fn fetch(&mut self, rooms: &[(usize, Value)]) {
        rooms.iter().for_each(|(at, room)| self.variables[*at].value = self.values.load(room));
    }

    fn write_out(&mut self, frame: &mut Frame<'a>, turn: &Due<'a>) -> Result<End, Stop> {
        let most = self.values.draft.expressions.len() + MOST_WRITTEN_OUT;
        for _ in 0..=MOST_TURNS {
            match self.walk(frame, turn.clone(), Inside::Turns)? {
                End::AfterTurns => return Ok(End::Through),
                End::Away => return Ok(End::Away),
                End::Through if self.values.draft.expressions.len() > most => break,
                End::Through => {}
            }
        }
        Err(Stop::NeedsLoop)
    }

    fn repeat(&mut self, frame: &mut Frame<'a>, turn: Due<'a>) -> Result<End, Stop> {
        match self.aside(|state| state.write_out(frame, &turn)) {
            Err(Stop::NeedsLoop) => {}
            other => return other.map(|turns| self.take_over(turns)),
        }
        let mut changed = Vec::new();
        turn.iter().for_each(|block| self.list_changed(frame.function, Some(frame), block, &mut changed));
        let rooms: Vec<_> = changed.into_iter().map(|at| (at, self.values.room(self.variables[at].ty))).collect();
        self.put_away(&rooms);
        let body = self.aside(|state| {
            state.fetch(&rooms);
            let end = state.walk(frame, turn, Inside::Loop(&rooms))?;
            if end == End::Through {
                state.put_away(&rooms);
            }
            Ok(end)
        })?;
        self.values.draft.steps.push(Step::Loop(body.steps));
        self.fetch(&rooms);
        Ok(End::Through)
    }
}
