//! Disjoint sets of numbers.

pub struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    /// Each number below `count` in a set of its own.
    pub fn new(count: usize) -> Partition {
        Partition { parents: (0..count as u32).collect() }
    }

    /// The least member of the set that holds `member`.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            self.parents[member] = self.parents[self.parents[member] as usize];
            member = self.parents[member] as usize;
        }
        member
    }

    /// Merges two sets, and says whether they were different.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }
}
