//! What really happens when the program is evaluated.

use labelflow::{ReachedRace, Span};
use labelflow_worker::Pair;
use labelflow_worker::questions::run::Run;
use yew::prelude::*;

use super::common::{answered, omitted, omitted_count, unnamed_switch};
use crate::engine::use_answer;
use crate::text::{flow, hint, prose};
use crate::workspace::{Action, Pointer, Workspace, WorkspaceProps};

#[component]
pub fn RunPanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let unnamed = use_state(|| false);
    let reply = use_answer(
        &workspace.engine,
        workspace.program().map(|program| Run { source: program.text(), unnamed: *unnamed }),
    );
    let chip = |pair: &Pair| {
        let onclick = Some(workspace.on(Action::Explain(Some(pair.names()))));
        html! { <li>{ Pointer { onclick, ..Pointer::to_pair(pair, "chip") }.around(workspace, flow(&pair.from_text, &pair.to_text, true)) }</li> }
    };
    answered(workspace, &reply, |ran| {
        html! {
            <>
                <p>{ &ran.summary }</p>
                if !ran.output.is_empty() {
                    <pre class="output" translate="no" role="group" aria-label="Output" tabindex="0">{ &ran.output }</pre>
                }
                <div class="chips">
                    <h2>{ if ran.results.len() == 1 { "Result" } else { "Results" } }</h2>
                    if ran.results.is_empty() {
                        { hint("None.") }
                    } else {
                        <ul>{ for ran.results.iter().map(|result| html! { <li class="result"><code>{ result }</code></li> }) }</ul>
                    }
                    <h2>{ "Flows seen" }</h2>
                    if ran.flows.total() == 0 {
                        { hint("None.") }
                    } else {
                        <ul>{ for ran.flows.items.iter().map(chip) }</ul>
                    }
                </div>
                { omitted(&ran.flows, "flow") }
                for stuck in &ran.stuck {
                    <p class="warning">
                        { "Stuck at " }{ place(workspace, stuck.line, stuck.column, stuck.span) }{ ": " }{ prose(&stuck.message) }
                    </p>
                }
                { for ran.races.items.iter().map(|each| race(workspace, each)) }
                { omitted(&ran.races, "race") }
                <div class="panel-foot">
                    { hint("A run takes both branches of a test of `...`, and every order of the threads.") }
                    { unnamed_switch(ran.unnamed, &unnamed) }
                </div>
            </>
        }
    })
}

fn place(workspace: &Workspace, line: u32, column: u32, span: Span) -> Html {
    Pointer::to(span).around(workspace, format!("{line}:{column}").into())
}

fn race(workspace: &Workspace, race: &ReachedRace) -> Html {
    let told = |each: &labelflow::Move| {
        html! { <>{ prose(&each.to_string()) }{ " at " }{ place(workspace, each.line, each.column, each.span) }</> }
    };
    html! {
        <div class="reached-race">
            <p>
                <strong class="warning">{ "A race on " }<code>{ &race.text }</code>{ ": " }</strong>
                { told(&race.accesses[0]) }{ " while " }{ told(&race.accesses[1]) }{ ". The way there:" }
            </p>
            { omitted_count(race.omitted as usize, "earlier move") }
            <ol>{ for race.schedule.iter().map(|each| html! { <li>{ told(each) }</li> }) }</ol>
        </div>
    }
}
