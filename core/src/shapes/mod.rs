//! Shapes: the program's types without their labels.
//!
//! The papers assume a simply typed program. [`infer`] returns one, copying definitions where the
//! program as written needs ML polymorphism.

#[expect(clippy::wildcard_enum_match_arm, reason = "few forms have advice of their own")]
mod advice;
mod arena;
#[expect(clippy::wildcard_enum_match_arm, reason = "few forms have advice of their own")]
mod causes;
mod clash;
mod declared;
mod fields;
mod head;
mod journal;
mod outline;
mod paths;
mod promises;
mod recording;
mod recursion;
mod rules;
mod show;
mod specialise;
mod terms;
mod values;
mod written;

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::{Code, Fault};
use crate::limits::{self, Budget};
use crate::syntax::{ExprKind, Order, Program};
pub use arena::{Bound, Package, PackageId, Promise, ShapeId, Shapes, Spelling};
use arena::{too_deep, too_large};
pub use clash::{End, Hop, HopKind, places_between};
use declared::Expander;
pub use declared::Offsets;
pub(crate) use head::with_fields;
pub use head::{Head, Variance};
pub use journal::{Act, Step};
pub use outline::{Outline, Room};
pub use paths::position_path;
use rules::Polymorphism;
pub use rules::{Typing, Watched, watch};
pub use show::Shower;
pub use terms::TermId;
pub use values::generalisable;

/// Gives `program` a simple typing, first replacing it by a specialised one if it has none.
pub fn infer(program: &mut Program, budget: &mut Budget) -> Result<Shapes, Fault> {
    match rules::infer(program, Polymorphism::None, budget) {
        Err(fault) if fault.code == Code::Shape => {
            let ml = rules::infer(program, Polymorphism::Ml, budget)
                .map_err(|fault| unless_ocaml_accepts(program, fault, budget))?;
            specialise::specialise(program, &ml, budget)?;
            let simple = rules::infer(program, Polymorphism::Copied, budget)?;
            Ok(Shapes { specialised: true, ..Shapes::resolve(program, &simple, budget)? })
        }
        simple => Shapes::resolve(program, &simple?, budget),
    }
}

/// The fault with its path. A program that only OCaml's relaxed value restriction accepts has none of
/// its own.
fn unless_ocaml_accepts(program: &Program, fault: Fault, budget: &mut Budget) -> Fault {
    if fault.code != Code::Shape {
        return fault;
    } else if as_ocaml_types(program, budget).is_none() {
        // If the path is too much work, the error still stands.
        return watch(program, false, budget)
            .outcome
            .err()
            .filter(|it| it.code == Code::Shape)
            .unwrap_or(fault);
    }
    let message = "a computed value that is used at two types is not supported";
    Fault::new(Code::Unsupported, fault.span, message)
        .help("Make its definition a function: write `let x () = …`, and use `x ()`.")
}

fn as_ocaml_types(program: &Program, budget: &mut Budget) -> Option<Typing> {
    program.language.is_ml().then(|| rules::infer(program, Polymorphism::Ocaml, budget).ok())?
}

/// The name of each definition at the top level, and its most general shape as OCaml would print it.
pub fn signatures(program: &Program, budget: &mut Budget) -> Result<Vec<(String, String)>, Fault> {
    let Typing { terms, of_binder, .. } = &match as_ocaml_types(program, budget) {
        Some(typing) => typing,
        None => rules::infer(program, Polymorphism::Ml, budget)
            .map_err(|it| unless_ocaml_accepts(program, it, budget))?,
    };
    let (mut found, mut next) = (Vec::new(), Some(program.root()));
    while let Some(kind) = next.map(|expr| &program.exprs[expr].kind) {
        let is_item =
            matches!(kind.order(), Order::Sequential) || matches!(kind, ExprKind::TypeDef { .. });
        next = kind.children().last().copied().filter(|_| is_item);
        for (binder, _) in
            kind.bindings().into_iter().filter(|it| is_item && !program.binders[it.0].is_implied)
        {
            let mut add = |name: &str, term| {
                found.push((
                    name.to_owned(),
                    Shower::new(program).text(&terms.outline(term, Room::WHOLE)),
                ))
            };
            let value =
                kind.bound_value().map(|value| &program.exprs[program.definiens(value)].kind);
            let (head, parts) = terms.view(of_binder[binder]);
            if let Some(&ExprKind::Make { label: None, maker, .. }) = value {
                for name in
                    program.declarations.makers[maker].fields.iter().map(|field| &field.name)
                {
                    terms.sets.part(head, name).inspect(|&part| add(name, parts[part]));
                }
            } else if program.binders[binder].name != "_" {
                add(&program.binders[binder].name, of_binder[binder]);
            }
            budget.spend(1_000)?;
        }
    }
    Ok(found)
}

impl Shapes {
    /// Reads the shapes off a finished unification.
    fn resolve(program: &Program, typing: &Typing, budget: &mut Budget) -> Result<Shapes, Fault> {
        let (declarations, sets) = (program.declarations.clone(), typing.terms.sets.clone());
        let mut expander =
            Expander::new(program, Shapes { declarations, sets, ..Shapes::default() }, budget);
        let mut of_term: IndexVec<TermId, _> = index_vec![ShapeId::new(0); typing.terms.len()];
        let mut parts = Vec::new();
        for &term in &typing.order {
            let (head, terms) = typing.terms.view(term);
            parts.splice(.., terms.iter().map(|&part| of_term[typing.terms.find(part)]));
            of_term[term] = expander.shape(head, &parts)?;
            if head == Head::Package {
                expander.shapes.add_class(of_term[term]);
            }
        }
        let mut shapes = expander.shapes;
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
        written::attach((program, &mut shapes), &typing.existentials, shape_of, budget)?;
        if !program.declarations.makers.is_empty() || shapes.all.iter().any(|it| it.parts > 2) {
            written::find_unnamed(&mut shapes, budget)?;
        }
        Ok(shapes)
    }
}
