//! Explains the shapes and lines that the figure uses, drawn as the figure draws them.

use std::rc::Rc;

use labelflow::internal::figure::*;
use yew::prelude::*;

use super::drawing::mark;
use crate::terms::term;

#[derive(Properties, PartialEq)]
pub struct Props {
    pub figure: Rc<Figure>,
}

/// Each with its words, and its entry in the glossary.
const NODES: [(NodeKind, &str, &str); 4] = [
    (NodeKind::Constructor, "constructor", "constructor"),
    (NodeKind::Destructor, "destructor", "destructor"),
    (NodeKind::Bound, "bound", "bound"),
    (NodeKind::Definition, "closed box", "box"),
];

const EDGES: [(EdgeStyle, &str, &str); 7] = [
    (EdgeStyle::Plain, "constraint", "constraint"),
    (EdgeStyle::Summary, "summary", "summary"),
    (EdgeStyle::Renaming, "stands for", "renaming"),
    (EdgeStyle::Copied, "copy", "copied"),
    (EdgeStyle::Closing, "derived", "closing"),
    (EdgeStyle::Unified, "unified", "unified"),
    (EdgeStyle::Correlation, "with lock held", "correlation"),
];

#[component]
pub fn Legend(Props { figure }: &Props) -> Html {
    let entry = |sample: Html, name: &str, meaning: &'static str| {
        html! { <li>{ sample }{ term(meaning, name) }</li> }
    };
    let picture = |marks: &[Mark]| {
        html! { <svg viewBox="0 0 28 14" aria-hidden="true">{ for marks.iter().map(mark) }</svg> }
    };
    let has_edge = |style: EdgeStyle| figure.edges.iter().any(|edge| edge.style == style);
    let nodes =
        NODES.into_iter().filter(|entry| figure.nodes.iter().any(|node| node.kind == entry.0));
    let nodes = nodes.map(|(kind, name, meaning)| {
        let (ink, wash) = node_inks(kind);
        let bounds = Rect::around(point(16.0, 7.0), 21.0, 12.0);
        entry(
            picture(&[Mark::outline(kind, bounds, Some(Pen::solid(ink, 1.2)), wash)]),
            name,
            meaning,
        )
    });
    let line = Curve::through(&[point(1.0, 7.0), point(27.0, 7.0)]);
    let edges =
        EDGES.into_iter().filter(|entry| has_edge(entry.0)).map(|(style, name, meaning)| {
            let mut marks = Mark::arrow(&line, style, Pen::for_edge(style, None));
            if style == EdgeStyle::Unified {
                marks.extend(Mark::arrow(&line.reversed(), style, Pen::for_edge(style, None)));
            }
            entry(picture(&marks), name, meaning)
        });
    let sample = |text: &str, ink: Ink| html! { <code class={format!("ink-{}", ink.entry().0)}>{ text }</code> };
    html! {
        <ul class="figure-legend" aria-label="Legend">
            { for nodes }
            { for edges }
            if has_edge(EdgeStyle::Bracket) {
                { entry(sample("(i )i", Ink::Site(Hue(0))), "site i", "site") }
            }
            if figure.nodes.iter().any(|node| node.is_pale) {
                { entry(picture(&Mark::arrow(&line, EdgeStyle::Plain, Pen::PALE)), &format!("only {}", figure.baseline), "pale") }
            }
            if figure.kind == FigureKind::Graph && !figure.flows.is_empty() {
                { entry(sample("{L}", Ink::Constructor), "reaches", "reaches") }
            }
        </ul>
    }
}
