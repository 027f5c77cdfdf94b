//! The answer about races, as plain data.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Related, Severity, Status};
use crate::labels::{Flow, Label};
use crate::language::Language;
use crate::report::Report;
use crate::source::Span;
use crate::words::counted;

/// The answer of [`races`](crate::races()).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RaceReport {
    /// The version of this format.
    pub version: u32,
    /// That of the `cfl` analysis, or `Error` past a limit. Races do not change it. A `Rejected`
    /// program may lack flows, but not races.
    pub status: Status,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// The flows of the `cfl` analysis.
    pub flows: Vec<Flow>,
    /// Errors first, then warnings, then notes.
    pub diagnostics: Vec<Diagnostic>,
    /// One for each `ref`, or each location of C, in the order of the text. Empty if the status is `Error`.
    pub locations: Vec<Location>,
    /// How the text was read. For C, `labels` and `flows` are empty.
    #[serde(default)]
    pub language: Language,
    /// For C, what the verdicts take on trust, each at its place.
    #[serde(default)]
    pub assumptions: Vec<Related>,
}

/// The verdict on the locations that one `ref` makes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Location {
    /// The label of the `ref`.
    pub name: String,
    /// That label's text, to show a reader: as a rule, the variable that holds the location.
    #[serde(default)]
    pub text: String,
    /// Whether one thread may access it while another does, at least one of them writing.
    pub shared: bool,
    /// The labels of the locks held at every access made once it is shared. If the `ref` makes
    /// several locations that no one label guards, but each is guarded, these are all their guards.
    /// Empty if it is not shared, or races.
    pub guarded_by: Vec<String>,
    /// The labels of the locks that are certainly held at some access, shared or not. For C, its guards.
    #[serde(default)]
    pub correlated: Vec<String>,
    /// Whether one lock is certainly held at every access, or there is no access. For C, whether it is
    /// shared and one lock guards it.
    #[serde(default)]
    pub consistent: bool,
    /// Whether it is shared and guarded by no lock.
    pub race: bool,
    /// The verdict as a sentence.
    pub message: String,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The `ref`.
    pub span: Span,
    /// The first few forks from which on it is shared.
    pub forks: Vec<Related>,
    /// Present exactly if `race` is true.
    pub evidence: Option<Race>,
    /// What keeps it from racing, if it is shared and does not.
    #[serde(default)]
    pub protection: Option<Protection>,
    /// For C, every access in a pair that may race. Otherwise, those of the evidence.
    #[serde(default)]
    pub racing: Vec<RacingAccess>,
    /// The C header that `line` and `column` are in, if any.
    #[serde(default)]
    pub file: Option<String>,
}

/// What keeps a shared location from racing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Protection {
    /// One lock is held at every access.
    Lock,
    /// Each object has a lock of its own.
    OwnLock,
    /// No one lock guards it, but each two accesses that may meet are kept apart.
    Pairwise,
    /// Every access is atomic.
    Atomic,
}

/// A read or a write that may race.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RacingAccess {
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The access.
    pub span: Span,
    /// Whether it writes.
    pub writes: bool,
    /// The C header that `line` and `column` are in, if any.
    pub file: Option<String>,
}

impl RacingAccess {
    pub(crate) fn at(Related { line, column, span, file, .. }: Related, writes: bool) -> Self {
        RacingAccess { line, column, span, writes, file }
    }
}

/// Why a location may race.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Race {
    /// The fork that lets the first two accesses overlap.
    pub fork: Related,
    /// One in the new thread and one after the fork, at least one of them a write. If those two
    /// have a lock in common, then accesses that lack it follow.
    pub accesses: Vec<Access>,
    /// What might remove a false alarm, in general terms. The [`Cause`] says more.
    pub help: Option<String>,
    /// Why no lock guards the location. Only a report that an earlier release saved has none.
    #[serde(default)]
    pub cause: Option<Cause>,
}

