//! Small pieces of prose.

use labelflow::Role;
use labelflow::internal::split_place;
use yew::prelude::*;

/// A message of the engine's, with what it puts in backquotes set as code.
pub fn prose(message: &str) -> Html {
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => Html::from(text),
        _ => html! { <code>{ text }</code> },
    };
    // An odd backquote is the user's own, and pairs with nothing.
    if message.matches('`').count() % 2 == 1 {
        return message.into();
    }
    message.split('`').enumerate().map(piece).collect()
}

pub fn hint(message: &str) -> Html {
    html! { <p class="hint">{ prose(message) }</p> }
}

/// A label's text in the colour of its role, with the line that tells it apart set more softly.
pub fn label(text: &str, role: Role) -> Html {
    let (words, place) = split_place(text);
    html! {
        <code class={if role == Role::Constructor { "made" } else { "used" }}>
            { words }if !place.is_empty() { <span class="where">{ place }</span> }
        </code>
    }
}

/// A flow, as two labels in the colours of their roles.
pub fn flow(from: &str, to: &str, exists: bool) -> Html {
    html! {
        <code class="flow">
            <span class="constructor">{ from }</span>
            <span class={classes!("arrow", (!exists).then_some("absent"))} aria-hidden="true">{ "→" }</span>
            <span class="visually-hidden">{ if exists { " to " } else { " not to " } }</span>
            <span class="destructor">{ to }</span>
        </code>
    }
}

/// A type's text, with the name after each `^` raised as the papers raise it.
pub fn marked(text: &str) -> Html {
    let mut parts = text.split('^');
    let start = parts.next().unwrap_or_default();
    let raised = parts.map(|part| {
        let end =
            part.find(|c: char| !c.is_alphanumeric() && !"_'#".contains(c)).unwrap_or(part.len());
        html! { <><sup>{ &part[..end] }</sup>{ &part[end..] }</> }
    });
    html! { <>{ start }{ for raised }</> }
}
