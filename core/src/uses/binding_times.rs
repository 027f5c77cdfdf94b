//! Binding-time analysis (Mossin, section 10.3): what can be done before the inputs are known?

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use serde::{Deserialize, Serialize};

use super::{Notes, Refusal, Rule, UseOptions, UseReport, open};
use crate::constraints::label_of;
use crate::diagnostic::{Code, Fault};
use crate::graph::Adjacency;
use crate::labels::Label;
use crate::language::Source;
use crate::limits::Budget;
use crate::paths::{Direction, Search};
use crate::source::Span;
use crate::syntax::{ExprKind, LabelId, Literal, Program, Role};
use crate::words::{list, quote};

const RESIDUAL: Rule = ("Residual", "l is late ; l →* L / L is residual, and L′ is late");
const STATIC: Rule = ("Static", "no late l →* L / L is static");

/// Which destructors must wait for an input.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BindingTimes {
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// The names that may be given as static: each import, each input of the result, and each label
    /// that makes an unknown.
    pub unknowns: Vec<String>,
    /// The names of the destructors that a late value reaches.
    pub residual: Vec<String>,
    /// The names of the constructors that reach no other destructor, and so may as well wait too.
    pub lifted: Vec<String>,
}

impl Source<'_> {
    /// Which destructors must wait for an input.
    ///
    /// ```
    /// use labelflow::{Source, UseOptions};
    ///
    /// let found = Source::from("(1 +^Now 2) *^Later n").binding_times(&UseOptions::default()).found;
    /// assert_eq!(found.residual, ["Later"]);
    /// ```
    pub fn binding_times(self, options: &UseOptions) -> UseReport<BindingTimes> {
        UseReport::of(self.text, options, |notes| binding_times(self, options, notes))
    }
}

/// The constructors of `...`, and of what is read or drawn by chance.
fn unknown_labels(program: &Program) -> Vec<LabelId> {
    let unknown = |kind: &ExprKind| {
        if let ExprKind::Primitive { primitive, result, .. } = *kind {
            return result.filter(|_| primitive.gives_an_unknown());
        }
        matches!(kind, ExprKind::Literal { value: Literal::Unknown, .. }).then(|| kind.labels()[0])
    };
    Vec::from_iter(crate::sorting::set_of(
        program.exprs.iter().filter_map(|expr| unknown(&expr.kind)),
    ))
}

fn binding_times(
    source: Source,
    options: &UseOptions,
    notes: &mut Notes,
) -> Result<BindingTimes, Refusal> {
    let analyzed = open::analyze(source, options.analysis, true, notes)?;
    let solved = analyzed.solved().expect("there is an answer");
    let (program, budget) = (&solved.program, &mut Budget::new(analyzed.work));
    let (labels, mut found) = (&program.labels, BindingTimes::default());
    let mut accepted: Vec<&str> = Vec::new();
    let is_static = |name: &str| options.statics.iter().any(|known| known == name);

    // Each residual destructor, with the late thing that reaches it.
    let mut pending: VecDeque<(LabelId, String)> = VecDeque::new();
    let (sides, mut search) = (open::sides(solved), Search::new(solved.network()));
    for side in &sides {
        let inputs = || side.ports.iter().filter(|port| port.is_input);
        match side.name.as_str() {
            "$" => found.unknowns.extend(inputs().map(|port| port.name.clone())),
            import => found.unknowns.push(import.to_owned()),
        }
        accepted.extend(inputs().map(|port| port.name.as_str()));
        for port in inputs().filter(|port| !is_static(&port.name) && !is_static(&side.name)) {
            search.restart([port.node], Direction::Forward);
            search.spread_unmatched();
            budget.spend(search.take_work())?;
            let reached = search.visited().iter().filter(|node| node.index() < labels.len());
            pending.extend(
                reached.map(|&node| (label_of(node), format!("The input {}", quote(&port.name)))),
            );
        }
    }
    let flows: Vec<_> = solved.flows().collect();
    let users: Adjacency<LabelId, LabelId> = Adjacency::new(labels.len(), flows.iter().copied());
    let reached_by = |late: LabelId, noun: &'static str| {
        users
            .of(late)
            .iter()
            .map(move |&user| (user, format!("{noun} {}", quote(&labels[late].text))))
    };
    for label in unknown_labels(program) {
        found.unknowns.push(labels[label].name.clone());
        accepted.push(&labels[label].name);
        if !is_static(&labels[label].name) {
            pending.extend(reached_by(label, "The unknown"));
        }
    }
    if let Some(name) = options.statics.iter().find(|name| !accepted.contains(&name.as_str())) {
        let known: Vec<String> = found.unknowns.iter().map(|name| quote(name)).collect();
        let message = format!("{} is no import, input or unknown of this program", quote(name));
        return Err(Fault::new(Code::Label, Span::default(), message)
            .help(format!("It has {}.", list(&known, "and")))
            .into());
    }

    let mut results: IndexVec<LabelId, Option<LabelId>> = index_vec![None; labels.len()];
    for (expr, is_exposed) in program.exprs.iter().zip(open::exposed(&analyzed, solved, notes)) {
        if let ExprKind::Arith { label, result, .. }
        | ExprKind::For { label, result, .. }
        | ExprKind::Update { label, result, .. }
        | ExprKind::Primitive { label: Some(label), result: Some(result), .. } = expr.kind
        {
            results[label] = Some(result);
        }
        let own = expr
            .kind
            .labels()
            .into_iter()
            .filter(|&it| is_exposed && labels[it].role == Role::Destructor);
        pending.extend(own.map(|label| (label, "What a caller passes in".to_owned())));
    }
    let mut is_residual: IndexVec<LabelId, bool> = index_vec![false; labels.len()];
    while let Some((label, cause)) = pending.pop_front() {
        budget.spend(16)?;
        if std::mem::replace(&mut is_residual[label], true) {
            continue;
        }
        notes.step(RESIDUAL, labels[label].span, Some(labels[label].span), || {
            let more = if results[label].is_some() { ", and its result is late too" } else { "" };
            format!(
                "{cause} is late and reaches {}, so that must wait{more}.",
                quote(&labels[label].text)
            )
        });
        pending.extend(
            results[label].into_iter().flat_map(|result| reached_by(result, "The result of")),
        );
    }

    found.labels = analyzed.report().labels.clone();
    found.labels.truncate(program.opening.map_or(usize::MAX, |label| label.index()));
    for (id, label) in labels.iter_enumerated().take(found.labels.len()) {
        match label.role {
            Role::Destructor if is_residual[id] => found.residual.push(label.name.clone()),
            Role::Destructor => notes.step(STATIC, label.span, None, || {
                format!(
                    "Nothing late reaches {}, so it can be done before the inputs are known.",
                    quote(&label.text)
                )
            }),
            Role::Constructor if users.of(id).iter().all(|&user| is_residual[user]) => {
                found.lifted.push(label.name.clone())
            }
            Role::Constructor => {}
        }
    }
    Ok(found)
}
