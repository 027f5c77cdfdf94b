//! A scene as SVG elements.

use std::rc::Rc;

use labelflow::internal::figure::{Figure, Ink, Item, Layer, Mark, NodeIx, Scene, Subject};
use web_sys::Element;
use yew::prelude::*;
use yew::virtual_dom::VTag;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
    pub scene: Rc<Scene>,
    pub on_hover: Callback<Option<Subject>>,
    pub on_pick: Callback<Subject>,
}

pub fn colour(ink: Ink) -> String {
    format!("var(--fig-{})", ink.entry().0)
}

pub fn mark(mark: &Mark) -> Html {
    let (name, mut attributes, text) = mark.svg(colour);
    // Yew compares a fixed list of attributes much faster than any other.
    let mut take = |wanted: &str| {
        let at = attributes.iter().position(|(key, _)| *key == wanted)?;
        Some(attributes.swap_remove(at).1)
    };
    match name {
        "text" => {
            // A text that moves by a transform is not laid out again.
            let transform = take("x").zip(take("y")).map(|(x, y)| format!("translate({x} {y})"));
            html! { <text {transform} font-size={take("font-size")} fill={take("fill")}>{ text }</text> }
        }
        _ => html! {
            <path d={take("d")} fill={take("fill")} stroke={take("stroke")} stroke-width={take("stroke-width")}
                stroke-dasharray={take("stroke-dasharray")} />
        },
    }
}

#[component]
pub fn Drawing(props: &Props) -> Html {
    let layers = [Layer::Frames, Layer::Halos, Layer::Edges, Layer::Texts, Layer::Nodes];
    let layer = |layer: Layer| {
        let items = props.scene.items.iter().enumerate().filter(|(_, item)| item.layer == layer);
        html! { <g>{ for items.map(|(index, item)| draw(&props.figure, index, item)) }</g> }
    };
    let (scene, on_pick) = (props.scene.clone(), props.on_pick.clone());
    let onclick = move |event: MouseEvent| {
        subject_at(&scene, &event).into_iter().for_each(|it| on_pick.emit(it))
    };
    let scene = props.scene.clone();
    html! {
        <g {onclick} onpointerout={props.on_hover.reform(|_| None)}
            onpointerover={props.on_hover.reform(move |event: PointerEvent| subject_at(&scene, &event))}>
            { for layers.map(layer) }
        </g>
    }
}

fn subject_at(scene: &Scene, event: &Event) -> Option<Subject> {
    let part = event.target_dyn_into::<Element>()?.closest("[data-item]").ok()??;
    scene.items.get(part.get_attribute("data-item")?.parse::<usize>().ok()?)?.subject
}

fn draw(figure: &Figure, index: usize, item: &Item) -> Html {
    let marks = item.marks.iter().map(mark);
    let subject = match (item.layer, item.subject) {
        (Layer::Halos, _) => return html! { <g class="figure-halo">{ for marks }</g> },
        (Layer::Edges, None) => return html! { <g data-missed="">{ for marks }</g> },
        (Layer::Frames, _) | (_, None) => return html! { <g>{ for marks }</g> },
        (_, Some(subject)) => subject,
    };
    let name = |node: NodeIx| figure.nodes[node].name.clone();
    let (node, edge, style) = match subject {
        Subject::Node(node) => (Some(name(node)), None, None),
        Subject::Edge(edge) if item.layer == Layer::Edges => {
            let edge = &figure.edges[edge];
            (None, Some(format!("{}->{}", name(edge.from), name(edge.to))), Some(edge.style.name()))
        }
        _ => (None, None, None),
    };
    // A thin line is hard to point at, so an unseen wide one lies over it.
    let grip = match item.marks.first() {
        Some(Mark::Path { data, .. }) if edge.is_some() => {
            Some(html! { <path class="figure-grip" d={data.clone()} /> })
        }
        _ => None,
    };
    let mut tooltip = VTag::new("title");
    tooltip.add_child(figure.describe(subject).into());
    html! {
        <g class="figure-part" data-node={node} data-edge={edge} data-style={style}
            data-tone={item.tone.name()} data-item={index.to_string()}>
            { Html::from(tooltip) }{ for marks }{ grip }
        </g>
    }
}
