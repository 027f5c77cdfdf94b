//! The answers about C. They have the types of those about other programs, so the same views draw them.

use labelflow::internal::figure::{Figure, Question};
use labelflow::internal::{ASSUMED_OF_C, OrderBy, not_for_c, set_of};
use labelflow::{CheckedC, Code, Diagnostic, Progress, Status};
use labelflow_lessons::check::in_c;
use serde::Serialize;

use crate::capped::Capped;
use crate::dispatch::AnyQuestion;
use crate::questions::arrows::{Aim, Aimed};
use crate::questions::check::{Check, Verdict};
use crate::questions::draw::Draw;
use crate::questions::exercise::{Judge, ListChoices};
use crate::questions::export::{AsJson, AsPicture};
use crate::questions::hover::Description;
use crate::questions::races::{FindRaces, Found, LOCATIONS, Row};
use crate::session::{Cache, Session};

/// The racing accesses that the editor marks, and the notes under it.
const MARKS: usize = 500;
const NOTES: usize = 4;

/// The same as [`respond`](crate::respond), for a question that is about C.
pub fn respond_in_c(
    question: &[u8],
    cache: &mut Cache,
    on_progress: &mut dyn FnMut(Progress),
) -> postcard::Result<Vec<u8>> {
    fn reply(answer: Result<impl Serialize, Diagnostic>) -> postcard::Result<Vec<u8>> {
        postcard::to_allocvec(&answer)
    }
    let session = &mut Session::new(cache, on_progress);
    match postcard::from_bytes(question)? {
        AnyQuestion::Check(Check(program)) => reply(Ok(verdict(&session.checked(&program.source)))),
        AnyQuestion::Draw(draw) => reply(figure(draw, session)),
        AnyQuestion::Aim(Aim(program, topic)) => {
            let arrows = session.checked(&program.source).arrows_of(&topic).ok();
            reply(Ok(arrows.map(|arrows| Aimed { arrows, omitted: [0; 2], named: None })))
        }
        AnyQuestion::FindRaces(FindRaces(text)) => reply(found(&session.checked(&text.source))),
        AnyQuestion::AsPicture(AsPicture(draw, format, step)) => {
            reply(figure(draw, session).map(|it| it.export(format, step)))
        }
        AnyQuestion::AsJson(AsJson(program)) => {
            let json = serde_json::to_string_pretty(session.checked(&program.source).report());
            reply(Ok(json.expect("a report is plain data") + "\n"))
        }
        AnyQuestion::Describe(_) => reply(Ok(None::<Description>)),
        AnyQuestion::ListChoices(ListChoices(exercise)) => {
            reply(Ok(in_c::choices(&exercise.setup)))
        }
        AnyQuestion::Judge(Judge(exercise, answer)) => reply(Ok(in_c::check(&exercise, &answer))),
        _ => reply(Err::<(), _>(not_for_c())),
    }
}

fn verdict(checked: &CheckedC) -> Verdict {
    let report = checked.report();
    let racing =
        report.locations.iter().flat_map(|location| &location.racing).map(|access| access.span);
    Verdict {
        status: report.status,
        diagnostics: report.diagnostics.iter().take(NOTES).cloned().collect(),
        has_packages: false,
        has_unmarked_types: false,
        suits: None,
        unreached: Vec::new(),
        racing: set_of(racing).into_iter().take(MARKS).collect(),
    }
}

/// If what was asked about has gone, the most telling location is drawn.
fn figure(Draw { program, request }: Draw, session: &mut Session) -> Result<Figure, Diagnostic> {
    let (checked, question) =
        (session.checked(&program.source), request.question.unwrap_or_default());
    checked.figure(&question).or_else(|lost| match lost.code {
        Code::Label => checked.figure(&Question { room: question.room, ..Question::default() }),
        _ => Err(lost),
    })
}

fn found(checked: &CheckedC) -> Result<Found, Diagnostic> {
    let report = checked.report();
    if report.status == Status::Error {
        return Err(report.diagnostics[0].clone());
    }
    let mut shared: Vec<_> = report.locations.iter().filter(|location| location.shared).collect();
    shared.order_by_key(|location| !location.race);
    let row = |location: &labelflow::Location| Row {
        guards: location.guarded_by.clone(),
        location: location.clone(),
        run: None,
    };
    let mut said = std::collections::BTreeSet::new();
    let assumptions = report.assumptions.iter().filter(|place| said.insert(&place.message));
    let notes = report
        .diagnostics
        .iter()
        .skip(NOTES)
        .map(|note| format!("Note at line {}: {}.", note.line, note.message));
    Ok(Found {
        summary: format!("{} {ASSUMED_OF_C}", report.summary()),
        locations: Capped::mapped(shared, LOCATIONS, row),
        notes: notes.collect(),
        warnings: Vec::new(),
        assumptions: Capped::mapped(assumptions, LOCATIONS, Clone::clone),
    })
}
