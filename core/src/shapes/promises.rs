//! The constraints that are written in an `exists`, as in `exists x y [y <= x]. T`.

use super::arena::{Bound, Promise, ShapeId, Shapes};
use crate::diagnostic::{Code, Fault};
use crate::limits::Budget;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{Program, Role, WrittenConstraint};
use crate::words::quote;

/// `marks` has each bound name with an offset in `package` that it marks. One name may mark several.
#[inline(never)]
pub fn read(
    (program, shapes): (&Program, &Shapes),
    (package, marks): (ShapeId, &[(&str, u32)]),
    written: &[WrittenConstraint],
    budget: &mut Budget,
) -> Result<Vec<Promise>, Fault> {
    let mut heads = Vec::new();
    shapes.for_each_position(package, |position| heads.push(shapes.all[position.shape].head));
    let side = |(name, span): &(String, Span), role: Role| {
        let marked = marks.iter().filter(|mark| mark.0 == name).map(|mark| Bound::Position(mark.1));
        let marked: Vec<Bound> = marked.collect();
        if !marked.is_empty() {
            return Ok(marked);
        }
        let label = program.labels.position(|it| it.written && it.name == *name && it.role == role);
        label.map(|label| vec![Bound::Constant(label)]).ok_or_else(|| {
            let constant = if role == Role::Constructor { "constructor" } else { "destructor" };
            let message = format!("{} marks no position of this type, and is no {constant}", quote(name));
            Fault::new(Code::Annotation, *span, message)
                .help("A constraint leads from a bound name or a constructor, to a bound name or a destructor.")
        })
    };
    let mut promises = Vec::new();
    for [lower, upper] in written {
        let refuse =
            |message: &str| Err(Fault::new(Code::Annotation, lower.1.join(upper.1), message));
        let (lowers, uppers) = (side(lower, Role::Constructor)?, side(upper, Role::Destructor)?);
        budget.spend(program.labels.len() + marks.len() + 16 * lowers.len() * uppers.len())?;
        for promise in
            lowers.iter().flat_map(|&lower| uppers.iter().map(move |&upper| [lower, upper]))
        {
            match promise {
                [Bound::Constant(_), Bound::Constant(_)] => {
                    return refuse("a constraint needs a bound name");
                }
                [Bound::Position(one), Bound::Position(other)]
                    if heads[one as usize] != heads[other as usize] =>
                {
                    return refuse(
                        "these names mark different kinds of value, so neither can flow to the other",
                    );
                }
                _ => promises.push(promise),
            }
        }
    }
    promises.order();
    promises.dedup();
    Ok(promises)
}
