//! For each race, a fork and the accesses that best show it.

use std::collections::BTreeSet;

use super::control::PointId;
use super::correlation::CorrelationId;
use super::effects::Bits;
use super::inference::Inference;
use super::objects::ObjectId;
use super::sharing::Shared;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::sorting::{OrderBy, set_of};

/// The kinds of access on each side of a fork that are tried against each other.
const KINDS: usize = 16;

#[derive(Clone)]
pub struct Evidence {
    pub fork: PointId,
    /// One in the child, one in the parent's future, and any that it takes to leave no guard.
    pub accesses: Vec<CorrelationId>,
}

impl Inference<'_> {
    /// The locks that count at all of these accesses.
    pub fn common_guards(&self, accesses: &[CorrelationId]) -> BTreeSet<ObjectId> {
        let guards = accesses.iter().map(|&access| set_of(self.correlations[access].guards()));
        guards
            .reduce(|common: BTreeSet<_>, held| set_of(common.intersection(&held).copied()))
            .unwrap_or_default()
    }

    /// Tries the forks of up to 64 racing locations in turn, for two accesses that are enough.
    pub fn evidence(&self, batch: &[&Shared], budget: &mut Budget) -> Result<Vec<Evidence>, Fault> {
        let mut best: Vec<Option<Evidence>> = vec![None; batch.len()];
        let timeline = &self.timeline_of(batch.iter().copied(), budget)?;
        for round in 0.. {
            let open = |&bit: &usize| best[bit].as_ref().is_none_or(|it| it.accesses.len() > 2);
            let forks = (0..batch.len()).filter(open);
            let forks: Vec<_> = forks
                .filter_map(|bit| Some((*batch[bit].forks.get(round)?, 1u64 << bit)))
                .collect();
            if forks.is_empty() {
                break;
            }
            let sides = self.sides(timeline, batch.iter().copied(), &forks, budget)?;
            for (fork, mask) in forks {
                let bit = mask.trailing_zeros() as usize;
                budget.spend(batch[bit].accesses.len())?;
                let side = |side: &Bits| {
                    self.kinds(batch[bit], |access| side[timeline.at(access)] & mask != 0)
                };
                let accesses = self.clash(batch[bit], &side(&sides.child), &side(&sides.parent));
                if best[bit].is_none() || accesses.len() == 2 {
                    best[bit] = Some(Evidence { fork, accesses });
                }
            }
        }
        Ok(best.into_iter().map(|it| it.expect("a shared location has a fork")).collect())
    }

    /// One access of each kind on a side: writes first, and then those with the fewest guards.
    fn kinds(&self, location: &Shared, on_side: impl Fn(PointId) -> bool) -> Vec<CorrelationId> {
        let mut kinds = Vec::new();
        for &id in location.accesses.iter().filter(|&&id| on_side(self.correlations[id].access)) {
            let access = &self.correlations[id];
            let span = self.model.span(access.access);
            let guards: Vec<_> = access.guards().collect();
            kinds.push(((!access.writes, guards.len(), guards), span, id));
        }
        kinds.order();
        kinds.dedup_by(|later, earlier| later.0 == earlier.0);
        let (writes, reads) = kinds.split_at(kinds.partition_point(|it| !it.0.0));
        writes.iter().take(KINDS).chain(reads.iter().take(KINDS)).map(|it| it.2).collect()
    }

    fn clash(
        &self,
        location: &Shared,
        child: &[CorrelationId],
        parent: &[CorrelationId],
    ) -> Vec<CorrelationId> {
        let pairs = child.iter().flat_map(|&one| parent.iter().map(move |&other| [one, other]));
        let conflicts = pairs.filter(|pair| pair.iter().any(|&it| self.correlations[it].writes));
        let pair = conflicts.min_by_key(|pair| self.common_guards(pair).len());
        let mut accesses = pair.expect("a fork shares a location by such a pair").to_vec();
        while let Some(&guard) = self.common_guards(&accesses).first() {
            let lacks =
                |&&it: &&CorrelationId| self.correlations[it].guards().all(|held| held != guard);
            accesses
                .push(*location.accesses.iter().find(lacks).expect("nothing guards it throughout"));
        }
        accesses
    }
}
