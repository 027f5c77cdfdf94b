//! Each package's type, with every position a toggle.

use std::rc::Rc;

use labelflow::internal::{PackageView, Piece, PositionView, Preview};
use labelflow_worker::questions::packages::{
    Annotate, Annotated, Choice, ListPackages, NAMED, effect,
};
use labelflow_worker::wording::some_of;
use yew::prelude::*;

use crate::engine::{Failure, Ticket, use_answer};
use crate::figure::Lit;
use crate::panels::omitted;
use crate::text::{marked, prose};
use crate::workspace::{Action, Workspace, WorkspaceProps, status};

/// What the line under the packages speaks of.
#[derive(Clone, PartialEq)]
enum Topic {
    /// A package, and a position in it.
    Position(u32, u32),
    Remark(String),
    Failed(Failure),
}

#[component]
pub fn Packages(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let wanted =
        workspace.has_error() || workspace.verdict().is_some_and(|verdict| verdict.has_packages);
    let reply =
        use_answer(&workspace.engine, workspace.program().filter(|_| wanted).map(ListPackages));
    // A topic holds only for the text that it was raised on.
    let topic = use_state(|| None::<(Rc<str>, Topic)>);
    let ticket = use_mut_ref(|| None::<Ticket>);
    let program = workspace.state.program.clone();
    let pending = ticket.clone();
    use_effect_with(program.clone(), move |_| drop(pending.take()));

    let Some(packages) = reply.answer() else { return awaited(workspace, reply.failure.as_ref()) };
    let is_current = reply.question().is_some_and(|asked| asked.0 == program);
    let raise = {
        let (topic, source) = (topic.setter(), program.source.clone());
        Callback::from(move |raised| topic.set(Some((source.clone(), raised))))
    };
    let choose = {
        let (workspace, topic, raise) = (workspace.clone(), topic.setter(), raise.clone());
        Callback::from(move |(package, choice): (u32, Choice)| {
            let (dispatch, topic, raise) =
                (workspace.dispatch.clone(), topic.clone(), raise.clone());
            let reply = move |outcome| match outcome {
                Ok(Annotated { source, remark }) => {
                    topic.set(remark.map(|remark| (source.clone(), Topic::Remark(remark))));
                    dispatch.emit(Action::Edit(source));
                }
                Err(failure) => raise.emit(Topic::Failed(failure)),
            };
            if is_current {
                ticket.replace(Some(
                    workspace.engine.ask(&Annotate(program.clone(), package, choice), reply),
                ));
            }
        })
    };
    let view = Toggles { workspace, raise, choose };
    let topic = topic.as_ref().filter(|(source, _)| *source == workspace.state.program.source);
    let stale = reply.failure.is_some() || workspace.is_behind();
    html! {
        <div class={classes!("packages", stale.then_some("outdated"))} inert={stale}
            role="group" aria-label="Packages">
            <div class="package-list">
                { for packages.items.iter().map(|package| view.package(package)) }
                { omitted(packages, "package") }
            </div>
            <div class="package-remark" role="status">
                { view.remark(&packages.items, topic.map(|(_, topic)| topic)) }
            </div>
        </div>
    }
}

/// Keeps the toggles' room while they are worked out, so that the graph does not move when they come.
fn awaited(workspace: &Workspace, failure: Option<&Failure>) -> Html {
    let has_packages = workspace.verdict().is_some_and(|verdict| verdict.has_packages);
    html! {
        if has_packages && !matches!(failure, Some(Failure::Refused(_))) {
            <div class="packages awaited">
                if let Some(failure) = failure {
                    { status::failure(failure, &workspace.retry) }
                } else {
                    <p class="hint fetching">{ "The packages' types will appear here." }</p>
                }
            </div>
        }
    }
}

struct Toggles<'a> {
    workspace: &'a Workspace,
    raise: Callback<Topic>,
    choose: Callback<(u32, Choice)>,
}

