//! Every constraint, with the rule and the text that made it.

use labelflow::internal::derivation::{Derivation, Edge, EdgeKind, Rule};
use labelflow::{Diagnostic, Span};
use serde::{Deserialize, Serialize};

use crate::capped::{Capped, ROWS};
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;
use crate::wording::excerpt;

const EXCERPT: usize = 22;
const EACH_RULE: usize = 40;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListConstraints(pub Program);

/// One use of a typing rule.
#[derive(Serialize, Deserialize)]
pub struct Generated {
    pub rule: String,
    pub span: Span,
    pub text: String,
    pub constraints: Capped<Constraint>,
}

#[derive(Serialize, Deserialize)]
pub struct Constraint {
    pub edge: u32,
    pub left: String,
    pub relation: String,
    /// The site, and the polarity.
    pub instance: Option<(String, String)>,
    pub right: String,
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

/// An edge as the paper writes its constraint: the generic label stands on the left.
fn constraint(derivation: &Derivation, edge: u32, Edge { from, to, kind }: Edge) -> Constraint {
    let (left, relation, instance, right) = match kind {
        EdgeKind::Open(site) => (to, "≼", Some((site, "−")), from),
        EdgeKind::Close(site) => (from, "≼", Some((site, "+")), to),
        EdgeKind::Renaming(site) => (from, "↦", Some((site, "")), to),
        _ => (from, "≤", None, to),
    };
    Constraint {
        edge,
        left: derivation.nodes[left].text.clone(),
        relation: relation.to_owned(),
        instance: instance
            .map(|(site, sign)| (derivation.sites[site].text.clone(), sign.to_owned())),
        right: derivation.nodes[right].text.clone(),
    }
}
