//! The program as it was written, with its regions put in.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::diagnostic::Fault;
use crate::eval::{Plans, RegionId};
use crate::limits;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{ExprId, ExprKind, Order, Program};

pub struct Annotated {
    pub text: String,
    /// Regions are numbered from 1 by first appearance. Those inside library functions come last.
    pub numbers: IndexVec<RegionId, usize>,
    /// Where each region is first named, and where each expression has gone.
    pub namings: FxHashMap<RegionId, Span>,
    pub places: FxHashMap<ExprId, Span>,
}

enum Piece<'a> {
    Text(&'a str),
    Regions(Vec<RegionId>),
    /// With its parent.
    Expr(ExprId, Option<ExprId>),
    End(ExprId, usize),
}

struct Writer<'a> {
    program: &'a Program,
    source: &'a str,
    plans: &'a Plans,
}

pub fn annotate(program: &Program, source: &str, plans: &Plans) -> Result<Annotated, Fault> {
    let (writer, whole) =
        (Writer { program, source, plans }, program.exprs[program.root()].span.range());
    let (text, namings, places) = Default::default();
    let mut out = Annotated { text, numbers: index_vec![0; plans.depths.len()], namings, places };
    let mut pending = vec![
        Piece::Text(&source[whole.end..]),
        Piece::Expr(program.root(), None),
        Piece::Text(&source[..whole.start]),
    ];
    while let Some(piece) = pending.pop() {
        match piece {
            _ if out.text.len() > limits::WRITTEN_BYTES => {
                return Err(limits::exceeded(
                    Span::default(),
                    limits::WRITTEN_BYTES,
                    "bytes in the new program",
                ));
            }
            Piece::Text(text) => out.text += text,
            Piece::End(expr, start) => {
                _ = out.places.insert(expr, Span::new(start, out.text.len()))
            }
            Piece::Expr(expr, parent) => {
                pending.push(Piece::End(expr, out.text.len()));
                pending.extend(writer.pieces(expr, parent).into_iter().rev());
            }
            Piece::Regions(regions) => {
                for (index, region) in regions.into_iter().enumerate() {
                    out.text += if index > 0 { " " } else { "" };
                    if out.numbers[region] == 0 {
                        out.numbers[region] = out.namings.len() + 1;
                    }
                    let start = out.text.len();
                    out.text += &format!("r{}", out.numbers[region]);
                    out.namings.entry(region).or_insert(Span::new(start, out.text.len()));
                }
            }
        }
    }
    let unseen = out.numbers.iter_mut().filter(|number| **number == 0);
    unseen.zip(out.namings.len() + 1..).for_each(|(number, next)| *number = next);
    Ok(out)
}

fn bracketed<'a>(pieces: Vec<Piece<'a>>, is_wanted: bool) -> Vec<Piece<'a>> {
    let [open, close] = ["(", ")"].map(|bracket| is_wanted.then_some(Piece::Text(bracket)));
    open.into_iter().chain(pieces).chain(close).collect()
}

fn in_square_brackets<'a>(regions: Vec<RegionId>) -> impl Iterator<Item = Piece<'a>> {
    let count = if regions.is_empty() { 0 } else { 3 };
    [Piece::Text("["), Piece::Regions(regions), Piece::Text("]")].into_iter().take(count)
}

