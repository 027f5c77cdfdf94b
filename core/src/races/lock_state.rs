//! Lock state (sections 6.4 and 6.12.3): the locks certainly held at each point.
//!
//! First each frame gets a summary of what it does to the locks, so that a call returns to its own
//! caller's state. Then the locks held at each frame's entry are those that all its callers hold.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use super::control::{Operand, Operation, PointId};
use super::handover::{self, Spared};
use super::instances::{FrameId, MAIN};
use super::linearity::Lock;
use super::model::Model;
use super::subject::KEPT;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::sorting::set_of;

/// Locks that are certainly held, each with a point that may have acquired it.
pub type Held = BTreeMap<Lock, PointId>;

/// What has happened to the locks since a frame was entered.
#[derive(Clone, Default)]
struct Change {
    /// Certainly acquired, and not released since.
    acquired: Held,
    /// Perhaps released, and perhaps held at the entry.
    released: BTreeSet<Lock>,
}

/// `None` where control never gets.
type State = Option<Rc<Change>>;

impl Change {
    fn size(&self) -> usize {
        let locks = self.acquired.keys().chain(&self.released);
        locks.map(|lock| KEPT + lock.makers.len()).sum()
    }

    /// Locks are not re-entrant, so those held at one moment are all different. To release one that
    /// is known exactly therefore releases no other. Anything less may release every alias.
    fn release(&mut self, lock: Lock) {
        if lock.identity.is_none() || self.acquired.remove(&lock).is_none() {
            self.acquired.retain(|held, _| !held.may_be(&lock));
            self.released.insert(lock);
        }
    }

    fn same(&self, other: &Change) -> bool {
        self.acquired.keys().eq(other.acquired.keys()) && self.released == other.released
    }
}

fn meet(left: State, right: State, budget: &mut Budget) -> Result<State, Fault> {
    Ok(match (left, right) {
        (Some(mut left), Some(right)) if !Rc::ptr_eq(&left, &right) => {
            budget.spend(left.size() + right.size())?;
            let both = Rc::make_mut(&mut left);
            both.acquired.retain(|lock, _| right.acquired.contains_key(lock));
            both.released.extend(right.released.iter().cloned());
            Some(left)
        }
        (left, right) => left.or(right),
    })
}

pub struct LockState {
    changes: IndexVec<PointId, State>,
    summaries: IndexVec<FrameId, State>,
    entries: IndexVec<FrameId, Option<Held>>,
    spared: Spared,
}

impl LockState {
    pub fn new(model: &Model, budget: &mut Budget) -> Result<LockState, Fault> {
        let (control, frames) = (&model.control, model.instances.frames.len());
        let mut state = LockState {
            changes: index_vec![None; control.points.len()],
            summaries: index_vec![None; frames],
            entries: index_vec![None; frames],
            spared: handover::spared(model.subject.program, control, budget)?,
        };
        let mut rank: IndexVec<FrameId, usize> = index_vec![0; frames];
        control.order.iter().enumerate().for_each(|(index, &frame)| rank[frame] = index);

        let mut pending = set_of(0..control.order.len());
        while let Some(frame) = pending.pop_first().map(|rank| control.order[rank]) {
            if state.summarise(model, frame, budget)? {
                let callers = control.callers[frame].iter();
                pending.extend(callers.map(|&caller| rank[control.points[caller].frame]));
            }
        }

        state.entries[MAIN] = Some(Held::new());
        pending.insert(rank[MAIN]);
        while let Some(frame) = pending.pop_last().map(|rank| control.order[rank]) {
            for point in control.stretch(frame).points() {
                budget.spend(1)?;
                for &callee in control.points[point].operation.entered() {
                    if state.enter(model, point, callee, budget)? {
                        pending.insert(rank[callee]);
                    }
                }
            }
        }
        Ok(state)
    }

    /// The locks held just after a point, or `None` if control never gets there.
    pub fn held(
        &self,
        model: &Model,
        point: PointId,
        budget: &mut Budget,
    ) -> Result<Option<Held>, Fault> {
        let entry = &self.entries[model.control.points[point].frame];
        let (Some(entry), Some(change)) = (entry, &self.changes[point]) else { return Ok(None) };
        budget.spend(1 + (1 + entry.len()) * change.size() + KEPT * entry.len())?;
        let mut held = entry.clone();
        held.retain(|lock, _| !change.released.iter().any(|released| released.may_be(lock)));
        held.extend(change.acquired.clone());
        Ok(Some(held))
    }

