//! The value restriction.

use index_vec::{IndexVec, index_vec};

use super::head::{Head, Variance};
use super::terms::{TermId, Terms};
use crate::ids::Few;
use crate::syntax::{BinderId, DataId, ExprId, ExprKind, Program, TypeId, TypeKind};

/// For each expression, whether a `let` may generalise it. Once a program has references, locks or
/// threads, only syntactic values qualify: the uses of anything else may share state.
pub fn generalisable(program: &Program) -> IndexVec<ExprId, bool> {
    if program.exprs.iter().all(|expr| expr.kind.side_effect().is_none()) {
        return index_vec![true; program.exprs.len()];
    }
    syntactic_values(program)
}

/// For each expression, whether its form shows that it allocates nothing and calls nothing.
pub fn syntactic_values(program: &Program) -> IndexVec<ExprId, bool> {
    use ExprKind::*;
    // Each use of the `f` of `fix f. e` evaluates `e` again, which may allocate.
    let mut computes: IndexVec<BinderId, bool> = index_vec![false; program.binders.len()];
    for expr in &program.exprs {
        if let Fix { binder, body, .. } = expr.kind {
            // The record of a `let rec … and …` holds functions only.
            computes[binder] = !matches!(program.exprs[body].kind, Make { label: None, .. })
                && !matches!(program.exprs[body].kind, Lam { .. })
                && !matches!(program.exprs[body].kind, Ascribe { value, .. } if matches!(program.exprs[value].kind, Lam { .. }));
        }
    }

    let mut is_value = IndexVec::with_capacity(program.exprs.len());
    for expr in &program.exprs {
        let of_values = expr.kind.children().into_iter().all(|child| is_value[child]);
        is_value.push(match expr.kind {
            Literal { .. } | Lam { .. } | Nil { .. } | NextArm { .. } => true,
            Var { binder, .. } => !computes[binder],
            Tuple { .. }
            | Inject { .. }
            | Cons { .. }
            | Pack { .. }
            | Fix { .. }
            | Make { .. }
            | Field { label: None, .. }
            | Ascribe { .. }
            | TypeDef { .. } => of_values,
            // OCaml counts these too, as in `let rev = let rec go = … in fun l -> go [] l`.
            Let { .. } | LetPair { .. } | If { .. } | Match { .. } | Field { .. } => {
                of_values && program.language.is_ml()
            }
            App { .. }
            | Arith { .. }
            | Proj { .. }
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
            | Join { .. }
            | Primitive { .. }
            | Update { .. }
            | For { .. }
            | NewArray { .. }
            | Element { .. }
            | Seq { .. } => false,
        });
    }
    is_value
}

/// OCaml's relaxed restriction (Garrigue, 2004): what is no value is still generalised over the
/// variables at which nothing can be put in.
pub struct Relaxed {
    pub is_value: IndexVec<ExprId, bool>,
    /// Whether a type holds one of its parameters in a location or an argument.
    takes_in: IndexVec<DataId, bool>,
}

impl Relaxed {
    pub fn new(program: &Program) -> Relaxed {
        let mut takes_in = index_vec![false; program.declarations.data.len()];
        let mut has_parameter: IndexVec<TypeId, bool> = index_vec![false; program.types.len()];
        let mut is_taking = has_parameter.clone();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, written) in program.types.iter_enumerated() {
                let (kind, parts) = (&written.kind, written.kind.parts());
                let takes_all = matches!(*kind, TypeKind::Data(data, _) if takes_in[data])
                    || matches!(*kind, TypeKind::Applied(definition, _) if is_taking[definition]);
                has_parameter[id] = matches!(kind, TypeKind::Parameter(_))
                    || parts.iter().any(|&part| has_parameter[part]);
                is_taking[id] = parts.iter().enumerate().any(|(index, &part)| {
                    let is_input = takes_all || is_input(Head::of_written(kind), index);
                    is_taking[part] || (is_input && has_parameter[part])
                });
            }
            for maker in &program.declarations.makers {
                let mut declared = maker.fields.iter().filter_map(|field| field.declared);
                if let Some(data) = maker.data.filter(|_| declared.any(|it| is_taking[it])) {
                    changed |= !std::mem::replace(&mut takes_in[data], true);
                }
            }
        }
        Relaxed { is_value: syntactic_values(program), takes_in }
    }

    /// Keeps a `let` at `level` from generalising where something can be put into `shape`.
    pub fn restrict(&self, terms: &mut Terms, shape: TermId, level: u32) {
        let (mut pending, mut seen) = (vec![shape], rustc_hash::FxHashSet::default());
        while let Some(term) = pending.pop() {
            let (head, parts) = terms.view(term);
            let takes_all = matches!(head, Head::Data(data, _) if self.takes_in[data]);
            for (index, part) in Few::from_slice(parts).into_iter().enumerate() {
                terms.work += 1;
                if takes_all || is_input(head, index) {
                    terms.lower(part, level);
                } else if seen.insert(terms.find(part)) {
                    pending.push(part);
                }
            }
        }
    }
}

fn is_input(head: Head, part: usize) -> bool {
    head.arity() > 0 && head.variance_of_part(part) != Variance::Covariant
}
