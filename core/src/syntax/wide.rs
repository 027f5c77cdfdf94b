//! Programs with tuples wider than the grammar can write, to test the later stages with.

use index_vec::IndexVec;

use super::ast::{ExprId, ExprKind, Program};

/// Parses `source`, and reads `(a, (b, (c, d)))` as one tuple of four parts.
pub fn parse(source: &str) -> Program {
    let mut program = super::parse(source).unwrap();
    let exprs = std::mem::take(&mut program.exprs);
    let is_tuple =
        |id: ExprId| exprs.get(id).is_some_and(|it| matches!(it.kind, ExprKind::Tuple { .. }));
    // What each expression adds to the parts of a tuple around it.
    let mut placed: IndexVec<ExprId, Vec<ExprId>> = IndexVec::new();
    for (id, expr) in exprs.iter_enumerated() {
        let mut kind = expr.kind.clone();
        if let ExprKind::Tuple { parts, .. } = &mut kind {
            *parts = parts.iter().flat_map(|&part| placed[part].clone()).collect();
        } else {
            kind.child_slots().into_iter().for_each(|child| *child = placed[*child][0]);
        }
        // In post-order, a last child comes just before its parent.
        let is_tail = is_tuple(id) && is_tuple(id + 1);
        placed.push(if is_tail {
            kind.children().to_vec()
        } else {
            vec![program.push(kind, expr.span)]
        });
    }
    program
}
