//! Loops that count, as `for (i = 0; i < n; i++)` does: those that start a thread in each round, and those
//! that join them all.

use rustc_hash::FxHashMap;

use super::symbols::{Symbol, Symbols, Term, ZERO};
use crate::c::flow::{Flow, InstanceId, ObjectId, Origin, Point, ThreadId};
use crate::c::program::{BlockId, EXIT, Operation, Relation, ThreadKind};
use crate::diagnostic::Fault;
use crate::limits::Budget;

#[derive(Clone, Copy)]
pub struct Loop {
    pub instance: InstanceId,
    pub head: BlockId,
    /// The block that leads back to the head.
    pub tail: BlockId,
    /// The blocks that follow the test, if it holds and if not.
    inside: BlockId,
    pub exit: BlockId,
    pub counter: Symbol,
    from: Symbol,
    /// One past the last.
    to: Symbol,
}

/// A loop that joins all the threads of one kind, if each pair of loads gives one value.
pub struct Joining {
    pub rounds: Loop,
    pub at: Point,
    pub thread: ThreadId,
    pub loads: Option<[Point; 2]>,
}

#[derive(Default)]
pub struct Rounds {
    /// The loop that starts a thread at most once for each value of its counter.
    pub starting: FxHashMap<ThreadId, Loop>,
    pub joining: Vec<Joining>,
}

/// `array[index]`, or a field of it, with the array's address moved to that field.
fn slot(symbols: &Symbols, address: Symbol) -> Option<(Symbol, Symbol, i64)> {
    let Term::Element { array, index, size, .. } = symbols.term(address) else { return None };
    Some((array.plus(address.offset), index, size))
}

fn definition(symbols: &Symbols, symbol: Symbol) -> Option<Point> {
    if let Term::Register(node) = symbols.term(symbol) {
        symbols.flow.definition(node)
    } else {
        None
    }
}

impl Loop {
    fn of(
        symbols: &mut Symbols,
        counter: Symbol,
        budget: &mut Budget,
    ) -> Result<Option<Loop>, Fault> {
        let size = definition(symbols, counter)
            .map_or(0, |it| symbols.flow.function(it.instance).instructions.len());
        budget.spend(size / 2).map(|()| Loop::find(symbols, counter))
    }

    fn find(symbols: &mut Symbols, counter: Symbol) -> Option<Loop> {
        let (flow, phi) =
            (symbols.flow, definition(symbols, counter).filter(|_| counter.offset == 0)?);
        let (instance, function, head) =
            (phi.instance, flow.function(phi.instance), flow.instruction(phi).block);
        let previous = &function.blocks[head].previous;
        if flow.instruction(phi).operation != Operation::Phi
            || previous.len() != 2
            || flow.instances.all[instance].is_reentered
        {
            return None;
        }
        let back = previous.iter().position(|&block| function.dominates(head, block))?;
        let (tail, from) = (previous[back], symbols.of_operand(phi, 1 - back));
        (symbols.of_operand(phi, back) == counter.plus(1)).then_some(())?;
        function.instructions.iter_enumerated().find_map(|(at, test)| {
            let Operation::Holds(relation @ (Relation::Less | Relation::LessOrEqual)) =
                test.operation
            else {
                return None;
            };
            let (inside, point) = (test.block, Point { instance, at });
            (function.dominates(inside, tail) && symbols.of_operand(point, 0) == counter)
                .then_some(())?;
            let exit = *function.blocks[function.blocks[inside].previous[0]]
                .next
                .iter()
                .find(|&&it| it != inside)?;
            let to = symbols.of_operand(point, 1).plus((relation == Relation::LessOrEqual).into());
            Some(Loop { instance, head, tail, inside, exit, counter, from, to })
        })
    }

    /// The instruction of the loop's own function that leads to `point`, if each call on the way `fits`.
    pub fn site(
        &self,
        flow: &Flow,
        mut point: Point,
        fits: impl Fn(Point) -> bool,
    ) -> Option<Point> {
        while point.instance != self.instance {
            point = flow.instances.only_caller(point.instance).filter(|_| fits(point))?;
        }
        flow.function(self.instance)
            .dominates(self.inside, flow.instruction(point).block)
            .then_some(point)
    }

    fn runs_at_most_once_a_round(&self, flow: &Flow, point: Point) -> bool {
        let is_single =
            |it: Point| !flow.function(it.instance).blocks[flow.instruction(it).block].is_on_cycle;
        let Some(site) = self.site(flow, point, is_single) else { return false };
        let (blocks, start) = (&flow.function(self.instance).blocks, flow.instruction(site).block);
        let (mut seen, mut pending) = (vec![false; blocks.len()], blocks[start].next.to_vec());
        while let Some(block) = pending.pop() {
            if block != self.head && !std::mem::replace(&mut seen[block.index()], true) {
                pending.extend(&blocks[block].next);
            }
        }
        !seen[start.index()]
    }

    fn runs_in_every_round(&self, flow: &Flow, point: Point) -> bool {
        let precedes =
            |it: Point, end| flow.function(it.instance).dominates(flow.instruction(it).block, end);
        self.site(flow, point, |it| precedes(it, EXIT))
            .is_some_and(|site| precedes(site, self.tail))
    }

