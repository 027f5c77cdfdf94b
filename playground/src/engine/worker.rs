//! The worker's side.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Function;
use labelflow::{Analysis, Analyzed, Progress, RunReport, Solved};
use serde_wasm_bindgen::to_value;
use wasm_bindgen::prelude::*;

use super::{Program, Question};
use crate::app::{export, graph_file};
use crate::panels::{compare, constraints, flows, races, run, types, why};
use crate::tutorial::exercise;
use crate::workbench::{annotate, hover, questions};

/// Answers one question, and tells `report` how the work goes.
#[wasm_bindgen]
pub fn answer(name: &str, question: &[u8], report: Function) -> Result<Vec<u8>, String> {
    let questions = [
        entry::<questions::Check>(),
        entry::<questions::Draw>(),
        entry::<questions::Missed>(),
        entry::<hover::Describe>(),
        entry::<annotate::ListPackages>(),
        entry::<annotate::Annotate>(),
        entry::<flows::ListFlows>(),
        entry::<why::Why>(),
        entry::<why::Unfold>(),
        entry::<compare::Compare>(),
        entry::<types::ListTypes>(),
        entry::<constraints::ListConstraints>(),
        entry::<run::Run>(),
        entry::<races::FindRaces>(),
        entry::<export::AsJson>(),
        entry::<graph_file::Solve>(),
        entry::<graph_file::FindPath>(),
        entry::<exercise::ListChoices>(),
        entry::<exercise::Judge>(),
    ];
    let (_, respond) = questions.iter().find(|entry| entry.0 == name).ok_or("no such question")?;
    let mut session = Session { cache: CACHE.take(), report };
    let answer = respond(question, &mut session);
    CACHE.set(session.cache);
    answer.map_err(|error| error.to_string())
}

/// For the benchmark, which times this module against native code.
#[wasm_bindgen(js_name = countPairs)]
pub fn count_pairs(graph: &str) -> f64 {
    labelflow::solve(graph).report().matched_pairs as f64
}

/// For the benchmark too.
#[wasm_bindgen(js_name = countFlows)]
pub fn count_flows(source: &str) -> usize {
    labelflow::analyze(source, Analysis::default()).report().flows.len()
}

type Respond = fn(&[u8], &mut Session) -> postcard::Result<Vec<u8>>;

fn entry<Q: Question>() -> (&'static str, Respond) {
    (Q::name(), |question, session| {
        postcard::to_allocvec(&postcard::from_bytes::<Q>(question)?.answer(session))
    })
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

#[derive(Default)]
struct Cache {
    analyzed: Option<(Program, Rc<Analyzed>)>,
    run: Option<(Rc<str>, Rc<RunReport>)>,
    solved: Option<(Rc<str>, Rc<Solved>)>,
}

/// The results that questions share. Each is kept until another text needs its place.
pub struct Session {
    cache: Cache,
    report: Function,
}

impl Session {
    pub fn analyzed(&mut self, program: &Program) -> Rc<Analyzed> {
        let mut progress = reporter(&self.report);
        cached(&mut self.cache.analyzed, program, || {
            labelflow::analyze_with_progress(&program.source, program.analysis, &mut progress)
        })
    }

    pub fn run(&mut self, source: &Rc<str>) -> Rc<RunReport> {
        cached(&mut self.cache.run, source, || labelflow::run(source))
    }

    pub fn solved(&mut self, graph: &Rc<str>) -> Rc<Solved> {
        let mut progress = reporter(&self.report);
        cached(&mut self.cache.solved, graph, || {
            labelflow::solve_with_progress(graph, &mut progress)
        })
    }
}

fn reporter(report: &Function) -> impl FnMut(Progress) {
    |progress| {
        report.call1(&JsValue::NULL, &to_value(&progress).unwrap_or_default()).ok();
    }
}

fn cached<K: Clone + PartialEq, V>(
    slot: &mut Option<(K, Rc<V>)>,
    key: &K,
    compute: impl FnOnce() -> V,
) -> Rc<V> {
    // The old value goes first, so that two large ones are never in memory together.
    slot.take_if(|(held, _)| held != key);
    slot.get_or_insert_with(|| (key.clone(), Rc::new(compute()))).1.clone()
}
