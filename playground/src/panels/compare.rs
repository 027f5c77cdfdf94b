//! Flows by analysis, beside a real run.

use labelflow::{Analysis, Column, Row, Status};
use labelflow_worker::Pair;
use labelflow_worker::questions::compare::Compare;
use yew::prelude::*;

use super::common::{answered, omitted, unnamed_switch};
use crate::engine::use_answer;
use crate::text::{flow, hint};
use crate::workspace::{Action, Pointer, Workspace, WorkspaceProps};

#[component]
pub fn ComparePanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let unnamed = use_state(|| false);
    let question =
        workspace.program().map(|program| Compare { source: program.text(), unnamed: *unnamed });
    let reply = use_answer(&workspace.engine, question);
    answered(workspace, &reply, |table| {
        if table.rows.total() + table.unnamed == 0 {
            return hint("No analysis finds a flow, and nor does a run.");
        }
        html! {
            <>
                <table class="compare">
                    <thead>
                        <tr>
                            <th scope="col"><span class="visually-hidden">{ "Flow" }</span></th>
                            { for table.columns.iter().map(|column| heading(workspace, column)) }
                            <th scope="col"><span>{ "a run" }</span></th>
                        </tr>
                    </thead>
                    <tbody>
                        for (pair, row) in &table.rows.items {
                            <tr>
                                <th scope="row">{ Pointer::to_pair(pair, "place").around(workspace, flow(&pair.from_text, &pair.to_text, true)) }</th>
                                { for table.columns.iter().map(|column| cell(workspace, pair, row, column)) }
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

fn chosen(workspace: &Workspace, analysis: Analysis) -> Option<&'static str> {
    (analysis == workspace.state.program.analysis).then_some("chosen")
}

fn heading(workspace: &Workspace, Column { analysis, status, error, .. }: &Column) -> Html {
    let title = error.as_ref().map_or(analysis.describe(), |error| &error.message).to_owned();
    html! {
        <th scope="col" class={chosen(workspace, *analysis)}>
            <button type="button" class="place" {title} onclick={workspace.on(Action::Analyse(*analysis))}>
                { analysis.name() }
                if *status != Status::Ok {
                    <small>{ if *status == Status::Rejected { " rejects" } else { " error" } }</small>
                }
            </button>
        </th>
    }
}

fn cell(workspace: &Workspace, pair: &Pair, row: &Row, column: &Column) -> Html {
    let analysis = column.analysis;
    if column.status == Status::Error {
        return html! { <td class={chosen(workspace, analysis)} /> };
    }
    let (mark, verdict) = match (row.found_by.contains(&analysis), row.spurious, row.ran) {
        (true, true, _) => ("spurious", "found, but spurious"),
        (true, false, _) => ("found", "found"),
        (false, _, true) => ("missed", "missed"),
        (false, _, false) => ("absent", "not found"),
    };
    let (dispatch, names) = (workspace.dispatch.clone(), pair.names());
    let pointer = Pointer {
        onclick: Some(Callback::from(move |_| {
            dispatch.emit(Action::Analyse(analysis));
            dispatch.emit(Action::Explain(Some(names.clone())));
        })),
        label: Some(format!("{} to {} under {analysis}: {verdict}", pair.from_text, pair.to_text)),
        ..Pointer::to_pair(pair, "cell")
    };
    html! {
        <td class={chosen(workspace, analysis)}>{ pointer.around(workspace, html! { <span class={classes!("mark", mark)} /> }) }</td>
    }
}
