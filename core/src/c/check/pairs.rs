//! The verdict on each pair of accesses. Two race if they may touch one byte at once, one writes, they are
//! not both atomic, and no lock excludes them.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::accesses::{AccessId, Accesses, Manner};
use super::guards::Lock;
use crate::c::flow::ObjectId;
use crate::c::offsets::Region;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::sorting::OrderBy;

/// What is known of the pairs that meet in one region.
#[derive(Default)]
pub struct Verdict {
    /// Its own accesses, and the wider ones that meet them.
    pub accesses: Vec<AccessId>,
    /// The first pair that may run at once, where one writes.
    pub shared: Option<[AccessId; 2]>,
    /// The first pair that races.
    pub race: Option<[AccessId; 2]>,
    pub racing: Vec<AccessId>,
    /// What keeps each other pair apart.
    pub reasons: Vec<Reason>,
    /// The locks that keep every pair apart.
    pub common: Option<Vec<Lock>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Atomic,
    Lock(Lock),
}

/// The accesses to one region, by their manner.
type Group<'a> = IndexMap<&'a Manner, Vec<AccessId>, FxBuildHasher>;

/// In the order of the objects, and then of the regions.
pub fn judge(
    accesses: &Accesses,
    budget: &mut Budget,
) -> Result<Vec<(ObjectId, Region, Verdict)>, Fault> {
    let mut groups: IndexMap<(ObjectId, Region), (Group, Vec<AccessId>), FxBuildHasher> =
        IndexMap::default();
    for (id, access) in accesses.all.iter_enumerated() {
        let (shareable, all) = groups.entry((access.object, access.region)).or_default();
        all.push(id);
        if !access.is_private {
            shareable.entry(&access.manner).or_default().push(id);
        }
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.order_by_key(|group| group.0);
    let verdict = |((object, region), (_, all)): &(_, (_, Vec<_>))| {
        (*object, *region, Verdict { accesses: all.clone(), ..Verdict::default() })
    };
    let mut verdicts: Vec<(ObjectId, Region, Verdict)> = groups.iter().map(verdict).collect();
    for (place, ((object, region), (group, _))) in
        groups.iter().enumerate().filter(|it| !it.1.1.0.is_empty())
    {
        let later = groups.iter().enumerate().skip(place);
        for (other_place, ((_, other), (others, _))) in
            later.take_while(|(_, it)| it.0.0 == *object && it.0.1.starts.first < region.end())
        {
            budget.spend(2)?;
            if region.overlaps(*other) {
                // A race between a whole and a field is one of the field.
                let verdict =
                    &mut verdicts[if other.width < region.width { other_place } else { place }].2;
                verdict.compare(accesses, [group, others], budget)?;
                if other_place != place {
                    verdict.compare(accesses, [others, group], budget)?;
                }
            }
        }
    }
    Ok(verdicts)
}

/// The linear locks that all of the accesses hold, and not just for reading.
fn held_by_all<'a>(mut manners: impl Iterator<Item = &'a Manner>) -> Vec<Lock> {
    let held =
        |manner: &'a Manner| manner.guards.iter().filter(|it| !it.is_shared).map(|it| it.lock);
    let mut locks: Vec<_> = manners
        .next()
        .into_iter()
        .flat_map(held)
        .filter(|it| matches!(it, Lock::Linear(..)))
        .collect();
    manners.for_each(|manner| locks.retain(|&lock| held(manner).any(|it| it == lock)));
    locks
}

impl Verdict {
    /// Finds a partner in a race for each access of the first group that has one.
    fn compare(
        &mut self,
        accesses: &Accesses,
        [group, others]: [&Group; 2],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let mut writers: Vec<_> = others.iter().collect();
        writers.order_by_key(|(manner, _)| !manner.writes);
        let count = writers.partition_point(|(manner, _)| manner.writes);
        for (one, own) in group {
            let candidates = &writers[..if one.writes { writers.len() } else { count }];
            let is_owned = |other: &Manner| {
                one.owners.iter().flatten().any(|it| other.owners.contains(&Some(*it)))
            };
            let is_rival = |other: &Manner| {
                accesses.overlap.may_coincide(one.moment, other.moment) && !is_owned(other)
            };
            let mut tried = 0;
            for (other, theirs) in
                candidates.iter().inspect(|_| tried += 1).filter(|it| is_rival(it.0))
            {
                let pair = [own[0], theirs[0]];
                self.shared.get_or_insert(pair);
                budget.spend(2 + one.guards.len() * other.guards.len())?;
                let excluding = one
                    .guards
                    .iter()
                    .filter(|guard| other.guards.iter().any(|&it| guard.excludes(it)));
                let locks: Vec<_> = excluding.map(|guard| guard.lock).collect();
                let reason = match locks.first() {
                    _ if one.is_atomic && other.is_atomic => Reason::Atomic,
                    Some(&lock) => Reason::Lock(lock),
                    None => {
                        self.race.get_or_insert(pair);
                        self.racing.extend(own);
                        break;
                    }
                };
                self.reasons.extend((!self.reasons.contains(&reason)).then_some(reason));
                self.common
                    .get_or_insert_with(|| locks.clone())
                    .retain(|lock| locks.contains(lock));
                // One lock that all hold settles every other pair.
                if self.shared == Some(pair)
                    && let all @ [_, ..] =
                        &held_by_all(group.keys().chain(others.keys()).copied())[..]
                {
                    self.common
                        .iter_mut()
                        .for_each(|common| common.retain(|lock| all.contains(lock)));
                    return Ok(());
                }
            }
            budget.spend(tried / 2)?;
        }
        Ok(())
    }
}
