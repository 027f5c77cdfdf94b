//! Which definitions lie inside which.

use index_vec::{IndexVec, index_vec};

use super::{Constraints, DefinitionId};
use crate::syntax::{ExprId, Program};

pub struct Nesting {
    /// For each expression, the innermost definition whose body holds it.
    pub innermost: IndexVec<ExprId, Option<DefinitionId>>,
    pub parents: IndexVec<DefinitionId, Option<DefinitionId>>,
}

impl Nesting {
    pub fn new(program: &Program, constraints: &Constraints) -> Nesting {
        let mut innermost = index_vec![None; program.exprs.len()];
        let mut parents = index_vec![None; constraints.definitions.len()];
        for (id, definition) in constraints.definitions.iter_enumerated() {
            innermost[definition.body] = Some(id);
        }
        for (id, expr) in program.exprs.iter_enumerated().rev() {
            for child in expr.kind.children() {
                match innermost[child] {
                    Some(definition) => parents[definition] = innermost[id],
                    None => innermost[child] = innermost[id],
                }
            }
        }
        Nesting { innermost, parents }
    }

    /// The definitions around an expression, innermost first.
    pub fn around(&self, expr: ExprId) -> impl Iterator<Item = DefinitionId> {
        std::iter::successors(self.innermost[expr], |&inner| self.parents[inner])
    }
}
