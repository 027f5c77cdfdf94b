//! Contracts plain chains.
//!
//! A node is absorbed by its neighbour along a plain edge only if that edge is its one way in or
//! its one way out. So the neighbour reaches, and is reached by, exactly what it was before, with
//! the same brackets: no answer changes. Everything else here is taste.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::focus::Kept;
use super::model::is_constant;
use crate::derivation::{Derivation, EdgeKind, GroupId, Naming, NodeKind, Rule, TypingRule};
use crate::graph::{EdgeId, NodeId};

/// Labels that are drawn as one node.
#[derive(Clone, Copy)]
pub(super) struct Class {
    /// The member that names it.
    pub face: NodeId,
    pub group: Option<GroupId>,
    naming: Naming,
    kind: NodeKind,
    /// It is a position in the type of a definition or a package: brackets end here.
    interface: bool,
    pinned: bool,
    has_loops: bool,
    ins: usize,
    outs: usize,
}

impl Class {
    /// It only passes values on, and has no name that a reader would miss.
    fn is_filler(&self) -> bool {
        self.naming > Naming::Variable && !self.interface && !self.pinned
    }
}

pub(super) struct Classes {
    parents: IndexVec<NodeId, NodeId>,
    classes: IndexVec<NodeId, Class>,
}

impl Classes {
    /// Each label by itself.
    pub fn discrete(derivation: &Derivation) -> Classes {
        let classes = derivation.nodes.iter_enumerated().map(|(face, node)| Class {
            face,
            group: node.group,
            naming: node.naming,
            kind: node.kind,
            interface: false,
            pinned: false,
            has_loops: false,
            ins: 0,
            outs: 0,
        });
        Classes { parents: derivation.nodes.indices().collect(), classes: classes.collect() }
    }

    pub fn contracted(derivation: &Derivation, kept: &Kept, pinned: &[NodeId]) -> Classes {
        let mut this = Classes::discrete(derivation);
        pinned.iter().for_each(|&node| this.classes[node].pinned = true);
        for (_, edge) in kept.edges(derivation) {
            match edge.kind {
                EdgeKind::Open(_) => this.classes[edge.to].interface = true,
                EdgeKind::Close(_) | EdgeKind::Renaming(_) => {
                    this.classes[edge.from].interface = true;
                }
                _ => {}
            }
        }
        for &edge in derivation.steps.iter().flat_map(|step| &step.loops) {
            this.classes[derivation.edges[edge].from].has_loops = true;
        }

        // Of a chain's edges the last one tried is left standing, and its step is told.
        let mut interest: IndexVec<EdgeId, u8> = index_vec![0; derivation.edges.len()];
        for step in &derivation.steps {
            if let Rule::Typing(rule) = step.rule {
                step.conclusions.iter().for_each(|&edge| interest[edge] = interest_of(rule));
            }
        }
        let plain = kept.edges(derivation).filter(|(_, edge)| edge.kind == EdgeKind::Plain);
        let mut plain: Vec<EdgeId> = plain.map(|(id, _)| id).collect();
        plain.sort_by_key(|&edge| interest[edge]);

        // A round can leave parallel edges, which the next one counts once.
        const ROUNDS: usize = 6;
        for _ in 0..ROUNDS {
            this.count_degrees(derivation, kept);
            let mut changed = false;
            for &edge in &plain {
                let edge = derivation.edges[edge];
                changed |= this.try_merge(derivation, edge.from, edge.to);
            }
            if !changed {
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

    fn count_degrees(&mut self, derivation: &Derivation, kept: &Kept) {
        self.classes.iter_mut().for_each(|class| (class.ins, class.outs) = (0, 0));
        let mut plain = BTreeSet::new();
        for (_, edge) in kept.edges(derivation) {
            let (from, to) = (self.find(edge.from), self.find(edge.to));
            let counts = match edge.kind {
                EdgeKind::Plain => from != to && plain.insert((from, to)),
                EdgeKind::Summary(_) | EdgeKind::Renaming(_) | EdgeKind::Unified => false,
                _ => true,
            };
            self.classes[from].outs += usize::from(counts);
            self.classes[to].ins += usize::from(counts);
        }
    }

    fn try_merge(&mut self, derivation: &Derivation, from: NodeId, to: NodeId) -> bool {
        let (from, to) = (self.find(from), self.find(to));
        let (first, second) = (self.classes[from], self.classes[to]);
        if from == to {
            return false;
        }
        // Self-loops may move only to a node that exactly the same paths go through.
        let chain = first.outs == 1 && second.ins == 1;
        let may_go = |class: &Class| {
            !is_constant(class.kind) && !class.pinned && (chain || !class.has_loops)
        };
        let first_may_go = first.outs == 1 && may_go(&first);
        let second_may_go = second.ins == 1 && may_go(&second);
        let second_goes = second_may_go && (!first_may_go || first.naming <= second.naming);
        let (stays, goes) = match (second_goes, first_may_go) {
            (true, _) => (first, second),
            (false, true) => (second, first),
            (false, false) => return false,
        };

        // Where values meet and where they part again are two things to see.
        let waist = chain && first.ins > 1 && second.outs > 1;
        let name = |class: &Class| &derivation.nodes[class.face].name;
        let same_thing = name(&first) == name(&second) && first.group == second.group;
        let parameter = first.interface && !second.interface && second.naming == Naming::Variable;
        let parameter =
            parameter && first.naming != Naming::Variable && first.kind != NodeKind::Bound;
        let member = first.interface && first.kind == NodeKind::Bound && !second.interface;
        let wanted = if goes.is_filler() {
            !waist || goes.naming > Naming::VariablePosition
        } else {
            !is_constant(stays.kind) && chain && (same_thing || parameter || member) && !waist
        };
        if !wanted {
            return false;
        }

        let bound = |class: &Class| class.interface && class.kind == NodeKind::Bound;
        let keeps_face = stays.pinned || !chain || !bound(&goes);
        let face = if keeps_face { stays } else { goes };
        self.classes[from] = Class {
            group: if goes.interface { goes.group } else { stays.group },
            interface: first.interface || second.interface,
            pinned: stays.pinned,
            has_loops: first.has_loops || second.has_loops,
            ins: first.ins + second.ins - 1,
            outs: first.outs + second.outs - 1,
            ..face
        };
        self.parents[to] = from;
        true
    }
}

/// How much a rule's step tells about why a value moves.
fn interest_of(rule: TypingRule) -> u8 {
    use TypingRule::*;
    match rule {
        Int | Var | Nil | NewLock | Seq | Inst => 0,
        Let | Fix => 1,
        Pair | Inject | Cons | Ref | Pack => 2,
        Lam | Proj | Unpack => 3,
        Cond | CaseSum | CaseList => 4,
        Arith | Deref | Assign | Acquire | Release => 5,
        App => 6,
    }
}