impl<'a> Writer<'a> {
    fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.program.exprs[expr].kind
    }

    fn span(&self, expr: ExprId) -> Span {
        self.program.exprs[expr].span
    }

    /// Whether it is a parameter after a name or after another parameter, with no `\` or `fun` of its own.
    fn is_sugar(&self, expr: ExprId) -> bool {
        let text = &self.source[self.span(expr).range()];
        let word = text.split(|c: char| !c.is_alphanumeric() && c != '_').next();
        let has_keyword =
            text.starts_with(['\\', 'λ', '𝜆', '𝛌']) || matches!(word, Some("fun" | "function"));
        matches!(self.kind(expr), ExprKind::Lam { label, .. } if !has_keyword && !self.program.labels[*label].is_library)
    }

    fn pieces(&self, id: ExprId, parent: Option<ExprId>) -> Vec<Piece<'a>> {
        let (expr, plan, span) = (&self.program.exprs[id], &self.plans.of_expr[id], self.span(id));
        let inside = || (expr.first.index()..=id.index()).rev().map(ExprId::new);
        let is_library = |it: ExprId| {
            self.kind(it).labels().iter().any(|&label| self.program.labels[label].is_library)
        };
        if span.start == span.end {
            return Vec::new();
        } else if inside().all(|it| self.span(it) == span) && inside().any(is_library) {
            // It has no text of its own, so it shows only the regions that it gets from outside.
            let plans = || inside().map(|it| &self.plans.of_expr[it]);
            let mut regions: Vec<_> =
                plans().flat_map(|it| it.at.iter().chain(&it.arguments)).copied().collect();
            regions.retain(|region| {
                !plans().any(|it| it.locals.contains(region) || it.parameters.contains(region))
            });
            regions.order();
            regions.dedup();
            return [Piece::Text(&self.source[span.range()])]
                .into_iter()
                .chain(in_square_brackets(regions))
                .collect();
        }
        let (before, after) = (
            self.source[..span.range().start].trim_end(),
            self.source[span.range().end..].trim_start(),
        );
        let has_brackets = before.ends_with('(') && after.starts_with(')');
        let outer = parent.map(|parent| (self.kind(parent), parent));
        let is_listed = |parent: ExprId| {
            self.source[self.span(parent).range()].starts_with(['(', '[', '{'])
                && !matches!(self.kind(parent), ExprKind::App { .. } | ExprKind::Arith { .. })
        };
        let is_operand =
            outer.is_some_and(|(kind, parent)| kind.order() == Order::Strict && !is_listed(parent));
        let is_open = outer.is_none_or(|(kind, parent)| {
            matches!(kind, ExprKind::Let { .. })
                || kind.order() != Order::Strict && self.span(parent).end == span.end
        });

        let mut pieces = self.own_text(id);
        pieces.extend(in_square_brackets(plan.arguments.clone()));
        // The cells of `[a, b]` have one region, which is said once.
        let is_tail = matches!(outer, Some((&ExprKind::Cons { tail, .. }, _)) if tail == id);
        let is_later_cell =
            is_tail && (before.ends_with([',', ';']) || self.source[span.range()].starts_with(']'));
        if let Some(region) = plan.at.filter(|_| !is_later_cell) {
            let is_atom = expr.first == id || is_listed(id) && expr.kind.order() == Order::Strict;
            pieces = bracketed(pieces, !is_atom);
            pieces.extend([Piece::Text(" at "), Piece::Regions(vec![region])]);
            pieces = bracketed(pieces, is_operand && !has_brackets && plan.locals.is_empty());
        }
        if !plan.locals.is_empty() {
            pieces.splice(
                ..0,
                [
                    Piece::Text("letregion "),
                    Piece::Regions(plan.locals.clone()),
                    Piece::Text(" in "),
                ],
            );
            pieces = bracketed(pieces, !is_open && !has_brackets);
        }
        let follows_name =
            self.is_sugar(id) && outer.is_some_and(|it| !matches!(it.0, ExprKind::Lam { .. }));
        pieces.splice(..0, follows_name.then_some(Piece::Text("= ")));
        pieces
    }

    /// Its text, with its children in their places.
    fn own_text(&self, id: ExprId) -> Vec<Piece<'a>> {
        let (kind, span, language) = (self.kind(id), self.span(id), self.program.language);
        let (mut children, mut pieces, mut at) = (kind.children(), Vec::new(), span.range().start);
        let mut copy = None;
        if let ExprKind::Let { binder, value, body } = *kind {
            let name = self.program.binders[binder].span;
            // A definition that is used at several shapes has been copied, and the copies have one text.
            let is_copy = matches!(*self.kind(body), ExprKind::Let { binder, .. } if self.program.binders[binder].span == name);
            copy = is_copy.then(|| children.pop()).flatten();
            let parameters = self.plans.of_expr[self.program.definiens(value)].parameters.clone();
            if span.covers(name) && !parameters.is_empty() {
                pieces.push(Piece::Text(&self.source[at..name.range().end]));
                pieces.extend(in_square_brackets(parameters));
                at = name.range().end;
            }
        }
        children.order_by_key(|&child| self.span(child).start);
        pieces.extend(self.is_sugar(id).then(|| Piece::Text(language.choose("\\", "fun "))));
        for mut child in children {
            // The `fix` of a `let rec` starts at `rec`, before the name.
            if let ExprKind::Fix { body, .. } = *self.kind(child)
                && self.span(child).range().start < at
            {
                child = body;
            }
            let Some(gap) = self
                .source
                .get(at..self.span(child).range().start)
                .filter(|_| span.covers(self.span(child)))
            else {
                continue;
            };
            let arrow = Piece::Text(language.choose(".", " ->"));
            pieces.extend(match (kind, gap.rsplit_once('=').filter(|_| self.is_sugar(id))) {
                (ExprKind::Lam { .. }, _) if self.is_sugar(child) => {
                    vec![Piece::Text(gap.trim_end()), arrow, Piece::Text(" ")]
                }
                (_, Some((parameter, rest))) => {
                    vec![Piece::Text(parameter.trim_end()), arrow, Piece::Text(rest)]
                }
                _ => vec![Piece::Text(gap)],
            });
            pieces.push(Piece::Expr(child, Some(id)));
            at = self.span(child).range().end;
        }
        match copy {
            Some(next) => pieces
                .extend([Piece::Text(language.choose(" in\n", "\n")), Piece::Expr(next, Some(id))]),
            None => pieces.push(Piece::Text(&self.source[at..span.range().end])),
        }
        pieces
    }
}
