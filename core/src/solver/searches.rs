//! The searches that find every use of Match, packed 64 to a machine word.
//!
//! A search starts inside a bracket edge and looks for the bracket's partner:
//!
//! | Open      | Close     | Found by                                  |
//! |-----------|-----------|-------------------------------------------|
//! | edge      | edge      | the forward search from the entry         |
//! | edge      | self-loop | the forward search from the entry         |
//! | self-loop | edge      | the backward search from the exit         |
//! | self-loop | self-loop | nobody: the conclusion is its own premise |
//!
//! Sites with the same home give loops to the same nodes, so all their brackets at one entry or
//! exit share a search: a definition is searched once, however often it is used.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::graph::{Adjacency, Edge, EdgeKind, Graph, NodeId, SiteId};
use crate::ids::index_type;

index_type! {
    /// A batch of searches.
    BatchId
}

/// Some of the searches of one batch, a bit for each.
pub type Mask = u64;

/// The searches of a mask, one at a time.
pub fn each_search(mut searches: Mask) -> impl Iterator<Item = Mask> {
    std::iter::from_fn(move || {
        let lowest = searches & searches.wrapping_neg();
        searches ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// An edge `outer -(site→ inner` or `inner -)site→ outer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bracket {
    pub site: SiteId,
    pub inner: NodeId,
    pub outer: NodeId,
}

/// A bracket that waits for its partner, and the search that looks for one.
#[derive(Clone, Copy, Debug)]
pub struct Waiting {
    pub bracket: Bracket,
    pub search: Mask,
}

/// Up to 64 searches that walk the graph together.
#[derive(Clone, Debug)]
pub struct Batch {
    pub id: BatchId,
    pub direction: Direction,
    pub home: Option<u32>,
}

pub type BySite = Adjacency<Bracket, SiteId>;

/// The open and the close edges of a graph.
pub fn brackets(graph: &Graph) -> [BySite; 2] {
    let (mut opens, mut closes) = (Vec::new(), Vec::new());
    for &Edge { from, to, kind } in &graph.edges {
        match kind {
            EdgeKind::Plain => {}
            EdgeKind::Open(site) => opens.push(Bracket { site, inner: to, outer: from }),
            EdgeKind::Close(site) => closes.push(Bracket { site, inner: from, outer: to }),
        }
    }
    [opens, closes].map(|all| BySite::new(graph.homes.len(), all.iter().map(|&it| (it.site, it))))
}

pub struct Searches {
    pub batches: IndexVec<BatchId, Batch>,
    waiting: Adjacency<Waiting, BatchId>,
}

impl Searches {
    /// Takes brackets that are sorted by site. A site's entries tend to reach the same nodes, so
    /// that order fills each batch with searches that share their work.
    pub fn new(graph: &Graph, opens: &[Bracket], closes: &[Bracket]) -> Self {
        let mut packer = Packer::default();
        packer.add(graph, Direction::Forward, opens.to_vec());
        let may_loop = closes.iter().filter(|close| graph.homes[close.site].is_some());
        packer.add(graph, Direction::Backward, may_loop.copied().collect());
        let Packer { batches, waiting } = packer;
        Searches { waiting: Adjacency::new(batches.len(), waiting.iter().copied()), batches }
    }

    /// Whether any of them go this way.
    pub fn go(&self, direction: Direction) -> bool {
        self.batches.iter().any(|batch| batch.direction == direction)
    }

    /// No fewer than the searches that have a home, each of which may need a junction.
    pub fn with_home(&self) -> usize {
        let homed = self.batches.iter().filter(|batch| batch.home.is_some());
        homed.map(|batch| self.waiting(batch).len().min(Mask::BITS as usize)).sum()
    }

    /// The brackets that wait on a batch, sorted by site.
    pub fn waiting(&self, batch: &Batch) -> &[Waiting] {
        self.waiting.of(batch.id)
    }
}

/// Gives each bracket its search, and each search its batch.
#[derive(Default)]
struct Packer {
    batches: IndexVec<BatchId, Batch>,
    waiting: Vec<(BatchId, Waiting)>,
}

impl Packer {
    fn add(&mut self, graph: &Graph, direction: Direction, mut brackets: Vec<Bracket>) {
        let home_of = |bracket: &Bracket| graph.homes[bracket.site];
        brackets.sort_by_key(home_of);
        self.waiting.reserve(brackets.len());
        let mut search_from = FxHashMap::default();
        for group in brackets.chunk_by(|a, b| home_of(a) == home_of(b)) {
            let home = home_of(&group[0]);
            let mut unused: Mask = 0;
            for &bracket in group {
                let (batch, search) =
                    *search_from.entry((home, bracket.inner)).or_insert_with(|| {
                        if unused == 0 {
                            let id = self.batches.next_idx();
                            self.batches.push(Batch { id, direction, home });
                            unused = 1;
                        }
                        let search = unused;
                        unused <<= 1;
                        (self.batches.last_idx(), search)
                    });
                self.waiting.push((batch, Waiting { bracket, search }));
            }
        }
    }
}

/// The items with the given site in a list that is sorted by site, and the items after them.
#[inline]
pub fn at_site<T>(sorted: &[T], site: SiteId, site_of: impl Fn(&T) -> SiteId) -> (&[T], &[T]) {
    let rest = match sorted.first() {
        Some(first) if site_of(first) >= site => sorted,
        _ => &sorted[sorted.partition_point(|item| site_of(item) < site)..],
    };
    rest.split_at(rest.iter().take_while(|item| site_of(item) == site).count())
}
