//! A button that stands for a place in the program.

use labelflow::Span;
use labelflow_worker::Pair;
use yew::prelude::*;

use super::snapshot::Workspace;
use crate::figure::Lit;

/// Lights its source and its part of the graph while it has the pointer or the focus.
#[derive(Default)]
pub struct Pointer {
    pub class: Classes,
    pub source: Vec<Span>,
    pub graph: Lit,
    /// By default, a click takes the cursor to the source.
    pub onclick: Option<Callback<MouseEvent>>,
    pub pressed: Option<bool>,
    /// What a screen reader says after its contents.
    pub label: Option<String>,
    /// `L1->L3`
    pub flow: Option<String>,
}

impl Pointer {
    pub fn to(span: Span) -> Self {
        Pointer { class: "place".into(), source: vec![span], ..Pointer::default() }
    }

    /// Lights both ends of a pair, and the path between them.
    pub fn to_pair(pair: &Pair, class: &'static str) -> Self {
        let graph = Lit::Flow { from: pair.from.clone(), to: pair.to.clone() };
        Pointer { class: class.into(), source: pair.spans.clone(), graph, ..Pointer::default() }
    }

    pub fn around(self, workspace: &Workspace, contents: Html) -> Html {
        let Pointer { class, source, graph, onclick, pressed, label, flow } = self;
        let onclick = onclick.or_else(|| source.first().map(|&span| workspace.go_to(span)));
        html! {
            <button type="button" {class} {onclick}  data-flow={flow}
                aria-pressed={pressed.map(|pressed| pressed.to_string())}
                onpointerenter={workspace.point(source.clone(), graph.clone())} onpointerleave={workspace.unpoint()}
                onfocus={workspace.point(source, graph)} onblur={workspace.unpoint()}>
                { contents }
                if let Some(label) = label {
                    <span class="visually-hidden">{ " " }{ label }</span>
                }
            </button>
        }
    }
}
