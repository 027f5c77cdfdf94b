//! Pairs each token with its partner, and renames those whose meaning depends on having one: a `let`
//! with no `in`, an `if` with no `else`, a `;` that ends an item. After this, one token decides each
//! choice in the grammar.

use super::token::Kind::*;
use super::token::{CLOSERS, Kind, Kinds, NAMES, OPENERS, Token, WORDS};
use crate::language::Language;
use crate::source::Span;

/// What is open at some token.
#[derive(Clone, Copy, PartialEq)]
enum Opened {
    /// The token at this index waits for its partner.
    Token(usize),
    /// An `if` has had its `then`, and may get an `else`.
    Branch(usize),
    /// The body of a `let` or a function, which reaches as far as it can.
    Body,
    /// The same for the arms of a `match`, which also take each `|`.
    Arms,
}

struct Pairing {
    language: Language,
    tokens: Vec<Token>,
    open: Vec<Opened>,
    /// The `let`s and `type`s that could start a top-level definition.
    starts: Vec<usize>,
}

/// The tokens that can end an expression or a type.
const ENDS: Kinds = WORDS.union(CLOSERS).union(Kinds::of(&[
    Label,
    TypeVariable,
    LabelAttribute,
    ExistentialAttribute,
    Ref,
]));

/// The tokens before which a `;` means nothing.
const STOPS: Kinds = CLOSERS.union(Kinds::of(&[In, Bar, DoubleSemicolon, With, Do, End]));

pub fn pair(mut tokens: Vec<Token>, language: Language) -> Vec<Token> {
    let mut next = End;
    tokens.reverse();
    tokens.retain(|token| {
        let is_idle = matches!(token.kind, Comment | Attribute)
            || (token.kind == Semicolon && STOPS.contains(next));
        if !is_idle || token.kind == Semicolon {
            next = token.kind;
        }
        !is_idle
    });
    tokens.reverse();

    let mut pairing = Pairing { language, tokens, open: Vec::new(), starts: Vec::new() };
    (0..pairing.tokens.len()).for_each(|index| pairing.step(index));
    pairing.end_item();
    pairing.separated()
}

impl Pairing {
    fn step(&mut self, index: usize) {
        let is_ml = self.language.is_ml();
        let before = index.checked_sub(1).map(|before| self.tokens[before].kind);
        match self.tokens[index].kind {
            Let | Type => {
                // `pack ref let …` has an operand to come.
                let follows = before.is_some_and(|kind| {
                    ENDS.contains(kind) && (kind != Ref || self.waits_in(Type))
                });
                if follows && is_ml && self.is_at_top() {
                    self.end_item();
                }
                if follows || before.is_none_or(|kind| kind == DoubleSemicolon) {
                    self.starts.push(index);
                }
                self.open.push(Opened::Token(index));
            }
            DoubleSemicolon | Exception => self.end_item(),
            Open if before != Some(Let) => self.end_item(),
            OpenBrace if !is_ml && self.is_guard(index) => {
                self.tokens[index].kind = OpenGuard;
                self.open.push(Opened::Token(index));
            }
            Unpack | If | If0 | Case | Match | When => self.open.push(Opened::Token(index)),
            kind if OPENERS.contains(kind) => self.open.push(Opened::Token(index)),
            kind if CLOSERS.contains(kind) => {
                self.close(OPENERS.union(OpenGuard.into()));
            }
            In => {
                self.close(Kinds::of(&[Let, Unpack, Type]));
                self.open_body();
            }
            Lambda | Fun | Fix => self.open_body(),
            Function => self.open.push(Opened::Arms),
            With => {
                let closed = self.close(Match.into());
                self.open.extend(closed.map(|_| Opened::Arms));
            }
            Then => {
                let closed = self.close(Kinds::of(&[If, If0]));
                self.open.extend(closed.map(Opened::Branch));
            }
            Else => {
                while self.open.pop_if(|it| matches!(it, Opened::Body | Opened::Arms)).is_some() {}
                self.open.pop_if(|it| matches!(it, Opened::Branch(_)));
            }
            And | Do | To | DownTo | Of => self.end_while(|_| true),
            Arrow if self.waits_in(When) => {
                self.open.pop();
                self.tokens[index].kind = GuardArrow;
            }
            Bar if before != Some(Of) => {
                self.end_while(|opened| opened != Opened::Arms);
                if self.waits_in(Case) {
                    self.open.pop();
                    self.open_body();
                    self.tokens[index].kind = CaseBar;
                }
            }
            Semicolon => {
                // In the calculus, `if c then a; b else d` has two statements in its first branch.
                self.end_while(|opened| is_ml && matches!(opened, Opened::Branch(_)));
                if [OpenBracket, OpenArray, OpenBrace].into_iter().any(|kind| self.waits_in(kind)) {
                    self.tokens[index].kind = ItemSemicolon;
                }
            }
            Comma if !is_ml => {
                self.end_while(|opened| opened != Opened::Arms);
                if self.waits_in(OpenParen) || self.waits_in(OpenBracket) {
                    self.tokens[index].kind = ItemComma;
                } else {
                    self.open_body_unless_field();
                }
            }
            _ => {}
        }
    }

