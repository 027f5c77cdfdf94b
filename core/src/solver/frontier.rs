//! Where each search has been, and where it has yet to go on from.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::searches::{Batch, BatchId, Direction, Mask};
use crate::graph::{Graph, NodeId};
use crate::ids::index_type;

/// How many batches with no home may pass through one node. No scope confines them, so the
/// searches of `n` packs in one list would each walk the whole list.
pub const CROWD: u8 = 8;

index_type! {
    /// An index of `Frontier::visits`.
    VisitId
}

const NO_VISIT: VisitId = VisitId::from_raw_unchecked(u32::MAX);

/// The searches of one batch that have reached one node.
struct Visit {
    batch: BatchId,
    node: NodeId,
    reached: Mask,
    /// Those that have yet to go on. The visit is in the queue while there are any.
    fresh: Mask,
    /// The visits that pass through a node form a list, later batches first.
    next: VisitId,
}

pub struct Frontier<'a> {
    graph: &'a Graph,
    visits: IndexVec<VisitId, Visit>,
    /// The head of each node's list, for each direction.
    passing: IndexVec<NodeId, [VisitId; 2]>,
    /// The visits that end at a node with self-loops. No later summary concerns them.
    stopped: FxHashMap<(BatchId, NodeId), VisitId>,
    /// For each node, the batches with no home that pass through it.
    crowd: IndexVec<NodeId, u8>,
    /// For each batch, the searches that met a crowd and did not go on.
    pub turned_away: IndexVec<BatchId, Mask>,
    queue: VecDeque<VisitId>,
    /// Work that is yet to be charged to the budget.
    pub work: usize,
}

impl<'a> Frontier<'a> {
    pub fn new(graph: &'a Graph, batches: usize) -> Self {
        Frontier {
            graph,
            visits: IndexVec::new(),
            passing: index_vec![[NO_VISIT; 2]; graph.node_count()],
            stopped: FxHashMap::default(),
            crowd: index_vec![0; graph.node_count()],
            turned_away: index_vec![0; batches],
            queue: VecDeque::new(),
            work: 0,
        }
    }

    /// Notes that some searches of a batch reach `node`.
    #[inline]
    pub fn arrive(&mut self, batch: &Batch, node: NodeId, searches: Mask) {
        self.work += 1;
        let visit = if batch.stops_at(self.graph, node) {
            Some(self.stopped_visit(batch, node))
        } else {
            self.passing_visit(batch, node)
        };
        match visit {
            Some(visit) => self.join(visit, searches),
            None => self.turned_away[batch.id] |= searches,
        }
    }

    /// Takes the searches that have passed through `near` along a new edge to `far`.
    pub fn extend(
        &mut self,
        batches: &IndexVec<BatchId, Batch>,
        direction: Direction,
        near: NodeId,
        far: NodeId,
    ) {
        let mut id = self.passing[near][direction as usize];
        while let Some(&Visit { batch, reached, next, .. }) = self.visits.get(id) {
            self.arrive(&batches[batch], far, reached);
            id = next;
        }
    }

    /// The next searches to go on from a node. First in is first out, so that searches on their
    /// way to the same node tend to leave it together.
    pub fn pop(&mut self) -> Option<(BatchId, NodeId, Mask)> {
        let visit = &mut self.visits[self.queue.pop_front()?];
        Some((visit.batch, visit.node, std::mem::take(&mut visit.fresh)))
    }

    #[inline]
    fn join(&mut self, id: VisitId, searches: Mask) {
        let visit = &mut self.visits[id];
        let new = searches & !visit.reached;
        if new != 0 {
            if visit.fresh == 0 {
                self.queue.push_back(id);
            }
            visit.reached |= new;
            visit.fresh |= new;
        }
    }

    fn stopped_visit(&mut self, batch: &Batch, node: NodeId) -> VisitId {
        *self.stopped.entry((batch.id, node)).or_insert_with(|| {
            self.visits.push(Visit { batch: batch.id, node, reached: 0, fresh: 0, next: NO_VISIT })
        })
    }

    /// Finds or makes the batch's visit, unless the node is too crowded.
    #[inline]
    fn passing_visit(&mut self, batch: &Batch, node: NodeId) -> Option<VisitId> {
        let head = &mut self.passing[node][batch.direction as usize];
        let (mut before, mut next) = (NO_VISIT, *head);
        while let Some(visit) = self.visits.get(next).filter(|visit| visit.batch >= batch.id) {
            if visit.batch == batch.id {
                return Some(next);
            }
            (before, next) = (next, visit.next);
            self.work += 1;
        }
        if batch.home.is_none() {
            if self.crowd[node] == CROWD {
                return None;
            }
            self.crowd[node] += 1;
        }
        let id = self.visits.push(Visit { batch: batch.id, node, reached: 0, fresh: 0, next });
        *self.visits.get_mut(before).map_or(head, |visit| &mut visit.next) = id;
        self.work += size_of::<Visit>() / 4;
        Some(id)
    }
}
