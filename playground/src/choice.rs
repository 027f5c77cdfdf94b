//! Lists to choose from.

use labelflow::Analysis;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::workspace::{Action, Workspace};

#[derive(Properties, PartialEq)]
pub struct SelectProps {
    pub label: &'static str,
    pub value: &'static str,
    /// The term that says what the chosen value is.
    #[prop_or_default]
    pub term: Option<&'static str>,
    pub on_choose: Callback<String>,
    pub children: Html,
}

#[component]
pub fn Select(SelectProps { label, value, term, on_choose, children }: &SelectProps) -> Html {
    let select = use_node_ref();
    // Once the user has chosen, the `selected` attribute no longer moves the choice.
    use_effect_with((select.clone(), *value), |(select, value)| {
        select.cast::<HtmlSelectElement>().inspect(|select| select.set_value(value));
    });
    let onchange =
        on_choose.reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value());
    html! {
        <select ref={select} aria-label={*label} data-term={*term} autocomplete="off" {onchange}>{ children.clone() }</select>
    }
}

pub fn analysis_choice(workspace: &Workspace) -> Html {
    if workspace.state.program.is_c() {
        return Html::default();
    }
    let chosen = workspace.state.program.analysis;
    let on_choose =
        workspace.dispatch.reform(|name: String| Action::Analyse(name.parse().unwrap_or_default()));
    html! {
        <span class="choice">
            // A tap on the list opens it, so a finger asks here. Keys ask the list itself.
            <span class="hint term" data-term={chosen.name()}>{ "Analysis" }</span>
            <Select label="Analysis" value={chosen.name()} term={chosen.name()} {on_choose}>
                for analysis in Analysis::NAMED {
                    <option value={analysis.name()} title={analysis.describe()} selected={*analysis == chosen}>
                        { analysis.name() }
                    </option>
                }
            </Select>
        </span>
    }
}
