//! The steps of a question: each value is followed to its use, one leg at a time.

use super::branches::{BranchId, Branches, Drawn};
use crate::derivation::{NodeKind, Refinement, System};
use crate::figure::inks::Hue;
use crate::figure::model::*;
use crate::figure::phrase::{Phrase, Piece, say};
use crate::figure::rules::typing_rule;
use crate::forest::{Bracket, Forest, Leg, Reason, Route, Stop, StopRole, Tree, Verdict};
use crate::sorting::OrderBy;
use crate::words::quote;

/// The brackets that one sentence spells out.
const SPELT: usize = 6;

/// A leg's second reason is told if it has this much interest.
const WORTH_ADDING: u8 = 3;

/// Why a leg is there, if it is only a self-loop.
const SHARED: &str = "What is made outside a definition is the same at all of its uses";

struct Narrator<'a> {
    figure: &'a mut Figure,
    forest: &'a Forest,
    branches: &'a Branches<'a>,
    drawn: &'a Drawn,
    hue: &'a dyn Fn(&str) -> Hue,
}

pub fn tell(
    figure: &mut Figure,
    forest: &Forest,
    (tree, branches): (&Tree, &Branches),
    drawn: &Drawn,
    hue: &dyn Fn(&str) -> Hue,
) {
    let mut routes: Vec<(&Route, BranchId)> =
        tree.routes.iter().zip(branches.leaves.clone()).collect();
    routes.order_by_key(|&(_, leaf)| {
        (branches.all[leaf].is_pale, branches.all[leaf].stop.span.start)
    });
    let mut narrator = Narrator { figure, forest, branches, drawn, hue };
    routes.into_iter().for_each(|(route, leaf)| narrator.follow(route, leaf));
}

pub fn conclude(figure: &mut Figure, forest: &Forest) {
    let is_guilty = |trail: &&Trail| forest.is_fault && !figure.nodes[trail.end].rows.is_empty();
    let premises = figure.trails.iter().filter(is_guilty).flat_map(|it| it.edges.clone()).collect();
    let step = Step::new(Phase::Done, Phrase::of_prose(&forest.answer));
    figure.steps.push(Step { premises, failed: forest.is_fault, ..step });
}

