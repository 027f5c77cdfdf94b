//! The evaluator, which the analyses are judged against. It needs no shapes.

mod explore;
mod heap;
mod machine;
mod report;
mod show;

pub use report::{Action, Move, ReachedRace, RunReport, Stuck, StuckKind};

use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Severity, Status};
use crate::labels::{Flow, Label};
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
    let lines = Lines::new(source);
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
        if !search.exhaustive {
            let message = "the step budget ran out, so the program may do more than this run shows";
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_operands_are_evaluated_from_left_to_right() {
        let source = "let r = ref 0 in let next u = (r := !r + 1; !r) in
                      (next (), (next (), (next (), (next (), next ()))))";
        let program = syntax::wide::parse(source);
        let search = explore::explore(&program, RUN_STEPS);
        let [Ending::Value(value, store)] = search.endings[..] else { panic!("no single result") };
        assert_eq!(show::show(&program, &search.machine.heap, store, value), "(1, 2, 3, 4, 5)");
    }
}
