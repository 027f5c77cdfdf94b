//! The plain peer: the tabulation of Reps, Horwitz and Sagiv finds the summaries, and one search
//! from each node counts the pairs. It stores none of them.

use rustc_hash::FxHashSet;

use super::input::Input;

/// A list for each node, packed into one vector.
struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    fn new(nodes: u32, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; nodes as usize + 1];
        pairs.clone().for_each(|(node, _)| starts[node as usize] += 1);
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut items = vec![T::default(); starts[nodes as usize] as usize];
        pairs.for_each(|(node, item)| {
            starts[node as usize] -= 1;
            items[starts[node as usize] as usize] = item;
        });
        Lists { starts, items }
    }

    fn of(&self, node: u32) -> &[T] {
        &self.items[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

fn summaries(input: &Input) -> Vec<(u32, u32)> {
    let nodes = input.nodes();
    let plain = Lists::new(nodes, input.plain.iter().copied());
    let mut opens = input.opens.clone();
    opens.sort_unstable_by_key(|&(_, _, site)| std::cmp::Reverse(site));
    let callers = Lists::new(nodes, opens.iter().map(|&(from, entry, site)| (entry, (site, from))));
    let closes = Lists::new(nodes, input.closes.iter().map(|&(exit, to, site)| (exit, (site, to))));

    let mut summaries = FxHashSet::default();
    let mut summaries_from = vec![Vec::new(); nodes as usize];
    // For each node that calls, the entries that reach it.
    let mut entries_at = vec![Vec::new(); nodes as usize];
    let mut calls = vec![false; nodes as usize];
    opens.iter().for_each(|&(from, ..)| calls[from as usize] = true);

    let mut seen = FxHashSet::default();
    let mut work = Vec::new();
    let mut reach = |work: &mut Vec<_>, entry: u32, node: u32| {
        if seen.insert(u64::from(entry) << 32 | u64::from(node)) {
            work.push((entry, node));
        }
    };
    opens.iter().for_each(|&(_, entry, _)| reach(&mut work, entry, entry));
    while let Some((entry, node)) = work.pop() {
        plain.of(node).iter().for_each(|&next| reach(&mut work, entry, next));
        if calls[node as usize] {
            entries_at[node as usize].push(entry);
            summaries_from[node as usize].iter().for_each(|&next| reach(&mut work, entry, next));
        }
        for &(site, to) in closes.of(node) {
            let callers = callers.of(entry);
            let later = &callers[callers.partition_point(|caller| caller.0 < site)..];
            for &(_, from) in later.iter().take_while(|caller| caller.0 == site) {
                if summaries.insert((from, to)) {
                    summaries_from[from as usize].push(to);
                    entries_at[from as usize].iter().for_each(|&entry| reach(&mut work, entry, to));
                }
            }
        }
    }
    summaries.into_iter().collect()
}

/// The plain edges and summaries, with room to search them.
pub struct Closed {
    next: Lists<u32>,
    /// The last search that reached each node.
    seen_by: Vec<u32>,
    searches: u32,
    queue: Vec<u32>,
}

impl Closed {
    /// The other nodes that `from` reaches.
    pub fn search(&mut self, from: u32) -> &[u32] {
        self.searches += 1;
        self.seen_by[from as usize] = self.searches;
        self.queue[0] = from;
        let (mut done, mut len) = (0, 1);
        while done < len {
            for &next in self.next.of(self.queue[done]) {
                if self.seen_by[next as usize] != self.searches {
                    self.seen_by[next as usize] = self.searches;
                    self.queue[len] = next;
                    len += 1;
                }
            }
            done += 1;
        }
        &self.queue[1..len]
    }
}

/// The number of matched pairs, and the graph that they were counted on.
pub fn solve(input: &Input) -> (u64, Closed) {
    let (nodes, summaries) = (input.nodes(), summaries(input));
    let next = Lists::new(nodes, input.plain.iter().chain(&summaries).copied());
    let zeros = vec![0; nodes as usize];
    let mut closed = Closed { next, seen_by: zeros.clone(), searches: 0, queue: zeros };
    ((0..nodes).map(|node| closed.search(node).len() as u64).sum(), closed)
}
