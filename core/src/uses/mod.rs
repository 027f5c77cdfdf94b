//! What flow analysis is for (Mossin, chapter 10), and programs with free variables.
//!
//! | File | Job |
//! |---|---|
//! | `open` | Analyses a program that has imports, and finds its inputs and outputs |
//! | `signature`, `link/` | All that a module's user needs to know of it, and joining such signatures |
//! | `constants`, `cloning` | Which expressions have one value? |
//! | `binding_times` | Which destructors must wait for an input? |
//! | `firstify/` | The program with no function as a value |

mod binding_times;
mod cloning;
mod constants;
mod firstify;
mod link;
mod open;
mod signature;

use serde::{Deserialize, Serialize};

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, FORMAT_VERSION, Fault, Status};
use crate::drawing::Told;
use crate::limits;
use crate::source::{Lines, Span};
pub use binding_times::BindingTimes;
pub use constants::{Constant, ConstantVariable, Constants};
pub use firstify::{CallTargets, FirstOrder};
pub use link::{Linked, link};
pub use signature::{Direction, Import, Position, Signature};

/// How to put an analysis to use. Start from the default, and set what should differ.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UseOptions {
    /// By default `universal`.
    pub analysis: Analysis,
    /// Whether to give the steps.
    pub steps: bool,
    /// For constants: whether each function that `let` defines is first copied for each of its uses.
    pub clone: bool,
    /// For binding times: the imports, the input positions and the labels of `...` that are known early.
    pub statics: Vec<String>,
}

impl Default for UseOptions {
    fn default() -> Self {
        Analysis::Universal.into()
    }
}

impl From<Analysis> for UseOptions {
    fn from(analysis: Analysis) -> Self {
        UseOptions { analysis, steps: false, clone: false, statics: Vec::new() }
    }
}

/// The answer of one use of an analysis. In JSON, the fields of `found` stand beside the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UseReport<Found> {
    /// The version of this format.
    pub version: u32,
    /// Unless it is `Ok`, `found` is empty.
    pub status: Status,
    /// The analysis that was used.
    pub analysis: Analysis,
    /// Errors first, then warnings, then notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The answer itself.
    #[serde(flatten)]
    pub found: Found,
    /// Empty unless they were asked for.
    #[serde(default)]
    pub steps: Vec<UseStep>,
}

/// One step of a use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UseStep {
    /// The name of its rule.
    pub rule: String,
    /// The text that it is about.
    pub span: Span,
    /// What it does.
    pub sentence: String,
    /// What it writes, in the text of the new program.
    pub written: Option<Span>,
    /// The same as the page tells it.
    #[doc(hidden)]
    #[serde(skip)]
    pub told: Option<Told>,
}

/// A rule's name, and the rule as `premise ; premise / conclusion`.
type Rule = (&'static str, &'static str);

/// What a use has to say besides its answer.
struct Notes {
    /// `None` if they are not wanted.
    steps: Option<Vec<UseStep>>,
    diagnostics: Vec<Diagnostic>,
}

impl Notes {
    /// Whether a further step is wanted.
    fn has_room(&self) -> bool {
        self.steps.as_ref().is_some_and(|steps| steps.len() < limits::USE_STEPS)
    }

    /// `sentence` has its code in backquotes.
    fn step(
        &mut self,
        rule: Rule,
        span: Span,
        written: Option<Span>,
        sentence: impl FnOnce() -> String,
    ) {
        if self.has_room() {
            let sentence = sentence();
            let told = Told::new(&sentence, rule, span);
            self.steps.get_or_insert_default().push(UseStep {
                rule: rule.0.to_owned(),
                span,
                sentence,
                written,
                told: Some(told),
            });
        }
    }
}

/// Why a use has no answer.
enum Refusal {
    Fault(Fault),
    /// The analysis has none that can be trusted, and its diagnostics say why.
    Analysis(Status),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Refusal::Fault(fault)
    }
}

impl<Found: Default> UseReport<Found> {
    fn of(
        text: &str,
        options: &UseOptions,
        find: impl FnOnce(&mut Notes) -> Result<Found, Refusal>,
    ) -> Self {
        let mut notes = Notes { steps: options.steps.then(Vec::new), diagnostics: Vec::new() };
        let outcome = find(&mut notes);
        let Notes { steps, mut diagnostics } = notes;
        let (status, found, steps) = match outcome {
            Ok(found) => (Status::Ok, found, steps),
            Err(Refusal::Analysis(status)) => (status, Found::default(), None),
            Err(Refusal::Fault(fault)) => {
                diagnostics.insert(0, fault.locate(&Lines::new(text)));
                (Status::Error, Found::default(), None)
            }
        };
        let (version, analysis) = (FORMAT_VERSION, options.analysis);
        UseReport {
            version,
            status,
            analysis,
            diagnostics,
            found,
            steps: steps.unwrap_or_default(),
        }
    }
}
