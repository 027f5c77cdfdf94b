//! The analyses, one row for each.
//!
//! A row is plain data, so that whoever only names or describes an analysis links no engine.

use serde::{Deserialize, Serialize};

use crate::derivation::CallStrings::{OneStore, PassedStore, Pruned};
use crate::derivation::Refinement::{Calls, Conjuncts, Positions};
use crate::derivation::{
    Cycles, Generalise, Intersections, Packages, Refinement, Solving, TypeSystem,
};

/// How an analysis finds its flows. Each has one arm in [`answer`](super::answer()).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Closes a graph of the program's expressions. It needs no shapes.
    ClosingRules,
    /// Solves the constraints of the typing rules.
    Constraints(TypeSystem),
    /// Makes several nodes of each of those of the untyped graph.
    Refining(Refinement),
}

const fn typed(generalise: Generalise, packages: Packages, solving: Solving) -> Method {
    Method::Constraints(TypeSystem { generalise, packages, solving })
}

struct Row {
    name: &'static str,
    description: &'static str,
    method: Method,
}

const ONE_STORE: &str = "call strings and one store, as textbooks have it";
const PASSED_STORE: &str = "call strings, with the store passed along";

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
    /// Labels are unified, but `let` and `fix` are polymorphic.
    Polyequality {
        name: "polyequality",
        description: "labels are unified, with polymorphic let and fix",
        method: typed(Generalise::LetAndFix, Packages::PlainBoxes, Solving::BothWays),
    }
    /// `subtyping`, with shapes that may contain themselves.
    Recursive {
        name: "recursive",
        description: "subtyping, with shapes that contain themselves",
        method: Method::Refining(Positions(Cycles::Recursive)),
    }
    /// `subtyping`, with one type for whatever has no shape.
    Dynamic {
        name: "dynamic",
        description: "subtyping, with a dynamic type",
        method: Method::Refining(Positions(Cycles::Dynamic)),
    }
    /// One store, and call strings of length 0.
    Cfa0 { name: "0cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(0))) }
    /// One store, and call strings of length 1.
    Cfa1 { name: "1cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(1))) }
    /// One store, and call strings of length 2.
    Cfa2 { name: "2cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(2))) }
    /// One store, and call strings of length 3.
    Cfa3 { name: "3cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(3))) }
    /// One store, and call strings of length 4.
    Cfa4 { name: "4cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(4))) }
    /// One store, and call strings of length 5.
    Cfa5 { name: "5cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(5))) }
    /// One store, and call strings of length 6.
    Cfa6 { name: "6cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(6))) }
    /// One store, and call strings of length 7.
    Cfa7 { name: "7cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(7))) }
    /// One store, and call strings of length 8.
    Cfa8 { name: "8cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(8))) }
    /// One store, and call strings of length 9.
    Cfa9 { name: "9cfa", description: ONE_STORE, method: Method::Refining(Calls(OneStore(9))) }
    /// The store is passed along, with call strings of length 0.
    Shivers { name: "shivers", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(0))) }
    /// The store is passed along, with call strings of length 1.
    Shivers1 { name: "shivers1", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(1))) }
    /// The store is passed along, with call strings of length 2.
    Shivers2 { name: "shivers2", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(2))) }
    /// The store is passed along, with call strings of length 3.
    Shivers3 { name: "shivers3", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(3))) }
    /// The store is passed along, with call strings of length 4.
    Shivers4 { name: "shivers4", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(4))) }
    /// The store is passed along, with call strings of length 5.
    Shivers5 { name: "shivers5", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(5))) }
    /// The store is passed along, with call strings of length 6.
    Shivers6 { name: "shivers6", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(6))) }
    /// The store is passed along, with call strings of length 7.
    Shivers7 { name: "shivers7", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(7))) }
    /// The store is passed along, with call strings of length 8.
    Shivers8 { name: "shivers8", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(8))) }
    /// The store is passed along, with call strings of length 9.
    Shivers9 { name: "shivers9", description: PASSED_STORE, method: Method::Refining(Calls(PassedStore(9))) }
    /// `0cfa`, less the arms that nothing selects.
    Reach {
        name: "reach",
        description: "0cfa, less the arms that nothing selects",
        method: Method::Refining(Calls(Pruned)),
    }
    /// A function has one type for each argument that it is given.
    Intersection {
        name: "intersection",
        description: "a type for each argument that a function is given",
        method: Method::Refining(Conjuncts(Intersections::Merged)),
    }
    /// What is consumed if reduction takes both arms and discards nothing.
    Exact {
        name: "exact",
        description: "intersections, with each pair taken apart on its own",
        method: Method::Refining(Conjuncts(Intersections::Exact)),
    }
    /// Intersections, unions, pruned arms and call by value together.
    Union {
        name: "union",
        description: "intersections and unions, one value at a time",
        method: Method::Refining(Conjuncts(Intersections::Unions)),
    }
}

/// The first rows are the columns of `compare`. That output is promised, so new rows come after.
const COMPARED: usize = 7;

impl Analysis {
    /// The seven analyses that [`compare`](crate::compare()) always has, roughly from the weakest to
    /// the strongest.
    pub const ALL: &'static [Analysis] = Analysis::NAMED.split_at(COMPARED).0;

    /// The others, but for long call strings. Those that can take exponential time come last.
    pub const FURTHER: &'static [Analysis] = {
        use Analysis::*;
        &[
            Polyequality,
            Recursive,
            Dynamic,
            Cfa0,
            Reach,
            Cfa1,
            Cfa2,
            Shivers,
            Shivers1,
            Intersection,
            Exact,
            Union,
        ]
    };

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

    /// The number of calls in a context, for an analysis where that can be chosen.
    pub fn depth(self) -> Option<u8> {
        let Method::Refining(Calls(OneStore(depth) | PassedStore(depth))) = self.method() else {
            return None;
        };
        Some(depth)
    }

    /// The same analysis with another [`depth`](Self::depth), if there is one.
    pub fn with_depth(self, depth: u8) -> Option<Analysis> {
        let first = self as usize - usize::from(self.depth()?);
        let other = *Analysis::NAMED.get(first + usize::from(depth))?;
        (other.depth() == Some(depth)).then_some(other)
    }

    /// Whether it gives definitions types to show.
    #[doc(hidden)]
    pub fn has_types(self) -> bool {
        !matches!(self.method(), Method::ClosingRules | Method::Refining(Calls(_)))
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
