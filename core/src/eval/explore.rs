//! The search through a program's executions: breadth first, and each state once.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::heap::{Entry, NameId, Store, ValueId, ValueKind};
use super::machine::{Access, Changes, Control, Effect, Machine, Stuck, Thread};
use super::report::Action;
use crate::ids::index_type;
use crate::interner::Interner;
use crate::syntax::{ExprId, LabelId, Program};

index_type! {
    /// A state of the whole program. States are expanded in this order.
    StateId
}
index_type! {
    /// A state of one thread.
    ThreadId
}
index_type! {
    /// A step of a schedule.
    EventId
}

/// The ways of ending that are kept.
const ENDINGS: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// Sorted by name, so the main thread is first. Other threads leave when they are done.
    threads: Box<[ThreadId]>,
    store: Store,
}

/// Schedules share their beginnings, so each event points to the one before.
#[derive(Clone, Copy)]
pub struct Event {
    pub thread: NameId,
    pub action: Action,
    pub expr: ExprId,
    pub child: Option<NameId>,
    pub previous: Option<EventId>,
    /// The length of the schedule that ends here.
    pub count: u32,
}

/// Two threads that are both about to touch one location.
pub struct Collision {
    pub accesses: [(NameId, Access); 2],
    pub schedule: Option<EventId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Value(ValueId, Store),
    /// No thread can move, and one waits at this expression.
    Deadlock(ExprId),
    Stuck(Stuck),
}

/// What has been printed on the way to a state: the place of the last piece, which has the one before.
type Printed = Option<usize>;

pub struct Exploration<'a> {
    pub machine: Machine<'a>,
    pub events: IndexVec<EventId, Event>,
    /// The first collision on each `ref` label.
    pub collisions: BTreeMap<LabelId, Collision>,
    pub endings: Vec<Ending>,
    /// Whether every reachable state was expanded.
    pub exhaustive: bool,
    threads: Interner<ThreadId, Thread>,
    states: Interner<StateId, State>,
    schedules: IndexVec<StateId, Option<EventId>>,
    printed: IndexVec<StateId, Printed>,
    pieces: Vec<(Vec<u8>, Printed)>,
    /// The first state in which no thread could move.
    first_end: Option<StateId>,
    /// Sorted by their first state.
    transitions: Vec<(StateId, StateId)>,
    /// The work of copying and scanning states.
    overhead: usize,
    budget: usize,
}

pub fn explore(program: &Program, budget: usize) -> Exploration<'_> {
    let mut search = Exploration {
        machine: Machine::new(program),
        events: IndexVec::new(),
        collisions: BTreeMap::new(),
        endings: Vec::new(),
        exhaustive: false,
        threads: Interner::default(),
        states: Interner::default(),
        schedules: IndexVec::new(),
        printed: IndexVec::new(),
        pieces: Vec::new(),
        first_end: None,
        transitions: Vec::new(),
        overhead: 0,
        budget,
    };
    let main = search.machine.main_thread();
    search.settle(Vec::new(), main, None, (None, None));
    let mut next = StateId::new(0);
    while next.index() < search.states.len() && search.expand(next) {
        next += 1;
    }
    search.exhaustive = next.index() == search.states.len() && !search.machine.has_lost_track;
    search
}

