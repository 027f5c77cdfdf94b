//! The worker's side.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Function;
use labelflow::{Analyzed, Progress, RunReport, Solved};
use serde_wasm_bindgen::to_value;
use wasm_bindgen::JsValue;

use super::{Program, Question};
use crate::app::{export, graph_file};
use crate::panels::{compare, constraints, flows, races, run, types, why};
use crate::tutorial::exercise;
use crate::workbench::{annotate, hover, questions};

/// An answer's bytes, or why there are none. `None` if the question is beyond this module.
type Outcome = Option<Result<Vec<u8>, String>>;

/// Answers what the page asks on its way to a first graph, and tells `report` how the work goes.
pub fn answer_first(name: &str, question: &[u8], report: Function) -> Outcome {
    answer(
        &[entry::<questions::Draw>(), entry::<questions::Check>(), entry::<flows::ListFlows>()],
        name,
        question,
        report,
    )
}

/// The same, for every question.
pub fn answer_any(name: &str, question: &[u8], report: Function) -> Outcome {
    let known = [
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
        entry::<export::AsPicture>(),
        entry::<graph_file::Solve>(),
        entry::<graph_file::FindPath>(),
        entry::<exercise::ListChoices>(),
        entry::<exercise::Judge>(),
    ];
    answer(&known, name, question, report)
}

fn answer(known: &[(&str, Respond)], name: &str, question: &[u8], report: Function) -> Outcome {
    let (_, respond) = known.iter().find(|entry| entry.0 == name)?;
    let mut session = Session { cache: CACHE.take(), report };
    let answer = respond(question, &mut session);
    CACHE.set(session.cache);
    answer.map_err(|error| error.to_string()).transpose()
}

type Respond = fn(&[u8], &mut Session) -> postcard::Result<Option<Vec<u8>>>;

fn entry<Q: Question>() -> (&'static str, Respond) {
    (Q::name(), |question, session| {
        postcard::to_allocvec(&postcard::from_bytes::<Q>(question)?.answer(session)).map(Some)
    })
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

#[derive(Default)]
struct Cache {
    analyzed: Option<(Program, Rc<Analyzed>)>,
    run: Option<(Rc<str>, Rc<RunReport>)>,
    solved: Option<(graph_file::Solve, Rc<Solved>)>,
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

    pub fn solved(&mut self, graph: &graph_file::Solve) -> Rc<Solved> {
        let mut progress = reporter(&self.report);
        cached(&mut self.cache.solved, graph, || graph.solve(&mut progress))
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
