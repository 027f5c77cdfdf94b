//! What only the analyses of a refined graph have to report.

use super::names::Names;
use super::{Check, Report};
use crate::analysis::refined::{Event, Refined, Types};
use crate::analysis::untyped::Point;
use crate::constraints::label_of;
use crate::derivation::{Intersections, Refinement};
use crate::diagnostic::{Diagnostic, Severity};
use crate::graph::EdgeId;
use crate::source::Lines;
use crate::syntax::{ExprKind, LabelId, Program};
use crate::words::{in_backquotes, list};

/// The conjuncts that one answer lists.
const CARRIERS: usize = 4;

impl Report {
    #[inline(never)]
    pub(super) fn fill_refined(&mut self, program: &Program, refined: &Refined, lines: &Lines) {
        let name = |label: LabelId| program.labels[label].name.clone();
        if let Refinement::Calls(_) | Refinement::Conjuncts(Intersections::Unions) =
            refined.refinement
        {
            self.unreached = Some(refined.unreached(program));
        }
        if let (Types::Classes(classes), Some(_)) = (&refined.types, &self.tags) {
            self.tags = Some(classes.tags.iter().copied().map(name).collect());
            let check =
                |&(label, may_fail): &(LabelId, bool)| Check { name: name(label), may_fail };
            self.checks = Some(classes.checks.iter().map(check).collect());
        }
        let note = refined.note.clone().map(|note| note.locate(lines));
        self.diagnostics.extend(note.map(|note| Diagnostic { severity: Severity::Note, ..note }));
    }
}

/// A sentence on the conjuncts that carry a value along `path`, if any do.
pub fn carriers(names: Names, path: &[EdgeId]) -> String {
    let (solved, program) = (names.solved, &names.solved.program);
    let Some((refined, Types::Conjuncts(all))) = solved.refined().map(|it| (it, &it.types)) else {
        return String::new();
    };
    let value = label_of(solved.graph.edges[path[0]].from);
    let mut told: Vec<String> = Vec::new();
    for &edge in path {
        let point = refined.versions[solved.graph.edges[edge].to].point;
        let Point::Variable(binder) = refined.untyped.points[point] else { continue };
        // The last is the one that has grown most.
        let carrier = refined.events.iter().rev().find_map(|(_, event)| {
            let Event::Conjunct(conjunct) = event else { return None };
            let ExprKind::Lam { label, param, .. } = program.exprs[conjunct.function].kind else {
                return None;
            };
            (param == binder && all.takes(conjunct, value)).then_some((label, conjunct))
        });
        told.extend(carrier.map(|(function, conjunct)| {
            in_backquotes(&format!(
                "{} : {}",
                program.labels[function].text,
                all.conjunct(program, conjunct)
            ))
        }));
        if told.len() == CARRIERS {
            break;
        }
    }
    match told.len() {
        0 => String::new(),
        1 => format!(" It is carried by the conjunct {}.", told[0]),
        _ => format!(" It is carried by the conjuncts {}.", list(&told, "and")),
    }
}
