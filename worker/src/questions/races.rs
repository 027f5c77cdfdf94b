//! Which locations may race, and whether a run confirms it.

use labelflow::internal::OrderBy;
use labelflow::{Analysis, Code, Diagnostic, Language, Location, Related, Severity, Status};
use serde::{Deserialize, Serialize};

use crate::capped::Capped;
use crate::pairs::by_name;
use crate::program::Text;
use crate::question::Question;
use crate::session::Session;

pub(crate) const LOCATIONS: usize = 60;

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
    /// For C, each thing that is assumed at its first place.
    pub assumptions: Capped<Related>,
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

    fn is_about_c(&self) -> bool {
        self.0.language == Language::C
    }

    fn answer(self, session: &mut Session) -> Result<Found, Diagnostic> {
        let FindRaces(source) = self;
        let analyzed = session.analyzed(&source.clone().under(Analysis::Cfl));
        let report = analyzed.races();
        if report.status == Status::Error {
            return Err(report.diagnostics[0].clone());
        }
        let warnings = report.diagnostics.iter().filter(|it| it.severity == Severity::Warning);
        let mut warnings: Vec<_> = warnings.cloned().collect();
        let summary = report.summary();
        warnings.retain(|warning| !analyzed.report().diagnostics.contains(warning));
        let limits = report.diagnostics.into_iter().filter(|note| note.code == Code::Limit);
        let mut notes: Vec<_> = limits.map(|note| format!("Note: {}.", note.message)).collect();
        let mut locations = report.locations;
        let shared = locations.iter().filter(|location| location.shared).count() as u64;
        let races = locations.iter().filter(|location| location.race).count() as u64;
        if shared > 0 && analyzed.report().packages.iter().any(|package| !package.written) {
            notes.push("Here a package with no annotation binds its locks and locations.".into());
        }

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
        Ok(Found {
            summary,
            locations,
            notes,
            warnings,
            assumptions: Capped::mapped(report.assumptions, 0, |it| it),
        })
    }
}