    /// Whether control may get to just after a point.
    pub fn is_passed(&self, model: &Model, point: PointId) -> bool {
        self.entries[model.control.points[point].frame].is_some() && self.changes[point].is_some()
    }

    /// Goes through a frame once. True if its summary changed.
    fn summarise(
        &mut self,
        model: &Model,
        frame: FrameId,
        budget: &mut Budget,
    ) -> Result<bool, Fault> {
        let stretch = model.control.stretch(frame);
        for point in stretch.points() {
            budget.spend(1)?;
            self.changes[point] = self.transfer(model, point, budget)?;
        }
        let old = self.summaries[frame].clone();
        self.summaries[frame] = meet(old.clone(), self.changes[stretch.exit].clone(), budget)?;
        Ok(match (old, &self.summaries[frame]) {
            (Some(old), Some(new)) => !old.same(new),
            (_, new) => new.is_some(),
        })
    }

    fn transfer(&self, model: &Model, id: PointId, budget: &mut Budget) -> Result<State, Fault> {
        let point = &model.control.points[id];
        let lock = |operand: &Operand, budget: &mut Budget| {
            model.linearity.consumed(model.subject, &model.objects, operand, budget)
        };
        Ok(match (&point.operation, self.changes[point.previous].clone()) {
            (Operation::Entry, _) => Some(Rc::default()),
            (&Operation::Join(other), state) => meet(state, self.changes[other].clone(), budget)?,
            (_, None) => None,
            // A locked access gives back just the lock that it took.
            (Operation::Fork(_) | Operation::Access { .. }, state) => state,
            (Operation::Acquire(operand), Some(mut change)) => {
                budget.spend(change.size())?;
                Rc::make_mut(&mut change).acquired.insert(lock(operand, budget)?, id);
                Some(change)
            }
            (Operation::Release(operand), Some(mut change)) => {
                budget.spend(change.size())?;
                let own = Rc::make_mut(&mut change);
                let mut kept = Vec::new();
                for &acquire in self.spared.get(&id).into_iter().flatten() {
                    if let Operation::Acquire(other) = &model.control.points[acquire].operation {
                        let other = lock(other, budget)?;
                        kept.extend(other.identity.and_then(|_| own.acquired.remove_entry(&other)));
                    }
                }
                own.release(lock(operand, budget)?);
                own.acquired.extend(kept);
                Some(change)
            }
            (Operation::Call(callees), Some(change)) => {
                let mut state = None;
                for &callee in callees {
                    state = meet(state, self.call(model, &change, callee, budget)?, budget)?;
                }
                state
            }
        })
    }

    fn call(
        &self,
        model: &Model,
        before: &Rc<Change>,
        callee: FrameId,
        budget: &mut Budget,
    ) -> Result<State, Fault> {
        let Some(summary) = &self.summaries[callee] else { return Ok(None) };
        budget.spend(1)?;
        let mut after = before.clone();
        if summary.size() > 0 {
            budget.spend(summary.size() + before.size() * (1 + summary.released.len()))?;
            let change = Rc::make_mut(&mut after);
            let across = |lock| model.across(lock, model.linearity.entries[callee]);
            summary.released.iter().for_each(|lock| change.release(across(lock)));
            change.acquired.extend(summary.acquired.iter().map(|(lock, &at)| (across(lock), at)));
        }
        Ok(Some(after))
    }

    /// Tells a frame what one of its callers holds. True if that is news.
    fn enter(
        &mut self,
        model: &Model,
        caller: PointId,
        callee: FrameId,
        budget: &mut Budget,
    ) -> Result<bool, Fault> {
        let point = &model.control.points[caller];
        let Some(held) = self.held(model, point.previous, budget)? else { return Ok(false) };
        // A new thread holds nothing.
        let kept = held.iter().filter(|_| !matches!(point.operation, Operation::Fork(_)));
        let extent = model.linearity.entries[callee];
        let held: Held = kept.map(|(lock, &at)| (model.across(lock, extent), at)).collect();
        Ok(match &mut self.entries[callee] {
            Some(entry) => {
                let count = entry.len();
                entry.retain(|lock, _| held.contains_key(lock));
                entry.len() < count
            }
            entry => entry.replace(held).is_none(),
        })
    }
}
