//! Every constraint, beside the rule and the text that made it.

use labelflow::Span;
use labelflow_worker::questions::constraints::{Constraint, Generated, ListConstraints};
use yew::prelude::*;

use super::common::{answered, omitted};
use crate::engine::use_answer;
use crate::figure::Lit;
use crate::text::hint;
use crate::workspace::{Pointer, WorkspaceProps};

fn relation(symbol: &str, instance: Option<(&str, &str)>) -> Html {
    html! {
        <span class="relation">
            { symbol }
            if let Some((site, sign)) = instance {
                <span class="scripts"><sup>{ site }</sup><sub>{ sign }</sub></span>
            }
        </span>
    }
}

#[component]
pub fn ConstraintsPanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let reply = use_answer(&workspace.engine, workspace.program().map(ListConstraints));
    let item = |span: Span, each: &Constraint| {
        let instance = each.instance.as_ref().map(|(site, sign)| (site.as_str(), sign.as_str()));
        html! {
            <li onpointerenter={workspace.point(vec![span], Lit::Path(vec![each.edge]))} onpointerleave={workspace.unpoint()}>
                <code>{ &each.left }{ " " }{ relation(&each.relation, instance) }{ " " }{ &each.right }</code>
            </li>
        }
    };
    let row = |row: &Generated| {
        let graph = Lit::Path(row.constraints.items.iter().map(|each| each.edge).collect());
        html! {
            <tr>
                <th scope="row">{ &row.rule }</th>
                <td>{ Pointer { graph, ..Pointer::to(row.span) }.around(workspace, html! { <code>{ &row.text }</code> }) }</td>
                <td>
                    <ul>{ for row.constraints.items.iter().map(|each| item(row.span, each)) }</ul>
                    { omitted(&row.constraints, "constraint") }
                </td>
            </tr>
        }
    };
    answered(workspace, &reply, |rows| {
        if rows.total() == 0 {
            return hint("The program makes no constraint.");
        }
        let uses = |symbol| {
            rows.items
                .iter()
                .flat_map(|row| &row.constraints.items)
                .any(|each| each.relation == symbol)
        };
        let form = |symbol, instance| html! { <code>{ "a " }{ relation(symbol, instance) }{ " b" }</code> };
        html! {
            <>
                <p class="hint">
                    { form("≤", None) }{ " is a plain edge from a to b. " }
                    if uses("≼") {
                        { form("≼", Some(("i", "+"))) }{ " is an edge )i from a to b, and " }
                        { form("≼", Some(("i", "−"))) }{ " an edge (i from b to a." }
                    }
                    if uses("↦") {
                        { form("↦", Some(("i", ""))) }{ " says that the copy made at i renames a to b." }
                    }
                </p>
                <table class="constraints">
                    <thead><tr><th>{ "Rule" }</th><th>{ "Text" }</th><th>{ "Constraints" }</th></tr></thead>
                    <tbody>{ for rows.items.iter().map(row) }</tbody>
                </table>
                { omitted(rows, "rule") }
            </>
        }
    })
}
