//! Sets of numbers that share their common parts.
//!
//! A set is a Patricia tree whose leaves hold 64 numbers each. Trees never change, so a union
//! points into its operands and costs only as much as they differ: `n` sets that each add one
//! number to the last take `n log n`, not `n²`.

use std::cmp::Ordering;
use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use crate::diagnostic::Fault;
use crate::ids::index_type;
use crate::limits::{Budget, check_memory};

index_type! {
    /// A set that lives in [`Sets`].
    Set
}

pub const EMPTY: Set = Set::from_raw_unchecked(0);

const LEAF_WIDTH: u32 = u64::BITS;

/// An aligned block of numbers whose width is a power of two, known by its middle: the lowest set
/// bit of the middle is half the width.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Block {
    middle: u32,
}

impl Block {
    fn leaf(number: u32) -> Block {
        Block { middle: number / LEAF_WIDTH * LEAF_WIDTH + LEAF_WIDTH / 2 }
    }

    fn half_width(self) -> u32 {
        self.middle & self.middle.wrapping_neg()
    }

    fn numbers(self) -> Range<u32> {
        self.middle - self.half_width()..self.middle + self.half_width()
    }

    fn is_leaf(self) -> bool {
        self.middle & (LEAF_WIDTH / 2) != 0
    }

    /// The narrowest block around both.
    fn around(self, other: Block) -> Block {
        let widths = self.half_width() | other.half_width();
        let half_width = 1 << ((self.middle ^ other.middle) | widths).ilog2();
        Block { middle: (self.middle & !(half_width - 1)) | half_width }
    }
}

/// A leaf, a branch, or a whole block, which needs no parts.
#[derive(Clone, Copy)]
struct Tree {
    block: Block,
    len: u32,
    /// In a leaf, a bit for each number. In a branch, the sets below and above the middle.
    content: u64,
}

impl Tree {
    fn is_whole(self) -> bool {
        self.len == 2 * self.block.half_width()
    }

    fn halves(self) -> [Set; 2] {
        [Set::from_raw(self.content as u32), Set::from_raw((self.content >> 32) as u32)]
    }

    /// The parts of this tree, which is `set`, below and above the middle of a block around it.
    fn split(self, set: Set, block: Block) -> [Set; 2] {
        match self.block.middle.cmp(&block.middle) {
            Ordering::Equal => self.halves(),
            Ordering::Less => [set, EMPTY],
            Ordering::Greater => [EMPTY, set],
        }
    }
}

pub struct Sets {
    trees: IndexVec<Set, Tree>,
    most_bytes: usize,
    /// Work that is yet to be charged to the budget.
    work: usize,
}

impl Sets {
    pub fn new(most_bytes: usize) -> Self {
        Sets {
            trees: index_vec![Tree { block: Block::leaf(0), len: 0, content: 0 }],
            most_bytes,
            work: 0,
        }
    }

    /// Pays for the time and memory that the sets have taken.
    #[inline]
    pub fn charge(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        check_memory(&self.trees.raw, self.most_bytes)?;
        budget.spend(std::mem::take(&mut self.work))
    }

    pub fn len(&self, set: Set) -> usize {
        self.trees[set].len as usize
    }

    pub fn contains(&self, set: Set, number: u32) -> bool {
        let tree = self.trees[set];
        if !tree.block.numbers().contains(&number) {
            false
        } else if tree.block.is_leaf() {
            tree.content >> (number % LEAF_WIDTH) & 1 != 0
        } else {
            let half = usize::from(number >= tree.block.middle);
            tree.is_whole() || self.contains(tree.halves()[half], number)
        }
    }

    /// Visits the numbers in rising order.
    pub fn for_each(&self, set: Set, visit: &mut impl FnMut(u32)) {
        let tree = self.trees[set];
        if tree.is_whole() {
            tree.block.numbers().for_each(visit);
        } else if tree.block.is_leaf() {
            let mut bits = tree.content;
            while bits != 0 {
                visit(tree.block.numbers().start + bits.trailing_zeros());
                bits &= bits - 1;
            }
        } else {
            tree.halves().into_iter().for_each(|half| self.for_each(half, visit));
        }
    }

    /// The set of the numbers in a range.
    pub fn span(&mut self, numbers: Range<u32>) -> Set {
        if numbers.is_empty() {
            return EMPTY;
        }
        let (start, end, len) = (numbers.start, numbers.end, numbers.len() as u32);
        let block = Block::leaf(start).around(Block::leaf(end - 1));
        if block.is_leaf() {
            let content = u64::MAX >> (LEAF_WIDTH - len) << (start % LEAF_WIDTH);
            self.add(Tree { block, len, content })
        } else if numbers == block.numbers() {
            self.add(Tree { block, len, content: 0 })
        } else {
            let halves = [self.span(start..block.middle), self.span(block.middle..end)];
            self.add(self.branch(block, halves))
        }
    }

    /// The numbers of a set that are less than `end`.
    #[inline]
    pub fn below(&mut self, set: Set, end: u32) -> Set {
        let numbers = self.trees[set].block.numbers();
        if numbers.end <= end {
            set
        } else if end <= numbers.start {
            EMPTY
        } else {
            self.cut(set, end)
        }
    }

    /// [`below`](Self::below), where `end` falls inside the set's block.
    fn cut(&mut self, set: Set, end: u32) -> Set {
        let tree = self.trees[set];
        let part = if tree.block.is_leaf() {
            leaf(tree.block, tree.content & !(u64::MAX << (end % LEAF_WIDTH)))
        } else if tree.is_whole() {
            return self.span(tree.block.numbers().start..end);
        } else {
            match tree.halves().map(|half| self.below(half, end)) {
                [low, EMPTY] => return low,
                halves => self.branch(tree.block, halves),
            }
        };
        match part.len {
            0 => EMPTY,
            len if len == tree.len => set,
            _ => self.add(part),
        }
    }

    /// Gives back an operand wherever it can, since only the same tree is quickly seen to be equal.
    #[inline]
    pub fn union(&mut self, a: Set, b: Set) -> Set {
        let (older, newer) = (a.min(b), a.max(b));
        if older == newer || older == EMPTY { newer } else { self.merge(older, newer) }
    }

    fn merge(&mut self, a: Set, b: Set) -> Set {
        self.work += 4;
        let (x, y) = (self.trees[a], self.trees[b]);
        let block = x.block.around(y.block);
        let union = if block.is_leaf() {
            leaf(block, x.content | y.content)
        } else if x.block == block && x.is_whole() {
            x
        } else if y.block == block && y.is_whole() {
            y
        } else {
            let ([a_low, a_high], [b_low, b_high]) = (x.split(a, block), y.split(b, block));
            let halves = [self.union(a_low, b_low), self.union(a_high, b_high)];
            self.branch(block, halves)
        };
        match union.len {
            len if len == x.len => a,
            len if len == y.len => b,
            _ => self.add(union),
        }
    }

    fn branch(&self, block: Block, [low, high]: [Set; 2]) -> Tree {
        let content = u64::from(low.raw()) | u64::from(high.raw()) << 32;
        Tree { block, len: self.trees[low].len + self.trees[high].len, content }
    }

    fn add(&mut self, tree: Tree) -> Set {
        self.work += 3;
        self.trees.push(tree)
    }
}

fn leaf(block: Block, bits: u64) -> Tree {
    Tree { block, len: bits.count_ones(), content: bits }
}
