//! Suggest, for a program whose declared types are not marked as existential.

use labelflow_worker::Program;
use labelflow_worker::questions::marks::{Gain, SuggestMarks};
use yew::prelude::*;

use crate::engine::use_answer;
use crate::text::prose;
use crate::workspace::{Action, WorkspaceProps, status};

#[component]
pub fn Marks(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    // Each type costs an analysis, so the question is asked of one text, and only on a click.
    let asked = use_state(|| None::<Program>);
    let program = workspace.state.program.clone();
    let question = (*asked).clone().filter(|asked| *asked == program).map(SuggestMarks);
    let is_asked = question.is_some();
    let reply = use_answer(&workspace.engine, question);
    if !workspace.verdict().is_some_and(|it| it.has_unmarked_types && !it.has_packages) {
        return Html::default();
    }
    let offer = |Gain { name, remark, marked }: &Gain| {
        html! {
            <p>
                <span>{ prose(remark) }</span>
                <button type="button" aria-label={format!("Mark {name}")} onclick={workspace.on(Action::Edit(marked.clone()))}>{ "Mark it" }</button>
            </p>
        }
    };
    let news = match (reply.current().filter(|_| is_asked), &reply.failure) {
        (Some(gains), _) if gains.is_empty() => {
            prose("No type would remove a flow if it were marked `[@@existential]`.")
        }
        (Some(gains), _) => gains.iter().map(offer).collect(),
        (None, Some(failure)) if is_asked => status::failure(failure, &workspace.retry),
        (None, _) => Html::default(),
    };
    html! {
        <div class="marks" role="group" aria-label="Existential types">
            <p>
                <span class="hint">{ "An existential type keeps each value’s parts together." }</span>
                <button type="button" onclick={move |_| asked.set(Some(program.clone()))}>{ "Suggest" }</button>
            </p>
            <div role="status">{ news }</div>
        </div>
    }
}
