//! Declared types, and the constructors and records that make their values.

use index_vec::IndexVec;

use super::leaves::TypeId;
use crate::ids::index_type;
use crate::source::Span;

index_type! {
    /// A declared variant or record type.
    DataId
}
index_type! {
    /// One way of making a value that has fields: a variant's constructor, or a record's braces.
    MakerId
}

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub data: IndexVec<DataId, Data>,
    pub makers: IndexVec<MakerId, Maker>,
    pub unmarked: Vec<Unmarked>,
}

/// A record type or a constructor that has several fields, and is not existential.
#[derive(Clone, Copy, Debug)]
pub struct Unmarked {
    pub name: Span,
    pub maker: MakerId,
    pub is_constructor: bool,
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: String,
    pub span: Span,
    pub parameters: u16,
    /// A record has one.
    pub makers: Vec<MakerId>,
    /// Whether later declarations may add constructors, as they do to `exn`.
    pub is_extensible: bool,
    /// Only a record has one. A marked constructor holds such a record of its fields.
    pub mark: Option<Mark>,
}

/// `[@@existential]`
#[derive(Clone, Debug)]
pub struct Mark {
    pub span: Span,
    /// The positions in `[@@existential "code.arg data"]`. If there is no string, they are searched for.
    pub bound: Option<Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Maker {
    /// Empty for a record.
    pub name: String,
    /// `None` for a record that is not declared.
    pub data: Option<DataId>,
    pub fields: Vec<Field>,
    /// How many fields the earlier constructors of its type have.
    pub first_part: u32,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// A constructor's fields are numbered from 1.
    pub name: String,
    /// For a mutable field, a reference to what is written. `None` if the record is not declared.
    pub declared: Option<TypeId>,
    pub is_mutable: bool,
}

impl Declarations {
    /// The type that `maker` makes, if that is existential.
    pub fn existential(&self, maker: MakerId) -> Option<DataId> {
        self.makers[maker].data.filter(|&data| self.data[data].mark.is_some())
    }

    /// Whether every value of its type is made by `maker`.
    pub fn is_only(&self, maker: MakerId) -> bool {
        let data = self.makers[maker].data.map(|data| &self.data[data]);
        data.is_none_or(|data| data.makers.len() == 1 && !data.is_extensible)
    }

    /// Where a value that `made` made keeps the field number `index` of `wanted`, if it has it.
    pub fn locate(&self, made: MakerId, wanted: MakerId, index: usize) -> Option<usize> {
        let (own, other) = (&self.makers[made], &self.makers[wanted]);
        if own.data.or(other.data).is_some() {
            return (made == wanted).then_some(index);
        }
        own.fields.iter().position(|field| field.name == other.fields[index].name)
    }

    /// The field that is part number `part` of a type's values, with its maker.
    pub fn field_at(&self, data: DataId, part: usize) -> (&Maker, &Field) {
        let makers = &self.data[data].makers;
        let after = makers.partition_point(|&it| self.makers[it].first_part as usize <= part);
        let maker = &self.makers[makers[after - 1]];
        (maker, &maker.fields[part - maker.first_part as usize])
    }
}

impl Maker {
    pub fn is_record(&self) -> bool {
        self.name.is_empty()
    }
}
