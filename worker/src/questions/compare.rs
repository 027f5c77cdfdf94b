//! The flows of every analysis, beside those of a real run.

use labelflow::{Column, Diagnostic, Row, Status};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::pairs::{Pair, select};
use crate::program::Text;
use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Compare {
    pub source: Text,
    pub unnamed: bool,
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

    fn answer(self, _: &mut Session) -> Result<Table, Diagnostic> {
        let mut all = self.source.input().compare();
        if all.status == Status::Error {
            return Err(all.diagnostics.swap_remove(0));
        }
        let (rows, unnamed) =
            select(&all.rows, &all.labels, |row| (&row.from, &row.to), self.unnamed);
        let rows = rows.map(|(pair, row)| (pair, row.clone()));
        Ok(Table { columns: all.columns, rows, unnamed, run_exhaustive: all.run_exhaustive })
    }
}
