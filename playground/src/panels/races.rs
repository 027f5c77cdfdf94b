//! Which locations are shared, which locks guard them, and where they may race.

use labelflow::internal::Topic;
use labelflow::{Access, Analysis, Cause, Diagnostic, Race, Related, Span};
use labelflow_lessons::Panel;
use labelflow_worker::Question;
use labelflow_worker::questions::races::{FindRaces, Row, Trial};
use labelflow_worker::wording::{excerpt, some_of};
use yew::prelude::*;

use super::common::{answered, omitted};
use crate::engine::use_answer;
use crate::text::{hint, prose};
use crate::workspace::{Action, Asking, Pointer, Workspace, WorkspaceProps};

const GUARDS: usize = 6;
const EXCERPT: usize = 26;

#[component]
pub fn RacesPanel(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let reply =
        use_answer(&workspace.engine, workspace.program().map(|program| FindRaces(program.text())));
    let source = reply.question().map_or("", |asked| &asked.0.source);
    let is_c = reply.question().is_some_and(Question::is_about_c);
    let view = View { workspace, source, is_c };
    answered(workspace, &reply, |found| {
        if found.locations.total() == 0 && !is_c {
            return hint(
                "This program has no `ref`, so nothing can race. The examples under Locks do.",
            );
        }
        html! {
            <>
                <p>{ &found.summary }</p>
                { for found.warnings.iter().map(|warning| view.warning(warning)) }
                <ul class="race-list">{ for found.locations.items.iter().map(|row| view.row(row)) }</ul>
                { omitted(&found.locations, "location") }
                if found.assumptions.total() > 0 {
                    <div class="evidence assumptions">
                        <p><strong>{ "Also assumed" }</strong></p>
                        <ul>{ for found.assumptions.items.iter().map(|place| html! { <li>{ view.place(place) }</li> }) }</ul>
                        { omitted(&found.assumptions, "assumption") }
                    </div>
                }
                { for found.notes.iter().map(|note| hint(note)) }
                <div class="panel-foot">
                    if is_c {
                        { hint("Choose a location to draw how its address reaches each access. `writes ▷ m` says that `m` is held there.") }
                    } else if workspace.state.program.analysis == Analysis::Cfl {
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
    workspace: &'a Workspace,
    /// The text that the answer is about.
    source: &'a str,
    is_c: bool,
}

impl View<'_> {
    fn row(&self, Row { location, guards, run }: &Row) -> Html {
        let guards = some_of(guards.iter().map(|lock| format!("`{lock}`")), GUARDS);
        let verdict = match (location.shared, location.race) {
            (false, _) => "local",
            (true, false) => "guarded",
            (true, true) => "race",
        };
        let (words, topic) = (location.verdict(&guards), Topic::Label(location.name.clone()));
        let forks = location.forks.iter().map(|fork| fork.span);
        let name = Pointer {
            source: [location.span].into_iter().chain(forks).collect(),
            onclick: self.is_c.then(|| self.workspace.on(Action::Ask(Asking::drawn(topic)))),
            ..Pointer::to(location.span)
        };
        html! {
            <li data-location={location.name.clone()} data-verdict={verdict}>
                { name.around(self.workspace, html! { <code class="constructor">{ &location.text }</code> }) }
                <div>
                    <p>
                        <strong class="race-verdict">{ prose(&words) }</strong>
                        <span class="reason">{ run.map_or_else(|| prose(&location.message), |run| self.trial(run)) }</span>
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
                    <button type="button" class="link" onclick={self.workspace.on(Action::Show(Panel::Run))}>{ "see the schedule" }</button>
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
                { for race.cause.iter().map(|cause| self.cause(cause)) }
                <ol class="evidence">
                    <li>{ self.place(&race.fork) }</li>
                    { for race.accesses.iter().map(|access| self.access(access)) }
                </ol>
            </>
        }
    }

    fn cause(&self, Cause { span, message, related, help, .. }: &Cause) -> Html {
        html! {
            <div class="evidence cause">
                <p><strong>{ "Cause" }</strong>{ " " }{ self.at(*span, message) }</p>
                { self.details(related, help) }
            </div>
        }
    }

    fn warning(&self, warning: &Diagnostic) -> Html {
        let Diagnostic { code, line, column, span, message, related, help, .. } = warning;
        let place = Pointer::to(*span).around(self.workspace, format!("{line}:{column}").into());
        html! {
            <div class="evidence caution" data-diagnostic={code.name()}>
                <p><strong>{ "Warning" }</strong>{ " at " }{ place }{ ": " }{ prose(message) }</p>
                { self.details(related, help.as_deref().unwrap_or_default()) }
            </div>
        }
    }

    fn details(&self, related: &[Related], help: &str) -> Html {
        html! {
            <>
                if !related.is_empty() {
                    <ul>{ for related.iter().map(|place| html! { <li>{ self.place(place) }</li> }) }</ul>
                }
                <p>{ prose(help) }</p>
            </>
        }
    }

    fn access(&self, access: &Access) -> Html {
        let details = access.held.iter().map(|lock| &lock.place).chain(&access.context);
        let item = |detail: &Related| match detail.span == access.place.span {
            true => html! { <li>{ prose(&detail.message) }</li> },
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

    fn place(&self, place: &Related) -> Html {
        self.at(place.span, &place.message)
    }

    fn at(&self, span: Span, message: &str) -> Html {
        let text = excerpt(self.source.get(span.range()).unwrap_or_default(), EXCERPT);
        let pointer = Pointer::to(span);
        html! { <>{ pointer.around(self.workspace, html! { <code>{ text }</code> }) }{ " " }{ prose(message) }</> }
    }
}
