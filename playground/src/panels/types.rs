//! The types of the definitions and packages.

use labelflow::{DefinitionType, Diagnostic, PackageType, Span};
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::{ROWS, answered, omitted};
use crate::engine::{Capped, Program, Question, Session, use_answer};
use crate::text::{hint, marked};
use crate::workbench::{BenchProps, Pointer};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListTypes(Program);

impl Question for ListTypes {
    type Answer = (Capped<DefinitionType>, Capped<PackageType>);

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let types = session.analyzed(&self.0).types()?;
        Ok((Capped::new(types.definitions, ROWS), Capped::new(types.packages, ROWS)))
    }
}

#[component]
pub fn TypesPanel(BenchProps { bench }: &BenchProps) -> Html {
    let reply = use_answer(&bench.engine, bench.program().map(ListTypes));
    let name = |name: &str, span: Span| {
        html! { <dt>{ Pointer::to(span).around(bench, html! { <code>{ name }</code> }) }</dt> }
    };
    let line = |what: &str, text: &str| {
        html! { <dd><span class="hint">{ what }</span><code class="type">{ marked(text) }</code></dd> }
    };
    answered(bench, &reply, |(definitions, packages)| {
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
                            { name(&definition.name, definition.span) }
                            { line("type", &definition.labelled_type) }
                            { definition.scheme.as_ref().map(|scheme| line("scheme", scheme)) }
                        </div>
                    }
                    for package in &packages.items {
                        <div>{ name(&package.name, package.span) }{ line("package", &package.scheme) }</div>
                    }
                </dl>
                { omitted(definitions, "definition") }
                { omitted(packages, "package") }
                { hint("A scheme keeps only the labels that matter to a use. `a ≤ b` says that `a` flows to `b`.") }
            </>
        }
    })
}
