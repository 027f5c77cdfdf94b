//! Sharing (sections 6.3 and 6.10): a location is shared from a `fork` on if it is in the child's
//! effect and in the parent's future effect, and at least one of them writes it.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::control::{Operation, PointId};
use super::correlation::CorrelationId;
use super::effects::{Bits, Towards, at};
use super::inference::Inference;
use super::instances::{Extent, FrameId, MAIN};
use super::model::Model;
use super::objects::ObjectId;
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
        let points = self.model.control.points.iter_enumerated();
        let mut forks: Vec<_> =
            points.filter(|it| matches!(it.1.operation, Operation::Fork(_))).collect();
        forks.order_by_key(|(_, point)| self.model.subject.program.exprs[point.expr].span);
        let forks: Vec<_> = forks.into_iter().map(|(id, _)| id).collect();
        let mut locations = if forks.is_empty() { Vec::new() } else { self.written(budget)? };
        for batch in locations.chunks_mut(64) {
            self.share(batch, &forks, budget)?;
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

    /// [Down] for effects: a location's effects stop at the entry and the return of its home.
    fn hidden<'l>(&self, batch: impl IntoIterator<Item = &'l Shared>) -> Bits {
        let mut hidden = self.timeline.nothing();
        for (bit, location) in batch.into_iter().enumerate() {
            hidden[self.timeline.returned(location.home)] |= 1 << bit;
            if let Some(stretch) = self.model.control.stretches[location.home] {
                hidden[at(stretch.entry)] |= 1 << bit;
            }
        }
        hidden
    }

    /// Where a fork's child starts, and the two nodes where its parent's future does.
    fn ends(&self, fork: PointId) -> (NodeId, [NodeId; 2]) {
        let point = &self.model.control.points[fork];
        let child = self.model.control.stretch(point.operation.entered()[0]).entry;
        (at(child), [at(fork), self.timeline.returned(point.frame)])
    }

    /// [Eff-Fork], for up to 64 locations.
    fn share(
        &self,
        batch: &mut [Shared],
        forks: &[PointId],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (timeline, hidden) = (&self.timeline, self.hidden(&*batch));
        let (mut touched, mut written) = (timeline.nothing(), timeline.nothing());
        for (bit, location) in batch.iter().enumerate() {
            for access in location.accesses.iter().map(|&access| &self.correlations[access]) {
                touched[at(access.access)] |= 1 << bit;
                written[at(access.access)] |= u64::from(access.writes) << bit;
            }
        }
        let touched = timeline.spread(touched, Towards::Earlier, &hidden, budget)?;
        let written = timeline.spread(written, Towards::Earlier, &hidden, budget)?;

        budget.spend(4 * forks.len())?;
        let mut shared_at = Vec::new();
        for &fork in forks {
            let (child, [rest, returned]) = self.ends(fork);
            let future = |effect: &Bits| effect[rest] | effect[returned];
            let shared = written[child] & future(&touched) | touched[child] & future(&written);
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
        let Sides { child, parent } = self.sides(&*batch, &shared_at, budget)?;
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
        batch: impl IntoIterator<Item = &'l Shared>,
        forks: &[(PointId, u64)],
        budget: &mut Budget,
    ) -> Result<Sides, Fault> {
        let (timeline, hidden) = (&self.timeline, self.hidden(batch));
        let (mut child, mut parent) = (timeline.nothing(), timeline.nothing());
        for &(fork, bits) in forks {
            let (start, future) = self.ends(fork);
            child[start] |= bits;
            future.into_iter().for_each(|node| parent[node] |= bits);
        }
        Ok(Sides {
            child: timeline.spread(child, Towards::Later, &hidden, budget)?,
            parent: timeline.spread(parent, Towards::Later, &hidden, budget)?,
        })
    }
}
