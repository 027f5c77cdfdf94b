//! Shape inference: each step's two terms as a graph, and a type error as its path.

use std::ops::Range;

use labelflow::internal::figure::{Phase, Step};
use labelflow::{ClashHopKind, Diagnostic, Shape, ShapeClash, ShapeStep, Source};

use super::Applied;
use crate::sketch::{LETTER, Sketch};
use crate::wording::{count, excerpt};

/// The steps that have a picture, the terms in one, and the hops of a path that are drawn.
const PICTURES: usize = 400;
const TERMS: usize = 24;
const HOPS: usize = 60;

const ROW: f32 = 44.0;
const HOP: f32 = 34.0;

pub fn watch(source: Source) -> Result<Applied, Diagnostic> {
    let mut report = source.shapes(true);
    if report.clash.is_none() && report.shape.is_none() {
        return Err(report.diagnostics.swap_remove(0));
    }
    let mut applied =
        Applied { sketch: Sketch { width: 620.0, ..Sketch::default() }, ..Applied::default() };
    applied.sketch.description = "The two terms of this step, as a graph".into();
    for (number, step) in (1..).zip(&report.steps) {
        let told =
            Step::of_prose(Phase::Shapes, &step.sentence, (&step.rule, &step.formula), step.span);
        applied.add_step(Step { failed: ["Clash", "Cycle"].contains(&&*step.rule), ..told }, None);
        if number <= PICTURES as u32 {
            draw_terms(&mut applied.sketch, number..number + 1, step, source.text);
        }
    }
    let types = report.definitions.iter().map(|it| (it.name.as_str(), &it.text));
    applied.text = types
        .chain(report.text.iter().map(|text| ("-", text)))
        .map(|(name, text)| format!("{name} : {text}\n"))
        .collect();
    applied.summary = match (&report.clash, report.diagnostics.first()) {
        (Some(clash), Some(error)) => {
            draw_path(
                &mut applied.sketch,
                report.steps.len() as u32 + 1..u32::MAX,
                source.text,
                clash,
            );
            let ends = error.related.iter().rev().take(2).rev();
            let ends = ends.map(|end| {
                format!("At `{}`, {}.", excerpt(&source.text[end.span.range()], 24), end.message)
            });
            format!(
                "{} {}",
                ends.collect::<Vec<_>>().join(" "),
                error.help.as_deref().unwrap_or_default()
            )
        }
        _ => {
            let (text, definitions) = (
                excerpt(report.text.as_deref().unwrap_or_default(), 80),
                count(report.definitions.len() as u64, "definition"),
            );
            let types = || report.definitions.iter().map(|it| &it.text).chain(&report.text);
            let marks = || types().flat_map(|text| text.split('\'').skip(1));
            let quantified = marks().any(|after| !after.starts_with('_'));
            let shared = marks().any(|after| after.starts_with('_'));
            format!(
                "The program has {definitions}, and the shape `{text}`.{}{}",
                if quantified {
                    " Each use may choose anew for an unknown such as `'a`."
                } else {
                    ""
                },
                if shared { " All uses share an unknown such as `'_a`." } else { "" },
            )
        }
    };
    Ok(Applied { diagnostics: report.diagnostics, ..applied })
}

/// The terms stand over their parts. An unknown has one node, however many terms hold it.
struct Drawing<'a> {
    sketch: &'a mut Sketch,
    steps: Range<u32>,
    /// Where the next term without parts goes.
    x: f32,
    room: usize,
    unknowns: Vec<(String, [f32; 2])>,
    /// The depth of the row of unknowns.
    floor: usize,
}

fn parts(shape: &Shape) -> Vec<(&str, &Shape)> {
    match shape {
        Shape::Variable { .. } => Vec::new(),
        Shape::Compound { parts, .. } => parts.iter().map(|part| ("", part)).collect(),
        Shape::Record { fields, rest, .. } => fields
            .iter()
            .map(|(name, part)| (name.as_str(), part))
            .chain(rest.iter().map(|rest| ("…", &**rest)))
            .collect(),
    }
}

fn depth(shape: &Shape, most: usize) -> usize {
    parts(shape)
        .into_iter()
        .take(TERMS)
        .filter(|_| most > 0)
        .map(|part| 1 + depth(part.1, most - 1))
        .max()
        .unwrap_or(0)
}

fn draw_terms(sketch: &mut Sketch, steps: Range<u32>, step: &ShapeStep, source: &str) {
    let (left, right) = (&step.left, step.right.as_ref());
    let sign = if step.rule == "Instantiate" { "⇒" } else { "=" };
    let floor = right.into_iter().chain([left]).map(|side| depth(side, 4)).max().unwrap_or(0);
    let mut drawing = Drawing { sketch, steps, x: 20.0, room: TERMS, unknowns: Vec::new(), floor };
    drawing.term(left, 0);
    if let Some(right) = right {
        drawing.sketch.words(&drawing.steps, "sign", sign, [drawing.x + 22.0, 22.0]);
        (drawing.x, drawing.room) = (drawing.x + 50.0, TERMS);
        drawing.term(right, 0);
    }
    // The unknowns of a scheme are no longer any one variable's.
    let is_scheme = ["Generalise", "Instantiate"].contains(&&*step.rule);
    for (row, (name, span)) in step.owners.iter().filter(|_| !is_scheme).enumerate() {
        let remark = format!("'_{name} is the shape of  {}", excerpt(&source[span.range()], 16));
        let at = [drawing.x + 30.0, 22.0 + 18.0 * row as f32];
        drawing.sketch.words(&drawing.steps, "remark", &remark, at);
    }
    drawing.sketch.width = drawing.sketch.width.max(drawing.x + 310.0).min(1100.0);
}

