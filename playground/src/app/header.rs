//! The bar at the top.

use labelflow::Analysis;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::export::ExportMenu;
use super::files::FileMenu;
use super::share::Share;
use super::site::Site;
use crate::addresses::use_addresses;
use crate::examples;
use crate::theme::ThemeSwitch;
use crate::workspace::Action;

#[derive(Properties, PartialEq)]
pub(super) struct Props {
    pub site: Site,
    pub presenting: bool,
    pub on_present: Callback<bool>,
}

#[component]
pub(super) fn Header(Props { site, presenting, on_present }: &Props) -> Html {
    let program = &site.workspace.state.program;
    let example = examples::with_source(&program.source).map_or("", |example| example.name);
    let on_example = {
        let site = site.clone();
        move |name: String| {
            if let Some(example) = examples::named(&name) {
                site.open(|history| history.open_example(example));
            }
        }
    };
    let on_analysis = site
        .workspace
        .dispatch
        .reform(|name: String| Action::Analyse(name.parse().unwrap_or_default()));
    let (presenting, tutorial) = (*presenting, use_addresses().contents());
    html! {
        <header>
            <h1>{ "label" }<span>{ "flow" }</span></h1>
            <div class="choices">
                <Select label="Examples" value={example} on_choose={on_example}>
                    <ExampleOptions chosen={example} />
                </Select>
                <Select label="Analysis" value={program.analysis.name()} on_choose={on_analysis}>
                    for analysis in Analysis::NAMED {
                        <option value={analysis.name()} title={analysis.describe()} selected={*analysis == program.analysis}>
                            { analysis.name() }
                        </option>
                    }
                </Select>
                <p class="hint analysis-hint">{ program.analysis.describe() }</p>
            </div>
            <nav aria-label="Site">
                <a class="button quiet" href={tutorial}>{ "Tutorial" }</a>
                <button type="button" class="quiet present-switch" onclick={on_present.reform(move |_| !presenting)}>
                    { if presenting { "Leave" } else { "Present" } }
                </button>
                <FileMenu site={site.clone()} />
                <Share site={site.clone()} />
                <ExportMenu site={site.clone()} />
                <ThemeSwitch />
            </nav>
        </header>
    }
}

#[derive(Properties, PartialEq)]
struct ExampleOptionsProps {
    chosen: &'static str,
}

/// A component, so that typing does not draw it again.
#[component]
fn ExampleOptions(ExampleOptionsProps { chosen }: &ExampleOptionsProps) -> Html {
    html! {
        <>
            <option value="" hidden=true>{ "Examples" }</option>
            for (group, examples) in examples::GROUPS {
                <optgroup label={*group}>
                    for example in examples.iter() {
                        <option value={example.name} selected={example.name == *chosen}>{ example.title }</option>
                    }
                </optgroup>
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
struct SelectProps {
    label: &'static str,
    value: &'static str,
    on_choose: Callback<String>,
    children: Html,
}

#[component]
fn Select(SelectProps { label, value, on_choose, children }: &SelectProps) -> Html {
    let select = use_node_ref();
    // Once the user has chosen, the `selected` attribute no longer moves the choice.
    use_effect_with((select.clone(), *value), |(select, value)| {
        select.cast::<HtmlSelectElement>().inspect(|select| select.set_value(value));
    });
    let onchange =
        on_choose.reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value());
    html! {
        <label class="choice">
            <span class="hint">{ *label }</span>
            <select ref={select} aria-label={*label} autocomplete="off" {onchange}>{ children.clone() }</select>
        </label>
    }
}
