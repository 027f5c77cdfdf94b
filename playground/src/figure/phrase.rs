//! Sentences and inference rules as HTML.

use labelflow::internal::figure::{Hue, Inference, Ink, Phrase, Piece};
use yew::prelude::*;

pub fn phrase(phrase: &Phrase) -> Html {
    let ink = |hue: Hue| format!("ink-{}", Ink::Site(hue).entry().0);
    let piece = |piece: &Piece| match piece {
        Piece::Words(words) => html! { { words } },
        Piece::Name(name) => html! { <code class="figure-name">{ name }</code> },
        Piece::Code(code) => html! { <code class="figure-quote">{ code }</code> },
        Piece::Bracket(text, hue) => {
            html! { <code class={classes!("figure-name", ink(*hue))}>{ text }</code> }
        }
        Piece::Arrow(text, hue) => {
            html! { <span class={classes!("figure-arrow", ink(*hue))}>{ text }</span> }
        }
        Piece::Superscript(text) => html! { <sup>{ text }</sup> },
        Piece::Subscript(text) => html! { <sub>{ text }</sub> },
    };
    phrase.0.iter().map(piece).collect()
}

pub fn inference(rule: &Inference) -> Html {
    let premises = rule.premises.iter().map(|premise| html! { <span>{ phrase(premise) }</span> });
    html! {
        <div class="inference" role="group" aria-label={format!("The rule {}", rule.name)} data-rule={rule.name.clone()}>
            <span class="inference-name">{ &rule.name }</span>
            <div class="inference-premises"><span class="visually-hidden">{ "From" }</span>{ for premises }</div>
            <div class="inference-conclusion">
                <span class="visually-hidden">{ "conclude" }</span><span>{ phrase(&rule.conclusion) }</span>
            </div>
        </div>
    }
}
