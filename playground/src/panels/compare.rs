//! Flows by analysis, beside a real run.

use labelflow::{Analysis, Code, Column, Row, Status};
use labelflow_worker::questions::compare::Compare;
use labelflow_worker::{Pair, Text};
use yew::prelude::*;

use super::common::{answered, omitted, unnamed_switch};
use crate::engine::use_answer;
use crate::text::{flow, hint};
use crate::workspace::{Action, Pointer, Workspace, WorkspaceProps};

#[component]
pub fn ComparePanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let unnamed = use_state(|| false);
    let is_wide = use_state(|| !Analysis::ALL.contains(&workspace.state.program.analysis));
    let width = if *is_wide { Analysis::FURTHER.len() } else { 0 };
    // Each answer leads to a question with one more column, so a slow one holds up no earlier one.
    let known = use_state_eq(|| None::<(Text, usize)>);
    let question = workspace.program().map(|program| {
        let source = program.text();
        let next = known.as_ref().filter(|known| known.0 == source).map_or(0, |known| known.1 + 1);
        Compare { source, unnamed: *unnamed, further: next.min(width) }
    });
    let reply = use_answer(&workspace.engine, question);
    let answered_now = reply.question().map(|asked| (asked.source.clone(), asked.further));
    use_effect_with((answered_now, known.setter()), |(now, known)| known.set(now.clone()));
    let awaited = &Analysis::FURTHER[reply.question().map_or(0, |it| it.further).min(width)..width];
    let (checked, set_wide) = (*is_wide, is_wide.setter());
    answered(workspace, &reply, |table| {
        if table.rows.total() + table.unnamed == 0 {
            return hint("No analysis finds a flow, and nor does a run.");
        }
        html! {
            <>
                <label class="hint switch">
                    <input type="checkbox" {checked} onchange={move |_| set_wide.set(!checked)} />
                    { "Add the further analyses" }
                </label>
                <table class={classes!("compare", checked.then_some("wide"))} aria-busy={(!awaited.is_empty()).to_string()}>
                    <thead>
                        <tr>
                            <th scope="col"><span class="visually-hidden">{ "Flow" }</span></th>
                            { for table.columns.iter().map(|column| heading(workspace, column)) }
                            for analysis in awaited { <th scope="col" class="hint"><span>{ analysis.name() }</span></th> }
                            <th scope="col"><span>{ "a run" }</span></th>
                        </tr>
                    </thead>
                    <tbody>
                        for (pair, row) in &table.rows.items {
                            <tr>
                                <th scope="row">{ Pointer::to_pair(pair, "place").around(workspace, flow(&pair.from_text, &pair.to_text, true)) }</th>
                                { for table.columns.iter().map(|column| cell(workspace, pair, row, column)) }
                                for _ in awaited { <td class="hint">{ "…" }</td> }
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
                    <small>{ match error.as_ref().map(|error| error.code) {
                        Some(Code::Escape) => " rejects",
                        Some(Code::Limit) => " limit",
                        _ => " error",
                    } }</small>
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
