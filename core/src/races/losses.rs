//! Where a lock stops being certainly held, on the way to an access that lacks it.

use std::collections::VecDeque;
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::control::{Operand, Operation, PointId};
use super::inference::Inference;
use super::instances::FrameId;
use super::linearity::Lock;
use super::lock_state::Held;
use crate::limits::{self, Budget};
use crate::syntax::ExprKind;

#[derive(Clone)]
pub struct Loss {
    pub how: How,
    /// The operation that is to blame.
    pub point: PointId,
    pub lock: Lock,
    pub acquired: PointId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum How {
    Released,
    /// By a `release` that may as well be of another lock.
    MayBeReleased,
    /// Only some branches of a test hold it at their end.
    SomeBranches,
    /// Only some of the functions that a call may run hold it at their end.
    SomeCallees,
    /// This call lacks it, and another call of the same function holds it.
    SomeCallers,
    Fork,
}

/// An explanation is never worth a verdict. So this has a budget of its own, and finds nothing
/// once that has run out.
pub struct Losses<'a> {
    inference: &'a Inference<'a>,
    known: IndexVec<PointId, Option<Rc<[Loss]>>>,
    /// The points that one search may visit.
    reach: usize,
    budget: Budget<'a>,
}

impl<'a> Losses<'a> {
    pub fn new(inference: &'a Inference<'a>, alarms: usize) -> Self {
        const POINTS_IN_ALL: usize = 1_000_000;
        let points = &inference.model.control.points;
        let has_locks = points.iter().any(|point| matches!(point.operation, Operation::Acquire(_)));
        let reach = if has_locks { 32 + POINTS_IN_ALL / alarms } else { 0 };
        let known = index_vec![None; points.len()];
        Losses { inference, known, reach, budget: Budget::new(limits::WORK) }
    }

    /// The nearest loss before an access that is `wanted`.
    pub fn before(&mut self, access: PointId, wanted: &dyn Fn(&Loss) -> bool) -> Option<Loss> {
        const RELEASES: usize = 8;
        let control = &self.inference.model.control;
        // A search that has gone into a callee must not leave it for another caller.
        let mut pending = VecDeque::from([(access, true)]);
        let (mut seen, mut releases) = (FxHashSet::default(), Vec::new());
        for _ in 0..self.reach {
            let (id, may_leave) = pending.pop_front()?;
            let point = &control.points[id];
            let is_entry = point.previous == id;
            if is_entry && !may_leave || !seen.insert(id) {
                continue;
            }
            let losses = self.at(id)?;
            self.budget.spend(1 + losses.len()).ok()?;
            let mut found: Option<Loss> = None;
            for loss in losses.iter() {
                // Doubt about a lock is beside the point if it is certainly released later on.
                let mut later = releases.iter().rev().take(RELEASES).copied();
                let loss = match later.find(|&release| self.is_release_of(release, loss)) {
                    Some(point) => Loss { how: How::Released, point, ..loss.clone() },
                    None => loss.clone(),
                };
                // A `release` that is certainly of one lock may be of another too, which is news.
                if wanted(&loss) && found.as_ref().is_none_or(|it| it.how == How::Released) {
                    found = Some(loss);
                }
            }
            if let Some(loss) = found {
                // A helper that took the lock and gave it back was busy with something else.
                return (may_leave || loss.how != How::Released).then_some(loss);
            }
            releases.extend(matches!(point.operation, Operation::Release(_)).then_some(id));
            if let Operation::Call(callees) = &point.operation {
                let callees = callees.iter().take(self.reach);
                pending.extend(callees.map(|&callee| (control.stretch(callee).exit, false)));
            } else if let Operation::Join(other) = point.operation {
                pending.push_back((other, may_leave));
            } else if is_entry {
                let callers = control.callers[point.frame].iter().take(self.reach);
                let calls = callers.map(|&caller| &control.points[caller]);
                let calls = calls.filter(|call| matches!(call.operation, Operation::Call(_)));
                pending.extend(calls.map(|call| (call.previous, true)));
            }
            pending.push_back((point.previous, may_leave));
        }
        None
    }

    fn held(&mut self, point: PointId) -> Option<Held> {
        let Inference { model, lock_state, .. } = self.inference;
        Some(lock_state.held(model, point, &mut self.budget).ok()?.unwrap_or_default())
    }

