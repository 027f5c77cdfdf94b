//! Flows by use, and which of them the text makes plain: a value that is made right where it is
//! used, and a function, location or lock that is used by its own name.

use index_vec::{IndexVec, index_vec};

use crate::analysis::SolvedProgram;
use crate::constraints::label_of;
use crate::report::Analyzed;
use crate::sorting::OrderBy;
use crate::syntax::{BinderId, ExprId, ExprKind, LabelId, Program, Role};

/// A destructor and what reaches it, as places in the report's `labels`.
pub struct Use {
    pub label: usize,
    /// In the order of the text, each with whether its flow is obvious.
    pub values: Vec<(usize, bool)>,
}

impl Analyzed {
    /// Every flow, by its use. The uses are in the order of the text.
    #[doc(hidden)]
    pub fn uses(&self) -> Vec<Use> {
        self.solved().map_or(Vec::new(), uses)
    }
}

pub fn uses(solved: &SolvedProgram) -> Vec<Use> {
    let (labels, obvious) = (&solved.program.labels, obvious_values(&solved.program));
    let is_inside_library = |from: LabelId, to: LabelId| {
        labels[from].is_library && labels[from].span == labels[to].span
    };
    let mut values: IndexVec<LabelId, Vec<(usize, bool)>> = index_vec![Vec::new(); labels.len()];
    for &(from, to) in &solved.closed.flows {
        let (from, to) = (label_of(from), label_of(to));
        values[to]
            .push((from.index(), obvious[to].contains(&Some(from)) || is_inside_library(from, to)));
    }
    let uses = values.into_iter().enumerate().map(|(label, values)| Use { label, values });
    let mut uses: Vec<Use> = uses.filter(|each| !each.values.is_empty()).collect();
    uses.order_by_key(|each| labels[each.label].span.start);
    uses
}

/// For each destructor, the constructors that obviously reach it.
fn obvious_values(program: &Program) -> IndexVec<LabelId, [Option<LabelId>; 2]> {
    let makers = makers(program);
    let constructor = |expr: ExprId| {
        let labels = program.exprs[makers[expr]?].kind.labels();
        labels.into_iter().find(|&label| program.labels[label].role == Role::Constructor)
    };
    let mut obvious = index_vec![[None; 2]; program.labels.len()];
    for kind in program.exprs.iter().map(|expr| &expr.kind) {
        let (labels, children) = (kind.labels(), kind.children());
        if let ExprKind::Arith { label, left, right, .. } = *kind {
            obvious[label] = [left, right].map(constructor);
        } else if let (
            ExprKind::Primitive { .. } | ExprKind::Element { .. } | ExprKind::For { .. },
            [one, other, ..],
        ) = (kind, &children[..])
        {
            obvious[labels[0]] = [*one, *other].map(constructor);
        } else if let ExprKind::Deref { label, guard, cell }
        | ExprKind::Assign { label, guard, cell, .. } = *kind
        {
            obvious[label][0] = constructor(cell);
            guard.inspect(|guard| obvious[guard.label][0] = constructor(guard.lock));
        } else if let (Some(&label), Some(&subject)) = (labels.first(), children.first()) {
            // Every other destructor uses its first child.
            obvious[label][0] = obvious[label][0].or(constructor(subject));
        }
    }
    obvious
}

/// For each expression, the one that plainly makes its value.
fn makers(program: &Program) -> IndexVec<ExprId, Option<ExprId>> {
    let mut named: IndexVec<BinderId, Option<ExprId>> = index_vec![None; program.binders.len()];
    for expr in &program.exprs {
        if let ExprKind::Let { binder, value, .. } | ExprKind::Fix { binder, body: value, .. } =
            expr.kind
        {
            named[binder] = Some(program.definiens(value)).filter(|&value| {
                let kind = &program.exprs[value].kind;
                matches!(
                    kind,
                    ExprKind::Lam { .. }
                        | ExprKind::Ref { .. }
                        | ExprKind::NewLock { .. }
                        | ExprKind::NewArray { .. }
                        | ExprKind::Make { label: None, .. }
                        | ExprKind::Fork { .. }
                )
            });
        }
    }
    let mut makers: IndexVec<ExprId, Option<ExprId>> = IndexVec::new();
    for (id, expr) in program.exprs.iter_enumerated() {
        makers.push(if let ExprKind::Var { binder, .. } = expr.kind {
            named[binder]
        } else if let ExprKind::Field { label: None, index, record, .. } = expr.kind {
            makers[record].map(|group: ExprId| {
                program.definiens(program.exprs[group].kind.children()[index as usize])
            })
        } else if let ExprKind::Fix { binder, body, .. } = expr.kind
            && program.binders[binder].is_implied
        {
            Some(body)
        } else if let ExprKind::App { function, .. } = expr.kind {
            // A function of several parameters, given one.
            makers[function].and_then(|maker| {
                let ExprKind::Lam { body, .. } = program.exprs[maker].kind else { return None };
                matches!(program.exprs[body].kind, ExprKind::Lam { .. }).then_some(body)
            })
        } else {
            Some(id)
        });
    }
    makers
}
