//! The whole check of a C program, and the questions that can be put to its result.

use super::check::{self, Accesses};
use super::flow::{self, Flow};
use super::lower;
use super::tell::{Found, Teller};
use super::text::{self, Files, Finder, Include, Reading, dialect};
use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Severity, Status};
use crate::forest::Forest;
use crate::inquiry::{Arrow, Arrows};
use crate::labels::Label;
use crate::language::Language;
use crate::limits::{self, Budget, Progress, Stage};
use crate::races::RaceReport;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::Role;
use crate::topic::Topic;
use crate::words::{in_backquotes, quote};

/// A C program, with what its preprocessor needs.
///
/// ```
/// let text = "int count;
///     void *work(void *unused) { count += STEP; return 0; }
///     int main(void) { pthread_t t; pthread_create(&t, 0, work, 0); return count; }";
/// let checked = labelflow::CSource::new(text).define("STEP", "2").check();
/// assert!(checked.report().locations.iter().any(|it| it.text == "count" && it.race));
/// ```
pub struct CSource<'a> {
    text: &'a str,
    defines: String,
    finder: Finder<'a>,
}

/// The verdicts on a C program, with the flow graph behind them.
pub struct CheckedC {
    report: RaceReport,
    files: Files,
    solved: Option<Solved>,
}

struct Solved {
    flow: Flow,
    accesses: Accesses,
    /// One for each location of the report.
    found: Vec<Found>,
}

impl<'a> CSource<'a> {
    /// A program that includes only the built-in headers.
    pub fn new(text: &'a str) -> Self {
        CSource { text, defines: String::new(), finder: &|_| None }
    }

    /// Defines a macro, as `-D name=value` does.
    #[must_use]
    pub fn define(mut self, name: &str, value: &str) -> Self {
        self.defines += &format!("#define {name} {value} ").replace(['\n', '\r'], " ");
        self.defines.push('\n');
        self
    }

    /// `find` gives the path and the text of a header, or `None` if it has none such. No file is read in
    /// any other way.
    #[must_use]
    pub fn headers(self, find: &'a dyn Fn(Include) -> Option<(String, String)>) -> Self {
        CSource { finder: find, ..self }
    }

    /// Looks for races.
    pub fn check(&self) -> CheckedC {
        self.check_with_progress(&mut |_| {})
    }

    /// The same as [`check`](Self::check), calling `progress` at each stage and now and then within one.
    pub fn check_with_progress(&self, progress: &mut dyn FnMut(Progress)) -> CheckedC {
        let mut reading =
            Reading { files: Files::new(self.text), assumptions: Vec::new(), notes: Vec::new() };
        let solved = self.solve(&mut reading, &mut Budget::reporting(limits::WORK, progress));
        let Reading { files, mut assumptions, mut notes } = reading;
        let (labels, flows, diagnostics, locations) = Default::default();
        let mut report = RaceReport {
            version: FORMAT_VERSION,
            status: Status::Ok,
            labels,
            flows,
            diagnostics,
            locations,
            language: Language::C,
            assumptions: Vec::new(),
        };
        let places = files.places();
        match &solved {
            Ok(solved) => {
                let teller = solved.teller(&files);
                report.locations = teller.report(&solved.found);
                notes.extend(solved.qualms(report.locations.iter().any(|location| location.race)));
                assumptions.extend(
                    solved
                        .accesses
                        .assumed
                        .iter()
                        .map(|(at, said)| (solved.flow.span(*at), said.to_string())),
                );
                assumptions.order();
                assumptions.dedup();
                report.assumptions =
                    assumptions.into_iter().map(|(span, said)| places.at(span, said)).collect();
                report.assumptions.order_by_key(|place| place.span.start);
            }
            Err(fault) => {
                (report.status, report.diagnostics) =
                    (Status::Error, vec![places.diagnostic(fault.clone(), Severity::Error)])
            }
        }
        report
            .diagnostics
            .extend(notes.into_iter().map(|note| places.diagnostic(note, Severity::Note)));
        CheckedC { report, files, solved: solved.ok() }
    }

    fn solve(&self, reading: &mut Reading, budget: &mut Budget) -> Result<Solved, Fault> {
        if self.text.len() > limits::SOURCE_BYTES {
            return Err(limits::exceeded(
                Span::default(),
                limits::SOURCE_BYTES,
                "bytes of program text",
            ));
        }
        budget.enter(Stage::Parsing);
        let tokens = text::preprocess(reading, &self.defines, self.finder, budget)?;
        let tokens = dialect::rewrite(tokens, &mut reading.assumptions);
        budget.renew();
        let program = text::parse(&tokens, &reading.files, budget, |tree, spans, budget| {
            budget.enter(Stage::Constraints);
            lower::lower(tree, spans, &mut reading.notes, budget)
        })?;
        drop(tokens);
        budget.renew();
        budget.enter(Stage::Solving);
        let flow = flow::solve(program, budget)?;
        budget.renew();
        budget.enter(Stage::Races);
        let mut solved =
            Solved { accesses: check::collect(&flow, budget)?, flow, found: Vec::new() };
        solved.found =
            solved.teller(&reading.files).locations(check::judge(&solved.accesses, budget)?);
        Ok(solved)
    }
}

impl Solved {
    fn teller<'a>(&'a self, files: &'a Files) -> Teller<'a> {
        Teller { flow: &self.flow, accesses: &self.accesses, places: files.places() }
    }

