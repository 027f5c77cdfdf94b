//! What the panels draw alike.

use labelflow_worker::wording::count;
use labelflow_worker::{Capped, Question};
use yew::prelude::*;

use crate::engine::{Failure, Reply};
use crate::text::hint;
use crate::workspace::{Workspace, status};

/// Draws an answer. While the program has an error the last answer stays, dimmed.
pub fn answered<Q: Question>(
    workspace: &Workspace,
    reply: &Reply<Q>,
    draw: impl FnOnce(&Q::Answer) -> Html,
) -> Html {
    frame(workspace, reply.failure.as_ref(), reply.answer().map(|answer| draw(answer)))
}

fn frame(workspace: &Workspace, failure: Option<&Failure>, contents: Option<Html>) -> Html {
    let is_own_failure =
        |failure: &&Failure| !(matches!(failure, Failure::Refused(_)) && workspace.has_error());
    if let Some(failure) = failure.filter(is_own_failure) {
        return status::failure(failure, &workspace.retry);
    }
    let stale = failure.is_some() || workspace.is_behind();
    match contents {
        Some(contents) => html! {
            <div class={classes!("answer", stale.then_some("outdated"))} inert={stale}>{ contents }</div>
        },
        None if failure.is_some() => hint("This appears once the program has no error."),
        None if workspace.checked.failure.is_some() => hint("The program has not been analysed."),
        None => hint("Working…"),
    }
}

/// Says how much of a list is not drawn.
pub fn omitted<T>(list: &Capped<T>, noun: &str) -> Html {
    omitted_count(list.omitted, noun)
}

pub fn omitted_count(omitted: usize, noun: &str) -> Html {
    let more = count(omitted as u64, &format!("more {noun}"));
    if omitted == 0 { Html::default() } else { hint(&format!("… and {more}.")) }
}

/// The switch between flows of written labels and all flows, if they differ.
pub fn unnamed_switch(unnamed: usize, shown: &UseStateHandle<bool>) -> Html {
    let (checked, set) = (**shown, shown.setter());
    html! {
        if unnamed > 0 {
            <label class="hint switch">
                <input type="checkbox" {checked} onchange={move |_| set.set(!checked)} />
                { format!("Show {} of unnamed labels", count(unnamed as u64, "flow")) }
            </label>
        }
    }
}
