//! The evaluator, which the analyses are judged against. It needs no shapes.

mod explore;
mod heap;
mod machine;
mod memory;
mod printing;
mod report;
mod show;
mod with_regions;

pub(crate) use memory::{Event, Happening, Plan, Plans, RegionId};
pub(crate) use printing::quoted;
pub use report::{Action, Move, ReachedRace, RunReport, Stuck, StuckKind};
pub(crate) use with_regions::{RunWithRegions, run_with_regions};

use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Severity, Status};
use crate::labels::{Flow, Label};
use crate::language::Source;
use crate::limits::RUN_STEPS;
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::syntax::{self, LabelId, Program};
use explore::{Collision, Ending, Exploration};

/// The moves of a schedule that a report lists.
const SCHEDULE: usize = 200;

/// Evaluates a program, recording which constructor each destructor consumes.
///
/// Both branches of a test of an unknown are explored, and so is every interleaving of threads,
/// breadth first and within a step budget.
///
/// ```
/// let report = labelflow::run("(\\x. x +^Use 1) 2^Two");
/// assert_eq!(report.results, ["3"]);
/// assert!(report.flows.iter().any(|flow| flow.to_string() == "Two->Use"));
/// ```
pub fn run(source: &str) -> RunReport {
    run_within(source, RUN_STEPS)
}

/// [`run`] with another step budget. Either grows by a few steps for each expression, so that a
/// long program without loops always finishes.
pub fn run_within(source: &str, steps: usize) -> RunReport {
    Source::from(source).run_within(steps)
}

impl Source<'_> {
    /// See [`run`].
    pub fn run(self) -> RunReport {
        self.run_within(RUN_STEPS)
    }

    /// See [`run_within`].
    pub fn run_within(self, steps: usize) -> RunReport {
        report_run(self, steps)
    }
}

fn report_run(source: Source, steps: usize) -> RunReport {
    let lines = Lines::new(source.text);
    let mut report = RunReport {
        version: FORMAT_VERSION,
        status: Status::Ok,
        labels: Vec::new(),
        flows: Vec::new(),
        diagnostics: Vec::new(),
        finished: false,
        exhaustive: false,
        steps: 0,
        states: 0,
        results: Vec::new(),
        output: String::new(),
        stuck: Vec::new(),
        races: Vec::new(),
    };
    match syntax::parse(source) {
        Ok(program) => {
            let search = explore::explore(&program, steps.saturating_add(4 * program.exprs.len()));
            Reporter { program: &program, lines: &lines, search: &search }.fill(&mut report);
        }
        Err(fault) => report.diagnostics.push(fault.locate(&lines)),
    }
    if report.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        report.status = Status::Error;
    }
    report
}

struct Reporter<'a> {
    program: &'a Program,
    lines: &'a Lines<'a>,
    search: &'a Exploration<'a>,
}

