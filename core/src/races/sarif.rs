//! A report on races in SARIF 2.1.0, the format that editors and code scanning read.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::ser::{Serialize, Serializer};

use super::report::{ASSUMED_OF_C, Location, RaceReport};
use crate::diagnostic::{Diagnostic, Related, Severity, Status};
use crate::language::Language;
use crate::source::{Lines, Span};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// A SARIF log. Serialize it as JSON.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Sarif(Json);

#[derive(Clone, Debug)]
enum Json {
    Flag(bool),
    Number(u32),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(&'static str, Json)>),
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Json::Flag(flag) => flag.serialize(serializer),
            Json::Number(number) => number.serialize(serializer),
            Json::Text(text) => text.serialize(serializer),
            Json::List(items) => items.serialize(serializer),
            Json::Object(fields) => {
                serializer.collect_map(fields.iter().map(|(name, it)| (name, it)))
            }
        }
    }
}

fn object<const N: usize>(fields: [(&'static str, Json); N]) -> Json {
    Json::Object(fields.into())
}

fn text(text: &str) -> Json {
    Json::Text(text.to_owned())
}

fn list(items: impl IntoIterator<Item = Json>) -> Json {
    Json::List(items.into_iter().collect())
}

/// In a message, square brackets would make a link.
fn message(words: &str) -> Json {
    object([("text", text(&words.replace('[', "\\[").replace(']', "\\]")))])
}

struct Writer<'a> {
    path: &'a str,
    lines: Lines<'a>,
}

fn place(message: &str, (line, column, span): (u32, u32, Span), file: &Option<String>) -> Related {
    Related { message: message.to_owned(), line, column, span, file: file.clone() }
}

impl RaceReport {
    /// The report as a SARIF log, with one result for each location that may race. `source` is the
    /// program's text, and `path` its file.
    pub fn sarif(&self, source: &str, path: &str) -> Sarif {
        let writer = Writer { path, lines: Lines::new(source) };
        let rule = object([
            ("id", text("race")),
            (
                "shortDescription",
                message("Two threads may access one location at once, one of them writing"),
            ),
        ]);
        let driver = object([
            ("name", text("labelflow")),
            ("version", text(env!("CARGO_PKG_VERSION"))),
            ("rules", list([rule])),
        ]);
        let notice = |level: &str, at: &Related| {
            object([
                ("level", text(level)),
                ("message", message(&at.message)),
                ("locations", list([writer.location(at)])),
            ])
        };
        let diagnostics = self.diagnostics.iter().map(
            |Diagnostic { severity, message, line, column, span, .. }| {
                let level = match severity {
                    Severity::Error => "error",
                    Severity::Warning => "warning",
                    Severity::Note => "note",
                };
                notice(level, &place(message, (*line, *column, *span), &None))
            },
        );
        let general = (self.language == Language::C)
            .then(|| object([("level", text("note")), ("message", message(ASSUMED_OF_C))]));
        let assumptions =
            general.into_iter().chain(self.assumptions.iter().map(|at| notice("note", at)));
        let invocation = object([
            ("executionSuccessful", Json::Flag(self.status != Status::Error)),
            ("toolExecutionNotifications", list(diagnostics.chain(assumptions))),
        ]);
        let run = object([
            ("tool", object([("driver", driver)])),
            ("columnKind", text("unicodeCodePoints")),
            ("invocations", list([invocation])),
            ("results", list(self.locations.iter().filter_map(|location| writer.result(location)))),
        ]);
        Sarif(object([
            ("$schema", text(SCHEMA)),
            ("version", text("2.1.0")),
            ("runs", list([run])),
        ]))
    }
}

impl Writer<'_> {
    fn location(&self, at: &Related) -> Json {
        let mut region =
            vec![("startLine", Json::Number(at.line)), ("startColumn", Json::Number(at.column))];
        if at.file.is_none() {
            let (line, column) = self.lines.locate(at.span.end);
            region.extend([("endLine", Json::Number(line)), ("endColumn", Json::Number(column))]);
        }
        let path = at.file.as_deref().unwrap_or(self.path).replace('\\', "/");
        let artifact =
            object([("uri", Json::Text(utf8_percent_encode(&path, ESCAPED_IN_PATHS).collect()))]);
        let physical = object([("artifactLocation", artifact), ("region", Json::Object(region))]);
        object([("physicalLocation", physical), ("message", message(&at.message))])
    }

    fn result(&self, location: &Location) -> Option<Json> {
        let (race, own) = (location.evidence.as_ref()?, &location.text);
        let cause = race.cause.as_ref()?;
        let thread = |access: &super::report::Access| {
            let steps = access
                .context
                .iter()
                .chain(access.held.iter().map(|lock| &lock.place))
                .chain([&access.place]);
            object([(
                "locations",
                list(steps.map(|step| object([("location", self.location(step))]))),
            )])
        };
        let racing = location.racing.iter().map(|it| {
            place(
                &format!("this {} `{own}`", if it.writes { "writes" } else { "reads" }),
                (it.line, it.column, it.span),
                &it.file,
            )
        });
        let mut related: Vec<Related> = [race.fork.clone()].into_iter().chain(racing).collect();
        related.dedup_by(|one, other| {
            (one.line, one.column, &one.message) == (other.line, other.column, &other.message)
        });
        let at = place(&cause.message, (cause.line, cause.column, cause.span), &cause.file);
        Some(object([
            ("ruleId", text("race")),
            ("level", text("warning")),
            ("message", message(&format!("`{own}` may race: {}. {}", cause.message, cause.help))),
            ("locations", list([self.location(&at)])),
            ("relatedLocations", list(related.iter().map(|place| self.location(place)))),
            (
                "codeFlows",
                list([object([("threadFlows", list(race.accesses.iter().map(thread)))])]),
            ),
        ]))
    }
}
