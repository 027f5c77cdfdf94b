//! Small pieces of prose.

use labelflow::internal::split_place;
use labelflow::{Code, Role};
use labelflow_worker::Question;
use labelflow_worker::wording::number;
use yew::prelude::*;

use crate::engine::{Failure, Reply};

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

/// A type's text, with the name or the set after each `^` raised as the papers raise it.
pub fn marked(text: &str) -> Html {
    let mut parts = text.split('^');
    let start = parts.next().unwrap_or_default();
    let raised = parts.map(|part| {
        if let Some((set, rest)) = part.strip_prefix('{').and_then(|part| part.split_once('}')) {
            return html! { <><sup>{ "{" }{ set }{ "}" }</sup>{ rest }</> };
        }
        let end =
            part.find(|c: char| !c.is_alphanumeric() && !"_'#".contains(c)).unwrap_or(part.len());
        html! { <><sup>{ &part[..end] }</sup>{ &part[end..] }</> }
    });
    html! { <>{ start }{ for raised }</> }
}

/// A count, or a word for why there is none.
pub fn amount<Q: Question<Answer = usize>>(reply: &Reply<Q>) -> Html {
    let (words, title) = match (&reply.failure, reply.current()) {
        (Some(Failure::Refused(why)), _) if why.code == Code::Limit => {
            ("limit", why.message.clone())
        }
        (Some(Failure::Refused(why)), _) => ("–", why.message.clone()),
        (Some(failure), _) => ("–", failure.to_string()),
        (None, Some(found)) => {
            return html! { <span class="amount">{ number(**found as u64) }</span> };
        }
        (None, None) => ("…", "Working".to_owned()),
    };
    html! { <span class="hint" {title}>{ words }</span> }
}
