//! The choices that tell one set of typing rules from another.

use serde::{Deserialize, Serialize};

/// The rules that a graph was built by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum System {
    /// A node for each expression and variable, and closing rules.
    Untyped,
    Typed(TypeSystem),
    /// Several nodes for each of those of the untyped graph.
    Refined(Refinement),
}

/// What tells apart the nodes of one expression or variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refinement {
    /// The last few calls on the stack.
    Calls(CallStrings),
    /// The value, as an intersection type follows it.
    Conjuncts(Intersections),
    /// The position in a shape that may contain itself.
    Positions(Cycles),
}

/// An abstract evaluation (Mossin, chapter 7 and section 8.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CallStrings {
    /// With this many calls in a context, and one store.
    OneStore(u8),
    /// The same, with the store passed from each expression to the next.
    PassedStore(u8),
    /// With no calls in a context, and only the arms that some value selects.
    Pruned,
}

/// How many of a type's alternatives are looked at together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Intersections {
    /// Always all of them.
    Merged,
    /// All in a variable, but a pattern takes them one at a time.
    Exact,
    /// Always one.
    Unions,
}

/// What becomes of a shape that no simple typing has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cycles {
    /// A cycle is folded, and two heads are an error.
    Recursive,
    /// Both give the dynamic type.
    Dynamic,
}

/// One reading of the rules in `constraints/rules/`.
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
    /// The same, with every constraint between two variables running both ways.
    BothWays,
}

impl TypeSystem {
    pub const SUBTYPING: TypeSystem = TypeSystem {
        generalise: Generalise::Nothing,
        packages: Packages::PlainBoxes,
        solving: Solving::Reachability,
    };
}

impl System {
    /// The coarser analysis whose further flows are shown pale, beside those of this one.
    pub fn baseline(self) -> &'static str {
        match self {
            System::Refined(Refinement::Calls(_) | Refinement::Conjuncts(_)) => "closure",
            _ if self.unifies() => "equality",
            System::Untyped | System::Typed(_) | System::Refined(Refinement::Positions(_)) => {
                "subtyping"
            }
        }
    }

    /// The typing rules that its edges come from, unless they are those of the untyped graph.
    pub fn typing(self) -> Option<TypeSystem> {
        match self {
            System::Typed(types) => Some(types),
            System::Refined(Refinement::Positions(_)) => Some(TypeSystem::SUBTYPING),
            System::Untyped | System::Refined(Refinement::Calls(_) | Refinement::Conjuncts(_)) => {
                None
            }
        }
    }

    /// Whether labels that a constraint joins are one label.
    pub fn unifies(self) -> bool {
        let System::Typed(TypeSystem { solving, .. }) = self else { return false };
        match solving {
            Solving::Unification | Solving::BothWays => true,
            Solving::Copying | Solving::Reachability => false,
        }
    }

    /// Whether a bracket edge is a mere renaming, along which nothing flows.
    pub fn copies(self) -> bool {
        let System::Typed(TypeSystem { solving, .. }) = self else { return false };
        match solving {
            Solving::Copying => true,
            Solving::Unification | Solving::Reachability | Solving::BothWays => false,
        }
    }
}
