//! Reading and writing what an expression stands for.

use super::state::{Form, Lowering, Operand, Value};
use crate::c::offsets::{ENDLESS, Offsets, Step};
use crate::c::program::{Access, AccessKind, Operation, RegisterId};
use crate::c::types::{ANY_POINTER, Kind, TypeId, VOID};
use crate::source::Span;
use crate::words::quote;

/// A `struct` with more parts than this is copied as a whole, which mixes up the pointers in it.
const COPIED_PARTS: usize = 100;

impl Lowering<'_, '_> {
    /// The register that holds a value which has been read.
    pub fn register(&mut self, operand: Operand) -> RegisterId {
        match self.read(operand).form {
            Form::Value(value) | Form::Memory(value, _) => {
                self.held(value, operand.ty, operand.span)
            }
            Form::Variable(register) => register,
        }
    }

    fn held(&mut self, value: Value, ty: TypeId, span: Span) -> RegisterId {
        match value {
            Value::Register(register) => register,
            Value::Number(number) => self.body.compute(Operation::Number(number), &[], ty, span),
        }
    }

    pub fn moved(&mut self, address: Value, step: Step, span: Span) -> Value {
        match (address, step) {
            (_, Step::Bytes(0) | Step::Elements { count: 0, .. })
            | (Value::Number(_), Step::IntoArray(_)) => address,
            // `&((T *)0)->field` is how `offsetof` used to be written.
            (Value::Number(at), Step::Bytes(bytes)) => Value::Number(at.wrapping_add(bytes)),
            (Value::Number(at), Step::Elements { count, size }) => {
                Value::Number(at.wrapping_add(count.wrapping_mul(size)))
            }
            _ => {
                let address = self.held(address, ANY_POINTER, span);
                Value::Register(self.body.compute(
                    Operation::Move(step),
                    &[address],
                    ANY_POINTER,
                    span,
                ))
            }
        }
    }

    pub fn access(&mut self, address: RegisterId, kind: AccessKind, size: Option<i64>, span: Span) {
        self.body.add(
            Operation::Access(Access { kind, size, is_atomic: false }),
            None,
            &[address],
            span,
        );
    }

    /// The address of a place in memory, and its size.
    fn extent(&mut self, place: Operand) -> Option<(RegisterId, Option<i64>)> {
        let Form::Memory(Value::Register(address), size) = place.form else { return None };
        let size = size.or(self.program.types.known_size(place.ty).filter(|_| place.ty != VOID));
        Some((address, size))
    }

    pub fn touch(&mut self, place: Operand, kind: AccessKind) {
        if let Some((address, size)) = self.extent(place) {
            let access = Access { kind, size, is_atomic: self.program.types.is_atomic(place.ty) };
            self.body.add(Operation::Access(access), None, &[address], place.span);
        }
    }

    /// An array or a function gives its address.
    pub fn read(&mut self, operand: Operand) -> Operand {
        let Operand { form, ty, span } = operand;
        match (form, self.program.types.kind(ty)) {
            (Form::Memory(address, _) | Form::Value(address), Kind::Array(element, _)) => {
                Operand::of(address, self.program.types.of(Kind::Pointer(element)), span)
            }
            (Form::Memory(address, _), Kind::Function(_)) => {
                Operand::of(address, self.program.types.of(Kind::Pointer(ty)), span)
            }
            (Form::Value(_), _) => operand,
            (Form::Variable(register), _) => Operand::held_in(register, ty, span),
            (Form::Memory(..), _) => {
                self.touch(operand, AccessKind::Read);
                self.load(operand)
            }
        }
    }

    /// The same with no access, for what is about to be written.
    pub fn load(&mut self, place: Operand) -> Operand {
        let Operand { form, ty, span } = place;
        let register = match (self.extent(place), form) {
            (Some((address, size)), _) => {
                self.body.compute(Operation::Load(size), &[address], ty, span)
            }
            (None, Form::Variable(variable)) => {
                self.body.compute(Operation::Copy, &[variable], ty, span)
            }
            (None, Form::Value(_)) => return place,
            (None, Form::Memory(..)) => self.body.temporary(ty, span),
        };
        Operand::held_in(register, ty, span)
    }

    /// Gives the value that was assigned.
    pub fn assign(&mut self, place: Operand, value: Operand) -> Operand {
        let stored = self.store(place, value);
        self.touch(place, AccessKind::Write);
        Operand { ty: place.ty, span: place.span, ..stored }
    }

