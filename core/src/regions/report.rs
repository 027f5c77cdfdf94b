//! The answer about regions, as plain data.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Status};
use crate::labels::Label;
use crate::source::Span;

/// How regions are inferred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RegionRule {
    /// With effects, and each recursive call passes regions of its own.
    #[default]
    Full,
    /// A recursive call passes the regions that it was given.
    Let,
    /// Without effects. **It is unsound on purpose**, to show a use after free.
    Naive,
}

impl RegionRule {
    /// All three.
    pub const ALL: &[RegionRule] = &[RegionRule::Full, RegionRule::Let, RegionRule::Naive];

    /// Its name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        ["full", "let", "naive"][self as usize]
    }
}

impl std::str::FromStr for RegionRule {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let rule = RegionRule::ALL.iter().copied().find(|rule| rule.name() == name);
        rule.ok_or_else(|| format!("`{name}` is not a rule: choose full, let or naive"))
    }
}

/// The answer of [`Source::regions`](crate::Source::regions).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionReport {
    /// The version of this format.
    pub version: u32,
    /// A fault in the run does not change it.
    pub status: Status,
    /// The error, or under `naive` a warning that the rule is unsound.
    pub diagnostics: Vec<Diagnostic>,
    /// The rule that was used.
    pub rule: RegionRule,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// The text, with `letregion`, `at` and the regions that definitions take.
    pub program: String,
    /// In the order of their numbers.
    pub regions: Vec<Region>,
    /// In the order of the text.
    pub definitions: Vec<RegionDefinition>,
    /// `None` after an error.
    pub run: Option<RegionRun>,
    /// Empty unless they were asked for.
    pub steps: Vec<RegionStep>,
}

/// A place to store values, all of which are freed at once.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Region {
    /// Such as `r1`.
    pub name: String,
    /// How it is bound.
    pub home: Home,
    /// The expression or the definition that binds it.
    pub span: Span,
    /// The names of the constructors that store in it.
    pub constructors: Vec<String>,
}

/// How a [`Region`] is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Home {
    /// It outlives the program.
    Global,
    /// By a `letregion`.
    Local,
    /// By a definition, each use of which passes one.
    Parameter,
}

/// A `let` whose value is a function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionDefinition {
    /// The variable.
    pub name: String,
    /// Where it is bound.
    pub span: Span,
    /// The names of its regions that each use chooses.
    pub parameters: Vec<String>,
    /// Its type with regions and effects, such as `(int@r2 -{r2 r3}-> int@r3)@r1`.
    pub text: String,
}

/// The execution that faults, or else the one that takes `then` at each test of an unknown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionRun {
    /// Whether every execution was followed to its end, and none faults.
    pub exhaustive: bool,
    /// Its value as text, if it ended with one.
    pub result: Option<String>,
    /// The values that were made.
    pub stored: usize,
    /// The most that were alive at once.
    pub peak: usize,
    /// Those alive at the end.
    pub left: usize,
    /// The read or store in a region that had been freed.
    pub fault: Option<RegionFault>,
    /// The first 10,000.
    pub events: Vec<RegionEvent>,
}

/// A use after free.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionFault {
    /// The name of the value's constructor.
    pub constructor: String,
    /// The name of what reads it. A store has none.
    pub destructor: Option<String>,
    /// The name that the region had at its `letregion`.
    pub region: String,
}

/// Something that happens to a region.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionEvent {
    /// What happens.
    pub kind: RegionEventKind,
    /// The name that the region had at its `letregion`.
    pub region: String,
    /// Each evaluation of a `letregion` makes new instances, which are numbered from 0.
    pub instance: u32,
    /// The constructor that stores, or the destructor that reads.
    pub label: Option<String>,
    /// For either, the value's constructor.
    pub value: Option<String>,
}

/// The kind of a [`RegionEvent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RegionEventKind {
    /// It is pushed on the stack.
    Open,
    /// A value is put in it.
    Store,
    /// A value in it is consumed.
    Read,
    /// It is popped, with all its values.
    Free,
}

/// One step of region inference.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionStep {
    /// `Same`, `Effect`, `Latent`, `Instance`, `Capture`, `Parameters` or `Letregion`.
    pub rule: String,
    /// The text that it is about.
    pub span: Span,
    /// What it does.
    pub sentence: String,
    /// Its place in the annotated program.
    pub written: Option<Span>,
    /// The rule as `premise ; premise / conclusion`.
    #[doc(hidden)]
    #[serde(skip)]
    pub formula: String,
}
