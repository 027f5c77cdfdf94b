//! Lists to choose from.

use labelflow::Analysis;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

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

/// An analysis's entry in the glossary. Those that differ only in depth share one.
pub fn term_of(analysis: Analysis) -> &'static str {
    match analysis.with_depth(0) {
        Some(Analysis::Cfa0) if analysis != Analysis::Cfa0 => "kcfa",
        first => first.unwrap_or(analysis).name(),
    }
}

/// The number of calls in a context.
pub fn depth_field(depth: u8, on_change: Callback<u8>) -> Html {
    let oninput = move |event: InputEvent| {
        let typed = event.target_unchecked_into::<HtmlInputElement>().value();
        // A digit that is typed after the old one replaces it.
        if let Some(digit) = typed.chars().last().and_then(|last| last.to_digit(10)) {
            on_change.emit(digit as u8);
        }
    };
    html! { <input type="number" class="depth" aria-label="Calls in a context" min="0" max="9" value={depth.to_string()} {oninput} /> }
}
