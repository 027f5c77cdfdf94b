//! Variables, literals, brackets and projections.

use super::{Lowering, Operand, Uses, not_lowered};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::token::{Kind, NAMES};
use crate::syntax::tree::{Atom, Brackets, Head};
use crate::syntax::{habits, lookalikes};
use crate::words::quote;

impl Lowering<'_> {
    pub(super) fn atom(&mut self, atom: &Atom) -> Result<Operand, Fault> {
        match atom {
            Atom::Word(head) => self.word(*head),
            Atom::Negative { minus, digits } => self.integer(Some(*minus), *digits),
            Atom::Brackets(list) if list.close.kind == Kind::CloseBracket => self.list(list),
            Atom::Brackets(brackets) => self.round_brackets(brackets),
        }
    }

    #[expect(
        clippy::wildcard_enum_match_arm,
        reason = "the grammar lets few kinds of token through"
    )]
    fn word(&mut self, head: Head) -> Result<Operand, Fault> {
        match head.kind {
            Kind::Int => self.integer(None, head),
            Kind::Unknown => self.literal("int", Literal::Unknown, head),
            Kind::True => self.literal("true", Literal::Bool(true), head),
            Kind::False => self.literal("false", Literal::Bool(false), head),
            Kind::NewLock => {
                let label = self.label("lock", Role::Constructor, head)?;
                Ok(self.push(ExprKind::NewLock { label }, head.span()))
            }
            name if NAMES.contains(name) => self.variable(head),
            other => not_lowered(other),
        }
    }

    fn integer(&mut self, minus: Option<Span>, digits: Head) -> Result<Operand, Fault> {
        let token = minus.unwrap_or(digits.token).join(digits.token);
        let magnitude = self.source[digits.token.range()].parse::<i128>().ok();
        let value = magnitude.map(|magnitude| if minus.is_some() { -magnitude } else { magnitude });
        let Some(value) = value.and_then(|value| i64::try_from(value).ok()) else {
            return Err(Fault::new(Code::Syntax, token, "this integer does not fit in 64 bits")
                .help("The largest is 9223372036854775807. For an unknown integer, write `...`."));
        };
        self.literal("int", Literal::Int(value), Head { token, ..digits })
    }

    fn literal(
        &mut self,
        stem: &'static str,
        value: Literal,
        head: Head,
    ) -> Result<Operand, Fault> {
        let label = self.label(stem, Role::Constructor, head)?;
        Ok(self.push(ExprKind::Literal { label, value }, head.span()))
    }

    fn variable(&mut self, head: Head) -> Result<Operand, Fault> {
        let name = self.text(head.token);
        let Some((binder, uses)) = self.variables.get(&name).filter(|_| name != "_") else {
            return Err(self.unbound(&name, head.token));
        };
        let site = match (uses, head.label) {
            (Uses::Instantiate, _) => Some(self.site(name, head)?),
            (Uses::Share, None) => None,
            (Uses::Share, Some(label)) => {
                let message = format!("this use of {} is not an instantiation site", quote(&name));
                return Err(Fault::new(Code::Label, label, message)
                    .related(self.program.binders[binder].span, "it is bound here, with one type")
                    .help(
                        "Only a use of a name defined by `let f` or `fix f` is a site. \
                         To name a call, write `f @^L x`.",
                    ));
            }
        };
        Ok(self.push(ExprKind::Var { binder, site }, head.span()))
    }

    #[cold]
    fn unbound(&self, name: &str, span: Span) -> Fault {
        let fault = Fault::new(Code::Unbound, span, format!("{} is not defined", quote(name)));
        let same = |other: &Span| self.text(*other) == name;
        if let Some(help) = habits::foreign_name(name) {
            fault.help(help)
        } else if let Some(definition) = self.defining.iter().copied().rfind(same) {
            let help = "A definition that uses itself starts with `let rec`.";
            fault.related(definition, "this is not in scope until its `in`").help(help)
        } else if let Some(ended) = self.program.binders.iter().rfind(|other| other.name == name) {
            let help = "Move this use into that scope, or the definition further out.";
            fault.related(ended.span, "the scope of this one has ended").help(help)
        } else if let Some(help) = self.lookalike(name) {
            fault.help(help)
        } else if let Some(near) = self.variables.nearest(name, &habits::OPERAND_KEYWORDS) {
            fault.help(format!("Did you mean {}?", quote(near)))
        } else {
            fault.help(format!(
                "Define it first: {} and then its value.",
                quote(&format!("let {name} ="))
            ))
        }
    }

    /// Advice on a name that differs from what was meant only by look-alike characters.
    fn lookalike(&self, name: &str) -> Option<String> {
        let plain = lookalikes::plain(name);
        let mut known = self.program.binders.iter().rev().map(|binder| &binder.name);
        let twin = known.find(|other| {
            !(other.is_ascii() && name.is_ascii())
                && self.variables.get(other).is_some()
                && lookalikes::plain(other) == plain
        });
        let is_word = Kind::keyword(&plain).is_some() || !plain.chars().all(char::is_alphanumeric);
        let meant = twin.or((is_word && plain.is_ascii()).then_some(&plain))?;
        let difference = lookalikes::describe(name).or_else(|| lookalikes::describe(meant))?;
        Some(format!("Did you mean {}? Note that {difference}.", quote(meant)))
    }

    fn round_brackets(&mut self, brackets: &Brackets) -> Result<Operand, Fault> {
        let whole = Head { token: brackets.open.join(brackets.close.token), ..brackets.close };
        match (&brackets.items[..], whole.label) {
            ([], _) => self.literal("unit", Literal::Unit, whole),
            ([inner], None) => Ok(Operand { id: self.chain(inner)?.id, span: whole.token }),
            ([_], Some(label)) => Err(Fault::new(Code::Label, label, "these brackets only group")
                .help("Put the name on the token inside: `1^L`, `a +^L b`, `\\^L x. e`.")),
            ([left, right, ..], _) => {
                let label = self.label("pair", Role::Constructor, whole)?;
                let parts = [self.chain(left)?.id, self.chain(right)?.id].into();
                Ok(self.push(ExprKind::Tuple { label, parts }, whole.span()))
            }
        }
    }

    fn list(&mut self, Brackets { open, items, close }: &Brackets) -> Result<Operand, Fault> {
        if let (Some(label), [_, ..]) = (close.label, &items[..]) {
            return Err(Fault::new(Code::Label, label, "a list in brackets has several cells")
                .help("To name them, spell the list out: `a ::^L b ::^M []^N`."));
        }
        let mut cells = Vec::with_capacity(items.len());
        for item in items {
            let item = self.chain(item)?;
            let expr = &self.program.exprs[item.id];
            if matches!(expr.kind, ExprKind::Seq { .. }) && expr.span == item.span {
                return Err(Fault::new(Code::Syntax, item.span, "`;` does not separate items")
                    .help("Write `[a, b]`, or `[(a; b)]` if a sequence is meant."));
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
        let is_number =
            |text: &str| text.trim_start_matches('-').bytes().all(|c| c.is_ascii_digit());
        if of.span.end == dot.start && is_number(&self.source[of.span.range()]) {
            let span = of.span.join(head.token);
            return Err(Fault::new(Code::Syntax, span, "there are no fractions, only integers")
                .help("Write a whole number, or `...` for an unknown one."));
        }
        let (side, stem) = match &self.source[index.token.range()] {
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
