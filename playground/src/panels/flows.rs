//! The flows found so far, and the way in to Why and Why not.

use std::rc::Rc;

use labelflow::Status;
use labelflow_worker::Pair;
use labelflow_worker::questions::flows::ListFlows;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::common::{answered, omitted, unnamed_switch};
use super::why;
use crate::engine::use_answer;
use crate::text::{flow, hint};
use crate::workspace::{Action, Pointer, WorkspaceProps};

#[component]
pub fn FlowsPanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let unnamed = use_state(|| false);
    let reply = use_answer(
        &workspace.engine,
        workspace.program().map(|program| ListFlows { program, unnamed: *unnamed }),
    );
    let is_good = reply.failure.is_none() && !workspace.is_behind();
    let is_rejected = workspace.verdict().is_some_and(|verdict| verdict.status == Status::Rejected);
    let pending =
        workspace.figure().map(|figure| figure.pending_flows(workspace.step())).unwrap_or_default();
    let is_closed = workspace.state.step.is_none();

    let chip = |pair: &Pair, exists: bool| {
        let is_open = workspace.state.pair.as_ref() == Some(&pair.names());
        let pointer = Pointer {
            onclick: Some(workspace.on(Action::Explain((!is_open).then(|| pair.names())))),
            pressed: Some(is_open),
            flow: (exists && is_good).then(|| format!("{}->{}", pair.from, pair.to)),
            ..Pointer::to_pair(pair, "chip")
        };
        html! { <li key={format!("{} {}", pair.from, pair.to)}>{ pointer.around(workspace, flow(&pair.from, &pair.to, exists)) }</li> }
    };
    answered(workspace, &reply, |list| {
        let is_found = |pair: &&Pair| !pending.contains(&(pair.from.as_str(), pair.to.as_str()));
        let found: Vec<Html> =
            list.flows.items.iter().filter(is_found).map(|pair| chip(pair, true)).collect();
        html! {
            <>
                if is_rejected {
                    <p class="warning">{ "The program is rejected, so flows may be missing here." }</p>
                }
                <div class="chips">
                    <h2>{ if is_closed { "Flows" } else { "So far" } }</h2>
                    if found.is_empty() {
                        { hint(match (is_closed, list.unnamed) {
                            (false, _) => "None yet. Step on to find them.",
                            (true, 0) => "None: no value reaches a use.",
                            (true, _) => "None between named labels.",
                        }) }
                    } else {
                        <ul>{ for found }</ul>
                    }
                    if is_closed && !list.absent.is_empty() {
                        <h2>{ if is_rejected { "Not found" } else { "No flow" } }</h2>
                        <ul>{ for list.absent.iter().map(|pair| chip(pair, false)) }</ul>
                    }
                </div>
                { omitted(&list.flows, "flow") }
                if workspace.state.pair.is_some() {
                    { why::explanation(workspace) }
                } else if list.flows.total() > 0 {
                    { hint("Click a pair to see why it flows, or why not.") }
                }
                <div class="panel-foot">
                    <Ask id={workspace.id} dispatch={&workspace.dispatch} constructors={list.constructors.clone()} destructors={list.destructors.clone()} />
                    { unnamed_switch(list.unnamed, &unnamed) }
                </div>
            </>
        }
    })
}

#[derive(Properties, PartialEq)]
struct AskProps {
    id: u32,
    dispatch: Callback<Action>,
    constructors: Rc<[String]>,
    destructors: Rc<[String]>,
}

/// Why, for any two labels. The lists only suggest: in a large program, any name may be typed.
#[component]
fn Ask(AskProps { id, dispatch, constructors, destructors }: &AskProps) -> Html {
    let inputs = [NodeRef::default(), NodeRef::default()];
    let field = |input: &NodeRef, role: &'static str, names: &[String]| {
        let id = format!("{role}s-{id}");
        html! {
            <>
                <input ref={input} type="text" required=true list={id.clone()} aria-label={role}
                    placeholder={names.first().cloned()} autocapitalize="off" autocomplete="off" spellcheck="false" />
                <datalist {id}>{ for names.iter().map(|name| html! { <option value={name.clone()} /> }) }</datalist>
            </>
        }
    };
    let (from, to) = (
        field(&inputs[0], "Constructor", constructors),
        field(&inputs[1], "Destructor", destructors),
    );
    let onsubmit = dispatch.reform(move |event: SubmitEvent| {
        event.prevent_default();
        let name =
            |input: &NodeRef| Some(input.cast::<HtmlInputElement>()?.value().trim().to_owned());
        Action::Explain(name(&inputs[0]).zip(name(&inputs[1])))
    });
    html! {
        <form class="ask" {onsubmit}>{ "Does " }{ from }{ " reach " }{ to }{ "? " }<button>{ "Ask" }</button></form>
    }
}
