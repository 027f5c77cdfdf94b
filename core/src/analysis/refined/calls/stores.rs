//! Sets of values and stores, both immutable and interned, so that a store is one word in a memo.

use super::frames::Value;
use crate::analysis::refined::draft::{LOOKUP, Spot};
use crate::ids::index_type;
use crate::interner::Interner;

index_type! {
    /// An abstract value.
    ValueId
}
index_type! {
    /// A set of values. The default is empty.
    SetId
}
index_type! {
    /// A set of values for each spot. The default is empty.
    StoreId
}
index_type! {
    /// A spot that some store has.
    Address
}

impl Default for SetId {
    fn default() -> Self {
        SetId::new(0)
    }
}

impl Default for StoreId {
    fn default() -> Self {
        StoreId::new(0)
    }
}

/// A store is a binary tree. The bits of an address, lowest first, lead to its set.
type Tree = (SetId, [StoreId; 2]);

pub struct Stores {
    values: Interner<ValueId, Value>,
    sets: Interner<SetId, Vec<ValueId>>,
    trees: Interner<StoreId, Tree>,
    addresses: Interner<Address, Spot>,
    /// Work that the budget has not been told of.
    pub work: usize,
}

impl Stores {
    pub fn new() -> Stores {
        Stores {
            values: Interner::default(),
            sets: Interner::starting_with(Vec::new()),
            trees: Interner::starting_with(Tree::default()),
            addresses: Interner::default(),
            work: 0,
        }
    }

    pub fn only(&mut self, value: Value) -> SetId {
        self.work += 2 * LOOKUP;
        let value = self.values.intern(value);
        self.sets.intern(vec![value])
    }

    pub fn members(&self, set: SetId) -> Vec<Value> {
        self.sets[set].iter().map(|&value| self.values[value]).collect()
    }

    pub fn union(&mut self, one: SetId, other: SetId) -> SetId {
        if one == other || one.min(other) == SetId::default() {
            return one.max(other);
        }
        let mut both = [&self.sets[one][..], &self.sets[other]].concat();
        self.work += 2 * LOOKUP + 4 * both.len();
        both.sort_unstable();
        both.dedup();
        self.sets.intern(both)
    }

    pub fn read(&mut self, mut store: StoreId, spot: Spot) -> SetId {
        self.work += 2 * LOOKUP;
        let Some(address) = self.addresses.find(&spot) else { return SetId::default() };
        let mut way = address.index() + 1;
        while way > 1 {
            (store, way) = (self.trees[store].1[way % 2], way / 2);
        }
        self.trees[store].0
    }

    /// The store with `set` added to what it has at `spot`.
    pub fn add(&mut self, store: StoreId, spot: Spot, set: SetId) -> StoreId {
        let way = self.addresses.intern(spot).index() + 1;
        self.add_along(store, way, set)
    }

    fn add_along(&mut self, store: StoreId, way: usize, set: SetId) -> StoreId {
        let (mut own, mut below) = self.trees[store];
        if way == 1 {
            own = self.union(own, set);
        } else {
            below[way % 2] = self.add_along(below[way % 2], way / 2, set);
        }
        self.tree(store, (own, below))
    }

    pub fn join(&mut self, one: StoreId, other: StoreId) -> StoreId {
        if one == other || one.min(other) == StoreId::default() {
            return one.max(other);
        }
        let ((own, below), (theirs, beneath)) = (self.trees[one], self.trees[other]);
        let below = [0, 1].map(|side| self.join(below[side], beneath[side]));
        let own = self.union(own, theirs);
        self.tree(one, (own, below))
    }

    /// `tree`, which is likely to be that of `old`.
    fn tree(&mut self, old: StoreId, tree: Tree) -> StoreId {
        self.work += 4;
        if self.trees[old] == tree {
            return old;
        }
        self.work += LOOKUP;
        self.trees.intern(tree)
    }

    /// The spots that any store has, the newest first.
    pub fn spots(&self) -> impl Iterator<Item = Spot> {
        (0..self.addresses.len()).rev().map(|address| self.addresses[Address::new(address)])
    }
}
