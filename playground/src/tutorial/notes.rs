//! What the student is told of the keeping of their work.

use labelflow_lessons::progress::Edit;
use yew::prelude::*;

use super::progress::Progress;
use crate::browser::confirm;
use crate::drafts::{Saving, tell_of_dropping};

pub fn saving_note(progress: &Progress) -> Html {
    let note = match progress.saving() {
        Saving::Done(0) => return Html::default(),
        Saving::Done(dropped) => tell_of_dropping(dropped),
        Saving::Failed => "This browser is not saving your progress, so it will be lost when you \
            leave or reload the tutorial. Export it from the contents page."
            .to_owned(),
    };
    html! { <p class="notice problem" role="status">{ note }</p> }
}

/// Offers a text that another tab or an import has for the open program.
pub fn other_version(
    progress: &Progress,
    lesson: &str,
    edit: Edit,
    on_show: Callback<MouseEvent>,
) -> Html {
    let (progress, lesson) = (progress.clone(), lesson.to_owned());
    let on_delete = move |_| {
        if confirm("Delete the other version, and keep the one on show?") {
            progress.change(&lesson, |record| record.edits.retain(|other| *other != edit));
        }
    };
    html! {
        <div class="notice" role="status">
            <p>{ "You have another version of this program." }</p>
            <button type="button" onclick={on_show}>{ "Switch to it" }</button>
            <button type="button" class="quiet" onclick={on_delete}>{ "Delete it" }</button>
        </div>
    }
}
