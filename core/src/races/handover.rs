//! Hand-over-hand locking: which locks a `release` is certain to leave held.
//!
//! Labels cannot tell the lock of one node from that of the next. Variables can: a lock that has just
//! been acquired is none of those that were held already. So this finds, at each point, variables that
//! are certain to hold different locks of this thread, and hands them on to parameters.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::control::{Control, Operation, PointId};
use super::instances::FrameId;
use super::parts::Part;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::syntax::{BinderId, ExprId, ExprKind, Program};

/// The variables that are followed at once.
const MOST: usize = 4;

/// Each variable, with where in this frame it was acquired, unless it came as a parameter.
type Holding = BTreeMap<Part, Option<PointId>>;

/// For a `release`, some `acquire`s of its frame whose locks it is not one of.
pub type Spared = FxHashMap<PointId, Vec<PointId>>;

/// A function that is only ever called by its name, with all its arguments.
struct Function {
    parameters: Vec<BinderId>,
    /// Whether every call so far gives each of them a held lock, and none the same as another.
    is_held: Vec<bool>,
}

struct Handover<'a> {
    program: &'a Program,
    control: &'a Control,
    /// By their bodies.
    functions: FxHashMap<ExprId, Function>,
    /// The body that each whole call of one of them runs.
    calls: FxHashMap<ExprId, ExprId>,
    /// Each use of the `x` of `fix x. e` may be another lock.
    recomputed: FxHashSet<BinderId>,
    may_release: IndexVec<FrameId, bool>,
}

pub fn spared(program: &Program, control: &Control, budget: &mut Budget) -> Result<Spared, Fault> {
    let releases =
        control.points.iter().filter(|point| matches!(point.operation, Operation::Release(_)));
    let mut pending: Vec<FrameId> = releases.map(|point| point.frame).collect();
    if pending.is_empty() {
        return Ok(Spared::default());
    }
    let mut may_release = index_vec![false; control.callers.len()];
    while let Some(frame) = pending.pop() {
        if !std::mem::replace(&mut may_release[frame], true) {
            pending
                .extend(control.callers[frame].iter().map(|&caller| control.points[caller].frame));
        }
    }
    let (functions, calls, recomputed) = Default::default();
    let mut handover = Handover { program, control, functions, calls, recomputed, may_release };
    handover.find_functions();
    // A chain of functions could take a round each, so after a few nothing is handed on.
    for _ in 0..8 {
        budget.spend(4 * control.points.len())?;
        if let Some(spared) = handover.round() {
            return Ok(spared);
        }
    }
    handover.functions.clear();
    Ok(handover.round().unwrap_or_default())
}

impl Handover<'_> {
    fn find_functions(&mut self) {
        let exprs = &self.program.exprs;
        let (mut bodies, mut callers) = (FxHashMap::default(), FxHashMap::default());
        for (id, expr) in exprs.iter_enumerated() {
            if let ExprKind::App { function, .. } = expr.kind {
                callers.insert(function, id);
            } else if let ExprKind::Let { binder, value, .. } = expr.kind {
                let (mut parameters, mut body) = (Vec::new(), self.program.definiens(value));
                while let ExprKind::Lam { param, body: inner, .. } = exprs[body].kind {
                    parameters.push(param);
                    body = inner;
                }
                if !parameters.is_empty() {
                    let own = exprs[value]
                        .kind
                        .bindings()
                        .into_iter()
                        .filter(|_| matches!(exprs[value].kind, ExprKind::Fix { .. }));
                    bodies.extend(own.map(|it| it.0).chain([binder]).map(|name| (name, body)));
                    self.functions.insert(
                        body,
                        Function { is_held: vec![true; parameters.len()], parameters },
                    );
                }
            } else if let ExprKind::Fix { binder, .. } = expr.kind {
                self.recomputed.insert(binder);
            }
        }
        for (id, expr) in exprs.iter_enumerated() {
            let ExprKind::Var { binder, .. } = expr.kind else { continue };
            let Some((&body, function)) =
                bodies.get(&binder).and_then(|it| Some((it, self.functions.get(it)?)))
            else {
                continue;
            };
            match function.parameters.iter().try_fold(id, |inner, _| callers.get(&inner).copied()) {
                Some(call) => drop(self.calls.insert(call, body)),
                None => drop(self.functions.remove(&body)),
            }
        }
    }

    fn variable(&self, expr: ExprId) -> Option<Part> {
        Part::named_by(self.program, expr).filter(|part| !self.recomputed.contains(&part.variable))
    }

    /// Goes through every point. There is an answer only if no parameter turns out not to be held.
    fn round(&mut self) -> Option<Spared> {
        let (mut spared, mut is_stable) = (Spared::default(), true);
        let mut states: IndexVec<PointId, Holding> = IndexVec::new();
        for (id, point) in self.control.points.iter_enumerated() {
            let mut holding = states.get(point.previous).cloned().unwrap_or_default();
            let lock = || self.variable(self.program.exprs[point.expr].kind.children()[0]);
            match &point.operation {
                Operation::Entry => {
                    let function = self.functions.get(&point.expr).into_iter();
                    let all = function.flat_map(|it| it.parameters.iter().zip(&it.is_held));
                    holding.extend(
                        all.filter(|it| *it.1).take(MOST).map(|it| (Part::whole(*it.0), None)),
                    );
                }
                &Operation::Join(other) => {
                    holding.retain(|variable, at| states[other].get(variable) == Some(at))
                }
                Operation::Acquire(_) => {
                    holding.extend(lock().filter(|_| holding.len() < MOST).map(|it| (it, Some(id))))
                }
                Operation::Release(_) => {
                    match lock().and_then(|variable| holding.remove(&variable)) {
                        Some(_) => {
                            drop(spared.insert(id, holding.values().flatten().copied().collect()))
                        }
                        None => holding.clear(),
                    }
                }
                Operation::Call(callees) => {
                    is_stable &= self.hand_on(point.expr, holding.clone());
                    if callees.iter().any(|&callee| self.may_release[callee]) {
                        holding.clear();
                    }
                }
                Operation::Fork(_) | Operation::Access { .. } => {}
            }
            states.push(holding);
        }
        is_stable.then_some(spared)
    }

    /// False if this call gives a parameter that was taken for held something that may not be.
    fn hand_on(&mut self, mut call: ExprId, mut holding: Holding) -> bool {
        let Some(&body) = self.calls.get(&call) else { return true };
        let mut is_stable = true;
        for index in (0..self.functions.get(&body).map_or(0, |it| it.parameters.len())).rev() {
            let ExprKind::App { function, argument, .. } = self.program.exprs[call].kind else {
                break;
            };
            if self.variable(argument).and_then(|variable| holding.remove(&variable)).is_none() {
                let is_held =
                    self.functions.get_mut(&body).map(|it| std::mem::take(&mut it.is_held[index]));
                is_stable &= is_held != Some(true);
            }
            call = function;
        }
        is_stable
    }
}
