//! Where a package's type lists its constraints, each `unpack` must make do with those.

use super::names::Names;
use super::notation::Marks;
use crate::analysis::Typed;
use crate::analysis::escape::opened_labels;
use crate::constraints::Owner;
use crate::diagnostic::{Code, Fault, Trail};
use crate::graph::NodeId;
use crate::limits::Budget;
use crate::paths::{Direction, Search, is_matched};
use crate::shapes::{Bound, Promise};

#[inline(never)]
pub fn check(names: Names, typed: &Typed, budget: &mut Budget) -> Result<(), Fault> {
    let (network, roles) = (names.solved.network(), typed.binding().escape_roles());
    let opened: Vec<_> = opened_labels(&roles).collect();
    let mut search = Search::new(network);
    for labels in opened.chunk_by(|one, other| one.0 == other.0) {
        let (unpack, first) = labels[0];
        let within = typed.constraints.variable(first).expect("it is bound").within;
        let (package, Owner::Opened(_)) = typed.constraints.fresh[within] else { continue };
        let class = typed.shapes.all[package.shape].package.map(|it| &typed.shapes.packages[it]);
        let Some(promises) = class.and_then(|class| class.promises.as_ref()) else { continue };
        let offset = |label: NodeId| label.raw() - package.label.raw();
        for &(_, lower) in labels {
            search.restart([lower], Direction::Forward);
            search.spread(is_matched);
            let allowed = above(offset(lower), promises);
            budget.spend(search.take_work() + allowed.len() * (promises.len() + labels.len()))?;
            let is_unlisted =
                |&upper: &NodeId| search.has_visited(upper) && !allowed.contains(&offset(upper));
            let Some(upper) = labels.iter().map(|it| it.1).find(is_unlisted) else { continue };

            let marks = Marks::bound(&typed.shapes, &typed.annotation, package.shape);
            let [from, to] = [lower, upper].map(|end| {
                let own = class.and_then(|class| class.names.iter().find(|it| it.1 == offset(end)));
                own.map(|it| it.0.clone())
                    .or(marks.names[offset(end) as usize].clone())
                    .unwrap_or_default()
            });
            let nodes = [lower]
                .into_iter()
                .chain(search.path(upper).into_iter().map(|it| network.edges[it].to));
            let path = nodes
                .filter(|node| node.index() < names.solved.graph.node_count())
                .map(|it| names.node(it));
            let message = format!(
                "this needs the constraint `{from} <= {to}`, which the package's type does not list"
            );
            return Err(Fault::new(Code::Annotation, names.heading(unpack), message)
                .help(format!("Add `{from} <= {to}` in the square brackets, or leave them out to have the constraints inferred."))
                .along(Trail::Labels(path.map(|label| (label.name, label.text)).collect())));
        }
    }
    Ok(())
}

/// The positions that `start` is promised to flow to, itself among them.
fn above(start: u32, promises: &[Promise]) -> Vec<u32> {
    let (mut found, mut next) = (vec![start], 0);
    while let Some(&lower) = found.get(next) {
        next += 1;
        for promise in promises {
            if let [Bound::Position(own), Bound::Position(upper)] = *promise
                && own == lower
                && !found.contains(&upper)
            {
                found.push(upper);
            }
        }
    }
    found
}
