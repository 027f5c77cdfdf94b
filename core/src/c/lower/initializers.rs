//! Initializers, with their designators and the braces that may be left out (C11, section 6.7.9).

use lang_c::ast::*;
use lang_c::span::Node;

use super::state::{Form, Lowering, Operand, Value};
use crate::c::offsets::{ENDLESS, Step};
use crate::c::program::RegisterId;
use crate::c::types::{CHAR, INT, Kind, TypeId};
use crate::diagnostic::Fault;
use crate::source::Span;

/// An array or a record that is being filled, and the number of its part at hand.
#[derive(Clone, Copy)]
struct Cursor {
    ty: TypeId,
    offset: i64,
    part: i64,
}

/// The object that is being filled.
struct Target {
    address: RegisterId,
    /// A designator has not been understood, so a value may go anywhere.
    is_lost: bool,
}

impl Lowering<'_, '_> {
    /// Stores the values, and makes no access. Gives the type, with the length that an array has got.
    pub fn initialize(
        &mut self,
        address: RegisterId,
        ty: TypeId,
        initializer: &Node<Initializer>,
    ) -> Result<TypeId, Fault> {
        match &initializer.node {
            Initializer::List(items) => self.initialize_with(address, ty, items),
            Initializer::Expression(value) => {
                let value = self.operand(value)?;
                self.put(&Target { address, is_lost: false }, (ty, 0), value);
                Ok(ty)
            }
        }
    }

    pub fn initialize_with(
        &mut self,
        address: RegisterId,
        ty: TypeId,
        items: &[Node<InitializerListItem>],
    ) -> Result<TypeId, Fault> {
        let mut target = Target { address, is_lost: false };
        let count = self.fill(&mut target, (ty, 0), items)?;
        Ok(match self.program.types.kind(ty) {
            Kind::Array(element, None) if !target.is_lost => {
                self.program.types.of(Kind::Array(element, Some(count)))
            }
            _ => ty,
        })
    }

    /// The first value of what may be in braces.
    pub fn scalar(&mut self, mut initializer: &Initializer, span: Span) -> Result<Operand, Fault> {
        loop {
            match initializer {
                Initializer::Expression(value) => return self.value(value),
                Initializer::List(items) if items.is_empty() => {
                    return Ok(Operand::of(Value::Number(0), INT, span));
                }
                Initializer::List(items) => initializer = &items[0].node.initializer.node,
            }
        }
    }

    /// Gives how many of the outermost parts it has reached.
    fn fill(
        &mut self,
        target: &mut Target,
        (ty, offset): (TypeId, i64),
        items: &[Node<InitializerListItem>],
    ) -> Result<i64, Fault> {
        let outermost = Cursor { ty, offset, part: 0 };
        let (mut cursors, mut count) = (vec![outermost], 0);
        for Node { node: item, .. } in items {
            if !item.designation.is_empty() {
                cursors = self.designated(target, outermost, &item.designation)?;
            }
            while cursors.len() > 1 && self.part(cursors[cursors.len() - 1]).is_none() {
                cursors.pop();
                self.advance(&mut cursors);
            }
            let part = self.part(cursors[cursors.len() - 1]);
            target.is_lost |= part.is_none() && self.program.types.is_aggregate(ty);
            let mut part = part.unwrap_or((ty, offset));
            match &item.initializer.node {
                Initializer::List(inner) => drop(self.fill(target, part, inner)?),
                Initializer::Expression(written) => {
                    let (value, types) = (self.operand(written)?, &self.program.types);
                    let is_string = matches!(written.node, Expression::StringLiteral(_));
                    while types.kind(part.0) != types.kind(value.ty)
                        && !(is_string && matches!(types.kind(part.0), Kind::Array(CHAR, _)))
                        && let inner = (Cursor { ty: part.0, offset: part.1, part: 0 })
                        && let Some(first) = self.part(inner)
                    {
                        self.budget.spend(4)?;
                        cursors.push(inner);
                        part = first;
                    }
                    self.put(target, part, value);
                }
            }
            count = count.max(cursors[0].part + 1);
            self.advance(&mut cursors);
        }
        Ok(count)
    }

    fn advance(&self, cursors: &mut [Cursor]) {
        if let Some(last) = cursors.last_mut() {
            let is_union = self.program.types.record(last.ty).is_some_and(|record| record.is_union);
            last.part = if is_union { ENDLESS } else { last.part + 1 };
        }
    }

    /// The type and the offset of the part at hand, unless there are no more.
    fn part(&self, Cursor { ty, offset, part }: Cursor) -> Option<(TypeId, i64)> {
        let types = &self.program.types;
        let (ty, within) = match types.kind(ty) {
            Kind::Array(element, length) if length.is_none_or(|length| part < length) => {
                (element, types.size(element).saturating_mul(part))
            }
            _ => types
                .record(ty)?
                .fields
                .get(usize::try_from(part).ok()?)
                .map(|it| (it.ty, it.offset))?,
        };
        Some((ty, offset.saturating_add(within).min(ENDLESS)))
    }

    fn designated(
        &mut self,
        target: &mut Target,
        outermost: Cursor,
        path: &[Node<Designator>],
    ) -> Result<Vec<Cursor>, Fault> {
        let (mut cursors, mut next) = (Vec::new(), Some((outermost.ty, outermost.offset)));
        for designator in path {
            let Some((ty, offset)) = next else { break };
            let part = match &designator.node {
                Designator::Index(index) => {
                    self.constant(index)?.filter(|it| (0..ENDLESS).contains(it))
                }
                Designator::Member(name) => {
                    let fields = self.program.types.record(ty).map_or(&[][..], |it| &it.fields);
                    self.budget.spend(fields.len() / 4)?;
                    fields.iter().position(|it| *it.name == name.node.name).map(|it| it as i64)
                }
                Designator::Range(_) => None,
            };
            cursors.extend(part.map(|part| Cursor { ty, offset, part }));
            next = part.and_then(|part| self.part(Cursor { ty, offset, part }));
        }
        target.is_lost |= next.is_none();
        Ok(if next.is_none() { vec![outermost] } else { cursors })
    }

    fn put(&mut self, target: &Target, (ty, offset): (TypeId, i64), value: Operand) {
        if value.number().is_some() {
            return;
        }
        let step = if target.is_lost { Step::Anywhere } else { Step::Bytes(offset) };
        let address = self.moved(Value::Register(target.address), step, value.span);
        // A string that fills an array leaves no pointer there.
        if target.is_lost || !matches!(self.program.types.kind(ty), Kind::Array(..)) {
            let ty = if target.is_lost { CHAR } else { ty };
            self.store(Operand { form: Form::Memory(address, None), ty, span: value.span }, value);
        }
    }
}
