//! A graph file: its counts, and the path between any two of its nodes.

use std::rc::Rc;

use labelflow::{GraphHop, GraphHopKind};
use labelflow_worker::Capped;
use labelflow_worker::questions::graph_file::{FindPath, Solve};
use labelflow_worker::wording::{count, number};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::engine::{use_answer, use_engine};
use crate::overlay::Dialog;
use crate::panels::omitted;
use crate::text::{hint, prose};
use crate::workspace::status;

#[derive(Clone, PartialEq)]
pub struct GraphFile {
    pub name: String,
    pub text: Rc<str>,
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub file: GraphFile,
    pub on_close: Callback<()>,
}

#[component]
pub fn GraphFileDialog(Props { file, on_close }: &Props) -> Html {
    // A worker of its own, whose memory goes when the dialog closes.
    let (engine, activity, retry) = use_engine();
    let is_unlimited = use_state(|| false);
    let graph = Solve { text: file.text.clone(), is_unlimited: *is_unlimited };
    let solved = use_answer(&engine, Some(graph.clone()));
    let ends = use_state(|| None);
    let found = use_answer(&engine, ends.map(|(from, to)| FindPath { graph, from, to }));

    let inputs = [use_node_ref(), use_node_ref()];
    let field = |input: &NodeRef, label: &'static str| {
        html! { <input ref={input} type="text" inputmode="numeric" pattern="\\s*[0-9]{1,15}\\s*" required=true aria-label={label} title="A node's number" /> }
    };
    let (from, to) = (field(&inputs[0], "From node"), field(&inputs[1], "To node"));
    let onsubmit = {
        let ends = ends.setter();
        move |event: SubmitEvent| {
            event.prevent_default();
            let node =
                |input: &NodeRef| input.cast::<HtmlInputElement>()?.value().trim().parse().ok();
            ends.set(node(&inputs[0]).zip(node(&inputs[1])));
        }
    };
    html! {
        <Dialog title={file.name.clone()} {on_close}>
            if let Some((report, ran_out_of_work)) = solved.current().map(Rc::as_ref) {
                for error in &report.diagnostics {
                    <p class="diagnostic error" data-diagnostic={error.code.name()}>
                        { if *ran_out_of_work { "Not solved: ".into() } else { format!("Line {}: ", error.line) } }
                        { prose(&error.message) }{ ". " }
                        { prose(error.help.as_deref().filter(|_| !ran_out_of_work).unwrap_or_default()) }
                    </p>
                }
                if *ran_out_of_work {
                    <button type="button" onclick={move |_| is_unlimited.set(true)}>{ "Solve it without a limit on work" }</button>
                }
                if report.status == labelflow::Status::Ok {
                    <dl class="counts">
                        for (name, value) in [("Nodes", report.nodes), ("Edges", report.edges), ("Matched pairs", report.matched_pairs)] {
                            <div><dt>{ name }</dt><dd>{ number(value) }</dd></div>
                        }
                    </dl>
                    { hint("A matched pair is two nodes joined by a path on which every bracket is matched.") }
                    <form class="ask" {onsubmit}>{ "Does node " }{ from }{ " reach node " }{ to }{ "? " }<button>{ "Ask" }</button></form>
                }
            }
            <div role="status">
                if let Some((asked, path)) = found.question().zip(found.current()) {
                    { answer(asked, path.as_ref().as_ref()) }
                }
            </div>
            { solved.failure.as_ref().or(found.failure.as_ref()).map(|failure| status::failure(failure, &retry)) }
            { status::progress(&engine, activity) }
        </Dialog>
    }
}

fn answer(FindPath { from, to, .. }: &FindPath, path: Option<&Capped<GraphHop>>) -> Html {
    let Some(path) = path else {
        return html! { <p>{ format!("No: there is no matched path from {from} to {to}.") }</p> };
    };
    let hop = |hop: &GraphHop| {
        let site = hop.site.unwrap_or_default();
        let caption = match hop.kind {
            GraphHopKind::Open => format!("({site}"),
            GraphHopKind::Close => format!("){site}"),
            GraphHopKind::Summary => format!("({site} … ){site}"),
            _ => String::new(),
        };
        html! { <><span class="hop">{ caption }</span><code class="path-node">{ hop.to }</code></> }
    };
    html! {
        <>
            <p>{ format!("Yes: {from} reaches {to} in {}.", count(path.total() as u64, "edge")) }</p>
            <p class="path"><code class="path-node">{ from }</code>{ for path.items.iter().map(hop) }</p>
            { omitted(path, "edge") }
        </>
    }
}
