//! Runs the searches. What one finds becomes a summary, which lets others go further.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::frontier::{Frontier, Task};
use super::junctions::Route;
use super::searches::{
    Batch, Bracket, BySite, Direction, Mask, Searches, at_site, brackets, each_search,
};
use super::solution::{Reason, Record, Solution, Summary, matched_successors, plain_edges, size};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, Graph, NodeId};
use crate::limits::{self, Budget};
use crate::reach::Reach;
use crate::source::Span;

pub fn close(graph: &Graph, record: Record, budget: &mut Budget) -> Result<Solution, Fault> {
    let [opens, closes] = brackets(graph);
    let searches = Searches::new(graph, opens.all(), closes.all());
    if searches.batches.is_empty() {
        return Ok(Solution::default());
    }
    let mut solver = Solver::new(graph, &searches, closes.all(), record);
    for batch in &searches.batches {
        for waiting in searches.waiting(batch) {
            solver.frontier.arrive(batch, waiting.bracket.inner, waiting.search);
        }
        solver.run(budget)?;
    }
    while solver.finish_postponed(&closes, budget)? {
        solver.run(budget)?;
    }
    Ok(solver.matches.solution)
}

struct Solver<'a> {
    graph: &'a Graph,
    searches: &'a Searches,
    /// The close edges that leave each node, sorted by site.
    closes: Adjacency<Bracket>,
    forward: Neighbours,
    /// Absent where no site has a home, since then no search goes backward.
    backward: Option<Neighbours>,
    frontier: Frontier<'a>,
    matches: Matches,
    /// How many of the summaries the searches have been told of.
    announced: usize,
}

impl<'a> Solver<'a> {
    fn new(graph: &'a Graph, searches: &'a Searches, closes: &[Bracket], record: Record) -> Self {
        let nodes = graph.node_count() + searches.with_home();
        let reversed = plain_edges(graph).map(|(from, to)| (to, from));
        let known = FxHashSet::with_capacity_and_hasher(2 * closes.len(), FxBuildHasher);
        Solver {
            graph,
            searches,
            closes: Adjacency::new(nodes, closes.iter().map(|&close| (close.inner, close))),
            forward: Neighbours::new(nodes, plain_edges(graph)),
            backward: searches.go(Direction::Backward).then(|| Neighbours::new(nodes, reversed)),
            frontier: Frontier::new(graph, nodes, searches),
            matches: Matches {
                record,
                most: limits::summaries(graph.edges.len()),
                known,
                solution: Solution::default(),
            },
            announced: 0,
        }
    }

    /// Goes on until no search can. Taking the two tasks in turns, each to its end, gathers the
    /// most searches into each step.
    fn run(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        loop {
            self.announce_summaries(budget)?;
            while let Some((batch, node, searches)) = self.frontier.pop(Task::GoOn) {
                self.go_on(&self.searches.batches[batch], node, searches);
                self.frontier.charge(budget)?;
            }
            while let Some((batch, node, searches)) = self.frontier.pop(Task::Match) {
                let batch = &self.searches.batches[batch];
                if self.frontier.junctions.stops(batch, node) {
                    self.match_self_loops(batch, node, searches, budget)?;
                } else {
                    self.match_closes(batch, node, searches, budget)?;
                }
            }
            if self.announced == self.matches.solution.summaries.len() {
                return Ok(());
            }
        }
    }

    /// Level and Trans.
    fn go_on(&mut self, batch: &Batch, node: NodeId, searches: Mask) {
        let neighbours = match (batch.direction, &self.backward) {
            (Direction::Backward, Some(backward)) => backward,
            _ => &self.forward,
        };
        neighbours.for_each(node, |next| self.frontier.arrive(batch, next, searches));
        if batch.direction == Direction::Forward && !self.closes.of(node).is_empty() {
            self.frontier.meet(batch, node, searches);
        }
    }

    /// Match, where one bracket is a self-loop of `node`. The searches need not go further:
    /// a longer path is this summary and then a path from `node`.
    fn match_self_loops(
        &mut self,
        batch: &Batch,
        node: NodeId,
        searches: Mask,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let waiting = self.searches.waiting(batch);
        let join = |matches: &mut Matches, bracket: Bracket, far, budget: &mut Budget| {
            let self_loop = Bracket { site: bracket.site, inner: far, outer: far };
            match batch.direction {
                Direction::Forward => matches.add(bracket, self_loop, budget),
                Direction::Backward => matches.add(self_loop, bracket, budget),
            }
        };
        let join_all = |matches: &mut Matches, searches: Mask, far, budget: &mut Budget| {
            budget.spend(waiting.len())?;
            let mut brackets = waiting.iter().filter(|w| w.search & searches != 0);
            brackets.try_for_each(|waiting| join(matches, waiting.bracket, far, budget))
        };
        let has_junctions = self.matches.record != Record::Reasons;
        let mut direct = searches;
        for search in each_search(searches).filter(|_| has_junctions) {
            let junction = match self.frontier.junctions.route(batch, search, waiting) {
                Route::Direct => continue,
                Route::Known(junction) => junction,
                Route::New(junction) => {
                    join_all(&mut self.matches, search, junction.outer, budget)?;
                    junction
                }
            };
            join(&mut self.matches, junction, node, budget)?;
            direct &= !search;
        }
        if direct == 0 { Ok(()) } else { join_all(&mut self.matches, direct, node, budget) }
    }

