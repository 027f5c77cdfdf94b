//! Contracts plain chains.
//!
//! A node is absorbed by its neighbour along a plain edge only if that edge is its one way in or
//! its one way out. So the neighbour reaches, and is reached by, exactly what it was before, with
//! the same brackets: no answer changes. The same holds of two nodes with plain edges both ways.
//! Everything else here is taste.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::focus::{Kept, Wanted};
use super::model::is_constant;
use crate::derivation::{Derivation, EdgeKind, GroupId, Naming, NodeKind, Rule};
use crate::graph::{EdgeId, NodeId};
use crate::sorting::OrderBy;

/// How far to contract.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tightness {
    /// The program's variables stay.
    Loose,
    /// Variables that only pass a value on go too.
    Tight,
}

/// Labels that are drawn as one node.
#[derive(Clone, Copy)]
pub(super) struct Class {
    /// The member that names it.
    pub face: NodeId,
    pub group: Option<GroupId>,
    naming: Naming,
    kind: NodeKind,
    position: Option<u32>,
    /// It is a position in the type of a definition or a package: brackets end here.
    interface: bool,
    pinned: bool,
    correlated: bool,
    has_loops: bool,
    ins: usize,
    outs: usize,
}

pub(super) struct Classes {
    parents: IndexVec<NodeId, NodeId>,
    classes: IndexVec<NodeId, Class>,
    tightness: Tightness,
}

impl Classes {
    /// Each label by itself.
    pub fn discrete(derivation: &Derivation) -> Classes {
        let classes = derivation.nodes.iter_enumerated().map(|(face, node)| Class {
            face,
            group: node.group,
            naming: node.naming,
            kind: node.kind,
            position: node.position,
            interface: false,
            pinned: false,
            correlated: false,
            has_loops: false,
            ins: 0,
            outs: 0,
        });
        Classes {
            parents: derivation.nodes.indices().collect(),
            classes: classes.collect(),
            tightness: Tightness::Loose,
        }
    }

    /// The labels of each type together.
    pub fn by_type(derivation: &Derivation) -> Classes {
        let parents = derivation.nodes.iter().map(|node| node.whole).collect();
        Classes { parents, ..Classes::discrete(derivation) }
    }

    pub fn contracted(
        derivation: &Derivation,
        kept: &Kept,
        wanted: &Wanted,
        tightness: Tightness,
    ) -> Classes {
        let mut this = Classes { tightness, ..Classes::discrete(derivation) };
        wanted.pinned.iter().for_each(|&node| this.classes[node].pinned = true);
        wanted.correlated.iter().for_each(|&node| this.classes[node].correlated = true);
        for (_, edge) in kept.edges(derivation) {
            match edge.kind {
                EdgeKind::Open(_) => this.classes[edge.to].interface = true,
                EdgeKind::Close(_) | EdgeKind::Renaming(_) => {
                    this.classes[edge.from].interface = true;
                }
                EdgeKind::Plain
                | EdgeKind::Summary(_)
                | EdgeKind::Copied(_)
                | EdgeKind::Closing
                | EdgeKind::Unified
                | EdgeKind::Flow => {}
            }
        }
        for &edge in derivation.steps.iter().flat_map(|step| &step.loops) {
            this.classes[derivation.edges[edge].from].has_loops = true;
        }

        // Of a chain's edges the last one tried is left standing, and its step is told.
        let mut interest: IndexVec<EdgeId, u8> = index_vec![0; derivation.edges.len()];
        for step in &derivation.steps {
            if let Rule::Typing(rule) = step.rule {
                step.conclusions.iter().for_each(|&edge| interest[edge] = rule.row().interest);
            }
        }
        // Unification leaves constants out of its classes, and so must a picture of it.
        let unifies = derivation.edges.iter().any(|edge| edge.kind == EdgeKind::Unified);
        let stays_apart = |end: NodeId| unifies && is_constant(derivation.nodes[end].kind);
        let plain = kept.edges(derivation).filter(|(_, edge)| {
            edge.kind == EdgeKind::Plain && !stays_apart(edge.from) && !stays_apart(edge.to)
        });
        let mut plain: Vec<EdgeId> = plain.map(|(id, _)| id).collect();
        plain.order_by_key(|&edge| interest[edge]);

        // Twins go first, since only they can pass a good name on. A round can leave parallel edges,
        // which the next one counts once.
        const ROUNDS: usize = 16;
        for _ in 0..ROUNDS {
            let links = this.count_degrees(derivation, kept);
            let mut sweep = |twins_only: bool| {
                let merges = plain.iter().filter(|&&edge| {
                    let edge = derivation.edges[edge];
                    let (from, to) = (this.find(edge.from), this.find(edge.to));
                    let mutual = links.contains(&(to, from));
                    let allowed = !twins_only || this.are_twins(from, to, mutual);
                    from != to && allowed && this.try_merge(derivation, from, to, mutual)
                });
                merges.count()
            };
            if sweep(true) == 0 && sweep(false) == 0 {
                break;
            }
        }
        for node in this.parents.indices() {
            this.parents[node] = this.find(node);
        }
        this
    }