impl Narrator<'_> {
    fn follow(&mut self, route: &Route, leaf: BranchId) {
        let mut way: Vec<BranchId> = self.branches.inwards(leaf).collect();
        if self.branches.fans_out {
            way.reverse();
        }
        let mut edges = Vec::new();
        for pair in way.windows(2) {
            let child = pair[usize::from(self.branches.fans_out)];
            let Some((_, Some(edge))) = self.drawn[child] else { continue };
            edges.push(edge);
            if self.figure.edges[edge].step.is_none() {
                let [from, to] = [pair[0], pair[1]].map(|id| self.branches.all[id].stop);
                let is_new = self
                    .figure
                    .edges
                    .iter()
                    .all(|it| it.step.is_none() || it.to != self.figure.edges[edge].to);
                self.leg(edge, &self.branches.all[child].leg, [from, to]);
                if is_new {
                    self.closed_box(edge, to);
                }
            }
        }
        if let (Some((end, _)), [_, ..]) = (self.drawn[leaf], &edges[..]) {
            self.verdict(route, end, edges);
        }
    }

    fn leg(&mut self, edge: EdgeIx, leg: &Leg, [from, to]: [&Stop; 2]) {
        let reasons = telling(&leg.reasons);
        let mut clauses: Vec<String> = call_out(from).into_iter().collect();
        clauses.extend(reasons.iter().map(|reason| reason.clause.clone()));
        let mut because = clauses.first().map_or(SHARED, String::as_str).to_owned();
        if let Some(second) = clauses.get(1) {
            let (first_letter, rest) = second.split_at(1);
            because += &format!(", and {}{rest}", first_letter.to_ascii_lowercase());
        }
        let crossings = leg.brackets.iter().map(|bracket| {
            let verb = if bracket.opens { "enters {} at {}" } else { "leaves {} at {}" };
            let crossing = say!(verb, Phrase::of_prose(&bracket.group), self.bracket(bracket));
            if bracket.is_loop { say!("{} by a self-loop", crossing) } else { crossing }
        });
        let on_the_way = match leg.brackets.len() {
            0 => Phrase::default(),
            _ => say!(" On the way it {}.", Phrase::list(crossings.collect(), 3)),
        };
        let (from, to) = (name(from, 1), name(to, 0));
        let because = Phrase::of_prose(&because);
        let sentence = match self.figure.edges[edge].is_pale
            && self.forest.system.baseline() == "closure"
        {
            true => say!("{}, so under {}, {} flows to {}.", because, self.baseline(), from, to),
            false if from == to => {
                say!("{}, so the path comes back to {}.{}", because, to, on_the_way)
            }
            false => say!("{}, so {} flows to {}.{}", because, from, to, on_the_way),
        };
        let main = reasons.iter().max_by_key(|reason| reason.interest);
        self.figure.push_step(Step {
            rule: main.and_then(|it| it.rule).map(|rule| typing_rule(rule, self.forest.system)),
            conclusions: vec![edge],
            span: main.map(|reason| reason.span),
            ..Step::new(Phase::Constraints, sentence)
        });
    }

    fn closed_box(&mut self, arrival: EdgeIx, stop: &Stop) {
        let StopRole::Closed { crossing, summary, .. } = &stop.role else { return };
        let [entry, exit] = summary.each_ref().map(|port| Phrase::from(Piece::Name(port.clone())));
        let inside = Phrase::from(Piece::Name(crossing.caption.clone()));
        let sentence = match summary[0] == summary[1] {
            true => say!("The path comes into {} at {}, and turns back there.", inside, entry),
            false => say!(
                "Inside {}, a path leads from {} to {}. It is found once and serves every use, so the \
                 closed box shows only this summary.",
                inside,
                entry,
                exit
            ),
        };
        self.figure.push_step(Step {
            premises: vec![arrival],
            span: Some(crossing.span),
            opens: Some(crossing.site),
            ..Step::new(Phase::Closure, sentence)
        });
    }

    fn verdict(&mut self, route: &Route, end: NodeIx, edges: Vec<EdgeIx>) {
        let (first, last) = (&route.stops[0], &route.stops[route.stops.len() - 1]);
        let (from, to) = (name(first, 1), name(last, 0));
        let brackets: Vec<&Bracket> = route.legs.iter().flat_map(|leg| &leg.brackets).collect();
        let sentence = match &route.verdict {
            Verdict::Escapes => say!(
                "This path joins {} to {}. One is bound and the other lies outside the {}, so the \
                 bound label escapes.",
                from,
                to,
                Phrase::of_prose("`unpack`")
            ),
            Verdict::Clashes(open, close) => say!(
                "{} enters {} at {}, but to reach {} it would have to leave at {}. Those brackets \
                 do not match, so only {} has this flow.",
                from,
                Phrase::of_prose(&open.group),
                self.bracket(open),
                to,
                self.bracket(close),
                self.baseline()
            ),
            Verdict::Breaks(reason) => {
                say!("{} So only {} has this flow.", Phrase::of_prose(reason), self.baseline())
            }
            Verdict::Flows => {
                let grounds = self.grounds(&from, &brackets);
                if is_constant(first.kind) && last.kind == NodeKind::Variable {
                    say!("{} So {} may be {}.", grounds, to, from)
                } else {
                    say!("{} So {} reaches {}.", grounds, from, to)
                }
            }
        };
        let (step, flows) = (self.figure.steps.len() + 1, matches!(route.verdict, Verdict::Flows));
        let ends = [self.figure.edges[edges[0]].from, self.figure.edges[edges[edges.len() - 1]].to];
        if flows && is_constant(first.kind) && is_constant(last.kind) {
            self.figure.flows.push(Flow { from: ends[0], to: ends[1], step, origin: None });
        }
        self.figure.trails.push(Trail { end, edges: edges.clone(), step, flows });
        self.figure.push_step(Step {
            premises: edges,
            failed: matches!(route.verdict, Verdict::Escapes),
            span: Some(self.figure.nodes[end].spans[0]),
            ..Step::new(Phase::Flows, sentence)
        });
    }

    /// Why no two of a flow's brackets clash, by the kinds that it has.
    fn grounds(&self, value: &Phrase, brackets: &[&Bracket]) -> Phrase {
        let (mut entered, mut born_in, mut passed): (Vec<&Bracket>, _, _) = (vec![], None, vec![]);
        for &bracket in brackets {
            if bracket.opens {
                entered.push(bracket);
            } else if entered.pop().is_none() {
                born_in.get_or_insert(bracket);
            } else if !passed.contains(&&bracket.group) {
                passed.push(&bracket.group);
            }
        }
        let group = |bracket: &Bracket| Phrase::of_prose(&bracket.group);
        let passed: Vec<Phrase> = passed.into_iter().map(|it| Phrase::of_prose(it)).collect();
        let facts = [
            born_in.map(|it| {
                say!(
                    "is made in {}, so it may leave at any use, here {}",
                    group(it),
                    self.bracket(it)
                )
            }),
            (!passed.is_empty())
                .then(|| say!("comes out of {} where it went in", Phrase::list(passed, 3))),
            entered.last().map(|it| {
                say!("goes into {} at {}, and need not come out", group(it), self.bracket(it))
            }),
        ];
        match facts.into_iter().flatten().reduce(|one, next| say!("{}. It {}", one, next)) {
            Some(facts) => {
                say!("{} {}. The brackets read {}.", value.clone(), facts, self.word(brackets))
            }
            None => Phrase::of_prose(match self.forest.system {
                System::Refined(Refinement::Calls(_)) => {
                    "Each hop is one that some context of the evaluation makes."
                }
                System::Refined(Refinement::Conjuncts(_)) => {
                    "Each hop is made by a conjunct that holds this very value."
                }
                System::Refined(Refinement::Positions(_)) | System::Untyped | System::Typed(_) => {
                    "The path has no brackets to match."
                }
            }),
        }
    }

    fn baseline(&self) -> Phrase {
        Piece::Name(self.forest.system.baseline().to_owned()).into()
    }

    fn bracket(&self, bracket: &Bracket) -> Phrase {
        Piece::Bracket(bracket.text(), (self.hue)(&bracket.site)).into()
    }

    fn word(&self, brackets: &[&Bracket]) -> Phrase {
        let spelt = brackets.iter().take(SPELT).map(|bracket| self.bracket(bracket));
        let word = spelt.reduce(|word, next| say!("{} {}", word, next)).unwrap_or_default();
        if brackets.len() > SPELT { say!("{} and so on", word) } else { word }
    }
}

