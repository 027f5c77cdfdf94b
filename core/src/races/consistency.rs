//! Consistent correlation (definition 3.2.2) over all of a location's accesses, shared or not.

use std::collections::BTreeMap;

use super::correlation::CorrelationId;
use super::inference::Inference;
use crate::derivation::Guarding;
use crate::sorting::{OrderBy, set_of};
use crate::syntax::LabelId;

/// Of the locations that one `ref` makes.
#[derive(Default)]
pub struct Consistency {
    pub accesses: Vec<CorrelationId>,
    /// The locks that are certainly held at some access.
    pub locks: Vec<LabelId>,
    /// Whether some location has no one lock that is held at all its accesses.
    pub is_broken: bool,
}

impl Inference<'_> {
    /// A `ref` whose locations are never accessed has none.
    pub fn consistencies(&self) -> BTreeMap<LabelId, Consistency> {
        let objects = &self.model.objects;
        let location = |&access: &CorrelationId| self.correlations[access].location;
        let mut all: Vec<_> =
            self.correlations.indices().filter(|it| !objects.is_witness(location(it))).collect();
        all.order_by_key(location);
        let mut found: BTreeMap<LabelId, Consistency> = BTreeMap::new();
        for accesses in all.chunk_by(|one, other| location(one) == location(other)) {
            let own = found.entry(objects.all[location(&accesses[0])].label).or_default();
            own.accesses.extend(accesses);
            own.is_broken |= self.common_guards(accesses).is_empty();
            for lock in accesses.iter().flat_map(|&access| self.correlations[access].locks.keys()) {
                let labels = set_of(self.model.labels_of(lock));
                let is_certain = lock.identity.is_some() || labels.len() == 1;
                own.locks.extend(labels.into_iter().filter(|_| is_certain));
            }
        }
        for own in found.values_mut() {
            own.locks.order();
            own.locks.dedup();
        }
        found
    }

    /// What to say of a location that is not shared, if it is ever accessed with a lock.
    pub fn unshared_guarding(&self, own: &Consistency) -> Option<Guarding> {
        let (_, texts) = self.model.subject.spell(own.locks.iter().copied());
        let guarding = if own.is_broken { Guarding::Inconsistent } else { Guarding::Consistent };
        (!own.locks.is_empty()).then(|| guarding(texts))
    }
}
