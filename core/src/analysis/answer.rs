//! The one place that goes from an analysis to the code that carries it out.

use super::solved::{Model, SolvedProgram};
use super::table::{Analysis, Method};
use super::typed::Typed;
use super::untyped::Untyped;
use crate::constraints::label_of;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::syntax::{LabelId, Program};

/// What every analysis gives.
pub struct Answer {
    /// Constructor and destructor, in order and each pair once.
    pub flows: Vec<(LabelId, LabelId)>,
    pub evidence: Evidence,
}

/// What an analysis keeps so that it can be asked about its flows.
pub enum Evidence {
    Graph(Box<SolvedProgram>),
    /// Nothing, so every question but "which flows?" is refused.
    #[cfg_attr(not(test), expect(dead_code, reason = "each analysis in the table has a graph"))]
    FlowsAlone,
}

pub fn answer(
    mut program: Program,
    analysis: Analysis,
    budget: &mut Budget,
) -> Result<Answer, Fault> {
    match analysis.method() {
        Method::ClosingRules => {
            let (untyped, graph) = Untyped::new(&program)?;
            SolvedProgram::new(program, Model::Untyped(untyped), graph, budget).map(Answer::from)
        }
        Method::Constraints(system) => {
            let typed = Typed::infer(&mut program, system, budget)?;
            let graph = typed.binding().graph();
            SolvedProgram::new(program, Model::Typed(Box::new(typed)), graph, budget)
                .map(Answer::from)
        }
    }
}

impl From<SolvedProgram> for Answer {
    fn from(solved: SolvedProgram) -> Answer {
        let flows = solved.closed.flows.iter().map(|&(from, to)| (label_of(from), label_of(to)));
        Answer { flows: flows.collect(), evidence: Evidence::Graph(Box::new(solved)) }
    }
}
