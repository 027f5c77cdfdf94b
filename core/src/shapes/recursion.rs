//! Which declared types hold each other.

use index_vec::{IndexVec, index_vec};

use crate::graph::{Adjacency, NodeId};
use crate::order::post_order;
use crate::sorting::OrderBy;
use crate::syntax::{DataId, Program, TypeId, TypeKind};

/// The strongly connected components of the graph of declarations and the types written in them.
pub struct Groups {
    /// Each in order.
    all: Vec<Vec<DataId>>,
    of_data: IndexVec<DataId, usize>,
}

impl Groups {
    pub fn new(program: &Program) -> Groups {
        let (all, mut edges) = (&program.declarations, Vec::new());
        let mut groups = Groups { all: Vec::new(), of_data: index_vec![0; all.data.len()] };
        if all.data.is_empty() {
            return groups;
        }
        let (of_data, count) =
            (|data: DataId| NodeId::new(data.index()), all.data.len() + program.types.len());
        let of_type = |written: TypeId| NodeId::new(all.data.len() + written.index());
        for maker in &all.makers {
            let fields = maker.fields.iter().filter_map(|field| maker.data.zip(field.declared));
            edges.extend(fields.map(|(data, declared)| (of_data(data), of_type(declared))));
        }
        for (id, written) in program.types.iter_enumerated() {
            edges.extend(written.kind.parts().into_iter().map(|part| (of_type(id), of_type(part))));
            if let TypeKind::Named(_, definition) | TypeKind::Applied(definition, _) = written.kind
            {
                edges.push((of_type(id), of_type(definition)));
            } else if let TypeKind::Data(data, _) = written.kind {
                edges.push((of_type(id), of_data(data)));
            }
        }

        // Kosaraju's algorithm
        let forward = Adjacency::new(count, edges.iter().copied());
        let backward = Adjacency::new(count, edges.iter().map(|&(from, to)| (to, from)));
        let mut is_taken = vec![false; count];
        for start in post_order(&forward, count, (0..count).map(NodeId::new)).into_iter().rev() {
            let (mut members, mut pending) = (Vec::new(), vec![start]);
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut is_taken[node.index()], true) {
                    members
                        .extend((node.index() < all.data.len()).then(|| DataId::new(node.index())));
                    pending.extend(backward.of(node));
                }
            }
            members.order();
            members.iter().for_each(|&member| groups.of_data[member] = groups.all.len());
            groups.all.extend((!members.is_empty()).then_some(members));
        }
        groups
    }

    pub fn members(&self, data: DataId) -> &[DataId] {
        &self.all[self.of_data[data]]
    }

    pub fn are_together(&self, one: DataId, other: DataId) -> bool {
        self.of_data[one] == self.of_data[other]
    }
}
