//! Tells a path by what a reader knows: the variables that it passes, and the definitions and
//! packages that it goes through.

use super::definitions::{parameters, port_text, unplaced};
use super::hops::{Hop, HopKind, hops, is_pack};
use super::reasons::reason;
use super::subject::mark_of;
use crate::analysis::Typed;
use crate::constraints::label_of;
use crate::constraints::{EscapeRole, Owner, Quantifier};
use crate::derivation::{GroupKind, Naming, NodeKind};
use crate::forest::{Bracket, Crossing, Leg, Route, Stop, StopRole, Verdict};
use crate::graph::{EdgeId, NodeId, SiteId};
use crate::paths::Search;
use crate::report::names::{Names, package_text};
use crate::report::trace::Trace;
use crate::source::Span;
use crate::syntax::Role;
use crate::words::quote;

pub struct Router<'a> {
    pub names: Names<'a>,
    pub trace: &'a Trace,
    pub search: Search<'a>,
    /// The starts of the sites that the user has opened.
    pub opened: &'a [u32],
}

/// Two brackets of a path, by their places among its hops, that enter and leave one box.
#[derive(Clone, Copy)]
struct Pair {
    close: usize,
    /// The site of the bracket that is nearer to what was asked about.
    site: SiteId,
    holds_a_clash: bool,
}

