//! Intersection types (Mossin, chapter 6), and unions (section 8.2).
//!
//! A type is a set of alternatives, and a function has one *conjunct*, a result, for each argument
//! type that it is given. The least typing is found by evaluating the program on types in place of
//! values. Each shape has finitely many types, so that ends with no bound on depth.
//!
//! | File | Job |
//! |---|---|
//! | `types` | Types, and their union |
//! | `folding` | A list or a tree has one description for all its cells |
//! | `machine` | The stack of tasks, and the memo of conjuncts |
//! | `rules`, `patterns` | What each form does |
//! | `tables`, `tabulating` | A closure that would hold itself is known by what it does |
//! | `show` | Types as text |

mod folding;
mod machine;
mod patterns;
mod rules;
mod show;
mod tables;
mod tabulating;
mod types;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::template::Template;
use crate::derivation::Intersections;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::shapes::Shapes;
use crate::syntax::BinderId;
use machine::Machine;
use types::{Alternative, Type, TypeTable};

/// The types that an evaluation found.
pub struct Conjuncts {
    shapes: Shapes,
    table: TypeTable,
    /// For each closure, its arguments and their results.
    of_closure: FxHashMap<Alternative, Vec<(Type, Type)>>,
    /// For each definition, the first few types that it had.
    of_definition: FxHashMap<BinderId, Vec<Type>>,
}

pub fn evaluate(
    template: &Template,
    shapes: Shapes,
    mode: Intersections,
    budget: &mut Budget,
) -> Result<(Draft, Conjuncts), Fault> {
    let mut machine = Machine::new(template, &shapes, mode);
    machine.run(budget)?;
    let (draft, table, of_closure, of_definition) = machine.into_findings();
    Ok((draft, Conjuncts { shapes, table, of_closure, of_definition }))
}
