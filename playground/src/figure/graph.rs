//! The graph, with its tools and its legend.

use std::rc::Rc;

use labelflow::Span;
use labelflow::internal::figure::{Emphasis, Figure, Subject, View};
use yew::prelude::*;

use super::description::Description;
use super::drawing::Drawing;
use super::legend::Legend;
use super::viewport::{Viewport, use_viewport};

/// What the rest of the page is pointing at.
#[derive(Clone, Default, PartialEq)]
pub enum Lit {
    #[default]
    Nothing,
    Flow {
        from: String,
        to: String,
    },
    /// Edges of the derivation.
    Path(Vec<u32>),
    /// The same, for a clash or an escape.
    Wrong(Vec<u32>),
}

/// What a click on the graph asks for.
#[derive(Clone, PartialEq)]
pub enum Picked {
    Flow { from: String, to: String },
    Source(Span),
}

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
    pub step: usize,
    #[prop_or_default]
    pub lit: Lit,
    /// A byte offset in the source, whose nodes light up.
    #[prop_or_default]
    pub cursor: Option<u32>,
    /// Flows that a run shows and the graph lacks.
    #[prop_or_default]
    pub missed: Vec<(String, String)>,
    /// The figure is of an earlier text.
    #[prop_or_default]
    pub stale: bool,
    pub on_view: Callback<View>,
    pub on_point: Callback<Vec<Span>>,
    #[prop_or_default]
    pub on_pick: Callback<Picked>,
}

#[component]
pub fn GraphView(props: &Props) -> Html {
    let figure = &props.figure;
    let step = props.step.min(figure.steps.len());
    let in_words = use_state(|| false);
    // A subject means something only in the figure that it came from. Neither a resting pointer
    // nor a resting cursor should compete with the lights of a later step.
    let hovered = use_state(|| None::<(Rc<Figure>, usize, Subject)>);
    let subject = hovered.as_ref().filter(|(of, at, _)| Rc::ptr_eq(of, figure) && *at == step);
    let subject = subject.map(|&(.., subject)| subject);
    let cursor_step = *use_memo(props.cursor, |_| step);
    let cursor = props.cursor.filter(|_| step == cursor_step || step == figure.steps.len());

    let inputs = (figure.clone(), step, emphasis(props, subject, cursor), props.missed.clone());
    let scene =
        use_memo(inputs, |(figure, step, emphasis, missed)| figure.scene(*step, emphasis, missed));
    let viewport = use_viewport(scene.bounds);
    {
        let (viewport, figure) = (viewport.clone(), figure.clone());
        use_effect_with(step, move |&step| {
            figure.place_of(step).into_iter().for_each(|at| viewport.find(at))
        });
    }

    let set_hovered = hovered.setter();
    let on_hover = use_callback(
        (figure.clone(), props.on_point.clone(), props.stale, step, Rc::as_ptr(figure)),
        move |subject: Option<Subject>, (figure, on_point, stale, step, _)| {
            set_hovered.set(subject.map(|subject| (figure.clone(), *step, subject)));
            on_point.emit(
                subject.filter(|_| !stale).map_or(Vec::new(), |subject| figure.source_of(subject)),
            );
        },
    );
    let on_pick = use_callback(
        (figure.clone(), props.on_pick.clone(), props.stale),
        |subject: Subject, (figure, on_pick, stale)| {
            if !stale {
                on_pick.emit(picked(figure, subject));
            }
        },
    );

    let tool = |act: fn(&Viewport)| {
        let viewport = viewport.clone();
        Callback::from(move |_| act(&viewport))
    };
    let choice = |view: View, name: &str, hint: &'static str| {
        let pressed = (figure.view == view).to_string();
        let onclick = props.on_view.reform(move |_| view);
        html! { <button type="button" aria-pressed={pressed} title={hint} {onclick}>{ name }</button> }
    };
    let toggle_words = {
        let in_words = in_words.clone();
        move |_| in_words.set(!*in_words)
    };
    let shown = viewport.shown();
    let view_box = format!("{} {} {} {}", shown.left, shown.top, shown.width(), shown.height());
    // In a page as it was written, the style sheet fits the figure.
    let unmeasured = (!viewport.is_measured())
        .then(|| format!("--width: {}; --height: {}", shown.width(), shown.height()));
    let summary = format!(
        "Flow graph of {} nodes. The button “As text” lists them with their edges.",
        figure.nodes.len()
    );
    html! {
        <div class={classes!("figure", props.stale.then_some("stale"))}>
            <div class="figure-tools">
                <span class="segmented" role="group" aria-label="View">
                    { choice(View::Focus, "Focus", "The paths between written labels") }
                    { choice(View::All, "All", "Every label and constraint") }
                </span>
                <p class={classes!("figure-note", figure.partial.then_some("partial"))} title={figure.note.clone()}>
                    { &figure.note }
                </p>
                <button type="button" class="quiet figure-words" aria-pressed={in_words.to_string()}
                    onclick={toggle_words}>{ "As text" }</button>
                <span class="segmented" role="group" aria-label="Zoom">
                    <button type="button" aria-label="Zoom out" title="Zoom out (-)"
                        onclick={tool(Viewport::zoom_out)}>{ "−" }</button>
                    <button type="button" title="Show everything (0)" onclick={tool(Viewport::fit)}>{ "Fit" }</button>
                    <button type="button" aria-label="Zoom in" title="Zoom in (+)"
                        onclick={tool(Viewport::zoom_in)}>{ "+" }</button>
                </span>
            </div>
            <div class="figure-stage">
                <div ref={viewport.element.clone()} tabindex="0" role="group" hidden={*in_words}
                    class={classes!("figure-viewport", viewport.is_moved().then_some("moved"))}
                    aria-label="Graph. Plus and minus zoom, Shift with an arrow pans, and 0 fits.">
                    <svg viewBox={view_box} class={unmeasured.as_ref().map(|_| "unmeasured")} style={unmeasured.clone()}
                        role="img" aria-label={summary}>
                        <Drawing figure={figure.clone()} {scene} on_hover={&on_hover} {on_pick} />
                    </svg>
                </div>
                if *in_words {
                    <Description figure={figure.clone()} {step} {on_hover} />
                } else if figure.nodes.is_empty() {
                    <p class="figure-empty hint">
                        { "No value reaches a use, so there is no path to draw. " }
                        { "Try " }<code>{ "1^A +^B 2" }</code>{ ", or choose All." }
                    </p>
                }
            </div>
            <Legend figure={figure.clone()} />
        </div>
    }
}

fn emphasis(props: &Props, hovered: Option<Subject>, cursor: Option<u32>) -> Emphasis {
    let figure = &props.figure;
    match (hovered, &props.lit) {
        _ if props.stale => Emphasis::default(),
        (Some(subject), _) => figure.light(subject),
        (_, Lit::Flow { from, to }) => figure.light_flow(from, to),
        (_, Lit::Path(edges)) => figure.light_path(edges),
        (_, Lit::Wrong(edges)) => Emphasis { wrong: true, ..figure.light_path(edges) },
        (_, Lit::Nothing) => cursor.map(|at| figure.light_cursor(at)).unwrap_or_default(),
    }
}

fn picked(figure: &Figure, subject: Subject) -> Picked {
    let Subject::Flow(flow) = subject else { return Picked::Source(figure.source_of(subject)[0]) };
    let [from, to] =
        [figure.flows[flow].from, figure.flows[flow].to].map(|end| figure.nodes[end].name.clone());
    Picked::Flow { from, to }
}
