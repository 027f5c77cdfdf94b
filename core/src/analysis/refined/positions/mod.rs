//! `subtyping` for a program that has no shapes (Mossin, sections 9.3 and 9.4).
//!
//! | File | Job |
//! |---|---|
//! | `uses` | The head and the parts that each edge of the untyped graph asks of a shape |
//! | `classes` | Unification with no occurs check, and which classes are folded or dynamic |
//! | `clash` | The path between two points that ask one class for different heads |
//! | `labels` | A labelled type for each point, and `τ ≤ τ'` between them |
//! | `checks` | Where the dynamic type needs a tag or a check |
//! | `show` | Shapes as text |

mod checks;
mod clash;
mod classes;
mod labels;
mod show;
mod uses;

use super::draft::Draft;
use super::record::Event;
use super::template::Template;
use crate::derivation::Cycles;
use crate::diagnostic::Fault;
use crate::limits::{Budget, Stage};
pub use classes::Classes;

pub fn infer(
    template: &Template,
    cycles: Cycles,
    budget: &mut Budget,
) -> Result<(Draft, Classes), Fault> {
    let uses = uses::of_edges(template);
    let mut classes = Classes::unify(template, &uses, budget)?;
    let oddities = classes.classify(template, cycles)?;
    budget.enter(Stage::Constraints);
    let (mut draft, tops) = labels::constrain(template, &uses, &mut classes, budget)?;
    draft.is_reached.iter_mut().for_each(|is_reached| *is_reached = true);
    draft.events = oddities.into_iter().map(|(class, it)| (0, Event::Shape(class, it))).collect();
    if cycles == Cycles::Dynamic {
        (classes.tags, classes.checks) = checks::find(template, &uses, &classes, (&draft, &tops));
    }
    Ok((draft, classes))
}
