//! The part of the timeline that bears on a few locations, so that the work for each batch of
//! locations depends on their accesses and not on the length of the program.
//!
//! It has their accesses, the calls and forks that lead to those, and the ends of the branches
//! around all these. One of its points reaches another exactly if it does in the whole timeline.

use rustc_hash::FxHashSet;

use super::control::{Control, PointId};
use super::effects::Timeline;
use super::instances::FrameId;
use super::subject::KEPT;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::sorting::OrderBy;

/// Each access comes with its location's home: a frame outside which that location has no effect.
pub fn slice(
    control: &Control,
    accesses: impl Iterator<Item = (PointId, FrameId)>,
    budget: &mut Budget,
) -> Result<Timeline, Fault> {
    let mut pending: Vec<_> = accesses.collect();
    let mut seen = FxHashSet::default();
    let mut points = Vec::new();
    while let Some((id, home)) = pending.pop() {
        let point = &control.points[id];
        budget.spend(1)?;
        if !seen.insert((id, home)) {
            continue;
        }
        budget.spend(KEPT + point.operation.entered().len())?;
        points.push(id);
        let entry = control.stretch(point.frame).entry;
        if id != entry {
            let branch = point.branch.map(|branch| control.branches[branch]);
            let ends = branch.map_or([entry; 2], |branch| [branch.start, branch.join]);
            pending.extend(ends.map(|end| (end, home)));
        } else if point.frame != home {
            pending.extend(control.callers[point.frame].iter().map(|&caller| (caller, home)));
        }
    }
    points.order();
    points.dedup();
    Ok(Timeline::new(control, points))
}
