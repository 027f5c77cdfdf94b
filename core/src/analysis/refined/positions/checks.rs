//! A dynamic value carries a *tag* that says its kind, and its destructor must *check* that.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::classes::Classes;
use super::uses::{Use, gives_plain_unit};
use crate::analysis::refined::draft::Draft;
use crate::analysis::refined::template::{Purpose, Template};
use crate::graph::{Adjacency, Edge, EdgeId, NodeId};
use crate::ids::Few;
use crate::shapes::Head;
use crate::sorting::set_of;
use crate::syntax::LabelId;

/// The tagged constructors, and the checking destructors, each with whether it may fail.
pub fn find(
    template: &Template,
    uses: &IndexVec<EdgeId, Use>,
    classes: &Classes,
    (draft, tops): (&Draft, &IndexVec<NodeId, Option<NodeId>>),
) -> (Vec<LabelId>, Vec<(LabelId, bool)>) {
    let (program, count) = (template.program, draft.versions.len());
    let is_dynamic = |point: NodeId| classes.all[classes.of_point[point]].is_dynamic;
    let (mut tags, mut pending) = (Vec::new(), Vec::new());
    for (id, edge) in template.edges.iter_enumerated() {
        if let Purpose::Makes(label) = template.purpose(id) {
            tags.extend(is_dynamic(edge.to).then_some(label));
            pending.extend(tops[edge.to].zip(uses[id].head));
        }
    }
    let units =
        program.exprs.indices().filter(|&it| gives_plain_unit(program, &program.exprs[it].kind));
    pending.extend(units.filter_map(|it| Some((tops[template.untyped.value(it)]?, Head::Unit))));

    // Two kinds at a label are enough to know that one is wrong.
    let successors = Adjacency::new(count, draft.edges.iter().map(|edge| (edge.from, edge.to)));
    let mut kinds: IndexVec<NodeId, Few<Head>> = index_vec![Few::new(); count];
    while let Some((node, kind)) = pending.pop() {
        if kinds[node].len() < 2 && !kinds[node].contains(&kind) {
            kinds[node].push(kind);
            pending.extend(successors.of(node).iter().map(|&next| (next, kind)));
        }
    }
    let mut checks: BTreeMap<LabelId, bool> = BTreeMap::new();
    for (id, &Edge { from, .. }) in template.edges.iter_enumerated() {
        if let (Purpose::Consumes(label), Some(node), true) =
            (template.purpose(id), tops[from], is_dynamic(from))
        {
            let is_wrong = |wanted| kinds[node].iter().any(|&kind| kind != wanted);
            *checks.entry(label).or_default() |=
                uses[id].head.map_or(kinds[node].len() > 1, is_wrong);
        }
    }
    (Vec::from_iter(set_of(tags)), Vec::from_iter(checks))
}
