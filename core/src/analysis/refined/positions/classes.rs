//! Unification with no occurs check. Two points share a class only if the equations force it.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::uses::{Key, Use, gives_plain_unit};
use crate::analysis::refined::draft::LOOKUP;
use crate::analysis::refined::record::{ClassId, Oddity};
use crate::analysis::refined::template::{Purpose, Template};
use crate::derivation::Cycles;
use crate::diagnostic::{Code, Fault};
use crate::graph::{Edge, EdgeId, NodeId};
use crate::limits::Budget;
use crate::order::cycles;
use crate::partition::Partition;
use crate::shapes::Head;
use crate::syntax::{ExprId, ExprKind, LabelId, Program, Sort};

#[derive(Clone, Default)]
pub struct Class {
    /// The first two, each with an expression that asks for it.
    pub heads: Vec<(Head, ExprId)>,
    pub parts: IndexMap<Key, ClassId, FxBuildHasher>,
    /// If it lies on a cycle, the class that stands for all that share one with it.
    pub cycle: Option<ClassId>,
    pub is_dynamic: bool,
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
}

impl Classes {
    pub fn unify(
        template: &Template,
        uses: &IndexVec<EdgeId, Use>,
        budget: &mut Budget,
    ) -> Result<Classes, Fault> {
        let (program, count) = (template.program, template.untyped.points.len());
        let mut all: IndexVec<ClassId, Class> = index_vec![Class::default(); count];
        let mut equations: Vec<(NodeId, NodeId)> = Vec::new();
        for (id, &Edge { from, to, .. }) in template.edges.iter_enumerated() {
            let point = match template.purpose(id) {
                Purpose::Makes(_) => to,
                Purpose::Consumes(_) => from,
                Purpose::Passes => {
                    equations.push((from, to));
                    continue;
                }
            };
            let Some(head) = uses[id].head else { continue };
            all[point].add_head((head, template.origin(id)));
            for link in &uses[id].links {
                let part = link.part.map_or(point, |part| {
                    *all[point].parts.entry((head, part)).or_insert(link.point)
                });
                equations.push((part, link.point));
            }
        }
        for (id, expr) in program.exprs.iter_enumerated() {
            let value = |expr| template.untyped.value(expr);
            if gives_plain_unit(program, &expr.kind) {
                all[value(id)].add_head((Head::Unit, id));
            } else if let ExprKind::Primitive { primitive, ref operands, .. } = expr.kind
                && primitive.sorts(&program.formats).0[..] == [Sort::Alike; 2]
            {
                equations.push((value(operands[0]), value(operands[1])));
            }
        }

        let mut partition = Partition::new(count);
        while let Some((one, other)) = equations.pop() {
            let [one, other] = [one, other].map(|point| NodeId::new(partition.find(point.index())));
            if partition.join(one.index(), other.index()) {
                let [mut large, mut small] = [one, other].map(|it| std::mem::take(&mut all[it]));
                if large.parts.len() < small.parts.len() {
                    std::mem::swap(&mut large, &mut small);
                }
                budget.spend(LOOKUP * (1 + small.parts.len()))?;
                small.heads.into_iter().for_each(|head| large.add_head(head));
                for (key, part) in small.parts {
                    equations.push((*large.parts.entry(key).or_insert(part), part));
                }
                all[one.min(other)] = large;
            }
        }
        let of_point: IndexVec<NodeId, ClassId> =
            (0..count).map(|point| NodeId::new(partition.find(point))).collect();
        for class in &mut all {
            class.parts.values_mut().for_each(|part| *part = of_point[*part]);
            class.parts.sort_by(|one, _, other, _| one.1.cmp(&other.1));
            class.heads.sort_by_key(|&(_, expr)| program.exprs[expr].span);
        }
        let (paths, tags, checks) = (index_vec![Vec::new(); count], Vec::new(), Vec::new());
        Ok(Classes { of_point, all, paths, tags, checks })
    }

    /// Finds the cycles and the dynamic classes, and says why each is one.
    pub fn classify(
        &mut self,
        program: &Program,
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
                (&[one, other], Cycles::Recursive) => return Err(two_heads(program, one, other)),
                (&[one, other], Cycles::Dynamic) => Oddity::DynamicWithHeads([one, other]),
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
    fn add_head(&mut self, head: (Head, ExprId)) {
        if self.heads.len() < 2 && self.heads.iter().all(|known| known.0 != head.0) {
            self.heads.push(head);
        }
    }
}

fn two_heads(program: &Program, one: (Head, ExprId), other: (Head, ExprId)) -> Fault {
    let [first, second] = [one.0, other.0].map(|head| head.in_words(&program.declarations));
    let message = format!("a shape here must be {second}, but elsewhere it must be {first}");
    Fault::new(Code::Shape, program.exprs[other.1].span, message)
        .related(program.exprs[one.1].span, format!("this makes it {first}"))
        .help("A recursive shape still has one head. The `dynamic` analysis takes any program.")
}
