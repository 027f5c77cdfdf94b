//! The value restriction.

use index_vec::{IndexVec, index_vec};

use crate::syntax::{BinderId, ExprId, ExprKind, Program};

/// For each expression, whether a `let` may generalise it. Once a program has references, locks or
/// threads, only syntactic values qualify: the uses of anything else may share state.
pub fn generalisable(program: &Program) -> IndexVec<ExprId, bool> {
    use ExprKind::*;
    if program.exprs.iter().all(|expr| expr.kind.side_effect().is_none()) {
        return index_vec![true; program.exprs.len()];
    }

    // Each use of the `f` of `fix f. e` evaluates `e` again, which may allocate.
    let mut computes: IndexVec<BinderId, bool> = index_vec![false; program.binders.len()];
    for expr in &program.exprs {
        if let Fix { binder, body, .. } = expr.kind {
            computes[binder] = !matches!(program.exprs[body].kind, Lam { .. });
        }
    }

    let mut is_value = IndexVec::with_capacity(program.exprs.len());
    for expr in &program.exprs {
        is_value.push(match expr.kind {
            Literal { .. } | Lam { .. } | Nil { .. } => true,
            Var { binder, .. } => !computes[binder],
            Tuple { .. }
            | Inject { .. }
            | Cons { .. }
            | Pack { .. }
            | Fix { .. }
            | TypeDef { .. } => expr.kind.children().into_iter().all(|child| is_value[child]),
            App { .. }
            | Arith { .. }
            | If { .. }
            | Proj { .. }
            | Let { .. }
            | LetPair { .. }
            | Unpack { .. }
            | CaseSum { .. }
            | CaseList { .. }
            | Ref { .. }
            | Deref { .. }
            | Assign { .. }
            | NewLock { .. }
            | Acquire { .. }
            | Release { .. }
            | Fork { .. }
            | Seq { .. } => false,
        });
    }
    is_value
}