    /// The same with no access to `place`.
    pub fn store(&mut self, place: Operand, value: Operand) -> Operand {
        let is_record = |ty| self.program.types.record(ty).is_some();
        if is_record(place.ty)
            && is_record(value.ty)
            && let (Some((to, _)), Some((from, _))) = (self.extent(place), self.extent(value))
        {
            self.copy([to, from], Some(place.ty), value.span);
            return self.read(value);
        }
        let value = self.read(value);
        if let Form::Variable(variable) = place.form {
            let register = self.register(value);
            let is_cut =
                self.program.types.size(place.ty) < self.program.types.size(value.ty).min(4);
            self.body.add(
                if is_cut { Operation::Choose } else { Operation::Copy },
                Some(variable),
                &[register],
                place.span,
            );
            return Operand::held_in(variable, place.ty, place.span);
        }
        if let (Some((address, size)), Form::Value(Value::Register(register))) =
            (self.extent(place), value.form)
        {
            self.body.add(Operation::Store(size), None, &[address, register], place.span);
        }
        value
    }

    /// Carries the pointers in one object to another, each to its own field if the type is known.
    pub fn copy(&mut self, [to, from]: [RegisterId; 2], ty: Option<TypeId>, span: Span) {
        let (types, mut parts, mut visits) = (&self.program.types, Vec::new(), 0..COPIED_PARTS);
        let listed = ty.and_then(|ty| {
            types.for_each_part(ty, &mut |part, offsets| {
                let is_whole = types.record(part).is_some_and(|it| it.fields.is_empty())
                    || !types.is_aggregate(part);
                parts.extend(is_whole.then(|| (offsets, types.known_size(part))));
                visits.next().map(|_| true)
            })
        });
        if listed.is_none() {
            parts = vec![(Offsets::only(0), ty.and_then(|ty| types.known_size(ty)))];
        }
        for (Offsets { first, last, stride }, size) in parts {
            let [to, from] = [to, from].map(|start| {
                let mut address = self.moved(Value::Register(start), Step::Bytes(first), span);
                if stride != 0 {
                    address = self.moved(address, Step::IntoArray(last - first + 1), span);
                    address = self.moved(address, Step::Index(stride), span);
                }
                self.held(address, ANY_POINTER, span)
            });
            let part = self.body.compute(Operation::Load(size), &[from], ANY_POINTER, span);
            self.body.add(Operation::Store(size), None, &[to, part], span);
        }
    }

    /// What a pointer points at. Any number may be taken for one.
    pub fn pointee(&mut self, pointer: Operand, span: Span) -> Operand {
        let ty = self.program.types.pointee(pointer.ty).unwrap_or(VOID);
        let address =
            pointer.number().map_or_else(|| Value::Register(self.register(pointer)), Value::Number);
        Operand { form: Form::Memory(address, None), ty, span }
    }

    pub fn member(&mut self, record: Operand, name: &str, span: Span) -> Operand {
        let types = &self.program.types;
        let field = types.field(record.ty, name).cloned();
        let Form::Memory(address, _) = record.form else {
            // The value of a `struct` is any of its fields, so one field is too.
            let (ty, whole) = (field.map_or(ANY_POINTER, |field| field.ty), self.register(record));
            if !matches!(self.program.types.kind(ty), Kind::Array(..)) {
                return Operand::held_in(
                    self.body.compute(Operation::Choose, &[whole], ty, span),
                    ty,
                    span,
                );
            }
            let (_, address) = self.local("a temporary", ty, span);
            self.body.add(Operation::Store(None), None, &[address, whole], span);
            return Operand { form: Form::Memory(Value::Register(address), None), ty, span };
        };
        let Some(field) = field else {
            if types.record(record.ty).is_some_and(|it| !it.fields.is_empty()) {
                self.note(
                    span,
                    format!("`{}` has no field {}", types.name(record.ty), quote(name)),
                );
            }
            return Operand { form: Form::Memory(address, None), ty: VOID, span };
        };
        let is_last =
            field.offset + field.size + types.alignment(record.ty) > types.size(record.ty);
        let (kind, is_atomic) =
            (types.kind(field.ty), types.is_atomic(record.ty) || types.is_atomic(field.ty));
        let (size, is_union) =
            (types.known_size(field.ty), types.record(record.ty).is_some_and(|it| it.is_union));
        let mut address = self.moved(address, Step::Bytes(field.offset), span);
        if let Kind::Array(_, length) = kind {
            // A short array at the end may stand for a longer one, as in `char data[1]`.
            let is_open = is_last && !is_union && length.is_none_or(|length| length <= 1);
            address = self.moved(
                address,
                Step::IntoArray(if is_open { ENDLESS } else { field.size }),
                span,
            );
        }
        let bits = size.filter(|&size| size != field.size).map(|_| field.size);
        Operand {
            form: Form::Memory(address, bits),
            ty: self.program.types.qualified(kind, is_atomic),
            span,
        }
    }
}