impl Router<'_> {
    /// `path` is not empty. It starts at what was asked about if `fans_out`, and else ends there.
    pub fn route(&mut self, path: &[EdgeId], [first, last]: [Stop; 2], fans_out: bool) -> Route {
        let (names, opened) = (self.names, self.opened);
        let hops = hops((names, self.trace), path, &|at| opened.contains(&at), &mut self.search);
        let (pairs, verdict) = self.pairs(&hops, fans_out);
        let route = Route { stops: vec![first], legs: Vec::new(), verdict };
        let mut teller = Teller { router: self, route, leg: Leg::default(), boxes: Vec::new() };
        let mut at = 0;
        while let Some(hop) = hops.get(at) {
            if teller.boxes.last().is_some_and(|&(close, _)| close == at) {
                teller.leave_box(hop);
            }
            teller.cross(hop);
            at += 1;
            match pairs[at - 1] {
                Some(pair) if teller.router.is_closed(pair, &hops[at..pair.close]) => {
                    teller.pass_closed_box(pair.site, &hops[at - 1..=pair.close]);
                    at = pair.close;
                }
                Some(pair) => teller.enter_box(pair, hop),
                None => teller.pass(hop.to),
            }
        }
        teller.finish(last)
    }

    /// For each `(` that has a `)` of the same box, that pair. And the first two that clash.
    fn pairs(&self, hops: &[Hop], fans_out: bool) -> (Vec<Option<Pair>>, Verdict) {
        let (mut pairs, mut verdict) = (vec![None; hops.len()], Verdict::Flows);
        let mut entered: Vec<(usize, SiteId)> = Vec::new();
        let mut last_clash = None;
        for (at, hop) in hops.iter().enumerate() {
            if let HopKind::Open(site) = hop.kind {
                entered.push((at, site));
            } else if let HopKind::Close(site) = hop.kind
                && let Some((open, entry)) = entered.pop()
            {
                if self.crossing(entry).span == self.crossing(site).span {
                    let (site, holds_a_clash) =
                        (if fans_out { entry } else { site }, last_clash > Some(open));
                    pairs[open] = Some(Pair { close: at, site, holds_a_clash });
                }
                if entry != site && last_clash.replace(at).is_none() {
                    let [open, close] = [(&hops[open], entry), (hop, site)];
                    verdict = Verdict::Clashes(self.bracket(open), self.bracket(close));
                }
            }
        }
        (pairs, verdict)
    }

    /// A package is what the paper is about, and a clash must be seen, so those stay open.
    fn is_closed(&self, pair: Pair, inside: &[Hop]) -> bool {
        let is_opened = self.crossing(pair.site).is_opened;
        inside.first().is_some_and(|hop| hop.kind == HopKind::Inside)
            || !(is_opened || pair.holds_a_clash || is_pack(self.names, pair.site))
    }

    fn crossing(&self, site: SiteId) -> Crossing {
        let (program, typed) = (&self.names.solved.program, self.typed());
        let (caption, kind, span) = match typed.constraints.sites[site].quantifier {
            Quantifier::Universal(binder) => {
                let binder = &program.binders[binder];
                (binder.text.clone(), GroupKind::Definition, binder.span)
            }
            Quantifier::Existential(class) => {
                let package = &typed.shapes.packages[class];
                let caption = format!("∃ {}", package_text(program, package));
                (caption, GroupKind::Package, program.exprs[package.packs[0]].span)
            }
        };
        let site = self.names.site_span(site).start;
        Crossing { caption, kind, span, site, is_opened: self.opened.contains(&site) }
    }

    fn bracket(&self, (hop, site): (&Hop, SiteId)) -> Bracket {
        let crossing = self.crossing(site);
        Bracket {
            opens: hop.kind == HopKind::Open(site),
            site: self.names.site_text(site).to_owned(),
            group: match crossing.kind {
                GroupKind::Definition => quote(&crossing.caption),
                GroupKind::Package => "the package".to_owned(),
            },
            is_loop: hop.edges.is_empty(),
        }
    }

    fn typed(&self) -> &Typed {
        self.names.solved.typed().expect("only typed graphs have sites")
    }

    /// `node` by its own name.
    pub fn stop(&self, node: NodeId) -> Stop {
        let (name, solved) = (self.names.stop(node), self.names.solved);
        let is_bound = solved.typed().is_some_and(|typed| typed.binding().binder(node).is_some());
        let kind = match solved.program.labels.raw.get(node.index()).map(|label| label.role) {
            Some(Role::Constructor) => NodeKind::Constructor,
            Some(Role::Destructor) => NodeKind::Destructor,
            None if is_bound => NodeKind::Bound,
            None => NodeKind::Variable,
        };
        let is_made = kind == NodeKind::Constructor;
        let span = if is_made { mark_of(self.names, label_of(node)) } else { name.span };
        let (text, boxes) = (name.text, Vec::new());
        Stop {
            label: node,
            name: name.name,
            text,
            kind,
            span,
            role: StopRole::End,
            boxes,
            remark: None,
        }
    }

    /// What `node` is called as an input or an output of a function, if it is one.
    fn as_port(&self, node: NodeId) -> Option<(String, Span)> {
        let (program, constraints) =
            (&self.names.solved.program, &self.names.solved.typed()?.constraints);
        let Owner::Variable(binder) = constraints.fresh[constraints.variable(node)?.within].1
        else {
            return None;
        };
        let value = constraints.definitions[constraints.definition_of[binder]?].body;
        let is_inner = node != constraints.of_binder[binder].label;
        (is_inner && !parameters(program, value).0.is_empty()).then(|| {
            port_text(self.names, (binder, value), node)
                .unwrap_or_else(|| ("result".to_owned(), program.binders[binder].span))
        })
    }
}

/// A route under construction.
struct Teller<'a, 'b> {
    router: &'a Router<'b>,
    route: Route,
    /// The leg from the last stop.
    leg: Leg,
    /// The open boxes around this point, each with the place of its `)`.
    boxes: Vec<(usize, Crossing)>,
}

impl Teller<'_, '_> {
    fn cross(&mut self, hop: &Hop) {
        let Router { names, trace, .. } = *self.router;
        self.leg.edges.extend(&hop.edges);
        self.leg.reasons.extend(hop.edges.iter().map(|&edge| reason(names, trace, edge)));
        if let HopKind::Open(site) | HopKind::Close(site) = hop.kind {
            self.leg.brackets.push(self.router.bracket((hop, site)));
        }
    }

