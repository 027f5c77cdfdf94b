//! Contexts. A function gets a copy for each chain of calls that leads to it, and a thread for each
//! copy of a call that starts one.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::c::program::{FunctionId, InstructionId, Program, ThreadKind};
use crate::ids::{Few, index_type};
use crate::limits;

index_type! {
    /// A copy of a function.
    InstanceId
}
index_type! {
    /// All the threads that one copy of a call may start at one function.
    ThreadId
}

/// An instruction of a copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub instance: InstanceId,
    pub at: InstructionId,
}

pub struct Instance {
    pub function: FunctionId,
    pub thread: ThreadId,
    /// The first made it. Only recursion, or a want of room, gives it more.
    pub callers: Few<Point>,
    pub depth: u32,
    is_shared: bool,
    /// Whether it may run more than once.
    pub runs_often: bool,
    /// Whether a call may find a run of it under way in the same thread.
    pub is_reentered: bool,
}

pub struct Thread {
    pub root: InstanceId,
    pub kind: ThreadKind,
}

#[derive(Default)]
pub struct Instances {
    pub all: IndexVec<InstanceId, Instance>,
    pub threads: IndexVec<ThreadId, Thread>,
    entered: FxHashMap<Point, Few<InstanceId>>,
    /// The latest copy of a function for calls in one thread, or for one kind of new thread.
    latest: FxHashMap<(FunctionId, Result<ThreadId, u8>), InstanceId>,
    /// Instructions in all the copies, and how many there is room for.
    size: usize,
    room: usize,
    pub is_crowded: bool,
}

impl Instances {
    pub fn new(program: &Program) -> Instances {
        let size: usize = program.functions.iter().map(|it| it.instructions.len()).sum();
        Instances { room: limits::RACE_COPIES + 4 * size, ..Instances::default() }
    }

    /// What a call or a start of a thread may enter.
    pub fn entered(&self, point: Point) -> &[InstanceId] {
        self.entered.get(&point).map_or(&[], |entered| entered)
    }

    /// The one call that leads to a copy, unless it has several or starts a thread.
    pub fn only_caller(&self, id: InstanceId) -> Option<Point> {
        let Instance { callers, thread, is_shared, .. } = &self.all[id];
        (callers.len() == 1 && self.threads[*thread].root != id && !is_shared).then(|| callers[0])
    }

    /// The first chain of calls that leads to a point, innermost first, on through the starts of threads.
    pub fn chain(&self, point: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(point), |point| {
            self.all[point.instance].callers.first().copied()
        })
    }

    /// Finds or makes the copy of `function` for a call, or for a new thread of some `kind`.
    pub fn enter(
        &mut self,
        program: &Program,
        from: Option<Point>,
        function: FunctionId,
        kind: Option<ThreadKind>,
    ) -> InstanceId {
        let outer = from.map(|from| self.all[from.instance].thread);
        let key =
            (function, kind.map_or(Ok(outer.unwrap_or(ThreadId::new(0))), |kind| Err(kind as u8)));
        let latest = self.latest.get(&key).copied();
        let is_same = |id: &InstanceId| {
            let (own, thread) = (&self.all[*id], &self.threads[self.all[*id].thread]);
            own.function == function
                && kind.map_or(Some(own.thread) == outer, |kind| {
                    thread.root == *id && thread.kind == kind
                })
        };
        let around =
            from.filter(|_| latest.is_some()).into_iter().flat_map(|from| self.chain(from));
        let is_full =
            self.size > self.room || (kind.is_some() && self.threads.len() >= limits::THREADS);
        let recursive = around.map(|point| point.instance).find(is_same);
        let id = recursive
            .or(latest.filter(|&it| is_full && self.all[it].is_shared))
            .unwrap_or_else(|| {
                let root = self.all.next_idx();
                let thread = kind
                    .map(|kind| self.threads.push(Thread { root, kind }))
                    .or(outer)
                    .unwrap_or(ThreadId::new(0));
                let depth = from.map_or(0, |from| self.all[from.instance].depth + 1);
                self.size += 8 + program.functions[function].instructions.len();
                self.is_crowded |= is_full;
                self.latest.insert(key, root);
                let (callers, is_shared) = (Few::new(), is_full);
                self.all.push(Instance {
                    function,
                    thread,
                    callers,
                    depth,
                    is_shared,
                    runs_often: false,
                    is_reentered: false,
                })
            });
        if let Some(from) = from {
            self.all[id].callers.push(from);
            self.entered.entry(from).or_default().push(id);
        }
        id
    }

    /// Works out how often each copy runs, once all are made. A copy comes after its first caller.
    pub fn settle(&mut self, program: &Program) {
        for id in self.all.indices().skip(1) {
            let (own, thread) = (&self.all[id], &self.threads[self.all[id].thread]);
            let (caller, at) = (&self.all[own.callers[0].instance], own.callers[0].at);
            let function = &program.functions[caller.function];
            let is_merged = own.callers.len() > 1 || own.is_shared;
            let is_repeated = function.blocks[function.instructions[at].block].is_on_cycle
                || (thread.root == id && thread.kind != ThreadKind::Created);
            let is_reentered = is_merged || (caller.is_reentered && thread.root != id);
            (self.all[id].runs_often, self.all[id].is_reentered) =
                (is_merged || is_repeated || caller.runs_often, is_reentered);
        }
    }
}
