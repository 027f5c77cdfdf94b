//! The variables that a closure holds. It does not hold the `f` of `fix f. e`: each use of that
//! evaluates the `fix` again, so it holds what the `fix` does.

use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::ast::{BinderId, ExprId, ExprKind, Program};

pub struct FreeVariables<'a> {
    program: &'a Program,
    /// The expression that binds each variable.
    owners: IndexVec<BinderId, ExprId>,
    known: FxHashMap<ExprId, Rc<[BinderId]>>,
    /// Work that the budget has not been told of.
    pub work: usize,
}

impl<'a> FreeVariables<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut owners = index_vec![program.root(); program.binders.len()];
        for (id, expr) in program.exprs.iter_enumerated() {
            expr.kind.bindings().into_iter().for_each(|(binder, _)| owners[binder] = id);
        }
        FreeVariables { program, owners, known: FxHashMap::default(), work: 0 }
    }

    /// The `fix` that binds a variable, if one does.
    pub fn fix_of(&self, binder: BinderId) -> Option<ExprId> {
        let owner = self.owners[binder];
        matches!(self.program.exprs[owner].kind, ExprKind::Fix { .. }).then_some(owner)
    }

    /// In order.
    pub fn of(&mut self, expr: ExprId) -> Rc<[BinderId]> {
        if let Some(known) = self.known.get(&expr) {
            return known.clone();
        }
        let (mut free, mut pending, mut fixes) = (Vec::new(), vec![expr], Vec::new());
        while let Some(whole) = pending.pop() {
            let inside = &self.program.exprs[self.program.exprs[whole].first..whole + 1];
            self.work += inside.len();
            for part in inside {
                if let ExprKind::Var { binder, .. } = part.kind
                    && self.owners[binder] > whole
                {
                    match self.fix_of(binder) {
                        None => free.push(binder),
                        Some(fix) if fixes.contains(&fix) => {}
                        Some(fix) => {
                            [&mut fixes, &mut pending].into_iter().for_each(|it| it.push(fix))
                        }
                    }
                }
            }
        }
        free.sort_unstable();
        free.dedup();
        self.known.entry(expr).or_insert(free.into()).clone()
    }
}