/// The one or two most telling reasons, in the order of the path.
fn telling(reasons: &[Reason]) -> Vec<&Reason> {
    let best = |other: Option<&Reason>| {
        let candidates = reasons.iter().enumerate().rev();
        let is_new = |(_, it): &(usize, &Reason)| {
            other.is_none_or(|other| it.interest >= WORTH_ADDING && it.span != other.span)
        };
        candidates.filter(is_new).max_by_key(|(_, reason)| reason.interest)
    };
    let Some(first) = best(None) else { return Vec::new() };
    match best(Some(first.1)) {
        Some(second) if second.0 < first.0 => vec![second.1, first.1],
        Some(second) => vec![first.1, second.1],
        None => vec![first.1],
    }
}

/// Why a value leaves a closed box as an argument, and not in its result.
fn call_out(stop: &Stop) -> Option<String> {
    let StopRole::Closed { crossing, summary: [_, exit], .. } = &stop.role else { return None };
    let (caller, called) = (quote(&crossing.caption), quote(exit.strip_suffix(".arg")?));
    Some(format!("{caller} calls whatever function it is given as {called}"))
}

/// A closed box goes by its input, if `side` is 0, and else by its output.
fn name(stop: &Stop, side: usize) -> Phrase {
    let own = Phrase::from(Piece::Name(stop.text.clone()));
    let StopRole::Closed { summary, .. } = &stop.role else { return own };
    say!("{} in {}", Phrase::from(Piece::Name(summary[side].clone())), own)
}
