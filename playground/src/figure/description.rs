//! The graph in words.

use std::rc::Rc;

use labelflow::internal::figure::{Figure, Subject};
use yew::prelude::*;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
    pub step: usize,
    pub on_hover: Callback<Option<Subject>>,
}

#[component]
pub fn Description(Props { figure, step, on_hover }: &Props) -> Html {
    let entry = |subject: Subject| {
        html! {
            <span onpointerover={on_hover.reform(move |_| Some(subject))}
                onpointerout={on_hover.reform(|_| None)}>{ figure.describe(subject) }</span>
        }
    };
    let nodes = figure.nodes.indices().map(|node| {
        let edges = figure.edges.iter_enumerated();
        let edges = edges.filter(|(_, edge)| edge.from == node && edge.is_drawn_by(*step));
        let flows = figure.flows.iter_enumerated();
        let flows = flows.filter(|(_, flow)| flow.to == node && flow.step <= *step);
        let facts: Vec<Html> = (edges.map(|(edge, _)| Subject::Edge(edge)))
            .chain(flows.map(|(flow, _)| Subject::Flow(flow)))
            .map(|fact| html! { <li>{ entry(fact) }</li> })
            .collect();
        html! { <li>{ entry(Subject::Node(node)) } if !facts.is_empty() { <ul>{ facts }</ul> }</li> }
    });
    html! {
        <div class="figure-description" role="region" aria-label="The graph as text" tabindex="0">
            <ul>{ for nodes }</ul>
        </div>
    }
}
