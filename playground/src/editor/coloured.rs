//! A program in the editor's colours, as plain HTML.

use labelflow::Source;
use labelflow::internal::{TokenClass, highlight};
use yew::prelude::*;

/// The lines of a program, without their line breaks.
pub fn coloured(input: Source) -> Vec<Html> {
    let source = input.text;
    let mut lines: Vec<Vec<Html>> = vec![Vec::new()];
    let mut write = |text: &str, class: Option<&'static str>| {
        for (index, piece) in text.split('\n').enumerate() {
            if index > 0 {
                lines.push(Vec::new());
            }
            let view = match class {
                _ if piece.is_empty() => continue,
                Some(class) => html! { <span {class}>{ piece }</span> },
                None => piece.into(),
            };
            lines.last_mut().expect("there is a first line").push(view);
        }
    };
    let mut written = 0;
    for (span, class) in highlight(input) {
        if let Some(class) = style_of(class) {
            write(&source[written..span.range().start], None);
            write(&source[span.range()], Some(class));
            written = span.range().end;
        }
    }
    write(&source[written..], None);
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
