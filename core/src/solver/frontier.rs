//! Where each search has been, and where it has yet to go on from.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::junctions::Junctions;
use super::searches::{Batch, BatchId, Direction, Mask, Searches};
use crate::diagnostic::Fault;
use crate::graph::{Graph, NodeId};
use crate::ids::index_type;
use crate::limits::{Budget, check_memory, table_bytes};

/// How many batches with no home may pass through one node. No scope confines them, so the
/// searches of `n` packs in one list would each walk the whole list.
pub const CROWD: u8 = 8;

index_type! {
    /// An index of `Frontier::visits`.
    VisitId
}

const NO_VISIT: VisitId = VisitId::from_raw_unchecked(u32::MAX);

/// What searches do at a node.
#[derive(Clone, Copy)]
pub enum Task {
    /// Follow its plain edges and summaries.
    GoOn,
    /// Try its close edges or self-loops as partners.
    Match,
}

/// The searches of one batch that have reached one node.
struct Visit {
    batch: BatchId,
    node: NodeId,
    reached: Mask,
    /// Those that have yet to go on. The visit is in a queue while there are any.
    fresh: Mask,
    /// The visits that pass through a node form a list, later batches first.
    next: VisitId,
}

pub struct Frontier<'a> {
    pub junctions: Junctions<'a>,
    visits: IndexVec<VisitId, Visit>,
    most_bytes: usize,
    /// For each direction that some search takes, the head of each node's list.
    passing: [IndexVec<NodeId, VisitId>; 2],
    /// The visits that are for Match to be tried, at a close edge or at self-loops.
    meeting_at: FxHashMap<(BatchId, NodeId), VisitId>,
    /// For each node, the batches with no home that pass through it.
    crowd: IndexVec<NodeId, u8>,
    /// For each batch, the searches that met a crowd and did not go on.
    pub postponed: IndexVec<BatchId, Mask>,
    /// The visits with fresh searches are each in one of these three queues.
    first_comers: VecDeque<VisitId>,
    latecomers: VecDeque<VisitId>,
    meetings: VecDeque<VisitId>,
    /// Work that is yet to be charged to the budget.
    work: usize,
}

impl<'a> Frontier<'a> {
    /// `nodes` includes room for junctions.
    pub fn new(graph: &'a Graph, nodes: usize, searches: &Searches) -> Self {
        let heads =
            |direction| index_vec![NO_VISIT; if searches.go(direction) { nodes } else { 0 }];
        Frontier {
            junctions: Junctions::new(graph),
            visits: IndexVec::new(),
            most_bytes: table_bytes(graph.edges.len()),
            passing: [Direction::Forward, Direction::Backward].map(heads),
            meeting_at: FxHashMap::default(),
            crowd: index_vec![0; nodes],
            postponed: index_vec![0; searches.batches.len()],
            first_comers: VecDeque::new(),
            latecomers: VecDeque::new(),
            meetings: VecDeque::new(),
            work: 0,
        }
    }

    /// Pays for the time and memory that the visits have taken.
    #[inline]
    pub fn charge(&mut self, budget: &mut Budget) -> Result<(), Fault> {
        check_memory(&self.visits.raw, self.most_bytes)?;
        budget.spend(std::mem::take(&mut self.work))
    }

    /// Notes that some searches of a batch reach `node`.
    #[inline]
    pub fn arrive(&mut self, batch: &Batch, node: NodeId, searches: Mask) {
        self.work += 3;
        if self.junctions.stops(batch, node) {
            self.meet(batch, node, searches);
        } else if let Some(visit) = self.passing_visit(batch, node) {
            self.join(Task::GoOn, visit, searches);
        } else {
            self.postponed[batch.id] |= searches;
        }
    }

    /// Notes that some searches of a batch may find their partners at `node`.
    pub fn meet(&mut self, batch: &Batch, node: NodeId, searches: Mask) {
        self.work += 12;
        let visit = *self.meeting_at.entry((batch.id, node)).or_insert_with(|| {
            self.visits.push(Visit { batch: batch.id, node, reached: 0, fresh: 0, next: NO_VISIT })
        });
        self.join(Task::Match, visit, searches);
    }

    /// Takes the searches that have passed through `near` along a new edge to `far`.
    pub fn extend(
        &mut self,
        batches: &IndexVec<BatchId, Batch>,
        direction: Direction,
        near: NodeId,
        far: NodeId,
    ) {
        let mut id = self.passing[direction as usize].get(near).copied().unwrap_or(NO_VISIT);
        while let Some(&Visit { batch, reached, next, .. }) = self.visits.get(id) {
            self.arrive(&batches[batch], far, reached);
            id = next;
        }
    }

    /// The next searches with this task at a node. Latecomers go first, so that they catch up with
    /// the rest of their batch, and do not each walk a long chain alone.
    pub fn pop(&mut self, task: Task) -> Option<(BatchId, NodeId, Mask)> {
        let id = match task {
            Task::GoOn => self.latecomers.pop_front().or_else(|| self.first_comers.pop_front()),
            Task::Match => self.meetings.pop_front(),
        };
        let visit = &mut self.visits[id?];
        Some((visit.batch, visit.node, std::mem::take(&mut visit.fresh)))
    }

    #[inline]
    fn join(&mut self, task: Task, id: VisitId, searches: Mask) {
        let visit = &mut self.visits[id];
        let new = searches & !visit.reached;
        if new != 0 {
            if visit.fresh == 0 {
                match task {
                    Task::GoOn if visit.reached == 0 => self.first_comers.push_back(id),
                    Task::GoOn => self.latecomers.push_back(id),
                    Task::Match => self.meetings.push_back(id),
                }
            }
            visit.reached |= new;
            visit.fresh |= new;
        }
    }

    /// Finds or makes the batch's visit, unless the node is too crowded.
    #[inline]
    fn passing_visit(&mut self, batch: &Batch, node: NodeId) -> Option<VisitId> {
        let head = &mut self.passing[batch.direction as usize][node];
        let (mut before, mut next) = (NO_VISIT, *head);
        while let Some(visit) = self.visits.get(next).filter(|visit| visit.batch >= batch.id) {
            if visit.batch == batch.id {
                return Some(next);
            }
            (before, next) = (next, visit.next);
            self.work += 2;
        }
        if batch.home.is_none() {
            if self.crowd[node] == CROWD {
                return None;
            }
            self.crowd[node] += 1;
        }
        let id = self.visits.push(Visit { batch: batch.id, node, reached: 0, fresh: 0, next });
        *self.visits.get_mut(before).map_or(head, |visit| &mut visit.next) = id;
        self.work += 6;
        Some(id)
    }
}
