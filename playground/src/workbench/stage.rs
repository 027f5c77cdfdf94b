//! The graph's pane.

use labelflow::internal::Topic;
use labelflow::internal::figure::{self, FigureKind};
use labelflow_lessons::Panel;
use labelflow_worker::Pair;
use yew::prelude::*;

use super::rewritten::Rewritten;
use crate::engine::Failure;
use crate::figure::{GraphView, Lit, Picked, Stepper};
use crate::listener::use_listener;
use crate::workspace::{Action, Asking, Workspace, status};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    pub global_keys: bool,
}

#[component]
pub fn Stage(&Props { ref workspace, global_keys }: &Props) -> Html {
    match workspace.state.purpose() {
        Some(_) => html! { <Rewritten {workspace} {global_keys} /> },
        None => html! { <Graph {workspace} {global_keys} /> },
    }
}

#[component]
fn Graph(Props { workspace, global_keys }: &Props) -> Html {
    let stale = workspace.drawn.failure.is_some() || workspace.is_behind();
    let is_current = workspace.figure().is_some();
    let kind = workspace.drawn.answer().map(|figure| figure.kind);
    let last = workspace.drawn.answer().map_or(0, |figure| figure.steps.len());

    let (now, dispatch) = (workspace.clone(), workspace.dispatch.clone());
    let on_step = use_listener(Callback::from(move |step: usize| {
        // A step ends the explaining of a pair, but the tree that the pair asked for must stay.
        if now.state.pair.is_some() && kind == Some(FigureKind::Trees) {
            dispatch.emit(Action::Ask(now.state.question()));
        }
        dispatch.emit(Action::Step(Some(step).filter(|&step| step < last)));
    }));
    let on_step_into = use_callback(workspace.dispatch.clone(), |site, dispatch| {
        dispatch.emit(Action::StepInto(site))
    });
    // The spans of an earlier text would light the wrong characters.
    let dispatch = workspace.dispatch.clone();
    let on_point = use_listener(Callback::from(move |spans: Vec<_>| {
        if is_current {
            dispatch.emit(Action::Point(spans.into()));
        }
    }));
    let on_pick = use_callback(
        (workspace.dispatch.clone(), workspace.editor.clone()),
        |picked, (dispatch, editor)| match picked {
            Picked::Flow { from, to } => dispatch.emit(Action::Explain(Some((from, to)))),
            Picked::View(view) => dispatch.emit(Action::View(view)),
            Picked::Map => dispatch.emit(Action::Ask(Asking::drawn(Topic::Map))),
            Picked::Whole => dispatch.emit(Action::DrawWhole),
            Picked::Room(room) => dispatch.emit(Action::Room(room)),
            Picked::Part(figure::Action::Ask(topic)) => {
                dispatch.emit(Action::Ask(Asking::drawn(topic)))
            }
            Picked::Part(figure::Action::Toggle(site)) => dispatch.emit(Action::Toggle(site)),
            Picked::Part(figure::Action::Choose(name)) => dispatch.emit(Action::Follow(name)),
            Picked::Source(span) => editor.with(move |editor| editor.move_cursor(span.start)),
        },
    );

    let followed = workspace.followed().map(|(edges, _)| Lit::Edges(edges));
    let lit = match (&workspace.state.pointing.graph, followed) {
        _ if !is_current => Lit::Nothing,
        (Lit::Nothing, Some(path)) => path,
        // The pointer is still on the pair that was clicked, which may have no flow to light.
        (Lit::Flow { from, to }, Some(path))
            if workspace.state.pair == Some((from.clone(), to.clone())) =>
        {
            path
        }
        (pointed, _) => pointed.clone(),
    };
    // While an edit is being drawn, the cursor's lights stay as they were.
    let cursor = use_mut_ref(|| None);
    if is_current {
        *cursor.borrow_mut() = workspace.state.cursor;
    }
    let cursor = *cursor.borrow();
    let missed = workspace
        .missed
        .answer()
        .map_or(Vec::new(), |missed| missed.iter().map(Pair::names).collect());
    let failure = workspace.checked.failure.as_ref().or(workspace.drawn.failure.as_ref());
    // The program's own error is shown under the editor, once its check is in.
    let may_have_error = workspace.has_error() || workspace.checked.current().is_none();
    let failure =
        failure.filter(|failure| !(matches!(failure, Failure::Refused(_)) && may_have_error));
    html! {
        <section class="stage" aria-label="Flow graph">
            <div class="stage-notices">
                { status::progress(&workspace.engine, workspace.activity) }
                if let Some(failure) = failure {
                    { status::failure(failure, &workspace.retry) }
                } else if workspace.has_error() && workspace.drawn.answer().is_some() {
                    <p class="status">{ "The program has an error. This is its last good graph." }</p>
                }
            </div>
            if let Some(figure) = workspace.drawn.answer() {
                <GraphView {figure} step={workspace.step()} {lit} {missed} {stale}
                    {cursor} on_point={&on_point} {on_pick} />
                if figure.kind != FigureKind::Map {
                    <Stepper {figure} step={workspace.step()} {on_step} {on_step_into} {on_point} global_keys={*global_keys} />
                }
            } else if workspace.has_error() {
                <p class="stage-empty hint">
                    { "The graph appears once the program has no error." }
                    if has_steps_to_error(workspace) {
                        <br />
                        <button onclick={workspace.on(Action::Show(Panel::Shapes))}>{ "Step to this type error" }</button>
                    }
                </p>
            }
        </section>
    }
}

/// The Shapes panel steps through ML's inference, which may stop at something that `recursive` allows.
fn has_steps_to_error(workspace: &Workspace) -> bool {
    workspace.state.program.analysis != labelflow::Analysis::Recursive
        && workspace.checked.current().is_some_and(|verdict| !verdict.clash().is_empty())
}
