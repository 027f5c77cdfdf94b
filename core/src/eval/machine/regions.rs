//! One execution with regions.
//!
//! A region is bound like a variable that no text mentions, so closures hold regions as they hold values.

use super::{Changes, Control, Machine, Turn};
use crate::eval::heap::{Binding, Entry, Env, Value, ValueKind};
use crate::eval::memory::{Event, Execution, Happening, Instance, Memory, Plans, RegionId};
use crate::syntax::ExprId;

impl Machine<'_> {
    /// Takes `else` at the tests of unknowns that have these numbers, and `then` at all others.
    pub fn execute(
        &mut self,
        plans: &Plans,
        elses: &[u32],
        has_time: impl Fn(&Machine) -> bool,
    ) -> Execution {
        self.memory = Some(Box::default());
        let (thread, mut changes) = (self.main_thread(), Changes::default());
        let mut turn = Turn { machine: self, thread, frames: Vec::new(), changes: &mut changes };
        let root = turn.machine.program.root();
        let mut control = Control::Eval(root, turn.open(&plans.globals, None, &mut Vec::new()));
        // Each instance that is to be freed, with the height of the stack at its `letregion`.
        let (mut open, mut choices) = (Vec::<(usize, u32)>::new(), 0);
        let is_finished = loop {
            control = match control {
                Control::Done(_) | Control::Stuck(_) => break true,
                _ if turn.memory().fault.is_some() => break true,
                _ if !has_time(turn.machine) => break false,
                Control::Eval(expr, env) => {
                    let env = turn.open(&plans.of_expr[expr].locals, env, &mut open);
                    turn.evaluate(plans, expr, env)
                }
                Control::Return(_) => {
                    while let Some((_, instance)) = open.pop_if(|it| it.0 >= turn.frames.len()) {
                        turn.memory().note(Event {
                            kind: Happening::Free,
                            instance,
                            made: None,
                            used: None,
                        });
                    }
                    turn.step(plans, control)
                }
                Control::Resume(..) => turn.step(plans, control),
                Control::Choose(_, choice) => {
                    choices += 1;
                    turn.machine.choices[choice][usize::from(elses.contains(&(choices - 1)))]
                }
                Control::Acquire(_, lock, access)
                    if turn.machine.heap.read(turn.changes.store, lock).is_none() =>
                {
                    let held = Some(Entry::HeldBy(turn.thread.name));
                    turn.changes.store = turn.machine.heap.write(turn.changes.store, lock, held);
                    access.map_or_else(|| turn.unit(), Control::Access)
                }
                Control::Access(access) => {
                    Control::Return(turn.machine.perform(access, &mut turn.changes.store))
                }
                // With one thread, nobody will end the wait.
                Control::Acquire(..) | Control::Join(..) => break true,
            };
        };
        let memory = *self.memory.take().expect("it was given one");
        let result = if let (Control::Done(value), None) = (control, memory.fault) {
            Some((value, changes.store))
        } else {
            None
        };
        Execution { memory, result, choices, is_finished }
    }
}

impl Turn<'_, '_> {
    fn memory(&mut self) -> &mut Memory {
        self.machine.memory.as_mut().expect("this run has regions")
    }

    fn bind_region(&mut self, env: Env, home: u32) -> Env {
        let handle =
            self.machine.heap.values.intern(Value { label: None, kind: ValueKind::Unit, home });
        self.machine.steps += 1;
        self.machine.heap.bind(env, Binding::Value(handle))
    }

    fn instance(&self, plans: &Plans, region: RegionId, env: Env) -> u32 {
        let (Binding::Value(handle), _) = self.machine.heap.look_up(env, plans.depths[region])
        else {
            unreachable!("a region is bound at this depth")
        };
        self.machine.heap.values[handle].home
    }

    fn open(&mut self, regions: &[RegionId], mut env: Env, open: &mut Vec<(usize, u32)>) -> Env {
        for &region in regions {
            let instance = self.memory().instances.len() as u32;
            self.memory().instances.push(Instance { region, values: Some(0) });
            self.memory().note(Event { kind: Happening::Open, instance, made: None, used: None });
            open.push((self.frames.len(), instance));
            env = self.bind_region(env, instance);
        }
        env
    }

    /// A use of a definition passes regions to its closure, and stores nothing.
    fn evaluate(&mut self, plans: &Plans, expr: ExprId, env: Env) -> Control {
        let (plan, height) = (&plans.of_expr[expr], self.frames.len());
        let mut control = self.step(plans, Control::Eval(expr, env));
        if let Control::Eval(fix, _) = control
            && plan.unrolls
            && self.machine.program.is_while(fix)
        {
            // The next turn of a loop is inside the loop's own `letregion`, and does not repeat it.
            return self.step(plans, control);
        }
        self.memory().is_unrolling = plan.unrolls;
        while plan.unrolls && !matches!(control, Control::Return(_) if self.frames.len() == height)
        {
            control = self.step(plans, control);
        }
        self.memory().is_unrolling = false;
        let (Control::Return(value), [_, ..]) = (control, &plan.arguments[..]) else {
            return control;
        };
        let value = self.machine.heap.values[value];
        let ValueKind::Closure(body, mut held) = value.kind else {
            unreachable!("a definition is a function")
        };
        for &argument in &plan.arguments {
            held = self.bind_region(held, self.instance(plans, argument, env));
        }
        Control::Return(
            self.machine
                .heap
                .values
                .intern(Value { kind: ValueKind::Closure(body, held), ..value }),
        )
    }

    /// One step of the plain machine, which is told where any value that it makes goes.
    fn step(&mut self, plans: &Plans, control: Control) -> Control {
        let frame = if let Control::Resume(frame, _) = control {
            Some(&self.machine.heap.frames[frame])
        } else {
            self.frames.last()
        };
        let place = if let Control::Eval(expr, env) = control {
            Some((expr, env))
        } else {
            frame.map(|it| (it.expr, it.env))
        };
        if let Some((expr, env)) = place
            && let Some(region) = plans.of_expr[expr].at
        {
            self.memory().target = self.instance(plans, region, env);
        }
        self.machine.steps += 1;
        self.advance(control).unwrap_or(control)
    }
}
