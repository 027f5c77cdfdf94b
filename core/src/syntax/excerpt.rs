//! An expression on one short line. A long one keeps its outline and loses its depths:
//! `map (twice (…)) [1, 2]`.

use std::collections::VecDeque;

use super::ast::{ExprId, ExprKind, Program};
use super::lexer;
use super::token::Kind;
use crate::source::Span;
use crate::words::is_invisible;

/// Characters in an excerpt.
pub const LONGEST: usize = 22;

/// Subexpressions that are tried. It bounds the work on a long chain of operands.
const TRIED: usize = 16;

#[derive(Clone, Copy)]
pub struct Excerpts<'a> {
    pub program: &'a Program,
    pub source: &'a str,
}

impl Excerpts<'_> {
    /// The text of `expr`, without a package's annotation.
    pub fn of(self, expr: ExprId) -> String {
        let (kind, mut span) = (&self.program.exprs[expr].kind, self.program.exprs[expr].span);
        if let ExprKind::Pack { clause, .. } = kind {
            span.end = clause.start;
        }
        self.part(expr, span)
    }

    /// The part of the text of `expr` that lies in `span`.
    pub fn part(self, expr: ExprId, span: Span) -> String {
        let text = &self.source[span.range()];
        if text.len() <= LONGEST && is_tidy(text) {
            return text.to_owned();
        }
        // All children start as holes, and each is filled, outermost first, if the line has room.
        let mut holes = self.children(expr, span);
        let mut line = self.line(span, &holes);
        let mut waiting: VecDeque<ExprId> = holes.iter().copied().collect();
        for _ in 0..TRIED {
            let Some(hole) = waiting.pop_front() else { break };
            let fill = |inner: Vec<ExprId>| {
                let at = holes.iter().position(|&other| other == hole)?;
                let filled = [&holes[..at], &inner, &holes[at + 1..]].concat();
                let longer = self.line(span, &filled);
                (longer.chars().count() <= LONGEST).then_some((inner, filled, longer))
            };
            let hole_span = self.program.exprs[hole].span;
            let whole = (hole_span.range().len() <= LONGEST).then(|| fill(Vec::new())).flatten();
            let Some((inner, filled, longer)) =
                whole.or_else(|| fill(self.children(hole, hole_span)))
            else {
                continue;
            };
            // What is called says more than its arguments do.
            let is_call = matches!(self.program.exprs[expr].kind, ExprKind::App { .. });
            for &child in &inner {
                match is_call && self.program.exprs[child].span.start == span.start {
                    true => waiting.push_front(child),
                    false => waiting.push_back(child),
                }
            }
            (holes, line) = (filled, longer);
        }
        cut(line)
    }

    /// The children that lie in `span`, in the order of the text.
    fn children(self, expr: ExprId, span: Span) -> Vec<ExprId> {
        let place = |child: ExprId| self.program.exprs[child].span;
        let mut inside: Vec<ExprId> = Vec::new();
        for child in self.program.exprs[expr].kind.children() {
            let at = inside.partition_point(|&other| place(other).end <= place(child).start);
            let overlaps = inside.get(at).is_some_and(|&next| place(next).start < place(child).end);
            if span.covers(place(child)) && !overlaps {
                inside.insert(at, child);
            }
        }
        inside
    }

    fn line(self, span: Span, holes: &[ExprId]) -> String {
        let (mut line, mut start) = (String::new(), span.start);
        for &hole in holes {
            let hole_span = self.program.exprs[hole].span;
            push_code(&mut line, &self.source[start as usize..hole_span.start as usize]);
            line.push('…');
            start = hole_span.end - u32::from(self.closes_a_list(hole));
        }
        push_code(&mut line, &self.source[start as usize..span.end as usize]);
        line.replace("… …", "…").replace("…, …", "…")
    }

    /// Whether this is the rest of a list in brackets, whose text has the `]` but not the `[`.
    pub fn closes_a_list(self, expr: ExprId) -> bool {
        let (kind, span) = (&self.program.exprs[expr].kind, self.program.exprs[expr].span);
        if let ExprKind::Cons { label, head, .. } = *kind {
            let (cell, head) = (self.program.labels[label].span, self.program.exprs[head].span);
            let before = &self.source[cell.start.min(head.start) as usize..head.start as usize];
            cell.covers(head) && !before.starts_with('[')
        } else {
            &self.source[span.range()] == "]"
        }
    }
}

/// Whether text can stand on one line as it is.
fn is_tidy(text: &str) -> bool {
    let pairs = text.as_bytes().windows(2);
    text.bytes().all(|byte| (b' '..=b'~').contains(&byte))
        && pairs.into_iter().all(|pair| !matches!(pair, b"  " | b"//" | b"(*"))
}

/// Adds code with one space for each stretch of blanks and comments, until the line is too long.
fn push_code(line: &mut String, code: &str) {
    let mut end = 0;
    let space = |line: &mut String| {
        if !line.ends_with(' ') {
            line.push(' ');
        }
    };
    for token in lexer::tokens(code).filter(|token| token.kind != Kind::Comment) {
        if line.len() > 4 * LONGEST {
            return;
        }
        if token.span.start > end {
            space(line);
        }
        line.extend(code[token.span.range()].chars().filter(|&letter| !is_invisible(letter)));
        end = token.span.end;
    }
    if (end as usize) < code.len() {
        space(line);
    }
}

/// The start of a line that is too long even with holes in it.
pub fn cut(mut line: String) -> String {
    if let Some((end, _)) = line.char_indices().nth(LONGEST - 1)
        && line.chars().nth(LONGEST).is_some()
    {
        line.truncate(line[..end].trim_end_matches([' ', '…']).len());
        line.push('…');
    }
    line
}
