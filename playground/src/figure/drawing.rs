//! A scene as SVG elements.

use std::rc::Rc;

use labelflow::internal::figure::{Action, Figure, Ink, Item, Layer, Mark, NodeIx, Scene, Subject};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;
use yew::virtual_dom::VTag;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
    pub scene: Rc<Scene>,
    pub on_hover: Callback<Option<Subject>>,
    pub on_pick: Callback<Subject>,
    pub on_focus: Callback<Subject>,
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
        let mut seen: Vec<String> = Vec::new();
        let items = props.scene.items.iter().enumerate().filter(|(_, item)| item.layer == layer);
        let keyed = items.map(|(index, item)| {
            let identity = identity(&props.figure, item);
            let namesakes = seen.iter().filter(|other| **other == identity).count();
            let key = format!("{identity} {namesakes}");
            seen.push(identity);
            draw(&props.figure, index, item, key)
        });
        html! { <g>{ for keyed }</g> }
    };
    let on_subject = |callback: &Callback<Subject>| {
        let (scene, callback) = (props.scene.clone(), callback.clone());
        move |event: &Event| subject_at(&scene, event).into_iter().for_each(|it| callback.emit(it))
    };
    let (pick, focus) = (on_subject(&props.on_pick), on_subject(&props.on_focus));
    let press = pick.clone();
    let onkeydown = move |event: KeyboardEvent| {
        if matches!(event.key().as_str(), "Enter" | " ") {
            event.prevent_default();
            // The part may be about to go, and would leave the keyboard nowhere.
            let pane = event
                .target_dyn_into::<Element>()
                .and_then(|it| it.closest(".figure-viewport").ok()?);
            pane.and_then(|pane| pane.dyn_into::<HtmlElement>().ok()?.focus().ok());
            press(&event);
        }
    };
    let scene = props.scene.clone();
    html! {
        <g onclick={move |event: MouseEvent| pick(&event)} onfocusin={move |event: FocusEvent| focus(&event)} {onkeydown}
            onpointerout={props.on_hover.reform(|_| None)}
            onpointerover={props.on_hover.reform(move |event: PointerEvent| subject_at(&scene, &event))}>
            { for layers.map(layer) }
        </g>
    }
}

fn subject_at(scene: &Scene, event: &Event) -> Option<Subject> {
    let part = event.target_dyn_into::<Element>()?.closest("[data-item]").ok()??;
    scene.items.get(part.get_attribute("data-item")?.parse::<usize>().ok()?)?.subject
}

/// What stays the same of an item from one figure to the next. Its element is then kept, and glides
/// to its new place.
fn identity(figure: &Figure, item: &Item) -> String {
    // An edit above it changes the line in a name.
    let text = |node: NodeIx| figure.nodes[node].text.replace(|c: char| c.is_ascii_digit(), "");
    match item.subject {
        Some(Subject::Node(node)) => format!("node {}", text(node)),
        Some(Subject::Edge(edge)) => {
            format!("{} to {}", text(figure.edges[edge].from), text(figure.edges[edge].to))
        }
        Some(Subject::Frame(frame)) => format!("frame {}", figure.frames[frame].caption),
        Some(Subject::Flow(_)) | None => String::new(),
    }
}

fn draw(figure: &Figure, index: usize, item: &Item, key: String) -> Html {
    let marks = item.marks.iter().map(mark);
    let subject = match (item.layer, item.subject) {
        (Layer::Halos, _) => return html! { <g {key} class="figure-halo">{ for marks }</g> },
        (Layer::Edges, None) => return html! { <g {key} data-missed="">{ for marks }</g> },
        (Layer::Frames, _) | (_, None) => return html! { <g {key}>{ for marks }</g> },
        (_, Some(subject)) => subject,
    };
    let name = |node: NodeIx| figure.nodes[node].name.clone();
    let (node, edge, style) = match subject {
        Subject::Node(node) => {
            (Some(name(node)), None, figure.nodes[node].is_pale.then_some("pale"))
        }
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
    let action = figure.action(subject);
    let expanded = action
        .filter(|action| edge.is_none() && matches!(action, Action::Toggle(_)))
        .map(|_| node.is_none().to_string());
    html! {
        <g {key} class="figure-part" data-node={node} data-edge={edge} data-style={style}
            data-tone={item.tone.name()} data-item={index.to_string()}
            role={action.map(|_| "button")} tabindex={action.map(|_| "0")} aria-expanded={expanded}>
            { Html::from(tooltip) }{ for marks }{ grip }
        </g>
    }
}
