//! Types, all immutable and interned. A part always has a smaller number than its whole.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::refined::draft::LOOKUP;
pub use crate::analysis::refined::record::Type;
use crate::derivation::Intersections;
use crate::graph::NodeId;
use crate::ids::{Few, index_type};
use crate::interner::Interner;
use crate::stack;
use crate::syntax::{DataId, ExprId, LabelId, MakerId};

index_type! {
    /// One way for a value to be.
    Alternative
}
index_type! {
    /// A set of flows. The default is empty.
    FlowSet
}

pub type Flow = (LabelId, LabelId);

impl Default for Type {
    fn default() -> Self {
        Type::new(0)
    }
}

impl Default for FlowSet {
    fn default() -> Self {
        FlowSet::new(0)
    }
}

impl Type {
    pub fn is_empty(self) -> bool {
        self == Type::default()
    }
}

/// The expression that makes a value, and its constructor. The unit of an effect has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Maker {
    pub expr: ExprId,
    pub label: Option<LabelId>,
}

/// A type, and a point whose versions have its values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Held {
    pub point: NodeId,
    pub ty: Type,
}

/// A value that is no function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Data {
    pub maker: Maker,
    /// For a record or a constructor, what its parts are.
    pub fields: Option<MakerId>,
    pub parts: Few<Held>,
    /// If its shape holds itself, that shape. It is then a cell of a [`Form::Folded`].
    pub cell_of: Option<Recursive>,
}

/// A shape that holds itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Recursive {
    List,
    Declared(DataId),
}

/// What a call gives. Its flows are kept only once a closure has become a table.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Outcome {
    pub result: Type,
    pub flows: FlowSet,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    Data(Data),
    /// A function with the types of its free variables.
    Closure(Maker, Arc<[Type]>),
    /// A function with what it gives for each argument.
    Table(Maker, Arc<[(Type, Outcome)]>),
    /// A list or a tree, with all its cells.
    Folded(Recursive, Type),
    /// Inside a cell, any of the cells around it that have this shape.
    Again(Recursive),
}

pub struct TypeTable {
    pub mode: Intersections,
    pub forms: Interner<Alternative, Form>,
    sets: Interner<Type, Few<Alternative>>,
    labels: IndexVec<Type, Option<Arc<[LabelId]>>>,
    joins: FxHashMap<(Type, Type), Type>,
    /// Work that the budget has not been told of.
    pub work: usize,
}

/// Alternatives with one key are merged into one.
#[derive(PartialEq, Eq, Hash)]
enum MergeKey {
    Folded(Recursive),
    Data(Maker, Option<MakerId>, Few<NodeId>),
}

impl TypeTable {
    pub fn new(mode: Intersections) -> Self {
        let (forms, labels, joins) = Default::default();
        TypeTable { mode, forms, sets: Interner::starting_with(Few::new()), labels, joins, work: 0 }
    }

    pub fn alternatives(&self, ty: Type) -> Few<Alternative> {
        self.sets[ty].clone()
    }

    pub fn only(&mut self, alternative: Alternative) -> Type {
        self.work += LOOKUP;
        self.sets.intern(Few::from_slice(&[alternative]))
    }

    pub fn of_form(&mut self, form: Form) -> Type {
        self.work += LOOKUP;
        let alternative = self.forms.intern(form);
        self.only(alternative)
    }

    /// The constructors of a type's own values.
    pub fn labels(&mut self, ty: Type) -> Arc<[LabelId]> {
        self.labels.resize(self.sets.len(), None);
        if self.labels[ty].is_none() {
            let mut labels = self.read_labels(ty);
            self.work += LOOKUP + 4 * labels.len();
            labels.sort_unstable();
            labels.dedup();
            self.labels[ty] = Some(labels.into());
        }
        self.labels[ty].clone().expect("they have been read")
    }

