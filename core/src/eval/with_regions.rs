//! The search for an execution that touches a region after it is freed.

use std::collections::VecDeque;

use super::machine::{Machine, binder_depths};
use super::memory::{Execution, Memory, Plans};
use super::show::show;
use crate::syntax::Program;

pub struct RunWithRegions {
    /// Of the execution that faults, or else of the one that always takes `then`.
    pub memory: Memory,
    pub result: Option<String>,
    pub exhaustive: bool,
}

pub fn run_with_regions(program: &Program, mut plans: Plans, budget: usize) -> RunWithRegions {
    let mut machine = Machine::new(program);
    let (depths, around) = binder_depths(program, &|expr| plans.bound_at(expr).count() as u32);
    machine.depths = depths;
    for expr in program.exprs.indices() {
        let bound: Vec<_> = plans.bound_at(expr).collect();
        for (&region, depth) in bound.iter().rev().zip((0..=around[expr]).rev()) {
            plans.depths[region] = depth;
        }
    }
    let spent = |machine: &Machine| machine.steps.max(machine.heap.size());
    // An execution is known by the tests at which it takes `else`. Each is run from the start.
    let (mut pending, mut exhaustive) = (VecDeque::from([(Vec::new(), 0..0)]), true);
    let (mut next, mut shown) = (Some(Vec::new()), None::<Execution>);
    while let Some(elses) = next.take() {
        // One that never ends must leave time for the others.
        let end = budget
            .min(spent(&machine) + if shown.is_none() { budget - budget / 4 } else { budget / 16 });
        let execution = machine.execute(&plans, &elses, |machine| spent(machine) < end);
        exhaustive &= execution.is_finished;
        pending
            .push_back((elses.clone(), elses.last().map_or(0, |last| last + 1)..execution.choices));
        if execution.memory.fault.is_some() {
            exhaustive = false;
            shown = Some(execution);
            break;
        }
        shown.get_or_insert(execution);
        while let (None, Some((earlier, tests))) = (&next, pending.front_mut()) {
            next = tests.next().map(|test| [&earlier[..], &[test]].concat());
            next.is_none().then(|| pending.pop_front());
        }
        exhaustive &= next.take_if(|_| spent(&machine) >= budget).is_none();
    }
    let Execution { memory, result, .. } = shown.expect("the first execution has run");
    let result = result.map(|(value, store)| show(program, &machine.heap, store, value));
    RunWithRegions { memory, result, exhaustive: exhaustive && !machine.has_lost_track }
}