impl Exploration<'_> {
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// What the first execution to end has printed, or if none has, the one that got furthest.
    pub fn output(&self) -> Vec<u8> {
        let last = self.printed[self.first_end.unwrap_or(self.printed.last_idx())];
        let pieces: Vec<_> = std::iter::successors(last, |&piece| self.pieces[piece].1).collect();
        pieces.into_iter().rev().flat_map(|piece| self.pieces[piece].0.iter().copied()).collect()
    }

    pub fn spent(&self) -> bool {
        // Memory and time are each bounded, whichever a program uses faster.
        (self.machine.steps + self.overhead).max(self.machine.heap.size()) > self.budget
    }

    /// Whether some execution comes back to a state, and so may go on for ever.
    pub fn loops(&self) -> bool {
        let mut entries: IndexVec<StateId, u32> = index_vec![0; self.states.len()];
        self.transitions.iter().for_each(|&(_, to)| entries[to] += 1);
        let mut ready: Vec<_> = entries.indices().filter(|&state| entries[state] == 0).collect();
        while let Some(state) = ready.pop() {
            let first = self.transitions.partition_point(|&(from, _)| from < state);
            for &(_, to) in self.transitions[first..].iter().take_while(|it| it.0 == state) {
                entries[to] -= 1;
                ready.extend((entries[to] == 0).then_some(to));
            }
        }
        entries.iter().any(|&count| count > 0)
    }

    /// Tries every move of every thread. False if the budget ran out first.
    fn expand(&mut self, id: StateId) -> bool {
        let state = self.states[id].clone();
        let moves_before = self.transitions.len();
        for (index, &thread) in state.threads.iter().enumerate() {
            let branches = match self.threads[thread].control {
                Control::Done(_) | Control::Stuck(_) => 0,
                Control::Acquire(_, lock, _) => {
                    usize::from(self.machine.heap.read(state.store, lock).is_none())
                }
                Control::Join(_, awaited) => {
                    let runs = |it: &Thread| {
                        it.name == awaited && !matches!(it.control, Control::Stuck(_))
                    };
                    self.overhead += state.threads.len() / 4;
                    usize::from(!state.threads.iter().any(|&other| runs(&self.threads[other])))
                }
                Control::Choose(..) => 2,
                Control::Eval(..)
                | Control::Return(_)
                | Control::Resume(..)
                | Control::Access(_) => 1,
            };
            for branch in 0..branches {
                if self.spent() {
                    return false;
                }
                let (mut store, mut schedule) = (state.store, self.schedules[id]);
                let moved = self.perform(self.threads[thread], branch, &mut store, &mut schedule);
                let mut others = state.threads.to_vec();
                others.remove(index);
                let next = self.settle(others, moved, store, (schedule, self.printed[id]));
                self.transitions.push((id, next));
            }
        }
        if self.transitions.len() == moves_before {
            self.first_end.get_or_insert(id);
            self.note_ending(&state);
        }
        true
    }

    /// Does the visible operation that the thread is waiting to do.
    fn perform(
        &mut self,
        mut thread: Thread,
        branch: usize,
        store: &mut Store,
        schedule: &mut Option<EventId>,
    ) -> Thread {
        let unit = self.machine.make(None, ValueKind::Unit);
        let name = thread.name;
        thread.control = match thread.control {
            Control::Join(expr, _) => {
                self.record(schedule, name, Action::Join, expr, None);
                Control::Return(unit)
            }
            Control::Choose(expr, choice) => {
                self.record(schedule, name, [Action::Then, Action::Else][branch], expr, None);
                self.machine.choices[choice][branch]
            }
            Control::Acquire(expr, lock, access) => {
                self.record(schedule, name, Action::Acquire, expr, None);
                *store = self.machine.heap.write(*store, lock, Some(Entry::HeldBy(name)));
                access.map_or(Control::Return(unit), Control::Access)
            }
            Control::Access(access) => {
                self.record(schedule, name, access.action(), access.expr, None);
                let result = self.machine.perform(access, store);
                if access.guard.is_some() {
                    self.record(schedule, name, Action::Release, access.expr, None);
                }
                Control::Return(result)
            }
            Control::Eval(..)
            | Control::Return(_)
            | Control::Resume(..)
            | Control::Done(_)
            | Control::Stuck(_) => thread.control,
        };
        thread
    }

    /// Runs a thread, and those that it forks, up to their next visible operations.
    fn settle(
        &mut self,
        mut threads: Vec<ThreadId>,
        moved: Thread,
        store: Store,
        (mut schedule, mut printed): (Option<EventId>, Printed),
    ) -> StateId {
        // Children that only fork more children must not keep the other threads waiting.
        const EAGER_THREADS: usize = 16;
        let mut changes = Changes { store, children: vec![moved], ..Changes::default() };
        let mut turns = 0;
        while let Some(mut thread) = changes.children.pop() {
            if turns < EAGER_THREADS {
                thread = self.machine.advance(thread, &mut changes);
                turns += 1;
            }
            if let Control::Stuck(stuck) = thread.control {
                self.keep(Ending::Stuck(stuck));
            }
            if thread.name == 0 || !matches!(thread.control, Control::Done(_)) {
                threads.push(self.threads.intern(thread));
            }
        }
        threads.sort_by_key(|&thread| self.threads[thread].name);
        self.overhead += 1 + threads.len();
        let id = self.states.intern(State { threads: threads.into(), store: changes.store });
        if id == self.schedules.next_idx() {
            for (thread, effect) in changes.effects {
                let (action, expr, child) = match effect {
                    Effect::Fork(expr, child) => (Action::Fork, expr, Some(child)),
                    Effect::Release(expr) => (Action::Release, expr, None),
                };
                self.record(&mut schedule, thread, action, expr, child);
            }
            self.schedules.push(schedule);
            if !changes.printed.is_empty() {
                self.pieces.push((changes.printed, printed.replace(self.pieces.len())));
            }
            self.printed.push(printed);
            self.note_collisions(id);
        }
        id
    }

    fn record(
        &mut self,
        schedule: &mut Option<EventId>,
        thread: NameId,
        action: Action,
        expr: ExprId,
        child: Option<NameId>,
    ) {
        let (previous, count) = (*schedule, schedule.map_or(0, |last| self.events[last].count) + 1);
        *schedule = Some(self.events.push(Event { thread, action, expr, child, previous, count }));
    }

    fn note_collisions(&mut self, id: StateId) {
        let threads = self.states[id].threads.iter().map(|&thread| self.threads[thread]);
        let mut poised: Vec<_> = threads
            .filter_map(|thread| match thread.control {
                Control::Access(access) => Some((thread.name, access)),
                Control::Eval(..)
                | Control::Return(_)
                | Control::Resume(..)
                | Control::Choose(..)
                | Control::Join(..)
                | Control::Acquire(..)
                | Control::Done(_)
                | Control::Stuck(_) => None,
            })
            .collect();
        // Writers come first among the accesses to a location.
        poised.sort_by_key(|(_, access)| (access.location, access.writes.is_none()));
        for &[first, second] in poised.array_windows() {
            if first.1.location == second.1.location && first.1.writes.is_some() {
                let collision =
                    Collision { accesses: [first, second], schedule: self.schedules[id] };
                self.collisions.entry(first.1.label).or_insert(collision);
            }
        }
    }

    fn note_ending(&mut self, state: &State) {
        for &thread in &state.threads {
            match self.threads[thread].control {
                Control::Done(value) => self.keep(Ending::Value(value, state.store)),
                Control::Acquire(expr, ..) => self.keep(Ending::Deadlock(expr)),
                Control::Eval(..)
                | Control::Return(_)
                | Control::Resume(..)
                | Control::Choose(..)
                | Control::Join(..)
                | Control::Access(_)
                | Control::Stuck(_) => {}
            }
        }
    }

    /// Keeps a few endings of each kind, so that many results cannot hide a stuck thread.
    fn keep(&mut self, mut ending: Ending) {
        if let Ending::Value(value, store) = &mut ending
            && let ValueKind::Int(_) | ValueKind::Bool(_) | ValueKind::Unit =
                self.machine.heap.values[*value].kind
        {
            *store = None;
        }
        let kind = |ending: &Ending| match ending {
            Ending::Stuck(stuck) => {
                (std::mem::discriminant(ending), Some(std::mem::discriminant(stuck)))
            }
            Ending::Value(..) | Ending::Deadlock(_) => (std::mem::discriminant(ending), None),
        };
        let alike = self.endings.iter().filter(|kept| kind(kept) == kind(&ending)).count();
        if alike < ENDINGS && !self.endings.contains(&ending) {
            self.endings.push(ending);
        }
    }
}

impl Access {
    pub fn action(self) -> Action {
        if self.writes.is_some() { Action::Write } else { Action::Read }
    }
}
