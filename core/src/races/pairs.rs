//! The pairs that hold a location beside a lock. The check keeps the two together only in a package.

use index_vec::{IndexVec, index_vec};

use super::linearity::Lock;
use super::model::Model;
use super::objects::{ObjectId, paired_labels};
use crate::graph::{Adjacency, NodeId};
use crate::syntax::{ExprId, ExprKind};

pub struct Pair {
    pub expr: ExprId,
    /// The `pack` that it is written in.
    pub pack: Option<ExprId>,
    /// The nodes of its locks in the copied graph.
    locks: Vec<NodeId>,
}

pub struct Pairs {
    all: Vec<Pair>,
    holding: Adjacency<usize, ObjectId>,
}

impl Pairs {
    pub fn new(model: &Model) -> Pairs {
        let Model { subject, instances, objects, .. } = model;
        let exprs = &subject.program.exprs;
        let mut packs: IndexVec<ExprId, Option<ExprId>> = index_vec![None; exprs.len()];
        for (id, expr) in exprs.iter_enumerated().rev() {
            if let ExprKind::Pack { value, .. } = expr.kind {
                packs[value] = Some(id);
            } else if let ExprKind::Tuple { parts, .. } | ExprKind::Make { parts, .. } = &expr.kind
            {
                parts.iter().for_each(|&part| packs[part] = packs[id]);
            }
        }
        let (mut all, mut holding) = (Vec::new(), Vec::new());
        for instance in instances.all.indices() {
            for &expr in &instances.unit(instance).exprs {
                let (locks, locations) = paired_labels(*subject, expr);
                let node = |label| instances.node(label, instance);
                let held = locations.into_iter().flat_map(|label| objects.reaching(node(label)));
                holding.extend(held.map(|&location| (location, all.len())));
                if !locks.is_empty() {
                    let locks = locks.into_iter().map(node).collect();
                    all.push(Pair { expr, pack: packs[expr], locks });
                }
            }
        }
        Pairs { all, holding: Adjacency::new(objects.all.len(), holding.into_iter()) }
    }

    /// The first few pairs that may hold `location` beside `lock`.
    pub fn of(&self, model: &Model, location: ObjectId, lock: &Lock) -> Vec<&Pair> {
        const TRIED: usize = 16;
        let pairs = self.holding.of(location).iter().take(TRIED).map(|&index| &self.all[index]);
        let is_maker = |maker| lock.makers.binary_search(&maker).is_ok();
        pairs.filter(|pair| pair.locks(model).take(TRIED).any(is_maker)).collect()
    }
}

impl Pair {
    /// The `newlock`s that may have made its locks.
    pub fn locks<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = ObjectId> {
        let objects = self.locks.iter().flat_map(|&node| model.objects.reaching(node));
        objects.flat_map(|&object| model.objects.all[object].meanings.iter().copied())
    }

    /// The one lock that it holds, if it can hold no other.
    pub fn only_lock(&self, model: &Model) -> Option<ObjectId> {
        let mut locks = self.locks(model);
        locks.next().filter(|_| locks.next().is_none())
    }
}
