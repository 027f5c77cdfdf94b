//! Which `Thread.join` is certain to wait for which `Thread.create`.
//!
//! It is certain for `let t = Thread.create … in …; Thread.join t`, where the join is in the same
//! function and the same branch as the `let`. The thread must start no others, which could outlive it.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::control::{BranchId, Control, Operation, PointId};
use super::instances::FrameId;
use crate::syntax::{BinderId, ExprId, ExprKind, Program};

#[derive(Default)]
pub struct Joins {
    /// The `Thread.create` that a variable is defined as.
    threads: FxHashMap<BinderId, ExprId>,
    /// The point of each, in the frame that was laid out last.
    forks: FxHashMap<ExprId, PointId>,
    /// Each join, with its fork and the last point before it if it has one.
    found: Vec<(ExprId, Option<[PointId; 2]>)>,
}

impl Joins {
    pub fn new(program: &Program) -> Joins {
        let mut joins = Joins::default();
        for expr in &program.exprs {
            let ExprKind::Let { binder, mut value, .. } = expr.kind else { continue };
            // The function and its argument may have been given names first.
            while let ExprKind::Match { arms, .. } = &program.exprs[value].kind
                && let [only] = &arms[..]
            {
                value = only.body;
            }
            if let ExprKind::Fork { handle: Some(_), .. } = program.exprs[value].kind {
                joins.threads.insert(binder, value);
            }
        }
        joins
    }

    /// Takes note of an expression that has just been laid out, up to the point `now` of `branch`.
    pub fn note(
        &mut self,
        program: &Program,
        expr: ExprId,
        (now, branch): (PointId, Option<BranchId>),
        control: &Control,
    ) {
        if let ExprKind::Fork { handle: Some(_), .. } = program.exprs[expr].kind {
            self.forks.insert(expr, now);
        } else if let ExprKind::Join { thread, .. } = program.exprs[expr].kind {
            let fork = || {
                let ExprKind::Var { binder, .. } = program.exprs[thread].kind else { return None };
                let fork = *self.forks.get(self.threads.get(&binder)?)?;
                let point = &control.points[fork];
                (point.frame == control.points[now].frame && point.branch == branch)
                    .then_some([fork, now])
            };
            self.found.push((expr, fork()));
        }
    }

    /// Fills in `joined` and `idle_joins`.
    pub fn settle(&self, control: &mut Control) {
        if self.found.is_empty() {
            return;
        }
        let mut forks: IndexVec<FrameId, bool> = index_vec![false; control.callers.len()];
        let forking =
            control.points.iter().filter(|point| matches!(point.operation, Operation::Fork(_)));
        let mut pending: Vec<FrameId> = forking.map(|point| point.frame).collect();
        while let Some(frame) = pending.pop() {
            if !std::mem::replace(&mut forks[frame], true) {
                pending.extend(
                    control.callers[frame].iter().map(|&caller| control.points[caller].frame),
                );
            }
        }
        let mut idle = FxHashSet::default();
        for &(join, found) in &self.found {
            match found.filter(|&[fork, _]| !forks[control.points[fork].operation.entered()[0]]) {
                Some([fork, last]) => drop(control.joined.entry(fork).or_insert(last)),
                None => control.idle_joins.extend(idle.insert(join).then_some(join)),
            }
        }
    }
}
