//! The one place that goes from an analysis to the code that carries it out.

use super::refined;
use super::solved::{Model, SolvedProgram};
use super::table::{Analysis, Method};
use super::typed::Typed;
use super::untyped::Untyped;
use crate::derivation::{Refinement, TypeSystem};
use crate::diagnostic::{Code, Fault};
use crate::limits::Budget;
use crate::syntax::Program;

pub fn answer(
    program: Program,
    analysis: Analysis,
    budget: &mut Budget,
) -> Result<SolvedProgram, Fault> {
    match analysis.method() {
        Method::ClosingRules => {
            let (untyped, graph) = Untyped::new(&program)?;
            SolvedProgram::new(program, Model::Untyped(untyped), graph, budget)
        }
        Method::Constraints(system) => by_constraints(program, system, budget),
        Method::Refining(refinement) => by_refining(program, analysis, refinement, budget),
    }
}

fn by_constraints(
    mut program: Program,
    system: TypeSystem,
    budget: &mut Budget,
) -> Result<SolvedProgram, Fault> {
    let typed = Typed::infer(&mut program, system, budget)?;
    let graph = typed.binding().graph();
    SolvedProgram::new(program, Model::Typed(Box::new(typed)), graph, budget)
}

#[inline(never)]
fn by_refining(
    mut program: Program,
    analysis: Analysis,
    refinement: Refinement,
    budget: &mut Budget,
) -> Result<SolvedProgram, Fault> {
    // A program that has shapes needs neither cycles nor the dynamic type.
    if let Refinement::Positions(_) = refinement {
        match by_constraints(program.clone(), TypeSystem::SUBTYPING, budget) {
            Err(fault) if fault.code != Code::Limit => budget.renew(),
            answer => return answer,
        }
    }
    let (refined, graph) = refined::refine(&mut program, analysis.name(), refinement, budget)?;
    budget.renew();
    SolvedProgram::new(program, Model::Refined(Box::new(refined)), graph, budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::WORK;
    use crate::syntax::parse;

    fn written_flows(source: &str, analysis: Analysis) -> Result<Vec<String>, Fault> {
        let solved = answer(parse(source)?, analysis, &mut Budget::new(WORK))?;
        let labels = &solved.program.labels;
        let flows = solved.flows();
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
            "this has the shape `int * bool * int * unit`, but a projection needs `'a * 'b`";
        assert_eq!(fault.message, expected);
        assert!(written_flows("(1^A, 2, 3).1 +^P 0", Analysis::Closure).unwrap().is_empty());
    }
}
