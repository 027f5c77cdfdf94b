//! Code that never runs because a call before it never returns, as in `serve (); fork (…)`.

use index_vec::{IndexVec, index_vec};

use super::control::{Operation, PointId};
use super::inference::Inference;
use crate::diagnostic::{Code, Fault};
use crate::limits::WARNINGS;
use crate::syntax::{Excerpts, ExprId};
use crate::words::in_backquotes;

impl Inference<'_> {
    pub fn unreached(&self, source: &str) -> Vec<Fault> {
        let (program, points) = (self.model.subject.program, &self.model.control.points);
        let passes = |point: PointId| self.lock_state.is_passed(&self.model, point);
        // A helper may be given an endless function by one caller alone.
        let mut is_reached: IndexVec<ExprId, bool> = index_vec![false; program.exprs.len()];
        for point in points.iter().filter(|point| passes(point.previous)) {
            is_reached[point.expr] = true;
        }
        // For each point that is not passed, the call that is to blame, until it has been blamed.
        let mut blamed: IndexVec<PointId, Option<ExprId>> = index_vec![None; points.len()];
        let mut warnings: Vec<Fault> = Vec::new();
        for (id, point) in points.iter_enumerated().filter(|(id, _)| !passes(*id)) {
            let acts = match &point.operation {
                Operation::Call(callees) => !callees.is_empty(),
                Operation::Fork(_) | Operation::Access { .. } => true,
                Operation::Entry
                | Operation::Join(_)
                | Operation::Acquire(_)
                | Operation::Release(_) => false,
            };
            if passes(point.previous) {
                blamed[id] = acts.then_some(point.expr);
            } else if !acts || is_reached[point.expr] {
                blamed[id] = blamed[point.previous].take();
            } else if let Some(call) = blamed[point.previous].take() {
                let span = program.exprs[call].span;
                if warnings.len() < WARNINGS && warnings.iter().all(|known| known.span != span) {
                    let text = Excerpts { program, source }.of(call);
                    let message = format!(
                        "{} never returns, so the race check leaves out what follows it",
                        in_backquotes(&text)
                    );
                    warnings.push(
                        Fault::new(Code::Unused, span, message)
                            .related(program.exprs[point.expr].span, "this never runs")
                            .help(program.language.choose(
                                format!("Call it last, or in a thread: `fork ({text})`."),
                                "Call it last, or in a thread of its own.".to_owned(),
                            )),
                    );
                }
            }
        }
        warnings
    }
}
