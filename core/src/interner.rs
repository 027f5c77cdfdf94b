//! Numbers for values, so that equal values are stored once and compared by one word.

use std::hash::Hash;
use std::marker::PhantomData;

use index_vec::Idx;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Gives each distinct item one index.
pub struct Interner<I, T> {
    items: IndexSet<T, FxBuildHasher>,
    index: PhantomData<I>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Interner { items: IndexSet::default(), index: PhantomData }
    }
}

impl<I: Idx, T: Hash + Eq> Interner<I, T> {
    pub fn intern(&mut self, item: T) -> I {
        I::from_usize(self.items.insert_full(item).0)
    }

    /// One in which `first` has the index 0.
    pub fn starting_with(first: T) -> Self {
        let mut interner = Self::default();
        interner.intern(first);
        interner
    }

    pub fn find(&self, item: &T) -> Option<I> {
        self.items.get_index_of(item).map(I::from_usize)
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}

impl<I: Idx, T> std::ops::Index<I> for Interner<I, T> {
    type Output = T;

    fn index(&self, index: I) -> &T {
        &self.items[index.index()]
    }
}
