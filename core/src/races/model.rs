//! The stages that say what a program does, before any asks about locks held.

use super::control::{Control, PointId};
use super::instances::{Extent, Instances};
use super::linearity::{Linearity, Lock};
use super::objects::{ObjectId, Objects};
use super::subject::Subject;
use crate::shapes::Head;
use crate::source::Span;
use crate::syntax::{ExprId, LabelId};

/// The program as the lock and effect analyses see it.
pub struct Model<'a> {
    pub subject: Subject<'a>,
    pub instances: Instances,
    pub objects: Objects,
    pub control: Control,
    pub linearity: Linearity,
}

impl Model<'_> {
    /// The text of the operation at a point.
    pub fn span(&self, point: PointId) -> Span {
        self.subject.program.exprs[self.control.points[point].expr].span
    }

    pub fn across(&self, lock: &Lock, extent: Extent) -> Lock {
        self.linearity.across(&self.instances, lock, extent)
    }

    /// Whether each lock and location in a `pack` is known to get a witness where the package is opened.
    pub fn binds_all(&self, pack: ExprId) -> bool {
        let shapes = self.subject.shapes;
        let class = shapes.all[shapes.of_expr[pack]].package.map(|class| &shapes.packages[class]);
        let Some((shape, bound)) = class.and_then(|it| Some((it.shape, it.written.as_ref()?)))
        else {
            return true;
        };
        // Each alarm asks, so a huge package is not gone through.
        if shapes.all[shape].size > 1_000 {
            return false;
        }
        let mut binds_all = true;
        shapes.for_each_position(shape, |position| {
            let matters =
                matches!(shapes.all[position.shape].head, Head::Lock | Head::Ref | Head::Array);
            binds_all &= !matters || bound.binary_search(&position.offset).is_ok();
        });
        binds_all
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
