//! A LaTeX document with one TikZ picture, in the figure's own layout. Nodes are named and
//! everything is drawn in named styles, so that an author can restyle it.

use super::caveat::lines_under;
use super::tex::escaped;
use crate::derivation::{GroupKind, NodeKind};
use crate::figure::geometry::{Curve, Point, point};
use crate::figure::inks::Ink;
use crate::figure::margins::{arrivals, arrivals_room, loop_places, loops_at};
use crate::figure::marks::{Pen, number};
use crate::sorting::set_of;

use crate::figure::model::{Edge, EdgeStyle, Figure};

/// Points to a pixel: a 10 pt typewriter character is then as wide as the layout assumes.
const SCALE: f32 = 0.625;

const STYLES: &str = r"  every node/.style={font=\ttfamily, inner sep=0pt, text height=1.5ex, text depth=0.25ex},
  plain label/.style={text=lf-text},
  constructor/.style={rounded corners=7.4pt, minimum height=15pt, draw=lf-constructor, text=lf-constructor, fill=lf-constructor-wash},
  destructor/.style={minimum height=15pt, draw=lf-destructor, text=lf-destructor, fill=lf-destructor-wash},
  bound/.style={signal, signal to=east and west, signal pointer angle=112, minimum height=15pt, inner xsep=1.6pt, draw=lf-bound, text=lf-bound, fill=lf-bound-wash},
  definition/.style={rounded corners=2.5pt, draw=lf-frame, fill=lf-frame-wash},
  package/.style={rounded corners=6pt, draw=lf-bound, fill=lf-frame-wash},
  closed/.style={definition, text=lf-text},
  pale/.style={dotted, draw=lf-frame, text=lf-soft},
  note/.style={font=\ttfamily\footnotesize, inner sep=1pt},
  bracket/.style={font=\ttfamily\small, inner sep=1pt, fill=white},
  given/.style={-{Stealth[length=5pt]}, semithick},
  derived/.style={given, dashed},
  self-loop/.style={-{Stealth[length=3.5pt]}},
  renaming/.style={thick, dotted},
  correlation/.style={thick, dotted, -{Triangle[open, length=6pt, width=5pt]}},
  escape/.style={line width=5pt, line cap=round, lf-wrong-wash},
";

const ALWAYS_DEFINED: [Ink; 11] = [
    Ink::Text,
    Ink::Soft,
    Ink::Frame,
    Ink::FrameWash,
    Ink::Constructor,
    Ink::ConstructorWash,
    Ink::Destructor,
    Ink::DestructorWash,
    Ink::Bound,
    Ink::BoundWash,
    Ink::WrongWash,
];

pub(super) fn tikz(figure: &Figure, step: usize) -> String {
    let inks = ALWAYS_DEFINED.into_iter().chain(figure.edges.iter().map(ink_of));
    let colours = set_of(inks.map(Ink::entry));
    let mut tex = format!(
        "% {}\n% To use the picture in a paper, copy it with the lines that load TikZ.\n\
         \\documentclass{{article}}\n\\usepackage{{tikz}}\n\
         \\usetikzlibrary{{arrows.meta, shapes.symbols}}\n",
        figure.note
    );
    // Very large figures shrink to what TeX can measure.
    let scale = SCALE.min(14_000.0 / figure.bounds.width().max(figure.bounds.height()));
    let mut bounds = figure.bounds;
    let caveat = lines_under(&mut bounds, figure);
    let [width, height] = [bounds.width(), bounds.height()].map(|size| number(size * scale + 24.0));
    tex += &format!(
        "\\usepackage[paperwidth={width}pt, paperheight={height}pt, margin=8pt]{{geometry}}\n\
         \\pagestyle{{empty}}\n\\begin{{document}}\n\\centering\n"
    );
    for (name, colour) in colours {
        tex += &format!("\\definecolor{{lf-{name}}}{{HTML}}{{{}}}%\n", colour.to_ascii_uppercase());
    }
    tex += &format!("\\begin{{tikzpicture}}[x={scale}pt, y=-{scale}pt,\n{STYLES}]\n");
    tex += &picture(figure, step).join("\n");
    for (middle, line) in caveat {
        let [x, y] = [middle.x - bounds.left, middle.y - bounds.top].map(number);
        tex += &format!("\n\\node[note, text=lf-soft] at ({x},{y}) {{{}}};", escaped(&line));
    }
    tex + "\n\\end{tikzpicture}\n\\end{document}\n"
}

