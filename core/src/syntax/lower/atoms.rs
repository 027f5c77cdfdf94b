//! Words, literals, brackets and projections.

use super::{Lowering, Operand, not_lowered};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::literals;
use crate::syntax::token::{Kind, LITERALS};
use crate::syntax::tree::{Atom, Brackets, Head, Infix, Link};

impl Lowering<'_> {
    pub(super) fn atom(&mut self, atom: &Atom) -> Result<Operand, Fault> {
        match atom {
            Atom::Word(head) => Ok(self.word(*head, &[])?.0),
            Atom::Negative { minus, digits } => self.literal(Some(*minus), *digits),
            Atom::Brackets(list) if list.close.kind == Kind::CloseBracket => self.list(list),
            Atom::Brackets(array) if array.close.kind == Kind::CloseArray => self.array(array),
            Atom::Brackets(brackets) => self.round_brackets(brackets),
            Atom::Record(record) => self.record(record),
            Atom::Loop(repeated) => self.repetition(repeated),
        }
    }

    /// A word, with as many of the links after it as it takes for its arguments. A constructor and a
    /// function that is built in become one form with theirs.
    pub(super) fn word(&mut self, head: Head, after: &[Link]) -> Result<(Operand, usize), Fault> {
        if LITERALS.contains(head.kind) || head.kind == Kind::Unknown {
            Ok((self.literal(None, head)?, 0))
        } else if head.kind == Kind::NewLock {
            let label = self.label("lock", Role::Constructor, head)?;
            Ok((self.push(ExprKind::NewLock { label }, head.span()), 0))
        } else if let Some(variable) = self.variable(head)? {
            Ok((variable, 0))
        } else if let Some(constructor) = self.constructor(head.token) {
            self.construction(constructor, head, after)
        } else {
            self.library_use(head, after)
        }
    }

    fn literal(&mut self, minus: Option<Span>, head: Head) -> Result<Operand, Fault> {
        let value = self.literal_value(minus, head.kind, head.token)?;
        let head = Head { token: minus.unwrap_or(head.token).join(head.token), ..head };
        let stem = match value {
            Literal::Int(_) | Literal::Unknown => "int",
            Literal::Bool(true) => "true",
            Literal::Bool(false) => "false",
            Literal::Unit => "unit",
            Literal::Float(_) => "float",
            Literal::Char(_) => "char",
            Literal::String(_) => "string",
        };
        let label = self.label(stem, Role::Constructor, head)?;
        Ok(self.push(ExprKind::Literal { label, value }, head.span()))
    }

    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    pub(super) fn literal_value(
        &mut self,
        minus: Option<Span>,
        kind: Kind,
        token: Span,
    ) -> Result<Literal, Fault> {
        let text = self.raw(token);
        Ok(match kind {
            Kind::Int => Literal::Int(self.integer(minus, token)?),
            Kind::Float => {
                let magnitude = literals::float(text).expect("the lexer has read a number");
                Literal::Float(if minus.is_some() { -magnitude } else { magnitude }.to_bits())
            }
            Kind::Char => Literal::Char(literals::unquote(text)[0]),
            Kind::Text => {
                Literal::String(self.program.strings.push(literals::unquote(text).into()))
            }
            Kind::Unknown => Literal::Unknown,
            Kind::True | Kind::False => Literal::Bool(kind == Kind::True),
            Kind::CloseParen | Kind::EndWord => Literal::Unit,
            other => not_lowered(other),
        })
    }

    fn integer(&self, minus: Option<Span>, digits: Span) -> Result<i64, Fault> {
        let text = self.raw(digits);
        let value = literals::integer(text).map(|size| if minus.is_some() { -size } else { size });
        // OCaml lets a literal wrap around by one, or with another base by its whole range.
        let most = if text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
            (1 << 63) - 1
        } else {
            1 << 62
        };
        let value = match value {
            Some(value) if self.is_ml() => {
                (value.abs() <= most).then_some((value as i64) << 1 >> 1)
            }
            value => value.and_then(|value| i64::try_from(value).ok()),
        };
        value.ok_or_else(|| {
            let (bits, help) = self.source.language.choose(
                (64, "The largest is 9223372036854775807. For an unknown integer, write `...`."),
                (63, "The largest is `max_int`, which is 4611686018427387903."),
            );
            let message = format!("this integer does not fit in {bits} bits");
            Fault::new(Code::Syntax, minus.unwrap_or(digits).join(digits), message).help(help)
        })
    }

    fn round_brackets(&mut self, brackets: &Brackets) -> Result<Operand, Fault> {
        let whole = Head { token: brackets.open.join(brackets.close.token), ..brackets.close };
        let inner = match (&brackets.items[..], whole.label) {
            ([], _) => self.literal(None, whole)?,
            ([inner], None) => {
                let has_comma =
                    inner.iter().any(|link| matches!(link.infix.as_deref(), Some(Infix::Comma)));
                let inner = self.chain(inner)?;
                // A tuple's text includes the brackets that it usually has.
                if let (true, &ExprKind::Tuple { label, .. }) =
                    (has_comma, &self.program.exprs[inner.id].kind)
                    && self.library_label(Role::Constructor).is_none()
                {
                    self.program.exprs[inner.id].span = whole.token;
                    self.drafts.labels[label].0.span = whole.token;
                }
                Operand { id: inner.id, span: whole.token }
            }
            ([_], Some(label)) => {
                return Err(Fault::new(Code::Label, label, "these brackets only group")
                    .help("Put the name on the token inside: `1^L`, `a +^L b`, `\\^L x. e`."));
            }
            (items, _) => {
                let label = self.label("pair", Role::Constructor, whole)?;
                let parts = self.each(items)?;
                self.push(ExprKind::Tuple { label, parts }, whole.span())
            }
        };
        let Some(written) = &brackets.annotation else { return Ok(inner) };
        let annotation = self.written_type(written, self.products())?.0;
        Ok(self.push(ExprKind::Ascribe { value: inner.id, annotation }, whole.span()))
    }

    fn each(&mut self, items: &[Vec<Link>]) -> Result<Box<[ExprId]>, Fault> {
        items.iter().map(|item| Ok(self.chain(item)?.id)).collect()
    }

    fn array(&mut self, Brackets { open, items, close, .. }: &Brackets) -> Result<Operand, Fault> {
        let whole = Head { token: open.join(close.token), ..*close };
        let label = self.label("array", Role::Constructor, whole)?;
        let items = self.each(items)?;
        Ok(self.push(ExprKind::NewArray { label, length: None, items }, whole.span()))
    }

    /// `a.(i)` or `s.[i]`
    pub(super) fn element(
        &mut self,
        of: Operand,
        dot: Span,
        index: &Brackets,
    ) -> Result<Operand, Fault> {
        let head = Head { token: dot.join(index.close.token), ..index.close };
        let ([only], None, Kind::CloseParen | Kind::CloseBracket) =
            (&index.items[..], &index.annotation, head.kind)
        else {
            return Err(Fault::new(Code::Syntax, head.token, "expected one index here").help(
                "An element of an array is `a.(i)`, and a character of a string is `s.[i]`.",
            ));
        };
        let (index, span) = (self.chain(only)?, of.span.join(head.span()));
        if head.kind == Kind::CloseBracket {
            return self.built_in_named("String.get", head, &[of, index], span);
        }
        let label = self.label("read", Role::Destructor, head)?;
        Ok(self.push(ExprKind::Element { label, array: of.id, index: index.id, value: None }, span))
    }

    fn list(&mut self, Brackets { open, items, close, .. }: &Brackets) -> Result<Operand, Fault> {
        if let (Some(label), [_, ..]) = (close.label, &items[..]) {
            return Err(Fault::new(Code::Label, label, "a list in brackets has several cells")
                .help("To name them, spell the list out: `a ::^L b ::^M []^N`."));
        }
        let mut cells = Vec::with_capacity(items.len());
        for item in items {
            let item = self.chain(item)?;
            let expr = &self.program.exprs[item.id];
            if matches!(expr.kind, ExprKind::Seq { .. }) && expr.span == item.span {
                return Err(Fault::new(Code::Syntax, item.span, "this `;` ends no item")
                    .help("Put brackets around the item before it, or write `[(a; b)]` if a sequence is meant."));
            }
            let start = if cells.is_empty() { *open } else { item.span };
            let label = self.unnamed("cons", Role::Constructor, start.join(item.span));
            cells.push((label, item.id, start));
        }
        let start = if items.is_empty() { *open } else { close.token };
        let end = Head { token: start.join(close.token), ..*close };
        let label = self.label("nil", Role::Constructor, end)?;
        let mut list = self.push(ExprKind::Nil { label }, end.span());
        for (label, head, start) in cells.into_iter().rev() {
            list = self.push(ExprKind::Cons { label, head, tail: list.id }, start.join(list.span));
        }
        Ok(list)
    }

    pub(super) fn project(
        &mut self,
        of: Operand,
        dot: Span,
        index: Head,
    ) -> Result<Operand, Fault> {
        let head = Head { token: dot.join(index.token), ..index };
        if self.is_ml() {
            return Err(Fault::new(Code::Syntax, head.token, "a tuple's parts have no numbers")
                .help("Write `fst p` or `snd p`, or take it apart: `let (a, b) = p in`."));
        }
        let (side, stem) = match self.raw(index.token) {
            "1" => (Side::Left, "fst"),
            "2" => (Side::Right, "snd"),
            _ => {
                return Err(Fault::new(Code::Syntax, head.token, "a pair has no such part")
                    .help("The parts of a pair are `p.1` and `p.2`."));
            }
        };
        let label = self.label(stem, Role::Destructor, head)?;
        Ok(self.push(ExprKind::Proj { label, side, pair: of.id }, of.span.join(head.span())))
    }
}
