//! One program under several analyses, beside a real run.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, FORMAT_VERSION, Severity, Status};
use crate::labels::{Flow, Label};
use crate::language::Source;

/// The table of flows by analysis and run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The version of this format.
    pub version: u32,
    /// `Error` if the text is not a program. Otherwise `Ok`, and each column has its own status.
    pub status: Status,
    /// Why the text is not a program.
    pub diagnostics: Vec<Diagnostic>,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// One for each of [`Analysis::ALL`], and then any others that were asked for.
    pub columns: Vec<Column>,
    /// Whether the run saw all that the program can do. If not, no flow is called spurious.
    pub run_exhaustive: bool,
    /// Each flow that any analysis or the run has, in the order of the labels.
    pub rows: Vec<Row>,
}

/// How one analysis fared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Column {
    /// The analysis.
    pub analysis: Analysis,
    /// Whether its flows can be trusted.
    pub status: Status,
    /// If not, why not.
    pub error: Option<Diagnostic>,
}

/// Who has one flow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The constructor's name.
    pub from: String,
    /// The destructor's name.
    pub to: String,
    /// Whether the program names both.
    pub written: bool,
    /// The analyses that report it.
    pub found_by: Vec<Analysis>,
    /// Whether the run showed it.
    pub ran: bool,
    /// Whether it is known never to happen.
    pub spurious: bool,
}

/// Analyses a program under each of [`Analysis::ALL`], and runs it.
pub fn compare(source: &str) -> Comparison {
    Source::from(source).compare()
}

impl Source<'_> {
    /// See [`compare()`].
    pub fn compare(self) -> Comparison {
        self.compare_with(&[])
    }

    /// The same with a column for each of `further`, such as [`Analysis::FURTHER`], after the seven.
    pub fn compare_with(self, further: &[Analysis]) -> Comparison {
        let mut table = Comparison::of_run(self);
        Analysis::ALL.iter().chain(further).for_each(|&analysis| table.add(self, analysis));
        table
    }
}

impl Comparison {
    /// The table with no column but the run.
    fn of_run(source: Source) -> Comparison {
        let ran = source.run();
        // A run that goes wrong has labels. Text that could not be read has none.
        let is_unread = ran.labels.is_empty() && ran.status == Status::Error;
        let mut table = Comparison {
            version: FORMAT_VERSION,
            status: if is_unread { Status::Error } else { Status::Ok },
            diagnostics: if is_unread { ran.diagnostics } else { Vec::new() },
            columns: Vec::new(),
            run_exhaustive: ran.exhaustive,
            rows: Vec::new(),
            labels: ran.labels,
        };
        table.mark(ran.flows, |row| (row.ran, row.spurious) = (true, false));
        table
    }

    /// Adds the column of `analysis`, unless it is there. `source` is the table's own program.
    #[doc(hidden)]
    pub fn add(&mut self, source: Source, analysis: Analysis) {
        if self.status == Status::Error || self.columns.iter().any(|it| it.analysis == analysis) {
            return;
        }
        let report = source.analyze(analysis).into_report();
        self.mark(report.flows, |row| row.found_by.push(analysis));
        let error = report.diagnostics.into_iter().find(|it| it.severity == Severity::Error);
        self.columns.push(Column { analysis, status: report.status, error });
    }

    /// Changes the row of each of `flows`, and adds those that are missing.
    fn mark(&mut self, flows: Vec<Flow>, change: impl Fn(&mut Row)) {
        let labels = &self.labels;
        let index: FxHashMap<&str, usize> =
            labels.iter().map(|it| it.name.as_str()).zip(0..).collect();
        let mut rows: BTreeMap<(usize, usize), Row> = BTreeMap::new();
        rows.extend(self.rows.drain(..).map(|row| ((index[&*row.from], index[&*row.to]), row)));
        for Flow { from, to } in flows {
            let ends = (index[from.as_str()], index[to.as_str()]);
            let (written, spurious) =
                (labels[ends.0].written && labels[ends.1].written, self.run_exhaustive);
            change(rows.entry(ends).or_insert(Row {
                from,
                to,
                written,
                found_by: Vec::new(),
                ran: false,
                spurious,
            }));
        }
        self.rows.extend(rows.into_values());
    }
}
