//! The parts of the rules that deal with declared types, records and patterns.

use rustc_hash::FxHashSet;

use super::Generator;
use crate::constraints::place::Place;
use crate::constraints::{Owner, Type};
use crate::graph::NodeId;
use crate::shapes::ShapeId;
use crate::syntax::{ExprId, LabelId, MakerId, MatchArm, PieceKind};

impl Generator<'_> {
    /// A comparison consumes all that its operands hold, but for what functions take and give.
    pub(super) fn consume_operands(&mut self, id: ExprId, label: LabelId, operands: &[ExprId]) {
        let is_deep = self.program.compares_deeply(&self.program.exprs[id].kind);
        for &operand in operands {
            let ty = self.destruct(operand, label);
            let inside = if is_deep { self.shapes.compared(ty.shape) } else { Vec::new() };
            inside.iter().skip(1).for_each(|&(offset, _)| self.store.consume(ty.at(offset), label));
        }
    }

    #[inline(never)]
    pub(super) fn fill(&mut self, made: Type, maker: MakerId, parts: &[ExprId]) {
        for (index, &part) in parts.iter().enumerate() {
            if !self.is_full() {
                let field = Place::from(made).field(maker, index, self.shapes);
                self.store.subtype_places(&self.of(part).into(), &field);
            }
        }
    }

    #[inline(never)]
    pub(super) fn field(
        &mut self,
        id: ExprId,
        label: Option<LabelId>,
        (maker, index): (MakerId, usize),
        record: ExprId,
    ) -> Type {
        label.map(|label| self.destruct(record, label));
        let field = Place::from(self.of(record)).field(maker, index, self.shapes);
        field.as_type().unwrap_or_else(|| {
            let ty = self.store.fresh(field.shape, Owner::Expr(id));
            self.store.subtype_places(&field, &ty.into());
            ty
        })
    }

    /// Passes on the fields that `maker` does not replace.
    #[inline(never)]
    pub(super) fn keep_others(&mut self, old: Type, new: Type, maker: MakerId) {
        let (shapes, mut is_kept) = (self.shapes, vec![true; self.shapes.parts(old.shape).len()]);
        for field in &shapes.declarations.makers[maker].fields {
            shapes
                .sets
                .part(shapes.all[old.shape].head, &field.name)
                .inspect(|&part| is_kept[part] = false);
        }
        for index in (0..is_kept.len()).filter(|&index| is_kept[index]) {
            self.store.subtype(self.part(old, index), self.part(new, index));
        }
    }

    /// In the contents of a recursive existential type, the packages that its fields hold.
    pub(super) fn sealed_part(&self, package: ShapeId, contents: Type) -> Option<Type> {
        let &(shape, offset) = self.shapes.companions(contents.shape).first()?;
        (self.shapes.unsealed(package) != package)
            .then(|| Type { shape, label: contents.at(offset) })
    }

    /// `source ≤ opened`, where `opened` is the package as one `unpack` sees it.
    pub(super) fn open(&mut self, source: Type, opened: Type) {
        let Some(rest) = self.sealed_part(source.shape, self.part(opened, 0)) else {
            return self.store.subtype(source, opened);
        };
        let class = self.shapes.all[source.shape].package.expect("it is a package");
        let shape = self.shapes.packages[class].shape;
        self.store.subtype(Type { shape, ..source }, Type { shape, ..opened });
        self.store.subtype(source, rest);
    }

    /// Each arm that looks at a label would otherwise add the same edge.
    #[inline(never)]
    pub(super) fn patterns(&mut self, arms: &[MatchArm], label: LabelId, subject: Type) {
        let mut consumed = FxHashSet::default();
        arms.iter().for_each(|arm| self.pattern(arm, label, subject, &mut consumed));
    }

    fn pattern(
        &mut self,
        arm: &MatchArm,
        label: LabelId,
        subject: Type,
        consumed: &mut FxHashSet<NodeId>,
    ) {
        let (shapes, mut pending) = (self.shapes, vec![Place::from(subject)]);
        for piece in arm.pattern.iter().rev() {
            let Some(value) = pending.pop().filter(|_| !self.is_full()) else { return };
            if piece.kind.inspects() && consumed.insert(value.at(0)) {
                self.store.consume(value.at(0), label);
            }
            if let Some(place) = piece.kind.variable() {
                let variable = self.variable(arm.binders[place]);
                self.store.subtype_places(&value, &variable.into());
            }
            let parts = 0..piece.kind.arity();
            match piece.kind {
                PieceKind::Tuple(_) => pending.extend(parts.map(|index| value.part(index, shapes))),
                PieceKind::Cons => pending.extend([value.part(0, shapes), value]),
                PieceKind::Inject(side) => pending.push(value.part(side as usize, shapes)),
                PieceKind::Made(maker, _) => {
                    pending.extend(parts.map(|index| value.field(maker, index, shapes)))
                }
                PieceKind::Any
                | PieceKind::Variable(_)
                | PieceKind::Alias(_)
                | PieceKind::Typed(_)
                | PieceKind::Or(_)
                | PieceKind::Literal(_)
                | PieceKind::Range(..)
                | PieceKind::Nil => pending.extend(parts.map(|_| value.clone())),
            }
        }
    }
}
