//! Routes joined into a tree, where they share their way to its root.

use index_vec::IndexVec;

use crate::figure::metrics::shortened;
use crate::figure::model::{EdgeIx, NodeIx, Row};
use crate::forest::{Bracket, Leg, Route, Stop, StopRole, Verdict};
use crate::ids::index_type;

index_type! {
    /// A stop of a tree, with the leg that joins it to its parent.
    BranchId
}

/// The stops of one route. Of a longer one, the middle is left out.
const MOST_STOPS: usize = 60;
const LONGEST_SITE: usize = 20;
const LONGEST_PORT: usize = 20;

/// Where each branch went: its node, and the edge that joins it to its parent.
pub type Drawn = IndexVec<BranchId, Option<(NodeIx, Option<EdgeIx>)>>;

pub struct Branch<'a> {
    pub stop: &'a Stop,
    pub parent: Option<BranchId>,
    pub children: Vec<BranchId>,
    pub leg: Leg,
    /// Only routes that clash or break come this way.
    pub is_pale: bool,
}

pub struct Branches<'a> {
    /// The root is the first. One that was left out is nobody's child.
    pub all: IndexVec<BranchId, Branch<'a>>,
    /// For each route, its far end.
    pub leaves: Vec<BranchId>,
    pub fans_out: bool,
    pub omitted_stops: usize,
}

/// What is written on a leg.
pub struct Word<'a> {
    pub text: String,
    /// The site that gives it its colour.
    pub site: Option<&'a str>,
    /// It goes through a definition that is not drawn.
    pub hides_a_box: bool,
}

pub const ROOT: BranchId = BranchId::from_raw_unchecked(0);

impl<'a> Branches<'a> {
    /// `routes` is not empty.
    pub fn new(routes: &'a [Route], fans_out: bool) -> Self {
        let stops = &routes[0].stops;
        let stop = &stops[if fans_out { 0 } else { stops.len() - 1 }];
        let root =
            Branch { stop, parent: None, children: vec![], leg: Leg::default(), is_pale: false };
        let all = IndexVec::from_vec(vec![root]);
        let mut this = Branches { all, leaves: Vec::new(), fans_out, omitted_stops: 0 };
        routes.iter().for_each(|route| this.add(route));
        this
    }

    fn add(&mut self, route: &'a Route) {
        let (count, is_pale) =
            (route.legs.len(), matches!(route.verdict, Verdict::Clashes(..) | Verdict::Breaks(_)));
        let (mut at, mut skipped) = (ROOT, None);
        for depth in 0..count {
            let leg = if self.fans_out { depth } else { count - 1 - depth };
            let stop = &route.stops[leg + usize::from(self.fans_out)];
            let leg = match skipped.take() {
                Some(nearer) => self.joined(nearer, route.legs[leg].clone()),
                None => route.legs[leg].clone(),
            };
            if depth.min(count - 1 - depth) >= MOST_STOPS / 2 {
                skipped = Some(leg);
                self.omitted_stops += 1;
                continue;
            }
            let is_same = |&child: &BranchId| {
                let other = &self.all[child];
                depth + 1 < count
                    && is_one_stop(other.stop, stop)
                    && (&other.leg.brackets, other.leg.is_broken) == (&leg.brackets, leg.is_broken)
            };
            at = match self.all[at].children.iter().copied().find(is_same) {
                Some(child) => {
                    self.all[child].leg.edges.extend(leg.edges);
                    self.all[child].is_pale &= is_pale;
                    child
                }
                None => {
                    let branch = Branch { stop, parent: Some(at), children: vec![], leg, is_pale };
                    let child = self.all.push(branch);
                    self.all[at].children.push(child);
                    child
                }
            };
        }
        self.leaves.push(at);
    }

    /// Two legs as one, given from the root outwards.
    fn joined(&self, nearer: Leg, further: Leg) -> Leg {
        if self.fans_out { nearer.then(further) } else { further.then(nearer) }
    }

    /// Joins the children of `id` to its parent.
    pub fn leave_out(&mut self, id: BranchId) {
        let Some(parent) = self.all[id].parent else { return };
        let (children, mut leg) =
            (std::mem::take(&mut self.all[id].children), self.all[id].leg.clone());
        if let StopRole::Closed { inside, .. } = &self.all[id].stop.role {
            leg.edges.extend(inside);
        }
        for &child in &children {
            let further = std::mem::take(&mut self.all[child].leg);
            (self.all[child].leg, self.all[child].parent) =
                (self.joined(leg.clone(), further), Some(parent));
        }
        self.all[parent].children.retain(|&child| child != id);
        self.all[parent].children.extend(children);
        self.omitted_stops += 1;
    }

    /// Every branch, each after its parent.
    pub fn outwards(&self) -> Vec<BranchId> {
        let (mut order, mut next) = (vec![ROOT], 0);
        while let Some(&id) = order.get(next) {
            order.extend(&self.all[id].children);
            next += 1;
        }
        order
    }

    /// From a branch to the root.
    pub fn inwards(&self, id: BranchId) -> impl Iterator<Item = BranchId> {
        std::iter::successors(Some(id), |&id| self.all[id].parent)
    }
}

fn is_one_stop(one: &Stop, other: &Stop) -> bool {
    let is_alike = match (&one.role, &other.role) {
        (StopRole::Closed { summary, .. }, StopRole::Closed { summary: theirs, .. }) => {
            summary == theirs
        }
        (StopRole::Closed { .. } | StopRole::End, _) | (_, StopRole::Closed { .. }) => false,
        (StopRole::Variable | StopRole::Position, _) => true,
    };
    is_alike && one.text == other.text && one.boxes == other.boxes
}

impl Branch<'_> {
    /// What is written under its name.
    pub fn rows(&self) -> Vec<Row> {
        let StopRole::Closed { summary, .. } = &self.stop.role else {
            return self.stop.remark.iter().cloned().map(Row::Words).collect();
        };
        vec![summary_row(summary)]
    }

    /// Its leg's brackets. Those that match each other stand for a box that was left out.
    pub fn word(&self) -> Word<'_> {
        let (mut unmatched, mut through): (Vec<&Bracket>, Vec<&str>) = Default::default();
        for bracket in &self.leg.brackets {
            match unmatched.pop_if(|last| last.opens && !bracket.opens && last.site == bracket.site)
            {
                Some(_) => through.push(&bracket.site),
                None => unmatched.push(bracket),
            }
        }
        let spelt = |side: char, site: &str| format!("{side}{}", short_site(site));
        let own = |bracket: &Bracket| spelt(if bracket.opens { '(' } else { ')' }, &bracket.site);
        let text = match (&unmatched[..], &through[..]) {
            _ if self.leg.is_broken => "breaks".to_owned(),
            ([], []) => String::new(),
            ([], [site]) => format!("{} … {}", spelt('(', site), spelt(')', site)),
            ([], [..]) => format!("{} boxes", through.len()),
            ([only], _) => own(only),
            ([first, last], _) => format!("{} {}", own(first), own(last)),
            ([first, .., last], _) => format!("{} … {}", own(first), own(last)),
        };
        // The bracket that touches a box has a partner of its colour.
        let partnered = unmatched.last().filter(|last| last.opens).or(unmatched.first());
        let site = partnered.map(|bracket| &*bracket.site).or(through.last().copied());
        Word { text, site, hides_a_box: !through.is_empty() }
    }
}

pub fn summary_row(summary: &[String; 2]) -> Row {
    Row::Summary(summary.each_ref().map(|port| shortened(port, LONGEST_PORT)))
}

pub fn short_site(site: &str) -> String {
    shortened(site, LONGEST_SITE)
}
