//! A type error as a path between the two terms that disagree.
//!
//! Unification is bracket matching on edges that run both ways. Two parts are equal because a path
//! goes up from one to its term, over to an equal term, and down again by the same name.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::head::Head;
use super::journal::{Birth, Demand, Equation, Journal, Origin};
use super::outline::TermId;
use super::terms::Terms;
use crate::joins::Joins;
use crate::limits;
use crate::source::Span;
use crate::syntax::{ExprId, ExprKind, Program};

pub struct Clash {
    pub is_cycle: bool,
    pub ends: [End; 2],
    /// From the first end to the second. It is empty if it would be past its limit.
    pub path: Vec<Hop>,
    /// The field that the second end has, and the first cannot.
    pub missing: Option<String>,
}

#[derive(Clone, Copy)]
pub struct End {
    pub term: TermId,
    pub head: Head,
    pub origin: Origin,
}

#[derive(Clone)]
pub struct Hop {
    pub kind: HopKind,
    pub from: TermId,
    pub to: TermId,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum HopKind {
    /// One equation of a rule, with the expression whose shape it is about.
    Equal(Option<ExprId>),
    /// From the part with this name up to its term.
    Open(String),
    Close(String),
    Instance,
}

/// A stretch of a path that is still to be unfolded.
enum Leg {
    Hop(Hop),
    /// An equation, from one side to the other.
    Link((Equation, Demand), TermId),
    /// Two terms of one class.
    Between(TermId, TermId),
}

struct Forest<'a> {
    terms: &'a Terms,
    journal: &'a Journal,
    links: Joins<TermId>,
}

/// The path of the equation that failed.
pub fn of_mismatch(terms: &Terms, journal: &Journal) -> Option<Clash> {
    let (mut forest, (equation, demand, heads)) = (Forest::new(terms, journal), journal.failed?);
    let lacked = |closed: usize| {
        let wanted = terms
            .sets
            .of(heads[1 - closed])
            .filter(|_| matches!(heads[closed], Head::Record(..)))?;
        Some((closed, wanted.iter().find(|name| terms.sets.part(heads[closed], name).is_none())?))
    };
    let missing = lacked(0).or_else(|| lacked(1));
    let first = missing.map_or(0, |(closed, _)| closed);
    let (start, finish) = (equation.sides[first], equation.sides[1 - first]);
    let (one, back) =
        forest.nearest(start, |head| missing.is_none() || matches!(head, Head::Record(..)))?;
    let (other, on) = forest
        .nearest(finish, |head| missing.is_none_or(|it| terms.sets.part(head, it.1).is_some()))?;
    let back = reversed(forest.unfold(back).unwrap_or_default());
    let on = forest.unfold([Leg::Link((equation, demand), start)].into_iter().chain(on).collect());
    let is_whole = back.first().map_or(start, |hop| hop.from) == one.term;
    let path =
        on.filter(|_| is_whole).map_or(Vec::new(), |on| shortened(back.into_iter().chain(on)));
    Some(Clash {
        is_cycle: false,
        ends: [one, other],
        path,
        missing: missing.map(|it| it.1.clone()),
    })
}

