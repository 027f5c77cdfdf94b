//! An expression on one short line. A long one keeps its outline and loses its depths:
//! `map (twice (…)) [1, 2]`.

use smallvec::SmallVec;

use super::ast::{ExprId, ExprKind, Program};
use super::one_line;
use super::places::PLACE;
use crate::source::Span;

/// Characters in an excerpt.
pub const LONGEST: usize = 22;

// These bound the work on one excerpt, so that a long chain of operands takes linear time.
/// Levels of an outline.
const DEPTH: usize = 3;
/// Arguments of a call, or parameters of a function, that an outline takes as one level.
const SPINE: usize = 6;
/// Bytes of source that are read to fill a line from its start.
const READ: usize = 160;

#[derive(Clone, Copy)]
pub struct Excerpts<'a> {
    pub program: &'a Program,
    pub source: &'a str,
}

/// A stretch that an outline may leave out, and the expression that it is, if it is one.
type Part = (Span, Option<ExprId>);

/// The stretches that are left out.
type Holes = SmallVec<[Span; 8]>;

impl Excerpts<'_> {
    /// The text of `expr`, without a package's annotation.
    pub fn of(self, expr: ExprId) -> String {
        self.within(expr, LONGEST)
    }

    /// The same in at most `room` characters.
    pub(super) fn within(self, expr: ExprId, room: usize) -> String {
        let (kind, mut span) = (&self.program.exprs[expr].kind, self.program.exprs[expr].span);
        if let ExprKind::Pack { clause, .. } = kind {
            span.end = clause.start;
        }
        self.line(expr, span, room)
    }

    /// The part of the text of `expr` that lies in `span`.
    pub fn part(self, expr: ExprId, span: Span) -> String {
        self.line(expr, span, LONGEST)
    }

    fn line(self, expr: ExprId, span: Span, room: usize) -> String {
        let code = &self.source[span.range()];
        let mut line = String::with_capacity(code.len().min(room + 6) + PLACE);
        if code.len() <= room || self.whole(span, room).is_some() {
            one_line::push(&mut line, code);
            line.truncate(line.trim_ascii_end().len());
            return line;
        }
        let mut holes = Holes::new();
        if self.outline(expr, span, room, DEPTH, &mut holes).is_none() {
            one_line::push_start(&mut line, &code[..code.floor_char_boundary(READ)], room);
            line.push('…');
            return cut_to(line, room);
        }
        let mut start = span.start as usize;
        while let Some(next) = holes.iter().filter(|hole| hole.start as usize >= start).min() {
            one_line::push(&mut line, &self.source[start..next.start as usize]);
            line.push('…');
            start = next.end as usize;
        }
        one_line::push(&mut line, &self.source[start..span.end as usize]);
        line.truncate(line.trim_ascii_end().len());
        line
    }

    /// The width of a stretch, if it fits as it is.
    fn whole(self, span: Span, room: usize) -> Option<usize> {
        one_line::width(Some(&self.source[span.range()]).filter(|it| it.len() <= READ)?, room)
    }

    /// Chooses holes so that `span` fits, and gives its width. `None` if that would say nothing.
    fn outline(
        self,
        expr: ExprId,
        span: Span,
        room: usize,
        depth: usize,
        holes: &mut Holes,
    ) -> Option<usize> {
        let mut parts = self.parts(expr, span);
        let (mut spare, mut start) = (room.checked_sub(parts.len())?, span.start);
        let mut says_something = false;
        for next in parts.iter().map(|part| part.0).chain([Span { start: span.end, ..span }]) {
            let between = &self.source[start as usize..next.start as usize];
            spare -= one_line::width(between, spare)?;
            says_something |= between.bytes().any(|byte| byte.is_ascii_alphabetic());
            start = next.end;
        }

        // A call without what is called would mislead.
        let (count, known) = (parts.len(), holes.len());
        let is_call = matches!(self.program.exprs[expr].kind, ExprKind::App { .. });
        if is_call && let Some(&(callee, Some(inner))) = parts.first() {
            let whole = self.whole(callee, spare + 1);
            let outline = || self.outline(inner, callee, spare + 1, depth.checked_sub(1)?, holes);
            spare = spare + 1 - whole.or_else(outline)?;
            parts.remove(0);
        }
        // Parts that fit whole go first, since a name says more than an outline does.
        parts.retain(|&mut (part, inner)| {
            let width = inner.and_then(|_| self.whole(part, spare + 1));
            width.map(|width| spare = spare + 1 - width).is_none()
        });
        says_something |= parts.len() < count;
        for (part, inner) in parts {
            let is_long_chain = |inner: ExprId| {
                part.range().len() > READ
                    && matches!(
                        self.program.exprs[inner].kind,
                        ExprKind::Arith { .. } | ExprKind::Cons { .. }
                    )
            };
            let inner = inner.filter(|&inner| depth > 1 && !is_long_chain(inner));
            match inner.and_then(|inner| self.outline(inner, part, spare + 1, depth - 1, holes)) {
                Some(width) => (spare, says_something) = (spare + 1 - width, true),
                // Only the outermost call must show how many arguments it has had.
                None if is_call && depth < DEPTH && self.widen(&mut holes[known..], part) => {
                    spare += 2
                }
                None => holes.push(part),
            }
        }
        if !says_something {
            holes.truncate(known);
        }
        says_something.then_some(room - spare)
    }

    /// Makes one hole of `… …`, if `next` would be the second.
    fn widen(self, holes: &mut [Span], next: Span) -> bool {
        let is_beside =
            |last: &&mut Span| &self.source[last.end as usize..next.start as usize] == " ";
        holes.last_mut().filter(is_beside).map(|last| last.end = next.end).is_some()
    }

    /// What may be left out of `span`, in the order of the text.
    fn parts(self, mut expr: ExprId, span: Span) -> SmallVec<[Part; 8]> {
        let exprs = &self.program.exprs;
        let mut parts: SmallVec<[Part; 8]> = SmallVec::new();
        for step in 1..=SPINE {
            let spine = self.spine(expr).filter(|_| step < SPINE);
            for child in exprs[expr].kind.children() {
                let mut part = (exprs[child].span, Some(child));
                if self.closes_a_list(child) {
                    part = (Span { end: part.0.end - 1, ..part.0 }, None);
                }
                let at = parts.partition_point(|other| other.0.end <= part.0.start);
                let overlaps = parts.get(at).is_some_and(|next| next.0.start < part.0.end);
                let is_there = span.covers(part.0) && part.0.start < part.0.end;
                if is_there && !overlaps && spine != Some(child) {
                    parts.insert(at, part);
                }
            }
            let Some(next) = spine else { break };
            expr = next;
        }
        parts
    }

    /// The child that was written as more of the same call, or of the same function.
    fn spine(self, expr: ExprId) -> Option<ExprId> {
        let exprs = &self.program.exprs;
        if let ExprKind::App { function, .. } = exprs[expr].kind {
            matches!(exprs[function].kind, ExprKind::App { .. }).then_some(function)
        } else if let ExprKind::Lam { body, .. } = exprs[expr].kind {
            self.lacks_a_lambda(body).then_some(body)
        } else {
            None
        }
    }

    /// Whether this is a function whose text starts at its parameter, as `y` starts one in `\x y. e`.
    pub(super) fn lacks_a_lambda(self, expr: ExprId) -> bool {
        let (kind, span) = (&self.program.exprs[expr].kind, self.program.exprs[expr].span);
        let ExprKind::Lam { param, .. } = *kind else { return false };
        let parameter = self.program.binders[param].span;
        (parameter.start == span.start && &self.source[parameter.range()] != "function")
            || self.source[span.range()].starts_with('(')
    }

    /// Whether this is the rest of a list in brackets, whose text has the `]` but not the `[`.
    pub fn closes_a_list(self, expr: ExprId) -> bool {
        let (kind, span) = (&self.program.exprs[expr].kind, self.program.exprs[expr].span);
        if let ExprKind::Cons { label, head, .. } = *kind {
            let (cell, head) = (self.program.labels[label].span, self.program.exprs[head].span);
            let before = &self.source[cell.start.min(head.start) as usize..head.start as usize];
            cell.covers(head) && !self.program.labels[label].is_library && !before.starts_with('[')
        } else {
            matches!(kind, ExprKind::Nil { .. }) && &self.source[span.range()] == "]"
        }
    }
}

/// The start of a line that is too long even with holes in it.
pub fn cut(line: String) -> String {
    cut_to(line, LONGEST)
}

fn cut_to(mut line: String, room: usize) -> String {
    if line.len() <= room {
        return line;
    }
    let mut beyond = line.char_indices().skip(room.saturating_sub(1));
    if let (Some((end, _)), Some(_)) = (beyond.next(), beyond.next()) {
        line.truncate(line[..end].trim_end_matches([' ', '…']).len());
        line.push('…');
    }
    line
}
