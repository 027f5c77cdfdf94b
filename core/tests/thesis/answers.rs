//! What every analysis says of one program, and the order that must hold between them.

use std::collections::{BTreeMap, BTreeSet};

use labelflow::Analysis::{self, *};
use labelflow::{Code, Flow, RunReport, Source, Status};

use crate::replay::replay;

pub type Flows = BTreeSet<String>;

pub fn set(flows: &[Flow]) -> Flows {
    flows.iter().map(Flow::to_string).collect()
}

/// Made-up names are numbered through the text, so only written ones can be compared between texts.
pub fn written(flows: &[Flow]) -> Flows {
    set(flows).into_iter().filter(|flow| !flow.contains('#')).collect()
}

/// How many programs were of each kind.
#[derive(Default)]
pub struct Tally {
    programs: u64,
    kinds: BTreeMap<String, u64>,
}

impl Tally {
    pub fn next_program(&mut self) {
        self.programs += 1;
    }

    pub fn note(&mut self, kind: impl Into<String>, holds: bool) {
        *self.kinds.entry(kind.into()).or_default() += u64::from(holds);
    }

    /// Properties hold easily of dull programs. A handful of seeds is for replaying a failure.
    pub fn require_one_in(&self, odds: u64, is_wanted: impl Fn(&str) -> bool) {
        println!("Of {} programs: {:#?}", self.programs, self.kinds);
        for (kind, count) in self.kinds.iter().filter(|it| self.programs >= 100 && is_wanted(it.0))
        {
            assert!(
                count * odds >= self.programs,
                "fewer than 1 in {odds} are of the kind: {kind}"
            );
        }
    }
}

pub struct Answers<'a> {
    pub source: Source<'a>,
    pub seed: u64,
    /// Of the analyses that accept the program.
    found: Vec<(Analysis, Flows)>,
}

impl<'a> Answers<'a> {
    /// An analysis may refuse the program only with one of the `excuses`, or for its limit on work.
    pub fn new(source: Source<'a>, seed: u64, excuses: &[Code], tally: &mut Tally) -> Self {
        let all = [Analysis::ALL, Analysis::FURTHER, &[Cfa3, Shivers2]].concat();
        let mut found = Vec::new();
        tally.next_program();
        for (turn, &analysis) in (0..).zip(&all) {
            let analyzed = source.analyze(analysis);
            let report = analyzed.report();
            let context = || format!("seed {seed}, {analysis}:\n{}", source.text);
            if report.status == Status::Error {
                let error = &report.diagnostics[0];
                let is_excused = excuses.contains(&error.code)
                    || error.code == Code::Limit && error.message.contains("exponential");
                assert!(is_excused, "{error}, at {}", context());
            } else if seed % 7 == turn % 7 {
                // Recording costs more than analysing, so the analyses take turns.
                match analyzed.derivation() {
                    Ok(steps) => assert_eq!(replay(&analyzed, &steps), Ok(()), "{}", context()),
                    Err(error) => assert_eq!(error.code, Code::Limit, "{}", context()),
                }
            }
            tally.note(format!("{analysis} answers"), report.status == Status::Ok);
            found.extend((report.status == Status::Ok).then(|| (analysis, set(&report.flows))));
        }
        Answers { source, seed, found }
    }

    pub fn of(&self, analysis: Analysis) -> Option<&Flows> {
        self.found.iter().find(|it| it.0 == analysis).map(|it| &it.1)
    }

    pub fn require_subset(&self, what: &str, smaller: &Flows, larger: &Flows) {
        let (seed, text) = (self.seed, self.source.text);
        assert!(
            smaller.is_subset(larger),
            "seed {seed}: {what} lacks {:?}\n{text}",
            smaller - larger
        );
    }

    /// Each analysis but the `excepted` has all of `flows`.
    pub fn require_of_all(&self, flows: &Flows, excepted: &[Analysis]) {
        for (analysis, own) in self.found.iter().filter(|it| !excepted.contains(&it.0)) {
            self.require_subset(&format!("beside a run, {analysis}"), flows, own);
        }
    }

    /// Each analysis of the `chain` finds only what the next does.
    pub fn require_chain(&self, chain: &[Analysis], tally: &mut Tally) {
        for (&finer, &coarser) in chain.iter().zip(&chain[1..]) {
            let Some((own, theirs)) = self.of(finer).zip(self.of(coarser)) else { continue };
            self.require_subset(&format!("beside {finer}, {coarser}"), own, theirs);
            tally.note(format!("{finer} is finer than {coarser}"), own != theirs);
        }
    }

    /// The first three properties, as far as they hold of every program.
    pub fn require_order(&self, run: &RunReport, tally: &mut Tally) {
        self.require_of_all(&set(&run.flows), &[]);
        let chains: [&[Analysis]; 8] = [
            &[Cfa3, Cfa2, Cfa1, Cfa0, Closure],
            &[Shivers2, Shivers1, Shivers, Cfa0],
            &[Shivers1, Cfa1],
            &[Shivers2, Cfa2],
            &[Reach, Cfa0],
            &[Recursive, Dynamic],
            &[Union, Exact, Intersection, Universal, Polyequality, Equality],
            &[Exact, Cfl],
        ];
        chains.into_iter().for_each(|chain| self.require_chain(chain, tally));
    }

    /// What holds unless the program needs shape polymorphism.
    pub fn require_simply_typed_order(&self, tally: &mut Tally) {
        self.require_chain(&[Closure, Recursive], tally);
        self.require_chain(&[Closure, Dynamic], tally);
    }

    /// What holds of a program without lists.
    pub fn require_listless_order(&self, tally: &mut Tally) {
        self.require_chain(&[Intersection, Closure], tally);
        for coarser in [Reach, Cfa3, Shivers2] {
            self.require_chain(&[Union, coarser], tally);
        }
    }
}
