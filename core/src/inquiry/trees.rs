//! The routes that answer a question.

use super::arrows::{answer, describe, locks_held, question};
use super::definitions::{Definition, Port, mentions};
use super::finding::{Asked, Found, Inquiry};
use super::hops::is_silent;
use super::obvious::uses;
use super::routes::Router;
use super::walk::{Bounds, End, Walk};
use crate::analysis::escape;
use crate::constraints::{constant, label_of};
use crate::diagnostic::Fault;
use crate::forest::{Forest, Route, Stop, StopRole, Tree, Verdict};
use crate::graph::{Edge, EdgeId, EdgeKind, NodeId};
use crate::limits::{Budget, ROUTES, TREES};
use crate::paths::{Direction, Search};
use crate::races::Access;
use crate::report::Analyzed;
use crate::report::breaks::find_break;
use crate::report::names::Names;
use crate::report::trace::Trace;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::LabelId;

/// The routes that only the baseline has, unless all are wanted. More would crowd out the flows.
const FEW_CLASHES: usize = 3;

/// What the user wants to see of an answer.
#[derive(Clone, Copy)]
pub struct Detail<'a> {
    /// The name of a far end whose route must be among them.
    pub chosen: Option<&'a str>,
    /// The starts of the sites whose boxes are open.
    pub opened: &'a [u32],
    /// The routes of one tree. There are never more than [`ROUTES`].
    pub most: usize,
}

pub fn forest(
    analyzed: &Analyzed,
    names: Names,
    asked: &Asked,
    detail: Detail,
    budget: &mut Budget,
) -> Result<Forest, Fault> {
    let trace = analyzed.trace(names.solved)?;
    let router =
        Router { names, trace, search: Search::new(&trace.network), opened: detail.opened };
    let (heading, message, _) = describe(analyzed, names, asked);
    let forest = Forest {
        system: names.solved.system(),
        question: heading,
        answer: message,
        is_fault: false,
        trees: Vec::new(),
        omitted_trees: 0,
    };
    let mut grower = Grower { router, detail, budget, forest };
    match asked {
        Asked::Flows(inquiry) => {
            grower.forest.question = question(inquiry, analyzed.report().analysis);
            grower.flows(analyzed, inquiry)?;
        }
        Asked::Escape => grower.escape()?,
        Asked::Definition(offset) => {
            grower.inside(&Definition::at(&names.solved.program, *offset))?
        }
        Asked::Map => {}
    }
    Ok(grower.forest)
}

struct Grower<'a, 'b, 'c> {
    router: Router<'a>,
    detail: Detail<'a>,
    budget: &'b mut Budget<'c>,
    forest: Forest,
}

