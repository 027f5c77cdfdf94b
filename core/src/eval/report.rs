//! What a run showed, as plain data.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Status};
use crate::labels::{Flow, Label};
use crate::source::Span;

/// The answer of [`run`](crate::run).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunReport {
    /// The version of this format.
    pub version: u32,
    /// `Error` if the text is not a program, or if some execution hands a destructor the wrong
    /// kind of value. In the second case the rest of the report still holds.
    pub status: Status,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// Which constructor arrived at which destructor, in some execution.
    pub flows: Vec<Flow>,
    /// Errors, and a note if the step budget ran out.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether every execution was followed to its end.
    pub finished: bool,
    /// Whether every state that the program can reach was visited, so that it has no other flows
    /// or races. This holds if `finished` does, and also for programs that only go round in circles.
    pub exhaustive: bool,
    /// The evaluation steps taken, over all executions.
    pub steps: u64,
    /// The distinct states at which a test or the scheduler had a say.
    pub states: u64,
    /// The main thread's results, as text: those of the shortest executions, up to 16.
    pub results: Vec<String>,
    /// What one execution printed: the first to end, or if none did, the one that got furthest. An
    /// unknown is printed as `?`.
    #[serde(default)]
    pub output: String,
    /// Places where a thread could go no further: up to 16 of each kind.
    pub stuck: Vec<Stuck>,
    /// One race for each `ref` label on which an execution has one.
    pub races: Vec<ReachedRace>,
}

/// A place where a thread could go no further.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stuck {
    /// Why not.
    pub kind: StuckKind,
    /// The same as a sentence.
    pub message: String,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The operation that could not be done.
    pub span: Span,
}

/// Why a thread is stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StuckKind {
    /// A destructor got the wrong kind of value.
    Shape,
    /// It waits for a lock that will never be released.
    Deadlock,
    /// It releases a lock that it does not hold.
    Release,
    /// It raises an exception, or no arm of a `match` fits.
    Exception,
    /// The run cannot tell what happens next, as when an array's length is unknown.
    Unknown,
}

/// A state in which two threads are about to access one location, and one of them to write it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReachedRace {
    /// The `ref` label of the location.
    pub location: String,
    /// That label's text, to show a reader.
    #[serde(default)]
    pub text: String,
    /// The two accesses, a write first.
    pub accesses: [Move; 2],
    /// The moves that lead to that state: the last 200, if there are more.
    pub schedule: Vec<Move>,
    /// How many moves come before those in `schedule`.
    pub omitted: u32,
}

/// Something that one thread does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    /// The main thread is 0. The others are numbered as they appear in the schedule.
    pub thread: u32,
    /// What it does.
    pub action: Action,
    /// For a fork, the new thread.
    pub child: Option<u32>,
    /// The line where `span` starts, from 1.
    pub line: u32,
    /// The column where `span` starts, in characters from 1.
    pub column: u32,
    /// The expression that does it.
    pub span: Span,
}

/// The operations that matter to other threads, and the choices at tests of unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Action {
    /// Reads a location.
    Read,
    /// Writes a location.
    Write,
    /// Acquires a lock.
    Acquire,
    /// Releases a lock.
    Release,
    /// Starts a thread.
    Fork,
    /// Takes the first branch of a test of an unknown.
    Then,
    /// Takes the second branch.
    Else,
    /// Goes on once a thread has ended.
    Join,
}

impl std::fmt::Display for Move {
    /// Such as "thread 1 writes".
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.thread {
            0 => write!(f, "the main thread ")?,
            thread => write!(f, "thread {thread} ")?,
        }
        f.write_str(match self.action {
            Action::Read => "reads",
            Action::Write => "writes",
            Action::Acquire => "acquires a lock",
            Action::Release => "releases a lock",
            Action::Fork => "forks",
            Action::Then => "takes the `then` branch",
            Action::Else => "takes the `else` branch",
            Action::Join => "has waited for a thread",
        })?;
        self.child.map_or(Ok(()), |child| write!(f, " thread {child}"))
    }
}
