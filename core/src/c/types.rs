//! C's types, as far as they decide what an access touches. Sizes are those of Linux on x86-64.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::offsets::{ENDLESS, Offsets, Region};
use crate::ids::index_type;

index_type! {
    /// A type. Equal types have equal indices.
    TypeId
}
index_type! {
    /// A `struct` or a `union`.
    RecordId
}

/// The length that an array has in a layout, if its own is not a constant.
const GUESSED_LENGTH: i64 = 1 << 20;

/// Passes over a type look no deeper than this, and take what lies below as a whole.
const DEPTH: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Void,
    /// With its size. Signs do not matter.
    Integer(i64),
    Float(i64),
    Pointer(TypeId),
    Array(TypeId, Option<i64>),
    Record(RecordId),
    /// With its result.
    Function(TypeId),
}

#[derive(Clone, Copy)]
struct Type {
    kind: Kind,
    is_atomic: bool,
    /// Those of an array, worked out once.
    size: i64,
    alignment: i64,
}

#[derive(Clone, Default)]
pub struct Record {
    /// Such as `struct node`.
    pub name: String,
    /// By their offsets.
    pub fields: Vec<Field>,
    /// With the fields of its unnamed members.
    by_name: FxHashMap<Rc<str>, Field>,
    pub is_union: bool,
    /// `None` until it is defined.
    size: Option<i64>,
    alignment: i64,
}

#[derive(Clone)]
pub struct Field {
    /// Empty for an unnamed `struct` or `union`.
    pub name: Rc<str>,
    pub ty: TypeId,
    pub offset: i64,
    /// Bit-fields that stand side by side are one location, so each has the size of them all.
    pub size: i64,
}

/// A field as it is declared, with its bits if it is a bit-field.
pub type Member = (Rc<str>, TypeId, Option<i64>);

pub struct Types {
    all: IndexVec<TypeId, Type>,
    known: FxHashMap<(Kind, bool), TypeId>,
    pub records: IndexVec<RecordId, Record>,
}

pub const VOID: TypeId = TypeId::from_raw_unchecked(0);
pub const CHAR: TypeId = TypeId::from_raw_unchecked(1);
pub const INT: TypeId = TypeId::from_raw_unchecked(2);
pub const LONG: TypeId = TypeId::from_raw_unchecked(3);
pub const ANY_POINTER: TypeId = TypeId::from_raw_unchecked(4);
pub const STRING: TypeId = TypeId::from_raw_unchecked(5);

impl Types {
    pub fn new() -> Types {
        use Kind::{Integer, Pointer, Void};
        let mut types =
            Types { all: IndexVec::new(), known: FxHashMap::default(), records: IndexVec::new() };
        for kind in [Void, Integer(1), Integer(4), Integer(8), Pointer(VOID), Pointer(CHAR)] {
            types.of(kind);
        }
        types
    }

    pub fn of(&mut self, kind: Kind) -> TypeId {
        self.qualified(kind, false)
    }

    pub fn qualified(&mut self, kind: Kind, is_atomic: bool) -> TypeId {
        let (size, alignment) = match kind {
            Kind::Integer(size) | Kind::Float(size) => (size, size),
            Kind::Pointer(_) => (8, 8),
            Kind::Array(element, length) => {
                let length = length.filter(|&it| it >= 0).unwrap_or(GUESSED_LENGTH);
                (self.size(element).saturating_mul(length).min(ENDLESS), self.alignment(element))
            }
            Kind::Void | Kind::Function(_) | Kind::Record(_) => (1, 1),
        };
        let new = || self.all.push(Type { kind, is_atomic, size, alignment });
        *self.known.entry((kind, is_atomic)).or_insert_with(new)
    }

    pub fn kind(&self, ty: TypeId) -> Kind {
        self.all[ty].kind
    }

    pub fn is_atomic(&self, ty: TypeId) -> bool {
        self.all[ty].is_atomic
    }

    pub fn record(&self, ty: TypeId) -> Option<&Record> {
        if let Kind::Record(record) = self.kind(ty) { Some(&self.records[record]) } else { None }
    }

    pub fn pointee(&self, ty: TypeId) -> Option<TypeId> {
        if let Kind::Pointer(pointee) = self.kind(ty) { Some(pointee) } else { None }
    }

