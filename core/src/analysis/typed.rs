//! A program's shapes, constraints and annotations under one type system.

use super::search;
use crate::constraints::{self, Annotation, Binding, Constraints};
use crate::derivation::{Packages, Solving, TypeSystem};
use crate::diagnostic::Fault;
use crate::limits::{Budget, Stage};
use crate::shapes::{self, Shapes};
use crate::syntax::Program;

pub struct Typed {
    pub system: TypeSystem,
    pub shapes: Shapes,
    pub constraints: Constraints,
    /// The annotation in force: written, searched, or empty where packages are plain boxes.
    pub annotation: Annotation,
    /// `None` if there was nothing to search for.
    pub search: Option<search::Effort>,
}

impl Typed {
    pub fn binding(&self) -> Binding<'_> {
        Binding {
            shapes: &self.shapes,
            constraints: &self.constraints,
            annotation: &self.annotation,
        }
    }

    /// Replaces `program` by a specialised one if its shapes need that.
    pub fn infer(
        program: &mut Program,
        system: TypeSystem,
        budget: &mut Budget,
    ) -> Result<Typed, Fault> {
        budget.enter(Stage::Shapes);
        let shapes = shapes::infer(program, budget)?;
        budget.enter(Stage::Constraints);
        let mut constraints = constraints::generate(program, &shapes, system.generalise, budget)?;
        if system.solving == Solving::BothWays {
            constraints.mirror();
        }
        let is_existential = system.packages == Packages::Existential;
        let written =
            |package: &shapes::Package| package.written.clone().filter(|_| is_existential);
        let annotation =
            shapes.packages.iter().map(|package| written(package).unwrap_or_default()).collect();
        let mut typed = Typed { system, shapes, constraints, annotation, search: None };

        let open = search::unannotated(&typed.shapes);
        if is_existential && open.iter().any(|&open| open) {
            budget.enter(Stage::Search);
            let (annotation, effort) = search::search(program, typed.binding(), &open, budget)?;
            (typed.annotation, typed.search) = (annotation, Some(effort));
        }
        Ok(typed)
    }
}
