//! What really happens when the program is evaluated.

use std::rc::Rc;

use labelflow::{Diagnostic, ReachedRace, Span, Status, Stuck};
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::flows::{Pair, select};
use super::{answered, omitted, omitted_count, unnamed_switch};
use crate::engine::{Capped, Question, Session, use_answer};
use crate::text::{count, flow, hint, prose};
use crate::workbench::{Action, Bench, BenchProps, Pointer};

const RACES: usize = 20;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    source: Rc<str>,
    unnamed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Ran {
    summary: String,
    results: Vec<String>,
    flows: Capped<Pair>,
    unnamed: usize,
    stuck: Vec<Stuck>,
    races: Capped<ReachedRace>,
}

impl Question for Run {
    type Answer = Ran;

    fn answer(self, session: &mut Session) -> Result<Ran, Diagnostic> {
        let run = session.run(&self.source);
        if run.status == Status::Error && run.stuck.is_empty() {
            return Err(run.diagnostics[0].clone());
        }
        let steps = count(run.steps, "step");
        let summary = match (run.finished, run.exhaustive) {
            (true, _) => format!("Every execution was followed to its end, in {steps}."),
            (_, true) => format!(
                "Some executions go round for ever, but all that they can do was seen in {steps}."
            ),
            _ => format!("The run was cut off after {steps}, so more may happen than it shows."),
        };
        let (flows, unnamed) =
            select(&run.flows, &run.labels, |flow| (&flow.from, &flow.to), self.unnamed);
        Ok(Ran {
            summary,
            results: run.results.clone(),
            flows: flows.map(|(pair, _)| pair),
            unnamed,
            stuck: run.stuck.clone(),
            races: Capped::mapped(&run.races, RACES, Clone::clone),
        })
    }
}

#[component]
pub fn RunPanel(BenchProps { bench }: &BenchProps) -> Html {
    let unnamed = use_state(|| false);
    let reply = use_answer(
        &bench.engine,
        bench.program().map(|program| Run { source: program.source, unnamed: *unnamed }),
    );
    let chip = |pair: &Pair| {
        let onclick = Some(bench.on(Action::Explain(Some(pair.names()))));
        html! { <li>{ Pointer { onclick, ..pair.pointer("chip") }.around(bench, flow(&pair.from, &pair.to, true)) }</li> }
    };
    answered(bench, &reply, |ran| {
        html! {
            <>
                <p>{ &ran.summary }</p>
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
                        { "Stuck at " }{ place(bench, stuck.line, stuck.column, stuck.span) }{ ": " }{ prose(&stuck.message) }
                    </p>
                }
                { for ran.races.items.iter().map(|each| race(bench, each)) }
                { omitted(&ran.races, "race") }
                <div class="panel-foot">
                    { hint("A run takes both branches of a test of `...`, and every order of the threads.") }
                    { unnamed_switch(ran.unnamed, &unnamed) }
                </div>
            </>
        }
    })
}

fn place(bench: &Bench, line: u32, column: u32, span: Span) -> Html {
    Pointer::to(span).around(bench, format!("{line}:{column}").into())
}

fn race(bench: &Bench, race: &ReachedRace) -> Html {
    let told = |each: &labelflow::Move| {
        html! { <>{ prose(&each.to_string()) }{ " at " }{ place(bench, each.line, each.column, each.span) }</> }
    };
    html! {
        <div class="reached-race">
            <p>
                <strong class="warning">{ "A race on " }<code>{ &race.location }</code>{ ": " }</strong>
                { told(&race.accesses[0]) }{ " while " }{ told(&race.accesses[1]) }{ ". The way there:" }
            </p>
            { omitted_count(race.omitted as usize, "earlier move") }
            <ol>{ for race.schedule.iter().map(|each| html! { <li>{ told(each) }</li> }) }</ol>
        </div>
    }
}
