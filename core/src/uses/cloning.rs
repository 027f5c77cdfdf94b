//! A copy of each function for each of its uses: the non-sticky reading of a polymorphic analysis
//! (Mossin, section 10.1.2). It is done on the text, so that the result reads as the user wrote it.

use std::collections::BTreeMap;

use crate::diagnostic::Fault;
use crate::language::Source;
use crate::limits::{self, Budget};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{self, ExprKind, Program, TokenClass, highlight};

/// Units of work for reading one byte of text again.
const READING: usize = 12;

/// A definition with several uses after it.
struct Shared {
    /// From its `let` to the end of its value.
    heading: Span,
    name: Span,
    /// Its recursive uses, and then the others.
    inner: Vec<Span>,
    outer: Vec<Span>,
    /// The starts of the marks in written types, which look like labels.
    marks: Vec<u32>,
}

pub fn cloned(source: Source) -> Result<String, Fault> {
    let (mut text, mut budget) = (source.text.to_owned(), Budget::new(limits::WORK));
    // The last goes first, since its copies add uses of the earlier ones.
    let mut before = u32::MAX;
    loop {
        let too_large = |_| {
            limits::exceeded(
                Span::default(),
                limits::WORK,
                "units of work to copy each function for each use",
            )
            .help("Do without the copies.")
        };
        budget.spend(READING * text.len()).map_err(too_large)?;
        let source = Source { text: &text, ..source };
        // The analysis reports what is wrong with the text.
        let Ok(program) = syntax::parse_open(source) else { return Ok(text) };
        let Some(shared) = last_shared(&program, &text, before) else { return Ok(text) };
        before = shared.name.start;
        budget
            .spend(READING * shared.heading.range().len() * shared.outer.len())
            .map_err(too_large)?;
        if let Some(copied) = with_copies(source, &shared) {
            text = copied;
        }
    }
}

fn last_shared(program: &Program, text: &str, before: u32) -> Option<Shared> {
    let mut uses: BTreeMap<Span, Vec<Span>> = BTreeMap::new();
    let mut last: Vec<(Span, Span)> = Vec::new();
    for expr in &program.exprs {
        if let ExprKind::Var { binder, .. } = expr.kind {
            uses.entry(program.binders[binder].span).or_default().push(expr.span);
        } else if let ExprKind::Let { binder, value, .. } = expr.kind
            && !program.binders[binder].is_implied
            && matches!(program.exprs[program.definiens(value)].kind, ExprKind::Lam { .. })
        {
            last.push((
                program.binders[binder].span,
                Span { end: program.exprs[value].span.end, ..expr.span },
            ));
        }
    }
    last.order();
    last.into_iter().rev().find_map(|(name, heading)| {
        let mut all = uses.remove(&name).filter(|_| name.start < before)?;
        all.order();
        let (inner, outer): (Vec<Span>, Vec<Span>) =
            all.into_iter().partition(|&it| heading.covers(it));
        let keywords = text.get(heading.start as usize..name.start as usize)?.split_whitespace();
        let is_plain = matches!(keywords.collect::<Vec<_>>()[..], ["let"] | ["let", "rec"]);
        let is_name = !text[name.range()].starts_with('(');
        (outer.len() > 1 && is_plain && is_name).then(|| {
            let marks = program.types.iter().filter_map(|it| Some(it.mark.as_ref()?.1.start));
            Shared {
                heading,
                name,
                inner,
                outer,
                marks: marks.filter(|at| (heading.start..heading.end).contains(at)).collect(),
            }
        })
    })
}

/// The first use keeps the definition, with its written labels, and each other one gets a copy.
fn with_copies(source: Source, shared: &Shared) -> Option<String> {
    let (text, name) = (source.text, &source.text[shared.name.range()]);
    let tokens: Vec<_> = highlight(source)
        .filter(|it| it.0.start >= shared.heading.start && it.1 != TokenClass::Comment)
        .collect();
    let (mut depth, mut end, mut next) = (0, shared.heading.end, "");
    for &(token, class) in &tokens {
        let word = &text[token.range()];
        // The brackets around the value are no part of its span.
        if token.start >= shared.heading.end && depth <= 0 && class != TokenClass::Label {
            next = word;
            break;
        }
        depth += i32::from(matches!(word, "(" | "begin")) - i32::from(matches!(word, ")" | "end"));
        end = end.max(token.end);
    }
    let joint = match next {
        "and" => return None,
        "in" => " in\n",
        _ => "\n",
    };
    let line = text[..shared.heading.start as usize].rsplit('\n').next().unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let mut suffix = String::from("_");
    while (2..=shared.outer.len()).any(|number| text.contains(&format!("{name}{suffix}{number}"))) {
        suffix.push('_');
    }
    let renamed = |span: Span, number: usize| {
        (Span { end: span.start + name.len() as u32, ..span }, format!("{name}{suffix}{number}"))
    };
    let mut edits = BTreeMap::new();
    let mut copies = String::new();
    for (number, &user) in (1..).zip(&shared.outer).skip(1) {
        // A name after `^` may be written only once.
        let labels = tokens.iter().filter(|it| it.1 == TokenClass::Label && it.0.end <= end);
        let labels =
            labels.filter(|it| !shared.marks.iter().any(|at| (it.0.start..it.0.end).contains(at)));
        let mut own = BTreeMap::from_iter(labels.map(|it| (it.0, String::new())));
        own.extend(shared.inner.iter().chain([&shared.name]).map(|&span| renamed(span, number)));
        copies += &format!("{joint}{indent}{}", edited(text, Span { end, ..shared.heading }, &own));
        edits.extend([renamed(user, number)]);
    }
    edits.insert(Span { start: end, end }, copies);
    let copied = edited(text, Span::new(0, text.len()), &edits);
    // A use may stand for a field of its own name, as in `{f}`, which then reads otherwise.
    let is_punned = |user: &Span| {
        text[user.end as usize..].trim_start().starts_with([';', '}'])
            && text[..user.start as usize].trim_end().ends_with(['{', ';'])
    };
    (!shared.outer.iter().any(is_punned)
        && syntax::parse_open(Source { text: &copied, ..source }).is_ok())
    .then_some(copied)
}

fn edited(text: &str, within: Span, edits: &BTreeMap<Span, String>) -> String {
    let (mut result, mut copied) = (String::new(), within.start as usize);
    for (span, new) in edits.iter().filter(|edit| within.covers(*edit.0)) {
        result += text.get(copied..span.start as usize).unwrap_or_default();
        result += new;
        copied = span.end as usize;
    }
    result + &text[copied..within.end as usize]
}