/// The path by which a term that `start` holds is a part of itself.
pub fn of_cycle(terms: &Terms, journal: &Journal, start: TermId) -> Option<Clash> {
    let mut forest = Forest::new(terms, journal);
    // Each term on the way down, with the number of its parts that have been tried.
    let (mut way, mut is_open) = (vec![(terms.find(start), 0)], FxHashMap::default());
    is_open.insert(way[0].0, true);
    let again = loop {
        let (term, tried) = way.last_mut()?;
        let Some(part) = terms.view(*term).1.get(*tried).map(|&part| terms.find(part)) else {
            is_open.insert(*term, false);
            way.pop();
            continue;
        };
        *tried += 1;
        match is_open.get(&part) {
            Some(true) => break part,
            Some(false) => {}
            None => {
                is_open.insert(part, true);
                way.push((part, 0));
            }
        }
    };
    let circle = &way[way.iter().position(|step| step.0 == again)?..];
    let wholes: Vec<_> =
        circle.iter().map(|&(term, tried)| forest.owner(term, tried - 1)).collect();
    let mut legs = Vec::new();
    for (&(whole, ref name, part), next) in wholes.iter().zip(wholes.iter().cycle().skip(1)) {
        let down = Hop {
            kind: HopKind::Close(name.clone()),
            from: whole,
            to: part,
            span: forest.span(whole),
        };
        legs.extend([Leg::Hop(down), Leg::Between(part, next.0)]);
    }
    let term = wholes[0].0;
    let end = End { term, ..forest.nearest(term, |_| true)?.0 };
    let path = reversed(forest.unfold(legs).unwrap_or_default());
    Some(Clash { is_cycle: true, ends: [end; 2], path: shortened(path), missing: None })
}

pub fn reversed(path: Vec<Hop>) -> Vec<Hop> {
    let turned = |Hop { kind, from, to, span }| {
        let kind = match kind {
            HopKind::Open(part) => HopKind::Close(part),
            HopKind::Close(part) => HopKind::Open(part),
            HopKind::Equal(_) | HopKind::Instance => kind,
        };
        Hop { kind, from: to, to: from, span }
    };
    path.into_iter().rev().map(turned).collect()
}

/// Without each hop that the next one only undoes.
fn shortened(hops: impl IntoIterator<Item = Hop>) -> Vec<Hop> {
    let mut path: Vec<Hop> = Vec::new();
    for hop in hops {
        let undoes = |last: &mut Hop| {
            last.from == hop.to && reversed(vec![last.clone()])[0].kind == hop.kind
        };
        if path.pop_if(undoes).is_none() {
            path.push(hop);
        }
    }
    path
}

impl<'a> Forest<'a> {
    fn new(terms: &'a Terms, journal: &'a Journal) -> Self {
        let sides = journal.links.iter().map(|link| link.0.sides).collect();
        Forest { terms, journal, links: Joins::new(terms.len(), sides) }
    }

    fn span(&self, term: TermId) -> Span {
        match self.journal.births[term] {
            Birth::Made(Origin { span, .. }) | Birth::Copied(span, _) => span,
            Birth::Joined(_) => Span::default(),
        }
    }

    /// A term that stands for none itself: the record that a joined one has grown from.
    fn first_of(&self, mut term: TermId) -> TermId {
        while let Birth::Joined([one, _]) = self.journal.births[term] {
            term = one;
        }
        term
    }

    /// The term that first had part `index` of `whole`, that part's name, and the part.
    fn owner(&self, mut whole: TermId, index: usize) -> (TermId, String, TermId) {
        let (head, parts) = self.terms.own(whole);
        let (name, part) = (self.terms.sets.part_name(head, index), parts[index]);
        while let Birth::Joined([one, other]) = self.journal.births[whole] {
            let (own, parts) = self.terms.own(one);
            whole = if self.terms.sets.part(own, &name).is_some_and(|at| parts[at] == part) {
                one
            } else {
                other
            };
        }
        (whole, name, part)
    }

