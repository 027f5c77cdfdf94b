//! Long lists, cut short for the page.

use serde::{Deserialize, Serialize};

/// The rows that a panel draws, however long its answer.
pub(crate) const ROWS: usize = 300;

/// The start of a list that may be too long to draw.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Capped<T> {
    pub items: Vec<T>,
    pub omitted: usize,
}

impl<T> Capped<T> {
    pub fn new(all: impl IntoIterator<Item = T>, most: usize) -> Self {
        Capped::mapped(all, most, |item| item)
    }

    /// Calls `make` only for the items that are kept.
    pub fn mapped<S>(
        all: impl IntoIterator<Item = S>,
        most: usize,
        make: impl FnMut(S) -> T,
    ) -> Self {
        let mut all = all.into_iter().fuse();
        Capped { items: all.by_ref().take(most).map(make).collect(), omitted: all.count() }
    }

    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Capped<U> {
        Capped { items: self.items.into_iter().map(change).collect(), omitted: self.omitted }
    }

    pub fn total(&self) -> usize {
        self.items.len() + self.omitted
    }
}