    /// Match, where both brackets are edges and the close leaves `exit`.
    fn match_closes(
        &mut self,
        batch: &Batch,
        exit: NodeId,
        searches: Mask,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (mut opens, mut closes) = (self.searches.waiting(batch), self.closes.of(exit));
        // Both lists are sorted by site, so each can skip ahead to the other's next site.
        while let (Some(open), Some(close)) = (opens.first(), closes.first()) {
            let site = open.bracket.site.max(close.site);
            let (site_opens, site_closes);
            (site_opens, opens) = at_site(opens, site, |open| open.bracket.site);
            (site_closes, closes) = at_site(closes, site, |close| close.site);
            budget.spend(1 + site_opens.len() + site_closes.len())?;
            for open in site_opens.iter().filter(|open| open.search & searches != 0) {
                for &close in site_closes {
                    self.matches.add(open.bracket, close, budget)?;
                }
            }
        }
        Ok(())
    }

    /// Lets the searches, past and future, use the newest summaries.
    fn announce_summaries(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        while let Some(&Summary { from, to }) = self.matches.solution.summaries.get(self.announced)
        {
            self.announced += 1;
            self.forward.add(from, to);
            self.frontier.extend(&self.searches.batches, Direction::Forward, from, to);
            if let Some(backward) = &mut self.backward {
                backward.add(to, from);
                self.frontier.extend(&self.searches.batches, Direction::Backward, to, from);
            }
            self.frontier.charge(budget)?;
        }
        Ok(())
    }

    /// Does the work of all the searches that were postponed at a crowd, in one pass over the graph as it
    /// stands. Says whether that gave a new summary, after which it must be done again.
    fn finish_postponed(&mut self, closes: &BySite, budget: &mut Budget) -> Result<bool, Fault> {
        let mut opens = Vec::new();
        for (batch, &searches) in self.searches.batches.iter().zip(&self.frontier.postponed) {
            if searches != 0 {
                let waiting = self.searches.waiting(batch).iter();
                opens.extend(waiting.filter(|w| w.search & searches != 0).map(|w| w.bracket));
            }
        }
        if opens.is_empty() {
            return Ok(false);
        }
        let summaries = &self.matches.solution.summaries;
        budget.spend(size(self.graph) + 2 * (summaries.len() + opens.len()))?;
        let next = matched_successors(self.graph, summaries);
        let entries = opens.iter().map(|open| open.inner);
        let is_exit = |node| !self.closes.of(node).is_empty();
        let reach = Reach::new(&next, entries, is_exit, budget)?;
        opens.sort_by_key(|open| open.site);
        for site_opens in opens.chunk_by(|a, b| a.site == b.site) {
            let site = site_opens[0].site;
            let site_closes = closes.of(site);
            for &open in site_opens {
                // Try the site's closes, or those of the exits reached, whichever are fewer.
                budget.spend(site_closes.len().min(reach.count(open.inner)))?;
                let mut found = Vec::new();
                if site_closes.len() <= reach.count(open.inner) {
                    found.extend(site_closes.iter().filter(|c| reach.reaches(open.inner, c.inner)));
                } else {
                    reach.for_each(open.inner, |exit| {
                        found.extend(at_site(self.closes.of(exit), site, |close| close.site).0);
                    });
                }
                found.into_iter().try_for_each(|close| self.matches.add(open, close, budget))?;
            }
        }
        Ok(self.announced < self.matches.solution.summaries.len())
    }
}

/// The uses of Match so far.
struct Matches {
    record: Record,
    most: usize,
    known: FxHashSet<u64>,
    solution: Solution,
}

impl Matches {
    /// Concludes `open.outer ~ close.outer` from `open.inner ~ close.inner`.
    #[inline]
    fn add(&mut self, open: Bracket, close: Bracket, budget: &mut Budget) -> Result<(), Fault> {
        let summary = Summary { from: open.outer, to: close.outer };
        let key = u64::from(summary.from.raw()) << 32 | u64::from(summary.to.raw());
        if summary.from != summary.to && self.known.insert(key) {
            if self.known.len() > self.most {
                return Err(limits::exceeded(Span::default(), self.most, "derived edges"));
            }
            budget.spend(12)?;
            self.solution.summaries.push(summary);
            if self.record != Record::Nothing {
                let reason = Reason { site: open.site, entry: open.inner, exit: close.inner };
                self.solution.reasons.push(reason);
            }
        }
        budget.spend(8)
    }
}

/// Where one plain edge or summary leads from each node, in one direction.
struct Neighbours {
    plain: Adjacency<NodeId>,
    /// For each node, an index of `summaries`: one past its end if the node has none.
    list_of: IndexVec<NodeId, u32>,
    summaries: Vec<Vec<NodeId>>,
}

impl Neighbours {
    fn new(nodes: usize, plain: impl Iterator<Item = (NodeId, NodeId)> + Clone) -> Self {
        let plain = Adjacency::new(nodes, plain);
        Neighbours { plain, list_of: index_vec![u32::MAX; nodes], summaries: Vec::new() }
    }

    fn add(&mut self, near: NodeId, far: NodeId) {
        if let Some(list) = self.summaries.get_mut(self.list_of[near] as usize) {
            list.push(far);
        } else {
            self.list_of[near] = self.summaries.len() as u32;
            self.summaries.push(vec![far]);
        }
    }

    #[inline]
    fn for_each(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        self.plain.of(node).iter().for_each(|&next| visit(next));
        if let Some(list) = self.summaries.get(self.list_of[node] as usize) {
            list.iter().for_each(|&next| visit(next));
        }
    }
}
