//! Sharing (sections 6.3 and 6.10): a location is shared from a `fork` on if it is in the child's
//! effect and in the parent's future effect, and at least one of them writes it.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::control::{Operation, Point, PointId};
use super::correlation::CorrelationId;
use super::effects::{Bits, Timeline, Towards};
use super::inference::Inference;
use super::instances::{Extent, FrameId, MAIN};
use super::model::Model;
use super::objects::ObjectId;
use super::slice::slice;
use crate::diagnostic::Fault;
use crate::graph::NodeId;
use crate::limits::Budget;
use crate::sorting::OrderBy;

/// The forks that are remembered for one location.
const FORKS: usize = 8;

/// A location in one instance, and how it is shared.
pub struct Shared {
    pub object: ObjectId,
    /// A frame whose activations each keep their locations of this object to themselves.
    home: FrameId,
    /// All its correlations, and then just those of accesses made once it is shared.
    pub accesses: Vec<CorrelationId>,
    /// The first few forks that share it.
    pub forks: Vec<PointId>,
}

/// For each point, the locations for which it comes in a child, or in a parent's future.
pub struct Sides {
    pub child: Bits,
    pub parent: Bits,
}

impl Inference<'_> {
    /// The locations that are shared.
    pub fn shared(&self, budget: &mut Budget) -> Result<Vec<Shared>, Fault> {
        let forks = |point: &Point| matches!(point.operation, Operation::Fork(_));
        let has_threads = self.model.control.points.iter().any(forks);
        let mut locations = if has_threads { self.written(budget)? } else { Vec::new() };
        for batch in locations.chunks_mut(64) {
            self.share(batch, &self.timeline_of(&*batch, budget)?, budget)?;
        }
        locations.retain(|location| !location.forks.is_empty());
        Ok(locations)
    }

    /// The locations that something writes.
    fn written(&self, budget: &mut Budget) -> Result<Vec<Shared>, Fault> {
        let Model { instances, objects, linearity, .. } = &self.model;
        // In a package, a location goes wherever the package and its witnesses go.
        let mut extents: IndexVec<ObjectId, Extent> =
            objects.all.iter().map(|it| it.extent).collect();
        for object in &objects.all {
            let packages = object.packages.iter().map(|&package| objects.all[package].extent);
            let extent = packages.fold(object.extent, Extent::join);
            object.meanings.iter().for_each(|&real| extents[real] = extents[real].join(extent));
        }
        // Code inside a frame can run outside the frame's activation if a function escapes from it.
        let mut inner: IndexVec<FrameId, Extent> =
            instances.frames.indices().map(|frame| instances.extent(frame)).collect();
        for (id, frame) in instances.frames.iter_enumerated().rev() {
            if let Some(parent) = frame.parent {
                inner[parent] = inner[parent].join(inner[id]).join(linearity.entries[id]);
            }
        }

        let mut accesses: BTreeMap<ObjectId, Vec<CorrelationId>> = BTreeMap::new();
        for (id, correlation) in self.correlations.iter_enumerated() {
            accesses.entry(correlation.location).or_default().push(id);
        }
        let mut locations = Vec::new();
        for (object, accesses) in accesses {
            if !objects.is_witness(object)
                && accesses.iter().any(|&it| self.correlations[it].writes)
            {
                let private =
                    |&frame: &FrameId| instances.within(extents[object].join(inner[frame]), frame);
                let around = instances.outwards(objects.all[object].frame);
                let (tried, home) =
                    around.enumerate().find(|it| private(&it.1)).unwrap_or((0, MAIN));
                budget.spend(tried)?;
                locations.push(Shared { object, home, accesses, forks: Vec::new() });
            }
        }
        Ok(locations)
    }

    /// As much of the timeline as bears on these locations.
    pub fn timeline_of<'l>(
        &self,
        batch: impl IntoIterator<Item = &'l Shared>,
        budget: &mut Budget,
    ) -> Result<Timeline, Fault> {
        let accesses = batch.into_iter().flat_map(|location| {
            location.accesses.iter().map(|&it| (self.correlations[it].access, location.home))
        });
        slice(&self.model.control, accesses, budget)
    }

    /// [Down] for effects: a location's effects stop at the entry and the return of its home.
    fn hidden<'l>(&self, timeline: &Timeline, batch: impl IntoIterator<Item = &'l Shared>) -> Bits {
        let mut hidden = timeline.nothing();
        for (bit, location) in batch.into_iter().enumerate() {
            let ends = timeline.nodes.ends(&self.model.control, location.home);
            ends.into_iter().flatten().for_each(|end| hidden[end] |= 1 << bit);
        }
        hidden
    }

    /// Where a fork's child starts, and the two nodes where its parent's future does. `None` for
    /// another operation, or if the child is not on the timeline.
    fn ends(&self, timeline: &Timeline, fork: PointId) -> Option<(NodeId, [NodeId; 2])> {
        let control = &self.model.control;
        let Operation::Fork(child) = control.points[fork].operation else { return None };
        let [start, _] = timeline.nodes.ends(control, child)?;
        Some((start, [timeline.at(fork), timeline.nodes.returned(fork)]))
    }

    /// For a fork whose thread is joined, all that its parent does meanwhile: the points between the
    /// two, and the entries of the frames that those call or fork.
    fn meanwhile(
        &self,
        timeline: &Timeline,
        fork: PointId,
        budget: &mut Budget,
    ) -> Result<Option<[Vec<NodeId>; 2]>, Fault> {
        let (control, points) = (&self.model.control, &timeline.nodes.points);
        let Some(&last) = control.joined.get(&fork) else { return Ok(None) };
        let between =
            points.partition_point(|&it| it <= fork)..points.partition_point(|&it| it <= last);
        let entered =
            points[between.clone()].iter().flat_map(|&it| control.points[it].operation.entered());
        let entries: Vec<_> =
            entered.filter_map(|&frame| Some(timeline.nodes.ends(control, frame)?[0])).collect();
        budget.spend(between.len() + entries.len())?;
        Ok(Some([between.map(NodeId::new).collect(), entries]))
    }

    /// [Eff-Fork], for up to 64 locations.
    fn share(
        &self,
        batch: &mut [Shared],
        timeline: &Timeline,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (at, hidden) = (|point| timeline.at(point), self.hidden(timeline, &*batch));
        let (mut touched, mut written) = (timeline.nothing(), timeline.nothing());
        for (bit, location) in batch.iter().enumerate() {
            for access in location.accesses.iter().map(|&access| &self.correlations[access]) {
                touched[at(access.access)] |= 1 << bit;
                written[at(access.access)] |= u64::from(access.writes) << bit;
            }
        }
        let (touches, writes) = (touched.clone(), written.clone());
        let touched = timeline.spread(touched, Towards::Earlier, &hidden, budget)?;
        let written = timeline.spread(written, Towards::Earlier, &hidden, budget)?;

        let points = timeline.nodes.points.iter();
        let mut forks: Vec<_> =
            points.filter_map(|&it| Some((it, self.ends(timeline, it)?))).collect();
        forks.order_by_key(|&(fork, _)| self.model.span(fork));
        budget.spend(4 * forks.len())?;
        let mut shared_at = Vec::new();
        for (fork, (child, [rest, returned])) in forks {
            let meanwhile = self.meanwhile(timeline, fork, budget)?;
            let any =
                |bits: &Bits, nodes: &[NodeId]| nodes.iter().fold(0, |all, &node| all | bits[node]);
            let future = |own: &Bits, effect: &Bits| match &meanwhile {
                Some([points, entries]) => any(own, points) | any(effect, entries),
                None => any(effect, &[rest, returned]),
            };
            let shared = written[child] & future(&touches, &touched)
                | touched[child] & future(&writes, &written);
            if shared != 0 {
                budget.spend(batch.len())?;
                shared_at.push((fork, shared));
                for (bit, location) in batch.iter_mut().enumerate() {
                    if shared >> bit & 1 == 1 && location.forks.len() < FORKS {
                        location.forks.push(fork);
                    }
                }
            }
        }

        // Section 6.10.3: accesses that come before all those forks need no lock.
        let Sides { child, parent } = self.sides(timeline, &*batch, &shared_at, budget)?;
        for (bit, location) in batch.iter_mut().enumerate() {
            location.accesses.retain(|&access| {
                let node = at(self.correlations[access].access);
                (child[node] | parent[node]) >> bit & 1 == 1
            });
        }
        Ok(())
    }

    /// What follows these forks, each for the locations whose bits it comes with.
    pub fn sides<'l>(
        &self,
        timeline: &Timeline,
        batch: impl IntoIterator<Item = &'l Shared>,
        forks: &[(PointId, u64)],
        budget: &mut Budget,
    ) -> Result<Sides, Fault> {
        let hidden = self.hidden(timeline, batch);
        let [mut child, mut parent, mut until_joined] = [(); 3].map(|()| timeline.nothing());
        for &(fork, bits) in forks {
            let (start, future) = self.ends(timeline, fork).expect("these forks share a location");
            child[start] |= bits;
            let [points, onward] =
                self.meanwhile(timeline, fork, budget)?.unwrap_or([vec![], future.into()]);
            points.into_iter().for_each(|node| until_joined[node] |= bits);
            onward.into_iter().for_each(|node| parent[node] |= bits);
        }
        let mut parent = timeline.spread(parent, Towards::Later, &hidden, budget)?;
        parent.iter_mut().zip(until_joined).for_each(|(bits, more)| *bits |= more);
        Ok(Sides { child: timeline.spread(child, Towards::Later, &hidden, budget)?, parent })
    }
}

#[cfg(test)]
#[path = "sharing_tests.rs"]
mod tests;