impl Toggles<'_> {
    fn package(&self, package: &PackageView) -> Html {
        let number = package.package;
        html! {
            <div class="package">
                <span class="package-name" onpointerenter={self.workspace.point(package.packs.clone(), Lit::Nothing)}
                    onpointerleave={self.workspace.unpoint()}>
                    { "Package " }<code>{ &package.name }</code>
                    if !package.written {
                        <span class="hint" title="The program has no annotation here, so labelflow searched for one">{ " (inferred)" }</span>
                    }
                </span>
                <code class="package-type">{ for package.pieces.iter().map(|piece| self.piece(package, piece)) }</code>
                <button type="button" title="Search for the annotation with the fewest flows, and write it"
                    onclick={self.choose.reform(move |_| (number, Choice::Suggest))}>{ "Suggest" }</button>
            </div>
        }
    }

    fn piece(&self, package: &PackageView, piece: &Piece) -> Html {
        let Some(view) = piece.position.and_then(|position| find(package, position)) else {
            return marked(&piece.text);
        };
        let (number, position) = (package.package, view.position);
        let (graph, warning) = match &view.preview {
            Preview::Escapes { edges, .. } => (Lit::Wrong(edges.clone()), ", would escape"),
            _ => (Lit::Nothing, ""),
        };
        let (raise, point) =
            (self.raise.clone(), self.workspace.point(package.packs.clone(), graph));
        let attend = Callback::from(move |()| {
            raise.emit(Topic::Position(number, position));
            point.emit(());
        });
        html! {
            <button type="button" class={classes!("position", (!warning.is_empty()).then_some("escapes"))}
                aria-pressed={view.bound.to_string()}
                onclick={self.choose.reform(move |_| (number, Choice::Toggle(vec![position])))}
                onpointerenter={attend.reform(|_| ())} onfocus={attend.reform(|_| ())}
                onpointerleave={self.workspace.unpoint()} onblur={self.workspace.unpoint()}>
                { marked(&piece.text) }
                <span class="visually-hidden">{ format!(" Bind {}{warning}", view.name) }</span>
            </button>
        }
    }

    fn remark(&self, packages: &[PackageView], topic: Option<&Topic>) -> Html {
        let preview = |number, position| {
            let package = packages.iter().find(|package| package.package == number)?;
            Some(self.preview(package, find(package, position)?))
        };
        let remark = topic.and_then(|topic| match topic {
            Topic::Position(package, position) => preview(*package, *position),
            Topic::Remark(remark) => Some(prose(remark)),
            Topic::Failed(failure) => Some(status::failure(failure, &self.workspace.retry)),
        });
        remark.unwrap_or_else(|| {
            "Click a position to bind or free its label. A wavy line warns that a label would escape: point at it to see how.".into()
        })
    }

    fn preview(&self, package: &PackageView, view: &PositionView) -> Html {
        let (verb, doing) = if view.bound { ("Free", "Freeing") } else { ("Bind", "Binding") };
        let says = |outcome: &str| prose(&format!("{doing} `{}` {outcome}. ", view.name));
        match &view.preview {
            Preview::Accepted(change) => says(&effect(change)),
            Preview::StillRejected => says("leaves the program rejected"),
            Preview::Unknown => says("has not been tried, since the program is large"),
            Preview::Escapes { labels, together, .. } => {
                let ends =
                    [labels.first(), labels.last()].map(|end| end.map_or("", String::as_str));
                let alone = if together.is_some() { "alone " } else { "" };
                let warning = says(&format!(
                    "{alone}would make a label escape, along `{} → {}`",
                    ends[0], ends[1]
                ));
                let number = package.package;
                let offer = together.as_ref().map(|(positions, change)| {
                    let choice = Choice::Toggle(positions.clone());
                    let names: Vec<_> = positions.iter().filter_map(|&each| find(package, each)).collect();
                    let names = some_of(names.iter().map(|each| each.name.clone()), NAMED);
                    html! {
                        <>
                            <button type="button" onclick={self.choose.reform(move |_| (number, choice.clone()))}>
                                { format!("{verb} {names} together") }
                            </button>
                            { prose(&format!(" {}.", effect(change))) }
                        </>
                    }
                });
                html! { <><span class="warning">{ warning }</span>{ offer }</> }
            }
        }
    }
}

fn find(package: &PackageView, position: u32) -> Option<&PositionView> {
    package.positions.iter().find(|view| view.position == position)
}