    /// Stops at `node` if it belongs to a variable. A function's own positions only repeat those of
    /// its parameters.
    fn pass(&mut self, node: NodeId) {
        let typed = self.router.names.solved.typed();
        let escape_role = typed.map(|typed| typed.binding().escape_role(node));
        let role = match self.router.names.node(node).naming {
            // A package that is only passed on does nothing with its contents.
            _ if escape_role == Some(EscapeRole::Sealed) => return,
            Naming::VariablePosition if matches!(escape_role, Some(EscapeRole::Opened(_))) => {
                StopRole::Variable
            }
            Naming::Variable => StopRole::Variable,
            Naming::VariablePosition if self.router.as_port(node).is_none() => StopRole::Position,
            Naming::VariablePosition
            | Naming::Written
            | Naming::Unwritten
            | Naming::Instance
            | Naming::Expression => return,
        };
        self.arrive(Stop { role, ..self.router.stop(node) });
    }

    /// Two stops with one name in a row are one thing, unless a box lies between them.
    fn arrive(&mut self, mut stop: Stop) {
        let last = self.route.stops.last().expect("a route starts with a stop");
        let is_repeated = last.text == stop.text
            && !matches!(
                (&last.role, &stop.role),
                (StopRole::Closed { .. }, _) | (_, StopRole::Closed { .. })
            )
            && self.leg.boxes == last.boxes.len()
            && self.leg.boxes == self.boxes.len();
        if !is_repeated {
            stop.boxes = self.boxes.iter().map(|(_, crossing)| crossing.clone()).collect();
            let next = Leg { boxes: self.boxes.len(), ..Leg::default() };
            self.route.legs.push(std::mem::replace(&mut self.leg, next));
            self.route.stops.push(stop);
        }
    }

    fn port(&self, node: NodeId) -> Stop {
        let stop = Stop { role: StopRole::Variable, ..self.router.stop(node) };
        let (text, span) = self.router.as_port(node).unwrap_or((stop.text, stop.span));
        Stop { text, span, ..stop }
    }

    /// `hops` run from the box's `(` to its `)`.
    fn pass_closed_box(&mut self, site: SiteId, hops: &[Hop]) {
        let (entry, exit) = (hops[0].to, hops[hops.len() - 1].from);
        let crossing = self.router.crossing(site);
        let inside = hops[1..hops.len() - 1].iter().flat_map(|hop| &hop.edges).copied().collect();
        let summary = [entry, exit].map(|end| unplaced(&self.port(end).text));
        self.arrive(Stop {
            text: crossing.caption.clone(),
            kind: NodeKind::Definition,
            span: crossing.span,
            role: StopRole::Closed { crossing, summary, inside },
            ..self.router.stop(entry)
        });
    }

    fn enter_box(&mut self, pair: Pair, open: &Hop) {
        self.boxes.push((pair.close, self.router.crossing(pair.site)));
        if is_pack(self.router.names, pair.site) {
            self.pass(open.to);
        } else {
            self.arrive(self.port(open.to));
        }
    }

    fn leave_box(&mut self, close: &Hop) {
        let is_empty = self.leg.boxes < self.boxes.len();
        if is_empty || self.boxes.last().is_some_and(|(_, it)| it.kind == GroupKind::Definition) {
            self.arrive(self.port(close.from));
        }
        self.boxes.pop();
        self.leg.boxes = self.leg.boxes.min(self.boxes.len());
    }

    /// The last stop takes the place of a variable that has its name.
    fn finish(self, last: Stop) -> Route {
        let (Route { mut stops, mut legs, verdict }, mut leg) = (self.route, self.leg);
        let is_namesake = |stop: &mut Stop| {
            matches!(stop.role, StopRole::Variable | StopRole::Position)
                && stop.boxes.is_empty()
                && leg.brackets.is_empty()
                && (stop.text == last.text || stop.label == last.label)
        };
        if stops.pop_if(is_namesake).is_some() {
            leg = legs.pop().expect("a leg led to that stop").then(leg);
        }
        stops.push(last);
        legs.push(leg);
        Route { stops, legs, verdict }
    }
}
