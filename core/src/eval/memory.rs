//! The memory of a run in which every value is stored in a region, and regions come and go as a stack.

use index_vec::IndexVec;

use super::heap::{Store, Value, ValueId};
use crate::ids::index_type;
use crate::limits;
use crate::syntax::{ExprId, LabelId};

index_type! {
    /// A region that the program names. A run makes an *instance* of it at each `letregion`.
    RegionId
}

/// What region inference adds to an expression.
#[derive(Clone, Default)]
pub struct Plan {
    /// Those of its `letregion`.
    pub locals: Vec<RegionId>,
    /// For the function of a definition.
    pub parameters: Vec<RegionId>,
    /// For a use of one.
    pub arguments: Vec<RegionId>,
    /// Where its constructor stores.
    pub at: Option<RegionId>,
    /// It uses the variable of a `fix`, whose closure is stored already.
    pub unrolls: bool,
}

pub struct Plans {
    pub of_expr: IndexVec<ExprId, Plan>,
    pub globals: Vec<RegionId>,
    /// The number of variables and regions in scope once each is bound.
    pub depths: IndexVec<RegionId, u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Happening {
    Open,
    Store,
    Read,
    Free,
}

#[derive(Clone, Copy)]
pub struct Event {
    pub kind: Happening,
    pub instance: u32,
    /// For a store or a read, the value's constructor.
    pub made: Option<LabelId>,
    pub used: Option<LabelId>,
}

pub struct Instance {
    pub region: RegionId,
    /// The values in it, until it is freed.
    pub(super) values: Option<usize>,
}

/// What one execution has done with its regions.
#[derive(Default)]
pub struct Memory {
    pub instances: Vec<Instance>,
    pub events: Vec<Event>,
    pub stored: usize,
    pub peak: usize,
    pub alive: usize,
    /// The first read or store in a region that had been freed.
    pub fault: Option<Event>,
    /// The instance for the value that is made next.
    pub(super) target: u32,
    pub(super) is_unrolling: bool,
}

impl Memory {
    pub(super) fn note(&mut self, event: Event) {
        if self.fault.is_some() {
            return;
        }
        self.events.extend((self.events.len() < limits::REGION_EVENTS).then_some(event));
        let values = &mut self.instances[event.instance as usize].values;
        match (event.kind, *values) {
            (_, None) => self.fault = Some(event),
            (Happening::Store, Some(count)) => {
                (*values, self.stored, self.alive) =
                    (Some(count + 1), self.stored + 1, self.alive + 1);
                self.peak = self.peak.max(self.alive);
            }
            (Happening::Free, Some(count)) => (*values, self.alive) = (None, self.alive - count),
            (Happening::Open | Happening::Read, Some(_)) => {}
        }
    }

    /// The instance that a new value lies in.
    #[inline(never)]
    pub(super) fn store(&mut self, label: LabelId) -> u32 {
        if !self.is_unrolling {
            self.note(Event {
                kind: Happening::Store,
                instance: self.target,
                made: Some(label),
                used: None,
            });
        }
        self.target
    }

    #[inline(never)]
    pub(super) fn read(&mut self, Value { label, home, .. }: Value, destructor: LabelId) {
        if label.is_some() {
            self.note(Event {
                kind: Happening::Read,
                instance: home,
                made: label,
                used: Some(destructor),
            });
        }
    }
}

/// How an execution ended.
pub struct Execution {
    pub memory: Memory,
    pub result: Option<(ValueId, Store)>,
    /// The tests of unknowns that it met.
    pub choices: u32,
    pub is_finished: bool,
}

impl Plans {
    /// The regions that come into scope at an expression, in order.
    pub fn bound_at(&self, expr: ExprId) -> impl Iterator<Item = RegionId> {
        let globals = self.globals.iter().filter(move |_| expr == self.of_expr.last_idx());
        globals.chain(&self.of_expr[expr].locals).chain(&self.of_expr[expr].parameters).copied()
    }
}
