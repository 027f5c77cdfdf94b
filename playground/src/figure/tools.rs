//! What stands over the graph: the question that it answers, the ways to other pictures, and the
//! tools that few need.

use std::rc::Rc;

use labelflow::internal::figure::{Figure, FigureKind, View};
use yew::prelude::*;

use super::phrase::phrase;
use super::picked::Picked;
use super::viewport::Viewport;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
    pub viewport: Viewport,
    pub in_words: bool,
    pub set_in_words: Callback<bool>,
    pub is_sealed: bool,
    pub on_pick: Callback<Picked>,
}

#[component]
pub fn Tools(props: &Props) -> Html {
    let Props { figure, viewport, on_pick, .. } = props;
    let is_open = use_state(|| false);
    let choice = |name: &str, hint: &'static str, is_chosen: bool, picked: Picked| {
        let onclick = on_pick.reform(move |_| picked.clone());
        html! { <button type="button" aria-pressed={is_chosen.to_string()} title={hint} {onclick}>{ name }</button> }
    };
    let tool = |act: fn(&Viewport)| {
        let viewport = viewport.clone();
        Callback::from(move |_| act(&viewport))
    };
    let (name, hint, own_kind) = match figure.names_labels {
        true => ("Focus", "The paths between named labels", FigureKind::Graph),
        false => ("Question", "The question that has the most to show", FigureKind::Trees),
    };
    let (is_all, in_words, was_open, set_open) =
        (figure.view == View::All, props.in_words, *is_open, is_open.setter());
    let is_cables = figure.view == View::Cables;
    html! {
        <div class="figure-tools">
            <span class="segmented" role="group" aria-label="Picture">
                { choice(name, hint, figure.kind == own_kind && figure.view == View::Focus, Picked::View(View::Focus)) }
                if !props.is_sealed && !figure.stands_alone {
                    { choice("Whole program", "Every definition, as a box that opens", figure.kind == FigureKind::Map, Picked::Map) }
                }
            </span>
            <div class={classes!("figure-note", figure.partial.then_some("partial"))}>
                if figure.kind == FigureKind::Graph {
                    { &figure.note }
                } else {
                    <p class="figure-question" role="status">{ phrase(&figure.heading) }</p>
                    <p>
                        { &figure.note }
                        if figure.is_abridged {
                            { " " }<button type="button" onclick={on_pick.reform(|_| Picked::Whole)}>{ "Draw them" }</button>
                        }
                    </p>
                }
            </div>
            <button type="button" class="quiet" aria-expanded={was_open.to_string()}
                onclick={move |_| set_open.set(!was_open)}>{ "Tools" }</button>
            <div class="figure-more">
                if was_open {
                    if !figure.stands_alone {
                        { choice("All", "Every label and constraint", is_all, Picked::View(if is_all { View::Focus } else { View::All })) }
                        { choice("Cables", "Each type as one node. Click an edge for its wires", is_cables, Picked::View(if is_cables { View::Focus } else { View::Cables })) }
                    }
                    <button type="button" class="figure-words" aria-pressed={in_words.to_string()}
                        onclick={props.set_in_words.reform(move |_| !in_words)}>{ "As text" }</button>
                    <span class="segmented" role="group" aria-label="Zoom">
                        <button type="button" aria-label="Zoom out" title="Zoom out (-)" onclick={tool(Viewport::zoom_out)}>{ "−" }</button>
                        <button type="button" title="Show everything (0)" onclick={tool(Viewport::fit)}>{ "Fit" }</button>
                        <button type="button" aria-label="Zoom in" title="Zoom in (+)" onclick={tool(Viewport::zoom_in)}>{ "+" }</button>
                    </span>
                }
            </div>
        </div>
    }
}
