//! An exercise: its question, the student's answer, and what the engine says of it.

use labelflow_lessons::check::{Leg, Mistake, Trail};
use labelflow_lessons::{Answer, Block, Exercise, Panel, RUN, Task};
use labelflow_worker::questions::exercise::{Judge, ListChoices};
use labelflow_worker::wording::count;
use web_sys::Element;
use yew::prelude::*;

use super::controls::{controls, use_picks};
use super::listing::{claims, listing, markup};
use super::live::{self, Place, PlaceProps, use_arrival, use_saved_workspace};
use crate::browser::reveal;
use crate::engine::use_answer;
use crate::text::{hint, prose};
use crate::workspace::{Action, State, status};

/// More at once would be a list to copy from, and not an explanation.
const MISTAKES_SHOWN: usize = 2;

/// What stands under the question. Without `open`, it is the live one.
pub fn exercise(exercise: &Exercise, place: Place, open: Option<Callback<MouseEvent>>) -> Html {
    let is_edit = matches!(exercise.task, Task::Edit(..));
    html! {
        <>
            if open.is_some() || !is_edit {
                { listing(exercise.setup.input()) }
            }
            if let Task::Edit(_, goal) = &exercise.task {
                <div class="goal"><span class="eyebrow">{ "Goal" }</span>{ claims(goal) }</div>
            }
            if let Some(onclick) = open {
                <p><button type="button" class="primary" {onclick}>{ "Start the exercise" }</button></p>
            } else {
                <Attempt {place} />
            }
        </>
    }
}

#[component]
fn Attempt(PlaceProps { place }: &PlaceProps) -> Html {
    let Block::Exercise(exercise) = place.block() else {
        unreachable!("only an exercise is attempted")
    };
    let is_edit = matches!(exercise.task, Task::Edit(..));
    let (workspace, notes) = use_saved_workspace(place);
    // The student starts where the work is.
    let (start, other) = (use_arrival(place), use_node_ref());
    let (form, pane) = if is_edit { (other, start) } else { (start, other) };

    let picked = use_picks(exercise);
    let answer = if is_edit {
        Answer::Program(workspace.state.program.source.to_string())
    } else {
        (*picked).clone()
    };
    let offered = use_answer(&workspace.engine, (!is_edit).then(|| ListChoices(exercise.clone())));
    let given = use_state(|| None);
    let judged =
        use_answer(&workspace.engine, (*given).clone().map(|given| Judge(exercise.clone(), given)));
    let is_right = judged.current().is_some_and(|mistakes| mistakes.is_empty());
    let (solved, id) = (place.clone(), exercise.id.clone());
    use_effect_with(is_right, move |&is_right| {
        if is_right {
            solved.progress.solve(&solved.lesson.name, id);
        }
    });

    let has_asked_to_see = use_state(|| false);
    let is_open =
        is_edit || *has_asked_to_see || place.progress.is_solved(&place.lesson.name, &exercise.id);
    // On a narrow screen, the workbench that a right answer opens pushes the verdict down.
    let (feedback, checks) = (use_node_ref(), use_state(|| 0_u32));
    let is_due = judged.current().is_some();
    use_effect_with(
        (feedback.clone(), *checks, is_due, is_right && is_open),
        move |(feedback, ..)| {
            feedback.cast::<Element>().filter(|_| is_due).inspect(reveal);
        },
    );
    let show = {
        let (dispatch, open, pane) =
            (workspace.dispatch.clone(), has_asked_to_see.setter(), pane.clone());
        let source = if is_edit {
            workspace.state.program.source.clone()
        } else {
            place.start().program.source
        };
        let (pins, language) = (workspace.state.pins.clone(), place.start().program.language);
        Callback::from(move |(analysis, pair)| {
            open.set(true);
            let (pins, panel) = (pins.clone(), Some(Panel::Flows));
            dispatch.emit(Action::Load(Box::new(State {
                pair: Some(pair),
                pins,
                panel,
                ..State::new(labelflow::Source::new(&source, language), analysis)
            })));
            pane.cast::<Element>().inspect(|pane| pane.scroll_into_view());
        })
    };
    let on_check = {
        let (given, answer) = (given.setter(), answer.clone());
        move |_| {
            given.set(Some(answer.clone()));
            checks.set(*checks + 1);
        }
    };
    let on_solution = match exercise.solution.clone() {
        Answer::Program(source) => workspace.on(Action::Edit(source.into())),
        solution => {
            let picked = picked.setter();
            Callback::from(move |_| picked.set(solution.clone()))
        }
    };

    // The verdict on an earlier answer stays as a guide, but must not pass for one on this.
    let is_earlier = given.as_ref() != Some(&answer);
    let verdict = match (judged.current(), judged.failure.as_ref().or(offered.failure.as_ref())) {
        (_, Some(failure)) => status::failure(failure, &workspace.retry),
        (Some(_), _) if is_right && is_earlier => Html::default(),
        (Some(_), _) if is_right => html! {
            <div class="verdict right prose">
                <p><strong>{ "Right." }</strong></p>{ exercise.after.as_ref().map(markup) }
            </div>
        },
        (Some(mistakes), _) => wrong(mistakes, is_earlier, &show),
        _ => Html::default(),
    };
    let contents = if is_open {
        live::workbench(&workspace, place)
    } else if matches!(&exercise.task, Task::Flows(judge) if judge == RUN) {
        live::no_graph()
    } else {
        live::constraints_only(&workspace)
    };
    html! {
        <>
            { live::pane(pane, contents) }
            <div class="attempt" ref={form} role="group" aria-label="Your answer" tabindex="-1">
                { match offered.answer().map(AsRef::as_ref) {
                    Some(Ok(choices)) => controls(&exercise.task, choices, &picked),
                    Some(Err(problem)) => html! { <p class="warning">{ prose(problem) }</p> },
                    None if is_edit => hint("Edit the live program, and then check it."),
                    None => Html::default(),
                } }
                <p class="actions">
                    <button type="button" class="primary" onclick={on_check}>{ "Check" }</button>
                    if given.is_some() && !is_right {
                        <button type="button" onclick={on_solution}>{ "Fill in a solution" }</button>
                    }
                </p>
                <div class="feedback" ref={feedback} role="status">{ verdict }</div>
                { notes }
                if let Some(text) = &exercise.hint {
                    <details class="prose"><summary>{ "Hint" }</summary>{ markup(text) }</details>
                }
            </div>
        </>
    }
}

