//! The program as it was written, before precedence and scope are worked out.
//!
//! An expression is a flat [`Chain`]. A form that ends in an expression, such as `let x = 1 in`
//! or `if c then a else`, is a [`Prefix`] of what follows it. So this tree is only as deep as the
//! text is nested, however long its chains of definitions and operands are.

use super::token::{Kind, Token};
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

/// What stands at the top level.
pub enum Item {
    /// A definition, whose scope is the rest of the program.
    Prefix(Prefix),
    Expression(Chain),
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
    /// `<-`
    Store(Head),
    Semicolon,
    Comma,
    /// The `|` of a `match`, and the start of its next arm.
    Arm(Span, MatchArm),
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
    /// `()`, `(a)`, `(a, b)`, `begin a end`, a list or an array.
    Brackets(Box<Brackets>),
    Record(Box<Record>),
    Loop(Box<Loop>),
}

pub struct Record {
    pub open: Span,
    /// The `e` of `{ e with … }`.
    pub base: Option<Chain>,
    /// `{ x }` is short for `{ x = x }`.
    pub fields: Vec<(Head, Option<Chain>)>,
    pub close: Head,
}

pub struct Loop {
    pub head: Head,
    /// The condition of a `while`, or the first bound of a `for`.
    pub first: Chain,
    /// The counter of a `for`, its `to` or `downto`, and its last bound.
    pub counting: Option<(Span, Kind, Chain)>,
    pub body: Chain,
    pub done: Span,
}

pub struct Brackets {
    pub open: Span,
    pub items: Vec<Chain>,
    /// The `T` of `(e : T)`.
    pub annotation: Option<TypeChain>,
    pub close: Head,
}

pub enum Suffix {
    /// `.1` or `.name`
    Project {
        dot: Span,
        index: Head,
    },
    /// `.(i)` or `.[i]`
    Index {
        dot: Span,
        index: Box<Brackets>,
    },
    /// `[@label L]`
    Label(Span),
    As {
        keyword: Span,
        annotation: TypeChain,
    },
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
    /// The parameters, and the type of the result.
    Function(Vec<Pattern>, Option<TypeChain>),
    Fix(Span),
    Let { rec: Option<Span>, definitions: Vec<Definition> },
    Unpack(Pattern, Chain),
    Type(Vec<Declaration>),
    Exception(Constructor),
    Open(Span),
    /// `zero` is the `0` of `if 0 e`, which is how `if0` comes out of a PDF.
    If { zero: Option<Head>, condition: Chain, then: Chain },
    /// An `if` without `else`.
    Then(Chain),
    Case { subject: Chain, first: Arm, body: Chain, last: Arm },
    /// `function` has no subject.
    Match { subject: Option<Chain>, first: MatchArm },
}

pub struct Definition {
    pub left: Left,
    pub annotation: Option<TypeChain>,
    pub value: Chain,
}

pub enum Left {
    /// A name and its parameters.
    Name(Span, Vec<Pattern>),
    Pattern(Pattern),
}

pub struct MatchArm {
    pub pattern: Pattern,
    pub guard: Option<(Head, Chain)>,
}

pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

pub enum PatternKind {
    /// A variable, `_`, a literal or a constructor.
    Word(Token),
    Negative(Token),
    Range(Span, Span),
    /// A constructor, `inl` or `inr`, and its argument.
    Applied(Token, Box<Pattern>),
    /// `()`, `(p)` or `(p : T)`
    Brackets(Option<Box<Pattern>>, Option<TypeChain>),
    List(Vec<Pattern>),
    Record(Vec<(Span, Option<Pattern>)>),
    /// A pattern and what follows it, before precedence is worked out.
    Chain(Box<Pattern>, Vec<PatternLink>),
}

pub enum PatternLink {
    /// `::`, `,` or `|`, and the next operand.
    Infix(Kind, Pattern),
    Alias(Span),
}

pub struct Declaration {
    pub parameters: Vec<Span>,
    pub name: Span,
    pub body: Body,
    /// `[@@existential]`
    pub mark: Option<Span>,
}

pub enum Body {
    Abbreviation(TypeChain),
    Variant(Vec<Constructor>),
    Record(Vec<FieldDeclaration>),
}

pub struct Constructor {
    pub name: Span,
    pub fields: Option<TypeChain>,
    /// The fields of `C of { … }`.
    pub record: Option<Vec<FieldDeclaration>>,
    /// `[@existential]`
    pub mark: Option<Span>,
}

pub struct FieldDeclaration {
    pub is_mutable: bool,
    pub name: Span,
    pub declared: TypeChain,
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
    /// A name, or `'a`.
    Name(Head),
    /// With several types it is a tuple, or the arguments of a `Postfix`.
    Brackets(Span, Vec<TypeChain>),
    /// The `list` of `int list`.
    Postfix(Head),
    /// `list` or `ref`
    Prefix(Head),
    /// With its names, and any list of constraints: a name, a sign and a name.
    Exists(Head, Vec<Span>, Option<Vec<[Span; 3]>>),
    Infix(Head),
}
