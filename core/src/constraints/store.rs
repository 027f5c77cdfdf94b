//! Fresh labelled types, and subtyping and instantiation on whole types (figures 11 and 12).

use super::{Constraint, Constraints, Owner, Quantifier, Site, Type, Variable, constant};
use crate::graph::{EdgeKind, NodeId, Scope};
use crate::shapes::{ShapeId, Shapes};
use crate::syntax::{ExprId, LabelId};

/// The constraints so far.
pub struct Store<'a> {
    pub shapes: &'a Shapes,
    pub constraints: Constraints,
    /// The expression whose rule is being applied.
    pub origin: ExprId,
}

impl Store<'_> {
    /// `shape`, with a new label at each position.
    pub fn fresh(&mut self, shape: ShapeId, owner: Owner) -> Type {
        let fresh = Type { shape, label: NodeId::new(self.constraints.node_count()) };
        let within = self.constraints.fresh.push((fresh, owner));
        self.shapes.for_each_position(shape, |position| {
            let package = position.package.map(|offset| fresh.at(offset));
            let variable =
                Variable { within, shape: position.shape, package, scope: Scope::default() };
            self.constraints.variables.push(variable);
        });
        fresh
    }

    /// Puts the labels of `ty` in the environment of the expressions in `scope`.
    pub fn assume(&mut self, ty: Type, scope: Scope) {
        for label in ty.labels(self.shapes) {
            self.constraints.variables[label.index() - self.constraints.constants].scope = scope;
        }
    }

    /// `L ≤ l`: the constructor `label` makes values of type `ty`.
    pub fn construct(&mut self, label: LabelId, ty: Type) {
        self.add(constant(label), ty.label, EdgeKind::Plain);
    }

    /// `l ≤ L`: the destructor `label` consumes values of type `ty`.
    pub fn destruct(&mut self, ty: Type, label: LabelId) {
        self.add(ty.label, constant(label), EdgeKind::Plain);
    }

    /// `lower ≤ upper`. Both have one annotation, so bound labels meet only their counterparts.
    pub fn subtype(&mut self, lower: Type, upper: Type) {
        self.relate(lower, upper, EdgeKind::Plain, EdgeKind::Plain);
    }

    /// `generic ⪯ᵢ instance`: with polarity + at a use of a definition, and − at a `pack`, whose
    /// contents flow into the generic type.
    pub fn instantiate(&mut self, site: Site) {
        let id = self.constraints.sites.push(site);
        let (open, close) = (EdgeKind::Open(id), EdgeKind::Close(id));
        match site.quantifier {
            Quantifier::Universal(_) => self.relate(site.generic, site.instance, close, open),
            Quantifier::Existential(_) => self.relate(site.instance, site.generic, open, close),
        }
    }

    /// Joins two types of one shape position by position: `along` the flow from `source` to
    /// `target` where values come out, and `against` it where they go in.
    fn relate(&mut self, source: Type, target: Type, along: EdgeKind, against: EdgeKind) {
        self.shapes.for_each_position(source.shape, |position| {
            let (source, target) = (source.at(position.offset), target.at(position.offset));
            if position.variance.is_output() {
                self.add(source, target, along);
            }
            if position.variance.is_input() {
                self.add(target, source, against);
            }
        });
    }

    fn add(&mut self, from: NodeId, to: NodeId, kind: EdgeKind) {
        if from != to {
            self.constraints.all.push(Constraint { from, to, kind, origin: self.origin });
        }
    }
}
