//! What an analysis makes of the program. It takes the graph's place, beside the original.

use labelflow::{Source, Span};
use labelflow_worker::questions::apply::{Applied, Apply, Purpose};
use labelflow_worker::sketch::{Sketch, Stroke};
use web_sys::Element;
use yew::prelude::*;

use crate::browser::reveal;
use crate::editor::{coloured, marked_lines};
use crate::engine::Failure;
use crate::figure::Stepper;
use crate::listener::use_listener;
use crate::workspace::{Action, Applying, Workspace, status};

#[derive(Properties, PartialEq)]
pub struct Props {
    pub workspace: Workspace,
    pub global_keys: bool,
}

#[component]
pub fn Rewritten(Props { workspace, global_keys }: &Props) -> Html {
    let (reply, listing) = (&workspace.applied, use_node_ref());
    let step = workspace.state.applying.step;
    use_effect_with((listing.clone(), step), |(listing, _)| {
        let now = listing.cast::<Element>().and_then(|it| it.query_selector(".lit").ok()?);
        now.inspect(reveal);
    });
    let now = workspace.clone();
    let on_step = use_listener(Callback::from(move |step: usize| {
        now.dispatch
            .emit(Action::Apply(Applying { step: Some(step), ..now.state.applying.clone() }));
    }));
    let (dispatch, is_current) = (workspace.dispatch.clone(), reply.current().is_some());
    let on_point = use_listener(Callback::from(move |spans: Vec<Span>| {
        if is_current {
            dispatch.emit(Action::Point(spans.into()));
        }
    }));
    let step = step.unwrap_or(usize::MAX);
    html! {
        <section class="stage rewritten" aria-label="The result">
            <div class="stage-notices">
                { status::progress(&workspace.engine, workspace.activity) }
                if let Some(Failure::Refused(_)) = reply.failure {
                    <p class="status">{ "There is no result for this text. The message under the program says why." }</p>
                } else if let Some(failure) = &reply.failure {
                    { status::failure(failure, &workspace.retry) }
                }
            </div>
            if let Some((asked, applied)) = reply.question().zip(reply.answer()) {
                <h2>{ title(&asked.1) }if let Some(name) = basis(&asked.1, applied) { { ", under " }<code>{ name }</code> }</h2>
                { sketch(&applied.sketch, step.min(applied.figure.steps.len()) as u32) }
                <pre ref={listing} class={classes!("listing", reply.failure.is_some().then_some("outdated"))}
                    role="region" aria-label={title(&asked.1)} tabindex="0" translate="no">
                    for line in lines(asked, applied, step) { <span>{ line }{ "\n" }</span> }
                </pre>
                <Stepper figure={applied.figure.clone()} {step} {on_step} on_step_into={Callback::noop()} {on_point}
                    global_keys={*global_keys} opening="Each step applies one rule, and lights the text that it is about." />
            }
        </section>
    }
}

fn title(purpose: &Purpose) -> &'static str {
    match purpose {
        Purpose::Constants { .. } => "With its constants replaced",
        Purpose::BindingTimes { .. } => "With what must wait underlined",
        Purpose::Firstify => "With no function as a value",
        Purpose::Signature { .. } => "Its signature",
        Purpose::Shapes => "Its shapes",
        Purpose::Regions(_) => "With its regions",
    }
}

/// The analysis or the rule that the result depends on.
fn basis(purpose: &Purpose, applied: &Applied) -> Option<&'static str> {
    match purpose {
        Purpose::Shapes => None,
        Purpose::Regions(rule) => Some(rule.name()),
        _ => Some(applied.analysis.name()),
    }
}

fn sketch(Sketch { width, height, description, strokes }: &Sketch, step: u32) -> Html {
    let shown = || strokes.iter().filter(|stroke| stroke.steps.contains(&step));
    if shown().next().is_none() {
        return Html::default();
    }
    // The paths of a type error can be long, and should not leave the other steps so much room.
    let height =
        shown().filter_map(|it| it.at).map(|at| at[1] + 16.0).fold(height.min(160.0), f32::max);
    let stroke = |Stroke { class, data, at, .. }: &Stroke| match at {
        Some([x, y]) => {
            html! { <text class={class.clone()} x={x.to_string()} y={y.to_string()}>{ data }</text> }
        }
        None => html! { <path class={class.clone()} d={data.clone()} /> },
    };
    html! {
        <div class="sketch" role="region" aria-label={description.clone()} tabindex="0" translate="no">
            <svg width={width.to_string()} height={height.to_string()}>{ for shown().map(stroke) }</svg>
        </div>
    }
}

/// What the steps so far have written is marked, and what the last one wrote is lit.
fn lines(Apply(program, purpose): &Apply, applied: &Applied, step: usize) -> Vec<Html> {
    let class = match purpose {
        Purpose::Constants { .. } => "replaced",
        Purpose::BindingTimes { .. } => "residual",
        Purpose::Firstify | Purpose::Regions(_) => "",
        Purpose::Signature { .. } | Purpose::Shapes => {
            return applied.text.lines().map(Html::from).collect();
        }
    };
    let source = Source::new(applied.text.trim_end(), program.language);
    let done = applied.places.iter().take(step).flatten().filter(|_| !class.is_empty());
    let now = applied.places.get(step.wrapping_sub(1)).copied().flatten();
    let marks: Vec<_> =
        done.map(|&span| (span, class)).chain(now.map(|span| (span, "lit"))).collect();
    if marks.is_empty() { coloured(source) } else { marked_lines(source, &marks) }
}
