//! "Pick the next edge". Any edge that the rule Match gives is right, whichever the solver would
//! find first. It is judged on the graph as it is drawn, since that is what the student sees.

use std::collections::VecDeque;

use labelflow::internal::OrderBy;
use labelflow::internal::figure::{Edge, EdgeStyle, Figure, NodeIx, Phase, Request};

use super::claims::{analysis_named, describe};
use super::{Leg, Mistake, Trail};
use crate::{Pair, Setup};

pub fn figure(setup: &Setup) -> Result<Figure, String> {
    let analyzed = setup.input().analyze(analysis_named(&setup.analysis)?);
    let request = Request { pins: setup.picture.pins.clone(), ..Request::default() };
    analyzed.figure(&request).map_err(|error| describe(&error))
}

/// The step at which every constraint is drawn, and nothing is derived yet.
pub fn constraints_step(figure: &Figure) -> usize {
    figure.steps.iter().take_while(|step| step.phase == Phase::Constraints).count()
}

pub fn node_names(figure: &Figure) -> Result<Vec<String>, String> {
    let mut names: Vec<String> = figure.nodes.iter().map(|node| node.text.clone()).collect();
    names.order();
    match names.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(format!("Two nodes are named `{}`, so neither can be picked.", pair[0])),
        None => Ok(names),
    }
}

pub fn check(figure: &Figure, (from, to): &Pair) -> Result<Option<Mistake>, String> {
    let node = |name: &str| {
        let found = figure.nodes.position(|node| node.text == name);
        found.ok_or(format!("The graph has no node `{name}`."))
    };
    let (start, end) = (node(from)?, node(to)?);
    let step = constraints_step(figure);
    // Self-loops hold from the start, though they are drawn only when a step needs them.
    let is_given = |edge: &&Edge| match edge.style {
        EdgeStyle::Loop => edge.step.is_some(),
        EdgeStyle::Plain | EdgeStyle::Bracket => edge.is_drawn_by(step),
        _ => false,
    };
    let edges: Vec<&Edge> = figure.edges.iter().filter(is_given).collect();
    let plain: Vec<&Edge> = edges.iter().copied().filter(|edge| edge.text.is_empty()).collect();

    if plain.iter().any(|edge| (edge.from, edge.to) == (start, end)) {
        return Err(format!("The graph already has an edge from `{from}` to `{to}`."));
    }
    let joins = |open: &Edge, close: &Edge| {
        opens(open).is_some()
            && opens(open) == closes(close)
            && path(&plain, open.to, close.from).is_some()
    };
    let mut leaving = edges.iter().filter(|edge| edge.from == start);
    if leaving.any(|open| edges.iter().any(|close| close.to == end && joins(open, close))) {
        return Ok(None);
    }
    match path(&edges, start, end) {
        Some(path) if !path.is_empty() => Ok(Some(explain(figure, from, &path))),
        Some(_) => Err("Pick two different nodes.".into()),
        None => Err(format!("No path leads from `{from}` to `{to}`, even ignoring brackets.")),
    }
}

fn opens(edge: &Edge) -> Option<&str> {
    edge.text.strip_prefix('(')
}

fn closes(edge: &Edge) -> Option<&str> {
    edge.text.strip_prefix(')')
}

/// Why a path gives no summary edge.
fn explain(figure: &Figure, from: &str, path: &[&Edge]) -> Mistake {
    let (mut open, mut clash, mut unopened) = (Vec::new(), None, false);
    for (index, edge) in path.iter().enumerate() {
        if opens(edge).is_some() {
            open.push(index);
        } else if let Some(site) = closes(edge) {
            match open.pop() {
                Some(last) if opens(path[last]) != Some(site) => {
                    clash = clash.or(Some([last, index]))
                }
                Some(_) => {}
                None => unopened = true,
            }
        }
    }
    let is_bracketed = opens(path[0]).is_some() && closes(path[path.len() - 1]).is_some();
    let message = match clash {
        Some([open, close]) => {
            format!("On the shortest path, `{}` and `{}` clash.", path[open].text, path[close].text)
        }
        None if unopened || !open.is_empty() => {
            "On the shortest path, a bracket has no partner.".into()
        }
        None if is_bracketed => {
            "Not yet. These brackets match, but those between them need their summary first.".into()
        }
        None => {
            "A summary edge starts just before an opening bracket, and ends just after its partner."
                .into()
        }
    };
    let legs = path.iter().enumerate().map(|(index, edge)| Leg {
        caption: edge.text.clone(),
        clashes: clash.is_some_and(|pair| pair.contains(&index)),
        to: figure.nodes[edge.to].text.clone(),
    });
    Mistake {
        message,
        trail: Some(Trail { start: from.to_owned(), legs: legs.collect() }),
        why: None,
    }
}

/// A shortest path.
fn path<'a>(edges: &[&'a Edge], from: NodeIx, to: NodeIx) -> Option<Vec<&'a Edge>> {
    let mut seen = vec![from];
    let mut waiting = VecDeque::from([(from, Vec::new())]);
    while let Some((node, path)) = waiting.pop_front() {
        if node == to {
            return Some(path);
        }
        for &edge in edges.iter().filter(|edge| edge.from == node) {
            if !seen.contains(&edge.to) {
                seen.push(edge.to);
                waiting.push_back((edge.to, [&path[..], &[edge]].concat()));
            }
        }
    }
    None
}
