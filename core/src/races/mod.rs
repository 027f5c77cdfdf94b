//! Race detection by correlation, after chapters 3, 5 and 6 of Pratikakis's dissertation
//! (*Sound, precise and efficient static race detection for multi-threaded programs*, 2008).
//!
//! It reads the flow graph of the `cfl` analysis. Each stage imports only earlier ones:
//!
//! | Stage | Question |
//! |---|---|
//! | [`bodies`], [`instances`] | In which contexts does each definition run? |
//! | [`objects`] | What reaches each label there? |
//! | [`control`], [`joins`], [`layout`] | In what order do things happen? |
//! | [`linearity`] | Which lock labels stand for one lock? |
//! | [`handover`], [`lock_state`] | Which locks are certainly held? |
//! | [`correlation`], [`consistency`] | Which location is accessed with which locks, and always with one? |
//! | [`effects`], [`slice`](mod@slice), [`sharing`] | Which locations are shared, and from where on? |
//! | [`verdict`], [`evidence`] | Is one lock held throughout, and if not, where not? |
//! | [`losses`], [`pairs`], [`causes`] | Why not, and what would mend it? |
//! | [`unreached`] | What does a call that never returns keep from running? |
//!
//! docs/races.md argues why no race is missed.

mod bodies;
mod causes;
mod consistency;
mod control;
mod correlation;
mod effects;
mod evidence;
mod handover;
mod hover;
mod in_ocaml;
mod inference;
mod instances;
mod joins;
mod layout;
mod linearity;
mod lock_state;
mod losses;
mod model;
mod objects;
mod pairs;
mod parts;
mod report;
mod sarif;
mod sharing;
mod slice;
mod steps;
mod subject;
mod unreached;
mod verdict;

pub use report::{
    ASSUMED_OF_C, Access, Cause, CauseKind, HeldLock, Location, Protection, Race, RaceReport,
    RacingAccess,
};
pub use sarif::Sarif;
pub use steps::correlations;

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Fault, Severity, Status};
use crate::limits::{Budget, Stage, WARNINGS};
use crate::report::Analyzed;
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::syntax::LabelId;
use crate::warnings::{self, Safety};
use inference::Inference;
use subject::Subject;
use verdict::Outcome;

impl Analyzed {
    /// The same as [`races`](crate::races()) on this program. The flow graph is always that of `cfl`, and is
    /// reused if this analysis is.
    pub fn races(&self) -> RaceReport {
        self.under_cfl(|analyzed| report_races(analyzed, &mut Budget::new(analyzed.work)))
    }

    fn under_cfl<T>(&self, question: impl FnOnce(&Analyzed) -> T) -> T {
        if self.report().analysis == Analysis::Cfl {
            question(self)
        } else {
            question(&self.input().analyze(Analysis::Cfl))
        }
    }
}

#[inline(never)]
pub fn report_races(analyzed: &Analyzed, budget: &mut Budget) -> RaceReport {
    let mut report = RaceReport::without_locations(analyzed.report(), analyzed.input().language);
    let lines = Lines::new(&analyzed.source);
    if let Err(fault) = judge(analyzed, &lines, budget, &mut report) {
        report.status = Status::Error;
        report.diagnostics.insert(0, fault.locate(&lines));
    }
    report
}

/// Adds the verdicts to a report, with what qualifies them.
fn judge(
    analyzed: &Analyzed,
    lines: &Lines,
    budget: &mut Budget,
    report: &mut RaceReport,
) -> Result<(), Fault> {
    let Some(solved) = analyzed.solved() else { return Ok(()) };
    let Some(subject) = Subject::new(solved) else { return Ok(()) };
    budget.enter(Stage::Races);
    let inference = Inference::new(subject, budget)?;
    let verdicts = inference.verdicts(budget)?;
    report.locations = verdict::locations(&inference, &verdicts, lines, budget)?;

    let safety = |location: LabelId| match verdicts.get(&location).map(|it| &it.outcome) {
        None => Safety::NotShared,
        Some(Outcome::Guarded(_) | Outcome::EachGuarded(_)) => Safety::Guarded,
        Some(Outcome::Race(_)) => Safety::Racing,
    };
    let mut never_run = warnings::uncalled(solved, &safety);
    if !report.locations.is_empty() {
        never_run.extend(inference.unreached(&analyzed.source));
    }
    report.diagnostics.extend(warnings::located(never_run, lines));
    let has_race = report.locations.iter().any(|location| location.race);
    for &join in inference.model.control.idle_joins.iter().take(WARNINGS).filter(|_| has_race) {
        let message =
            "the race check cannot tell which thread this waits for, or that it starts no others";
        let help = "It follows `let t = Thread.create … in` to a `Thread.join t` in the same function and branch.";
        let note = Fault::new(Code::Limit, solved.program.exprs[join].span, message).help(help);
        report.diagnostics.push(Diagnostic { severity: Severity::Note, ..note.locate(lines) });
    }
    if inference.model.instances.crowded && has_race {
        let message = "some definitions are used in too many contexts to keep them all \
                       apart, which can cause false alarms but hides no race";
        let note = Fault::new(Code::Limit, Span::default(), message).locate(lines);
        report.diagnostics.push(Diagnostic { severity: Severity::Note, ..note });
    }
    report.diagnostics.order_by_key(|diagnostic| diagnostic.severity.rank());
    Ok(())
}
