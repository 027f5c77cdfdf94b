//! Why an edge is there, as a clause that quotes the program.

use crate::analysis::Cause;
use crate::derivation::ClosingRule;
use crate::derivation::Naming;
use crate::derivation::typing_rules::Edges;
use crate::forest::Reason;
use crate::graph::{EdgeId, EdgeKind};
use crate::report::names::{Names, typing_rule};
use crate::report::trace::Trace;
use crate::syntax::ExprKind;
use crate::words::quote;

/// As much as the most telling typing rule.
const DERIVED_INTEREST: u8 = 7;

const RUNS_BACK: &str = "Under equality a value may run back along an edge";

pub fn reason(names: Names, trace: &Trace, id: EdgeId) -> Reason {
    let (span, edge) = (trace.span(names, id), trace.network.edges[id]);
    let derived = |clause: String| Reason { clause, rule: None, span, interest: DERIVED_INTEREST };
    match trace.cause(id) {
        Some(Cause::Match(reason) | Cause::Copy(reason)) => {
            derived(format!("A path leads through {}", quote(names.site_text(reason.site))))
        }
        Some(Cause::Unify(_)) => derived(RUNS_BACK.into()),
        None if names.is_mirror(id) => derived(RUNS_BACK.into()),
        Some(Cause::Gather(_)) => {
            derived("One type describes all the cells of a list or a tree".into())
        }
        Some(Cause::Closing { rule, constructor, destructor }) => {
            let [value, user] = [constructor, destructor].map(|end| quote(&names.node(end).text));
            derived(match rule {
                ClosingRule::Call => format!("{user} calls {value}"),
                ClosingRule::Read => format!("{user} reads {value}"),
                ClosingRule::Write => format!("{user} writes to {value}"),
                ClosingRule::Pair
                | ClosingRule::Sum
                | ClosingRule::List
                | ClosingRule::Package
                | ClosingRule::Parts => {
                    format!("{user} takes {value} apart")
                }
            })
        }
        None => {
            let (expr, constants) = (names.origin(id), names.solved.constants.count());
            let is_typed = names.solved.typed().is_some();
            let rule = typing_rule(&names.solved.program.exprs[expr].kind, is_typed);
            let (makes, consumes) = (edge.from.index() < constants, edge.to.index() < constants);
            let template = rule.row().sentence.choose(|edges| match edges {
                Edges::Makes => makes,
                Edges::Consumes => consumes,
                Edges::Plain => edge.kind == EdgeKind::Plain,
                Edges::MakesPlainly => makes && edge.kind == EdgeKind::Plain,
                Edges::ReachesNames => names.node(edge.to).naming != Naming::Expression,
            });
            // The function of `let f x = …` goes by its name.
            let subject = if let ExprKind::Lam { label, .. } = names.solved.program.exprs[expr].kind
            {
                names.solved.program.labels[label].text.clone()
            } else {
                names.excerpts().part(expr, span)
            };
            let clause = template.replacen("{}", &quote(&subject), 1);
            // That a value is made goes without saying, if anything else happens to it.
            let interest = if makes { 0 } else { rule.row().interest + 1 };
            Reason { clause, rule: Some(rule), span, interest }
        }
    }
}