    /// The nearest term that some text has made, and whose head `fits`, with the way there.
    fn nearest(&self, start: TermId, fits: impl Fn(Head) -> bool) -> Option<(End, Vec<Leg>)> {
        let mut came: FxHashMap<TermId, (TermId, Option<usize>)> =
            FxHashMap::from_iter([(start, (start, None))]);
        let mut pending = VecDeque::from([start]);
        let end = loop {
            let term = pending.pop_front()?;
            let head = self.terms.own(term).0;
            let copied = match self.journal.births[term] {
                _ if head == Head::Unknown || !fits(head) => None,
                Birth::Made(origin) => break End { term, head, origin },
                Birth::Copied(_, original) => Some((self.first_of(original), None)),
                Birth::Joined(_) => None,
            };
            // A copy keeps the origin of its original, so nothing else can be nearer.
            if copied.is_some() {
                pending.clear();
            }
            let linked = self.links.at(term).filter(|_| copied.is_none());
            for (next, link) in linked.map(|(link, next)| (next, Some(link))).chain(copied) {
                came.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    (term, link)
                });
            }
        };
        let (mut legs, mut to) = (Vec::new(), end.term);
        while to != start {
            let (from, link) = came[&to];
            legs.push(link.map_or(
                Leg::Hop(Hop { kind: HopKind::Instance, from, to, span: self.span(from) }),
                |link| Leg::Link(self.journal.links[link], from),
            ));
            to = from;
        }
        legs.reverse();
        Some((end, legs))
    }

    /// `None` if the hops are too many.
    fn unfold(&mut self, mut pending: Vec<Leg>) -> Option<Vec<Hop>> {
        pending.reverse();
        let mut path = Vec::new();
        while let Some(leg) = pending.pop() {
            match leg {
                _ if path.len() + pending.len() > limits::CLASH_HOPS => return None,
                Leg::Hop(hop) => path.push(hop),
                Leg::Between(from, to) if from == to => {}
                Leg::Between(from, to) => {
                    let (link, [near, far]) = self.links.between(from, to);
                    let link = Leg::Link(self.journal.links[link], near);
                    pending.extend([Leg::Between(far, to), link, Leg::Between(from, near)]);
                }
                Leg::Link((Equation { sides, within: None }, Demand { span, value }), from) => {
                    let to = sides[usize::from(sides[0] == from)];
                    path.push(Hop { kind: HopKind::Equal(value), from, to, span });
                }
                Leg::Link((Equation { sides, within: Some(([own, theirs], index)) }, _), from) => {
                    let one = self.owner(own, index as usize);
                    let place = self.terms.sets.part(self.terms.own(theirs).0, &one.1);
                    let other = self.owner(theirs, place.unwrap_or(index as usize));
                    let ((up, name, from), (down, _, to)) =
                        if sides[0] == from { (one, other) } else { (other, one) };
                    path.push(Hop {
                        kind: HopKind::Open(name.clone()),
                        from,
                        to: up,
                        span: self.span(up),
                    });
                    let close =
                        Hop { kind: HopKind::Close(name), from: down, to, span: self.span(down) };
                    pending.extend([Leg::Hop(close), Leg::Between(up, down)]);
                }
            }
        }
        Some(path)
    }
}

impl Clash {
    /// The text on the way from one end to the other, both included.
    pub fn places(&self, program: &Program) -> Vec<Span> {
        // The end of a list in square brackets is no place worth showing.
        let is_nil = |expr: ExprId| matches!(program.exprs[expr].kind, ExprKind::Nil { .. });
        let stops = self.path.iter().filter(|hop| match hop.kind {
            HopKind::Equal(value) => !value.is_some_and(is_nil),
            HopKind::Instance => true,
            HopKind::Open(_) | HopKind::Close(_) => false,
        });
        places_between(self.ends.map(|end| end.origin.span), &mut stops.map(|hop| hop.span))
    }
}

/// The two ends, and as many of the `stops` between them as a reader can follow.
pub fn places_between(
    [first, last]: [Span; 2],
    stops: &mut dyn Iterator<Item = Span>,
) -> Vec<Span> {
    const MOST: usize = 12;
    let mut places = vec![first];
    for span in stops {
        let is_new = !places.contains(&span) && ![first, last].iter().any(|&end| span.covers(end));
        places.extend(Some(span).filter(|span| is_new && span.start < span.end));
    }
    if places.len() >= MOST {
        places.drain(MOST / 2..places.len() + 1 - MOST / 2);
    }
    places.push(last);
    places
}
