//! The types of the definitions and packages.

use labelflow::Analysis::{Dynamic, Exact, Intersection, Recursive, Union};
use labelflow::Span;
use labelflow_worker::questions::types::ListTypes;
use yew::prelude::*;

use super::common::{answered, omitted};
use crate::engine::use_answer;
use crate::text::{hint, marked};
use crate::workspace::{Pointer, WorkspaceProps};

#[component]
pub fn TypesPanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let reply = use_answer(&workspace.engine, workspace.program().map(ListTypes));
    let name = |name: &str, span: Span| {
        html! { <dt>{ Pointer::to(span).around(workspace, html! { <code>{ name }</code> }) }</dt> }
    };
    let line = |what: &str, text: &str| {
        html! { <dd><span class="hint">{ what }</span><code class="type">{ marked(text) }</code></dd> }
    };
    answered(workspace, &reply, |(definitions, packages)| {
        if definitions.total() + packages.total() == 0 {
            return hint(
                "The program has no definition or package. Hover an expression for its type.",
            );
        }
        html! {
            <>
                <dl class="types">
                    for definition in &definitions.items {
                        <div>
                            { name(&definition.text.name, definition.span) }
                            { line("type", &definition.labelled_type) }
                            { definition.text.scheme.as_ref().map(|scheme| line("scheme", scheme)) }
                        </div>
                    }
                    for package in &packages.items {
                        <div>{ name(&package.text.name, package.span) }{ line("package", &package.text.scheme) }</div>
                    }
                </dl>
                { omitted(definitions, "definition") }
                { omitted(packages, "package") }
                { hint(match workspace.state.program.analysis {
                    Intersection | Exact | Union => "`∧` joins a function’s types, one for each argument. `∨` joins the values that it may be.",
                    Recursive | Dynamic => "`mu t. …` is a shape that contains itself as `t`. `D` is the dynamic type.",
                    _ => "A scheme keeps only the labels that matter to a use. `a ≤ b` says that `a` flows to `b`.",
                }) }
            </>
        }
    })
}
