//! Firstification (Mossin, section 10.2): a function becomes a pair of a number and its free variables,
//! and a call tests only the numbers that the analysis says can reach it.
//!
//! | File | Job |
//! |---|---|
//! | `functions` | What becomes of functions, calls and `fix` |
//! | `forms` | The other forms, written out as they are |
//! | `names` | A name of its own for each variable, constructor and field |
//! | `text` | Pieces of text, their brackets and their lines |

mod forms;
mod functions;
mod names;
mod text;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Notes, Refusal, Rule, UseOptions, UseReport, open};
use crate::language::Source;
use crate::limits::Budget;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{self, ExprId, ExprKind, LabelId};
use crate::words::{list, quote};
pub(super) use forms::literal_text;
use functions::Writer;

const FUNCTION: Rule =
    ("Function", "λx. e has the number n ; its free variables are ys / λx. e ⇒ (n, ys)");
const CALL: Rule =
    ("Call", "just the functions n_1 … n_k reach L / f @^L a ⇒ a test for each but the last");

/// The program with no function as a value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FirstOrder {
    /// Its text, in the language of the original. It need not have shapes.
    pub program: String,
    /// In the order of the text.
    pub calls: Vec<CallTargets>,
    /// The tests for a function's number, over all the calls.
    pub tests: usize,
}

/// The functions that a call chooses between.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CallTargets {
    /// The name of its destructor.
    pub call: String,
    /// Its text.
    pub span: Span,
    /// The names of the constructors of the functions that reach it.
    pub targets: Vec<String>,
}

impl Source<'_> {
    /// The program with no function as a value.
    ///
    /// ```
    /// use labelflow::{Source, UseOptions, run};
    ///
    /// let found = Source::from(r"(\^F x. x + 1) @^C 2").firstify(&UseOptions::default()).found;
    /// assert_eq!((found.calls[0].targets.as_slice(), found.tests), (&["F".to_owned()][..], 0));
    /// assert_eq!(run(&found.program).results, ["3"]);
    /// ```
    pub fn firstify(self, options: &UseOptions) -> UseReport<FirstOrder> {
        UseReport::of(self.text, options, |notes| firstify(self, options, notes))
    }
}

fn firstify(
    source: Source,
    options: &UseOptions,
    notes: &mut Notes,
) -> Result<FirstOrder, Refusal> {
    let analyzed = open::analyze(source, options.analysis, false, notes)?;
    // The analysis may have copied definitions. The copies share their labels, and need one body.
    let (solved, program) =
        (analyzed.solved().expect("there is an answer"), &syntax::parse(source)?);
    let mut functions: BTreeMap<LabelId, Vec<ExprId>> = BTreeMap::new();
    let mut calls: BTreeMap<LabelId, Vec<ExprId>> = BTreeMap::new();
    for (id, expr) in program.exprs.iter_enumerated() {
        if let ExprKind::Lam { label, .. } = expr.kind {
            functions.entry(label).or_default().push(id);
        } else if let ExprKind::App { label, .. } = expr.kind {
            calls.entry(label).or_default();
        }
    }
    for (from, to) in solved.flows() {
        if let Some((targets, more)) = calls.get_mut(&to).zip(functions.get(&from)) {
            targets.extend(more);
        }
    }
    let mut writer = Writer::new(program, &calls);
    let (text, places) = writer.write(&mut Budget::new(analyzed.work))?;

    let label = |expr: ExprId| &program.labels[program.exprs[expr].kind.labels()[0]];
    let mut found = FirstOrder { program: text, ..FirstOrder::default() };
    for function in writer.entries.clone() {
        if let ExprKind::Lam { .. } = program.exprs[function].kind {
            notes.step(FUNCTION, label(function).span, places.get(&function).copied(), || {
                let (number, name) = (writer.numbers[&function], quote(&label(function).text));
                let held: Vec<String> = writer.held(function).iter().map(|name| quote(name)).collect();
                let held = if held.is_empty() { "nothing else".to_owned() } else { list(&held, "and") };
                format!("The function {name} becomes the number {number}, paired with {held}. Its body moves to the top.")
            });
        }
    }
    let mut sites: Vec<ExprId> = program
        .exprs
        .indices()
        .filter(|&it| matches!(program.exprs[it].kind, ExprKind::App { .. }))
        .collect();
    sites.order_by_key(|&site| program.exprs[site].kind.labels()[0]);
    for site in sites {
        let (call, targets) = (label(site), &calls[&program.exprs[site].kind.labels()[0]]);
        found.tests += targets.len().saturating_sub(1);
        notes.step(CALL, call.span, places.get(&site).copied(), || {
            let name = quote(&call.text);
            let told: Vec<String> =
                targets.iter().take(9).map(|&it| quote(&label(it).text)).collect();
            match targets.len() {
                0 => format!("No function reaches the call {name}, so only its operands are left."),
                1 => format!(
                    "Only {} reaches the call {name}, so it goes straight to that body.",
                    told[0]
                ),
                _ => format!(
                    "{} reach the call {name}, so it tests the number to choose a body.",
                    list(&told, "and")
                ),
            }
        });
        if found.calls.last().is_none_or(|last| last.call != call.name) {
            let mut targets: Vec<String> =
                targets.iter().map(|&it| label(it).name.clone()).collect();
            targets.dedup();
            found.calls.push(CallTargets { call: call.name.clone(), span: call.span, targets });
        }
    }
    Ok(found)
}
