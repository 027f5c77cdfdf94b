//! A program with its closed graph: the evidence of the analyses that build one.

use std::cell::OnceCell;

use super::closed::{Closed, Constants};
use super::escape::{self, Escape};
use super::typed::Typed;
use super::untyped::Untyped;
use super::{copy, equality};
use crate::derivation::{Packages, Solving, System};
use crate::diagnostic::Fault;
use crate::graph::Graph;
use crate::limits::{Budget, Stage};
use crate::paths::Network;
use crate::solver::Record;
use crate::syntax::Program;

/// What the graph's nodes and given edges stand for.
pub enum Model {
    Untyped(Untyped),
    Typed(Box<Typed>),
}

pub struct SolvedProgram {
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

impl SolvedProgram {
    /// Closes `graph`, and checks that no bound label escapes.
    pub fn new(
        program: Program,
        model: Model,
        graph: Graph,
        budget: &mut Budget,
    ) -> Result<SolvedProgram, Fault> {
        let constants = Constants::of(&program);
        let (closed, escapes, network) = Default::default();
        let mut solved =
            SolvedProgram { program, constants, model, graph, closed, escapes, network };

        budget.enter(Stage::Solving);
        solved.closed = solved.close(Record::Nothing, budget)?;
        if let Some(typed) =
            solved.typed().filter(|typed| typed.annotation.iter().any(|bound| !bound.is_empty()))
        {
            budget.enter(Stage::Escapes);
            solved.escapes = escape::check(
                &solved.graph,
                solved.network(),
                &typed.binding().escape_roles(),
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

    /// The types, if packages bind labels in them.
    pub fn existential(&self) -> Option<&Typed> {
        self.typed().filter(|typed| typed.system.packages == Packages::Existential)
    }

    pub fn system(&self) -> System {
        match &self.model {
            Model::Untyped(_) => System::Untyped,
            Model::Typed(typed) => System::Typed(typed.system),
        }
    }

    /// The closed graph, ready for searches.
    pub fn network(&self) -> &Network {
        self.network.get_or_init(|| self.closed.network(&self.graph))
    }

    /// Derives edges from the given ones, and reads off the flows.
    pub fn close(&self, record: Record, budget: &mut Budget) -> Result<Closed, Fault> {
        let SolvedProgram { program, graph, constants, .. } = self;
        let mut closed = match &self.model {
            Model::Untyped(untyped) => untyped.close(graph, constants, record, budget),
            Model::Typed(typed) => match typed.system.solving {
                Solving::Unification => equality::close(graph, constants, record),
                Solving::Copying => {
                    copy::close(program, typed.binding(), graph, constants, record, budget)
                }
                Solving::Reachability => Closed::by_reachability(graph, constants, record, budget),
            },
        }?;
        closed.flows.sort_unstable();
        closed.flows.dedup();
        Ok(closed)
    }
}
