//! Which threads may run at once. A thread runs beside the point where it is started and not yet joined,
//! and beside every thread that is started there.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::states::Children;
use crate::c::flow::{Flow, ThreadId};
use crate::c::program::ThreadKind;
use crate::diagnostic::Fault;
use crate::limits::Budget;

/// A thread at some point, as far as it matters to what runs beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    pub thread: ThreadId,
    children: u32,
}

/// What a pass over all the points has seen.
#[derive(Default)]
pub struct Moments {
    children: IndexSet<Rc<Children>, FxBuildHasher>,
    last: Option<(Rc<Children>, u32)>,
    /// Each with the thread that it starts.
    pub starts: Vec<(Moment, ThreadId)>,
    pub ends: Vec<Moment>,
}

pub struct Overlap {
    /// For each set of children, the threads that may be running.
    live: Vec<FixedBitSet>,
    /// For each thread, those that may be running when it or an ancestor of it is started.
    older: IndexVec<ThreadId, FixedBitSet>,
    /// Each thread with its descendants.
    pub families: IndexVec<ThreadId, FixedBitSet>,
}

impl Moments {
    pub fn of(&mut self, thread: ThreadId, children: &Rc<Children>) -> Moment {
        self.last.take_if(|(last, _)| !Rc::ptr_eq(last, children));
        let new = || (children.clone(), self.children.insert_full(children.clone()).0 as u32);
        Moment { thread, children: self.last.get_or_insert_with(new).1 }
    }
}

/// Adds `more` to `set`, and says whether that was news.
fn grow(set: &mut FixedBitSet, more: &FixedBitSet) -> bool {
    let is_news = !more.is_subset(set);
    set.union_with(more);
    is_news
}

impl Overlap {
    pub fn new(flow: &Flow, moments: &Moments, budget: &mut Budget) -> Result<Overlap, Fault> {
        let count = flow.instances.threads.len();
        let (none, row) = (FixedBitSet::with_capacity(count), 1 + count / 256);
        let mut families: IndexVec<ThreadId, FixedBitSet> = index_vec![none.clone(); count];
        families.iter_mut().enumerate().for_each(|(own, family)| family.insert(own));
        // For each thread, the descendants that may outlive it.
        let mut orphans: IndexVec<ThreadId, FixedBitSet> = index_vec![none.clone(); count];
        let live = |children: &Children,
                    families: &IndexVec<ThreadId, FixedBitSet>,
                    orphans: &IndexVec<ThreadId, FixedBitSet>,
                    budget: &mut Budget| {
            let mut live = children.running.clone();
            let running = children.running.ones().map(|it| &families[it]);
            running
                .chain(children.joined.ones().map(|it| &orphans[it]))
                .for_each(|set| live.union_with(set));
            budget
                .spend(row * (1 + children.running.count_ones(..) + children.joined.count_ones(..)))
                .map(|()| live)
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(moment, child) in moments.starts.iter().rev() {
                let family = families[child].clone();
                changed |= grow(&mut families[moment.thread], &family);
            }
            budget.spend(row * moments.starts.len())?;
            for end in moments.ends.iter().rev() {
                let left =
                    live(&moments.children[end.children as usize], &families, &orphans, budget)?;
                changed |= grow(&mut orphans[end.thread], &left);
            }
        }
        let live = moments
            .children
            .iter()
            .map(|it| live(it, &families, &orphans, budget))
            .collect::<Result<Vec<_>, _>>()?;
        let mut older: IndexVec<ThreadId, FixedBitSet> = index_vec![none; count];
        for &(moment, child) in &moments.starts {
            for thread in families[child].ones() {
                older[thread].union_with(&live[moment.children as usize]);
                if flow.instances.threads[child].kind == ThreadKind::Callback {
                    older[thread].union_with(&families[child]);
                }
                budget.spend(row)?;
            }
        }
        Ok(Overlap { live, older, families })
    }

    /// Whether `other` may be running at a moment.
    pub fn is_beside(&self, moment: Moment, other: ThreadId) -> bool {
        let (own, other) = (moment.thread.index(), other.index());
        self.live[moment.children as usize][other]
            || self.older[own][other]
            || self.older[other][own]
    }

    pub fn may_coincide(&self, one: Moment, other: Moment) -> bool {
        self.is_beside(one, other.thread) || self.is_beside(other, one.thread)
    }
}
