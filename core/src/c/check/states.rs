//! What is true of a thread at each point: the locks that it holds, the objects that only it knows, and the
//! threads that it has started. One dataflow analysis finds all three, over all the copies at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::locks::Locks;
use super::rounds::{Joining, Rounds, joinable};
use super::symbols::{Symbol, Symbols};
use crate::c::flow::{Flow, InstanceId, ObjectId, Origin, Point, ThreadId};
use crate::c::program::{BlockId, ENTRY, EXIT, Operation, ThreadKind};
use crate::diagnostic::Fault;
use crate::ids::Few;
use crate::limits::Budget;

#[derive(Clone, PartialEq)]
pub struct State {
    pub locks: Locks,
    /// Objects that will escape, but whose newest has not yet been stored anywhere that does.
    pub fresh: Vec<ObjectId>,
    pub children: Rc<Children>,
}

/// Sets of the threads that a thread has started itself.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Children {
    pub running: FixedBitSet,
    /// More than one of these may be running.
    several: FixedBitSet,
    /// More of these may be running than one pass of their loop starts.
    pub spilled: FixedBitSet,
    /// Threads that these started may still be running.
    pub joined: FixedBitSet,
}

impl Children {
    fn join(&mut self, thread: ThreadId) {
        if self.running.contains(thread.index()) {
            self.running.remove(thread.index());
            self.several.remove(thread.index());
            self.joined.insert(thread.index());
        }
    }
}

impl State {
    fn meet(&self, other: &State) -> State {
        let mut children = self.children.clone();
        if children != other.children {
            let (own, other) = (Rc::make_mut(&mut children), &other.children);
            own.running.union_with(&other.running);
            own.several.union_with(&other.several);
            own.spilled.union_with(&other.spilled);
            own.joined.union_with(&other.joined);
        }
        let fresh =
            self.fresh.iter().copied().filter(|it| other.fresh.binary_search(it).is_ok()).collect();
        State { locks: self.locks.meet(&other.locks), fresh, children }
    }

    fn size(&self) -> usize {
        4 + self.locks.0.len() * (4 + self.locks.0.len() / 4)
            + self.fresh.len() / 2
            + self.children.running.len() / 64
    }
}

/// A block of a copy.
type Place = (InstanceId, BlockId);

pub struct States<'a, 'b> {
    flow: &'a Flow,
    pub symbols: &'b mut Symbols<'a>,
    rounds: &'b Rounds,
    /// The threads that a loop starts, by its head, and those that one has joined, by its exit.
    started_at: FxHashMap<Place, Few<ThreadId>>,
    joined_at: FxHashMap<Place, Few<ThreadId>>,
    first_blocks: IndexVec<InstanceId, usize>,
    /// At the start of each block, unless it is never reached. The flag says that it is waiting.
    at_blocks: Vec<(Option<Rc<State>>, bool)>,
    /// The deepest calls first, and in each the earliest blocks.
    waiting: BinaryHeap<(u32, Reverse<usize>, Place)>,
    empty: Rc<State>,
    work: usize,
}

impl<'a, 'b> States<'a, 'b> {
    pub fn new(
        symbols: &'b mut Symbols<'a>,
        rounds: &'b Rounds,
        joining: &[&Joining],
        budget: &mut Budget,
    ) -> Result<Self, Fault> {
        let (flow, mut count) = (symbols.flow, 0);
        let first_blocks = flow.instances.all.indices().map(|instance| {
            count += flow.function(instance).blocks.len();
            count - flow.function(instance).blocks.len()
        });
        let (first_blocks, none) =
            (first_blocks.collect(), || FixedBitSet::with_capacity(flow.instances.threads.len()));
        let children =
            Rc::new(Children { running: none(), several: none(), spilled: none(), joined: none() });
        let empty = Rc::new(State { locks: Locks::default(), fresh: Vec::new(), children });
        let (started_at, joined_at, waiting) = Default::default();
        let at_blocks = vec![(None, false); count];
        let mut states = States {
            flow,
            symbols,
            rounds,
            started_at,
            joined_at,
            first_blocks,
            at_blocks,
            waiting,
            empty,
            work: 0,
        };
        for (&thread, starting) in &rounds.starting {
            states.started_at.entry((starting.instance, starting.head)).or_default().push(thread);
        }
        for Joining { rounds, thread, .. } in joining {
            states.joined_at.entry((rounds.instance, rounds.exit)).or_default().push(*thread);
        }
        states.reach((InstanceId::new(0), ENTRY), states.empty.clone());
        while let Some((_, _, place)) = states.waiting.pop() {
            states.at_blocks[states.first_blocks[place.0] + place.1.index()].1 = false;
            states.leave(place);
            budget.spend(std::mem::take(&mut states.work))?;
        }
        Ok(states)
    }

