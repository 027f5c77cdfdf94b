//! The costly results that questions share.

use std::rc::Rc;

use labelflow::{Analysis, Analyzed, CSource, CheckedC, Comparison, Progress, RunReport, Solved};

use crate::program::{Program, Text};

/// The last result of each kind. Each is kept until another text needs its place.
#[derive(Default)]
pub struct Cache {
    analyzed: Slot<Program, Analyzed>,
    run: Slot<Text, RunReport>,
    compared: Slot<Text, Comparison>,
    checked: Slot<Rc<str>, CheckedC>,
    solved: Slot<(Rc<str>, bool), Solved>,
}

type Slot<Input, Output> = Option<(Input, Rc<Output>)>;

/// A question's way to the engine, through the cache.
pub struct Session<'a> {
    cache: &'a mut Cache,
    on_progress: &'a mut dyn FnMut(Progress),
}

impl<'a> Session<'a> {
    pub(crate) fn new(cache: &'a mut Cache, on_progress: &'a mut dyn FnMut(Progress)) -> Self {
        Session { cache, on_progress }
    }

    pub(crate) fn analyzed(&mut self, program: &Program) -> Rc<Analyzed> {
        cached(&mut self.cache.analyzed, program, || {
            program.input().analyze_with_progress(program.analysis, self.on_progress)
        })
    }

    pub(crate) fn checked(&mut self, text: &Rc<str>) -> Rc<CheckedC> {
        cached(&mut self.cache.checked, text, || {
            CSource::new(text).check_with_progress(self.on_progress)
        })
    }

    /// The table with just these `further` columns. A narrower one is added to.
    pub(crate) fn compared(&mut self, text: &Text, further: &[Analysis]) -> Rc<Comparison> {
        let (slot, width) = (&mut self.cache.compared, Analysis::ALL.len() + further.len());
        slot.take_if(|(held, table)| held != text || table.columns.len() > width);
        let (_, table) =
            slot.get_or_insert_with(|| (text.clone(), Rc::new(text.input().compare())));
        further.iter().for_each(|&analysis| Rc::make_mut(table).add(text.input(), analysis));
        table.clone()
    }

    pub(crate) fn run(&mut self, text: &Text) -> Rc<RunReport> {
        cached(&mut self.cache.run, text, || text.input().run())
    }

    /// A graph file, solved with or without the limit on work.
    pub(crate) fn solved(&mut self, text: &Rc<str>, is_unlimited: bool) -> Rc<Solved> {
        cached(&mut self.cache.solved, &(text.clone(), is_unlimited), || match is_unlimited {
            true => labelflow::solve_within(text, u64::MAX, self.on_progress),
            false => labelflow::solve_with_progress(text, self.on_progress),
        })
    }
}

fn cached<Input: Clone + PartialEq, Output>(
    slot: &mut Slot<Input, Output>,
    input: &Input,
    compute: impl FnOnce() -> Output,
) -> Rc<Output> {
    // The old value goes first, so that two large ones are never in memory together.
    slot.take_if(|(held, _)| held != input);
    slot.get_or_insert_with(|| (input.clone(), Rc::new(compute()))).1.clone()
}
