//! Which locations are shared, which locks guard them, and where they may race.

use std::rc::Rc;

use labelflow::{Access, Analysis, Code, Diagnostic, Location, Race, Related, Status};
use serde::{Deserialize, Serialize};
use yew::prelude::*;

use super::{Panel, answered, omitted};
use crate::engine::{Capped, Program, Question, Session, use_answer};
use crate::text::{count, excerpt, hint, number, prose, some_of};
use crate::workbench::{Action, Bench, BenchProps, Pointer};

const LOCATIONS: usize = 60;
const GUARDS: usize = 6;
const EXCERPT: usize = 26;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct FindRaces(Rc<str>);

#[derive(Serialize, Deserialize)]
pub struct Found {
    summary: String,
    /// Races first, then guarded locations, then the rest.
    locations: Capped<Row>,
    notes: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    location: Location,
    run: Option<Trial>,
}

/// What a run makes of an alarm.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Trial {
    Reached,
    Impossible,
    Undecided,
}

impl Question for FindRaces {
    type Answer = Found;

    fn answer(self, session: &mut Session) -> Result<Found, Diagnostic> {
        let FindRaces(source) = self;
        let analyzed =
            session.analyzed(&Program { source: source.clone(), analysis: Analysis::Cfl });
        let report = analyzed.races();
        if report.status == Status::Error {
            return Err(report.diagnostics[0].clone());
        }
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
        let summary = format!("{alarms} among {total}, {} shared.", number(shared));

        let run = (races > 0).then(|| session.run(&source));
        let trial = |location: &Location| {
            let run = run.as_ref().filter(|_| location.race)?;
            Some(match run.races.iter().any(|race| race.location == location.name) {
                true => Trial::Reached,
                false if run.exhaustive => Trial::Impossible,
                false => Trial::Undecided,
            })
        };
        locations.sort_by_key(|location| (!location.race, !location.shared));
        let locations = Capped::mapped(locations, LOCATIONS, |location| Row {
            run: trial(&location),
            location,
        });
        Ok(Found { summary, locations, notes })
    }
}

#[component]
pub fn RacesPanel(BenchProps { bench }: &BenchProps) -> Html {
    let reply = use_answer(&bench.engine, bench.program().map(|program| FindRaces(program.source)));
    let source = reply.question().map_or("", |asked| &asked.0);
    let view = View { bench, source };
    answered(bench, &reply, |found| {
        if found.locations.total() == 0 {
            return hint(
                "This program has no `ref`, so nothing can race. The examples under Locks do.",
            );
        }
        html! {
            <>
                <p>{ &found.summary }</p>
                <ul class="race-list">{ for found.locations.items.iter().map(|row| view.row(row)) }</ul>
                { omitted(&found.locations, "location") }
                { for found.notes.iter().map(|note| hint(note)) }
                <div class="panel-foot">
                    if bench.state.program.analysis == Analysis::Cfl {
                        { hint("In the graph, `X ▷ L` says that X is accessed with L held. Hover an expression for its effects.") }
                    } else {
                        { hint("Races are always found with `cfl`. Choose it to see the correlations in the graph.") }
                    }
                </div>
            </>
        }
    })
}

struct View<'a> {
    bench: &'a Bench,
    /// The text that the answer is about.
    source: &'a str,
}

impl View<'_> {
    fn row(&self, Row { location, run }: &Row) -> Html {
        let guards = some_of(location.guarded_by.iter().map(|lock| format!("`{lock}`")), GUARDS);
        let (verdict, words) = match (location.shared, location.race) {
            (false, _) => ("local", "not shared".to_owned()),
            (true, false) => ("guarded", format!("guarded by {guards}")),
            (true, true) => ("race", "may race".to_owned()),
        };
        let forks = location.forks.iter().map(|fork| fork.span);
        let name = Pointer {
            source: [location.span].into_iter().chain(forks).collect(),
            ..Pointer::to(location.span)
        };
        html! {
            <li data-location={location.name.clone()} data-verdict={verdict}>
                { name.around(self.bench, html! { <code class="constructor">{ &location.name }</code> }) }
                <div>
                    <p>
                        <strong class="race-verdict">{ prose(&words) }</strong>
                        <span class="reason">{ run.map_or_else(|| location.message.as_str().into(), |run| self.trial(run)) }</span>
                    </p>
                    { for location.evidence.iter().map(|race| self.race(race)) }
                </div>
            </li>
        }
    }

    fn trial(&self, trial: Trial) -> Html {
        match trial {
            Trial::Reached => html! {
                <>
                    { "A run really reaches it: " }
                    <button type="button" class="link" onclick={self.bench.on(Action::Show(Panel::Run))}>{ "see the schedule" }</button>
                </>
            },
            Trial::Impossible => "A false alarm: no execution has this race.".into(),
            Trial::Undecided => {
                "The run was cut off before it could confirm this or rule it out.".into()
            }
        }
    }

    fn race(&self, race: &Race) -> Html {
        html! {
            <>
                <ol class="evidence">
                    <li>{ self.place(&race.fork) }</li>
                    { for race.accesses.iter().map(|access| self.access(access)) }
                </ol>
                { for race.help.iter().map(|help| hint(help)) }
            </>
        }
    }

    fn access(&self, access: &Access) -> Html {
        let details = access.held.iter().map(|lock| &lock.place).chain(&access.context);
        let item = |detail: &Related| match detail.span == access.place.span {
            true => html! { <li>{ &detail.message }</li> },
            false => html! { <li>{ self.place(detail) }</li> },
        };
        let details: Vec<_> = details.map(item).collect();
        html! {
            <li>
                { self.place(&access.place) }
                if !details.is_empty() {
                    <ul>{ for details }</ul>
                }
            </li>
        }
    }

    fn place(&self, Related { message, span, .. }: &Related) -> Html {
        let text = excerpt(self.source.get(span.range()).unwrap_or_default(), EXCERPT);
        let pointer = Pointer::to(*span);
        html! { <>{ pointer.around(self.bench, html! { <code>{ text }</code> }) }{ " " }{ message }</> }
    }
}
