//! The menu of analyses: the first seven, the chosen one, and the way to all the others.

use labelflow::Analysis;
use yew::prelude::*;

use crate::choice::{Select, depth_field, term_of};
use crate::ladder::Ladder;
use crate::workspace::{Action, WorkspaceProps};

const MORE: &str = "more";

#[component]
pub fn AnalysisChoice(WorkspaceProps { workspace }: &WorkspaceProps) -> Html {
    let is_open = use_state_eq(|| false);
    if workspace.state.program.is_c() {
        return Html::default();
    }
    let (chosen, dispatch) = (workspace.state.program.analysis, workspace.dispatch.clone());
    let (open, close) = (is_open.setter(), is_open.setter());
    let on_choose = move |name: String| match name.parse() {
        Ok(analysis) => dispatch.emit(Action::Analyse(analysis)),
        Err(_) => open.set(true),
    };
    let on_depth = workspace
        .dispatch
        .reform(move |depth| Action::Analyse(chosen.with_depth(depth).unwrap_or(chosen)));
    let further = Some(&chosen).filter(|chosen| !Analysis::ALL.contains(chosen));
    html! {
        <div class="choice">
            // A tap on the list opens it, so a finger asks here. Keys ask the list itself.
            <span class="hint term" data-term={term_of(chosen)}>{ "Analysis" }</span>
            <Select label="Analysis" value={if *is_open { MORE } else { chosen.name() }} term={term_of(chosen)} {on_choose}>
                for analysis in Analysis::ALL.iter().chain(further) {
                    <option key={analysis.name()} value={analysis.name()} title={analysis.describe()} selected={*analysis == chosen}>
                        { analysis.name() }
                    </option>
                }
                <option value={MORE} title="All the analyses, in order of precision">{ "more…" }</option>
            </Select>
            { chosen.depth().map(|depth| depth_field(depth, on_depth)) }
            if *is_open {
                <Ladder {workspace} on_close={move |()| close.set(false)} />
            }
        </div>
    }
}