    pub fn at(&self, (instance, block): Place) -> Option<&Rc<State>> {
        self.at_blocks[self.first_blocks[instance] + block.index()].0.as_ref()
    }

    fn reach(&mut self, place @ (instance, block): Place, arriving: Rc<State>) {
        let (known, is_waiting) = &mut self.at_blocks[self.first_blocks[instance] + block.index()];
        self.work += 6;
        *known = Some(match known {
            Some(old) if Rc::ptr_eq(old, &arriving) => return,
            Some(old) => {
                self.work += old.size();
                let met = old.meet(&arriving);
                if met == **old {
                    return;
                }
                Rc::new(met)
            }
            None => arriving,
        });
        if !std::mem::replace(is_waiting, true) {
            let rank = self.flow.function(instance).blocks[block].instructions.start;
            self.waiting.push((self.flow.instances.all[instance].depth, Reverse(rank), place));
        }
    }

    /// Goes through a block, and on to all that may follow it.
    fn leave(&mut self, place @ (instance, block): Place) {
        let (flow, Some(mut state)) = (self.flow, self.at(place).cloned()) else { return };
        let mut callees: &[InstanceId] = &[];
        let mut last = None;
        for (at, instruction) in flow.function(instance).instructions_of(block) {
            let point = Point { instance, at };
            self.pass(point, &mut state);
            match instruction.operation {
                Operation::Call => (callees, last) = (flow.instances.entered(point), Some(point)),
                Operation::Spawn(_) => {
                    flow.instances
                        .entered(point)
                        .iter()
                        .for_each(|&root| self.reach((root, ENTRY), self.empty.clone()));
                }
                _ => {}
            }
        }
        for (&callee, call) in callees.iter().zip(std::iter::repeat(last).flatten()) {
            self.reach((callee, ENTRY), state.clone());
            self.return_to(call, callee);
        }
        if callees.is_empty() {
            flow.function(instance).blocks[block]
                .next
                .iter()
                .for_each(|&next| self.cross(place, next, state.clone()));
        }
        for &call in flow.instances.all[instance].callers.iter().filter(|_| block == EXIT) {
            if flow.instruction(call).operation == Operation::Call {
                self.return_to(call, instance);
            }
        }
    }

    fn return_to(&mut self, call: Point, callee: InstanceId) {
        let (flow, from) = (self.flow, (call.instance, self.flow.instruction(call).block));
        let Some(mut state) = self.at(from).and(self.at((callee, EXIT))).cloned() else { return };
        if flow.instances.only_caller(callee).is_none() {
            // What was said of the registers of an inner run is not true of an outer one's.
            let is_reentered = |instance: InstanceId| flow.instances.all[instance].is_reentered;
            let (own, symbols) = (Rc::make_mut(&mut state), &*self.symbols);
            let is_inner = |node| flow.register(node).is_some_and(|it| is_reentered(it.0));
            own.locks.rename(&|name| symbols.mentions(name, &is_inner), &|_| Few::new());
            own.fresh.retain(|&it| matches!(flow.objects[it].origin, Origin::Variable(_, Some(made)) if !is_reentered(made.instance)));
            self.work += own.size();
        }
        self.cross(from, flow.function(from.0).blocks[from.1].next[0], state);
    }

    fn cross(&mut self, (instance, from): Place, to: BlockId, mut state: Rc<State>) {
        for &thread in self.started_at.get(&(instance, to)).into_iter().flatten() {
            if from != self.rounds.starting[&thread].tail
                && state.children.running.contains(thread.index())
            {
                Rc::make_mut(&mut Rc::make_mut(&mut state).children).spilled.insert(thread.index());
            }
        }
        for &thread in self.joined_at.get(&(instance, to)).into_iter().flatten() {
            if !state.children.spilled.contains(thread.index()) {
                Rc::make_mut(&mut Rc::make_mut(&mut state).children).join(thread);
            }
        }
        if !state.locks.0.is_empty() {
            self.pass_phis((instance, from), to, &mut state);
        }
        self.reach((instance, to), state);
    }