fn picture(figure: &Figure, step: usize) -> Vec<String> {
    let origin = point(figure.bounds.left, figure.bounds.top);
    let at =
        |place: Point| format!("({},{})", number(place.x - origin.x), number(place.y - origin.y));
    let path = |curve: &Curve| {
        let segment =
            |c: &[Point]| format!(" .. controls {} and {} .. {}", at(c[1]), at(c[2]), at(c[3]));
        at(curve.0[0]) + &curve.segments().map(segment).collect::<String>()
    };
    let colour = |ink: Ink| format!("lf-{}", ink.entry().0);
    let text = |style: &str, ink: Ink, place: Point, text: &str| {
        format!("\\node[{style}, text={}] at {} {{{}}};", colour(ink), at(place), escaped(text))
    };

    let (mut lines, mut texts) = (Vec::new(), Vec::new());
    for frame in &figure.frames {
        let (style, ink) = match frame.kind {
            GroupKind::Definition => ("definition", Ink::Soft),
            GroupKind::Package => ("package", Ink::Bound),
        };
        let bounds = frame.bounds;
        let (first, last) = (point(bounds.left, bounds.top), point(bounds.right, bounds.bottom));
        lines.push(format!("\\path[{style}] {} rectangle {};", at(first), at(last)));
        texts.push(text("note, fill=white", ink, frame.caption_bounds().centre(), &frame.caption));
    }
    let edges = || figure.edges_by(step).filter(|(_, edge)| !edge.is_loop());
    let escapes = edges().filter(|&(id, _)| figure.escapes_along(id, step));
    lines.extend(escapes.map(|(_, edge)| format!("\\draw[escape] {};", path(&edge.curve))));
    for (_, edge) in edges() {
        let style = match edge.style {
            _ if edge.is_pale => "given, pale",
            EdgeStyle::Plain | EdgeStyle::Bracket | EdgeStyle::Loop | EdgeStyle::Unified => "given",
            EdgeStyle::Summary | EdgeStyle::Copied | EdgeStyle::Closing => "derived",
            EdgeStyle::Renaming => "renaming",
            EdgeStyle::Correlation => "correlation",
        };
        lines.push(format!("\\draw[{style}, {}] {};", colour(ink_of(edge)), path(&edge.curve)));
        if !edge.text.is_empty() {
            texts.push(text("bracket", ink_of(edge), edge.text_at, &edge.text));
        }
    }
    let used = figure.step(step).map_or(&[][..], |step| &step.premises);
    for (id, node) in figure.nodes.iter_enumerated() {
        let width = format!(", minimum width={}pt", number(node.bounds.width() * SCALE));
        let mut style = match node.kind {
            NodeKind::Constructor => format!("constructor{width}"),
            NodeKind::Destructor => format!("destructor{width}"),
            NodeKind::Definition => format!("closed{width}"),
            NodeKind::Bound => "bound".to_owned(),
            NodeKind::Variable => "plain label".to_owned(),
        };
        let mut words = escaped(&node.text);
        for row in &node.rows {
            words += &format!("\\\\{{\\footnotesize {}}}", escaped(&row.as_text()));
        }
        if !node.rows.is_empty() {
            let height = number(node.bounds.height() * SCALE);
            style +=
                &format!(", align=center, text height=, text depth=, minimum height={height}pt");
        }
        let (pale, centre) = (if node.is_pale { ", pale" } else { "" }, at(node.bounds.centre()));
        texts.push(format!("\\node[{style}{pale}] (n{}) at {centre} {{{words}}};", id.index()));
        let arriving = figure.arriving(id, step);
        if !arriving.is_empty() {
            let under = arrivals_room(node.bounds, &arrivals(figure, id, step)).centre();
            texts.push(text("note", Ink::Constructor, under, &arriving));
        }
        let loops = loops_at(figure, id, step, used);
        let (curve, places) = loop_places(figure, id, &loops);
        for (&edge, place) in loops.iter().zip(places) {
            let ink = ink_of(&figure.edges[edge]);
            if loops.iter().find(|&&other| figure.edges[other].has_arc()) == Some(&edge) {
                lines.push(format!("\\draw[self-loop, {}] {};", colour(ink), path(&curve)));
            }
            texts.push(text("note", ink, place, &figure.edges[edge].text));
        }
    }
    lines.extend(texts);
    lines
}

fn ink_of(edge: &Edge) -> Ink {
    Pen::of(edge).ink
}
