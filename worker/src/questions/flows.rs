//! The flows of one analysis, and some pairs that have none.

use std::rc::Rc;

use labelflow::internal::{OrderBy, Use};
use labelflow::{Diagnostic, Label, Report, Role, Span, Status};
use serde::{Deserialize, Serialize};

use crate::capped::{Capped, ROWS};
use crate::pairs::{Pair, is_chosen};
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

/// Pairs with no flow are listed only while they are few. The rest can be asked about by name.
const ABSENT: usize = 12;

/// The values listed for one use.
const VALUES: usize = 24;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListFlows {
    pub program: Program,
    /// Whether to list every flow by its use, though the program names labels of both roles.
    pub unnamed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct FlowList {
    /// Whether the program names a constructor and a destructor.
    pub has_names: bool,
    /// The flows between written labels, if it does.
    pub named: Capped<Pair>,
    /// Written constructors and destructors with no flow between them.
    pub absent: Vec<Pair>,
    /// The other flows, unless they are listed only on request.
    pub uses: Capped<Rc<UseRow>>,
    /// How many other flows there are, and how many of those are obvious.
    pub others: usize,
    pub obvious: usize,
    /// Under `dynamic`, the values that need a tag, and each check with whether it may fail.
    pub tags: Capped<End>,
    pub checks: Capped<(End, bool)>,
    /// The texts to suggest in a question, those that the user chose first.
    pub constructors: Rc<[String]>,
    pub destructors: Rc<[String]>,
}

#[derive(Serialize, Deserialize)]
pub struct UseRow {
    pub end: End,
    /// Each with whether its flow is obvious.
    pub values: Capped<(End, bool)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct End {
    pub name: String,
    pub text: String,
    pub span: Span,
}

impl Question for ListFlows {
    type Answer = FlowList;

    fn answer(self, session: &mut Session) -> Result<FlowList, Diagnostic> {
        let analyzed = session.analyzed(&self.program);
        let report = analyzed.report();
        if report.status == Status::Error {
            return Err(report.diagnostics[0].clone());
        }
        let labels = &report.labels;
        let is_named = |role| with_role(report, role).any(is_chosen);
        let has_names = is_named(Role::Constructor) && is_named(Role::Destructor);

        let (mut uses, mut named) = (analyzed.uses(), Vec::new());
        for Use { label, values } in
            uses.iter_mut().filter(|it| has_names && labels[it.label].written)
        {
            let written = values.extract_if(.., |(value, _)| labels[*value].written);
            named.extend(written.map(|(value, _)| (value, *label)));
        }
        named.order();
        let named = Capped::mapped(named, ROWS, |(from, to)| Pair::new(&labels[from], &labels[to]));
        let values = || uses.iter().flat_map(|each| &each.values);
        let (others, obvious) = (values().count(), values().filter(|value| value.1).count());
        uses.retain(|each| !each.values.is_empty() && (self.unnamed || !has_names));

        let end = |index: usize| {
            let Label { name, text, span, .. } = labels[index].clone();
            End { name, text, span }
        };
        let row = |Use { label, values }| {
            let values =
                Capped::mapped(values, VALUES, |(value, is_obvious)| (end(value), is_obvious));
            Rc::new(UseRow { end: end(label), values })
        };
        let named_end = |name: &String| {
            labels.iter().position(|it| it.name == *name).map(end).expect("it is a label")
        };
        Ok(FlowList {
            tags: Capped::mapped(report.tags.iter().flatten(), VALUES, named_end),
            checks: Capped::mapped(report.checks.iter().flatten(), VALUES, |it| {
                (named_end(&it.name), it.may_fail)
            }),
            has_names,
            absent: if has_names { absent(report, &named.items) } else { Vec::new() },
            constructors: suggestions(report, Role::Constructor, &named.items),
            destructors: suggestions(report, Role::Destructor, &named.items),
            named,
            uses: Capped::mapped(uses, ROWS, row),
            others,
            obvious,
        })
    }
}

/// The first is the end of a listed flow, if there is one.
fn suggestions(report: &Report, role: Role, listed: &[Pair]) -> Rc<[String]> {
    let is_first =
        |label: &Label| listed.first().is_some_and(|it| [&it.from, &it.to].contains(&&label.name));
    let of_rank =
        |rank| with_role(report, role).filter(move |it| (is_first(it), is_chosen(it)) == rank);
    let ranked =
        [(true, true), (true, false), (false, true), (false, false)].into_iter().flat_map(of_rank);
    ranked.take(ROWS).map(|label| label.text.clone()).collect()
}

fn with_role(report: &Report, role: Role) -> impl Iterator<Item = &Label> {
    report.labels.iter().filter(move |label| label.role == role)
}

/// Pairs that might have been listed: each end is in some other flow, and so is of a likely kind.
fn absent(report: &Report, listed: &[Pair]) -> Vec<Pair> {
    let is_listed = |name: &str| listed.iter().any(|pair| pair.from == name || pair.to == name);
    let ends = |role| {
        let chosen = with_role(report, role).filter(|label| is_chosen(label)).take(ROWS);
        chosen.filter(|label| listed.is_empty() || is_listed(&label.name)).collect::<Vec<_>>()
    };
    let (starts, ends) = (ends(Role::Constructor), ends(Role::Destructor));
    if starts.len() * ends.len() > ROWS {
        return Vec::new();
    }
    let pairs = starts.iter().flat_map(|from| ends.iter().map(move |to| (from, to)));
    let pairs = pairs.filter(|(from, to)| !report.has_flow(&from.name, &to.name));
    let pairs = Capped::mapped(pairs, ABSENT, |(from, to)| Pair::new(from, to));
    if pairs.omitted == 0 { pairs.items } else { Vec::new() }
}
