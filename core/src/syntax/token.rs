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
    Name,
    /// A name that starts with a capital.
    Capital,
    /// `List.map`
    Path,
    /// `'a`
    TypeVariable,
    Int, Float, Char, Text,
    /// `...`
    Unknown,
    /// `^L`, `^{L}` or `^{L,i}`
    Label,
    /// `[@label L]`, `[@@existential]`, and any other attribute.
    LabelAttribute, ExistentialAttribute, Attribute,

    Let, Rec, In, Fun, Fix, If, If0, Then, Else, Case, Of, Pack, As, Unpack, Type, True, False,
    Inl, Inr, Ref, NewLock, Acquire, Release, Fork,
    /// A keyword in types, and a name elsewhere.
    List,
    /// The same.
    Exists,

    And, Match, With, Function, When, Begin, EndWord, While, For, To, DownTo, Do, Done, Mutable,
    Exception, Open,

    Lambda, ExistsSign, Dot, DotDot, Comma, Colon, Semicolon, DoubleSemicolon, Bar, Arrow, Equals, At,
    Bang, Plus, Minus, Star, EqualsEquals, Less, Cons, Assign,
    /// `<-`
    Store,
    /// `-.`
    FloatMinus,
    /// Any other infix operator.
    Operator,
    OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace, OpenArray, CloseArray,

    // What `pairing` makes of a token whose meaning depends on those around it.
    /// A `let` or a `type` that has no `in`.
    TopLet, TopType,
    /// An `if` that has no `else`.
    IfAlone,
    /// The `|` before the second arm of a `case`.
    CaseBar,
    /// The `->` after a `when`.
    GuardArrow,
    /// The `{` of `!{l} r`.
    OpenGuard,
    /// A `,` or a `;` that ends an item in brackets.
    ItemComma, ItemSemicolon,

    Comment,
    /// A part of OCaml that is left out.
    Unsupported,
    /// Text that is no part of the language. No rule of the grammar takes it.
    Foreign,
    End,
}

impl Kind {
    /// The keywords of the calculus.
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

    /// The keywords of OCaml that the calculus lacks.
    pub fn later_keyword(word: &str) -> Option<Kind> {
        Some(match word {
            "and" => Kind::And,
            "match" => Kind::Match,
            "with" => Kind::With,
            "function" => Kind::Function,
            "when" => Kind::When,
            "begin" => Kind::Begin,
            "end" => Kind::EndWord,
            "while" => Kind::While,
            "for" => Kind::For,
            "to" => Kind::To,
            "downto" => Kind::DownTo,
            "do" => Kind::Do,
            "done" => Kind::Done,
            "mutable" => Kind::Mutable,
            "exception" => Kind::Exception,
            "open" => Kind::Open,
            "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or" => Kind::Operator,
            "try" | "module" | "struct" | "functor" | "object" | "lazy" => Kind::Unsupported,
            _ => return None,
        })
    }

    /// The keywords of OCaml.
    pub fn ml_keyword(word: &str) -> Option<Kind> {
        use Kind::*;
        const SHARED: Kinds =
            Kinds::of(&[Let, Rec, In, Fun, If, Then, Else, Of, As, Type, True, False]);
        match word {
            "class" | "constraint" | "external" | "include" | "inherit" | "initializer"
            | "method" | "new" | "nonrec" | "private" | "sig" | "val" | "virtual" => {
                Some(Unsupported)
            }
            _ => Kind::keyword(word)
                .filter(|&kind| SHARED.contains(kind))
                .or_else(|| Kind::later_keyword(word)),
        }
    }
}

/// A set of kinds of token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u128);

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

pub const NAMES: Kinds = Kinds::of(&[Kind::Name, Kind::Capital, Kind::List, Kind::Exists]);

pub const LITERALS: Kinds =
    Kinds::of(&[Kind::Int, Kind::Float, Kind::Char, Kind::Text, Kind::True, Kind::False]);

/// The expressions that are a single token.
pub const WORDS: Kinds =
    NAMES.union(LITERALS).union(Kinds::of(&[Kind::Path, Kind::Unknown, Kind::NewLock]));

/// The keywords that take one argument, as a function does.
pub const UNARY: Kinds =
    Kinds::of(&[Kind::Inl, Kind::Inr, Kind::Ref, Kind::Acquire, Kind::Release]);

pub const MINUSES: Kinds = Kinds::of(&[Kind::Minus, Kind::FloatMinus]);

/// The tokens that start a form which ends in an expression.
pub const PREFIXES: Kinds = UNARY
    .union(Kinds::of(&[Kind::Let, Kind::Lambda, Kind::Fun, Kind::Fix, Kind::If, Kind::If0]))
    .union(Kinds::of(&[Kind::Case, Kind::Pack, Kind::Unpack, Kind::Type, Kind::Fork, Kind::Bang]))
    .union(Kinds::of(&[Kind::IfAlone, Kind::Match, Kind::Function]));

/// The tokens that start an expression which has a closing token.
pub const OPENERS: Kinds =
    Kinds::of(&[Kind::OpenParen, Kind::OpenBracket, Kind::OpenBrace, Kind::OpenArray])
        .union(Kinds::of(&[Kind::Begin, Kind::While, Kind::For]));

pub const CLOSERS: Kinds =
    Kinds::of(&[Kind::CloseParen, Kind::CloseBracket, Kind::CloseBrace, Kind::CloseArray])
        .union(Kinds::of(&[Kind::EndWord, Kind::Done]));

/// The tokens that can start an argument.
pub const OPERANDS: Kinds = WORDS.union(PREFIXES).union(OPENERS);

/// The operators that are a single token with a label.
pub const OPERATORS: Kinds = Kinds::of(&[Kind::At, Kind::Star, Kind::Plus, Kind::Cons])
    .union(MINUSES)
    .union(Kinds::of(&[Kind::EqualsEquals, Kind::Less, Kind::Equals, Kind::Operator]));

pub const COMMAS: Kinds = Kinds::of(&[Kind::Comma, Kind::ItemComma]);
