//! The bar at the top.

use labelflow_lessons::Panel;
use yew::prelude::*;

use super::files::FileMenu;
use super::share::Share;
use super::site::Site;
use crate::addresses::use_addresses;
use crate::analysis_choice::AnalysisChoice;
use crate::choice::Select;
use crate::examples;
use crate::overlay::{Menu, entry};
use crate::panels::APPLIED;
use crate::terms::term;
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
    let example = examples::with_source(program.input()).map_or("", |example| example.name);
    let on_example = {
        let site = site.clone();
        move |name: String| {
            if let Some(example) = examples::named(&name) {
                site.open(|history| history.open_example(example));
            }
        }
    };
    let (presenting, tutorial) = (*presenting, use_addresses().contents());
    let present = (!presenting).then(|| on_present.reform(|_| true));
    let (workspace, has_panels) = (site.workspace.clone(), !program.is_c());
    let show = move |panel| has_panels.then(|| workspace.on(Action::Show(panel)));
    let more = move |()| {
        html! {
            <>
                { entry("Present", "large, for a lecture", present.clone()) }
                { entry("Constraints", "each with its rule", show(Panel::Constraints).filter(|_| !presenting)) }
                <ThemeSwitch is_entry=true />
                <h2>{ "Beside the program" }</h2>
                for (panel, detail) in APPLIED { { entry(panel.name(), detail, show(panel)) } }
            </>
        }
    };
    html! {
        <header>
            <h1>{ "label" }<span>{ "flow" }</span></h1>
            <p class="purpose">
                { term("label", "Label") }{ " a program’s values, and see where they flow. " }
                <a href={tutorial}>{ "Start with the tutorial" }</a>
            </p>
            <div class="choices">
                <Select label="Examples" value={example} on_choose={on_example}>
                    <ExampleOptions chosen={example} />
                </Select>
                <AnalysisChoice workspace={&site.workspace} />
            </div>
            <nav aria-label="Site">
                <FileMenu site={site.clone()} />
                <Menu name="More" entries={more} />
                if presenting {
                    <button type="button" class="quiet" onclick={on_present.reform(|_| false)}>{ "Leave" }</button>
                } else {
                    <Share site={site.clone()} />
                }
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
