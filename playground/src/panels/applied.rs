//! The choices for an analysis that is put to use, and what each analysis would buy.

use labelflow::Analysis::{self, *};
use labelflow::RegionRule;
use labelflow_lessons::Panel;
use labelflow_worker::Program;
use labelflow_worker::questions::apply::{Applied, Measure, Purpose};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::engine::use_answer;
use crate::text::{hint, prose};
use crate::workspace::{Action, Applying, Workspace};

/// Each panel, with what it is for.
pub const APPLIED: [(Panel, &str); 6] = [
    (Panel::Shapes, "watch type inference"),
    (Panel::Regions, "find when values can be freed"),
    (Panel::Constants, "replace what has one value"),
    (Panel::BindingTimes, "find what must wait for input"),
    (Panel::Firstify, "remove functions as values"),
    (Panel::Signature, "for a module with imports"),
];

/// From coarse to precise. Only the first four have signatures.
const MEASURED: [Analysis; 7] = [Equality, Subtyping, Let, Universal, Cfa1, Exact, Union];

pub fn view(workspace: &Workspace) -> Html {
    let (Some(asked), Some(applied)) = (workspace.applied.question(), workspace.applied.answer())
    else {
        let is_refused = workspace.applied.failure.is_some();
        return hint(if is_refused {
            "This appears once the program has no error."
        } else {
            "Working…"
        });
    };
    let (program, purpose) = (&asked.0, &asked.1);
    let (counted, analyses) = match purpose {
        Purpose::Constants { .. } => ("Constant variables", &MEASURED[..]),
        Purpose::BindingTimes { .. } => ("Destructors that wait", &MEASURED[..]),
        Purpose::Firstify => ("Tests at calls", &MEASURED[..]),
        Purpose::Signature { .. } => ("Flows", &MEASURED[..4]),
        Purpose::Shapes | Purpose::Regions(_) => ("", &[][..]),
    };
    html! {
        <div class={classes!("answer", workspace.applied.failure.is_some().then_some("outdated"))}>
            <p role="status">{ prose(&applied.summary) }</p>
            if applied.analysis != program.analysis && !analyses.is_empty() {
                { hint(&format!("`{}` cannot leave a program open, so this is `{}`.", program.analysis, applied.analysis)) }
            }
            { choices(workspace, purpose, applied) }
            if !analyses.is_empty() { <h2>{ counted }{ ", by analysis" }</h2> }
            <ul class="measures">
                for &analysis in analyses {
                    <Measured {workspace} question={Measure(Program { analysis, ..program.clone() }, purpose.clone())}
                        is_chosen={analysis == applied.analysis} />
                }
            </ul>
        </div>
    }
}

fn choices(workspace: &Workspace, purpose: &Purpose, applied: &Applied) -> Html {
    let now = Applying { step: None, ..workspace.state.applying.clone() };
    let switch = |checked: bool, words: Html, then: Applying| {
        html! { <label class="switch"><input type="checkbox" {checked} onchange={workspace.on(Action::Apply(then))} />{ words }</label> }
    };
    let early = |(name, text): &(String, String)| {
        let (mut then, checked) = (now.clone(), now.statics.contains(name));
        then.statics.retain(|other| other != name);
        then.statics.extend((!checked).then(|| name.clone()));
        html! { <li>{ switch(checked, html! { <code>{ text }</code> }, then) }</li> }
    };
    let module = |(name, _): &(String, String)| {
        let value = now
            .modules
            .iter()
            .find(|it| it.0 == *name)
            .map_or(String::new(), |it| it.1.to_string());
        let (now, own) = (now.clone(), name.clone());
        let oninput = workspace.dispatch.reform(move |event: InputEvent| {
            let mut then = now.clone();
            then.modules.retain(|it| it.0 != own);
            then.modules.push((
                own.clone(),
                event.target_unchecked_into::<HtmlInputElement>().value().into(),
            ));
            Action::Apply(then)
        });
        html! { <label class="module"><code>{ name }{ " =" }</code><input type="text" spellcheck="false" autocapitalize="off" {value} {oninput} /></label> }
    };
    match purpose {
        Purpose::Constants { .. } => {
            let words = "First copy each function for each of its uses".into();
            switch(now.clone, words, Applying { clone: !now.clone, ..now.clone() })
        }
        Purpose::Firstify | Purpose::Shapes => Html::default(),
        Purpose::Regions(_) => {
            let choice = |(&rule, words): (&RegionRule, &str)| {
                let onclick = workspace.on(Action::Apply(Applying { rule, ..now.clone() }));
                html! { <li><button type="button" class="chip" aria-pressed={(rule == now.rule).to_string()} {onclick}>{ prose(words) }</button></li> }
            };
            let words = [
                "`full`",
                "`let`, with no new regions in recursion",
                "`naive`, unsound on purpose",
            ];
            html! { <><h2>{ "Rule" }</h2><ul>{ for RegionRule::ALL.iter().zip(words).map(choice) }</ul>{ hint("In the chart a bar is a region’s life, a dot a store and a tick a read. Each rule numbers its regions anew.") }</> }
        }
        _ if applied.names.is_empty() => Html::default(),
        Purpose::BindingTimes { .. } => {
            html! { <><h2>{ "Tick the inputs that are known early" }</h2><ul class="early">{ for applied.names.iter().map(early) }</ul></> }
        }
        Purpose::Signature { .. } => {
            html! { <><h2>{ "To link it, give each import a program" }</h2>{ for applied.names.iter().map(module) }</> }
        }
    }
}

#[derive(Properties, PartialEq)]
struct MeasuredProps {
    workspace: Workspace,
    question: Measure,
    is_chosen: bool,
}

/// Each asks for itself, so that a slow analysis holds up only those after it.
#[component]
fn Measured(MeasuredProps { workspace, question, is_chosen }: &MeasuredProps) -> Html {
    let (reply, analysis) =
        (use_answer(&workspace.engine, Some(question.clone())), question.0.analysis);
    html! {
        <li>
            <button type="button" class="chip" aria-pressed={is_chosen.to_string()} onclick={workspace.on(Action::Analyse(analysis))}>
                <code>{ analysis.name() }</code>{ " " }{ crate::text::amount(&reply) }
            </button>
        </li>
    }
}
