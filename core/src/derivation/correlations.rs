//! What the race check adds to a derivation: which locks are held at which locations, and why.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::graph::{EdgeId, NodeId};
use crate::ids::index_type;
use crate::source::Span;

index_type! {
    /// A correlation between labels of the flow graph.
    CorrelationId
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Correlations {
    pub all: IndexVec<CorrelationId, Correlation>,
    pub steps: Vec<CorrelationStep>,
    /// Why there are fewer than the program has.
    pub omission: Option<Omission>,
}

/// `location ▷ locks`: the location is accessed with these locks held.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Correlation {
    pub location: NodeId,
    /// In order.
    pub locks: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Omission {
    /// The race check went past a limit, so there are none.
    All,
    /// There are too many locations or accesses to tell of each.
    Later,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CorrelationStep {
    pub rule: CorrelationRule,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum CorrelationRule {
    /// A read or a write correlates its location with the locks that are held there.
    Access { writes: bool, conclusion: CorrelationId },
    /// What holds of a package's bound labels holds of what is packed there.
    Pack { premise: CorrelationId, conclusion: CorrelationId },
    /// A `ref` flows along `path` to the premise's location, perhaps through the use named `site`.
    Flow {
        premise: CorrelationId,
        path: Vec<EdgeId>,
        site: Option<String>,
        held: Held,
        conclusion: CorrelationId,
    },
    /// The verdict on a `ref`, from all its correlations.
    GuardedBy { location: NodeId, premises: Vec<CorrelationId>, guarding: Guarding },
}

/// The locks held at an access.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Held {
    Nothing,
    /// A lock that does not count, since these `newlock`s may make several.
    Uncertain(Vec<String>),
    Certain(Vec<NodeId>),
}

/// What guards the locations that a `ref` makes. Locks go by the texts of their `newlock`s.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Guarding {
    /// Each of these locks guards them all.
    Common(Vec<String>),
    /// Each location has its own lock, made by one of these.
    Separate(Vec<String>),
    Race,
    /// It is not shared. Each location has one lock, made by one of these, at all its accesses.
    Consistent(Vec<String>),
    /// It is not shared, and no one lock is held at all its accesses, though these are at some.
    Inconsistent(Vec<String>),
}

impl Guarding {
    pub fn locks(&self) -> &[String] {
        match self {
            Guarding::Common(locks)
            | Guarding::Separate(locks)
            | Guarding::Consistent(locks)
            | Guarding::Inconsistent(locks) => locks,
            Guarding::Race => &[],
        }
    }

    /// The verdict as a sentence, with a `{}` for the location and then one for its locks, if it
    /// has any; and the word that joins those locks.
    pub fn sentence(&self) -> (&'static str, &'static str) {
        match self {
            Guarding::Common(_) => ("Once {} is shared, every access holds {}.", "and"),
            Guarding::Separate(_) => (
                "Each location that {} makes is always accessed with the same lock once it is \
                 shared, a lock made by {}.",
                "or",
            ),
            Guarding::Consistent(_) => {
                ("{} is not shared. It is consistently correlated with {}.", "and")
            }
            Guarding::Inconsistent(_) => (
                "{} is not shared. It is accessed with {} held, but not always with one and the same lock.",
                "or",
            ),
            Guarding::Race => (
                "{} is shared, and no one lock is certainly held at all its accesses from then on.",
                "",
            ),
        }
    }
}
