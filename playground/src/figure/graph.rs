//! The graph, with its tools and its legend.

use std::rc::Rc;

use labelflow::Span;
use labelflow::internal::figure::{EdgeIx, Emphasis, Figure, FigureKind, Subject, point};
use yew::prelude::*;

use super::description::Description;
use super::drawing::Drawing;
use super::gestures::use_gestures;
use super::legend::Legend;
use super::picked::Picked;
use super::tools::Tools;
use super::viewport::use_viewport;
use crate::listener::use_listener;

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
    /// The same, for an escape.
    Wrong(Vec<u32>),
    /// Edges of the figure.
    Edges(Vec<EdgeIx>),
    /// The way between a tree's root and the far end with this name.
    Trail(String),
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
    /// It belongs to an exercise, whose answer no other picture may give away.
    #[prop_or_default]
    pub is_sealed: bool,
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
    let viewport = use_viewport(figure, scene.bounds);
    use_gestures(&viewport);
    // In steps, so that dragging a divider does not draw the answer again at each pixel.
    let room =
        viewport.size().map(|size| [size.x, size.y].map(|side| (side / 20.0).floor() * 20.0));
    let on_room = props.on_pick.clone();
    use_effect_with(
        room.filter(|_| figure.kind == FigureKind::Trees || figure.kind == FigureKind::Map),
        move |room| {
            room.inspect(|&[width, height]| on_room.emit(Picked::Room(point(width, height))));
        },
    );
    {
        let (viewport, figure) = (viewport.clone(), figure.clone());
        use_effect_with(step, move |&step| {
            let place = figure.place_of(step).filter(|_| step < figure.steps.len());
            place.into_iter().for_each(|at| viewport.find(at))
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

    let on_focus = {
        let (viewport, figure) = (viewport.clone(), figure.clone());
        use_listener(Callback::from(move |subject| match subject {
            Subject::Node(node) => viewport.find(figure.nodes[node].bounds),
            Subject::Frame(frame) => viewport.find(figure.frames[frame].caption_bounds()),
            Subject::Edge(_) | Subject::Flow(_) => {}
        }))
    };
    let set_in_words = use_callback(in_words.setter(), |wanted, in_words| in_words.set(wanted));
    let shown = viewport.shown();
    let view_box = format!("{} {} {} {}", shown.left, shown.top, shown.width(), shown.height());
    // In a page as it was written, and on paper, the style sheet fits the figure.
    let unmeasured = (!viewport.is_measured())
        .then(|| format!("--width: {}; --height: {}", shown.width(), shown.height()));
    let summary = format!(
        "Flow graph of {} nodes. Under Tools, “As text” lists them with their edges.",
        figure.nodes.len()
    );
    html! {
        <div class={classes!("figure", props.stale.then_some("stale"))}>
            <Tools figure={figure.clone()} viewport={viewport.clone()} in_words={*in_words} {set_in_words}
                is_sealed={props.is_sealed} on_pick={&props.on_pick} />
            <div class="figure-stage">
                <div ref={viewport.element.clone()} tabindex="0" role="group" hidden={*in_words}
                    class={classes!("figure-viewport", viewport.is_moved().then_some("moved"), viewport.cut_sides())}
                    aria-label="Graph. Plus and minus zoom, Shift with an arrow pans, and 0 fits.">
                    <svg viewBox={view_box} class={unmeasured.as_ref().map(|_| "unmeasured")} style={unmeasured.clone()}
                        role={if figure.kind == FigureKind::Graph { "img" } else { "group" }} aria-label={summary}>
                        <Drawing figure={figure.clone()} {scene} on_hover={&on_hover} {on_pick} {on_focus} />
                    </svg>
                </div>
                if *in_words {
                    <Description figure={figure.clone()} {step} {on_hover} />
                } else if figure.nodes.is_empty() {
                    <p class="figure-empty hint">
                        { "No value reaches a use here, so there is no path to draw." }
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
        (_, Lit::Edges(edges)) => figure.along(
            edges.iter().copied().filter(|edge| edge.index() < figure.edges.len()).collect(),
        ),
        (_, Lit::Trail(name)) => figure.light_trail(name),
        (_, Lit::Nothing) if figure.kind == FigureKind::Trees => Emphasis::default(),
        (_, Lit::Nothing) => cursor.map(|at| figure.light_cursor(at)).unwrap_or_default(),
    }
}

fn picked(figure: &Figure, subject: Subject) -> Picked {
    if let Some(action) = figure.action(subject) {
        return Picked::Part(action.clone());
    }
    let Subject::Flow(flow) = subject else { return Picked::Source(figure.source_of(subject)[0]) };
    let [from, to] =
        [figure.flows[flow].from, figure.flows[flow].to].map(|end| figure.nodes[end].name.clone());
    Picked::Flow { from, to }
}
