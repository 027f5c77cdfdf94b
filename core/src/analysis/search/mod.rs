//! The search for annotations, which the paper leaves as an open problem.
//!
//! Among the annotations that pass the escape check it wants the fewest flows, then the fewest
//! bound positions. The graph falls into [`part`]s that no choice connects, and each is searched
//! alone: in full if it is small, and locally otherwise.

mod part;

use index_vec::IndexVec;

use crate::constraints::{Annotation, Binding};
use crate::diagnostic::Fault;
use crate::limits::{self, Budget};
use crate::shapes::{PackageId, Shapes};
use crate::syntax::Program;
use part::{EXHAUSTIVE, Part, Verdict};

/// The trials of all parts together may cover about this many labels and edges.
const WORK: usize = 2_000_000;

/// The same for a program with at most [`EXHAUSTIVE`] candidates, which is owed the optimum.
const WORK_FOR_OPTIMUM: usize = 12_000_000;

/// Each part gets at least this many trials, however large the program.
const LEAST_TRIALS: usize = 8;

/// What a search did.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub candidates: usize,
    pub trials: usize,
    pub optimal: bool,
}

/// For each class of packages, whether the search is to choose its annotation.
pub fn unannotated(shapes: &Shapes) -> IndexVec<PackageId, bool> {
    shapes
        .packages
        .iter()
        .map(|package| package.written.is_none() && !package.packs.is_empty())
        .collect()
}

/// Chooses the annotations of the `open` classes, and keeps those that `binding` gives the others.
pub fn search(
    program: &Program,
    binding: Binding,
    open: &IndexVec<PackageId, bool>,
    budget: &mut Budget,
) -> Result<(Annotation, Effort), Fault> {
    let mut annotation = binding.annotation.clone();
    annotation.iter_mut().zip(open).filter(|(_, open)| **open).for_each(|(bound, _)| bound.clear());
    let parts = part::split(program, Binding { annotation: &annotation, ..binding }, open, budget)?;

    let candidates = parts.iter().map(|part| part.candidates.len()).sum();
    let work = if candidates <= EXHAUSTIVE { WORK_FOR_OPTIMUM } else { WORK };
    let allowance = allowance(&parts, work);
    let mut effort = Effort { candidates, trials: 0, optimal: true };
    let deadline = budget.spent() + limits::SEARCH_WORK;
    for part in &parts {
        if budget.spent() > deadline {
            effort.optimal = false;
            break;
        }
        let count = part.candidates.len();
        let mut search = PartSearch {
            part,
            binding,
            annotation: &mut annotation,
            budget,
            deadline,
            trials_left: allowance,
            best: None,
        };
        if part.wanted_trials() <= allowance {
            effort.optimal &= search.exhaust()?;
        } else {
            effort.optimal = false;
            search.climb()?;
        }
        effort.trials += allowance - search.trials_left;
        let choice = search.best.map_or(vec![false; count], |(_, choice)| choice);
        part.choose(&choice, &mut annotation);
    }
    budget.renew();
    Ok((annotation, effort))
}

/// The most trials that any one part may have, if the total is to stay within `work`.
fn allowance(parts: &[Part], work: usize) -> usize {
    let total = |trials: usize| {
        parts
            .iter()
            .map(|part| part.size() as u64 * part.wanted_trials().min(trials) as u64)
            .sum::<u64>()
    };
    let mut powers =
        (0..=EXHAUSTIVE).rev().map(|power| 1 << power).take_while(|&trials| trials > LEAST_TRIALS);
    powers.find(|&trials| total(trials) <= work as u64).unwrap_or(LEAST_TRIALS)
}

/// Flows, then bound positions. Less is better.
type Score = (usize, usize);

struct PartSearch<'a, 'b> {
    part: &'a Part,
    binding: Binding<'a>,
    annotation: &'a mut Annotation,
    budget: &'a mut Budget<'b>,
    /// The work after which only the trial of binding nothing is still made.
    deadline: u64,
    trials_left: usize,
    /// The best valid choice so far: for each candidate, whether it is bound.
    best: Option<(Score, Vec<bool>)>,
}

impl PartSearch<'_, '_> {
    fn has_time(&self) -> bool {
        self.budget.spent() <= self.deadline
    }

    /// Tries every choice, and says whether there was time to. Binding everything goes first: it
    /// tends to give few flows, which lets later trials stop counting early.
    fn exhaust(&mut self) -> Result<bool, Fault> {
        let count = self.part.candidates.len();
        let mut bits = (1usize << count) - 1;
        while bits > 0 && self.has_time() {
            self.try_choice(&(0..count).map(|index| bits >> index & 1 == 1).collect::<Vec<_>>())?;
            bits -= 1;
        }
        self.try_choice(&vec![false; count])?;
        Ok(bits == 0)
    }

    /// Binds everything and frees what escapes, compares that with binding nothing, and then
    /// changes one position at a time, or failing that two, for as long as it helps.
    fn climb(&mut self) -> Result<(), Fault> {
        let count = self.part.candidates.len();
        let mut choice = vec![true; count];
        let reserved = self.trials_left / 4;
        while self.trials_left > reserved
            && self.has_time()
            && let Verdict::Escapes(culprits) = self.try_choice(&choice)?
            && !culprits.is_empty()
        {
            culprits.into_iter().for_each(|index| choice[index] = false);
        }
        self.try_choice(&vec![false; count])?;

        let singles = (0..count).map(|index| (index, index));
        let pairs = (0..count).flat_map(|second| (0..second).map(move |first| (first, second)));
        while self.improve(singles.clone())? || self.improve(pairs.clone())? {}
        Ok(())
    }

    /// Tries each change on the best choice so far, and says whether any helped.
    fn improve(&mut self, changes: impl Iterator<Item = (usize, usize)>) -> Result<bool, Fault> {
        let before = self.best_score();
        for (first, second) in changes.take(self.trials_left) {
            let Some((_, best)) = self.best.as_ref().filter(|_| self.has_time()) else { break };
            let mut choice = best.clone();
            (choice[first], choice[second]) = (!best[first], !best[second]);
            self.try_choice(&choice)?;
        }
        Ok(self.best_score() != before)
    }

    fn best_score(&self) -> Option<Score> {
        self.best.as_ref().map(|&(score, _)| score)
    }

    fn try_choice(&mut self, choice: &[bool]) -> Result<Verdict, Fault> {
        self.trials_left -= 1;
        self.budget.renew();
        self.part.choose(choice, self.annotation);
        let binding = Binding { annotation: self.annotation, ..self.binding };
        let verdict =
            self.part.judge(binding, self.best_score().map(|(flows, _)| flows), self.budget)?;
        if let Verdict::Flows(flows) = verdict {
            let score = (flows, choice.iter().filter(|&&bound| bound).count());
            if self.best_score().is_none_or(|best| score < best) {
                self.best = Some((score, choice.to_vec()));
            }
        }
        Ok(verdict)
    }
}
