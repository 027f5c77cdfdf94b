//! The flows of one analysis, and some pairs that have none.

use std::rc::Rc;

use labelflow::{Diagnostic, Label, Report, Role, Status};
use serde::{Deserialize, Serialize};

use crate::capped::{Capped, ROWS};
use crate::pairs::{Pair, is_chosen, select};
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

/// Pairs with no flow are listed only while they are few. The rest can be asked about by name.
const ABSENT: usize = 12;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListFlows {
    pub program: Program,
    pub unnamed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct FlowList {
    pub flows: Capped<Pair>,
    /// Written constructors and destructors with no flow between them.
    pub absent: Vec<Pair>,
    /// How many flows are listed only on request.
    pub unnamed: usize,
    pub constructors: Rc<[String]>,
    pub destructors: Rc<[String]>,
}

impl Question for ListFlows {
    type Answer = FlowList;

    fn answer(self, session: &mut Session) -> Result<FlowList, Diagnostic> {
        let analyzed = session.analyzed(&self.program);
        let report = analyzed.report();
        if report.status == Status::Error {
            return Err(report.diagnostics[0].clone());
        }
        let (flows, unnamed) =
            select(&report.flows, &report.labels, |flow| (&flow.from, &flow.to), self.unnamed);
        let names = |role| {
            let of_role =
                |asked| with_role(report, role).filter(move |label| is_chosen(label) == asked);
            of_role(true).chain(of_role(false)).take(ROWS).map(|label| label.name.clone()).collect()
        };
        let flows = flows.map(|(pair, _)| pair);
        Ok(FlowList {
            absent: absent(report, &flows.items),
            flows,
            unnamed,
            constructors: names(Role::Constructor),
            destructors: names(Role::Destructor),
        })
    }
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
