//! A program in the editor's colours, as plain HTML.

use labelflow::internal::{OrderBy, TokenClass, highlight};
use labelflow::{Source, Span};
use yew::prelude::*;

/// The lines of a program, without their line breaks.
pub fn coloured(input: Source) -> Vec<Html> {
    marked_lines(input, &[])
}

/// The same, with a further class on the text of each of `marks`.
pub fn marked_lines(input: Source, marks: &[(Span, &'static str)]) -> Vec<Html> {
    let tokens = highlight(input).filter_map(|(span, class)| Some((span, style_of(class)?)));
    // Each class starts at one offset and ends at another.
    let mut changes: Vec<(usize, bool, &str)> = (tokens.chain(marks.iter().copied()))
        .filter(|(span, _)| span.start < span.end && span.range().end <= input.text.len())
        .flat_map(|(span, class)| {
            [(span.range().start, true, class), (span.range().end, false, class)]
        })
        .collect();
    changes.order();
    let (mut lines, mut open, mut written) = (vec![Vec::new()], Vec::new(), 0);
    for (at, starts, class) in changes.into_iter().chain([(input.text.len(), true, "")]) {
        for (index, piece) in input.text[written..at].split('\n').enumerate() {
            lines.extend((index > 0).then(Vec::new));
            let view = match &open[..] {
                _ if piece.is_empty() => continue,
                [] => piece.into(),
                classes => {
                    html! { <span class={Classes::from_iter(classes.iter().copied())}>{ piece }</span> }
                }
            };
            lines.last_mut().expect("there is a first line").push(view);
        }
        written = at;
        match open.iter().position(|&other| other == class).filter(|_| !starts) {
            Some(index) => _ = open.remove(index),
            None => open.push(class),
        }
    }
    lines.into_iter().map(Html::from_iter).collect()
}

/// The class that www/css/editor.css colours, unless the token is left plain.
pub(super) fn style_of(class: TokenClass) -> Option<&'static str> {
    match class {
        TokenClass::Comment => Some("token-comment"),
        TokenClass::Keyword => Some("token-keyword"),
        TokenClass::Literal => Some("token-literal"),
        TokenClass::Label => Some("token-label"),
        TokenClass::Type => Some("token-type"),
        TokenClass::Invalid => Some("token-invalid"),
        TokenClass::Name | TokenClass::Operator | TokenClass::Punctuation => None,
    }
}
