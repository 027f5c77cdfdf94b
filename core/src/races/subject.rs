//! Where the race check meets the flow analysis.

use crate::analysis::SolvedProgram;
use crate::constraints::{Constraints, constant};
use crate::graph::NodeId;
use crate::shapes::Shapes;
use crate::sorting::set_of;
use crate::syntax::{LabelId, Program, SideEffect};

/// The units of work charged for something that stays in memory, so that the budget bounds both.
pub const KEPT: usize = 8;

/// What the flow analysis hands over.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub program: &'a Program,
    pub shapes: &'a Shapes,
    pub constraints: &'a Constraints,
    /// In order. `None` if the escape check failed, since they may then be too few.
    pub flows: Option<&'a [(NodeId, NodeId)]>,
}

impl<'a> Subject<'a> {
    /// `None` for a program with no locations, locks or threads.
    pub fn new(solved: &'a SolvedProgram) -> Option<Self> {
        let (program, typed) = (&solved.program, solved.typed()?);
        let flows = solved.escapes.is_empty().then_some(&solved.closed.flows[..]);
        let subject =
            Subject { program, shapes: &typed.shapes, constraints: &typed.constraints, flows };
        Subject::matters(program).then_some(subject)
    }

    pub fn matters(program: &Program) -> bool {
        program.exprs.iter().filter_map(|expr| expr.kind.side_effect()).any(|effect| match effect {
            SideEffect::MakesLocation(_) | SideEffect::MakesLock | SideEffect::MakesThread => true,
            SideEffect::UsesLocationOrLock => false,
        })
    }

    /// The copied graph and CFL reachability each allow all real flows, so only what both allow
    /// can happen. The second is sharper on recursion, and on functions in packages.
    pub fn may_flow(self, constructor: LabelId, destructor: LabelId) -> bool {
        let flow = (constant(constructor), constant(destructor));
        self.flows.is_none_or(|flows| flows.binary_search(&flow).is_ok())
    }

    /// The names of some labels and their texts, in the order of the source and each once.
    pub fn spell(self, labels: impl IntoIterator<Item = LabelId>) -> (Vec<String>, Vec<String>) {
        let labels = set_of(labels);
        let labels = labels.into_iter().map(|label| &self.program.labels[label]);
        labels.map(|label| (label.name.clone(), label.text.clone())).unzip()
    }
}