    /// After `node = next`, a lock that was named from `next` is named from `node` too.
    fn pass_phis(&mut self, (instance, from): Place, to: BlockId, state: &mut Rc<State>) {
        let (flow, function) = (self.flow, self.flow.function(instance));
        let phis = function.instructions_of(to).take_while(|it| it.1.operation == Operation::Phi);
        let phis: Vec<_> = phis
            .filter_map(|(at, phi)| {
                Some((Point { instance, at }, flow.node(instance, phi.result?)))
            })
            .collect();
        let previous = &function.blocks[to].previous;
        let Some(side) = previous.iter().position(|&it| it == from).filter(|_| !phis.is_empty())
        else {
            return;
        };
        let pairs: Vec<_> = phis
            .iter()
            .map(|&(at, node)| (self.symbols.of_operand(at, side), self.symbols.of(node)))
            .collect();
        let renamed = |name: Symbol| {
            let sources = pairs.iter().filter(|(old, _)| old.term == name.term);
            sources
                .map(|(old, new)| new.plus(name.offset.wrapping_sub(old.offset)))
                .take(4)
                .collect()
        };
        let is_lost =
            |name| self.symbols.mentions(name, &|node| phis.iter().any(|it| it.1 == node));
        let locks = &mut Rc::make_mut(state).locks;
        locks.rename(&is_lost, &renamed);
        locks.0.iter_mut().for_each(|taking| taking.names.truncate(16));
        self.work += previous.len() + state.size() * phis.len();
    }

    /// Applies one instruction.
    pub fn pass(&mut self, point: Point, state: &mut Rc<State>) {
        let (flow, before) = (self.flow, Rc::as_ptr(state));
        match flow.instruction(point).operation {
            Operation::Lock { is_shared, may_fail } => {
                Rc::make_mut(state).locks.take(self.symbols, point, is_shared, may_fail)
            }
            Operation::Unlock => {
                self.work += Rc::make_mut(state).locks.release(self.symbols, point)
            }
            Operation::Holds(relation) if !state.locks.0.is_empty() => {
                Rc::make_mut(state)
                    .locks
                    .learn(relation, [0, 1].map(|it| self.symbols.of_operand(point, it)));
            }
            Operation::Allocate(variable) => {
                let object = flow
                    .object_of(Origin::Variable(variable, Some(point)))
                    .filter(|&it| flow.objects[it].escapes);
                if let Some((object, Err(place))) =
                    object.map(|it| (it, state.fresh.binary_search(&it)))
                {
                    Rc::make_mut(state).fresh.insert(place, object);
                }
            }
            Operation::Store(_)
                if !state.fresh.is_empty()
                    && flow
                        .targets(flow.operand(point, 0))
                        .any(|it| flow.objects[it.object].escapes) =>
            {
                let address = self.symbols.of_operand(point, 0);
                self.publish(point, self.symbols.newest(address), state);
            }
            Operation::Spawn(kind) => {
                self.publish(point, None, state);
                for &root in flow.instances.entered(point) {
                    let (thread, children) = (
                        flow.instances.all[root].thread,
                        Rc::make_mut(&mut Rc::make_mut(state).children),
                    );
                    if children.running.put(thread.index()) || kind == ThreadKind::Callback {
                        children.several.insert(thread.index());
                        children.spilled.extend(
                            (!self.rounds.starting.contains_key(&thread)).then_some(thread.index()),
                        );
                    }
                }
            }
            Operation::Join => {
                if let Some(thread) = joined(flow, point, &state.children) {
                    Rc::make_mut(&mut Rc::make_mut(state).children).join(thread);
                }
            }
            _ => {}
        }
        self.work += 1 + if Rc::as_ptr(state) == before { 0 } else { state.size() };
    }

    /// Others may now get what the second operand points at. To store into an object publishes nothing
    /// of that object itself.
    fn publish(&mut self, point: Point, into: Option<ObjectId>, state: &mut Rc<State>) {
        for pointer in
            self.flow.targets(self.flow.operand(point, 1)).filter(|it| Some(it.object) != into)
        {
            self.work += 1;
            if let Ok(place) = state.fresh.binary_search(&pointer.object) {
                Rc::make_mut(state).fresh.remove(place);
            }
        }
    }
}

/// The thread that a join is certain to wait for: the only one that it may be given and that is running.
pub fn joined(flow: &Flow, at: Point, children: &Children) -> Option<ThreadId> {
    let mut running =
        joinable(flow, at)?.into_iter().filter(|it| children.running.contains(it.index()));
    running
        .next()
        .filter(|only| running.next().is_none() && !children.several.contains(only.index()))
}
