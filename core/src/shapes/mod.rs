//! Shapes: the program's types without their labels.
//!
//! The papers assume a simply typed program. [`infer`] returns one, copying definitions where the
//! program as written needs ML polymorphism.

#[expect(clippy::wildcard_enum_match_arm, reason = "few forms have advice of their own")]
mod advice;
mod arena;
mod head;
mod rules;
mod specialise;
mod terms;
mod values;
mod written;

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::{Code, Fault};
use crate::limits::{self, Budget};
use crate::syntax::{ExprKind, Program};
pub use arena::{Package, PackageId, ShapeId, Shapes, Spelling};
use arena::{Shape, too_deep, too_large};
pub use head::{Head, Variance};
use rules::{Polymorphism, Typing};
use terms::TermId;
pub use values::generalisable;

/// Gives `program` a simple typing, first replacing it by a specialised one if it has none.
pub fn infer(program: &mut Program, budget: &mut Budget) -> Result<Shapes, Fault> {
    match rules::infer(program, Polymorphism::None, budget) {
        Err(fault) if fault.code == Code::Shape => {
            let ml = rules::infer(program, Polymorphism::Ml, budget)?;
            specialise::specialise(program, &ml, budget)?;
            let simple = rules::infer(program, Polymorphism::None, budget)?;
            Ok(Shapes { specialised: true, ..Shapes::resolve(program, &simple)? })
        }
        simple => Shapes::resolve(program, &simple?),
    }
}

impl Shapes {
    /// Reads the shapes off a finished unification.
    fn resolve(program: &Program, typing: &Typing) -> Result<Shapes, Fault> {
        let mut shapes = Shapes::default();
        let mut of_term: IndexVec<TermId, _> = index_vec![ShapeId::new(0); typing.terms.len()];
        for &term in &typing.order {
            let (head, terms) = typing.terms.view(term);
            let mut shape = Shape {
                head,
                first_part: shapes.parts.len() as u32,
                size: 1,
                depth: 1,
                enclosures: 0,
                package: None,
            };
            for &part in terms {
                let part = of_term[typing.terms.find(part)];
                shapes.parts.push((part, shape.size));
                let part = &shapes.all[part];
                shape.size = shape.size.saturating_add(part.size);
                shape.depth = shape.depth.max(part.depth + 1);
                shape.enclosures = shape.enclosures.saturating_add(part.enclosures);
            }
            if head == Head::Package {
                shape.enclosures = shape.enclosures.saturating_add(shape.size - 1);
                let shape_id = shapes.all.next_idx();
                let package =
                    Package { shape: shape_id, packs: vec![], written: None, spellings: vec![] };
                shape.package = Some(shapes.packages.push(package));
            }
            of_term[term] = shapes.all.push(shape);
        }
        let shape_of = |term: TermId| of_term[typing.terms.find(term)];
        shapes.of_expr = typing.of_expr.iter().copied().map(shape_of).collect();
        shapes.of_binder = typing.of_binder.iter().copied().map(shape_of).collect();

        // A variable's shape is always part of some expression's.
        for (id, expr) in program.exprs.iter_enumerated() {
            let shape = &shapes.all[shapes.of_expr[id]];
            if shape.size > limits::SHAPE_SIZE {
                return Err(too_large(expr.span));
            }
            if shape.depth > limits::SHAPE_DEPTH {
                return Err(too_deep(expr.span));
            }
            if let (ExprKind::Pack { .. }, Some(package)) = (&expr.kind, shape.package) {
                shapes.packages[package].packs.push(id);
            }
        }
        written::attach(&mut shapes, &typing.existentials, shape_of)?;
        Ok(shapes)
    }
}
