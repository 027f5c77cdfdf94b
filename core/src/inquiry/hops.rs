//! A path with its derived edges taken apart, down to the definitions that stay closed.

use crate::constraints::Quantifier;
use crate::graph::{Edge, EdgeId, EdgeKind, NodeId, SiteId};
use crate::ids::Few;
use crate::limits::ROUTE_HOPS;
use crate::paths::Search;
use crate::report::names::Names;
use crate::report::trace::Trace;
use crate::syntax::ExprKind;

pub struct Hop {
    /// For a self-loop there is none, and for a closed definition there is the path inside.
    pub edges: Vec<EdgeId>,
    pub from: NodeId,
    pub to: NodeId,
    pub kind: HopKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HopKind {
    Level,
    Open(SiteId),
    Close(SiteId),
    /// All that lies between two brackets.
    Inside,
}

/// `is_open` says of the start of a site whether to go inside it.
pub fn hops(
    (names, trace): (Names, &Trace),
    path: &[EdgeId],
    is_open: &dyn Fn(u32) -> bool,
    search: &mut Search,
) -> Vec<Hop> {
    enum Task {
        Unfold(Few<EdgeId>),
        Add(Hop),
    }
    let hop = |edges: Vec<EdgeId>, Edge { from, to, kind }: Edge| {
        let kind = match kind {
            EdgeKind::Open(site) if !is_silent(names, site) => HopKind::Open(site),
            EdgeKind::Close(site) if !is_silent(names, site) => HopKind::Close(site),
            EdgeKind::Plain | EdgeKind::Open(_) | EdgeKind::Close(_) => HopKind::Level,
        };
        Hop { edges, from, to, kind }
    };
    let (mut hops, mut unfolded) = (Vec::new(), 0);
    let unfold = |link: &[EdgeId]| Task::Unfold(link.into());
    let mut tasks: Vec<Task> = trace.links(path).rev().map(unfold).collect();
    while let Some(task) = tasks.pop() {
        let link = match task {
            Task::Unfold(link) => link,
            Task::Add(hop) => {
                hops.push(hop);
                continue;
            }
        };
        let whole = trace.whole(&link);
        // A path that is wholly unfolded can be exponentially long.
        let has_room = hops.len() + unfolded < ROUTE_HOPS;
        let Some(parts) = has_room.then(|| trace.unfold(&link, search)).flatten() else {
            hops.push(hop(vec![trace.chief(&link)], whole));
            continue;
        };
        unfolded += 1;
        let (site, reason) = (parts.reason.site, parts.reason);
        // Where no edge has the bracket, a self-loop has. Those of constants go without saying.
        let bracket = |edge: Option<EdgeId>, from: NodeId, to: NodeId, kind| {
            let is_told = edge.is_some() || from.index() >= names.solved.constants.count();
            is_told.then(|| hop(edge.into_iter().collect(), Edge { from, to, kind }))
        };
        let open = bracket(parts.open, whole.from, reason.entry, EdgeKind::Open(site));
        let close = bracket(parts.close, reason.exit, whole.to, EdgeKind::Close(site));
        let is_closed = open.is_some()
            && close.is_some()
            && !is_silent(names, site)
            && !is_pack(names, site)
            && !is_open(names.site_span(site).start);
        tasks.extend(close.map(Task::Add));
        if is_closed {
            let (from, to) = (reason.entry, reason.exit);
            tasks.push(Task::Add(Hop { edges: parts.inside, from, to, kind: HopKind::Inside }));
        } else {
            tasks.extend(trace.links(&parts.inside).rev().map(unfold));
        }
        tasks.extend(open.map(Task::Add));
    }
    hops
}

/// The `rec` of a `let rec` is a site, but every path crosses it together with a use of the `let`,
/// so its brackets would only double those.
pub fn is_silent(names: Names, site: SiteId) -> bool {
    let Some(typed) = names.solved.typed() else { return false };
    let (program, expr) = (&names.solved.program, typed.constraints.sites[site].expr);
    matches!(program.exprs[expr].kind, ExprKind::Fix { .. })
        && names.source[program.exprs[expr].span.range()].starts_with("rec")
}

pub fn is_pack(names: Names, site: SiteId) -> bool {
    let quantifier = names.solved.typed().map(|typed| typed.constraints.sites[site].quantifier);
    matches!(quantifier, Some(Quantifier::Existential(_)))
}