impl Reporter<'_> {
    fn fill(&self, report: &mut RunReport) {
        let Reporter { program, lines, search } = *self;
        let mut flows: Vec<_> = search.machine.flows.iter().copied().collect();
        flows.order();
        report.labels = Label::all(program, lines);
        report.flows = flows.into_iter().map(|(from, to)| Flow::new(program, from, to)).collect();
        report.exhaustive = search.exhaustive;
        report.finished = search.exhaustive && !search.loops();
        report.steps = search.machine.steps as u64;
        report.states = search.state_count() as u64;
        report.races = search.collisions.iter().map(|(&label, it)| self.race(label, it)).collect();
        search.endings.iter().for_each(|&ending| self.add_ending(ending, report));
        report.output = String::from_utf8_lossy(&search.output()).into_owned();
        if !search.exhaustive {
            let cause = if search.spent() {
                "the step budget ran out"
            } else {
                "not every way could be followed"
            };
            let message = format!("{cause}, so the program may do more than this run shows");
            let note = Fault::new(Code::Limit, Span::default(), message).locate(lines);
            report.diagnostics.push(Diagnostic { severity: Severity::Note, ..note });
        }
    }

    fn add_ending(&self, ending: Ending, report: &mut RunReport) {
        let (program, heap) = (self.program, &self.search.machine.heap);
        let mut fault = None;
        let (kind, span, message) = match ending {
            Ending::Value(value, store) => {
                let text = show::show(program, heap, store, value);
                report.results.extend((!report.results.contains(&text)).then_some(text));
                return;
            }
            Ending::Deadlock(expr) => {
                let message = "a thread waits here for a lock that is never released";
                (StuckKind::Deadlock, program.exprs[expr].span, message.to_string())
            }
            Ending::Stuck(machine::Stuck::NotHeld(expr)) => {
                let message = "a thread is stuck here: it releases a lock that it does not hold";
                (StuckKind::Release, program.exprs[expr].span, message.to_string())
            }
            Ending::Stuck(machine::Stuck::Raised(expr, name, holds)) => {
                let holds = holds.map(|text| &heap.texts[text][..heap.texts[text].len().min(200)]);
                let holds =
                    holds.map_or(String::new(), |text| format!(" {}", printing::quoted(text, '"')));
                (
                    StuckKind::Exception,
                    program.exprs[expr].span,
                    format!("this raises `{name}{holds}`"),
                )
            }
            Ending::Stuck(machine::Stuck::RaisedValue(expr, value)) => {
                let message = format!("this raises `{}`", show::show(program, heap, None, value));
                (StuckKind::Exception, program.exprs[expr].span, message)
            }
            Ending::Stuck(machine::Stuck::Lost(expr)) => {
                let message = "the run stops here, where a size is unknown or too large";
                (StuckKind::Unknown, program.exprs[expr].span, message.to_string())
            }
            Ending::Stuck(machine::Stuck::WrongKind { destructor, wanted, got }) => {
                let (span, value) = (program.labels[destructor].span, heap.values[got]);
                let got = show::kind_of(value.kind);
                let message = format!("the run is stuck: this needs {wanted}, but gets {got}");
                let error = Fault::new(Code::Shape, span, &message);
                fault = Some(match value.label {
                    Some(label) => error.related(program.labels[label].span, "which is made here"),
                    None => error,
                });
                (StuckKind::Shape, span, message)
            }
        };
        let (line, column) = self.lines.locate(span.start);
        let stuck = Stuck { kind, message, line, column, span };
        if !report.stuck.contains(&stuck) {
            report.stuck.push(stuck);
            report.diagnostics.extend(fault.map(|fault| fault.locate(self.lines)));
        }
    }

    fn race(&self, label: LabelId, collision: &Collision) -> ReachedRace {
        let events = &self.search.events;
        let backwards = std::iter::successors(collision.schedule, |&event| events[event].previous);
        let listed: Vec<_> = backwards.take(SCHEDULE).map(|event| events[event]).collect();
        let mut threads = vec![heap::NameId::new(0)];
        let mut number = |name| {
            threads.extend((!threads.contains(&name)).then_some(name));
            threads.iter().take_while(|&&known| known != name).count() as u32
        };
        let mut describe = |thread, action, expr: syntax::ExprId, child: Option<_>| {
            let span = self.program.exprs[expr].span;
            let (line, column) = self.lines.locate(span.start);
            let (thread, child) = (number(thread), child.map(&mut number));
            Move { thread, action, child, line, column, span }
        };
        let moves = listed.iter().rev().map(|it| describe(it.thread, it.action, it.expr, it.child));
        let schedule = moves.collect();
        ReachedRace {
            location: self.program.labels[label].name.clone(),
            text: self.program.labels[label].text.clone(),
            accesses: collision
                .accesses
                .map(|(name, it)| describe(name, it.action(), it.expr, None)),
            schedule,
            omitted: listed.last().map_or(0, |first| first.count - 1),
        }
    }
}
