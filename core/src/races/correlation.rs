//! Correlation (sections 3.2.2 and 6.5): `ρ ▷ {ℓ₁, …}` says that the location ρ is accessed with
//! these locks held.
//!
//! Each access gives one for every location that reaches it in its instance. One on a witness is
//! carried back to each `pack`, with the witnesses replaced by what is packed there.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::control::{Operation, PointId};
use super::linearity::Lock;
use super::lock_state::{Held, LockState};
use super::model::Model;
use super::objects::ObjectId;
use super::subject::KEPT;
use crate::diagnostic::Fault;
use crate::ids::index_type;
use crate::limits::Budget;

index_type! {
    /// A correlation.
    CorrelationId
}

pub struct Correlation {
    pub access: PointId,
    pub writes: bool,
    pub location: ObjectId,
    /// A lock keeps its identity only if the location is confined to its scope, so that each
    /// location at run time goes with just one lock of that identity.
    pub locks: Held,
    /// The correlation on a witness that this one comes from, and the package that carried it.
    pub carried: Option<(CorrelationId, ObjectId)>,
}

impl Correlation {
    /// The locks that count.
    pub fn guards(&self) -> impl Iterator<Item = ObjectId> {
        self.locks.keys().filter_map(|lock| lock.identity)
    }
}

pub type Correlations = IndexVec<CorrelationId, Correlation>;

struct Closure<'a> {
    model: &'a Model<'a>,
    found: Correlations,
    seen: FxHashSet<(PointId, ObjectId, Vec<Lock>)>,
}

pub fn correlate(
    model: &Model,
    state: &LockState,
    budget: &mut Budget,
) -> Result<Correlations, Fault> {
    let mut closure = Closure { model, found: IndexVec::new(), seen: FxHashSet::default() };
    // [Deref] and [Assign]
    for (id, point) in model.control.points.iter_enumerated() {
        let Operation::Access { cell, guard, .. } = &point.operation else { continue };
        let Some(mut held) = state.held(model, id, budget)? else { continue };
        if let Some(guard) = guard {
            held.insert(
                model.linearity.consumed(model.subject, &model.objects, guard, budget)?,
                id,
            );
        }
        for &location in &cell.objects {
            closure.add(id, location, &held, None, budget)?;
        }
    }
    let mut next = CorrelationId::new(0);
    while let Some(correlation) = closure.found.get(next) {
        for &package in &model.objects.all[correlation.location].packages {
            closure.carry(next, package, budget)?;
        }
        next += 1;
    }
    Ok(closure.found)
}

impl Closure<'_> {
    /// [Pack]
    fn carry(
        &mut self,
        id: CorrelationId,
        package: ObjectId,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let model = self.model;
        let objects = &model.objects;
        let Correlation { access, location, ref locks, .. } = self.found[id];
        let packed = |witness| objects.packed(model.subject, &model.instances, package, witness);
        let mut at_pack = Held::new();
        for (lock, &acquired) in locks {
            let lock = match lock.identity.filter(|&it| model.opened_together(it, location)) {
                Some(witness) => {
                    let possible = |maker| lock.makers.binary_search(&maker).is_ok();
                    model.linearity.lock(objects, packed(witness), possible, budget)?
                }
                None => model.across(lock, objects.all[package].extent),
            };
            at_pack.insert(lock, acquired);
        }
        for &location in packed(location) {
            self.add(access, location, &at_pack, Some((id, package)), budget)?;
        }
        Ok(())
    }

    fn add(
        &mut self,
        access: PointId,
        location: ObjectId,
        held: &Held,
        carried: Option<(CorrelationId, ObjectId)>,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let Model { subject, objects, control, .. } = self.model;
        let Operation::Access { ref cell, writes, .. } = control.points[access].operation else {
            return Ok(());
        };
        budget.spend(
            2 * KEPT + held.keys().map(|lock| 2 * KEPT + lock.makers.len()).sum::<usize>(),
        )?;
        let object = &objects.all[location];
        if objects.is_witness(location) || subject.may_flow(object.label, cell.destructor) {
            let is_at_hand = cell.is_just_opened && carried.is_none();
            let tie = |lock: &Lock| match lock.identity {
                Some(witness) if is_at_hand && self.model.opened_together(witness, location) => {
                    lock.clone()
                }
                _ => self.model.across(lock, object.extent),
            };
            let locks: Held = held.iter().map(|(lock, &at)| (tie(lock), at)).collect();
            if self.seen.insert((access, location, locks.keys().cloned().collect())) {
                self.found.push(Correlation { access, writes, location, locks, carried });
            }
        }
        Ok(())
    }
}