    /// Whether a value is the same all through this loop and a later one.
    fn keeps(&self, later: &Loop, symbols: &Symbols, value: Symbol) -> bool {
        let flow = symbols.flow;
        let Term::Register(node) = symbols.term(value) else { return value.term == ZERO.term };
        let Some((instance, _)) = flow.register(node) else { return false };
        let (function, set) = (flow.function(self.instance), flow.definition(node));
        let is_set_once =
            set.map_or(!flow.instances.all[instance].runs_often, |set| !flow.runs_often(set));
        let is_set_before = match set {
            Some(set) if instance == self.instance => {
                !function.dominates(self.head, flow.instruction(set).block)
            }
            _ => flow.instances.all[instance].depth <= flow.instances.all[self.instance].depth,
        };
        is_set_once
            || (is_set_before
                && later.instance == self.instance
                && function.dominates(self.head, later.head))
    }
}

impl Rounds {
    pub fn new(symbols: &mut Symbols, budget: &mut Budget) -> Result<Rounds, Fault> {
        let (flow, mut rounds) = (symbols.flow, Rounds::default());
        for (id, thread) in
            flow.instances.threads.iter_enumerated().filter(|it| it.1.kind == ThreadKind::Created)
        {
            let &[start] = &flow.instances.all[thread.root].callers[..] else { continue };
            let [argument, name] = [1, 2].map(|operand| symbols.of_operand(start, operand));
            let counter =
                slot(symbols, name).or(slot(symbols, argument)).map_or(argument, |slot| slot.1);
            let found = Loop::of(symbols, counter, budget)?
                .filter(|it| it.runs_at_most_once_a_round(flow, start));
            rounds.starting.extend(found.map(|found| (id, found)));
        }
        for instance in flow.instances.all.indices() {
            for (at, instruction) in flow.function(instance).instructions.iter_enumerated() {
                if instruction.operation == Operation::Join {
                    rounds.add_joins(symbols, Point { instance, at }, budget)?;
                }
            }
        }
        Ok(rounds)
    }

    fn add_joins(
        &mut self,
        symbols: &mut Symbols,
        at: Point,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (flow, joined) = (symbols.flow, symbols.of_operand(at, 0));
        let is_load = |it: &Point| matches!(flow.instruction(*it).operation, Operation::Load(_));
        let address =
            definition(symbols, joined).filter(is_load).map(|load| symbols.of_operand(load, 0));
        let Some((array, counter, size)) = address.and_then(|it| slot(symbols, it)) else {
            return Ok(());
        };
        let found =
            Loop::of(symbols, counter, budget)?.filter(|it| it.runs_in_every_round(flow, at));
        let (Some(rounds), Some(threads)) = (found, joinable(flow, at)) else { return Ok(()) };
        let mut ranges = Vec::new();
        for &thread in &threads {
            let start = flow.instances.all[flow.instances.threads[thread].root].callers[0];
            let name = symbols.of_operand(start, 2);
            let range = match (self.starting.get(&thread), slot(symbols, name)) {
                (Some(own), Some(slot))
                    if slot.1 == own.counter
                        && (threads.len() == 1 || (slot.0, slot.2) == (array, size)) =>
                {
                    [own.from, own.to]
                }
                (None, _) if name.term == array.term && size > 0 => [0, 1]
                    .map(|more| ZERO.plus(name.offset.wrapping_sub(array.offset) / size + more)),
                _ => return Ok(()),
            };
            ranges.push((thread, range));
        }
        let is_before = |one: Symbol, other: Symbol| {
            one.term == ZERO.term && other.term == ZERO.term && one.offset <= other.offset
        };
        budget.spend(ranges.len() * ranges.len())?;
        for &(thread, [from, to]) in &ranges {
            let is_apart = |&(other, [start, end]): &(ThreadId, [Symbol; 2])| {
                other == thread || is_before(end, from) || is_before(to, start)
            };
            let is_kept = self
                .starting
                .get(&thread)
                .is_some_and(|own| to == rounds.to && own.keeps(&rounds, symbols, to));
            let loads = definition(symbols, to)
                .filter(is_load)
                .zip(definition(symbols, rounds.to).filter(is_load));
            let loads =
                loads.filter(|_| !is_kept && to.offset == rounds.to.offset).map(<[Point; 2]>::from);
            if ranges.iter().all(is_apart)
                && is_before(rounds.from, from)
                && (is_before(to, rounds.to) || is_kept || loads.is_some())
            {
                self.joining.push(Joining { rounds, at, thread, loads });
            }
        }
        Ok(())
    }
}

/// The threads that a join may be given, if each is certain to be one that the joining thread started.
pub fn joinable(flow: &Flow, at: Point) -> Option<Vec<ThreadId>> {
    let instances = &flow.instances;
    let own = instances.all[at.instance].thread;
    let child = |object: ObjectId| {
        let Origin::Thread(thread) = flow.objects[object].origin else { return None };
        let starts = &instances.all[instances.threads[thread].root].callers;
        let is_own = instances.threads[thread].kind == ThreadKind::Created
            && starts.iter().all(|it| instances.all[it.instance].thread == own);
        // Several copies of the joining thread could hand each other their children.
        let may_be_swapped =
            instances.all[instances.threads[own].root].runs_often && flow.objects[object].escapes;
        (is_own && !may_be_swapped).then_some(thread)
    };
    flow.targets(flow.operand(at, 0)).map(|pointer| child(pointer.object)).collect()
}
