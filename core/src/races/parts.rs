//! Expressions that only name a part of a variable's value, such as `node.lock`. Such a part never
//! changes, so within one call the expression always means the same lock or location.

use rustc_hash::FxHashMap;

use crate::syntax::{BinderId, ExprId, ExprKind, Program};

/// A variable, and the fields that are taken from it, the last one first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    pub variable: BinderId,
    fields: Vec<u32>,
}

/// No lock lies this deep in a value, and a longer chain would be gone through for each of its links.
const DEEPEST: usize = 8;

impl Part {
    pub fn whole(variable: BinderId) -> Part {
        Part { variable, fields: Vec::new() }
    }

    pub fn named_by(program: &Program, mut expr: ExprId) -> Option<Part> {
        let mut fields = Vec::new();
        while fields.len() < DEEPEST {
            let kind = &program.exprs[expr].kind;
            if let &ExprKind::Var { binder, .. } = kind {
                return Some(Part { variable: binder, fields });
            } else if let &ExprKind::Proj { side, .. } = kind {
                fields.push(side as u32);
            } else if let &ExprKind::Field { maker, index, .. } = kind {
                // A record that is not declared numbers its fields anew at each mention.
                program.declarations.makers[maker].data?;
                fields.push(index);
            } else {
                break;
            }
            expr = kind.children()[0];
        }
        None
    }
}

/// For each variable that holds a part of an opened package, the `unpack` that opened it.
pub fn openers(program: &Program) -> FxHashMap<BinderId, ExprId> {
    let mut openers = FxHashMap::default();
    for (id, expr) in program.exprs.iter_enumerated().rev() {
        let opener = if let ExprKind::Unpack { .. } = expr.kind {
            Some(id)
        } else if let ExprKind::Match { subject: value, .. }
        | ExprKind::Let { value, .. }
        | ExprKind::LetPair { value, .. } = expr.kind
        {
            Part::named_by(program, value).and_then(|part| openers.get(&part.variable).copied())
        } else {
            None
        };
        if let Some(opener) = opener {
            openers
                .extend(expr.kind.bindings().into_iter().map(|(variable, _)| (variable, opener)));
        }
    }
    openers
}