type Show = Callback<(labelflow::Analysis, (String, String))>;

fn wrong(mistakes: &[Mistake], is_earlier: bool, show: &Show) -> Html {
    let more = mistakes.len().saturating_sub(MISTAKES_SHOWN);
    html! {
        <div class={classes!("verdict", "wrong", is_earlier.then_some("earlier"))}>
            <p><strong>{ if is_earlier { "When you last checked:" } else { "Not quite." } }</strong></p>
            for mistake in mistakes.iter().take(MISTAKES_SHOWN) {
                <div class="mistake">
                    <p>{ prose(&mistake.message) }</p>
                    { mistake.trail.as_ref().map(trail) }
                    if let Some(why) = mistake.why.clone() {
                        <button type="button" onclick={show.reform(move |_| why.clone())}>{ "Show it on the graph" }</button>
                    }
                </div>
            }
            if more > 0 {
                { hint(&format!("And {}.", count(more as u64, "more difference"))) }
            }
        </div>
    }
}

fn trail(Trail { start, legs }: &Trail) -> Html {
    let leg = |Leg { caption, clashes, to }: &Leg| {
        html! {
            <span class="trail-leg">
                <span class={classes!("trail-arrow", clashes.then_some("clash"))} translate="no">{ caption }</span>
                <span class="visually-hidden">{ if *clashes { ", which clashes, to " } else { " to " } }</span>
                <code>{ to }</code>
            </span>
        }
    };
    html! { <p class="trail"><code>{ start }</code>{ for legs.iter().map(leg) }</p> }
}
