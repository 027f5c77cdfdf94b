//! Unification with no occurs check. Two points share a class only if the equations force it.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::clash::{self, Ask, Equation};
use super::uses::{Key, Use, gives_plain_unit};
use crate::analysis::refined::draft::LOOKUP;
use crate::analysis::refined::record::{ClassId, Oddity};
use crate::analysis::refined::template::{Purpose, Template};
use crate::derivation::Cycles;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeId, NodeId};
use crate::limits::Budget;
use crate::order::cycles;
use crate::partition::Partition;
use crate::shapes::Head;
use crate::syntax::{ExprKind, LabelId, Sort};

#[derive(Clone, Default)]
pub struct Class {
    /// The first two.
    pub heads: Vec<Ask>,
    pub parts: IndexMap<Key, ClassId, FxBuildHasher>,
    /// If it lies on a cycle, the class that stands for all that share one with it.
    pub cycle: Option<ClassId>,
    pub is_dynamic: bool,
}

/// A part of a class while classes are still being joined, and the point whose shape first had it.
#[derive(Clone, Copy)]
struct Part {
    point: NodeId,
    whole: NodeId,
}

pub struct Classes {
    pub of_point: IndexVec<NodeId, ClassId>,
    pub all: IndexVec<ClassId, Class>,
    /// For each class, the names of the positions of its labelled type, such as `.arg`.
    pub paths: IndexVec<ClassId, Vec<String>>,
    /// The constructors of dynamic values.
    pub tags: Vec<LabelId>,
    /// Their destructors, each with whether a wrong kind of value reaches it.
    pub checks: Vec<(LabelId, bool)>,
    /// The equations that joined two classes.
    joins: Vec<Equation>,
}

impl Classes {
    pub fn unify(
        template: &Template,
        uses: &IndexVec<EdgeId, Use>,
        budget: &mut Budget,
    ) -> Result<Classes, Fault> {
        let (program, count) = (template.program, template.untyped.points.len());
        let mut all: IndexVec<ClassId, Class> = index_vec![Class::default(); count];
        let mut parts: IndexVec<ClassId, IndexMap<Key, Part, FxBuildHasher>> =
            index_vec![IndexMap::default(); count];
        // In the order of the text, and those of parts last, so that the path of an error is direct.
        let mut equations = VecDeque::new();
        for (id, &Edge { from, to, .. }) in template.edges.iter_enumerated() {
            let point = match template.purpose(id) {
                Purpose::Makes(_) => to,
                Purpose::Consumes(_) => from,
                Purpose::Passes => {
                    equations.push_back(Equation::given(from, to));
                    continue;
                }
            };
            let Some(head) = uses[id].head else { continue };
            all[point].add_head(Ask { head, expr: template.origin(id), point });
            for link in &uses[id].links {
                let part = link.part.map_or(point, |part| {
                    parts[point]
                        .entry((head, part))
                        .or_insert(Part { point: link.point, whole: point })
                        .point
                });
                equations.push_back(Equation::given(part, link.point));
            }
        }
        for (id, expr) in program.exprs.iter_enumerated() {
            let value = |expr| template.untyped.value(expr);
            if gives_plain_unit(program, &expr.kind) {
                all[value(id)].add_head(Ask { head: Head::Unit, expr: id, point: value(id) });
            } else if let ExprKind::Primitive { primitive, ref operands, .. } = expr.kind
                && primitive.sorts(&program.formats).0[..] == [Sort::Alike; 2]
            {
                equations.push_back(Equation::given(value(operands[0]), value(operands[1])));
            }
        }

        let (mut partition, mut joins) = (Partition::new(count), Vec::new());
        while let Some(equation) = equations.pop_front() {
            let [one, other] =
                equation.sides.map(|point| NodeId::new(partition.find(point.index())));
            if partition.join(one.index(), other.index()) {
                joins.push(equation);
                let [mut large, mut small] = [one, other]
                    .map(|it| (std::mem::take(&mut all[it]), std::mem::take(&mut parts[it])));
                if large.1.len() < small.1.len() {
                    std::mem::swap(&mut large, &mut small);
                }
                budget.spend(LOOKUP * (1 + small.1.len()))?;
                small.0.heads.into_iter().for_each(|head| large.0.add_head(head));
                for (key, part) in small.1 {
                    let both = [*large.1.entry(key).or_insert(part), part];
                    let (sides, wholes) = (both.map(|it| it.point), both.map(|it| it.whole));
                    equations.push_back(Equation { sides, wholes: Some(wholes) });
                }
                (all[one.min(other)], parts[one.min(other)]) = large;
            }
        }
        let of_point: IndexVec<NodeId, ClassId> =
            (0..count).map(|point| NodeId::new(partition.find(point))).collect();
        for (class, parts) in all.iter_mut().zip(parts) {
            class.parts =
                parts.into_iter().map(|(key, part)| (key, of_point[part.point])).collect();
            class.parts.sort_by(|one, _, other, _| one.1.cmp(&other.1));
            class.heads.sort_by_key(|ask| program.exprs[ask.expr].span);
        }
        let (paths, tags, checks) = (index_vec![Vec::new(); count], Vec::new(), Vec::new());
        Ok(Classes { of_point, all, paths, tags, checks, joins })
    }

    /// Finds the cycles and the dynamic classes, and says why each is one.
    pub fn classify(
        &mut self,
        template: &Template,
        mode: Cycles,
    ) -> Result<Vec<(ClassId, Oddity)>, Fault> {
        let parts = self
            .all
            .iter_enumerated()
            .flat_map(|(id, it)| it.parts.values().map(move |&part| (id, part)));
        let leaders = cycles(self.all.len(), &parts.collect::<Vec<_>>());
        let mut oddities = Vec::new();
        for (id, class) in self.all.iter_mut_enumerated() {
            class.cycle = leaders[id];
            let oddity = match (&class.heads[..], mode) {
                (&[one, other], Cycles::Recursive) => {
                    return Err(clash::of_two_heads(template, &self.joins, [one, other]));
                }
                (&[one, other], Cycles::Dynamic) => {
                    Oddity::DynamicWithHeads([one, other].map(|ask| (ask.head, ask.expr)))
                }
                (_, Cycles::Recursive) if class.cycle == Some(id) => Oddity::Folded,
                (_, Cycles::Dynamic) if class.cycle.is_some() => Oddity::DynamicOnCycle,
                _ => continue,
            };
            class.is_dynamic = mode == Cycles::Dynamic;
            oddities.push((id, oddity));
        }
        let mut next = 0;
        while let Some(&(whole, _)) = oddities.get(next).filter(|_| mode == Cycles::Dynamic) {
            for part in Vec::from_iter(self.all[whole].parts.values().copied()) {
                if !std::mem::replace(&mut self.all[part].is_dynamic, true) {
                    oddities.push((part, Oddity::DynamicInside(whole)));
                }
            }
            next += 1;
        }
        Ok(oddities)
    }
}

impl Class {
    fn add_head(&mut self, ask: Ask) {
        if self.heads.len() < 2 && self.heads.iter().all(|known| known.head != ask.head) {
            self.heads.push(ask);
        }
    }
}
