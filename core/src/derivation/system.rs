//! The choices that tell one set of typing rules from another.

use serde::{Deserialize, Serialize};

/// The rules that a graph was built by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum System {
    /// A node for each expression and variable, and closing rules.
    Untyped,
    Typed(TypeSystem),
}

/// One reading of the rules in `constraints/rules.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TypeSystem {
    pub generalise: Generalise,
    pub packages: Packages,
    pub solving: Solving,
}

/// Which definitions are polymorphic in labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Generalise {
    Nothing,
    Let,
    LetAndFix,
}

/// Whether packages bind labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Packages {
    PlainBoxes,
    Existential,
}

/// How constraints are turned into flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Solving {
    /// `a ≤ b` is read as `a = b`.
    Unification,
    /// Each site gets a copy of the constraints that it instantiates.
    Copying,
    /// Each site has brackets, which a path must match.
    Reachability,
}

impl System {
    /// Whether labels that a constraint joins are one label.
    pub fn unifies(self) -> bool {
        let System::Typed(TypeSystem { solving, .. }) = self else { return false };
        match solving {
            Solving::Unification => true,
            Solving::Copying | Solving::Reachability => false,
        }
    }

    /// Whether a bracket edge is a mere renaming, along which nothing flows.
    pub fn copies(self) -> bool {
        let System::Typed(TypeSystem { solving, .. }) = self else { return false };
        match solving {
            Solving::Copying => true,
            Solving::Unification | Solving::Reachability => false,
        }
    }
}
