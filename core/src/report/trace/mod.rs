//! A closure whose derived edges can be taken apart again.
//!
//! Where the solver needed junctions, one summary of the paper is a run of edges through them. So a
//! path is read in *links*: each is one edge between labels, or one such run.

use super::names::Names;
use crate::analysis::{Cause, Closed, SolvedProgram};
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, EdgeKind, Graph, NodeId};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::paths::{Direction, Network, Search, is_matched};
use crate::solver::{self, Reason, Record};
use crate::sorting::set_of;
use crate::source::Span;

#[cfg(test)]
mod tests;

pub struct Trace {
    pub closed: Closed,
    pub network: Network,
    /// The number of given edges.
    pub given: usize,
    /// In a refined graph all edges count as given, and this has the causes of those that were not.
    earlier_causes: Vec<Option<Cause>>,
    /// Whether bracket edges are mere renamings, along which nothing flows.
    pub copying: bool,
    /// The number of nodes that are not junctions.
    labels: usize,
    /// The labels at which runs start, and those at which they end, each in order.
    run_ends: [Vec<NodeId>; 2],
}

/// What a summary or a copy stands for: `open`, then `inside`, then `close`.
pub struct Unfolding {
    pub reason: Reason,
    /// `None` where a self-loop serves, or where a copy leaves the label as it is.
    pub open: Option<EdgeId>,
    pub inside: Vec<EdgeId>,
    pub close: Option<EdgeId>,
}

impl Trace {
    pub fn new(solved: &SolvedProgram, budget: &mut Budget) -> Result<Trace, Fault> {
        let trace = |closed| Trace::of(closed, &solved.graph, solved.system().copies());
        if let Some(refined) = solved.refined() {
            let causes =
                solved.graph.edges.indices().map(|edge| refined.cause(edge, &solved.graph));
            let closed = Closed { flows: solved.closed.flows.clone(), ..Closed::default() };
            return Ok(Trace { earlier_causes: causes.collect(), ..trace(closed) });
        }
        if solver::node_count(&solved.graph, &solved.closed.derived) == solved.graph.node_count() {
            return solved.close(Record::Reasons, budget).map(trace);
        }
        // Only a closure without junctions can be shown step by step, but it may be quadratic.
        let whole = solved.close(Record::Reasons, &mut Budget::new(limits::WORK));
        whole.or_else(|_| solved.close(Record::ReasonsWithJunctions, budget)).map(trace)
    }

    pub fn of(closed: Closed, graph: &Graph, copying: bool) -> Trace {
        let (network, labels) = (closed.network(graph), graph.node_count());
        let run_ends = Direction::BOTH.map(|onward| {
            let junctions = (labels..network.nodes).map(NodeId::new);
            let edges = junctions.flat_map(|node| network.leaving(node, onward.reversed()));
            let ends = edges.map(|&id| onward.reversed().far_end(network.edges[id]));
            Vec::from_iter(set_of(ends.filter(|end| end.index() < labels)))
        });
        let (given, earlier_causes) = (graph.edges.len(), Vec::new());
        Trace { network, closed, given, earlier_causes, copying, labels, run_ends }
    }

    pub fn has_junctions(&self) -> bool {
        self.network.nodes > self.labels
    }

    fn is_junction(&self, node: NodeId) -> bool {
        node.index() >= self.labels
    }

