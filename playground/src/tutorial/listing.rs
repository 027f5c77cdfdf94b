//! The still parts of a lesson: prose, programs, and what is said of them.

use labelflow::Source;
use labelflow_lessons::{Claim, Extent, Markup, RUN};
use yew::prelude::*;

use crate::editor::coloured;
use crate::text::{flow, marked};

pub fn markup(markup: &Markup) -> Html {
    Html::from_html_unchecked(markup.0.clone().into())
}

/// A program, in the editor's colours. Its lines are numbered, since names and messages cite them.
pub fn listing(source: Source) -> Html {
    let lines = coloured(source).into_iter().map(|line| html! { <span>{ line }{ "\n" }</span> });
    html! { <pre class="listing">{ for lines }</pre> }
}

pub fn claims(claims: &[Claim]) -> Html {
    let judge = |name: &str| {
        if name == RUN {
            "a run".into()
        } else {
            html! { <code>{ name }</code> }
        }
    };
    let or_none =
        |items: Vec<Html>| if items.is_empty() { "none".into() } else { Html::from_iter(items) };
    let row = |claim: &Claim| {
        let (subject, statement) = match claim {
            Claim::Flows(name, extent, flows) => {
                let verb = match extent {
                    Extent::Exactly => "",
                    Extent::Has => " has",
                    Extent::Lacks => " lacks",
                };
                let flows =
                    flows.iter().map(|(from, to)| html! { <>{ flow(from, to, true) }{ " " }</> });
                (html! { <>{ judge(name) }{ verb }</> }, or_none(flows.collect()))
            }
            Claim::Fails(name, code) if code == "escape" => (judge(name), "rejects it".into()),
            Claim::Fails(name, code) => (judge(name), format!("gives a {code} error").into()),
            Claim::Races(names) => {
                let names = names
                    .iter()
                    .map(|name| html! { <><code class="constructor">{ name }</code>{ " " }</> });
                ("races".into(), or_none(names.collect()))
            }
            Claim::Scheme(name, scheme) => (
                html! { <code>{ name }{ " :" }</code> },
                html! { <code class="type">{ marked(scheme) }</code> },
            ),
        };
        html! { <><dt>{ subject }</dt><dd>{ statement }</dd></> }
    };
    html! { if !claims.is_empty() { <dl class="claims">{ for claims.iter().map(row) }</dl> } }
}
