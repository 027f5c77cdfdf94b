//! The program as it was written, before precedence and scope are worked out.
//!
//! An expression is a flat [`Chain`]. A form that ends in an expression, such as `let x = 1 in`
//! or `if c then a else`, is a [`Prefix`] of what follows it. So this tree is only as deep as the
//! text is nested, however long its chains of definitions and operands are.

use super::token::Kind;
use crate::source::Span;

/// A token and the `^Name` after it.
#[derive(Clone, Copy)]
pub struct Head {
    pub kind: Kind,
    pub token: Span,
    pub label: Option<Span>,
}

impl Head {
    pub fn span(self) -> Span {
        self.token.join(self.label.unwrap_or(self.token))
    }
}

pub type Chain = Vec<Link>;

/// An operand, and what joins it to the one before.
pub struct Link {
    /// Nothing, for the first operand and for the argument of a plain call.
    pub infix: Option<Box<Infix>>,
    pub prefixes: Vec<Prefix>,
    pub atom: Atom,
    pub suffixes: Vec<Suffix>,
}

pub enum Infix {
    Operator(Head),
    Assign(Access),
    Semicolon,
}

/// `!` or `:=`, with its `{lock}`.
pub struct Access {
    pub head: Head,
    pub guard: Option<Guard>,
}

pub struct Guard {
    pub open: Span,
    pub lock: Chain,
    pub close: Head,
}

pub enum Atom {
    /// A variable or a literal.
    Word(Head),
    Negative {
        minus: Span,
        digits: Head,
    },
    /// `()`, `(a)`, `(a, b)` or a list.
    Brackets(Box<Brackets>),
}

pub struct Brackets {
    pub open: Span,
    pub items: Vec<Chain>,
    pub close: Head,
}

pub enum Suffix {
    Project { dot: Span, index: Head },
    As { keyword: Span, annotation: TypeChain },
}

pub struct Prefix {
    pub head: Head,
    pub form: Box<Form>,
}

/// What stands between a prefix's first token and its last expression.
#[rustfmt::skip]
pub enum Form {
    /// `inl`, `ref`, `pack` and the like.
    Bare,
    Deref(Option<Guard>),
    Function(Vec<Parameter>),
    Fix(Span),
    Let(Definition, Chain),
    Unpack(Pattern, Chain),
    Type(Span, TypeChain),
    /// `zero` is the `0` of `if 0 e`, which is how `if0` comes out of a PDF.
    If { zero: Option<Head>, condition: Chain, then: Chain },
    Case { subject: Chain, first: Arm, body: Chain, last: Arm },
}

pub enum Definition {
    Name { rec: Option<Span>, name: Span, parameters: Vec<Parameter> },
    Pair(PairPattern),
}

pub struct Parameter {
    pub name: Span,
    pub annotation: Option<TypeChain>,
}

pub enum Pattern {
    Name(Span),
    Pair(PairPattern),
}

#[derive(Clone, Copy)]
pub struct PairPattern {
    pub span: Span,
    pub left: Span,
    pub right: Span,
}

#[derive(Clone, Copy)]
pub struct Arm {
    pub pattern: ArmPattern,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ArmPattern {
    Inl(Span),
    Inr(Span),
    Nil,
    Cons(Span, Span),
}

/// A type, as flat as an expression: its pieces in the order of the text.
pub type TypeChain = Vec<TypePiece>;

pub enum TypePiece {
    Name(Head),
    Brackets(Span, TypeChain),
    /// `list` or `ref`
    Prefix(Head),
    Exists(Head, Vec<Span>),
    Infix(Head),
}