    fn open_body(&mut self) {
        if self.open.last() != Some(&Opened::Body) {
            self.open.push(Opened::Body);
        }
    }

    /// A `,` that ends no item ends no body either.
    fn open_body_unless_field(&mut self) {
        if !self.waits_in(OpenBrace) && !self.waits_in(OpenArray) {
            self.open_body();
        }
    }

    fn waits_in(&self, kind: Kind) -> bool {
        matches!(self.open.last(), Some(&Opened::Token(index)) if self.tokens[index].kind == kind)
    }

    /// Whether nothing is open but a definition. In OCaml nothing else is, below that.
    fn is_at_top(&mut self) -> bool {
        self.end_while(|_| true);
        self.open.is_empty()
            || matches!(self.open[..], [Opened::Token(only)] if self.starts.last() == Some(&only))
    }

    /// Whether the `{` at `index` holds the lock of an access, and not the fields of a record.
    fn is_guard(&self, index: usize) -> bool {
        let mut before = self.tokens[..index].iter().rev().take(2).map(|token| token.kind);
        let is_record = matches!(self.tokens[index + 1..], [name, next, ..]
            if NAMES.contains(name.kind) && matches!(next.kind, Equals | With));
        matches!(before.find(|&kind| kind != Label), Some(Bang | Assign)) && !is_record
    }

    /// Ends what needs no partner, for as long as `ends` holds.
    fn end_while(&mut self, ends: impl Fn(Opened) -> bool) {
        while let Some(opened) = self.open.pop_if(|it| !matches!(it, Opened::Token(_)) && ends(*it))
        {
            if let Opened::Branch(index) = opened
                && self.tokens[index].kind == If
            {
                self.tokens[index].kind = IfAlone;
            }
        }
    }

    /// Closes the innermost token if it is of one of these kinds, and gives its index.
    fn close(&mut self, kinds: Kinds) -> Option<usize> {
        self.end_while(|_| true);
        let &Opened::Token(index) = self.open.last()? else { return None };
        kinds.contains(self.tokens[index].kind).then(|| self.open.pop()).map(|_| index)
    }

    /// The definitions that are still open here are at the top level, up to anything else that is.
    fn end_item(&mut self) {
        let mut is_top = true;
        for opened in std::mem::take(&mut self.open) {
            match opened {
                Opened::Token(index) => {
                    is_top &= self.starts.binary_search(&index).is_ok();
                    let kind = &mut self.tokens[index].kind;
                    if is_top {
                        *kind = if *kind == Let { TopLet } else { TopType };
                    }
                }
                Opened::Branch(index) if self.tokens[index].kind == If => {
                    self.tokens[index].kind = IfAlone
                }
                Opened::Branch(_) | Opened::Body | Opened::Arms => {}
            }
        }
    }

    /// Puts a `;;` between a top-level definition and a `let … in` that follows it, which would
    /// otherwise be read as an argument.
    fn separated(self) -> Vec<Token> {
        if !self
            .tokens
            .iter()
            .any(|token| matches!(token.kind, TopLet | TopType | Open | Exception))
        {
            return self.tokens;
        }
        let mut tokens = Vec::with_capacity(self.tokens.len() + 1);
        let (mut depth, mut is_defining) = (0usize, false);
        for (index, &token) in self.tokens.iter().enumerate() {
            match token.kind {
                TopLet | TopType | Exception => (depth, is_defining) = (0, true),
                Open if depth == 0 => is_defining = true,
                DoubleSemicolon => is_defining = false,
                Let | Type
                    if depth == 0 && is_defining && self.starts.binary_search(&index).is_ok() =>
                {
                    let span = Span { end: token.span.start, ..token.span };
                    tokens.push(Token { kind: DoubleSemicolon, span });
                    (depth, is_defining) = (1, false);
                }
                Let | Type | Unpack | OpenGuard => depth += 1,
                kind if OPENERS.contains(kind) => depth += 1,
                kind if kind == In || CLOSERS.contains(kind) => depth = depth.saturating_sub(1),
                _ => {}
            }
            tokens.push(token);
        }
        tokens
    }
}