impl Drawing<'_> {
    fn term(&mut self, shape: &Shape, level: usize) -> [f32; 2] {
        let is_cut = self.room == 0 || level == 4 && !parts(shape).is_empty();
        self.room = self.room.saturating_sub(1);
        let (text, class, level) = match shape {
            _ if is_cut => ("…".to_owned(), "node-head", level),
            Shape::Variable { variable, quantified } => {
                let name = format!("'{}{variable}", if *quantified { "" } else { "_" });
                if let Some(known) = self.unknowns.iter().find(|known| known.0 == name && level > 0)
                {
                    return known.1;
                }
                (name, "node-head unknown", if level == 0 { 0 } else { self.floor })
            }
            Shape::Compound { head, .. } | Shape::Record { head, .. } => {
                (head.replace("->", "→").replace('*', "×"), "node-head", level)
            }
        };
        let (start, parts) =
            (self.x, parts(shape).into_iter().take(if is_cut { 0 } else { TERMS }));
        let below: Vec<_> = parts.map(|(name, part)| (name, self.term(part, level + 1))).collect();
        self.x = self.x.max(start + LETTER * text.chars().count() as f32 + 26.0);
        let at = [(start + self.x) / 2.0, 22.0 + ROW * level as f32];
        for (index, &(name, [x, y])) in below.iter().enumerate() {
            // Parts leave from left to right, so that two ways to one unknown can be told apart.
            let from =
                at[0] + (12.0 * (index as f32 - (below.len() - 1) as f32 / 2.0)).clamp(-18.0, 18.0);
            self.sketch.line(&self.steps, "part", [from, at[1] + 9.0], [x, y - 11.0]);
            if !name.is_empty() {
                self.sketch.words(
                    &self.steps,
                    "field",
                    name,
                    [(from + x) / 2.0, (at[1] + y) / 2.0],
                );
            }
        }
        self.sketch.words(&self.steps, class, &text, at);
        self.unknowns.extend((class != "node-head" && level > 0).then_some((text, at)));
        at
    }
}

/// One term to a row, and the hop between two rows beside them. An opening bracket moves right, and its
/// partner moves back.
fn draw_path(
    sketch: &mut Sketch,
    steps: Range<u32>,
    source: &str,
    ShapeClash { ends, path, .. }: &ShapeClash,
) {
    let code = |span: labelflow::Span| excerpt(&source[span.range()], 30);
    let mut at = [40.0, 18.0];
    let mut remarks =
        vec![("remark wrong-end", format!("from  {}", code(ends[0].span)), at[1] - 2.0)];
    let mut widest: f32 = at[0];
    sketch.words(&steps, "node-head wrong", in_a_word(&ends[0].head), at);
    for (index, hop) in path.iter().enumerate().take(HOPS) {
        let (part, code) = (hop.part.as_deref().unwrap_or_default(), code(hop.span));
        let (shift, class, remark) = match hop.kind {
            ClashHopKind::Open => {
                (26.0, "part", format!("({part}  from the part to its whole, at  {code}"))
            }
            ClashHopKind::Close => {
                (-26.0, "part", format!("){part}  from the whole to that part, at  {code}"))
            }
            ClashHopKind::Instance => (0.0, "part copied", format!("through a use of  {code}")),
            _ => (0.0, "equal", format!("=  by the equation for  {code}")),
        };
        let next = [(at[0] + shift).clamp(40.0, 200.0), at[1] + HOP];
        sketch.line(&steps, class, [at[0], at[1] + 9.0], [next[0], next[1] - 9.0]);
        remarks.push(("remark", remark, next[1] - HOP / 2.0));
        let class = if index + 1 == path.len() { "node-head wrong" } else { "node-head" };
        sketch.words(&steps, class, in_a_word(&hop.head), next);
        (at, widest) = (next, widest.max(next[0]));
    }
    let lead = if (1..=HOPS).contains(&path.len()) { "" } else { "and by more hops " };
    let last = at[1] + if path.is_empty() { HOP } else { 2.0 };
    remarks.push(("remark wrong-end", format!("{lead}to  {}", code(ends[1].span)), last));
    for (class, remark, y) in remarks {
        sketch.words(&steps, class, &remark, [widest + 52.0, y]);
    }
    sketch.width = sketch.width.max(widest + 560.0);
}

/// Without its parts beside it, a sign would be hard to read.
fn in_a_word(head: &str) -> &str {
    match head {
        "->" => "function",
        "*" => "tuple",
        "+" => "sum",
        "_" => "unknown",
        _ => head,
    }
}
