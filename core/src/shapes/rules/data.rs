//! The rules for literals, primitives, declared types and patterns.

use super::Inference;
use crate::diagnostic::Fault;
use crate::ids::Few;
use crate::shapes::head::Head;
use crate::shapes::terms::TermId;
use crate::syntax::{DataId, ExprId, Literal, MakerId, MatchArm, PieceKind, Primitive, Sort};

impl Inference<'_, '_> {
    pub(super) fn literal(&mut self, literal: Literal) -> TermId {
        self.make(Head::of_literal(literal), &[])
    }

    #[inline(never)]
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[ExprId],
    ) -> Result<TermId, Fault> {
        let (sorts, result) = primitive.sorts(&self.program.formats);
        for (&operand, &sort) in operands.iter().zip(sorts.iter()) {
            let (wanted, because) = if sort == Sort::Alike {
                (self.of(operands[0]), "it is compared with")
            } else if matches!(primitive, Primitive::Format(..)) {
                (self.sort(sort), "what is printed here must be")
            } else {
                (self.sort(sort), "this operation needs")
            };
            self.expect(operand, wanted, because)?;
        }
        Ok(self.sort(result))
    }

    fn sort(&mut self, sort: Sort) -> TermId {
        self.blank(Head::of_sort(sort, &self.program.declarations))
    }

    /// The head of what `maker` makes. `is_open` says that it may have further fields.
    fn head_of(&mut self, maker: MakerId, is_open: bool) -> Head {
        let all = &self.program.declarations;
        match all.makers[maker].data {
            None => self.typing.terms.sets.head_of(all, maker, is_open),
            Some(data) if all.data[data].mark.is_some() => {
                Head::Opened(data, all.data[data].parameters)
            }
            Some(data) => Head::Data(data, all.data[data].parameters),
        }
    }

    /// The shape of one of `maker`'s fields, in a value of the shape `whole`.
    fn part_of(&mut self, whole: TermId, maker: MakerId, index: usize) -> Result<TermId, Fault> {
        let field = &self.program.declarations.makers[maker].fields[index];
        let (head, parts) = self.typing.terms.view(whole);
        match field.declared {
            Some(declared) => Ok(self.read_with(declared, &Few::from_slice(parts))?.0),
            None => {
                Ok(parts
                    [self.typing.terms.sets.part(head, &field.name).expect("it has been unified")])
            }
        }
    }

    fn fill(&mut self, whole: TermId, maker: MakerId, parts: &[ExprId]) -> Result<TermId, Fault> {
        let is_record = self.program.declarations.makers[maker].is_record();
        for (index, &part) in parts.iter().enumerate() {
            let wanted = self.part_of(whole, maker, index)?;
            self.expect(
                part,
                wanted,
                if is_record { "the field holds" } else { "the constructor holds" },
            )?;
        }
        Ok(whole)
    }

    #[inline(never)]
    pub(super) fn made(&mut self, maker: MakerId, parts: &[ExprId]) -> Result<TermId, Fault> {
        let head = self.head_of(maker, false);
        let whole = self.blank(head);
        self.fill(whole, maker, parts)
    }

    #[inline(never)]
    pub(super) fn field(
        &mut self,
        maker: MakerId,
        index: usize,
        record: ExprId,
    ) -> Result<TermId, Fault> {
        let field = &self.program.declarations.makers[maker].fields[index];
        let (is_watched, terms) = (self.is_watched(), &mut self.typing.terms);
        if field.declared.is_some() {
            let head = self.head_of(maker, true);
            self.open(record, head, "this field belongs to")?;
        } else if is_watched
            || terms.sets.part(terms.view(self.typing.of_expr[record]).0, &field.name).is_none()
        {
            let head = terms.sets.head(vec![field.name.clone()], true);
            return Ok(self.open(record, head, "this field needs")?[0]);
        }
        self.part_of(self.of(record), maker, index)
    }

    #[inline(never)]
    pub(super) fn update(
        &mut self,
        maker: MakerId,
        record: ExprId,
        parts: &[ExprId],
    ) -> Result<TermId, Fault> {
        let head = self.head_of(maker, true);
        self.open(record, head, "the update needs")?;
        self.fill(self.of(record), maker, parts)
    }

    /// An existential type is the package of its own record.
    #[expect(clippy::wildcard_enum_match_arm, reason = "only a declared type packs differently")]
    pub(super) fn pack(&mut self, value: ExprId) -> TermId {
        match self.typing.terms.view(self.of(value)).0 {
            Head::Opened(data, count) => {
                self.make(Head::Data(data, count), &self.parts(self.of(value)))
            }
            _ => self.make(Head::Package, &[self.of(value)]),
        }
    }

    /// The shape of a package's contents.
    pub(super) fn unpack(
        &mut self,
        package: ExprId,
        data: Option<DataId>,
    ) -> Result<TermId, Fault> {
        let Some(data) = data else {
            return Ok(self.open(package, Head::Package, "`unpack` needs")?[0]);
        };
        let count = self.program.declarations.data[data].parameters;
        let arguments = self.open(package, Head::Data(data, count), "this field belongs to")?;
        Ok(self.make(Head::Opened(data, count), &arguments))
    }

    #[inline(never)]
    pub(super) fn pattern(&mut self, arm: &MatchArm, subject: TermId) -> Result<(), Fault> {
        let mut pending = vec![subject];
        for piece in arm.pattern.iter().rev() {
            let value = pending.pop().expect("each piece has a value");
            let before = self.typing.terms.len();
            let own = match piece.kind {
                PieceKind::Any | PieceKind::Or(_) => value,
                PieceKind::Variable(place) | PieceKind::Alias(place) => {
                    self.typing.of_binder[arm.binders[place as usize]]
                }
                PieceKind::Typed(annotation) => self.read(annotation)?,
                PieceKind::Literal(literal) => self.literal(literal),
                PieceKind::Range(..) => self.blank(Head::Char),
                PieceKind::Tuple(count) => self.blank(Head::Tuple(count)),
                PieceKind::Nil | PieceKind::Cons => self.blank(Head::List),
                PieceKind::Inject(_) => self.blank(Head::EITHER),
                PieceKind::Made(maker, _) => {
                    let head = self.head_of(maker, true);
                    self.blank(head)
                }
            };
            self.is_watched().then(|| self.note_piece(before, piece.span));
            self.unify(own, value, piece.span, "")?;
            match piece.kind {
                PieceKind::Any
                | PieceKind::Variable(_)
                | PieceKind::Literal(_)
                | PieceKind::Range(..)
                | PieceKind::Nil => {}
                PieceKind::Alias(_) | PieceKind::Typed(_) | PieceKind::Or(_) => {
                    pending.extend(std::iter::repeat_n(value, piece.kind.arity()));
                }
                PieceKind::Tuple(_) => pending.extend(self.parts(value)),
                PieceKind::Cons => pending.extend([self.parts(value)[0], value]),
                PieceKind::Inject(side) => pending.push(self.parts(value)[side as usize]),
                PieceKind::Made(maker, count) => {
                    for index in 0..count as usize {
                        pending.push(self.part_of(value, maker, index)?);
                    }
                }
            }
        }
        Ok(())
    }
}
