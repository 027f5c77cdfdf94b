//! Linearity (sections 3.3.1 and 6.6): when does a lock label stand for one lock?
//!
//! A lock has the *scope* F if it is made at most once in each activation of the frame F and is
//! confined to F, which is what [Down] asks. Inside F its label then means one lock: that of the
//! activation around the code. The dissertation's linear locks are those whose scope is the program.

use std::rc::Rc;

use index_vec::IndexVec;

use super::control::{Control, Operand};
use super::instances::{Extent, FrameId, Instances, MAIN};
use super::objects::{Kind, ObjectId, Objects, Position};
use super::subject::Subject;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use crate::sorting::OrderBy;

/// What is known of a lock at run time.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lock {
    /// Present if it is known exactly which lock it is: the only one of this object in its scope.
    /// Other locks guard nothing, and are tracked so that a report can say why.
    pub identity: Option<ObjectId>,
    /// The `newlock`s that may have made it, in order.
    pub makers: Rc<[ObjectId]>,
}

impl Lock {
    pub fn may_be(&self, other: &Lock) -> bool {
        self.makers.iter().any(|maker| other.makers.binary_search(maker).is_ok())
    }
}

pub struct Linearity {
    /// The outermost scope of each lock and witness that has one.
    scopes: IndexVec<ObjectId, Option<FrameId>>,
    /// For each frame, the frames from which it may be entered.
    pub entries: IndexVec<FrameId, Extent>,
}

impl Linearity {
    pub fn new(
        instances: &Instances,
        objects: &Objects,
        control: &Control,
        budget: &mut Budget,
    ) -> Result<Linearity, Fault> {
        let around = |(id, frame): (FrameId, &super::instances::Frame)| frame.parent.unwrap_or(id);
        let frames = instances.frames.iter_enumerated();
        let mut entries: IndexVec<FrameId, _> =
            frames.map(|it| instances.extent(around(it))).collect();
        for object in &objects.all {
            if let Kind::Function(body) = object.kind {
                entries[body] = object.extent;
            }
        }

        let mut scopes = IndexVec::with_capacity(objects.all.len());
        for object in &objects.all {
            let mut scope = None;
            if let Kind::Lock | Kind::Witness(Position { single: true, .. }) = object.kind {
                // A frame with one caller runs at most as often as that caller does, provided that
                // it is not called from another activation than the one that made its closure.
                let (mut frame, mut extent) = (object.frame, object.extent);
                loop {
                    budget.spend(1)?;
                    scope = instances.within(extent, frame).then_some(frame).or(scope);
                    let &[caller] = &control.callers[frame][..] else { break };
                    extent = extent.join(entries[frame]);
                    frame = control.points[caller].frame;
                }
            }
            scopes.push(scope);
        }
        Ok(Linearity { scopes, entries })
    }

    pub fn scope(&self, lock: ObjectId) -> Option<FrameId> {
        self.scopes[lock]
    }

    /// The lock that is one of these objects, and was made by a `newlock` that passes `possible`.
    pub fn lock(
        &self,
        objects: &Objects,
        among: &[ObjectId],
        possible: impl Fn(ObjectId) -> bool,
        budget: &mut Budget,
    ) -> Result<Lock, Fault> {
        let meanings = among.iter().map(|&object| &objects.all[object].meanings);
        budget.spend(meanings.clone().map(|meanings| 1 + 2 * meanings.len()).sum())?;
        let mut makers: Vec<_> = meanings.flat_map(|it| it.iter().copied()).collect();
        makers.retain(|&maker| possible(maker));
        makers.order();
        makers.dedup();
        let identity = match (&makers[..], among) {
            (&[only], _) if self.scopes[only] == Some(MAIN) => Some(only),
            (_, &[only]) if self.scopes[only].is_some() => Some(only),
            _ => None,
        };
        Ok(Lock { identity, makers: makers.into() })
    }

    /// The lock that an `acquire`, a `release` or a locked access consumes.
    pub fn consumed(
        &self,
        subject: Subject,
        objects: &Objects,
        operand: &Operand,
        budget: &mut Budget,
    ) -> Result<Lock, Fault> {
        let flows =
            |maker: ObjectId| subject.may_flow(objects.all[maker].label, operand.destructor);
        let lock = self.lock(objects, &operand.objects, flows, budget)?;
        let opened = operand.is_just_opened.then(|| operand.objects[0]);
        Ok(Lock { identity: lock.identity.or(opened), ..lock })
    }

    /// A lock as seen from the other side of a function, a package or a location with this extent.
    /// Unless that is confined to the lock's scope, the two sides may be in different activations,
    /// where the same label means different locks.
    pub fn across(&self, instances: &Instances, lock: &Lock, extent: Extent) -> Lock {
        let same = |&identity: &ObjectId| {
            self.scopes[identity].is_some_and(|scope| instances.within(extent, scope))
        };
        Lock { identity: lock.identity.filter(same), makers: lock.makers.clone() }
    }
}
