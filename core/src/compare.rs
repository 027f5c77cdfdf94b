//! One program under every analysis, beside a real run.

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
    /// One for each of [`Analysis::ALL`].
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
        comparison(self)
    }
}

fn comparison(source: Source) -> Comparison {
    let ran = source.run();
    // A run that goes wrong has labels. Text that could not be read has none.
    if ran.labels.is_empty() && ran.status == Status::Error {
        return Comparison::of_errors(ran.diagnostics);
    }

    let index: FxHashMap<&str, usize> =
        ran.labels.iter().map(|label| label.name.as_str()).zip(0..).collect();
    let mut rows: BTreeMap<(usize, usize), Row> = BTreeMap::new();
    let mut add = |Flow { from, to }: Flow, analysis: Option<Analysis>| {
        let ends = (index[from.as_str()], index[to.as_str()]);
        let written = ran.labels[ends.0].written && ran.labels[ends.1].written;
        let spurious = ran.exhaustive;
        let row = rows.entry(ends).or_insert(Row {
            from,
            to,
            written,
            found_by: Vec::new(),
            ran: false,
            spurious,
        });
        match analysis {
            Some(analysis) => row.found_by.push(analysis),
            None => (row.ran, row.spurious) = (true, false),
        }
    };
    ran.flows.into_iter().for_each(|flow| add(flow, None));
    let column = |&analysis: &Analysis| {
        let report = source.analyze(analysis).into_report();
        report.flows.into_iter().for_each(|flow| add(flow, Some(analysis)));
        let error = report
            .diagnostics
            .into_iter()
            .find(|diagnostic| diagnostic.severity == Severity::Error);
        Column { analysis, status: report.status, error }
    };
    let columns = Analysis::ALL.iter().map(column).collect();
    Comparison {
        version: FORMAT_VERSION,
        status: Status::Ok,
        diagnostics: Vec::new(),
        columns,
        run_exhaustive: ran.exhaustive,
        rows: rows.into_values().collect(),
        labels: ran.labels,
    }
}

impl Comparison {
    /// The table for input that could not be read at all.
    fn of_errors(diagnostics: Vec<Diagnostic>) -> Comparison {
        let (labels, columns, rows) = Default::default();
        Comparison {
            version: FORMAT_VERSION,
            status: Status::Error,
            diagnostics,
            labels,
            columns,
            run_exhaustive: false,
            rows,
        }
    }
}
