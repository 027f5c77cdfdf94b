//! Makes a tree fit its room at full size, by leaving out what tells least.

use super::branches::{BranchId, Branches, ROOT};
use super::placing::{Placed, place};
use crate::figure::geometry::Point;
use crate::forest::{StopRole, Tree};

/// The room that a stop gets inside a box that the user opened, beyond what there is.
const OPENED_STOP: f32 = 56.0;

/// Even the narrowest room shows this many routes.
const FEWEST_ROUTES: usize = 2;

/// Stops go to make it shorter, and the last routes to make it narrower.
pub fn fit(tree: &Tree, room: Option<Point>) -> (Branches<'_>, Placed) {
    let mut count = tree.routes.len();
    loop {
        let mut branches = Branches::new(&tree.routes[..count], tree.fans_out);
        let mut placed = place(&branches);
        let Some(room) = room else { return (branches, placed) };
        while placed.bounds.height() > room.y + opened_height(&branches)
            && let Some(stop) = dullest_stop(&branches, &placed)
        {
            branches.leave_out(stop);
            placed = place(&branches);
        }
        if placed.bounds.width() <= room.x || count <= FEWEST_ROUTES {
            return (branches, placed);
        }
        count -= 1;
    }
}

fn is_in_an_opened_box(branches: &Branches, id: BranchId) -> bool {
    branches.all[id].stop.boxes.iter().any(|crossing| crossing.is_opened)
}

/// Opening a box should take nothing else away.
fn opened_height(branches: &Branches) -> f32 {
    let opened = |&leaf: &BranchId| {
        branches.inwards(leaf).filter(|&id| is_in_an_opened_box(branches, id)).count()
    };
    branches.leaves.iter().map(opened).max().unwrap_or(0) as f32 * OPENED_STOP
}

/// The stop to leave out of the longest route.
fn dullest_stop(branches: &Branches, placed: &Placed) -> Option<BranchId> {
    let root = placed.places[ROOT].bounds.top;
    let length = |leaf: &&BranchId| (placed.places[**leaf].bounds.top - root).abs() as u32;
    let longest = *branches.leaves.iter().max_by_key(length)?;
    let interest = |id: BranchId| {
        let branch = &branches.all[id];
        let has_pale_child = branch.children.iter().any(|&child| branches.all[child].is_pale);
        let own = match branch.stop.role {
            _ if is_in_an_opened_box(branches, id) => return None,
            StopRole::End => return None,
            // Here a route that clashes meets one that does not.
            StopRole::Closed { .. } if has_pale_child && !branch.is_pale => 12,
            StopRole::Closed { .. } => 6,
            StopRole::Variable | StopRole::Position if !branch.stop.boxes.is_empty() => 5,
            StopRole::Variable if branch.parent == Some(ROOT) => 4,
            StopRole::Variable => 2,
            StopRole::Position => 0,
        };
        Some((own + if branch.children.len() > 1 { 3 } else { 0 }, id))
    };
    branches.inwards(longest).filter_map(interest).min_by_key(|&(own, _)| own).map(|(_, id)| id)
}
