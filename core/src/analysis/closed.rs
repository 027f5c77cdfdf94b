//! What closing a graph yields, whichever method closed it.

use crate::constraints::{Quantifier, constant};
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::limits::{self, Budget};
use crate::paths::Network;
use crate::solver::{self, Reason, Record, Summary};
use crate::syntax::{Program, Role};

/// The nodes of the constant labels, by role.
pub struct Constants {
    pub constructors: Vec<NodeId>,
    pub destructors: Vec<NodeId>,
}

impl Constants {
    pub fn of(program: &Program) -> Constants {
        let with_role = |role| {
            let labels = program.labels.iter_enumerated();
            labels.filter(|(_, label)| label.role == role).map(|(id, _)| constant(id)).collect()
        };
        Constants {
            constructors: with_role(Role::Constructor),
            destructors: with_role(Role::Destructor),
        }
    }

    /// The constants are the nodes below this number.
    pub fn count(&self) -> usize {
        self.constructors.len() + self.destructors.len()
    }
}

#[derive(Default)]
pub struct Closed {
    /// The derived edges, in order. As edges they are numbered after the given ones.
    pub derived: Vec<Summary>,
    /// One for each derived edge, if they were recorded.
    pub causes: Vec<Cause>,
    /// Empty unless recorded.
    pub rounds: Vec<Round>,
    /// Constructor and destructor, in order.
    pub flows: Vec<(NodeId, NodeId)>,
}

/// Why an edge was derived. Any path that it speaks of uses earlier edges only.
#[derive(Clone, Copy)]
pub enum Cause {
    /// A path from `entry` to `exit`, between the brackets of `site`.
    Match(Reason),
    /// A path from `entry` to `exit` in a scheme, copied at `site`.
    Copy(Reason),
    Closing {
        rule: ClosingRule,
        constructor: NodeId,
        destructor: NodeId,
    },
    /// This edge, read backwards.
    Unify(EdgeId),
    /// A type describes this constructor's value together with others.
    Gather(NodeId),
}

/// One Kleene-Mycroft round.
#[derive(Clone, Copy)]
pub struct Round {
    pub subject: Quantifier,
    pub number: u32,
    pub changed: bool,
    /// The number of edges derived before it.
    pub after: usize,
}

impl Closed {
    /// The closure of figure 14.
    pub fn by_reachability(
        graph: &Graph,
        constants: &Constants,
        record: Record,
        budget: &mut Budget,
    ) -> Result<Closed, Fault> {
        let solution = solver::solve(graph, record, budget)?;
        let flows = solver::flows(
            graph,
            &solution.summaries,
            &constants.constructors,
            &constants.destructors,
            budget,
        )?;
        let causes = solution.reasons.into_iter().map(Cause::Match).collect();
        Ok(Closed { derived: solution.summaries, causes, rounds: Vec::new(), flows })
    }

    pub fn derive(
        &mut self,
        from: NodeId,
        to: NodeId,
        cause: Cause,
        record: Record,
    ) -> Result<(), Fault> {
        if self.derived.len() >= limits::GRAPH_SIZE {
            return Err(limits::exceeded(Default::default(), limits::GRAPH_SIZE, "derived edges"));
        }
        self.derived.push(Summary { from, to });
        if record != Record::Nothing {
            self.causes.push(cause);
        }
        Ok(())
    }

    pub fn add_flow(&mut self, constructor: NodeId, destructor: NodeId) -> Result<(), Fault> {
        if self.flows.len() >= limits::FLOWS {
            return Err(limits::exceeded(Default::default(), limits::FLOWS, "flows"));
        }
        self.flows.push((constructor, destructor));
        Ok(())
    }

    pub fn network(&self, graph: &Graph) -> Network {
        Network::new(graph, &self.derived)
    }
}
