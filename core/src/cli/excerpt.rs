//! Diagnostics, with the source that they point at.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::adapter::strip_str;
use labelflow::{Diagnostic, Related, Severity, Span};

use crate::input::Input;
use crate::terminal::{visible, visible_character};

/// The characters of a long line that are shown before and after the start of a place.
const BEFORE: usize = 70;
const AFTER: usize = 90;

pub fn render(input: &Input, diagnostic: &Diagnostic) -> String {
    let Diagnostic { line, column, span, .. } = *diagnostic;
    let mut origin = input.name.clone();
    let mut places = Vec::new();
    // An empty span at the start stands for the input as a whole.
    if span != Span::default() {
        origin += &format!(":{line}:{column}");
        places.push((span, line, AnnotationKind::Primary, None));
    }
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR.with_name(origin + ": error"),
        Severity::Warning => Level::WARNING.with_name(origin + ": warning"),
        _ => Level::NOTE.with_name(origin + ": note"),
    };
    let title = level.primary_title(visible(&diagnostic.message)).id(diagnostic.code.name());
    for related in &diagnostic.related {
        let message = Some(visible(&related.message));
        if related.file.is_none() {
            places.push((related.span, related.line, AnnotationKind::Context, message));
        }
    }
    places.retain(|(span, ..)| input.text.get(span.range()).is_some());
    places.sort_by_key(|(span, ..)| span.start);

    let mut group = Group::with_title(title);
    let mut places = places.into_iter().peekable();
    while let Some(&(first, line, ..)) = places.peek() {
        let window = Window::around(&input.text, first.start as usize);
        let mut snippet = Snippet::source(window.text()).line_start(line as usize);
        while let Some((span, _, kind, message)) = places.next_if(|place| window.shows(place.0)) {
            snippet = snippet.annotation(kind.span(window.range(span)).label(message));
        }
        group = group.element(snippet);
    }
    if !diagnostic.text.path.is_empty() {
        let path = format!("the path is {}", visible(&diagnostic.text.path.join(" -> ")));
        group = group.element(Level::NOTE.message(path));
    }
    for Related { file, line, column, .. } in &diagnostic.related {
        let place = file.as_ref().map(|file| format!("it is at {}:{line}:{column}", visible(file)));
        group = group.elements(place.map(|place| Level::NOTE.message(place)));
    }
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(visible(help)));
    let text = Renderer::styled().term_width(4 * (BEFORE + AFTER)).render(&[group.elements(help)]);
    // Between snippets the renderer leaves a line for the next file's name, and there is no other.
    let lines = text.lines().filter(|line| strip_str(line).to_string().trim() != ":::");
    lines.collect::<Vec<_>>().join(
        "
",
    )
}

/// A piece of the source on one short line.
pub fn inline(source: &str, span: Span) -> String {
    const LONGEST: usize = 48;
    let words = source[span.range()].split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let mut text: Vec<char> = words.map(visible_character).take(LONGEST + 2).collect();
    text.pop();
    if text.len() > LONGEST {
        text.splice(LONGEST - 1.., ['…']);
    }
    text.into_iter().collect()
}

/// A line of the source, or as much of it as is worth showing.
struct Window<'a> {
    source: &'a str,
    start: usize,
    end: usize,
}

impl<'a> Window<'a> {
    fn around(source: &'a str, offset: usize) -> Self {
        fn length(characters: impl Iterator<Item = char>, most: usize) -> usize {
            characters.take(most).take_while(|&c| c != '\n' && c != '\r').map(char::len_utf8).sum()
        }
        let start = offset - length(source[..offset].chars().rev(), BEFORE);
        Window { source, start, end: offset + length(source[offset..].chars(), AFTER) }
    }

    fn shows(&self, span: Span) -> bool {
        (self.start..=self.end).contains(&(span.start as usize))
    }

    /// The window's text as far as a byte offset of the source.
    fn text_before(&self, offset: usize) -> String {
        let before = self.source[..self.start].chars().next_back();
        format!("{}{}", cut_mark(before), visible(&self.source[self.start..offset.min(self.end)]))
    }

    fn text(&self) -> String {
        self.text_before(self.end) + cut_mark(self.source[self.end..].chars().next())
    }

    fn range(&self, span: Span) -> Range<usize> {
        self.text_before(span.start as usize).len()..self.text_before(span.end as usize).len()
    }
}

/// What to show at an end of a window, given the character beyond it.
fn cut_mark(beyond: Option<char>) -> &'static str {
    if matches!(beyond, None | Some('\n' | '\r')) { "" } else { "…" }
}
