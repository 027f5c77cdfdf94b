//! Flows by analysis, beside a real run.

use std::rc::Rc;

use labelflow::{Analysis, Column, Diagnostic, Row, Status};
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::flows::{Pair, select};
use super::{answered, omitted, unnamed_switch};
use crate::engine::{Capped, Question, Session, use_answer};
use crate::text::{flow, hint};
use crate::workbench::{Action, Bench, BenchProps, Pointer};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Compare {
    source: Rc<str>,
    unnamed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Table {
    columns: Vec<Column>,
    rows: Capped<(Pair, Row)>,
    unnamed: usize,
    run_exhaustive: bool,
}

impl Question for Compare {
    type Answer = Table;

    fn answer(self, _: &mut Session) -> Result<Table, Diagnostic> {
        let mut all = labelflow::compare(&self.source);
        if all.status == Status::Error {
            return Err(all.diagnostics.swap_remove(0));
        }
        let (rows, unnamed) =
            select(&all.rows, &all.labels, |row| (&row.from, &row.to), self.unnamed);
        let rows = rows.map(|(pair, row)| (pair, row.clone()));
        Ok(Table { columns: all.columns, rows, unnamed, run_exhaustive: all.run_exhaustive })
    }
}

#[component]
pub fn ComparePanel(BenchProps { bench }: &BenchProps) -> Html {
    let unnamed = use_state(|| false);
    let question =
        bench.program().map(|program| Compare { source: program.source, unnamed: *unnamed });
    let reply = use_answer(&bench.engine, question);
    answered(bench, &reply, |table| {
        if table.rows.total() + table.unnamed == 0 {
            return hint("No analysis finds a flow, and nor does a run.");
        }
        html! {
            <>
                <table class="compare">
                    <thead>
                        <tr>
                            <th scope="col"><span class="visually-hidden">{ "Flow" }</span></th>
                            { for table.columns.iter().map(|column| heading(bench, column)) }
                            <th scope="col"><span>{ "a run" }</span></th>
                        </tr>
                    </thead>
                    <tbody>
                        for (pair, row) in &table.rows.items {
                            <tr>
                                <th scope="row">{ pair.pointer("place").around(bench, flow(&pair.from, &pair.to, true)) }</th>
                                { for table.columns.iter().map(|column| cell(bench, pair, row, column)) }
                                <td class="ran">
                                    if row.ran {
                                        { "seen" }
                                    } else if row.spurious {
                                        <span class="spurious">{ "spurious" }</span>
                                    } else {
                                        <span class="hint">{ "not yet" }</span>
                                    }
                                </td>
                            </tr>
                        }
                    </tbody>
                </table>
                { omitted(&table.rows, "flow") }
                <div class="panel-foot">
                    <p class="hint">
                        <span class="mark found" />{ " found. " }
                        if table.run_exhaustive {
                            <span class="mark spurious" />{ " found, but never happens. " }
                        } else {
                            { "The run did not finish, so no flow is called spurious. " }
                        }
                        { "Click a cell for why." }
                    </p>
                    { unnamed_switch(table.unnamed, &unnamed) }
                </div>
            </>
        }
    })
}

fn chosen(bench: &Bench, analysis: Analysis) -> Option<&'static str> {
    (analysis == bench.state.program.analysis).then_some("chosen")
}

fn heading(bench: &Bench, Column { analysis, status, error, .. }: &Column) -> Html {
    let title = error.as_ref().map_or(analysis.describe(), |error| &error.message).to_owned();
    html! {
        <th scope="col" class={chosen(bench, *analysis)}>
            <button type="button" class="place" {title} onclick={bench.on(Action::Analyse(*analysis))}>
                { analysis.name() }
                if *status != Status::Ok {
                    <small>{ if *status == Status::Rejected { " rejects" } else { " error" } }</small>
                }
            </button>
        </th>
    }
}

fn cell(bench: &Bench, pair: &Pair, row: &Row, column: &Column) -> Html {
    let analysis = column.analysis;
    if column.status == Status::Error {
        return html! { <td class={chosen(bench, analysis)} /> };
    }
    let (mark, verdict) = match (row.found_by.contains(&analysis), row.spurious, row.ran) {
        (true, true, _) => ("spurious", "found, but spurious"),
        (true, false, _) => ("found", "found"),
        (false, _, true) => ("missed", "missed"),
        (false, _, false) => ("absent", "not found"),
    };
    let (dispatch, names) = (bench.dispatch.clone(), pair.names());
    let pointer = Pointer {
        onclick: Some(Callback::from(move |_| {
            dispatch.emit(Action::Analyse(analysis));
            dispatch.emit(Action::Explain(Some(names.clone())));
        })),
        label: Some(format!("{} to {} under {analysis}: {verdict}", pair.from, pair.to)),
        ..pair.pointer("cell")
    };
    html! {
        <td class={chosen(bench, analysis)}>{ pointer.around(bench, html! { <span class={classes!("mark", mark)} /> }) }</td>
    }
}
