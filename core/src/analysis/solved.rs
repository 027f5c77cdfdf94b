//! A program with its closed graph: what every analysis gives.

use std::cell::OnceCell;

use smallvec::smallvec;

use super::closed::{Closed, Constants};
use super::escape::{self, Escape};
use super::refined::Refined;
use super::typed::Typed;
use super::untyped::Untyped;
use super::{copy, equality};
use crate::constraints::label_of;
use crate::derivation::{Packages, Solving, System};
use crate::diagnostic::Fault;
use crate::graph::{Graph, NodeId};
use crate::ids::Few;
use crate::limits::{self, Budget, Stage};
use crate::paths::Network;
use crate::solver::Record;
use crate::syntax::{BinderId, ExprId, LabelId, Program};

/// What the graph's nodes and given edges stand for.
pub enum Model {
    Untyped(Untyped),
    Typed(Box<Typed>),
    Refined(Box<Refined>),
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
    coarser: OnceCell<Option<Box<SolvedProgram>>>,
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
        let (closed, escapes, network, coarser) = Default::default();
        let mut solved =
            SolvedProgram { program, constants, model, graph, closed, escapes, network, coarser };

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
            Model::Untyped(_) | Model::Refined(_) => None,
        }
    }

    pub fn refined(&self) -> Option<&Refined> {
        match &self.model {
            Model::Refined(refined) => Some(refined),
            Model::Untyped(_) | Model::Typed(_) => None,
        }
    }

    /// The nodes that hold an expression's own values, and not what is inside those.
    pub fn nodes_of_expr(&self, expr: ExprId) -> Few<NodeId> {
        match &self.model {
            Model::Untyped(untyped) => smallvec![untyped.value(expr)],
            Model::Typed(typed) => smallvec![typed.constraints.of_expr[expr].label],
            Model::Refined(refined) => refined.holders_of(refined.untyped.value(expr)).collect(),
        }
    }

    /// The same for a variable.
    pub fn nodes_of_variable(&self, binder: BinderId) -> Few<NodeId> {
        match &self.model {
            Model::Untyped(untyped) => smallvec![untyped.variable(binder)],
            Model::Typed(typed) => smallvec![typed.constraints.of_binder[binder].label],
            Model::Refined(refined) => {
                refined.holders_of(refined.untyped.variable(binder)).collect()
            }
        }
    }

    /// Constructor and destructor, in order and each pair once.
    pub fn flows(&self) -> impl Iterator<Item = (LabelId, LabelId)> {
        self.closed.flows.iter().map(|&(from, to)| (label_of(from), label_of(to)))
    }

    /// If the graph is a refined one, the graph of `closure` that it refines, unless that is past a
    /// limit.
    pub fn coarser(&self) -> Option<&SolvedProgram> {
        self.refined()?;
        self.coarser.get_or_init(|| self.by_closing_rules().map(Box::new)).as_deref()
    }

    #[inline(never)]
    fn by_closing_rules(&self) -> Option<SolvedProgram> {
        let (untyped, graph) = Untyped::new(&self.program).ok()?;
        let budget = &mut Budget::new(limits::work_for_program(self.program.exprs.len()));
        SolvedProgram::new(self.program.clone(), Model::Untyped(untyped), graph, budget).ok()
    }

    /// The types, if packages bind labels in them.
    pub fn existential(&self) -> Option<&Typed> {
        self.typed().filter(|typed| typed.system.packages == Packages::Existential)
    }

    pub fn system(&self) -> System {
        match &self.model {
            Model::Untyped(_) => System::Untyped,
            Model::Typed(typed) => System::Typed(typed.system),
            Model::Refined(refined) => System::Refined(refined.refinement),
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
                Solving::Reachability | Solving::BothWays => {
                    Closed::by_reachability(graph, constants, record, budget)
                }
            },
            // It has no brackets, and its rules have all fired.
            Model::Refined(_) => Closed::by_reachability(graph, constants, record, budget),
        }?;
        closed.flows.sort_unstable();
        closed.flows.dedup();
        Ok(closed)
    }
}
