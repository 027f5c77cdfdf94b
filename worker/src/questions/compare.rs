//! The flows of every analysis, beside those of a real run.

use labelflow::{Analysis, Column, Diagnostic, Row, Status};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::pairs::{Pair, select};
use crate::program::{Program, Text};
use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Compare {
    pub source: Text,
    pub unnamed: bool,
    /// How many of [`Analysis::FURTHER`] to add. Asking for one more costs only that one.
    pub further: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Capped<(Pair, Row)>,
    pub unnamed: usize,
    pub run_exhaustive: bool,
}

impl Question for Compare {
    type Answer = Table;

    fn answer(self, session: &mut Session) -> Result<Table, Diagnostic> {
        let all = session.compared(&self.source, &Analysis::FURTHER[..self.further]);
        if all.status == Status::Error {
            return Err(all.diagnostics[0].clone());
        }
        let (rows, unnamed) =
            select(&all.rows, &all.labels, |row| (&row.from, &row.to), self.unnamed);
        let rows = rows.map(|(pair, row)| (pair, row.clone()));
        let columns = all.columns.clone();
        Ok(Table { columns, rows, unnamed, run_exhaustive: all.run_exhaustive })
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct CountFlows(pub Program);

impl Question for CountFlows {
    type Answer = usize;

    fn answer(self, _: &mut Session) -> Result<usize, Diagnostic> {
        // Not through the cache, which holds the analysis that is on show.
        let mut report = self.0.input().analyze(self.0.analysis).into_report();
        match report.status {
            Status::Ok => Ok(report.flows.len()),
            _ => Err(report.diagnostics.swap_remove(0)),
        }
    }
}
