//! The typing rules as a reader sees them: those of the paper's figures 9 and 10, and ours for the
//! forms that it lacks. All that is shown of a rule is in its row.
//!
//! A rule is written `premise ; premise / conclusion`. Environments are left out unless the rule
//! changes them. `L` is the constant of the expression itself.

use serde::{Deserialize, Serialize};

use Edges::*;
use Quantifier::*;

pub struct Row {
    pub name: &'static str,
    pub typed: Wording<Quantifier>,
    /// In the untyped graph each expression is a node, and `E` is the whole one.
    pub untyped: &'static str,
    /// Why a step adds its edges. `{}` is the expression.
    pub sentence: Wording<Edges>,
    /// How much its step tells about why a value moves. Of a chain, Focus shows the most telling.
    pub interest: u8,
}

/// A text, with other wordings for special cases.
pub struct Wording<Case: 'static> {
    cases: &'static [(Case, &'static str)],
    otherwise: &'static str,
}

/// A form that a type system makes polymorphic, and how the system instantiates it.
#[derive(Clone, Copy)]
pub enum Quantifier {
    BracketedLet,
    CopiedLet,
    BracketedFix,
    CopiedFix,
    BracketedPack,
    CopiedPack,
}

/// What all the edges that a step draws have in common.
#[derive(Clone, Copy)]
pub enum Edges {
    /// They leave a constructor.
    Makes,
    /// They enter a destructor.
    Consumes,
    /// They have no brackets.
    Plain,
    /// They leave a constructor, and have no brackets.
    MakesPlainly,
    /// They enter no label of a mere expression.
    ReachesNames,
}

impl<Case: Copy> Wording<Case> {
    /// The wording of the first case that holds.
    pub fn choose(&self, holds: impl Fn(Case) -> bool) -> &'static str {
        self.cases.iter().find(|(case, _)| holds(*case)).map_or(self.otherwise, |(_, text)| text)
    }
}

const fn always<Case>(text: &'static str) -> Wording<Case> {
    Wording { cases: &[], otherwise: text }
}

