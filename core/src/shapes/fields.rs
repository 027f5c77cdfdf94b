//! The sets of fields that records have where they are not declared.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::head::Head;
use crate::sorting::OrderBy;
use crate::syntax::{Declarations, MakerId};

/// Each set is in the order of its names.
#[derive(Clone, Debug, Default)]
pub struct FieldSets(IndexSet<Vec<String>, FxBuildHasher>);

impl FieldSets {
    /// `names` are in order.
    pub fn head(&mut self, names: Vec<String>, is_open: bool) -> Head {
        let count = names.len() as u16;
        let set = self.0.insert_full(names).0 as u32;
        if is_open { Head::OpenRecord(set, count) } else { Head::Record(set, count) }
    }

    /// The head of a record with the fields of `maker`.
    pub fn head_of(&mut self, declarations: &Declarations, maker: MakerId, is_open: bool) -> Head {
        let mut names: Vec<_> =
            declarations.makers[maker].fields.iter().map(|it| it.name.clone()).collect();
        names.order();
        self.head(names, is_open)
    }

    pub fn of(&self, head: Head) -> Option<&[String]> {
        let (Head::Record(set, _) | Head::OpenRecord(set, _)) = head else { return None };
        Some(&self.0[set as usize])
    }

    /// What a path calls one part of a term.
    pub fn part_name(&self, head: Head, index: usize) -> String {
        let names: &[&str] = if head == Head::Function {
            &["arg", "ret"]
        } else if matches!(head, Head::List | Head::Array) {
            &["elem"]
        } else if matches!(head, Head::Ref | Head::Package) {
            &["contents"]
        } else {
            &[]
        };
        let field = self.of(head).map(|fields| fields[index].as_str());
        field.or(names.get(index).copied()).map_or((index + 1).to_string(), str::to_owned)
    }

    /// Which part of a record is the field of this name.
    pub fn part(&self, head: Head, name: &str) -> Option<usize> {
        self.of(head)?.binary_search_by(|own| own.as_str().cmp(name)).ok()
    }
}
