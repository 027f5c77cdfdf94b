//! Answers, as users see them. Only the [`Report`] is built at once; the rest waits to be asked for.

mod analyzed;
pub(crate) mod breaks;
mod effects;
mod escapes;
mod explain;
pub mod lookup;
mod marks;
pub(crate) mod names;
mod notation;
pub(crate) mod packages;
mod promised;
mod reaching;
mod refined;
mod refined_steps;
mod rewrite;
mod schemes;
mod steps;
pub(crate) mod trace;
mod types;

use serde::{Deserialize, Serialize};

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Status};
use crate::labels::{Flow, Label};
use crate::source::Span;
pub use analyzed::{Analyzed, analyze, analyze_with_progress};
pub use effects::{ContextualEffect, ContextualEffectText, Effect, EffectText, Effects};
pub use explain::{Clash, Explanation, ExplanationText, Hop, HopKind, HopText, Outcome};
pub use marks::SuggestedMark;
pub(crate) use notation::shape_text;
pub use reaching::{Arrivals, Reaching, ReachingText};
pub use types::{DefinitionText, DefinitionType, PackageText, PackageType, Types};

/// The answer of one analysis. As JSON, it is what `labelflow analyze --format json` prints.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub version: u32,
    /// Whether the flows can be trusted.
    pub status: Status,
    /// The analysis that was asked for.
    pub analysis: Analysis,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// Every flow that may happen, in the order of the labels.
    pub flows: Vec<Flow>,
    /// Errors first, then warnings, then notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The annotation of each class of packages. Empty where packages are plain boxes.
    pub packages: Vec<Package>,
    /// What the search for annotations did, if any package needed it.
    pub search: Option<Search>,
    /// The bodies and arms that are never evaluated, for an analysis that follows only the code that
    /// the program enters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unreached: Option<Vec<Span>>,
    /// Under `dynamic`, the names of the constructors whose values have the dynamic type.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tags: Option<Vec<String>>,
    /// Under `dynamic`, the destructors that have an operand of that type.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checks: Option<Vec<Check>>,
}

/// A destructor that must look at a value's tag when the program runs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// The destructor's name.
    pub name: String,
    /// Whether a wrong kind of value may reach it.
    pub may_fail: bool,
}

/// The packs whose shapes unify, and the annotation that they share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Package {
    /// The names of the packs' sites.
    pub packs: Vec<String>,
    /// What to show a reader: the texts of the first few, such as `pack:3, pack:4`.
    #[serde(default)]
    pub text: String,
    /// The annotation, as it could be written after `as`.
    pub annotation: String,
    /// Whether the program gives the annotation. If not, the search chose it.
    pub written: bool,
    /// The line of the first pack, from 1.
    pub line: u32,
    /// The column of the first pack, in characters from 1.
    pub column: u32,
}

/// The outcome of the search for annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// The number of positions that could have been bound.
    pub candidates: usize,
    /// The number of choices that were analysed.
    pub trials: usize,
    /// Whether the choice is known to be the best. If not, it is no worse than binding nothing.
    pub optimal: bool,
}

impl Report {
    /// Whether the constructor named `from` may reach the destructor named `to`.
    pub fn has_flow(&self, from: &str, to: &str) -> bool {
        self.flows.iter().any(|flow| flow.from == from && flow.to == to)
    }
}
