//! The analyses, one row for each.
//!
//! A row is plain data, so that whoever only names or describes an analysis links no engine.

use serde::{Deserialize, Serialize};

use crate::derivation::{Generalise, Packages, Solving, TypeSystem};

/// How an analysis finds its flows. Each has one arm in [`answer`](super::answer()).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Closes a graph of the program's expressions. It needs no shapes.
    ClosingRules,
    /// Solves the constraints of the typing rules.
    Constraints(TypeSystem),
}

const fn typed(generalise: Generalise, packages: Packages, solving: Solving) -> Method {
    Method::Constraints(TypeSystem { generalise, packages, solving })
}

struct Row {
    name: &'static str,
    description: &'static str,
    method: Method,
}

/// Declares [`Analysis`] and its rows from one list.
macro_rules! analyses {
    ($($(#[$attribute:meta])* $analysis:ident { name: $name:literal, $($rest:tt)* })*) => {
        /// A way to answer "which constructors may reach which destructors?".
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Analysis {
            $($(#[$attribute])* #[serde(rename = $name)] $analysis,)*
        }

        impl Analysis {
            /// Every analysis that can be chosen by name.
            #[doc(hidden)]
            pub const NAMED: &'static [Analysis] = &[$(Analysis::$analysis),*];

            fn row(self) -> &'static Row {
                const ROWS: &[Row] = &[$(Row { name: $name, $($rest)* }),*];
                &ROWS[self as usize]
            }
        }
    };
}

analyses! {
    /// Labels are unified.
    Equality {
        name: "equality",
        description: "labels are unified",
        method: typed(Generalise::Nothing, Packages::PlainBoxes, Solving::Unification),
    }
    /// Directed flow, with no polymorphism.
    Subtyping {
        name: "subtyping",
        description: "directed flow, no polymorphism",
        method: typed(Generalise::Nothing, Packages::PlainBoxes, Solving::Reachability),
    }
    /// An untyped graph and its closing rules.
    Closure {
        name: "closure",
        description: "an untyped graph and its closing rules",
        method: Method::ClosingRules,
    }
    /// `let` is polymorphic in labels, by copying, and `fix` is not.
    Let {
        name: "let",
        description: "polymorphic let, by copying",
        method: typed(Generalise::Let, Packages::PlainBoxes, Solving::Copying),
    }
    /// `let` and `fix` are polymorphic in labels, by CFL reachability.
    Universal {
        name: "universal",
        description: "polymorphic let and fix, by matching brackets",
        method: typed(Generalise::LetAndFix, Packages::PlainBoxes, Solving::Reachability),
    }
    /// Universal and existential polymorphism, by CFL reachability.
    #[default]
    Cfl {
        name: "cfl",
        description: "universals and existentials, by matching brackets",
        method: typed(Generalise::LetAndFix, Packages::Existential, Solving::Reachability),
    }
    /// Universal and existential polymorphism, by copying constraints.
    Copy {
        name: "copy",
        description: "universals and existentials, by copying",
        method: typed(Generalise::LetAndFix, Packages::Existential, Solving::Copying),
    }
}

/// The first rows are the columns of `compare`. That output is promised, so new rows come after.
const COMPARED: usize = 7;

impl Analysis {
    /// Every analysis, roughly from the weakest to the strongest.
    pub const ALL: &'static [Analysis] = Analysis::NAMED.split_at(COMPARED).0;

    /// Its name on the command line, in JSON and in links.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// What it is, in a few words.
    pub fn describe(self) -> &'static str {
        self.row().description
    }

    /// Whether packages bind labels. In the other analyses they are plain boxes.
    pub fn is_existential(self) -> bool {
        let Method::Constraints(system) = self.method() else { return false };
        system.packages == Packages::Existential
    }

    pub(super) fn method(self) -> Method {
        self.row().method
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
        Analysis::NAMED.iter().copied().find(|analysis| analysis.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Analysis::NAMED.iter().map(|analysis| analysis.name()).collect();
            format!("there is no analysis named `{name}`: choose one of {}", names.join(", "))
        })
    }
}