    pub fn is_aggregate(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Kind::Array(..) | Kind::Record(_))
    }

    pub fn size(&self, ty: TypeId) -> i64 {
        self.record(ty).map_or(self.all[ty].size, |record| record.size.unwrap_or(GUESSED_LENGTH))
    }

    /// The size, if the program would get the same from `sizeof`.
    pub fn known_size(&self, ty: TypeId) -> Option<i64> {
        let is_open = matches!(self.kind(ty), Kind::Array(_, None))
            || self.record(ty).is_some_and(|record| record.size.is_none());
        (!is_open).then(|| self.size(ty))
    }

    pub fn alignment(&self, ty: TypeId) -> i64 {
        self.record(ty).map_or(self.all[ty].alignment, |record| record.alignment).max(1)
    }

    pub fn field(&self, ty: TypeId, name: &str) -> Option<&Field> {
        self.record(ty)?.by_name.get(name)
    }

    /// Lays out a record. Gives the work that this took.
    pub fn define(&mut self, id: RecordId, members: Vec<Member>) -> usize {
        let (mut end, mut alignment, mut fields) = (0, 1, Vec::new());
        let is_bits = |member: &Member| member.2.is_some_and(|bits| bits > 0);
        let is_union = self.records[id].is_union;
        for run in members.chunk_by(|one, next| is_bits(one) && is_bits(next) && !is_union) {
            let bits = run
                .iter()
                .map(|member| member.2.map(|bits| bits.clamp(0, 128)))
                .sum::<Option<i64>>();
            let size = bits.map_or(self.size(run[0].1), |bits| (bits + 7) / 8);
            alignment = alignment.max(self.alignment(run[0].1));
            let offset = if is_union { 0 } else { rounded(end, self.alignment(run[0].1)) };
            end = end.max(offset + size).min(ENDLESS);
            let named = run.iter().filter(|(name, _, bits)| !name.is_empty() || bits.is_none());
            fields.extend(named.map(|(name, ty, _)| Field {
                name: name.clone(),
                ty: *ty,
                offset,
                size,
            }));
        }
        let mut by_name = FxHashMap::default();
        for field in &fields {
            let inner = self.record(field.ty).filter(|_| field.name.is_empty());
            for inner in inner.into_iter().flat_map(|record| record.by_name.values()) {
                let offset = (field.offset + inner.offset).min(ENDLESS);
                by_name.insert(inner.name.clone(), Field { offset, ..inner.clone() });
            }
            by_name.insert(field.name.clone(), field.clone());
        }
        let record = &mut self.records[id];
        (record.fields, record.by_name, record.alignment) = (fields, by_name, alignment);
        record.size = Some(rounded(end, alignment));
        record.by_name.len()
    }

    /// Calls `visit` on `ty` and on its parts, with their offsets. It says whether to look inside one,
    /// or `None` to stop. The answer is `None` if it stopped.
    pub fn for_each_part(
        &self,
        ty: TypeId,
        visit: &mut dyn FnMut(TypeId, Offsets) -> Option<bool>,
    ) -> Option<()> {
        let mut pending = vec![(ty, Offsets::only(0))];
        while let Some((ty, offsets)) = pending.pop() {
            if !visit(ty, offsets)? {
                continue;
            }
            if let Kind::Array(element, _) = self.kind(ty) {
                pending.push((
                    element,
                    offsets.plus(Offsets::elements(self.size(element), self.size(ty))),
                ));
            }
            let fields = self.record(ty).into_iter().flat_map(|record| &record.fields);
            pending.extend(fields.map(|it| (it.ty, offsets.plus(Offsets::only(it.offset)))));
        }
        Some(())
    }

    /// The smallest part of a `ty` that holds a region, such as `.jobs[].next`. With `is_exact`, a
    /// known index is written out.
    pub fn path(&self, mut ty: TypeId, region: Region, is_exact: bool) -> String {
        let (Offsets { first: mut offset, mut stride, .. }, mut path) =
            (region.starts, String::new());
        for _ in 0..DEPTH {
            if let Kind::Array(element, _) = self.kind(ty) {
                let size = self.size(element).max(1);
                if offset.rem_euclid(size) + region.width > size {
                    break;
                }
                let index = (is_exact && stride == 0).then(|| (offset / size).to_string());
                path += &format!("[{}]", index.unwrap_or_default());
                // A stride that is not of whole elements belongs to an array further in.
                stride = if stride % size == 0 { 0 } else { stride };
                (ty, offset) = (element, offset.rem_euclid(size));
                continue;
            }
            let Some(record) = self.record(ty).filter(|record| !record.is_union) else { break };
            let before = record.fields.partition_point(|field| field.offset <= offset);
            let Some(last) = record.fields[..before].last() else { break };
            let run =
                record.fields[..before].iter().rev().take_while(|it| it.offset == last.offset);
            let field = run.filter(|it| it.size == last.size).last().unwrap_or(last);
            let is_array = matches!(self.kind(field.ty), Kind::Array(..));
            let is_open = is_array && before == record.fields.len() && offset > 0;
            let fits = offset + region.width <= field.offset + field.size || is_open;
            if !fits || (stride != 0 && !self.is_aggregate(field.ty)) {
                break;
            }
            path += &if field.name.is_empty() { String::new() } else { format!(".{}", field.name) };
            (ty, offset) = (field.ty, offset - field.offset);
        }
        path
    }

    /// For a message.
    pub fn name(&self, mut ty: TypeId) -> String {
        let mut stars = String::new();
        loop {
            let name = match self.kind(ty) {
                Kind::Pointer(inner) | Kind::Array(inner, _) if stars.len() < DEPTH => {
                    (ty, stars) = (inner, stars + "*");
                    continue;
                }
                Kind::Record(record) => &self.records[record].name,
                Kind::Integer(1) => "char",
                Kind::Integer(2) => "short",
                Kind::Integer(4) => "int",
                Kind::Integer(_) => "long",
                Kind::Float(_) => "double",
                _ => "void",
            };
            return format!("{name}{stars}");
        }
    }
}

fn rounded(offset: i64, alignment: i64) -> i64 {
    (offset + alignment - 1) / alignment * alignment
}
