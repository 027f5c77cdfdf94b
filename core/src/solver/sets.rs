//! Sets of numbers that share their common parts.
//!
//! A set is a Patricia tree (Okasaki and Gill, "Fast mergeable integer maps") whose leaves hold 64
//! numbers each. Trees never change, so a union points into its operands and costs only as much
//! as they differ: `n` sets that each add one number to the last take `n log n`, not `n²`.

use std::cmp::Ordering;

use index_vec::IndexVec;

use super::check_memory;
use crate::diagnostic::Fault;
use crate::ids::index_type;
use crate::limits::Budget;

index_type! {
    /// A set that lives in [`Sets`].
    Set
}

pub const EMPTY: Set = Set::from_raw_unchecked(0);

const LEAF_WIDTH: u32 = u64::BITS;

/// An aligned range of numbers whose width is a power of two, known by its middle: the lowest set
/// bit of the middle is half the width.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Range {
    middle: u32,
}

impl Range {
    fn leaf(number: u32) -> Range {
        Range { middle: number / LEAF_WIDTH * LEAF_WIDTH + LEAF_WIDTH / 2 }
    }

    fn half_width(self) -> u32 {
        self.middle & self.middle.wrapping_neg()
    }

    fn is_leaf(self) -> bool {
        self.middle & (LEAF_WIDTH / 2) != 0
    }

    /// The narrowest range around two different ranges.
    fn around(self, other: Range) -> Range {
        let widths = self.half_width() | other.half_width();
        let half_width = 1 << ((self.middle ^ other.middle) | widths).ilog2();
        Range { middle: (self.middle & !(half_width - 1)) | half_width }
    }
}

#[derive(Clone, Copy)]
struct Tree {
    range: Range,
    len: u32,
    /// In a leaf, a bit for each number. In a branch, the sets below and above the middle.
    content: u64,
}

impl Tree {
    fn halves(self) -> [Set; 2] {
        [Set::from_raw(self.content as u32), Set::from_raw((self.content >> 32) as u32)]
    }

    /// The parts of this tree, which is `set`, below and above the middle of a range around it.
    fn split(self, set: Set, range: Range) -> [Set; 2] {
        match self.range.middle.cmp(&range.middle) {
            Ordering::Equal => self.halves(),
            Ordering::Less => [set, EMPTY],
            Ordering::Greater => [EMPTY, set],
        }
    }
}

fn branch(low: Set, high: Set) -> u64 {
    u64::from(low.raw()) | u64::from(high.raw()) << 32
}

pub struct Sets {
    trees: IndexVec<Set, Tree>,
    /// Work that is yet to be charged to the budget.
    work: usize,
}

impl Sets {
    /// Makes room for about this many sets.
    pub fn new(sets: usize) -> Self {
        let mut trees = IndexVec::with_capacity(2 * sets);
        trees.push(Tree { range: Range::leaf(0), len: 0, content: 0 });
        Sets { trees, work: 0 }
    }

    /// Pays for the time and memory that the sets have taken.
    #[inline]
    pub fn charge(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        check_memory(&self.trees.raw)?;
        budget.spend(std::mem::take(&mut self.work))
    }

    pub fn len(&self, set: Set) -> usize {
        self.trees[set].len as usize
    }

    #[inline]
    pub fn contains(&self, set: Set, number: u32) -> bool {
        let mut tree = self.trees[set];
        while !tree.range.is_leaf() {
            tree = self.trees[tree.halves()[usize::from(number >= tree.range.middle)]];
        }
        tree.range == Range::leaf(number) && tree.content >> (number % LEAF_WIDTH) & 1 != 0
    }

    /// Visits the numbers in rising order.
    pub fn for_each(&self, set: Set, visit: &mut impl FnMut(u32)) {
        let tree = self.trees[set];
        if !tree.range.is_leaf() {
            return tree.halves().into_iter().for_each(|half| self.for_each(half, visit));
        }
        let mut bits = tree.content;
        while bits != 0 {
            visit(tree.range.middle - LEAF_WIDTH / 2 + bits.trailing_zeros());
            bits &= bits - 1;
        }
    }

    /// The set with one more number, which must be above all that it has.
    pub fn push(&mut self, set: Set, number: u32) -> Set {
        self.work += 3;
        let tree = self.trees[set];
        let (leaf, bit) = (Range::leaf(number), 1 << (number % LEAF_WIDTH));
        let (range, content) = if set == EMPTY || tree.range == leaf {
            (leaf, tree.content | bit)
        } else if tree.range.around(leaf) == tree.range {
            let [low, high] = tree.halves();
            (tree.range, branch(low, self.push(high, number)))
        } else {
            let high = self.trees.push(Tree { range: leaf, len: 1, content: bit });
            (tree.range.around(leaf), branch(set, high))
        };
        self.trees.push(Tree { range, len: tree.len + 1, content })
    }

    /// Gives back an operand wherever it can, since only the same tree is quickly seen to be equal.
    #[inline]
    pub fn union(&mut self, a: Set, b: Set) -> Set {
        let (older, newer) = (a.min(b), a.max(b));
        self.work += 3;
        if older == newer || older == EMPTY { newer } else { self.merge(older, newer) }
    }

    fn merge(&mut self, a: Set, b: Set) -> Set {
        let (x, y) = (self.trees[a], self.trees[b]);
        let range = if x.range == y.range { x.range } else { x.range.around(y.range) };
        // Dense graphs make many full trees that are equal but not the same.
        if x.len == 2 * range.half_width() {
            return a;
        }
        let (len, content) = if range.is_leaf() {
            let bits = x.content | y.content;
            (bits.count_ones(), bits)
        } else {
            let ([a_low, a_high], [b_low, b_high]) = (x.split(a, range), y.split(b, range));
            let (low, high) = (self.union(a_low, b_low), self.union(a_high, b_high));
            (self.trees[low].len + self.trees[high].len, branch(low, high))
        };
        if len == x.len {
            a
        } else if len == y.len {
            b
        } else {
            self.trees.push(Tree { range, len, content })
        }
    }
}