    /// The locks that may be held just before a point, and are not certainly held after it.
    fn at(&mut self, id: PointId) -> Option<Rc<[Loss]>> {
        if let Some(known) = &self.known[id] {
            return Some(known.clone());
        }
        let control = &self.inference.model.control;
        let point = &control.points[id];
        let ways: Vec<(PointId, How)> = match &point.operation {
            Operation::Release(_) => vec![(point.previous, How::Released)],
            &Operation::Join(other) => {
                vec![(other, How::SomeBranches), (point.previous, How::SomeBranches)]
            }
            Operation::Call(callees) => {
                let exits = callees.iter().map(|&it| (control.stretch(it).exit, How::SomeCallees));
                let exits = exits.filter(|_| callees.len() > 1);
                [(point.previous, How::Released)].into_iter().chain(exits).collect()
            }
            Operation::Entry => {
                let way = |&caller: &PointId| match control.points[caller].operation {
                    Operation::Fork(_) => (control.points[caller].previous, How::Fork),
                    Operation::Entry
                    | Operation::Join(_)
                    | Operation::Call(_)
                    | Operation::Acquire(_)
                    | Operation::Release(_)
                    | Operation::Access { .. } => {
                        (control.points[caller].previous, How::SomeCallers)
                    }
                };
                control.callers[point.frame].iter().map(way).collect()
            }
            Operation::Fork(_) | Operation::Acquire(_) | Operation::Access { .. } => Vec::new(),
        };
        let mut losses: Vec<Loss> = Vec::new();
        if self.inference.lock_state.is_passed(&self.inference.model, id) {
            let after = self.held(id)?;
            for (way, how) in ways {
                for (lock, acquired) in self.held(way)? {
                    self.budget.spend(after.len() + losses.len()).ok()?;
                    let is_known = losses.iter().any(|loss| loss.lock == lock);
                    if !is_known && !holds(&after, &lock, acquired) {
                        losses.push(self.blame(Loss { how, point: id, lock, acquired })?);
                    }
                }
            }
        }
        Some(self.known[id].insert(losses.into()).clone())
    }

    /// Moves a loss from the point where it shows to the operation behind it.
    fn blame(&mut self, loss: Loss) -> Option<Loss> {
        let control = &self.inference.model.control;
        let callers = &control.callers[control.points[loss.point].frame];
        match loss.how {
            How::SomeBranches | How::SomeCallees => Some(loss),
            How::Fork => Some(Loss { point: callers[0], ..loss }),
            How::SomeCallers => {
                for &call in callers {
                    let before = control.points[call].previous;
                    if self.inference.lock_state.is_passed(&self.inference.model, before)
                        && !holds(&self.held(before)?, &loss.lock, loss.acquired)
                    {
                        return Some(Loss { point: call, ..loss });
                    }
                }
                Some(loss)
            }
            How::Released | How::MayBeReleased => self.release_behind(loss),
        }
    }

    /// The `release` that a point is or calls. One that is certainly of the lock comes first.
    fn release_behind(&mut self, loss: Loss) -> Option<Loss> {
        let model = &self.inference.model;
        let (mut pending, mut seen) = (vec![loss.point], FxHashSet::<FrameId>::default());
        let mut doubtful = None;
        while let Some(point) = pending.pop() {
            self.budget.spend(1).ok()?;
            let operation = &model.control.points[point].operation;
            if let Operation::Call(callees) = operation {
                let callees = callees.iter().filter(|&&callee| seen.insert(callee));
                pending.extend(callees.flat_map(|&callee| model.control.stretch(callee).points()));
            } else if let Operation::Release(operand) = operation {
                if self.is_release_of(point, &loss) {
                    return Some(Loss { how: How::Released, point, ..loss });
                }
                doubtful = self.lock(operand)?.may_be(&loss.lock).then_some(point).or(doubtful);
            }
        }
        Some(Loss { how: How::MayBeReleased, point: doubtful.unwrap_or(loss.point), ..loss })
    }

    /// Whether a point certainly releases the lock of a loss.
    fn is_release_of(&mut self, point: PointId, loss: &Loss) -> bool {
        let operation = &self.inference.model.control.points[point].operation;
        let Operation::Release(operand) = operation else { return false };
        let identity = self.lock(operand).and_then(|lock| lock.identity);
        (identity.is_some() && identity == loss.lock.identity)
            || self.name_one_variable(loss.acquired, point)
    }

    fn lock(&mut self, operand: &Operand) -> Option<Lock> {
        let model = &self.inference.model;
        model.linearity.consumed(model.subject, &model.objects, operand, &mut self.budget).ok()
    }

    /// Whether these are `acquire l` and `release l` in one frame.
    fn name_one_variable(&self, acquire: PointId, release: PointId) -> bool {
        let model = &self.inference.model;
        let variable = |point: PointId| {
            let (exprs, point) = (&model.subject.program.exprs, &model.control.points[point]);
            let operand = *exprs[point.expr].kind.children().first()?;
            let ExprKind::Var { binder, .. } = exprs[operand].kind else { return None };
            Some((binder, point.frame))
        };
        variable(acquire).is_some() && variable(acquire) == variable(release)
    }
}

/// A lock that crosses a call may lose its identity there, and is still held.
fn holds(held: &Held, lock: &Lock, acquired: PointId) -> bool {
    let is_blurred = |(other, &at): (&Lock, &PointId)| {
        other.identity.is_none() && other.makers == lock.makers && at == acquired
    };
    held.contains_key(lock) || held.iter().any(is_blurred)
}
