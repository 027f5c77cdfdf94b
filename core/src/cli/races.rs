//! `labelflow races`

use std::io::{self, Write};

use labelflow::{Location, Race, RaceReport, Related, Severity, Span, Status};

use crate::input::ProgramFile;
use crate::labels::Labels;
use crate::output::{Format, FormatChoice, Output, column_width, count};
use crate::{excerpt, progress};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    #[command(flatten)]
    choice: FormatChoice,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let mut report = progress::during("looking for races", |listener| {
        input.source().races_with_progress(listener)
    });
    input.amend(&mut report.diagnostics);
    if options.choice.format == Format::Json {
        output.json(&report)?;
    } else {
        if report.status != Status::Error {
            write_text(output, &input.text, &report)?;
        }
        output.diagnostics(&input, &report.diagnostics)?;
    }
    Ok(report.status)
}

fn write_text(output: &mut Output, source: &str, report: &RaceReport) -> io::Result<()> {
    let (locations, labels) = (&report.locations, Labels::new(&report.labels));
    let caveat = match report.diagnostics.iter().any(|it| it.severity == Severity::Warning) {
        true => " But some code never runs: see the warning.",
        false => "",
    };
    if locations.is_empty() {
        return writeln!(output, "No races: the program has no `ref`.{caveat}");
    }
    let shared = locations.iter().filter(|location| location.shared).count();
    let races = match locations.iter().filter(|location| location.race).count() {
        0 => "No races".to_owned(),
        races => count(races, "possible race"),
    };
    let total = count(locations.len(), "location");
    writeln!(output, "{races} among {total}, {shared} shared.{caveat}\n")?;

    let title = |it: &Location| format!("{} at {}:{}", it.text, it.line, it.column);
    let width = column_width(locations.iter().map(|location| title(location).chars().count()));
    for location in locations {
        let guards: Vec<_> = location.guarded_by.iter().map(|lock| labels.quoted(lock)).collect();
        let verdict = match (location.shared, location.race) {
            (false, _) => "not shared".to_owned(),
            (true, false) => format!("guarded by {}", guards.join(", ")),
            (true, true) => "RACE".to_owned(),
        };
        writeln!(output, "  {:width$}   {verdict}", title(location))?;
    }
    for location in locations {
        if let Some(race) = &location.evidence {
            writeln!(output, "\n{}", location.message)?;
            write_race(output, source, race)?;
        }
    }
    Ok(())
}

fn write_race(output: &mut Output, source: &str, race: &Race) -> io::Result<()> {
    let at = |line: u32, column: u32, span: Span, message: &str| {
        format!("{line}:{column} `{}`: {message}", excerpt::inline(source, span))
    };
    let placed = |place: &Related| at(place.line, place.column, place.span, &place.message);
    writeln!(output, "  {}", placed(&race.fork))?;
    for access in &race.accesses {
        writeln!(output, "  {}", placed(&access.place))?;
        for detail in access.held.iter().map(|lock| &lock.place).chain(&access.context) {
            match detail.span == access.place.span {
                true => writeln!(output, "      {}", detail.message)?,
                false => writeln!(output, "      {}", placed(detail))?,
            }
        }
    }
    let Some(cause) = &race.cause else { return Ok(()) };
    writeln!(output, "  Cause: {}", at(cause.line, cause.column, cause.span, &cause.message))?;
    for place in &cause.related {
        writeln!(output, "      {}", placed(place))?;
    }
    writeln!(output, "  Help: {}", cause.help)
}
