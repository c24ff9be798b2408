//! Takes arithmetic out of the loops in which it does not change. Lavapipe would do it in every turn.

use wgpu::naga::Statement;

use super::draft::{Draft, Step, map_operands};

/// Of the innermost loops first, so that an expression moves out as far as it can.
pub(super) fn hoist(draft: &Draft, steps: Vec<Step>) -> Vec<Step> {
    let mut done = Vec::new();
    for step in steps {
        match step {
            Step::If(condition, branches) => done.push(Step::If(condition, branches.map(|own| hoist(draft, own)))),
            Step::Loop(body) => {
                let mut changes = vec![false; draft.expressions.len()];
                let body = sift(draft, hoist(draft, body), &mut changes, &mut done);
                done.push(Step::Loop(body));
            }
            other => done.push(other),
        }
    }
    done
}

/// Returns the steps that stay, and marks their expressions in `changes`. The others go to `before`.
fn sift(draft: &Draft, steps: Vec<Step>, changes: &mut [bool], before: &mut Vec<Step>) -> Vec<Step> {
    let mut kept = Vec::new();
    for step in steps {
        match step {
            Step::Find(id) => {
                let mut stays = !draft.is_arithmetic(&step);
                map_operands(&mut draft.expressions[id].clone(), |operand| {
                    stays |= changes[operand.index()];
                    operand
                });
                changes[id.index()] = stays;
                if stays { kept.push(step) } else { before.push(step) }
            }
            Step::Do(Statement::Atomic { result: Some(result), .. }) => {
                changes[result.index()] = true;
                kept.push(step);
            }
            Step::If(condition, branches) => {
                kept.push(Step::If(condition, branches.map(|own| sift(draft, own, changes, before))));
            }
            Step::Do(_) | Step::Loop(_) => kept.push(step),
        }
    }
    kept
}