/// The place that keeps a location from being guarded, and what to change there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cause {
    /// Its kind.
    pub kind: CauseKind,
    /// What happens at `span`.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The text to change.
    pub span: Span,
    /// Other places that take part.
    pub related: Vec<Related>,
    /// The C header that `line` and `column` are in, if any.
    #[serde(default)]
    pub file: Option<String>,
}

/// The kind of a [`Cause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CauseKind {
    /// An access takes no lock.
    NoLock,
    /// The accesses hold locks, but not the same one.
    DifferentLocks,
    /// The lock has been released by the time of an access.
    Released,
    /// A `release` may be of the lock that is held, though it may be of another.
    MayBeReleased,
    /// The lock is held on only some of the branches or calls that lead to an access.
    SomePaths,
    /// The parent holds the lock at the `fork`, and the new thread does not.
    NotInherited,
    /// A `newlock` runs more than once, so its label stands for several locks.
    NonLinear,
    /// The lock that is taken may be one of several.
    UncertainLock,
    /// The lock travels with its location in a pair, which should be a package.
    PlainPair,
    /// The lock and its location are in a package whose annotation does not bind both.
    UnboundPackage,
    /// The lock and the location do not come out of the same `unpack`.
    SeparatePackages,
    /// The lock or the location is passed on from its `unpack` without the package.
    LeavesUnpack,
    /// A read-write lock is held only for reading.
    ReadLock,
}

/// A read or a write, in one context.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Access {
    /// Whether it writes.
    pub writes: bool,
    /// Where it is, and what it does, such as "the new thread writes `x`".
    pub place: Related,
    /// The uses of definitions that lead to it, innermost first, and the packages that its
    /// location came through: up to 8 of each.
    pub context: Vec<Related>,
    /// The locks that are held at it.
    pub held: Vec<HeldLock>,
}

/// A lock that is held at a racing access, and yet does not guard the location.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldLock {
    /// The labels of the `newlock`s that may have made it.
    pub labels: Vec<String>,
    /// Where it is acquired, and why it does not count.
    pub place: Related,
}

impl RaceReport {
    pub(super) fn without_locations(report: &Report, language: Language) -> RaceReport {
        let Report { version, status, labels, flows, diagnostics, .. } = report.clone();
        let (locations, assumptions) = Default::default();
        RaceReport { version, status, labels, flows, diagnostics, locations, language, assumptions }
    }

    /// The verdicts in a sentence or two.
    pub fn summary(&self) -> String {
        let count =
            |is_counted: fn(&&Location) -> bool| self.locations.iter().filter(is_counted).count();
        let races = match count(|location| location.race) {
            0 => "No races".to_owned(),
            races => counted(races, "possible race"),
        };
        let caveat = match self.diagnostics.iter().any(|it| it.severity == Severity::Warning) {
            true => " But some code never runs: see the warning.",
            false => "",
        };
        if self.locations.is_empty() && self.language != Language::C {
            return format!("No races: the program has no `ref`.{caveat}");
        }
        let (total, shared) = (counted(self.locations.len(), "location"), count(|it| it.shared));
        format!("{races} among {total}, {shared} shared.{caveat}")
    }
}

/// What the verdicts on any C program take on trust.
pub const ASSUMED_OF_C: &str = "This assumes a whole program with no access out of bounds or to freed \
    memory, and that functions with no body take and release no locks and touch no global by name.";

impl Location {
    /// The verdict in a few words, given the names of its guards.
    #[doc(hidden)]
    pub fn verdict(&self, guards: &str) -> String {
        match self.protection {
            _ if self.race => "may race".to_owned(),
            None => "not shared".to_owned(),
            Some(Protection::Atomic) => "atomic".to_owned(),
            Some(Protection::Pairwise) => format!("guarded pair by pair, by {guards}"),
            Some(Protection::Lock | Protection::OwnLock) => format!("guarded by {guards}"),
        }
    }
}
