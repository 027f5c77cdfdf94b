//! Which locations may race, and whether a run confirms it.

use labelflow::internal::OrderBy;
use labelflow::{Analysis, Code, Diagnostic, Location, Severity, Status};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::pairs::by_name;
use crate::program::Text;
use crate::question::Question;
use crate::session::Session;
use crate::wording::{count, number};

const LOCATIONS: usize = 60;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct FindRaces(pub Text);

#[derive(Serialize, Deserialize)]
pub struct Found {
    pub summary: String,
    /// Races first, then guarded locations, then the rest.
    pub locations: Capped<Row>,
    pub notes: Vec<String>,
    /// Those that the race check adds to the program's own, which stand under the editor.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub location: Location,
    /// The texts of the locks that guard it.
    pub guards: Vec<String>,
    pub run: Option<Trial>,
}

/// What a run makes of an alarm.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Trial {
    Reached,
    Impossible,
    Undecided,
}

impl Question for FindRaces {
    type Answer = Found;

    fn answer(self, session: &mut Session) -> Result<Found, Diagnostic> {
        let FindRaces(source) = self;
        let analyzed = session.analyzed(&source.clone().under(Analysis::Cfl));
        let report = analyzed.races();
        if report.status == Status::Error {
            return Err(report.diagnostics[0].clone());
        }
        let warnings = report.diagnostics.iter().filter(|it| it.severity == Severity::Warning);
        let mut warnings: Vec<_> = warnings.cloned().collect();
        let caveat =
            if warnings.is_empty() { "" } else { " But some code never runs: see the warning." };
        warnings.retain(|warning| !analyzed.report().diagnostics.contains(warning));
        let limits = report.diagnostics.into_iter().filter(|note| note.code == Code::Limit);
        let mut notes: Vec<_> = limits.map(|note| format!("Note: {}.", note.message)).collect();
        let mut locations = report.locations;
        let shared = locations.iter().filter(|location| location.shared).count() as u64;
        let races = locations.iter().filter(|location| location.race).count() as u64;
        if shared > 0 && analyzed.report().packages.iter().any(|package| !package.written) {
            notes.push("Here a package with no annotation binds its locks and locations.".into());
        }
        let alarms = if races == 0 { "No races".to_owned() } else { count(races, "possible race") };
        let total = count(locations.len() as u64, "location");
        let summary = format!("{alarms} among {total}, {} shared.{caveat}", number(shared));

        let run = (races > 0).then(|| session.run(&source));
        let trial = |location: &Location| {
            let run = run.as_ref().filter(|_| location.race)?;
            Some(match run.races.iter().any(|race| race.location == location.name) {
                true => Trial::Reached,
                false if run.exhaustive => Trial::Impossible,
                false => Trial::Undecided,
            })
        };
        locations.order_by_key(|location| (!location.race, !location.shared));
        let labels = by_name(&report.labels);
        let locations = Capped::mapped(locations, LOCATIONS, |location| Row {
            guards: location.guarded_by.iter().map(|lock| labels[&**lock].text.clone()).collect(),
            run: trial(&location),
            location,
        });
        Ok(Found { summary, locations, notes, warnings })
    }
}
