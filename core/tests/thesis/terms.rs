//! The calculus of the thesis as a tree, so that the tests can reduce a program without the engine.

use std::rc::Rc;

pub type Name = u32;
pub type Tree = Rc<Term>;

/// Each `u32` before the parts is a label, written `L1`, `L2` and so on.
pub enum Term {
    Var(Name),
    Literal(u32, &'static str),
    /// The `L'` of a sum.
    Result(u32),
    Lam(u32, Name, Tree),
    App(u32, Tree, Tree),
    Add(u32, Tree, Tree),
    /// With its keyword, `if` or `if0`.
    If(u32, &'static str, Tree, Tree, Tree),
    Pair(u32, Tree, Tree),
    LetPair(u32, Name, Name, Tree, Tree),
    Inject(u32, bool, Tree),
    Case(u32, Tree, (Name, Tree), (Name, Tree)),
    Let(Name, Tree, Tree),
    Fix(Name, Tree),
    /// Only reduction makes these two.
    Either(Tree, Tree),
    Discard(Tree, Tree),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arms {
    AsWritten,
    /// Each `if` consumes its test, and then takes either arm.
    AtRandom,
}

impl Term {
    pub fn text(&self, arms: Arms) -> String {
        use Term::*;
        let text = |term: &Tree| term.text(arms);
        match self {
            Var(x) => format!("v{x}"),
            Literal(l, value) => format!("{value}^L{l}"),
            Lam(l, x, body) => format!("(\\^L{l} v{x}. {})", text(body)),
            App(l, f, a) => format!("({} @^L{l} {})", text(f), text(a)),
            Add(l, a, b) => format!("({} +^L{l} {})", text(a), text(b)),
            If(l, word, test, a, b) => {
                let (test, a, b) = (text(test), text(a), text(b));
                match arms {
                    Arms::AsWritten => format!("({word}^L{l} {test} then {a} else {b})"),
                    Arms::AtRandom => {
                        format!("(({word}^L{l} {test} then () else ()); if0 ... then {a} else {b})")
                    }
                }
            }
            Pair(l, a, b) => format!("({}, {})^L{l}", text(a), text(b)),
            LetPair(l, x, y, pair, body) => {
                format!("(let^L{l} (v{x}, v{y}) = {} in {})", text(pair), text(body))
            }
            Inject(l, is_left, value) => {
                format!("({}^L{l} {})", if *is_left { "inl" } else { "inr" }, text(value))
            }
            Case(l, sum, (x, a), (y, b)) => {
                let (sum, a, b) = (text(sum), text(a), text(b));
                format!("(case^L{l} {sum} of inl v{x} -> {a} | inr v{y} -> {b})")
            }
            Let(x, value, body) => format!("(let v{x} = {} in\n{})", text(value), text(body)),
            Fix(f, body) => format!("(fix v{f}. {})", text(body)),
            Result(_) | Either(..) | Discard(..) => unreachable!("no program has these"),
        }
    }
}
