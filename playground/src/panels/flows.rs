//! The flows found so far, and the way in to Why and Why not.

use std::collections::HashMap;
use std::rc::Rc;

use labelflow::{Diagnostic, Label, Report, Role, Span, Status};
use serde::{Deserialize, Serialize};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{ROWS, answered, omitted, unnamed_switch, why};
use crate::engine::{Capped, Program, Question, Session, use_answer};
use crate::figure::Lit;
use crate::text::{flow, hint};
use crate::workbench::{Action, BenchProps, Pointer};

/// Pairs with no flow are listed only while they are few. The rest can be asked about by name.
const ABSENT: usize = 12;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListFlows {
    program: Program,
    unnamed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct FlowList {
    flows: Capped<Pair>,
    /// Written constructors and destructors with no flow between them.
    absent: Vec<Pair>,
    /// How many flows are listed only on request.
    unnamed: usize,
    constructors: Rc<[String]>,
    destructors: Rc<[String]>,
}

#[derive(Serialize, Deserialize)]
pub struct Pair {
    pub from: String,
    pub to: String,
    pub spans: Vec<Span>,
}

impl Pair {
    pub fn new(from: &Label, to: &Label) -> Self {
        Pair { from: from.name.clone(), to: to.name.clone(), spans: vec![from.span, to.span] }
    }

    /// Lights both ends, and the path between them.
    pub fn pointer(&self, class: &'static str) -> Pointer {
        let graph = Lit::Flow { from: self.from.clone(), to: self.to.clone() };
        Pointer { class: class.into(), source: self.spans.clone(), graph, ..Pointer::default() }
    }

    pub fn names(&self) -> (String, String) {
        (self.from.clone(), self.to.clone())
    }
}

fn by_name(labels: &[Label]) -> HashMap<&str, &Label> {
    labels.iter().map(|label| (label.name.as_str(), label)).collect()
}

/// The flows to list, those of written labels first, and how many are listed only on request.
pub fn select<'a, T>(
    flows: &'a [T],
    labels: &[Label],
    ends: impl Fn(&T) -> (&str, &str),
    unnamed: bool,
) -> (Capped<(Pair, &'a T)>, usize) {
    // Unless both kinds of label are named, no flow could be listed by its names.
    let is_named = |role| labels.iter().any(|label| label.role == role && is_chosen(label));
    let is_optional = is_named(Role::Constructor) && is_named(Role::Destructor);
    let labels = by_name(labels);
    let ends = |flow| (labels[ends(flow).0], labels[ends(flow).1]);
    let is_written = |&flow: &&'a T| ends(flow).0.written && ends(flow).1.written;
    let (mut listed, others): (Vec<_>, Vec<_>) = flows.iter().partition(is_written);
    let optional = if is_optional { others.len() } else { 0 };
    if unnamed || !is_optional {
        listed.extend(others);
    }
    (Capped::mapped(listed, ROWS, |flow| (Pair::new(ends(flow).0, ends(flow).1), flow)), optional)
}

impl Question for ListFlows {
    type Answer = FlowList;

    fn answer(self, session: &mut Session) -> Result<FlowList, Diagnostic> {
        let analyzed = session.analyzed(&self.program);
        let report = analyzed.report();
        if report.status == Status::Error {
            return Err(report.diagnostics[0].clone());
        }
        let (flows, unnamed) =
            select(&report.flows, &report.labels, |flow| (&flow.from, &flow.to), self.unnamed);
        let names = |role| {
            let of_role =
                |asked| with_role(report, role).filter(move |label| is_chosen(label) == asked);
            of_role(true).chain(of_role(false)).take(ROWS).map(|label| label.name.clone()).collect()
        };
        let flows = flows.map(|(pair, _)| pair);
        Ok(FlowList {
            absent: absent(report, &flows.items),
            flows,
            unnamed,
            constructors: names(Role::Constructor),
            destructors: names(Role::Destructor),
        })
    }
}

fn with_role(report: &Report, role: Role) -> impl Iterator<Item = &Label> {
    report.labels.iter().filter(move |label| label.role == role)
}

/// The result of `+^L` counts as written too, but nobody chose the name `L'`.
fn is_chosen(label: &Label) -> bool {
    label.written && !label.name.ends_with('\'')
}

/// Pairs that might have been listed: each end is in some other flow, and so is of a likely kind.
fn absent(report: &Report, listed: &[Pair]) -> Vec<Pair> {
    let is_listed = |name: &str| listed.iter().any(|pair| pair.from == name || pair.to == name);
    let ends = |role| {
        let chosen = with_role(report, role).filter(|label| is_chosen(label)).take(ROWS);
        chosen.filter(|label| listed.is_empty() || is_listed(&label.name)).collect::<Vec<_>>()
    };
    let (starts, ends) = (ends(Role::Constructor), ends(Role::Destructor));
    if starts.len() * ends.len() > ROWS {
        return Vec::new();
    }
    let pairs = starts.iter().flat_map(|from| ends.iter().map(move |to| (from, to)));
    let pairs = pairs.filter(|(from, to)| !report.has_flow(&from.name, &to.name));
    let pairs = Capped::mapped(pairs, ABSENT, |(from, to)| Pair::new(from, to));
    if pairs.omitted == 0 { pairs.items } else { Vec::new() }
}

#[component]
pub fn FlowsPanel(BenchProps { bench }: &BenchProps) -> Html {
    let unnamed = use_state(|| false);
    let reply = use_answer(
        &bench.engine,
        bench.program().map(|program| ListFlows { program, unnamed: *unnamed }),
    );
    let is_good = reply.failure.is_none() && !bench.is_behind();
    let is_rejected = bench.verdict().is_some_and(|verdict| verdict.status == Status::Rejected);
    let pending =
        bench.figure().map(|figure| figure.pending_flows(bench.step())).unwrap_or_default();
    let is_closed = bench.state.step.is_none();

    let chip = |pair: &Pair, exists: bool| {
        let is_open = bench.state.pair.as_ref() == Some(&pair.names());
        let pointer = Pointer {
            onclick: Some(bench.on(Action::Explain((!is_open).then(|| pair.names())))),
            pressed: Some(is_open),
            flow: (exists && is_good).then(|| format!("{}->{}", pair.from, pair.to)),
            ..pair.pointer("chip")
        };
        html! { <li key={format!("{} {}", pair.from, pair.to)}>{ pointer.around(bench, flow(&pair.from, &pair.to, exists)) }</li> }
    };
    answered(bench, &reply, |list| {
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
                if bench.state.pair.is_some() {
                    { why::explanation(bench) }
                } else if list.flows.total() > 0 {
                    { hint("Click a pair to see why it flows, or why not.") }
                }
                <div class="panel-foot">
                    <Ask id={bench.id} dispatch={&bench.dispatch} constructors={list.constructors.clone()} destructors={list.destructors.clone()} />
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
