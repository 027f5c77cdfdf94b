//! Fresh labelled types, and subtyping and instantiation on whole types (figures 11 and 12).

use super::place::Place;
use super::{Constraint, Constraints, Owner, Quantifier, Site, Type, Variable, constant};
use crate::graph::{EdgeKind, NodeId, Scope};
use crate::shapes::{PackageId, ShapeId, Shapes, Variance};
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
        self.consume(ty.label, label);
    }

    /// `lower ≤ upper`. Both have one annotation, so bound labels meet only their counterparts.
    pub fn subtype(&mut self, lower: Type, upper: Type) {
        self.relate(lower, upper, EdgeKind::Plain, EdgeKind::Plain);
    }

    /// The same for parts of types, whose labels need not be consecutive.
    pub fn subtype_places(&mut self, lower: &Place, upper: &Place) {
        self.shapes.for_each_position(lower.shape, |position| {
            let ends = [lower, upper].map(|place| place.at(position.offset));
            self.join(ends, position.variance, EdgeKind::Plain, EdgeKind::Plain);
        });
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
            let ends = [source, target].map(|ty| ty.at(position.offset));
            self.join(ends, position.variance, along, against);
        });
    }

    fn join(
        &mut self,
        [source, target]: [NodeId; 2],
        variance: Variance,
        along: EdgeKind,
        against: EdgeKind,
    ) {
        if variance.is_output() {
            self.add(source, target, along);
        }
        if variance.is_input() {
            self.add(target, source, against);
        }
    }

    /// The constraints that are written for a class of packages.
    pub fn promise(&mut self, package: Type, class: PackageId) {
        for promise in self.shapes.packages[class].promises.iter().flatten() {
            let [lower, upper] = package.ends_of(promise);
            self.add(lower, upper, EdgeKind::Plain);
        }
    }

    /// `l ≤ L` for one label.
    pub fn consume(&mut self, node: NodeId, label: LabelId) {
        self.add(node, constant(label), EdgeKind::Plain);
    }

    fn add(&mut self, from: NodeId, to: NodeId, kind: EdgeKind) {
        if from != to {
            self.constraints.all.push(Constraint { from, to, kind, origin: self.origin });
        }
    }
}
