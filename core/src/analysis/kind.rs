//! The seven analyses, as choices over one constraint generator.

use serde::{Deserialize, Serialize};

use crate::constraints::Generalise;

/// A way to answer "which constructors may reach which destructors?".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Analysis {
    /// Labels are unified.
    Equality,
    /// Directed flow, with no polymorphism.
    Subtyping,
    /// An untyped graph and its closing rules.
    Closure,
    /// `let` is polymorphic in labels, by copying, and `fix` is not.
    Let,
    /// `let` and `fix` are polymorphic in labels, by CFL reachability.
    Universal,
    /// Universal and existential polymorphism, by CFL reachability.
    #[default]
    Cfl,
    /// Universal and existential polymorphism, by copying constraints.
    Copy,
}

/// How the given edges are turned into flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Unification,
    ClosingRules,
    Copying,
    Reachability,
}

impl Analysis {
    /// Every analysis, roughly from the weakest to the strongest.
    pub const ALL: &'static [Analysis] = &[
        Analysis::Equality,
        Analysis::Subtyping,
        Analysis::Closure,
        Analysis::Let,
        Analysis::Universal,
        Analysis::Cfl,
        Analysis::Copy,
    ];

    /// Its name on the command line, in JSON and in links.
    pub fn name(self) -> &'static str {
        match self {
            Analysis::Equality => "equality",
            Analysis::Subtyping => "subtyping",
            Analysis::Closure => "closure",
            Analysis::Let => "let",
            Analysis::Universal => "universal",
            Analysis::Cfl => "cfl",
            Analysis::Copy => "copy",
        }
    }

    /// What it is, in a few words.
    pub fn describe(self) -> &'static str {
        match self {
            Analysis::Equality => "labels are unified",
            Analysis::Subtyping => "directed flow, no polymorphism",
            Analysis::Closure => "an untyped graph and its closing rules",
            Analysis::Let => "polymorphic let, by copying",
            Analysis::Universal => "polymorphic let and fix, by matching brackets",
            Analysis::Cfl => "universals and existentials, by matching brackets",
            Analysis::Copy => "universals and existentials, by copying",
        }
    }

    /// Whether packages bind labels. In the other analyses they are plain boxes.
    pub fn is_existential(self) -> bool {
        matches!(self, Analysis::Cfl | Analysis::Copy)
    }

    pub(crate) fn generalise(self) -> Generalise {
        match self {
            Analysis::Equality | Analysis::Subtyping | Analysis::Closure => Generalise::Nothing,
            Analysis::Let => Generalise::Let,
            Analysis::Universal | Analysis::Cfl | Analysis::Copy => Generalise::LetAndFix,
        }
    }

    pub(crate) fn method(self) -> Method {
        match self {
            Analysis::Equality => Method::Unification,
            Analysis::Closure => Method::ClosingRules,
            Analysis::Let | Analysis::Copy => Method::Copying,
            Analysis::Subtyping | Analysis::Universal | Analysis::Cfl => Method::Reachability,
        }
    }
}

impl std::fmt::Display for Analysis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Analysis {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Analysis::ALL.iter().copied().find(|analysis| analysis.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Analysis::ALL.iter().map(|analysis| analysis.name()).collect();
            format!("there is no analysis named `{name}`: choose one of {}", names.join(", "))
        })
    }
}