    pub fn of(&self, node: NodeId) -> &Class {
        &self.classes[self.parents[node]]
    }

    fn find(&mut self, mut node: NodeId) -> NodeId {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// Gives the plain edges between classes.
    fn count_degrees(
        &mut self,
        derivation: &Derivation,
        kept: &Kept,
    ) -> BTreeSet<(NodeId, NodeId)> {
        self.classes.iter_mut().for_each(|class| (class.ins, class.outs) = (0, 0));
        let mut plain = BTreeSet::new();
        for (_, edge) in kept.edges(derivation) {
            let (from, to) = (self.find(edge.from), self.find(edge.to));
            let counts = match edge.kind {
                EdgeKind::Plain => from != to && plain.insert((from, to)),
                EdgeKind::Summary(_) | EdgeKind::Renaming(_) | EdgeKind::Unified => false,
                EdgeKind::Open(_)
                | EdgeKind::Close(_)
                | EdgeKind::Copied(_)
                | EdgeKind::Closing
                | EdgeKind::Flow => true,
            };
            self.classes[from].outs += usize::from(counts);
            self.classes[to].ins += usize::from(counts);
        }
        plain
    }

    /// It only passes values on, and has no name that a reader would miss.
    fn is_filler(&self, class: &Class) -> bool {
        let passes_on = self.tightness == Tightness::Tight && class.ins == 1 && class.outs == 1;
        let missed = class.naming == Naming::Variable && !passes_on;
        !is_constant(class.kind)
            && !missed
            && !class.interface
            && !class.pinned
            && !class.correlated
    }

    /// Exactly the same paths go through twins, so self-loops, correlations and names may move
    /// between them.
    fn are_twins(&self, from: NodeId, to: NodeId, mutual: bool) -> bool {
        mutual || (self.classes[from].outs == 1 && self.classes[to].ins == 1)
    }

    /// `mutual` says that a plain edge leads back as well.
    fn try_merge(
        &mut self,
        derivation: &Derivation,
        from: NodeId,
        to: NodeId,
        mutual: bool,
    ) -> bool {
        let (first, second) = (self.classes[from], self.classes[to]);
        let twins = self.are_twins(from, to, mutual);
        let may_go = |class: &Class, degree: usize| {
            !is_constant(class.kind)
                && !class.pinned
                && (twins || (degree == 1 && !class.has_loops && !class.correlated))
        };
        let name = |class: &Class| &derivation.nodes[class.face].name;
        let merit = |class: &Class| (class.naming, name(class).len());
        let prefers_first =
            (self.is_filler(&first), merit(&first)) <= (self.is_filler(&second), merit(&second));
        let (stays, goes) = match (may_go(&first, first.outs), may_go(&second, second.ins)) {
            (true, true) if prefers_first => (first, second),
            (false, true) => (first, second),
            (true, _) => (second, first),
            (false, false) => return false,
        };

        let together = first.group == second.group;
        let wanted = if let (Some(one), Some(other)) = (first.position, second.position) {
            // Passing a package on says little. What its user does with the contents says much.
            together && one == other
        } else if self.is_filler(&goes) {
            // Where values meet and where they part again are two things to see.
            let waist = twins && !mutual && first.ins > 1 && second.outs > 1;
            !waist || stays.interface || goes.naming > Naming::VariablePosition
        } else {
            let is_parameter =
                first.interface && first.naming != Naming::Variable && !second.interface;
            let is_alias =
                name(&first) == name(&second) || (mutual && !(first.interface && second.interface));
            let is_nameless = goes.naming > Naming::Variable && !goes.interface;
            twins
                && !is_constant(stays.kind)
                && (is_nameless || (together && (is_parameter || is_alias)))
        };
        if !wanted {
            return false;
        }

        let keeps_kind = goes.kind != NodeKind::Bound && stays.kind == NodeKind::Bound;
        let fixed = stays.pinned || is_constant(stays.kind) || keeps_kind;
        let face = if twins && !fixed && merit(&goes) < merit(&stays) { goes } else { stays };
        self.classes[from] = Class {
            group: if goes.interface || face.kind != stays.kind { goes.group } else { stays.group },
            interface: first.interface || second.interface,
            pinned: stays.pinned,
            correlated: first.correlated || second.correlated,
            has_loops: first.has_loops || second.has_loops,
            ins: first.ins + second.ins - 1,
            outs: first.outs + second.outs - 1,
            ..face
        };
        self.parents[to] = from;
        true
    }
}
