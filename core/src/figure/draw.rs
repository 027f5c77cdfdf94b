//! From a derivation to a figure.

use super::contract::{Classes, Positions, Tightness};
use super::focus::{Kept, Wanted, everything, focus};
use super::layout::lay_out;
use super::model::{Figure, is_constant};
use super::neighbourhood::neighbourhood;
use super::options::{Export, Request, View};
use super::outline::Outline;
use super::overlay::Overlay;
use super::phrase::counted;
use super::placement::Placer;
use crate::derivation::{Derivation, NodeKind, Rule};
use crate::graph::{EdgeId, NodeId};
use crate::limits::{ALL_NODES, FOCUS_NODES};
use crate::{Analyzed, Diagnostic};

/// A figure with a wider path would shrink on a laptop's screen, so it gives up its plain variables.
const WIDEST_LOOSE: f32 = 660.0;

impl Analyzed {
    /// The closed flow graph as a file. A rejected program's escape path is marked.
    ///
    /// A view past its limit of nodes is cut down, and a comment in the file says so.
    ///
    /// # Errors
    ///
    /// If the program has an error, or its derivation is past the limit of steps.
    pub fn export(&self, view: View, format: Export) -> Result<String, Diagnostic> {
        Ok(self.figure(&Request { view, ..Request::default() })?.export(format, usize::MAX))
    }

    #[doc(hidden)]
    pub fn figure(&self, request: &Request) -> Result<Figure, Diagnostic> {
        Ok(self.draw(self.derivation()?, self.correlations().unwrap_or_default(), request))
    }

    fn draw(&self, derivation: Derivation, overlay: Overlay, request: &Request) -> Figure {
        let mut wanted = wanted(&derivation, request);
        let seeds = seeds(&derivation, &wanted);
        wanted.correlated.extend(overlay.nodes());
        let drawer = Drawer { analyzed: self, derivation: &derivation, overlay, request, seeds };
        if request.view == View::All {
            return drawer.draw(
                &everything(&derivation),
                &Classes::discrete(&derivation),
                ALL_NODES,
            );
        }
        let (kept, positions) = (focus(&derivation, &wanted), self.bound_positions(&derivation));
        let contract =
            |tightness| Classes::contracted(&derivation, &positions, &kept, &wanted, tightness);
        let mut classes = contract(Tightness::Loose);
        let loose = drawer.outline(&kept, &classes, FOCUS_NODES).figure;
        if loose.partial || Placer::new(&loose).least_width() > WIDEST_LOOSE {
            classes = contract(Tightness::Tight);
        }
        drawer.draw(&kept, &classes, FOCUS_NODES)
    }

    fn bound_positions(&self, derivation: &Derivation) -> Positions {
        let typed = self.solved.as_ref().and_then(|solved| solved.typed());
        let bound =
            derivation.nodes.indices().filter(|&id| derivation.nodes[id].kind == NodeKind::Bound);
        bound.filter_map(|id| Some((id, typed?.binding().binder(id)?.2))).collect()
    }
}

struct Drawer<'a> {
    analyzed: &'a Analyzed,
    derivation: &'a Derivation,
    overlay: Overlay,
    request: &'a Request,
    seeds: Vec<NodeId>,
}

impl Drawer<'_> {
    /// The outline of at most `most` nodes.
    fn outline(&self, kept: &Kept, classes: &Classes, most: usize) -> Outline<'_> {
        let selection = (&self.seeds[..], self.request.cursor.unwrap_or(0));
        let part = neighbourhood(self.derivation, (kept, classes), selection, most);
        let mut outline = Outline::new(
            self.derivation,
            self.request.view,
            part.as_ref().unwrap_or(kept),
            classes,
        );
        outline.figure.partial = part.is_some();
        outline
    }

    fn draw(&self, kept: &Kept, classes: &Classes, mut most: usize) -> Figure {
        let analyzed = self.analyzed;
        // An empty figure always has a layout, so this ends.
        loop {
            let mut outline = self.outline(kept, classes, most);
            outline.tell(&analyzed.source, analyzed.report().analysis, &self.overlay);
            let mut figure = outline.figure;
            if lay_out(&mut figure, self.request.arrangement).is_ok() {
                figure.note = note(&figure, kept);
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
    let on_paths = kept.nodes.iter().filter(|&&kept| kept).count();
    match figure.view {
        _ if figure.partial => {
            format!(
                "Too large to draw whole: the {drawn} nodes nearest the selection, of {labels}."
            )
        }
        View::All => format!("All {labels}, with every constraint."),
        View::Focus => format!(
            "{drawn} of {labels}: {} folded into chains, {} off the paths.",
            on_paths - drawn,
            kept.nodes.len() - on_paths
        ),
    }
}
