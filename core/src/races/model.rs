//! The stages that say what a program does, before any asks about locks held.

use super::control::Control;
use super::instances::{Extent, Instances};
use super::linearity::{Linearity, Lock};
use super::objects::{ObjectId, Objects};
use super::subject::Subject;
use crate::syntax::LabelId;

/// The program as the lock and effect analyses see it.
pub struct Model<'a> {
    pub subject: Subject<'a>,
    pub instances: Instances,
    pub objects: Objects,
    pub control: Control,
    pub linearity: Linearity,
}

impl Model<'_> {
    pub fn across(&self, lock: &Lock, extent: Extent) -> Lock {
        self.linearity.across(&self.instances, lock, extent)
    }

    /// Whether two objects are witnesses of one `unpack`.
    pub fn opened_together(&self, one: ObjectId, other: ObjectId) -> bool {
        let origin =
            |object: ObjectId| (self.objects.all[object].expr, self.objects.all[object].frame);
        origin(one) == origin(other)
    }

    /// The `newlock`s that may have made a lock.
    pub fn labels_of(&self, lock: &Lock) -> impl Iterator<Item = LabelId> {
        lock.makers.iter().map(|&maker| self.objects.all[maker].label)
    }
}