impl Grower<'_, '_, '_> {
    /// Adds the tree of routes between `root` and the first few of `ends`.
    fn grow(
        &mut self,
        (walk, ends): (&Walk, &[End]),
        coarser: Option<&(Names, &Trace, Walk)>,
        (root, fans_out): (Stop, bool),
        far_stop: &dyn Fn(&Router, NodeId) -> Stop,
    ) -> Result<(), Fault> {
        let mut routes: Vec<Route> = Vec::new();
        for &end in ends.iter().take(self.detail.most.min(ROUTES)) {
            let far = far_stop(&self.router, end.node);
            let stops = if fans_out { [root.clone(), far] } else { [far, root.clone()] };
            if let Some((names, trace, walk)) = coarser.filter(|_| end.clashes) {
                routes.push(self.broken_route(
                    (*names, trace),
                    &walk.path(end),
                    stops,
                    fans_out,
                )?);
                continue;
            }
            let path = walk.path(end);
            routes.push(self.router.route(&path, stops, fans_out));
            self.budget.spend(self.router.search.take_work() + 64 * path.len())?;
        }
        let omitted_routes = ends.len() - routes.len();
        if routes.is_empty() {
            routes.push(Route { stops: vec![root], legs: Vec::new(), verdict: Verdict::Flows });
        }
        self.forest.trees.push(Tree { fans_out, routes, omitted_routes });
        Ok(())
    }

    /// A route of the graph of `closure`, with the leg marked that this analysis does not take.
    #[inline(never)]
    fn broken_route(
        &mut self,
        (names, trace): (Names, &Trace),
        path: &[EdgeId],
        stops: [Stop; 2],
        fans_out: bool,
    ) -> Result<Route, Fault> {
        let mut router = Router { names, trace, search: Search::new(&trace.network), opened: &[] };
        let mut route = router.route(path, stops, fans_out);
        let broken = find_break(self.router.names, (names, trace), path, self.budget)?;
        for leg in &mut route.legs {
            // The figure's edges are numbered by the finer graph.
            let edges = std::mem::take(&mut leg.edges);
            leg.is_broken = broken.as_ref().is_some_and(|it| edges.contains(&path[it.hop]));
        }
        Ok(Route {
            verdict: Verdict::Breaks(broken.map(|it| it.reason).unwrap_or_default()),
            ..route
        })
    }

    fn flows(&mut self, analyzed: &Analyzed, inquiry: &Inquiry) -> Result<(), Fault> {
        let (names, subject) = (self.router.names, &inquiry.subject);
        let program = &names.solved.program;
        let Found { mut ends, walk, coarser } = subject.search(analyzed, names, self.budget)?;
        self.forest.answer = answer(names, inquiry, &ends);
        self.forest.is_fault = inquiry.race.is_some();

        let accesses = inquiry.race.iter().flat_map(|it| &it.evidence).flat_map(|it| &it.accesses);
        let racing: Vec<(NodeId, String)> = accesses.filter_map(|it| remark(names, it)).collect();
        let nearest =
            |clashes| ends.iter().filter(|end| end.clashes == clashes).map(|end| end.rank).min();
        let (first_flow, first_clash) = (nearest(false), nearest(true));
        // One route that only the baseline has comes early, so that even a small picture shows the gain.
        let urgency = |end: &End| match Some(end.rank) {
            _ if Some(&*program.labels[end.node.index()].name) == self.detail.chosen => 0,
            _ if racing.iter().any(|(node, _)| *node == end.node) => 1,
            rank if rank == first_flow => 2,
            rank if rank == first_clash && racing.is_empty() => 3,
            _ => 4,
        };
        ends.order_by_key(|end| (urgency(end), end.rank));
        if self.detail.most < ROUTES {
            let mut clashing = 0;
            let last = ends.iter().position(|end| {
                clashing += usize::from(end.clashes);
                clashing > FEW_CLASHES
            });
            self.detail.most = self.detail.most.min(last.unwrap_or(ROUTES));
        }

        let (name, text) = (subject.name.clone(), subject.text.clone());
        let (kind, span) = (subject.kind, subject.span);
        let (label, role) =
            (subject.nodes.first().copied().unwrap_or(NodeId::new(0)), StopRole::End);
        let root = Stop { label, name, text, kind, span, role, boxes: Vec::new(), remark: None };
        let far_stop = |router: &Router, node: NodeId| {
            let remark = racing.iter().find(|(access, _)| *access == node);
            Stop { remark: remark.map(|(_, remark)| remark.clone()), ..router.stop(node) }
        };
        let fans_out = subject.direction == Direction::Forward;
        self.grow((&walk, &ends), coarser.as_ref(), (root, fans_out), &far_stop)
    }

    fn escape(&mut self) -> Result<(), Fault> {
        let (solved, network) = (self.router.names.solved, &self.router.trace.network);
        let Some(typed) = solved.typed() else { return Ok(()) };
        let roles = typed.binding().escape_roles();
        let escapes = escape::check(&solved.graph, network, &roles, self.budget)?;
        let Some(escape) = escapes.into_iter().next() else { return Ok(()) };
        let stop =
            |node, remark: &str| Stop { remark: Some(remark.into()), ..self.router.stop(node) };
        let mut stops = [stop(escape.bound, "bound"), stop(escape.free, "outside")];
        if escape.direction == Direction::Backward {
            stops.reverse();
        }
        let route =
            Route { verdict: Verdict::Escapes, ..self.router.route(&escape.path, stops, true) };
        self.forest.trees.push(Tree { fans_out: true, routes: vec![route], omitted_routes: 0 });
        self.forest.is_fault = true;
        Ok(())
    }

    /// A tree for each output of a definition, and for each use in it that gets anything from afar.
    fn inside(&mut self, definition: &Definition) -> Result<(), Fault> {
        let names = self.router.names;
        let (program, mut ports) = (&names.solved.program, definition.ports(names));
        ports.extend(definition.shared_ports(names, &mentions(program)));
        let mut roots: Vec<(Vec<NodeId>, Option<&Port>)> = Vec::new();
        for port in ports.iter().filter(|port| port.is_output) {
            match roots.iter_mut().find(|(_, other)| other.is_some_and(|it| it.text == port.text)) {
                Some((copies, _)) => copies.push(port.node),
                None => roots.push((vec![port.node], Some(port))),
            }
        }
        let all = Definition::all(program);
        let is_inside = |span: Span| match definition.is_rest() {
            true => !all.iter().any(|other| other.span.covers(span)),
            false => definition.span.covers(span),
        };
        let busy =
            uses(names.solved).into_iter().filter(|it| it.values.iter().any(|value| !value.1));
        let busy = busy.map(|each| LabelId::new(each.label));
        self.budget.spend(all.len() * program.labels.len() / 16)?;
        let busy = busy.filter(|&label| is_inside(program.labels[label].span));
        roots.extend(busy.map(|label| (vec![constant(label)], None)));

        let input = |node: NodeId| ports.iter().find(|port| port.is_input && port.node == node);
        let constants = names.solved.constants.count();
        let is_end = |node: NodeId| node.index() < constants || input(node).is_some();
        // Going back out to a caller is what the inputs stand for.
        let may_cross = |edge: Edge| match edge.kind {
            EdgeKind::Open(site) => {
                definition.is_rest() || is_silent(names, site) || is_inside(names.site_span(site))
            }
            EdgeKind::Close(site) => !definition.is_used_at(names, site),
            EdgeKind::Plain => true,
        };
        let bounds = Bounds { is_end: &is_end, may_cross: &may_cross, may_clash: false };
        let stop = |router: &Router, node: NodeId, port: Option<&Port>| {
            let stop = router.stop(node);
            match port {
                Some(Port { text, span, .. }) => Stop { text: text.clone(), span: *span, ..stop },
                None => stop,
            }
        };
        for (at, (nodes, port)) in roots.iter().enumerate() {
            if self.forest.trees.len() == TREES {
                self.forest.omitted_trees = roots.len() - at;
                break;
            }
            let start = (&nodes[..], Direction::Backward);
            let walk = Walk::new(&self.router.trace.network, start, &bounds, self.budget)?;
            let mut ends: Vec<End> = Vec::new();
            let text = |end: &End| input(end.node).map(|port| &port.text);
            for end in &walk.ends {
                let is_copy = text(end).is_some() && ends.iter().any(|it| text(it) == text(end));
                ends.extend((!is_copy).then_some(*end));
            }
            if port.is_some_and(|port| port.is_shared) {
                // What others store there is no doing of this definition's.
                let is_made_here = |node| is_inside(program.labels[label_of(node)].span);
                ends.retain(|end| input(end.node).is_some() || is_made_here(end.node));
            }
            ends.order_by_key(|end| (input(end.node).is_none(), end.node));
            if !ends.is_empty() {
                let root = stop(&self.router, nodes[0], *port);
                self.grow((&walk, &ends), None, (root, false), &|router, node| {
                    stop(router, node, input(node))
                })?;
            }
        }
        Ok(())
    }
}

/// The destructor of a racing access, and a few words on it.
fn remark(names: Names, access: &Access) -> Option<(NodeId, String)> {
    let expr = names.solved.program.exprs.iter().find(|expr| expr.span == access.place.span)?;
    let verb = if access.writes { "writes" } else { "reads" };
    Some((
        constant(*expr.kind.labels().first()?),
        format!("{verb} {}", locks_held(names, access, str::to_owned)),
    ))
}
