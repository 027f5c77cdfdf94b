//! What really happens when the program is evaluated.

use labelflow::{Diagnostic, ReachedRace, Status, Stuck};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::pairs::{Pair, select};
use crate::program::Text;
use crate::question::Question;
use crate::session::Session;
use crate::wording::count;

const RACES: usize = 20;
const OUTPUT_CHARACTERS: usize = 4_000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub source: Text,
    pub unnamed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Ran {
    pub summary: String,
    pub results: Vec<String>,
    /// The start of what it printed.
    pub output: String,
    pub flows: Capped<Pair>,
    pub unnamed: usize,
    pub stuck: Vec<Stuck>,
    pub races: Capped<ReachedRace>,
}

impl Question for Run {
    type Answer = Ran;

    fn answer(self, session: &mut Session) -> Result<Ran, Diagnostic> {
        let run = session.run(&self.source);
        if run.status == Status::Error && run.stuck.is_empty() {
            return Err(run.diagnostics[0].clone());
        }
        let steps = count(run.steps, "step");
        let summary = match (run.finished, run.exhaustive) {
            (true, _) => format!("Every execution was followed to its end, in {steps}."),
            (_, true) => format!(
                "Some executions go round for ever, but all that they can do was seen in {steps}."
            ),
            _ => format!("The run was cut off after {steps}, so more may happen than it shows."),
        };
        let (flows, unnamed) =
            select(&run.flows, &run.labels, |flow| (&flow.from, &flow.to), self.unnamed);
        Ok(Ran {
            summary,
            results: run.results.clone(),
            output: start_of(&run.output),
            flows: flows.map(|(pair, _)| pair),
            unnamed,
            stuck: run.stuck.clone(),
            races: Capped::mapped(&run.races, RACES, Clone::clone),
        })
    }
}

fn start_of(output: &str) -> String {
    match output.char_indices().nth(OUTPUT_CHARACTERS) {
        Some((end, _)) => format!("{}…", &output[..end]),
        None => output.to_owned(),
    }
}
