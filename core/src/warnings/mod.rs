//! Code that was plainly meant to run, and never does. An answer is true of the program as it is
//! written, so without a warning it would pass for one about the program that was meant.

mod dropped;
mod lock_labels;
mod partial;
mod signature;
mod uncalled;

pub use uncalled::{Safety, uncalled};

use crate::analysis::SolvedProgram;
use crate::diagnostic::{Diagnostic, Fault, Severity};
use crate::sorting::OrderBy;
use crate::source::Lines;

/// The warnings that do not depend on a race verdict, and the notes.
pub fn of_program(solved: &SolvedProgram, source: &str, lines: &Lines) -> Vec<Diagnostic> {
    let note = |fault: Fault| Diagnostic { severity: Severity::Note, ..fault.locate(lines) };
    let notes =
        partial::notes(&solved.program).into_iter().chain(lock_labels::notes(solved)).map(note);
    located(dropped::warnings(solved, source), lines).into_iter().chain(notes).collect()
}

/// In the order of the text.
pub fn located(mut faults: Vec<Fault>, lines: &Lines) -> Vec<Diagnostic> {
    faults.order_by_key(|fault| fault.span);
    let locate = |fault: Fault| Diagnostic { severity: Severity::Warning, ..fault.locate(lines) };
    faults.into_iter().map(locate).collect()
}
