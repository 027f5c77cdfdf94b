//! A part of a labelled type.

use std::rc::Rc;

use super::Type;
use crate::graph::NodeId;
use crate::shapes::{Offsets, ShapeId, Shapes};
use crate::syntax::MakerId;

/// A shape with a label at each position. Unlike those of a [`Type`] they need not be consecutive:
/// the left subtree of a tree has the labels of the whole tree.
#[derive(Clone)]
pub struct Place {
    pub shape: ShapeId,
    /// The first label, or with a `list`, the place of the first label in that.
    start: u32,
    list: Option<Rc<[NodeId]>>,
}

impl From<Type> for Place {
    fn from(ty: Type) -> Place {
        Place { shape: ty.shape, start: ty.label.raw(), list: None }
    }
}

impl Place {
    pub fn at(&self, offset: u32) -> NodeId {
        let index = (self.start + offset) as usize;
        self.list.as_ref().map_or(NodeId::new(index), |list| list[index])
    }

    pub fn as_type(&self) -> Option<Type> {
        self.list.is_none().then(|| Type { shape: self.shape, label: self.at(0) })
    }

    pub fn part(&self, index: usize, shapes: &Shapes) -> Place {
        match shapes.field(self.shape, index) {
            (shape, Offsets::From(offset)) => {
                Place { shape, start: self.start + offset, list: self.list.clone() }
            }
            (shape, Offsets::Each(offsets)) => Place {
                shape,
                start: 0,
                list: Some(offsets.into_iter().map(|offset| self.at(offset)).collect()),
            },
        }
    }

    /// The field number `index` of `maker`.
    pub fn field(&self, maker: MakerId, index: usize, shapes: &Shapes) -> Place {
        let maker = &shapes.declarations.makers[maker];
        let by_name = shapes.sets.part(shapes.all[self.shape].head, &maker.fields[index].name);
        self.part(by_name.unwrap_or(maker.first_part as usize + index), shapes)
    }
}
