//! Every constraint, beside the rule and the text that made it.

use labelflow::internal::derivation::{Derivation, Edge, EdgeKind, Rule};
use labelflow::{Diagnostic, Span};
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::{ROWS, answered, omitted};
use crate::engine::{Capped, Program, Question, Session, use_answer};
use crate::figure::Lit;
use crate::text::{excerpt, hint};
use crate::workbench::{BenchProps, Pointer};

const EXCERPT: usize = 22;
const EACH_RULE: usize = 40;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListConstraints(Program);

/// One use of a typing rule.
#[derive(Serialize, Deserialize)]
pub struct Generated {
    rule: String,
    span: Span,
    text: String,
    constraints: Capped<Constraint>,
}

#[derive(Serialize, Deserialize)]
struct Constraint {
    edge: u32,
    left: String,
    relation: String,
    /// The site, and the polarity.
    instance: Option<(String, String)>,
    right: String,
}

impl Question for ListConstraints {
    type Answer = Capped<Generated>;

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let derivation = session.analyzed(&self.0).derivation()?;
        let typings = derivation.steps.iter().filter_map(|step| match step.rule {
            Rule::Typing(rule) if !step.conclusions.is_empty() => Some((rule, step)),
            _ => None,
        });
        Ok(Capped::mapped(typings, ROWS, |(rule, step)| Generated {
            rule: format!("{rule:?}"),
            span: step.span,
            text: excerpt(&self.0.source[step.span.range()], EXCERPT),
            constraints: Capped::mapped(&step.conclusions, EACH_RULE, |&edge| {
                constraint(&derivation, edge.raw(), derivation.edges[edge])
            }),
        }))
    }
}

/// An edge as the report writes its constraint: the generic label stands on the left.
fn constraint(derivation: &Derivation, edge: u32, Edge { from, to, kind }: Edge) -> Constraint {
    let (left, relation, instance, right) = match kind {
        EdgeKind::Open(site) => (to, "≼", Some((site, "−")), from),
        EdgeKind::Close(site) => (from, "≼", Some((site, "+")), to),
        EdgeKind::Renaming(site) => (from, "↦", Some((site, "")), to),
        _ => (from, "≤", None, to),
    };
    Constraint {
        edge,
        left: derivation.nodes[left].name.clone(),
        relation: relation.to_owned(),
        instance: instance
            .map(|(site, sign)| (derivation.sites[site].name.clone(), sign.to_owned())),
        right: derivation.nodes[right].name.clone(),
    }
}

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
pub fn ConstraintsPanel(BenchProps { bench }: &BenchProps) -> Html {
    let reply = use_answer(&bench.engine, bench.program().map(ListConstraints));
    let item = |span: Span, each: &Constraint| {
        let instance = each.instance.as_ref().map(|(site, sign)| (site.as_str(), sign.as_str()));
        html! {
            <li onpointerenter={bench.point(vec![span], Lit::Path(vec![each.edge]))} onpointerleave={bench.unpoint()}>
                <code>{ &each.left }{ " " }{ relation(&each.relation, instance) }{ " " }{ &each.right }</code>
            </li>
        }
    };
    let row = |row: &Generated| {
        let graph = Lit::Path(row.constraints.items.iter().map(|each| each.edge).collect());
        html! {
            <tr>
                <th scope="row">{ &row.rule }</th>
                <td>{ Pointer { graph, ..Pointer::to(row.span) }.around(bench, html! { <code>{ &row.text }</code> }) }</td>
                <td>
                    <ul>{ for row.constraints.items.iter().map(|each| item(row.span, each)) }</ul>
                    { omitted(&row.constraints, "constraint") }
                </td>
            </tr>
        }
    };
    answered(bench, &reply, |rows| {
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
