//! A closure whose derived edges can be taken apart again.

use super::names::Names;
use crate::analysis::{Cause, Closed, SolvedProgram};
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, EdgeKind, Graph, NodeId};
use crate::limits::Budget;
use crate::paths::{Direction, Network, Search, is_matched};
use crate::solver::{self, Reason};
use crate::source::Span;

pub struct Trace {
    pub closed: Closed,
    pub network: Network,
    /// The number of given edges.
    pub given: usize,
    /// Whether bracket edges are mere renamings, along which nothing flows.
    pub copying: bool,
}

/// What a summary or a copy stands for: `open`, then `inside`, then `close`.
pub struct Unfolding {
    /// `None` where a self-loop serves, or where a copy leaves the label as it is.
    pub open: Option<EdgeId>,
    pub inside: Vec<EdgeId>,
    pub close: Option<EdgeId>,
}

impl Trace {
    pub fn new(solved: &SolvedProgram, budget: &mut Budget) -> Result<Trace, Fault> {
        let closed = solved.close(solver::Record::Reasons, budget)?;
        Ok(Trace::of(closed, &solved.graph, solved.system().copies()))
    }

    pub fn of(closed: Closed, graph: &Graph, copying: bool) -> Trace {
        Trace { network: closed.network(graph), closed, given: graph.edges.len(), copying }
    }

    /// `None` for a given edge.
    pub fn cause(&self, edge: EdgeId) -> Option<Cause> {
        self.closed.causes.get(edge.index().checked_sub(self.given)?).copied()
    }

    /// The site and inner path of an edge that has them.
    pub fn reason(&self, edge: EdgeId) -> Option<Reason> {
        match self.cause(edge)? {
            Cause::Match(reason) | Cause::Copy(reason) => Some(reason),
            Cause::Closing { .. } | Cause::Unify(_) => None,
        }
    }

    pub fn unfold(
        &self,
        id: EdgeId,
        Reason { site, entry, exit }: Reason,
        search: &mut Search,
    ) -> Unfolding {
        let Edge { from, to, .. } = self.network.edges[id];
        Unfolding {
            open: self.find(Edge { from, to: entry, kind: EdgeKind::Open(site) }),
            inside: self.earlier_path(entry, exit, id, search),
            close: self.find(Edge { from: exit, to, kind: EdgeKind::Close(site) }),
        }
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
        let mut pending: Vec<Walked> = path.iter().rev().copied().map(Walked::Edge).collect();
        while let Some(next) = pending.pop() {
            if let Walked::Edge(id) = next
                && let Some(reason) = self.reason(id)
            {
                pending.extend(self.parts(id, reason, &mut search).into_iter().rev());
                budget.spend(search.take_work())?;
            } else if !visit(next) {
                break;
            }
        }
        Ok(())
    }

    /// One level of a summary or a copy, with the self-loops that a summary uses.
    pub fn parts(&self, id: EdgeId, reason: Reason, search: &mut Search) -> Vec<Walked> {
        let Unfolding { open, inside, close } = self.unfold(id, reason, search);
        let or_loop = |edge: Option<EdgeId>, node, kind| {
            edge.map(Walked::Edge).or((!self.copying).then_some(Walked::Loop(Edge {
                from: node,
                to: node,
                kind,
            })))
        };
        let open = or_loop(open, reason.entry, EdgeKind::Open(reason.site));
        let close = or_loop(close, reason.exit, EdgeKind::Close(reason.site));
        open.into_iter().chain(inside.into_iter().map(Walked::Edge)).chain(close).collect()
    }

    pub fn resolve(&self, walked: Walked) -> Edge {
        match walked {
            Walked::Edge(id) => self.network.edges[id],
            Walked::Loop(edge) => edge,
        }
    }

    /// The text that an edge comes from.
    pub fn span(&self, names: Names, edge: EdgeId) -> Span {
        match self.cause(edge) {
            None => names.heading(names.origin(edge)),
            Some(Cause::Unify(given)) => names.heading(names.origin(given)),
            Some(Cause::Closing { destructor, .. }) => names.node(destructor).span,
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
#[derive(Clone, Copy)]
pub enum Walked {
    Edge(EdgeId),
    /// A self-loop, which the graph does not store.
    Loop(Edge),
}

impl Walked {
    pub fn edge(self) -> Option<EdgeId> {
        match self {
            Walked::Edge(id) => Some(id),
            Walked::Loop(_) => None,
        }
    }
}