    /// The links of a path between labels.
    pub fn links<'a>(&self, path: &'a [EdgeId]) -> impl DoubleEndedIterator<Item = &'a [EdgeId]> {
        path.chunk_by(|&edge, _| self.is_junction(self.network.edges[edge].to))
    }

    /// A link as one edge.
    pub fn whole(&self, link: &[EdgeId]) -> Edge {
        Edge { to: self.network.edges[link[link.len() - 1]].to, ..self.network.edges[link[0]] }
    }

    /// The edge of a link that has its site: in a run, the one that touches the outer end of the
    /// bracket that is not a self-loop.
    pub fn chief(&self, link: &[EdgeId]) -> EdgeId {
        let is_forward = self.reason(link[0]).is_some_and(|first| self.is_junction(first.exit));
        link[if is_forward { 0 } else { link.len() - 1 }]
    }

    /// An edge's own number. Runs are numbered after the edges, by their two ends, as far as the
    /// numbers go.
    pub fn number(&self, link: &[EdgeId]) -> Option<u32> {
        if let [edge] = link {
            return Some(edge.raw());
        }
        let (Edge { from, to, .. }, [starts, ends]) = (self.whole(link), &self.run_ends);
        let (start, end) = (starts.binary_search(&from).ok()?, ends.binary_search(&to).ok()?);
        let pair = start.checked_mul(ends.len())?.checked_add(end)?;
        pair.checked_add(self.network.edges.len())?.try_into().ok()
    }

    /// The link with this [`number`](Self::number).
    pub fn numbered(&self, number: u32, search: &mut Search) -> Option<Vec<EdgeId>> {
        let Some(pair) = (number as usize).checked_sub(self.network.edges.len()) else {
            return Some(vec![EdgeId::from_raw(number)]);
        };
        let [starts, ends] = &self.run_ends;
        let from = *starts.get(pair.checked_div(ends.len())?)?;
        let to = ends[pair % ends.len()];
        search.restart([from], Direction::Forward);
        let is_in_run = |edge: Edge| {
            self.is_junction(edge.to) || (edge.to == to && self.is_junction(edge.from))
        };
        search.seek(|_, edge| is_in_run(edge), |node| node == to)?;
        Some(search.path(to))
    }

    /// `None` for a given edge.
    pub fn cause(&self, edge: EdgeId) -> Option<Cause> {
        match edge.index().checked_sub(self.given) {
            Some(derived) => self.closed.causes.get(derived).copied(),
            None => *self.earlier_causes.get(edge.index())?,
        }
    }

    /// The site and inner path of an edge that has them.
    fn reason(&self, edge: EdgeId) -> Option<Reason> {
        match self.cause(edge)? {
            Cause::Match(reason) | Cause::Copy(reason) => Some(reason),
            Cause::Closing { .. } | Cause::Unify(_) | Cause::Gather(_) => None,
        }
    }

    /// `None` unless the link is a summary or a copy.
    pub fn unfold(&self, link: &[EdgeId], search: &mut Search) -> Option<Unfolding> {
        let (Edge { from, to, .. }, chief) = (self.whole(link), self.chief(link));
        let mut reason = self.reason(chief)?;
        // The edge that the link's own search found. Other searches found the rest of a run, which
        // lies inside the brackets.
        let (found, before, after) = match *link {
            [_] => (chief, &[][..], &[][..]),
            [_, second, ..] if chief == link[0] => {
                reason.exit = to;
                let is_own_junction = self.reason(second)?.entry == reason.entry;
                let at = usize::from(is_own_junction);
                (link[at], &[][..], &link[at + 1..])
            }
            _ => {
                reason.entry = from;
                let is_own_junction = self.reason(link[link.len() - 2])?.exit == reason.exit;
                let at = link.len() - 1 - usize::from(is_own_junction);
                (link[at], &link[..at], &[][..])
            }
        };
        let Reason { entry, exit, .. } = self.reason(found)?;
        let inside = [before, &self.earlier_path(entry, exit, found, search), after].concat();
        Some(Unfolding {
            reason,
            open: self.find(Edge { from, to: reason.entry, kind: EdgeKind::Open(reason.site) }),
            inside,
            close: self.find(Edge { from: reason.exit, to, kind: EdgeKind::Close(reason.site) }),
        })
    }

    /// A shortest matched path along edges that came before `limit`.
    pub fn earlier_path(
        &self,
        from: NodeId,
        to: NodeId,
        limit: EdgeId,
        search: &mut Search,
    ) -> Vec<EdgeId> {
        search.restart([from], Direction::Forward);
        if from != to {
            search.seek(|id, edge| id < limit && is_matched(edge), |node| node == to);
        }
        search.path(to)
    }

    /// Calls `visit` on the edges of a path with its summaries unfolded, until it returns false.
    pub fn walk(
        &self,
        path: &[EdgeId],
        budget: &mut Budget,
        mut visit: impl FnMut(Walked) -> bool,
    ) -> Result<(), Fault> {
        let mut search = Search::new(&self.network);
        let mut pending: Vec<Walked> = self.links(path).rev().map(Walked::link).collect();
        while let Some(next) = pending.pop() {
            if let Walked::Link(link) = &next
                && let Some(parts) = self.parts(link, &mut search)
            {
                pending.extend(parts.into_iter().rev());
                budget.spend(search.take_work())?;
            } else if !visit(next) {
                break;
            }
        }
        Ok(())
    }

    /// One level of a summary or a copy, with the self-loops that a summary uses.
    pub fn parts(&self, link: &[EdgeId], search: &mut Search) -> Option<Vec<Walked>> {
        let Unfolding { reason, open, inside, close } = self.unfold(link, search)?;
        let or_loop = |edge: Option<EdgeId>, node, kind| {
            let self_loop = Walked::Loop(Edge { from: node, to: node, kind });
            edge.map(|edge| Walked::link(&[edge])).or((!self.copying).then_some(self_loop))
        };
        let open = or_loop(open, reason.entry, EdgeKind::Open(reason.site));
        let close = or_loop(close, reason.exit, EdgeKind::Close(reason.site));
        Some(open.into_iter().chain(self.links(&inside).map(Walked::link)).chain(close).collect())
    }

    pub fn resolve(&self, walked: &Walked) -> Edge {
        match walked {
            Walked::Link(link) => self.whole(link),
            Walked::Loop(edge) => *edge,
        }
    }

    /// The text that an edge comes from.
    pub fn span(&self, names: Names, edge: EdgeId) -> Span {
        match self.cause(edge) {
            None => names.heading(names.origin(edge)),
            Some(Cause::Unify(given)) => names.heading(names.origin(given)),
            Some(Cause::Closing { destructor: label, .. } | Cause::Gather(label)) => {
                names.node(label).span
            }
            Some(Cause::Match(reason) | Cause::Copy(reason)) => names.site_span(reason.site),
        }
    }

    fn find(&self, wanted: Edge) -> Option<EdgeId> {
        let ends = [
            self.network.leaving(wanted.from, Direction::Forward),
            self.network.leaving(wanted.to, Direction::Backward),
        ];
        let shorter = ends.into_iter().min_by_key(|edges| edges.len())?;
        shorter.iter().copied().find(|&id| self.network.edges[id] == wanted)
    }
}

/// A piece of a path.
pub enum Walked {
    Link(Few<EdgeId>),
    /// A self-loop, which the graph does not store.
    Loop(Edge),
}

impl Walked {
    pub fn link(edges: &[EdgeId]) -> Walked {
        Walked::Link(edges.into())
    }

    /// None for a self-loop.
    pub fn edges(&self) -> &[EdgeId] {
        match self {
            Walked::Link(link) => link,
            Walked::Loop(_) => &[],
        }
    }
}
