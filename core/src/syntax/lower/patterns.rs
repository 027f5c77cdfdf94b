//! From a written pattern to its pieces.
//!
//! A `match` of the core only takes values apart. A part of a pattern that must first open a package
//! or read a mutable field becomes a variable, and is left to a [`Step`] inside the arm.

use super::state::{Action, Constructor, Lowered, Step, Uses};
use super::{Lowering, unsupported};
use crate::diagnostic::{Code, Fault};
use crate::limits::{self, NESTING};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::declarations::MakerId;
use crate::syntax::literals;
use crate::syntax::pattern::{Piece, PieceKind};
use crate::syntax::token::{Kind, LITERALS, Token};
use crate::syntax::tree::{self, PatternKind, PatternLink};
use crate::words::quote;

/// The variables of the pattern at hand. Until its arm is made, a piece gives one by its `BinderId`.
#[derive(Default)]
pub struct Variables {
    named: Vec<BinderId>,
    /// Each name that the alternative at hand has bound.
    seen: Vec<BinderId>,
    alternatives: usize,
}

impl Lowering<'_> {
    pub(super) fn whole_pattern(&mut self, pattern: &tree::Pattern) -> Result<Lowered, Fault> {
        let mut out = Lowered::default();
        self.pattern(pattern, &mut Variables::default(), &mut out)?;
        Ok(out)
    }

    fn pattern(
        &mut self,
        pattern: &tree::Pattern,
        variables: &mut Variables,
        out: &mut Lowered,
    ) -> Result<(), Fault> {
        let (start, span) = (out.pieces.len(), pattern.span);
        let kind = match &pattern.kind {
            PatternKind::Word(word) if LITERALS.contains(word.kind) => {
                PieceKind::Literal(self.literal_value(None, word.kind, word.span)?)
            }
            PatternKind::Word(word)
                if matches!(word.kind, Kind::Capital | Kind::Path | Kind::Inl | Kind::Inr) =>
            {
                return self.constructed(*word, None, span, variables, out);
            }
            PatternKind::Word(word) if self.raw(word.span) == "_" => PieceKind::Any,
            PatternKind::Word(word) => {
                PieceKind::Variable(self.pattern_variable(word.span, variables)?.raw())
            }
            PatternKind::Negative(digits) => {
                PieceKind::Literal(self.literal_value(Some(span), digits.kind, digits.span)?)
            }
            PatternKind::Range(one, other) => {
                let [one, other] = [one, other].map(|end| literals::unquote(self.raw(*end))[0]);
                PieceKind::Range(one.min(other), one.max(other))
            }
            PatternKind::Applied(word, argument) => {
                return self.constructed(*word, Some(argument), span, variables, out);
            }
            PatternKind::Brackets(inner, written) => {
                match inner {
                    Some(inner) => self.pattern(inner, variables, out)?,
                    None => out.end(PieceKind::Literal(Literal::Unit), start, span),
                }
                let Some(written) = written else { return Ok(()) };
                PieceKind::Typed(self.written_type(written, self.products())?.0)
            }
            PatternKind::List(items) => {
                let starts = self.each_pattern(items.iter(), variables, out)?;
                out.end(PieceKind::Nil, out.pieces.len(), span);
                starts.into_iter().rev().for_each(|start| out.end(PieceKind::Cons, start, span));
                return Ok(());
            }
            PatternKind::Record(fields) => {
                return self.record_pattern(fields, span, variables, out);
            }
            PatternKind::Chain(first, links) => {
                return self.pattern_chain(first, links, variables, out);
            }
        };
        out.end(kind, start, span);
        Ok(())
    }

    /// Gives the place where each starts.
    fn each_pattern<'p>(
        &mut self,
        patterns: impl Iterator<Item = &'p tree::Pattern>,
        variables: &mut Variables,
        out: &mut Lowered,
    ) -> Result<Vec<usize>, Fault> {
        let mut starts = Vec::new();
        for pattern in patterns {
            starts.push(out.pieces.len());
            self.pattern(pattern, variables, out)?;
        }
        Ok(starts)
    }

    /// The alternatives of an `|` bind the same variables.
    fn pattern_variable(
        &mut self,
        name: Span,
        variables: &mut Variables,
    ) -> Result<BinderId, Fault> {
        let known = self.names.variables.get(&self.text(name)).and_then(|meaning| meaning.binder());
        let binder = match known.filter(|known| variables.named.binary_search(known).is_ok()) {
            Some(known) if variables.seen.contains(&known) => {
                let message = format!("{} is bound twice in this pattern", quote(self.raw(name)));
                return Err(Fault::new(Code::Syntax, name, message)
                    .related(self.program.binders[known].span, "it is bound here too")
                    .help(
                        "Give each part a name of its own, and compare them with `when x = y`.",
                    ));
            }
            Some(known) => known,
            None => {
                variables.named.push(self.bind(name, Uses::Share));
                self.program.binders.last_idx()
            }
        };
        variables.seen.push(binder);
        Ok(binder)
    }

    /// `::` binds tightest, then `,`, then `|`, and `as` takes all that is before it.
    fn pattern_chain(
        &mut self,
        first: &tree::Pattern,
        links: &[PatternLink],
        variables: &mut Variables,
        out: &mut Lowered,
    ) -> Result<(), Fault> {
        let is_bar = |link: &PatternLink| matches!(link, PatternLink::Infix(Kind::Bar, _));
        let (start, seen) = (out.pieces.len(), variables.seen.len());
        // Where the operands of each operator start, as places in the pieces and in the text.
        let mut starts: [Vec<(usize, Span)>; 3] =
            std::array::from_fn(|_| vec![(start, first.span)]);
        let mut bound: Option<Vec<BinderId>> = None;
        let (mut span, mut aliases) = (first.span, 0);
        let has_bar = links.iter().any(is_bar);
        variables.alternatives += usize::from(has_bar);
        self.pattern(first, variables, out)?;
        for link in links.iter().map(Some).chain([None]) {
            let ended = match link {
                Some(PatternLink::Infix(Kind::Cons, _)) => 0,
                Some(PatternLink::Infix(Kind::Comma, _)) => 1,
                Some(PatternLink::Infix(..)) => 2,
                Some(PatternLink::Alias(_)) | None => 3,
            };
            if ended >= 2 && (bound.is_some() || ended == 2) {
                let mut own = variables.seen.split_off(seen);
                own.order();
                self.check_alike(bound.get_or_insert_with(|| own.clone()), &own, span)?;
                variables.seen.extend(bound.take_if(|_| ended == 3).unwrap_or_default());
            }
            for (level, starts) in starts.iter_mut().enumerate().take(ended) {
                let count = starts.len() as u32;
                let (kind, wholes) = match level {
                    0 => (PieceKind::Cons, count - 1),
                    1 => (PieceKind::Tuple(count), u32::from(count > 1)),
                    _ => (PieceKind::Or(count), u32::from(count > 1)),
                };
                for &(start, from) in starts[..wholes as usize].iter().rev() {
                    out.end(kind, start, Span { start: from.start, ..span });
                }
                starts.clear();
            }
            match link {
                None => {}
                Some(PatternLink::Infix(_, operand)) => {
                    starts
                        .iter_mut()
                        .take(ended + 1)
                        .for_each(|it| it.push((out.pieces.len(), operand.span)));
                    span = span.join(operand.span);
                    self.pattern(operand, variables, out)?;
                }
                Some(PatternLink::Alias(name)) => {
                    (span, aliases) = (span.join(*name), aliases + 1);
                    if aliases > NESTING {
                        return Err(limits::exceeded(*name, NESTING, "levels of nesting"));
                    }
                    let binder = self.pattern_variable(*name, variables)?;
                    // Its fields are read from the opening that the pattern has made.
                    if let [Piece { kind: PieceKind::Variable(holder), .. }] = out.pieces[start..] {
                        self.openings.share(BinderId::from_raw(holder), binder);
                    }
                    out.end(PieceKind::Alias(binder.raw()), start, span);
                    starts.iter_mut().for_each(|it| it.push((start, first.span)));
                }
            }
        }
        variables.alternatives -= usize::from(has_bar);
        Ok(())
    }

    fn check_alike(&self, one: &[BinderId], other: &[BinderId], span: Span) -> Result<(), Fault> {
        let only = |own: &[BinderId], rest: &[BinderId]| {
            own.iter().copied().find(|it| rest.binary_search(it).is_err())
        };
        let Some(binder) = only(one, other).or_else(|| only(other, one)) else { return Ok(()) };
        let variable = &self.program.binders[binder];
        let message = format!("{} is bound on only one side of this `|`", quote(&variable.name));
        Err(Fault::new(Code::Unbound, span, message)
            .related(variable.span, "it is bound here")
            .help("Bind the same names on both sides, or write `_` in its place."))
    }

    fn constructed(
        &mut self,
        word: Token,
        argument: Option<&tree::Pattern>,
        span: Span,
        variables: &mut Variables,
        out: &mut Lowered,
    ) -> Result<(), Fault> {
        let start = out.pieces.len();
        if let (Kind::Inl | Kind::Inr, Some(argument)) = (word.kind, argument) {
            self.pattern(argument, variables, out)?;
            out.end(
                PieceKind::Inject(if word.kind == Kind::Inl { Side::Left } else { Side::Right }),
                start,
                span,
            );
            return Ok(());
        }
        let constructor = self
            .constructor(word.span)
            .ok_or_else(|| self.unbound(self.raw(word.span), word.span))?;
        let Constructor { maker, record } = constructor;
        let wanted = self.program.declarations.makers[record.unwrap_or(maker)].fields.len();
        let mut inner = argument;
        while let Some(PatternKind::Brackets(Some(within), None)) = inner.map(|it| &it.kind) {
            inner = Some(within);
        }
        let is_any =
            inner.is_some_and(|it| self.plain_name(it).is_some_and(|name| self.raw(name) == "_"));
        let fields_start = out.pieces.len();
        if is_any && wanted != 1 {
            (0..wanted).for_each(|_| out.end(PieceKind::Any, out.pieces.len(), span));
        } else {
            inner.map_or(Ok(()), |inner| self.pattern(inner, variables, out))?;
            // The fields of `Node (l, x, r)` are no tuple.
            let given = match out.pieces[fields_start..].last().map(|piece| piece.kind) {
                Some(PieceKind::Tuple(count)) if wanted > 1 => {
                    out.pieces.pop().map_or(0, |_| count as usize)
                }
                last => last.iter().count(),
            };
            self.check_fields(word.span, wanted, given)?;
        }
        if let Some(record) = record {
            self.end_record(record, start, span, variables, out)?;
        }
        let count = self.program.declarations.makers[maker].fields.len() as u32;
        out.end(PieceKind::Made(maker, count), start, span);
        Ok(())
    }

    fn record_pattern(
        &mut self,
        fields: &[(Span, Option<tree::Pattern>)],
        span: Span,
        variables: &mut Variables,
        out: &mut Lowered,
    ) -> Result<(), Fault> {
        let fields: Vec<_> = fields.iter().filter(|(name, _)| self.raw(*name) != "_").collect();
        let names: Vec<Span> = fields.iter().map(|field| field.0).collect();
        let start = out.pieces.len();
        let mut part = |this: &mut Self,
                        (name, pattern): &(Span, Option<tree::Pattern>),
                        is_mutable: bool,
                        out: &mut Lowered| {
            let (start, steps) = (out.pieces.len(), out.steps.len());
            let punned = tree::Pattern {
                span: *name,
                kind: PatternKind::Word(Token { kind: Kind::Name, span: *name }),
            };
            this.pattern(pattern.as_ref().unwrap_or(&punned), variables, out)?;
            if is_mutable && !matches!(out.pieces[start..], [Piece { kind: PieceKind::Any, .. }]) {
                this.defer(Action::Read, (start, steps), *name, variables, out)?;
            }
            Ok::<(), Fault>(())
        };
        if let [only] = fields[..]
            && self.is_contents(only.0)
        {
            return part(self, only, true, out);
        }
        let (maker, places) = self.record_of(&names, span)?;
        for (index, place) in places.into_iter().enumerate() {
            let is_mutable = self.program.declarations.makers[maker].fields[index].is_mutable;
            match place {
                Some(place) => part(self, fields[place], is_mutable, out)?,
                None => out.end(PieceKind::Any, out.pieces.len(), span),
            }
        }
        self.end_record(maker, start, span, variables, out)
    }

    fn end_record(
        &mut self,
        maker: MakerId,
        start: usize,
        span: Span,
        variables: &Variables,
        out: &mut Lowered,
    ) -> Result<(), Fault> {
        let count = self.program.declarations.makers[maker].fields.len() as u32;
        let looks_inside = out.pieces[start..].iter().any(|piece| piece.kind != PieceKind::Any);
        let Some(data) = self.program.declarations.existential(maker) else {
            out.end(PieceKind::Made(maker, count), start, span);
            return Ok(());
        };
        if !looks_inside {
            out.pieces.truncate(start);
            out.end(PieceKind::Any, start, span);
            return Ok(());
        }
        out.end(PieceKind::Made(maker, count), start, span);
        // The steps of its parts were added after any that began before it.
        let steps =
            out.steps.iter().rposition(|step| !span.covers(step.span)).map_or(0, |last| last + 1);
        let name = self.program.declarations.data[data].name.clone();
        let contents = self.implied(&name, span);
        self.defer(Action::Open(data, contents), (start, steps), span, variables, out)?;
        self.openings.share_opened(out.steps[steps].holder, contents);
        Ok(())
    }

    /// Puts a variable in place of the pieces from `start` on, and leaves them to a step.
    fn defer(
        &mut self,
        action: Action,
        (start, steps): (usize, usize),
        span: Span,
        variables: &Variables,
        out: &mut Lowered,
    ) -> Result<(), Fault> {
        if variables.alternatives > 0 {
            let what = "a mutable field or an existential value in a pattern with `|` is";
            return Err(unsupported(span, what, "Give each alternative an arm of its own."));
        }
        let holder = self
            .implied(if matches!(action, Action::Read) { self.raw(span) } else { "package" }, span);
        out.steps.insert(steps, Step { action, holder, pieces: out.pieces.split_off(start), span });
        out.end(PieceKind::Variable(holder.raw()), start, span);
        Ok(())
    }
}
