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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::WORK;
    use crate::syntax::parse;

    fn written_flows(source: &str, analysis: Analysis) -> Result<Vec<String>, Fault> {
        let program = parse(source)?;
        let labels = program.labels.clone();
        let flows = answer(program, analysis, &mut Budget::new(WORK))?.flows.into_iter();
        let written = flows.filter(|&(from, to)| labels[from].written && labels[to].written);
        Ok(written
            .map(|(from, to)| format!("{}->{}", labels[from].name, labels[to].name))
            .collect())
    }

    #[test]
    fn every_analysis_takes_a_form_with_five_children() {
        // `wrap` is used at two shapes, so the tuple in it is copied.
        let source = r"let wrap x = (x, 0, x, true, 1^A +^P 0) in wrap 1; wrap (wrap ()); ()";
        for &analysis in Analysis::NAMED {
            assert_eq!(written_flows(source, analysis).unwrap(), ["A->P"], "{analysis}");
        }
    }

    #[test]
    fn tuples_of_different_widths_have_different_shapes() {
        let fault = written_flows("(1, true, 2, ()).1", Analysis::Cfl).unwrap_err();
        let expected =
            "this has the shape `int * bool * int * unit`, but a projection needs `_ * _`";
        assert_eq!(fault.message, expected);
        assert!(written_flows("(1^A, 2, 3).1 +^P 0", Analysis::Closure).unwrap().is_empty());
    }
}
