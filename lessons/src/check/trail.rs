//! A path, short enough to read on one line.

use labelflow::{Analyzed, Explanation, Hop, HopKind};
use serde::{Deserialize, Serialize};

/// Summaries are unfolded only while the path is shorter than this.
const UNFOLDED: usize = 120;

const MOST_LEGS: usize = 24;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trail {
    pub start: String,
    pub legs: Vec<Leg>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Leg {
    /// What is written on the arrow, such as `(i`.
    pub caption: String,
    /// Whether it is one of the two brackets that clash.
    pub clashes: bool,
    pub to: String,
}

impl Trail {
    /// Keeps the brackets and the program's own variables, and leaves out the labels in between.
    pub(super) fn of(analyzed: &Analyzed, explanation: &Explanation) -> Option<Trail> {
        let mut legs: Vec<Leg> = Vec::new();
        let mut ends_inside = false;
        for (hop, clashes) in unfolded(analyzed, explanation) {
            let leg = Leg { caption: caption(&hop), clashes, to: hop.text.to };
            match legs.last_mut() {
                Some(last) if ends_inside && last.caption.is_empty() => *last = leg,
                Some(last) if ends_inside && continues(last, &leg) => last.to = leg.to,
                _ => legs.push(leg),
            }
            ends_inside = is_inner(&hop.to);
        }
        if legs.len() > MOST_LEGS {
            let gap = Leg { caption: String::new(), clashes: false, to: "…".into() };
            legs.splice(MOST_LEGS - 2..legs.len() - 1, [gap]);
        }
        (!legs.is_empty()).then(|| Trail { start: explanation.text.from.clone(), legs })
    }
}

/// Each hop, and whether it clashes.
fn unfolded(
    analyzed: &Analyzed,
    Explanation { path, clash, .. }: &Explanation,
) -> Vec<(Hop, bool)> {
    let clashes = |index| clash.is_some_and(|clash| clash.open == index || clash.close == index);
    let mut waiting: Vec<_> =
        path.iter().cloned().zip((0..path.len()).map(clashes)).rev().collect();
    let mut hops = Vec::new();
    while let Some((hop, clashes)) = waiting.pop() {
        let unfolds = hop.kind == HopKind::Summary && hops.len() + waiting.len() < UNFOLDED;
        let parts = hop.edge.filter(|_| unfolds).and_then(|edge| analyzed.unfold(edge).ok());
        match parts {
            Some(parts) => waiting.extend(parts.into_iter().rev().map(|part| (part, false))),
            None => hops.push((hop, clashes)),
        }
    }
    hops
}

const BACKWARDS: &str = "backwards";

fn caption(hop: &Hop) -> String {
    let site = hop.text.site.as_deref().unwrap_or_default();
    match hop.kind {
        HopKind::Open => format!("({site}"),
        HopKind::Close => format!("){site}"),
        HopKind::Summary => format!("({site} … ){site}"),
        HopKind::Copied => format!("copy {site}"),
        HopKind::Unified => BACKWARDS.to_owned(),
        _ => String::new(),
    }
}

fn continues(last: &Leg, next: &Leg) -> bool {
    next.caption.is_empty() || (last.caption == BACKWARDS && next.caption == BACKWARDS)
}

/// Whether a label's name was made from a position or an expression: `f.arg`, `f^i`, `[call#1]`.
fn is_inner(name: &str) -> bool {
    name.contains(['.', '^', '[', '#'])
}
