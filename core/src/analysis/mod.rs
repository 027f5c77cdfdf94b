//! From a program to its closed flow graph, by any of the analyses.

mod closed;
mod copy;
mod equality;
pub mod escape;
mod kind;
pub mod search;
pub mod untyped;

use std::cell::OnceCell;

use crate::constraints::{self, Annotation, Binding, Constraints};
use crate::diagnostic::Fault;
use crate::graph::{Graph, NodeId};
use crate::limits::{Budget, Stage};
use crate::paths::Network;
use crate::shapes::{self, Shapes};
use crate::solver::Record;
use crate::syntax::{Program, Role};
pub use closed::{Cause, Closed};
use escape::Escape;
pub use kind::Analysis;
pub(crate) use kind::Method;
use untyped::Untyped;

/// What the graph's nodes and given edges stand for.
pub enum Model {
    Untyped(Untyped),
    Typed(Box<Typed>),
}

pub struct Typed {
    pub shapes: Shapes,
    pub constraints: Constraints,
    /// The annotation in force: written, searched, or empty where packages are plain boxes.
    pub annotation: Annotation,
    /// `None` if there was nothing to search for.
    pub search: Option<search::Effort>,
}

/// A program with its closed graph.
pub struct Solved {
    pub analysis: Analysis,
    /// The program that was analysed, which is the specialised one if shapes needed that.
    pub program: Program,
    pub constants: Constants,
    pub model: Model,
    /// The given edges. Under copying, a bracket edge only says which label a site puts for which.
    pub graph: Graph,
    pub closed: Closed,
    pub escapes: Vec<Escape>,
    network: OnceCell<Network>,
}

/// The nodes of the constant labels, by role.
pub struct Constants {
    pub constructors: Vec<NodeId>,
    pub destructors: Vec<NodeId>,
}

impl Typed {
    pub fn binding(&self) -> Binding<'_> {
        Binding {
            shapes: &self.shapes,
            constraints: &self.constraints,
            annotation: &self.annotation,
        }
    }

    fn infer(
        program: &mut Program,
        analysis: Analysis,
        budget: &mut Budget,
    ) -> Result<Typed, Fault> {
        budget.enter(Stage::Shapes);
        let shapes = shapes::infer(program, budget)?;
        budget.enter(Stage::Constraints);
        let constraints = constraints::generate(program, &shapes, analysis.generalise(), budget)?;
        let written = |package: &shapes::Package| {
            package.written.clone().filter(|_| analysis.is_existential())
        };
        let annotation =
            shapes.packages.iter().map(|package| written(package).unwrap_or_default()).collect();
        let mut typed = Typed { shapes, constraints, annotation, search: None };

        let open = search::unannotated(&typed.shapes);
        if analysis.is_existential() && open.iter().any(|&open| open) {
            budget.enter(Stage::Search);
            let (annotation, effort) = search::search(program, typed.binding(), &open, budget)?;
            (typed.annotation, typed.search) = (annotation, Some(effort));
        }
        Ok(typed)
    }
}

impl Solved {
    pub fn new(
        mut program: Program,
        analysis: Analysis,
        budget: &mut Budget,
    ) -> Result<Solved, Fault> {
        let (model, graph) = if analysis.method() == Method::ClosingRules {
            let (untyped, graph) = Untyped::new(&program)?;
            (Model::Untyped(untyped), graph)
        } else {
            let typed = Typed::infer(&mut program, analysis, budget)?;
            let graph = typed.binding().graph();
            (Model::Typed(Box::new(typed)), graph)
        };
        let with_role = |role| {
            let labels =
                program.labels.iter_enumerated().filter(move |(_, label)| label.role == role);
            labels.map(|(id, _)| constraints::constant(id)).collect()
        };
        let constants = Constants {
            constructors: with_role(Role::Constructor),
            destructors: with_role(Role::Destructor),
        };
        let (closed, escapes, network) = Default::default();
        let mut solved =
            Solved { analysis, program, constants, model, graph, closed, escapes, network };

        budget.enter(Stage::Solving);
        solved.closed = solved.close(Record::Nothing, budget)?;
        if let Some(typed) =
            solved.typed().filter(|typed| typed.annotation.iter().any(|bound| !bound.is_empty()))
        {
            budget.enter(Stage::Escapes);
            solved.escapes = escape::check(
                &solved.graph,
                solved.network(),
                &typed.binding().standings(),
                budget,
            )?;
        }
        Ok(solved)
    }

    pub fn typed(&self) -> Option<&Typed> {
        match &self.model {
            Model::Typed(typed) => Some(typed),
            Model::Untyped(_) => None,
        }
    }

    /// The closed graph, ready for searches.
    pub fn network(&self) -> &Network {
        self.network.get_or_init(|| self.closed.network(&self.graph))
    }

    /// Derives edges from the given ones, and reads off the flows.
    pub fn close(&self, record: Record, budget: &mut Budget) -> Result<Closed, Fault> {
        let mut closed = match (&self.model, self.analysis.method()) {
            (Model::Untyped(untyped), _) => {
                untyped.close(&self.graph, &self.constants, record, budget)
            }
            (_, Method::Unification) => equality::close(&self.graph, &self.constants, record),
            (Model::Typed(typed), Method::Copying) => copy::close(
                &self.program,
                typed.binding(),
                &self.graph,
                &self.constants,
                record,
                budget,
            ),
            _ => Closed::by_reachability(&self.graph, &self.constants, record, budget),
        }?;
        closed.flows.sort_unstable();
        closed.flows.dedup();
        Ok(closed)
    }
}

impl Constants {
    /// The constants are the nodes below this number.
    pub fn count(&self) -> usize {
        self.constructors.len() + self.destructors.len()
    }
}
