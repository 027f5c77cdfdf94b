//! Which blocks every path must pass, by the algorithm of Cooper, Harvey and Kennedy (2001), and which
//! lie on cycles.

use index_vec::{IndexVec, index_vec};

use crate::c::program::{BlockId, ENTRY, Function};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, NodeId};
use crate::limits::Budget;
use crate::order::post_order;

pub struct Dominators {
    /// The nearest block that dominates each.
    pub parents: IndexVec<BlockId, BlockId>,
    /// A walk of their tree: each block as it is entered, and as it is left.
    pub walk: Vec<(BlockId, bool)>,
}

/// Fills in the function's `order`, and all that its blocks say of each other.
pub fn analyse(function: &mut Function, budget: &mut Budget) -> Result<Dominators, Fault> {
    let (blocks, node) = (&mut function.blocks, |block: BlockId| NodeId::new(block.index()));
    let edges = (blocks.iter_enumerated())
        .flat_map(|(id, block)| block.next.iter().rev().map(move |&next| (node(id), node(next))));
    let order = post_order(&Adjacency::new(blocks.len(), edges), blocks.len(), [node(ENTRY)]);
    let order: Vec<BlockId> = order.iter().rev().map(|node| BlockId::new(node.index())).collect();
    let mut ranks: IndexVec<BlockId, usize> = index_vec![0; blocks.len()];
    for (rank, &block) in order.iter().enumerate() {
        ranks[block] = rank;
        blocks[block].next.clone().into_iter().for_each(|next| blocks[next].previous.push(block));
    }

    let mut found: IndexVec<BlockId, Option<BlockId>> = index_vec![None; blocks.len()];
    found[ENTRY] = Some(ENTRY);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &order[1..] {
            let mut climbed = 1;
            let known =
                blocks[block].previous.iter().rev().copied().filter(|&it| found[it].is_some());
            let common = known.reduce(|mut one, mut other| {
                while one != other {
                    let later = if ranks[one] > ranks[other] { &mut one } else { &mut other };
                    (*later, climbed) = (found[*later].unwrap_or(ENTRY), climbed + 1);
                }
                one
            });
            changed |= std::mem::replace(&mut found[block], common) != common;
            budget.spend(climbed)?;
        }
    }
    let parents: IndexVec<BlockId, BlockId> = found.iter().map(|it| it.unwrap_or(ENTRY)).collect();

    let children = Adjacency::new(blocks.len(), order[1..].iter().map(|&it| (parents[it], it)));
    let (mut walk, mut pending) = (Vec::new(), vec![(ENTRY, true)]);
    while let Some((block, enters)) = pending.pop() {
        if enters {
            blocks[block].dominated.start = walk.len() as u32;
            pending.push((block, false));
            pending.extend(children.of(block).iter().map(|&child| (child, true)));
        } else {
            blocks[block].dominated.end = walk.len() as u32;
        }
        walk.push((block, enters));
    }

    // The second half of Kosaraju's algorithm finds the cycles.
    let mut is_taken: IndexVec<BlockId, bool> = index_vec![false; blocks.len()];
    for &start in &order {
        let (mut members, mut pending) = (Vec::new(), vec![start]);
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_taken[block], true) {
                members.push(block);
                pending.extend(&blocks[block].previous);
            }
        }
        let is_cycle = members.len() > 1 || blocks[start].next.contains(&start);
        members.into_iter().for_each(|block| blocks[block].is_on_cycle = is_cycle);
    }
    function.order = order;
    Ok(Dominators { parents, walk })
}
