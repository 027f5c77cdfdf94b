//! A button that stands for a place in the program.

use labelflow::Span;
use yew::prelude::*;

use super::Bench;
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

    pub fn around(self, bench: &Bench, contents: Html) -> Html {
        let Pointer { class, source, graph, onclick, pressed, label, flow } = self;
        let onclick = onclick.or_else(|| source.first().map(|&span| bench.go_to(span)));
        html! {
            <button type="button" {class} {onclick}  data-flow={flow}
                aria-pressed={pressed.map(|pressed| pressed.to_string())}
                onpointerenter={bench.point(source.clone(), graph.clone())} onpointerleave={bench.unpoint()}
                onfocus={bench.point(source, graph)} onblur={bench.unpoint()}>
                { contents }
                if let Some(label) = label {
                    <span class="visually-hidden">{ " " }{ label }</span>
                }
            </button>
        }
    }
}
