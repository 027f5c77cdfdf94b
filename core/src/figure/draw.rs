//! From a derivation to a figure.

use super::contract::{Classes, Tightness};
use super::focus::{Kept, Wanted, everything, focus};
use super::layout::lay_out;
use super::model::{Figure, is_constant};
use super::neighbourhood::neighbourhood;
use super::options::{Request, View};
use super::outline::Outline;
use super::phrase::counted;
use super::placement::Placer;
use crate::derivation::{Correlation, Derivation, Omission, Rule};
use crate::graph::{EdgeId, NodeId};
use crate::limits::{ALL_NODES, FOCUS_NODES};

/// A figure with a wider path would shrink on a laptop's screen, so it gives up its plain variables.
const WIDEST_LOOSE: f32 = 720.0;

pub fn draw(derivation: &Derivation, request: &Request) -> Figure {
    let mut wanted = wanted(derivation, request);
    let drawer = Drawer { derivation, request, seeds: seeds(derivation, &wanted) };
    for Correlation { location, locks } in &derivation.correlations.all {
        wanted.correlated.extend(locks.iter().chain([location]));
    }
    if request.view == View::All {
        return drawer.draw(&everything(derivation), &Classes::discrete(derivation), ALL_NODES);
    }
    if request.view == View::Cables {
        return drawer.draw(&everything(derivation), &Classes::by_type(derivation), ALL_NODES);
    }
    let kept = focus(derivation, &wanted);
    let contract = |tightness| Classes::contracted(derivation, &kept, &wanted, tightness);
    let mut classes = contract(Tightness::Loose);
    let loose = drawer.outline(&kept, &classes, FOCUS_NODES).figure;
    if loose.partial || Placer::new(&loose).least_width() > WIDEST_LOOSE {
        classes = contract(Tightness::Tight);
    }
    drawer.draw(&kept, &classes, FOCUS_NODES)
}

struct Drawer<'a> {
    derivation: &'a Derivation,
    request: &'a Request,
    seeds: Vec<NodeId>,
}

impl Drawer<'_> {
    /// The outline of at most `most` nodes.
    fn outline(&self, kept: &Kept, classes: &Classes, most: usize) -> Outline<'_> {
        let selection = (&self.seeds[..], self.request.cursor.unwrap_or(0));
        let part = neighbourhood(self.derivation, (kept, classes), selection, most);
        let mut outline =
            Outline::new(self.derivation, self.request, part.as_ref().unwrap_or(kept), classes);
        outline.figure.partial = part.is_some();
        outline
    }

    fn draw(&self, kept: &Kept, classes: &Classes, mut most: usize) -> Figure {
        // An empty figure always has a layout, so this ends.
        loop {
            let mut outline = self.outline(kept, classes, most);
            outline.tell();
            let mut figure = outline.figure;
            if lay_out(&mut figure, self.request.arrangement).is_ok() {
                let (note, omission) = (note(&figure, kept), omission_note(self.derivation));
                figure.note = note + omission;
                figure.caveat = if figure.partial { &figure.note } else { omission.trim() }.into();
                return figure;
            }
            most = figure.nodes.len() / 2;
        }
    }
}

fn wanted(derivation: &Derivation, request: &Request) -> Wanted {
    let constants = derivation.nodes.iter_enumerated().filter(|(_, node)| is_constant(node.kind));
    let labels = constants.filter(|(_, node)| request.labels.contains(&node.name));
    let asked = request.edges.iter().filter(|&&edge| (edge as usize) < derivation.edges.len());
    let asked: Vec<EdgeId> = asked.map(|&edge| EdgeId::from_raw(edge)).collect();
    let escapes =
        derivation.steps.iter().filter(|step| step.rule == Rule::Escape { passed: false });

    let mut wanted = Wanted { labels: labels.map(|(id, _)| id).collect(), ..Wanted::default() };
    let pins = derivation.nodes.iter_enumerated().filter(|(_, it)| request.pins.contains(&it.text));
    wanted.pinned.extend(pins.map(|(id, _)| id));
    for path in escapes.map(|step| &step.premises).chain([&asked]) {
        wanted.edges.extend(path);
        wanted.pinned.extend(path.first().map(|&edge| derivation.edges[edge].from));
        wanted.pinned.extend(path.last().map(|&edge| derivation.edges[edge].to));
    }
    wanted
}

/// Where a neighbourhood starts: what is wanted, and the path of a flow between wanted labels.
fn seeds(derivation: &Derivation, wanted: &Wanted) -> Vec<NodeId> {
    let ends = |&edge: &EdgeId| [derivation.edges[edge].from, derivation.edges[edge].to];
    let is_wanted = |edge: &EdgeId| ends(edge).iter().all(|end| wanted.labels.contains(end));
    let flows = derivation.steps.iter().filter(|step| step.rule == Rule::Flow);
    let paths = flows.filter(|step| step.conclusions.iter().all(is_wanted));
    let edges = paths.flat_map(|step| &step.premises).chain(&wanted.edges);
    wanted.labels.iter().copied().chain(edges.flat_map(ends)).collect()
}

fn note(figure: &Figure, kept: &Kept) -> String {
    let (drawn, labels) = (figure.nodes.len(), counted(kept.nodes.len(), "label"));
    match figure.view {
        _ if figure.partial => {
            format!(
                "Too large to draw whole: the {drawn} nodes nearest the selection, of {labels}."
            )
        }
        View::All => format!("All {labels}, with every constraint."),
        View::Cables => format!(
            "Each type is one node, and each cable holds a wire for each position: {labels} in all."
        ),
        View::Focus => format!("The paths between named labels: {drawn} of the {labels}."),
    }
}

fn omission_note(derivation: &Derivation) -> &'static str {
    match derivation.correlations.omission {
        None => "",
        Some(Omission::All) => " Correlations are left out: the race check is past its limit.",
        Some(Omission::Later) => " Some correlations are left out: there are too many to tell.",
    }
}