    /// What may explain a false alarm.
    fn qualms(&self, has_race: bool) -> Vec<Fault> {
        let mut joins: Vec<_> =
            self.accesses.idle_joins.iter().map(|&at| self.flow.span(at)).collect();
        joins.order();
        joins.dedup();
        let idle = joins.into_iter().take(limits::WARNINGS).map(|span| {
            Fault::new(Code::Limit, span, "the check cannot tell which thread this waits for, so it orders nothing")
                .help("It follows a join by the thread that did the starting, and a loop of joins over the same range as the loop of starts.")
        });
        let crowded = "some functions are called in too many contexts to keep them all apart, which can cause false alarms but hides no race";
        let crowded = self
            .flow
            .instances
            .is_crowded
            .then(|| Fault::new(Code::Limit, Span::default(), crowded));
        idle.chain(crowded).filter(|_| has_race).collect()
    }
}

impl CheckedC {
    /// The verdicts.
    pub fn report(&self) -> &RaceReport {
        &self.report
    }

    /// The report, without the graph that pictures need.
    pub fn into_report(self) -> RaceReport {
        self.report
    }

    pub(crate) fn source(&self) -> &str {
        self.files.own_text()
    }

    /// The location that a topic means: by its name, by a place, or else the most telling.
    fn resolve(&self, topic: &Topic) -> Result<(Teller<'_>, usize, &Found), Diagnostic> {
        let Some(solved) = &self.solved else { return Err(self.report.diagnostics[0].clone()) };
        let (teller, all) = (
            solved.teller(&self.files),
            self.report.locations.iter().zip(&solved.found).enumerate(),
        );
        let best: Vec<(usize, usize)> = match topic {
            Topic::Label(name) => {
                all.filter(|(_, (it, _))| it.name == *name).map(|it| (it.0, 0)).collect()
            }
            Topic::Text { span, .. } => {
                let size = |found: &Found| {
                    let accesses = found
                        .verdict
                        .accesses
                        .iter()
                        .chain(&found.verdict.racing)
                        .map(|&id| teller.own_span(solved.accesses.all[id].point));
                    accesses
                        .chain([found.span])
                        .filter(|own| own.covers(*span))
                        .map(|own| own.range().len())
                        .min()
                };
                all.filter_map(|(index, (_, found))| Some((index, size(found)?))).collect()
            }
            _ => all.map(|(index, _)| (index, 0)).collect::<Vec<_>>(),
        };
        let rank = |&(index, size): &(usize, usize)| {
            (size, !self.report.locations[index].race, !self.report.locations[index].shared)
        };
        let missing = Fault::new(
            Code::Label,
            Span::default(),
            match topic {
                Topic::Label(name) => format!("the program has no location {}", quote(name)),
                Topic::Text { .. } => "no location is accessed at that place".to_owned(),
                _ => "the program accesses no memory".to_owned(),
            },
        );
        let (index, _) = best
            .into_iter()
            .min_by_key(rank)
            .ok_or_else(|| teller.places.diagnostic(missing, Severity::Error))?;
        Ok((teller, index, &solved.found[index]))
    }

    fn question(&self, index: usize) -> [String; 2] {
        let location = &self.report.locations[index];
        let own = in_backquotes(&location.text);
        [
            if location.race {
                format!("Why may {own} race?")
            } else {
                format!("Where is {own} accessed?")
            },
            location.message.clone(),
        ]
    }

    pub(crate) fn forest(
        &self,
        topic: &Topic,
        chosen: Option<&str>,
        most: usize,
    ) -> Result<Forest, Diagnostic> {
        let (teller, index, found) = self.resolve(topic)?;
        Ok(teller.forest(
            (&self.report.locations[index].name, found),
            self.question(index),
            chosen,
            most,
        ))
    }

    /// The accesses that a location's address reaches. `topic` is that of [`export`](Self::export).
    ///
    /// # Errors
    ///
    /// The program's own error, or `label` if the program has no such location.
    pub fn arrows(&self, topic: &str) -> Result<Arrows, Diagnostic> {
        self.arrows_of(&Topic::read(topic, self.source()))
    }

    #[doc(hidden)]
    pub fn arrows_of(&self, topic: &Topic) -> Result<Arrows, Diagnostic> {
        let (teller, index, found) = self.resolve(topic)?;
        let (location, [question, message]) = (&self.report.locations[index], self.question(index));
        let arrow = |id: check::AccessId| {
            let point = teller.accesses.all[id].point;
            let place = teller.places.at(teller.flow.span(point), "");
            let (name, text, span) = (teller.access_name(id), teller.excerpt(point), place.span);
            let label = Label {
                name,
                text,
                role: Role::Destructor,
                written: false,
                line: place.line,
                column: place.column,
                span,
            };
            Arrow { label, flows: true, span }
        };
        Ok(Arrows {
            baseline: String::new(),
            topic: if *topic == Topic::Telling {
                location.name.clone()
            } else {
                topic.spell(self.source())
            },
            question,
            message,
            span: location.span,
            text: teller.address_text(found),
            label: None,
            onward: true,
            arrows: teller
                .shown_accesses(found)
                .into_iter()
                .take(limits::ROUTES)
                .map(arrow)
                .collect(),
            follow_ups: Vec::new(),
        })
    }
}
