//! A standalone SVG file, on white paper, with no style sheet.

use super::caveat::lines_under;
use crate::figure::inks::Ink;
use crate::figure::marks::number;
use crate::figure::metrics::SMALL_SIZE;
use crate::figure::model::Figure;
use crate::figure::pointing::Emphasis;

/// Faces whose characters are 0.6 em wide, as the layout assumes.
const FONTS: &str = "'JetBrains Mono', 'DejaVu Sans Mono', Menlo, 'Courier New', monospace";

pub(super) fn svg(figure: &Figure, step: usize) -> String {
    let scene = figure.scene(step, &Emphasis::default(), &[]);
    let mut bounds = scene.bounds;
    let caveat = lines_under(&mut bounds, figure);
    let [x, y, width, height] =
        [bounds.left, bounds.top, bounds.width().max(1.0), bounds.height().max(1.0)].map(number);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{x} {y} {width} {height}\" role=\"img\" font-family=\"{FONTS}\" \
         text-anchor=\"middle\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <title>Flow graph</title>\n<desc>{}</desc>\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n",
        escaped(&figure.note)
    );
    for item in &scene.items {
        svg += "<g>";
        for mark in &item.marks {
            let (name, attributes, text) = mark.svg(|ink: Ink| format!("#{}", ink.entry().1));
            svg += &format!("<{name}");
            for (attribute, value) in attributes {
                svg += &format!(" {attribute}=\"{value}\"");
            }
            svg +=
                &if text.is_empty() { "/>".into() } else { format!(">{}</{name}>", escaped(text)) };
        }
        svg += "</g>\n";
    }
    for (middle, line) in caveat {
        let [x, y] = [middle.x, middle.y + SMALL_SIZE / 3.0].map(number);
        let (ink, line) = (Ink::Soft.entry().1, escaped(&line));
        svg += &format!(
            "<text x=\"{x}\" y=\"{y}\" font-size=\"{SMALL_SIZE}\" fill=\"#{ink}\">{line}</text>\n"
        );
    }
    svg + "</svg>\n"
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
