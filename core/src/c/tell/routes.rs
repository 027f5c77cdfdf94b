//! How an address came to an access: the chain of facts that first brought it there, told in stops.

use super::locations::{Found, Teller};
use crate::c::check::{Access, AccessId};
use crate::c::flow::{FactId, Holder, Point};
use crate::c::program::{Operation, Storage};
use crate::derivation::{NodeKind, System};
use crate::forest::{Bracket, Forest, Leg, Reason, Route, Stop, StopRole, Tree, Verdict};
use crate::graph::NodeId;
use crate::limits::ROUTE_HOPS;
use crate::source::Span;
use crate::words::quote;

/// A variable or a part of memory that holds the address on its way.
pub struct Hop {
    pub node: NodeId,
    pub text: String,
    pub span: Span,
    /// How it got there.
    pub leg: Leg,
}

fn stop(label: NodeId, name: String, text: String, kind: NodeKind, span: Span) -> Stop {
    let role = if kind == NodeKind::Variable { StopRole::Variable } else { StopRole::End };
    Stop { label, name, text, kind, span, role, boxes: Vec::new(), remark: None }
}

impl Teller<'_> {
    pub fn own_span(&self, point: Point) -> Span {
        self.places.files.in_own_text(self.flow.span(point))
    }

    pub fn excerpt(&self, point: Point) -> String {
        self.places.excerpt(self.flow.span(point))
    }

    fn reason(&self, leg: &mut Leg, by: Point, interest: u8, clause: String) {
        leg.reasons.push(Reason { clause, rule: None, span: self.own_span(by), interest });
    }

    /// The hops, and the last leg, which leads to the access itself.
    pub fn hops(&self, access: &Access) -> (Vec<Hop>, Leg) {
        let flow = self.flow;
        let mut chain: Vec<FactId> =
            std::iter::successors(Some(access.fact), |&it| flow.facts[it].cause)
                .take(ROUTE_HOPS)
                .collect();
        chain.reverse();
        let (mut hops, mut leg, mut open) =
            (Vec::<Hop>::new(), Leg::default(), Vec::<Bracket>::new());
        for fact in chain.into_iter().map(|id| flow.facts[id]) {
            let Some(by) = fact.by else { continue };
            let (here, text) = (flow.register(fact.node), quote(&self.excerpt(by)));
            let came_from = fact.cause.and_then(|it| flow.register(flow.facts[it].node));
            let operation = &flow.instruction(by).operation;
            let is_result = here
                .is_some_and(|it| it.0 == by.instance && Some(it.1) == flow.instruction(by).result);
            if let (Operation::Call | Operation::Spawn(_), Some((callee, _))) =
                (operation, if is_result { came_from } else { here })
            {
                let name = &flow.function(callee).name;
                let (site, group) =
                    (format!("{name}:{}", self.places.line(flow.span(by))), quote(name));
                let clause = match operation {
                    _ if is_result => format!("The call {text} returns it"),
                    Operation::Call => format!("The call {text} hands it to {group}"),
                    _ => format!("The call {text} hands it to a new thread"),
                };
                self.reason(&mut leg, by, 3, clause);
                leg.brackets.push(Bracket { opens: !is_result, site, group, is_loop: false });
                if is_result { drop(open.pop()) } else { open.extend(leg.brackets.last().cloned()) }
            } else if let Operation::Load(_) = operation {
                self.reason(&mut leg, by, 3, format!("The read {text} loads it"));
            } else if fact.cause.is_none() || matches!(operation, Operation::Copy) {
                self.reason(&mut leg, by, 1, format!("The address is passed on by {text}"));
            }
            let (text, span) = match (flow.nodes[fact.node].holder, here) {
                (Holder::Stored(object, region), _) => {
                    self.reason(&mut leg, by, 3, format!("The write {text} stores it"));
                    // Memory is the same for every call, so it has each self-loop.
                    leg.brackets.extend(open.drain(..).rev().map(|it| Bracket {
                        opens: false,
                        is_loop: true,
                        ..it
                    }));
                    (
                        if flow.variable(object).is_some() {
                            self.name(object, region, false)
                        } else {
                            "a thread's result".to_owned()
                        },
                        flow.span(by),
                    )
                }
                (_, Some((instance, register))) => {
                    let register = &flow.function(instance).registers[register];
                    let Some(name) =
                        register.name.as_ref().filter(|_| *operation != Operation::Phi)
                    else {
                        continue;
                    };
                    (name.to_string(), register.span)
                }
                _ => continue,
            };
            if hops.last().is_none_or(|last| last.text != text || !leg.brackets.is_empty()) {
                hops.push(Hop { node: fact.node, text, span, leg: std::mem::take(&mut leg) });
            }
        }
        let verb = if access.manner.writes { "writes" } else { "reads" };
        self.reason(
            &mut leg,
            access.point,
            2,
            format!("The access {} {verb} there", quote(&self.excerpt(access.point))),
        );
        (hops, leg)
    }

    /// What scripts and links call an access.
    pub fn access_name(&self, id: AccessId) -> String {
        format!("access#{}", id.index() + 1)
    }

    /// The text of the label of a location's address.
    pub fn address_text(&self, found: &Found) -> String {
        let is_heap = self.flow.storage(self.accesses.all[found.verdict.accesses[0]].object)
            == Some(Storage::Heap);
        if is_heap { found.text.clone() } else { format!("&{}", found.text) }
    }

    /// Its accesses, one for each place and way of reaching it. Of a race, only those that take part.
    pub fn shown_accesses(&self, found: &Found) -> Vec<AccessId> {
        let (verdict, mut seen) = (&found.verdict, rustc_hash::FxHashSet::default());
        let pair = verdict.race.or(verdict.shared).into_iter().flatten();
        let is_new = |&id: &AccessId| {
            let access = &self.accesses.all[id];
            let caller =
                self.flow.instances.chain(access.point).nth(1).map(|it| self.flow.span(it));
            seen.insert((self.flow.span(access.point), caller))
        };
        pair.chain(verdict.racing.iter().copied())
            .chain(verdict.accesses.iter().copied().filter(|_| verdict.race.is_none()))
            .filter(is_new)
            .collect()
    }

    /// A tree from a location's address to its first `most` accesses, the `chosen` one among them.
    pub fn forest(
        &self,
        (name, found): (&str, &Found),
        [question, answer]: [String; 2],
        chosen: Option<&str>,
        most: usize,
    ) -> Forest {
        let mut shown = self.shown_accesses(found);
        if let Some(place) = shown.iter().position(|&it| Some(&*self.access_name(it)) == chosen) {
            shown[..=place].rotate_right(1);
        }
        let span = self.places.files.in_own_text(found.span);
        let root = stop(
            NodeId::new(0),
            name.to_owned(),
            self.address_text(found),
            NodeKind::Constructor,
            span,
        );
        let route = |&id: &AccessId| {
            let access = &self.accesses.all[id];
            let (hops, last) = self.hops(access);
            let (mut stops, mut legs) = (vec![root.clone()], Vec::new());
            for Hop { node, text, span, leg } in hops {
                stops.push(stop(
                    node,
                    text.clone(),
                    text,
                    NodeKind::Variable,
                    self.places.files.in_own_text(span),
                ));
                legs.push(leg);
            }
            let text = format!(
                "{}:{}",
                self.excerpt(access.point),
                self.places.line(self.flow.span(access.point))
            );
            let end = stop(
                self.flow.facts[access.fact].node,
                self.access_name(id),
                text,
                NodeKind::Destructor,
                self.own_span(access.point),
            );
            stops.push(Stop { remark: Some(self.correlation(access)), ..end });
            legs.push(last);
            Route { stops, legs, verdict: Verdict::Flows }
        };
        let routes: Vec<Route> = shown.iter().take(most).map(route).collect();
        let tree = Tree { fans_out: true, omitted_routes: shown.len() - routes.len(), routes };
        Forest {
            system: System::Untyped,
            question,
            answer,
            is_fault: found.verdict.race.is_some(),
            trees: vec![tree],
            omitted_trees: 0,
        }
    }

    /// Such as "writes ▷ m".
    fn correlation(&self, access: &Access) -> String {
        let mut locks: Vec<_> =
            access.manner.guards.iter().map(|it| self.lock_name(it.lock, access.object)).collect();
        locks.dedup();
        let verb = if access.manner.writes { "writes" } else { "reads" };
        match &locks[..] {
            _ if access.is_private => format!("{verb}, unshared"),
            _ if access.manner.is_atomic => format!("{verb} atomically"),
            [] => format!("{verb} ▷ no lock"),
            _ => format!("{verb} ▷ {}", locks[..locks.len().min(3)].join(", ")),
        }
    }
}
