//! Long work, and work that ended without an answer.

use labelflow_worker::wording::number;
use yew::prelude::*;

use crate::engine::{Activity, Engine, Failure};
use crate::text::prose;

/// What the engine is doing, with a way to stop it, once it has taken long enough to matter.
pub fn progress(engine: &Engine, activity: Activity) -> Html {
    let progress = match activity {
        Activity::Quiet => return Html::default(),
        Activity::Fetching => return fetching(),
        Activity::Slow(progress) => progress,
    };
    let engine = engine.clone();
    let stage =
        progress.map_or(String::new(), |progress| format!(": {}", progress.stage.describe()));
    let millions = progress.map_or(0, |progress| progress.work / 1_000_000);
    html! {
        <div class="status">
            <progress aria-label="Working" />
            <p role="status">{ format!("Working{stage}…") }</p>
            if millions > 0 {
                <span class="hint">{ format!("{} million steps", number(millions)) }</span>
            }
            <button type="button" onclick={move |_| engine.stop()}>{ "Stop" }</button>
        </div>
    }
}

fn fetching() -> Html {
    html! {
        <div class="status fetching">
            <progress aria-label="Loading" />
            <p role="status">{ "Loading the rest of labelflow…" }</p>
        </div>
    }
}

pub fn failure(failure: &Failure, retry: &Callback<()>) -> Html {
    if let Failure::Refused(why) = failure {
        return html! {
            <p class="refusal" data-diagnostic={why.code.name()}>
                { "Not shown: " }{ prose(&why.message) }{ ". " }{ prose(why.help.as_deref().unwrap_or_default()) }
            </p>
        };
    }
    html! {
        <div class="status">
            <p role="alert">{ failure.to_string() }</p>
            <button type="button" onclick={retry.reform(|_| ())}>{ "Try again" }</button>
        </div>
    }
}
