//! A scene as SVG elements.

use std::rc::Rc;

use labelflow::page::figure::{Figure, Ink, Item, Layer, Mark, NodeIx, Scene, Subject};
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
    let (name, attributes, text) = mark.svg(colour);
    let mut element = VTag::new(name);
    attributes.into_iter().for_each(|(key, value)| element.add_attribute(key, value));
    if !text.is_empty() {
        element.add_child(text.into());
    }
    element.into()
}

#[component]
pub fn Drawing(props: &Props) -> Html {
    let layers = [Layer::Frames, Layer::Halos, Layer::Edges, Layer::Texts, Layer::Nodes];
    let layer = |layer: Layer| {
        let items = props.scene.items.iter().filter(|item| item.layer == layer);
        html! { <g>{ for items.map(|item| draw(props, item)) }</g> }
    };
    layers.into_iter().map(layer).collect()
}

fn draw(props: &Props, item: &Item) -> Html {
    let marks = item.marks.iter().map(mark);
    let subject = match (item.layer, item.subject) {
        (Layer::Halos, _) => return html! { <g class="figure-halo">{ for marks }</g> },
        (Layer::Edges, None) => return html! { <g data-missed="">{ for marks }</g> },
        (Layer::Frames, _) | (_, None) => return html! { <g>{ for marks }</g> },
        (_, Some(subject)) => subject,
    };
    let figure = &props.figure;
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
            data-tone={item.tone.name()}
            onpointerover={props.on_hover.reform(move |_| Some(subject))}
            onpointerout={props.on_hover.reform(|_| None)}
            onclick={props.on_pick.reform(move |_| subject)}>
            { Html::from(tooltip) }{ for marks }{ grip }
        </g>
    }
}
