//! The user's text and the headers that it includes, in one range of offsets.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::diagnostic::{Diagnostic, Fault, Related, Severity};
use crate::source::{Lines, Span};

struct File {
    /// `None` for the user's own text, which comes first.
    name: Option<String>,
    text: Rc<str>,
    start: usize,
    /// The `#include` in the user's text that leads to it.
    included_at: Span,
}

pub struct Files(Vec<File>);

impl Files {
    pub fn new(text: &str) -> Files {
        Files(vec![File { name: None, text: text.into(), start: 0, included_at: Span::default() }])
    }

    /// The offset that the next file will start at.
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |file| file.start + file.text.len() + 1)
    }

    pub fn add(&mut self, name: &str, text: Rc<str>, included_at: Span) {
        let (start, included_at) = (self.end(), self.in_own_text(included_at));
        self.0.push(File { name: Some(name.to_owned()), text, start, included_at });
    }

    fn index(&self, span: Span) -> usize {
        self.0.partition_point(|file| file.start <= span.start as usize) - 1
    }

    pub fn own_text(&self) -> &str {
        &self.0[0].text
    }

    /// The header that a span is in, if any.
    pub fn header(&self, span: Span) -> Option<&str> {
        self.0[self.index(span)].name.as_deref()
    }

    /// What covers both spans, or just the first if they are in two files.
    pub fn join(&self, first: Span, last: Span) -> Span {
        if self.index(first) == self.index(last) { first.join(last) } else { first }
    }

    /// A place in a header is shown at its `#include`.
    pub fn in_own_text(&self, span: Span) -> Span {
        let file = &self.0[self.index(span)];
        if file.name.is_none() { span } else { file.included_at }
    }

    pub fn text(&self, span: Span) -> &str {
        let File { text, start, .. } = &self.0[self.index(span)];
        text.get(span.start as usize - start..span.end as usize - start).unwrap_or_default()
    }

    pub fn places(&self) -> Places<'_> {
        Places { files: self, lines: self.0.iter().map(|_| OnceCell::new()).collect() }
    }
}

/// Turns spans into what reports show.
pub struct Places<'a> {
    pub files: &'a Files,
    lines: Vec<OnceCell<Lines<'a>>>,
}

impl<'a> Places<'a> {
    fn lines(&self, index: usize) -> &Lines<'a> {
        self.lines[index].get_or_init(|| Lines::new(&self.files.0[index].text))
    }

    pub fn at(&self, span: Span, message: impl Into<String>) -> Related {
        let index = self.files.index(span);
        let File { name, start, .. } = &self.files.0[index];
        let (line, column) = self.lines(index).locate(span.start - *start as u32);
        let (span, message) = (self.files.in_own_text(span), message.into());
        Related { message, line, column, span, file: name.clone() }
    }

    pub fn line(&self, span: Span) -> u32 {
        self.at(span, "").line
    }

    /// A few words of the text, on one line.
    pub fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 36;
        let mut letters = self.files.text(span).split_whitespace().flat_map(|word| {
            std::iter::once(' ').chain(word.chars().filter(|&c| !crate::words::is_invisible(c)))
        });
        let start: String = letters.by_ref().skip(1).take(LONGEST).collect();
        if letters.next().is_some() { start + "…" } else { start }
    }

    pub fn diagnostic(&self, mut fault: Fault, severity: Severity) -> Diagnostic {
        let inside = self.at(fault.span, "here, in the header");
        let related = std::mem::take(&mut fault.related);
        let related = related.into_iter().map(|(span, message)| self.at(span, message));
        fault.span = inside.span;
        let related = inside.file.is_some().then_some(inside).into_iter().chain(related).collect();
        Diagnostic { severity, related, ..fault.locate(self.lines(0)) }
    }
}