/// Declares [`TypingRule`] and its rows from one list.
macro_rules! typing_rules {
    ($($(#[$doc:meta])* $rule:ident { $($row:tt)* })*) => {
        /// The rule that gives an expression its constraints.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum TypingRule {
            $($(#[$doc])* $rule,)*
        }

        impl TypingRule {
            pub(crate) fn row(self) -> &'static Row {
                const ROWS: &[Row] = &[$(Row { $($row)* }),*];
                &ROWS[self as usize]
            }
        }
    };
}

typing_rules! {
    /// Any literal.
    Int {
        name: "Int",
        typed: always("L ≤ l / n^L : int^l"),
        untyped: "E = n^L / L → E",
        sentence: always("The literal {} makes a value"),
        interest: 0,
    }
    /// A variable, in the untyped graph.
    Var {
        name: "Var",
        typed: always("x : τ ; τ ≤ τ′ / x : τ′"),
        untyped: "E is a use of x / x → E",
        sentence: always("{} is a use of a variable"),
        interest: 0,
    }
    Lam {
        name: "Lam",
        typed: always("x : τ ⊢ e : τ′ ; L ≤ l / λ^Lx. e : τ →^l τ′"),
        untyped: "E = λ^Lx. e / L → E",
        sentence: Wording {
            cases: &[
                (Makes, "{} makes a function"),
                (ReachesNames, "The function {} takes its parameter"),
            ],
            otherwise: "The function {} returns what its body gives",
        },
        interest: 3,
    }
    App {
        name: "App",
        typed: always("e_1 : τ →^l τ′ ; e_2 : τ_2 ; τ_2 ≤ τ ; l ≤ L / e_1 @^L e_2 : τ′"),
        untyped: "E = e_1 @^L e_2 / e_1 → L",
        sentence: Wording {
            cases: &[(Consumes, "The call {} uses a function")],
            otherwise: "The call {} hands its argument to the function",
        },
        interest: 6,
    }
    Arith {
        name: "Arith",
        typed: always("e_k : int^l^k ; l_k ≤ L ; L′ ≤ l / e_1 +^L e_2 : int^l"),
        untyped: "E = e_1 +^L e_2 / e_1 → L,  e_2 → L,  L′ → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a new value")],
            otherwise: "{} uses its operands",
        },
        interest: 5,
    }
    Cond {
        name: "Cond",
        typed: always("e : int^l ; l ≤ L ; e_k : τ_k ; τ_k ≤ τ / if0^L e then e_1 else e_2 : τ"),
        untyped: "E = if0^L e then e_1 else e_2 / e → L,  e_1 → E,  e_2 → E",
        sentence: Wording {
            cases: &[(Consumes, "{} tests its condition")],
            otherwise: "{} may give either branch",
        },
        interest: 4,
    }
    Pair {
        name: "Pair",
        typed: always("e_1 : τ_1 ; e_2 : τ_2 ; L ≤ l / (e_1, e_2)^L : τ_1 ×^l τ_2"),
        untyped: "E = (e_1, e_2)^L / L → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a pair")],
            otherwise: "The pair {} holds its two parts",
        },
        interest: 2,
    }
    /// `.1`, `.2` and `let (x, y)`.
    Proj {
        name: "Proj",
        typed: always("e : τ_1 ×^l τ_2 ; l ≤ L / e.k^L : τ_k"),
        untyped: "E = e.k^L / e → L",
        sentence: always("{} takes a pair apart"),
        interest: 3,
    }
    Let {
        name: "Let",
        typed: Wording {
            cases: &[
                (BracketedLet, "e_1 : τ ; f : ∀α. τ ⊢ e_2 : τ′ / let f = e_1 in e_2 : τ′"),
                (CopiedLet, "C ⊢ e_1 : τ ; f : ∀α[C]. τ ⊢ e_2 : τ′ / let f = e_1 in e_2 : τ′"),
            ],
            otherwise: "e_1 : τ ; f : τ ⊢ e_2 : τ′ / let f = e_1 in e_2 : τ′",
        },
        untyped: "E = let x = e_1 in e_2 / e_1 → x,  e_2 → E",
        sentence: always("{} gives a value a name"),
        interest: 1,
    }
    Fix {
        name: "Fix",
        typed: Wording {
            cases: &[
                (BracketedFix, "f : ∀α. τ ⊢ e : τ ; τ ≼^i τ′ / fix^i f. e : τ′"),
                (CopiedFix, "f : ∀α[C]. τ ⊢ e : τ ; φ(C) / fix^i f. e : φ(τ)"),
            ],
            otherwise: "f : τ ⊢ e : τ′ ; τ′ ≤ τ / fix f. e : τ",
        },
        untyped: "E = fix f. e / e → f,  e → E",
        sentence: Wording {
            cases: &[(Plain, "{} gives its body to its own recursive uses")],
            otherwise: "Handing {} to the rest of the program counts as one more use of it",
        },
        interest: 1,
    }
    Inst {
        name: "Inst",
        typed: Wording {
            cases: &[
                (BracketedLet, "f : ∀α. τ ; τ ≼^i τ′ / f^i : τ′"),
                (CopiedLet, "f : ∀α[C]. τ ; φ renames α ; φ(C) / f^i : φ(τ)"),
            ],
            otherwise: "x : τ ; τ ≤ τ′ / x : τ′",
        },
        untyped: "E is a use of x / x → E",
        sentence: Wording {
            cases: &[(Plain, "{} is a use of a definition")],
            otherwise: "This use of {} is kept apart from any other",
        },
        interest: 0,
    }
    Pack {
        name: "Pack",
        typed: Wording {
            cases: &[
                (BracketedPack, "e : τ′ ; τ ≼^i τ′ ; L ≤ l / pack^L^,^i e : ∃^lα. τ"),
                (CopiedPack, "e : φ(τ) ; φ(C) ; L ≤ l / pack^L^,^i e : ∃^lα[C]. τ"),
            ],
            otherwise: "e : τ ; L ≤ l / pack^L e : ∃^l. τ",
        },
        untyped: "E = pack^L e / L → E",
        sentence: Wording {
            cases: &[
                (MakesPlainly, "{} makes a package"),
                (Plain, "{} boxes its contents"),
            ],
            otherwise: "{} puts its contents in a package",
        },
        interest: 2,
    }
    Unpack {
        name: "Unpack",
        typed: always("e_1 : ∃^lα. τ ; l ≤ L ; x : τ ⊢ e_2 : τ′ / unpack^L x = e_1 in e_2 : τ′"),
        untyped: "E = unpack^L x = e_1 in e_2 / e_1 → L,  e_2 → E",
        sentence: always("{} opens a package"),
        interest: 3,
    }
    Inject {
        name: "Inject",
        typed: always("e : τ_1 ; L ≤ l / inl^L e : τ_1 +^l τ_2"),
        untyped: "E = inl^L e / L → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a value")],
            otherwise: "{} makes a value that holds another",
        },
        interest: 2,
    }
    CaseSum {
        name: "Case",
        typed: always("e : τ_1 +^l τ_2 ; l ≤ L ; x_k : τ_k ⊢ e_k : τ / case^L e of … : τ"),
        untyped: "E = case^L e of … e_1 | … e_2 / e → L,  e_1 → E,  e_2 → E",
        sentence: Wording {
            cases: &[(Consumes, "{} looks at a value")],
            otherwise: "{} names the contents and may give either arm",
        },
        interest: 4,
    }
    Nil {
        name: "Nil",
        typed: always("L ≤ l / []^L : list^l τ"),
        untyped: "E = []^L / L → E",
        sentence: always("The literal {} makes a value"),
        interest: 0,
    }
    Cons {
        name: "Cons",
        typed: always("e_1 : τ ; e_2 : list^l τ ; L ≤ l / e_1 ::^L e_2 : list^l τ"),
        untyped: "E = e_1 ::^L e_2 / L → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a list")],
            otherwise: "All the elements of the list {} share one type",
        },
        interest: 2,
    }
    CaseList {
        name: "Case",
        typed: always("e : list^l τ′ ; l ≤ L ; x : τ′ ⊢ e_k : τ / case^L e of … : τ"),
        untyped: "E = case^L e of … e_1 | … e_2 / e → L,  e_1 → E,  e_2 → E",
        sentence: Wording {
            cases: &[(Consumes, "{} looks at a value")],
            otherwise: "{} names the contents and may give either arm",
        },
        interest: 4,
    }
    Ref {
        name: "Ref",
        typed: always("e : τ ; L ≤ l / ref^L e : ref^l τ"),
        untyped: "E = ref^L e / L → E,  e → contents of L",
        sentence: Wording {
            cases: &[(Makes, "{} makes a location")],
            otherwise: "{} makes a location that holds a value",
        },
        interest: 2,
    }
    Deref {
        name: "Deref",
        typed: always("e : ref^l τ ; l ≤ L / !^Le : τ"),
        untyped: "E = !^Le / e → L",
        sentence: always("{} reads a reference"),
        interest: 5,
    }
    Assign {
        name: "Assign",
        typed: always("e_1 : ref^l τ ; e_2 : τ′ ; τ′ ≤ τ ; l ≤ L / e_1 :=^L e_2 : unit"),
        untyped: "E = e_1 :=^L e_2 / e_1 → L",
        sentence: always("{} writes to a reference"),
        interest: 5,
    }
    NewLock {
        name: "NewLock",
        typed: always("L ≤ l / newlock^L : lock^l"),
        untyped: "E = newlock^L / L → E",
        sentence: always("{} makes a lock"),
        interest: 0,
    }
    Acquire {
        name: "Acquire",
        typed: always("e : lock^l ; l ≤ L / acquire^L e : unit"),
        untyped: "E = acquire^L e / e → L",
        sentence: always("{} uses a lock"),
        interest: 5,
    }
    Release {
        name: "Release",
        typed: always("e : lock^l ; l ≤ L / release^L e : unit"),
        untyped: "E = release^L e / e → L",
        sentence: always("{} uses a lock"),
        interest: 5,
    }
    /// An operation that is built in, such as `/`, `=` or `print_int`.
    Primitive {
        name: "Primitive",
        typed: always("e_k : τ_k^l^k ; l_k ≤ L ; L′ ≤ l / op^L e_1 … e_n : τ^l"),
        untyped: "E = op^L e_1 … e_n / e_k → L,  L′ → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a new value")],
            otherwise: "{} uses its operands",
        },
        interest: 5,
    }
    /// A constructor or a record.
    Make {
        name: "Make",
        typed: always("e_k : τ_k ; τ_k ≤ field k of t ; L ≤ l / C^L (e_1, …, e_n) : t^l"),
        untyped: "E = C^L (e_1, …, e_n) / L → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a value")],
            otherwise: "{} holds its fields",
        },
        interest: 2,
    }
    Field {
        name: "Field",
        typed: always("e : t^l ; l ≤ L / e.x^L : field x of t"),
        untyped: "E = e.x^L / e → L",
        sentence: always("{} takes a field from a record"),
        interest: 3,
    }
    Update {
        name: "Update",
        typed: always("e : { x : τ, ρ }^l ; l ≤ L ; e′ : τ′ ; L′ ≤ l′ / { e with x = e′ } : { x : τ′, ρ }^l^′"),
        untyped: "E = { e with x = e′ } / e → L,  L′ → E",
        sentence: Wording {
            cases: &[(Makes, "{} makes a record"), (Consumes, "{} reads a record")],
            otherwise: "{} keeps the fields that it does not replace",
        },
        interest: 3,
    }
    Match {
        name: "Match",
        typed: always("e : τ ; l ≤ L where p_k looks at l ; p_k : τ ⊢ e_k : τ′ / match^L e with p_k → e_k : τ′"),
        untyped: "E = match^L e with p_k → e_k / e → L,  e_k → E",
        sentence: Wording {
            cases: &[(Consumes, "{} looks at a value"), (ReachesNames, "The pattern in {} names a part of the value")],
            otherwise: "{} may give any of its arms",
        },
        interest: 4,
    }
    For {
        name: "For",
        typed: always("e_k : int^l^k ; l_k ≤ L ; L′ ≤ l ; i : int^l ⊢ e : τ / for^L i = e_1 to e_2 do e done : unit"),
        untyped: "E = for^L i = e_1 to e_2 do e done / e_1 → L,  e_2 → L,  L′ → i",
        sentence: Wording {
            cases: &[(Makes, "{} makes the values of its counter")],
            otherwise: "{} uses its bounds",
        },
        interest: 5,
    }
    Array {
        name: "Array",
        typed: always("e_k : τ_k ; τ_k ≤ τ ; L ≤ l / [| e_1, …, e_n |]^L : array^l τ"),
        untyped: "E = [| e_1, …, e_n |]^L / L → E,  e_k → contents of L",
        sentence: Wording {
            cases: &[(Makes, "{} makes an array"), (Consumes, "{} uses its length")],
            otherwise: "All the elements of the array {} share one type",
        },
        interest: 2,
    }
    Element {
        name: "Element",
        typed: always("e : array^l τ ; i : int^l^′ ; l ≤ L ; l′ ≤ L / e.(i)^L : τ"),
        untyped: "E = e.(i)^L / e → L,  i → L",
        sentence: Wording {
            cases: &[(Consumes, "{} uses an array and an index")],
            otherwise: "{} writes to an array",
        },
        interest: 5,
    }
    /// `a; b` and `type T = .. in b`, in the untyped graph.
    Seq {
        name: "Seq",
        typed: always("e_1 : τ_1 ; e_2 : τ_2 / e_1; e_2 : τ_2"),
        untyped: "E = e_1; e_2 / e_2 → E",
        sentence: always("{} gives the value of its last part"),
        interest: 0,
    }
}
