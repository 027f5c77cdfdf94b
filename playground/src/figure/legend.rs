//! Explains the shapes and lines that the figure uses, drawn as the figure draws them.

use std::rc::Rc;

use labelflow::internal::figure::*;
use yew::prelude::*;

use super::drawing::mark;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
}

const NODES: [(NodeKind, &str, &str); 3] = [
    (NodeKind::Constructor, "constructor", "Makes a value"),
    (NodeKind::Destructor, "destructor", "Uses a value"),
    (NodeKind::Bound, "bound", "A label that a package binds"),
];

const EDGES: [(EdgeStyle, &str, &str); 7] = [
    (EdgeStyle::Plain, "given", "A constraint from the program"),
    (EdgeStyle::Summary, "summary", "Derived from a path whose brackets match"),
    (EdgeStyle::Renaming, "stands for", "A label of a scheme, and its name at one site"),
    (EdgeStyle::Copied, "copy", "A constraint of a scheme, copied at one site"),
    (EdgeStyle::Closing, "derived", "Added by a closing rule when a value arrives"),
    (EdgeStyle::Unified, "unified", "The two labels are one"),
    (EdgeStyle::Correlation, "with lock held", "The location is accessed with this lock held"),
];

#[component]
pub fn Legend(Props { figure }: &Props) -> Html {
    let entry = |sample: Html, name: &str, hint: &'static str| {
        html! { <li title={hint}>{ sample }{ name }</li> }
    };
    let picture = |marks: &[Mark]| {
        html! { <svg viewBox="0 0 28 14" aria-hidden="true">{ for marks.iter().map(mark) }</svg> }
    };
    let has_edge = |style: EdgeStyle| figure.edges.iter().any(|edge| edge.style == style);
    let nodes =
        NODES.into_iter().filter(|entry| figure.nodes.iter().any(|node| node.kind == entry.0));
    let nodes = nodes.map(|(kind, name, hint)| {
        let (ink, wash) = node_inks(kind);
        let bounds = Rect::around(point(16.0, 7.0), 21.0, 12.0);
        entry(picture(&[Mark::outline(kind, bounds, Some(Pen::solid(ink, 1.2)), wash)]), name, hint)
    });
    let edges = EDGES.into_iter().filter(|entry| has_edge(entry.0)).map(|(style, name, hint)| {
        let line = Curve::through(&[point(1.0, 7.0), point(27.0, 7.0)]);
        let mut marks = Mark::arrow(&line, style, Pen::for_edge(style, None));
        if style == EdgeStyle::Unified {
            marks.extend(Mark::arrow(&line.reversed(), style, Pen::for_edge(style, None)));
        }
        entry(picture(&marks), name, hint)
    });
    let sample = |text: &str, ink: Ink| html! { <code class={format!("ink-{}", ink.entry().0)}>{ text }</code> };
    html! {
        <ul class="figure-legend" aria-label="Legend">
            { for nodes }
            { for edges }
            if has_edge(EdgeStyle::Bracket) {
                { entry(sample("(i )i", Ink::Site(Hue(0))), "in, out at site i", "Brackets on a path must match") }
            }
            if !figure.flows.is_empty() {
                { entry(sample("{L}", Ink::Constructor), "reaches", "The constructors that reach a destructor") }
            }
        </ul>
    }
}