    pub fn read_labels(&self, ty: Type) -> Vec<LabelId> {
        let mut labels = Vec::new();
        for &alternative in &self.sets[ty] {
            match &self.forms[alternative] {
                Form::Data(Data { maker, .. })
                | Form::Closure(maker, _)
                | Form::Table(maker, _) => labels.extend(maker.label),
                &Form::Folded(shape, cells) => {
                    labels.extend(self.cells(shape, cells).filter_map(|cell| cell.maker.label))
                }
                Form::Again(_) => {}
            }
        }
        labels
    }

    /// Those of `cells` that have this shape. Types that hold each other share their cells.
    pub fn cells(&self, shape: Recursive, cells: Type) -> impl Iterator<Item = &Data> {
        self.sets[cells].iter().filter_map(move |&cell| {
            let Form::Data(data) = &self.forms[cell] else { return None };
            (data.cell_of == Some(shape)).then_some(data)
        })
    }

    pub fn join(&mut self, one: Type, other: Type) -> Type {
        let (one, other) = (one.min(other), one.max(other));
        if one == other || one.is_empty() {
            return other;
        }
        self.work += LOOKUP;
        if let Some(&known) = self.joins.get(&(one, other)) {
            return known;
        }
        let both = self.of_all([&self.sets[one][..], &self.sets[other]].concat());
        self.joins.insert((one, other), both);
        both
    }

    /// The type that has all these alternatives.
    pub fn of_all(&mut self, mut all: Vec<Alternative>) -> Type {
        self.work += LOOKUP * (2 + all.len());
        all.sort_unstable();
        all.dedup();
        let (mut set, mut places) = (Few::new(), FxHashMap::default());
        for alternative in all {
            let key = self.merge_key(alternative);
            let place = key.map_or(set.len(), |key| *places.entry(key).or_insert(set.len()));
            if place == set.len() {
                set.push(alternative);
            } else {
                set[place] = stack::deeper(|| self.merged(set[place], alternative));
            }
        }
        set.sort_unstable();
        self.sets.intern(set)
    }

    fn merge_key(&self, alternative: Alternative) -> Option<MergeKey> {
        match &self.forms[alternative] {
            &Form::Folded(shape, _) => Some(MergeKey::Folded(shape)),
            // A list has one set of elements. Under `intersection` no pattern could tell two apart.
            Form::Data(Data { maker, fields, parts, cell_of })
                if *cell_of == Some(Recursive::List) || self.mode == Intersections::Merged =>
            {
                Some(MergeKey::Data(*maker, *fields, parts.iter().map(|it| it.point).collect()))
            }
            Form::Data(_) | Form::Closure(..) | Form::Table(..) | Form::Again(_) => None,
        }
    }

    fn merged(&mut self, one: Alternative, other: Alternative) -> Alternative {
        let form = match (self.forms[one].clone(), self.forms[other].clone()) {
            (Form::Folded(shape, own), Form::Folded(_, theirs)) => {
                Form::Folded(shape, self.join(own, theirs))
            }
            (Form::Data(mut data), Form::Data(theirs)) => {
                for (own, theirs) in data.parts.iter_mut().zip(theirs.parts) {
                    own.ty = self.join(own.ty, theirs.ty);
                }
                Form::Data(data)
            }
            _ => unreachable!("only alternatives with one key are merged"),
        };
        self.forms.intern(form)
    }

    /// Each alternative inside `types` that is no older than `since`. It looks inside closures only if
    /// `in_closures`.
    pub fn inside(
        &mut self,
        types: &[Type],
        since: Alternative,
        in_closures: bool,
    ) -> Vec<Alternative> {
        let (mut pending, mut seen, mut found) = (types.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            self.work += 4 + LOOKUP * self.sets[ty].len();
            for &alternative in self.sets[ty].iter().filter(|&&it| it >= since && seen.insert(it)) {
                found.push(alternative);
                match &self.forms[alternative] {
                    Form::Data(data) => pending.extend(data.parts.iter().map(|part| part.ty)),
                    Form::Closure(_, captured) if in_closures => pending.extend(&captured[..]),
                    Form::Table(_, rows) => pending.extend(rows.iter().map(|row| row.1.result)),
                    Form::Folded(_, cells) => pending.push(*cells),
                    Form::Closure(..) | Form::Again(_) => {}
                }
            }
        }
        found
    }
}
