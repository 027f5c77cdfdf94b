//! The flows found so far, and the way in to Why and Why not.

use std::rc::Rc;

use labelflow::{Role, Status};
use labelflow_worker::Pair;
use labelflow_worker::questions::flows::{End, FlowList, ListFlows};
use labelflow_worker::wording::{count, number};
use web_sys::Element;
use yew::prelude::*;

use super::common::{answered, omitted, unnamed_switch};
use super::pair_form::{Ask, use_pair_asker};
use super::uses::{SameList, Uses};
use super::{asked, why};
use crate::browser::reveal;
use crate::engine::use_answer;
use crate::terms::term;
use crate::text::{flow, hint, label};
use crate::workspace::{Action, Pointer, Workspace, WorkspaceProps};

#[component]
pub fn FlowsPanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    // Whether the flows that are folded away are shown: those of unnamed labels, or the obvious.
    let unfolded = use_state(|| false);
    let question = workspace.program().map(|program| ListFlows { program, unnamed: *unfolded });
    let reply = use_answer(&workspace.engine, question);
    let is_good = reply.failure.is_none() && !workspace.is_behind();
    let is_rejected = workspace.verdict().is_some_and(|verdict| verdict.status == Status::Rejected);
    let aimed = workspace.aimed.answer().and_then(|aimed| aimed.as_ref().as_ref());
    let asked = aimed.and_then(|aimed| aimed.arrows.label.clone());
    let (foot, why) = (use_node_ref(), &workspace.why);
    let is_answered = why.current().is_some() || why.failure.is_some();
    let figure = workspace.drawn.current().map(Rc::as_ptr);
    let panel = foot.clone();
    let (chosen, is_aimed) =
        (workspace.state.question().chosen, workspace.aimed.current().is_some());
    use_effect_with((chosen, is_answered, is_aimed, figure), move |(chosen, ..)| {
        chosen.as_ref().and_then(|_| reveal_why(&panel));
    });
    let on_pair = use_pair_asker(workspace);
    answered(workspace, &reply, |list| {
        let same = SameList(reply.answer().expect("this is the answer").clone());
        html! {
            <>
                if is_rejected {
                    <p class="warning">{ "The program is rejected, so flows may be missing here." }</p>
                }
                { asked::card(workspace).unwrap_or_default() }
                if list.has_names {
                    { named(workspace, list, is_good, is_rejected) }
                }
                if workspace.state.pair.is_some() {
                    { why::of_pair(workspace) }
                } else if list.named.total() > 0 {
                    { hint("Click a pair to see why it flows, or why not.") }
                }
                { dynamic_values(workspace, list) }
                if workspace.verdict().is_some_and(|verdict| !verdict.unreached.is_empty()) {
                    { hint("This analysis never enters the grey code, so that has no flows.") }
                }
                if !list.has_names {
                    { tally(list, &unfolded) }
                }
                if list.uses.total() > 0 {
                    <Uses list={same} dispatch={&workspace.dispatch} is_unfolded={*unfolded} {is_good} {asked} />
                    { omitted(&list.uses, "use") }
                }
                <div class="panel-foot" ref={&foot}>
                    <Ask id={workspace.id} on_pair={&on_pair} constructors={list.constructors.clone()} destructors={list.destructors.clone()} />
                    if list.has_names { { unnamed_switch(list.others, &unfolded) } }
                </div>
            </>
        }
    })
}

/// A question that was put in the panel may be answered far from there, and out of sight.
fn reveal_why(foot: &NodeRef) -> Option<()> {
    let panel = foot.cast::<Element>()?.parent_element()?;
    panel.query_selector(":focus").ok()??;
    panel.query_selector(".why, .refusal").ok()?.map(|why| reveal(&why))
}

/// The flows between written labels that the steps have found so far, and the pairs that have none.
fn named(workspace: &Workspace, list: &FlowList, is_good: bool, is_rejected: bool) -> Html {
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
    let is_found = |pair: &&Pair| !pending.contains(&(pair.from.as_str(), pair.to.as_str()));
    let found: Vec<Html> =
        list.named.items.iter().filter(is_found).map(|pair| chip(pair, true)).collect();
    html! {
        <>
            <div class="chips">
                <h2>{ if is_closed { "Flows" } else { "So far" } }</h2>
                if found.is_empty() {
                    { hint(match (is_closed, list.others) {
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
            { omitted(&list.named, "flow") }
        </>
    }
}

/// The tags and checks that values of the dynamic type need.
fn dynamic_values(workspace: &Workspace, FlowList { tags, checks, .. }: &FlowList) -> Html {
    let chip = |end: &End, role: Role, may_fail: bool| {
        let contents = html! { <>{ label(&end.text, role) }if may_fail { <small class="caution">{ " may fail" }</small> }</> };
        html! { <li>{ Pointer { class: "chip".into(), ..Pointer::to(end.span) }.around(workspace, contents) }</li> }
    };
    html! {
        if tags.total() + checks.total() > 0 {
            <div class="chips">
                <h2>{ term("tag", "Tags") }</h2>
                <ul>{ for tags.items.iter().map(|end| chip(end, Role::Constructor, false)) }</ul>
                <h2>{ "Checks" }</h2>
                <ul>{ for checks.items.iter().map(|(end, may_fail)| chip(end, Role::Destructor, *may_fail)) }</ul>
            </div>
            { omitted(tags, "tag") }{ omitted(checks, "check") }
        }
    }
}

/// How many flows the whole program has, and the switch for those that need no telling.
fn tally(list: &FlowList, unfolded: &UseStateHandle<bool>) -> Html {
    let (checked, set) = (**unfolded, unfolded.setter());
    html! {
        <div class="tally">
            <h2>{ format!("{} in the program", count(list.others as u64, "flow")) }</h2>
            if list.obvious > 0 {
                <label class="hint switch">
                    <input type="checkbox" data-term="obvious" {checked} onchange={move |_| set.set(!checked)} />
                    { format!("Show the {} obvious", number(list.obvious as u64)) }
                </label>
            }
        </div>
    }
}
