//! Tokens, and sets of their kinds.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Kind {
    Name, Int,
    /// `...`
    Unknown,
    /// `^L`, `^{L}` or `^{L,i}`
    Label,

    Let, Rec, In, Fun, Fix, If, If0, Then, Else, Case, Of, Pack, As, Unpack, Type, True, False,
    Inl, Inr, Ref, NewLock, Acquire, Release, Fork,
    /// A keyword in types, and a name elsewhere.
    List,
    /// The same.
    Exists,

    Lambda, ExistsSign, Dot, Comma, Colon, Semicolon, Bar, Arrow, Equals, At, Bang,
    Plus, Minus, Star, EqualsEquals, Less, Cons, Assign,
    OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace,

    Comment,
    /// Text that is no part of the language. No rule of the grammar takes it.
    Foreign,
    End,
}

impl Kind {
    pub fn keyword(word: &str) -> Option<Kind> {
        Some(match word {
            "let" => Kind::Let,
            "rec" => Kind::Rec,
            "in" => Kind::In,
            "fun" => Kind::Fun,
            // Text copied from a PDF keeps the ligature.
            "fix" | "ﬁx" => Kind::Fix,
            "if" => Kind::If,
            "if0" | "if₀" => Kind::If0,
            "then" => Kind::Then,
            "else" => Kind::Else,
            "case" => Kind::Case,
            "of" => Kind::Of,
            "pack" => Kind::Pack,
            "as" => Kind::As,
            "unpack" => Kind::Unpack,
            "type" => Kind::Type,
            "true" => Kind::True,
            "false" => Kind::False,
            "inl" => Kind::Inl,
            "inr" => Kind::Inr,
            "ref" => Kind::Ref,
            "newlock" => Kind::NewLock,
            "acquire" => Kind::Acquire,
            "release" => Kind::Release,
            "fork" => Kind::Fork,
            "list" => Kind::List,
            "exists" => Kind::Exists,
            _ => return None,
        })
    }
}

/// A set of kinds of token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u64);

impl Kinds {
    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Kinds(0),
            [first, rest @ ..] => Kinds(1 << *first as u8).union(Kinds::of(rest)),
        }
    }

    pub const fn union(self, other: Kinds) -> Self {
        Kinds(self.0 | other.0)
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }
}

impl From<Kind> for Kinds {
    fn from(kind: Kind) -> Self {
        Kinds::of(&[kind])
    }
}

pub const NAMES: Kinds = Kinds::of(&[Kind::Name, Kind::List, Kind::Exists]);

/// The expressions that are a single token.
pub const WORDS: Kinds =
    NAMES.union(Kinds::of(&[Kind::Int, Kind::Unknown, Kind::True, Kind::False, Kind::NewLock]));

/// The keywords that take one argument, as a function does.
pub const UNARY: Kinds =
    Kinds::of(&[Kind::Inl, Kind::Inr, Kind::Ref, Kind::Acquire, Kind::Release]);

/// The tokens that start a form which ends in an expression.
pub const PREFIXES: Kinds = UNARY
    .union(Kinds::of(&[Kind::Let, Kind::Lambda, Kind::Fun, Kind::Fix, Kind::If, Kind::If0]))
    .union(Kinds::of(&[Kind::Case, Kind::Pack, Kind::Unpack, Kind::Type, Kind::Fork, Kind::Bang]));

/// The tokens that can start an argument.
pub const OPERANDS: Kinds =
    WORDS.union(PREFIXES).union(Kinds::of(&[Kind::OpenParen, Kind::OpenBracket]));

/// The operators that are a single token with a label.
pub const OPERATORS: Kinds = Kinds::of(&[Kind::At, Kind::Star, Kind::Plus, Kind::Minus])
    .union(Kinds::of(&[Kind::Cons, Kind::EqualsEquals, Kind::Less]));
