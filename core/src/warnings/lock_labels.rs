//! The dissertation writes a locked access as `x :=^{l} 3`. Here that only names the access.

use crate::analysis::SolvedProgram;
use crate::diagnostic::{Code, Fault};
use crate::limits::WARNINGS;
use crate::shapes::Head;
use crate::sorting::OrderBy;
use crate::syntax::{BinderId, ExprKind};

pub fn notes(solved: &SolvedProgram) -> Vec<Fault> {
    let (program, Some(typed)) = (&solved.program, solved.typed()) else { return Vec::new() };
    let bindings = program.exprs.iter().flat_map(|expr| expr.kind.bindings());
    let mut locks: Vec<_> = bindings
        .filter(|it| typed.shapes.all[typed.shapes.of_binder[it.0]].head == Head::Lock)
        .collect();
    let name = |binder: BinderId| program.binders[binder].name.as_str();
    locks.order_by_key(|&(binder, _)| name(binder));
    let mut notes = Vec::new();
    for (id, expr) in program.exprs.iter_enumerated().filter(|_| !locks.is_empty()) {
        let (label, sign) = if let ExprKind::Assign { label, guard: None, .. } = expr.kind {
            (&program.labels[label], ":=")
        } else if let ExprKind::Deref { label, guard: None, .. } = expr.kind {
            (&program.labels[label], "!")
        } else {
            continue;
        };
        let alike = locks[locks.partition_point(|it| name(it.0) < label.name.as_str())..].iter();
        let mut alike = alike.take_while(|it| name(it.0) == label.name);
        if alike.any(|&(_, scope)| (program.exprs[scope].first..=scope).contains(&id)) {
            let lock = &label.name;
            let message = format!(
                "this access is named `{lock}`, and takes no lock: to hold the lock, write `{sign}{{{lock}}}`"
            );
            notes.push(Fault::new(Code::Label, label.span, message));
        }
    }
    notes.order_by_key(|note| note.span);
    notes.dedup();
    notes.truncate(WARNINGS);
    notes
}
