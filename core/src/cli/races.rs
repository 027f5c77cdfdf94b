//! `labelflow races`

use std::io::{self, Write};
use std::path::PathBuf;

use labelflow::internal::ASSUMED_OF_C;
use labelflow::{
    CSource, CheckedC, Export, Language, Location, Race, RaceReport, Related, Span, Status,
};

use crate::input::{Input, ProgramFile};
use crate::labels::Labels;
use crate::output::{Output, column_width, count};
use crate::terminal::visible;
use crate::{excerpt, headers, progress};

/// The assumptions that the text lists, and the other racing accesses of one location.
const LISTED: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// For editors and code scanning
    Sarif,
    /// For C, the routes from one location to its accesses
    Svg,
    /// The same for Graphviz
    Dot,
    /// The same for LaTeX
    Tikz,
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    program: ProgramFile,
    /// How to print the answer
    #[arg(short, long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// For C, a folder in which to seek headers
    #[arg(short = 'I', value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// For C, a macro to define
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// The location that a picture is of [default: the first that may race]
    #[arg(long, value_name = "NAME")]
    location: Option<String>,
}

pub fn answer(options: Options, output: &mut Output) -> io::Result<Status> {
    let input = options.program.read()?;
    let checked = (input.language == Language::C).then(|| check_c(&options, &input));
    let mut report = match &checked {
        Some(checked) => checked.report().clone(),
        None => progress::during("looking for races", |listener| {
            input.source().races_with_progress(listener)
        }),
    };
    input.amend(&mut report.diagnostics);
    let picture = match options.format {
        Format::Json => return output.json(&report).map(|()| report.status),
        Format::Sarif => {
            return output.json(&report.sarif(&input.text, &input.name)).map(|()| report.status);
        }
        Format::Text => None,
        Format::Svg => Some(Export::Svg),
        Format::Dot => Some(Export::Dot),
        Format::Tikz => Some(Export::Tikz),
    };
    match (picture, checked) {
        _ if report.status == Status::Error => {}
        (None, _) => write_text(output, &input.text, &report)?,
        (Some(_), None) => {
            return Err(io::Error::other(
                "`races` draws only C: `ask` draws a race in other programs",
            ));
        }
        (Some(format), Some(checked)) => {
            match checked.export(options.location.as_deref().unwrap_or_default(), format) {
                Ok(picture) => write!(output, "{picture}")?,
                Err(error) => (report.status, report.diagnostics) = (Status::Error, vec![error]),
            }
        }
    }
    output.diagnostics(&input, &report.diagnostics).map(|()| report.status)
}

fn check_c(options: &Options, input: &Input) -> CheckedC {
    let find = |include: labelflow::Include| {
        headers::find(include, &options.program.file, &options.folders)
    };
    let defines =
        options.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")));
    let source =
        defines.fold(CSource::new(&input.text), |source, (name, value)| source.define(name, value));
    let source = source.headers(&find);
    progress::during("looking for races", |listener| source.check_with_progress(listener))
}

/// Such as `3:14`, or `queue.h:3:14`.
fn position(file: &Option<String>, line: u32, column: u32) -> String {
    file.iter().map(|file| visible(file) + ":").chain([format!("{line}:{column}")]).collect()
}

fn write_text(output: &mut Output, source: &str, report: &RaceReport) -> io::Result<()> {
    let (labels, is_c) = (Labels::new(&report.labels), report.language == Language::C);
    writeln!(output, "{}", report.summary())?;
    let mut locations: Vec<&Location> = report.locations.iter().collect();
    if is_c {
        writeln!(output, "{ASSUMED_OF_C}")?;
        locations.retain(|location| location.shared);
        locations.sort_by_key(|location| !location.race);
    }
    let title =
        |it: &Location| format!("{} at {}", it.text, position(&it.file, it.line, it.column));
    let width = column_width(locations.iter().map(|location| title(location).chars().count()));
    for (index, location) in locations.iter().enumerate() {
        let name = |lock: &String| if is_c { format!("`{lock}`") } else { labels.quoted(lock) };
        let guards: Vec<_> = location.guarded_by.iter().map(name).collect();
        let mut verdict =
            if location.race { "RACE".to_owned() } else { location.verdict(&guards.join(", ")) };
        if location.guarded_by != location.correlated
            || !location.guarded_by.is_empty() && !location.consistent && !is_c
        {
            let locks: Vec<_> = location.correlated.iter().map(name).collect();
            let how = if location.consistent { "consistently" } else { "not consistently" };
            verdict += &format!("; correlated with {}, {how}", locks.join(", "));
        }
        writeln!(
            output,
            "{}  {:width$}   {verdict}",
            if index == 0 { "\n" } else { "" },
            title(location)
        )?;
    }
    for location in locations {
        if let Some(race) = &location.evidence {
            writeln!(output, "\n{}", location.message)?;
            write_race(output, source, race)?;
            write_others(output, location, race)?;
        }
    }
    if !report.assumptions.is_empty() {
        writeln!(output, "\nAlso assumed:")?;
    }
    write_assumptions(output, &report.assumptions)
}

/// The racing accesses that the evidence leaves out.
fn write_others(output: &mut Output, location: &Location, race: &Race) -> io::Result<()> {
    let is_shown = |line, column| {
        race.accesses.iter().any(|it| (it.place.line, it.place.column) == (line, column))
    };
    let others = location.racing.iter().filter(|it| !is_shown(it.line, it.column));
    let others: Vec<_> = others.map(|it| position(&it.file, it.line, it.column)).collect();
    if others.is_empty() {
        Ok(())
    } else {
        writeln!(output, "  It may also race at {}.", some_of(&others))
    }
}

fn some_of(places: &[String]) -> String {
    let more = (places.len() > LISTED)
        .then(|| format!(" and {}", count(places.len() - LISTED, "more place")));
    places[..places.len().min(LISTED)].join(", ") + &more.unwrap_or_default()
}

/// Each once, with all its places.
fn write_assumptions(output: &mut Output, assumptions: &[Related]) -> io::Result<()> {
    let mut grouped = indexmap::IndexMap::<&str, Vec<String>>::new();
    for place in assumptions {
        grouped.entry(&place.message).or_default().push(position(
            &place.file,
            place.line,
            place.column,
        ));
    }
    grouped
        .iter()
        .try_for_each(|(message, places)| writeln!(output, "  {}: {message}", some_of(places)))
}

fn write_race(output: &mut Output, source: &str, race: &Race) -> io::Result<()> {
    let at = |file: &Option<String>, (line, column), span: Span, message: &str| match file {
        Some(_) => format!("{}: {message}", position(file, line, column)),
        None => format!("{line}:{column} `{}`: {message}", excerpt::inline(source, span)),
    };
    let placed =
        |place: &Related| at(&place.file, (place.line, place.column), place.span, &place.message);
    writeln!(output, "  {}", placed(&race.fork))?;
    for access in &race.accesses {
        writeln!(output, "  {}", placed(&access.place))?;
        for detail in access.held.iter().map(|lock| &lock.place).chain(&access.context) {
            match detail.span == access.place.span && detail.file.is_none() {
                true => writeln!(output, "      {}", detail.message)?,
                false => writeln!(output, "      {}", placed(detail))?,
            }
        }
    }
    let Some(cause) = &race.cause else { return Ok(()) };
    writeln!(
        output,
        "  Cause: {}",
        at(&cause.file, (cause.line, cause.column), cause.span, &cause.message)
    )?;
    for place in &cause.related {
        writeln!(output, "      {}", placed(place))?;
    }
    writeln!(output, "  Help: {}", cause.help)
}
