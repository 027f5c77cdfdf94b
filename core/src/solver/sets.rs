//! Sets of numbers that share their common parts.
//!
//! A set is a Patricia tree (Okasaki and Gill, "Fast mergeable integer maps") whose leaves hold 64
//! numbers each. Trees never change, so a union points into its operands and costs only as much
//! as they differ: `n` sets that each add one number to the last take `n log n`, not `n²`.

use index_vec::{IndexVec, index_vec};

use crate::ids::index_type;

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
}

pub struct Sets {
    trees: IndexVec<Set, Tree>,
    /// Work that is yet to be charged to the budget.
    pub work: usize,
}

impl Sets {
    pub fn new() -> Self {
        Sets { trees: index_vec![Tree { range: Range::leaf(0), len: 0, content: 0 }], work: 0 }
    }

    /// The number of leaves and branches in all the sets.
    pub fn size(&self) -> usize {
        self.trees.len()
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

    /// The set of the numbers from `start` up to `end`.
    pub fn span(&mut self, mut start: u32, end: u32) -> Set {
        let mut set = EMPTY;
        while start < end {
            let offset = start % LEAF_WIDTH;
            let len = (end - start).min(LEAF_WIDTH - offset);
            let leaf = self.leaf(Range::leaf(start), u64::MAX >> (LEAF_WIDTH - len) << offset);
            set = self.union(set, leaf);
            start += len;
        }
        set
    }

    /// Gives back an operand wherever it can, since only the same tree is quickly seen to be equal.
    #[inline]
    pub fn union(&mut self, a: Set, b: Set) -> Set {
        let (older, newer) = (a.min(b), a.max(b));
        if older == newer || older == EMPTY { newer } else { self.merge(older, newer) }
    }

    fn merge(&mut self, a: Set, b: Set) -> Set {
        self.work += 1;
        let (x, y) = (self.trees[a], self.trees[b]);
        let range = if x.range == y.range { x.range } else { x.range.around(y.range) };
        let content = if range.is_leaf() {
            x.content | y.content
        } else {
            let halves_of = |set, tree: Tree| match tree.range.middle.cmp(&range.middle) {
                std::cmp::Ordering::Equal => tree.halves(),
                std::cmp::Ordering::Less => [set, EMPTY],
                std::cmp::Ordering::Greater => [EMPTY, set],
            };
            let ([a_low, a_high], [b_low, b_high]) = (halves_of(a, x), halves_of(b, y));
            let (low, high) = (self.union(a_low, b_low), self.union(a_high, b_high));
            u64::from(low.raw()) | u64::from(high.raw()) << 32
        };
        if (range, content) == (x.range, x.content) {
            a
        } else if (range, content) == (y.range, y.content) {
            b
        } else if range.is_leaf() {
            self.leaf(range, content)
        } else {
            let mut branch = Tree { range, len: 0, content };
            branch.len = branch.halves().iter().map(|&half| self.trees[half].len).sum();
            self.trees.push(branch)
        }
    }

    fn leaf(&mut self, range: Range, bits: u64) -> Set {
        self.trees.push(Tree { range, len: bits.count_ones(), content: bits })
    }
}
