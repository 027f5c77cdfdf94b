//! From a derivation to a figure.

use super::contract::Classes;
use super::focus::{Kept, Wanted, everything, focus};
use super::layout::lay_out;
use super::model::{Figure, is_constant};
use super::neighbourhood::neighbourhood;
use super::options::{Export, Request, View};
use super::outline::Outline;
use super::overlay::Overlay;
use super::phrase::counted;
use crate::derivation::{Derivation, Rule};
use crate::graph::{EdgeId, NodeId};
use crate::limits::{ALL_NODES, FOCUS_NODES};
use crate::{Analysis, Analyzed, Diagnostic};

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
        let derivation = self.derivation()?;
        let overlay = Overlay::default();
        Ok(draw(&derivation, &overlay, &self.source, self.report().analysis, request))
    }
}

pub(super) fn draw(
    derivation: &Derivation,
    overlay: &Overlay,
    source: &str,
    analysis: Analysis,
    request: &Request,
) -> Figure {
    let mut wanted = wanted(derivation, request);
    let seeds = seeds(derivation, &wanted);
    wanted.pinned.extend(overlay.nodes());
    let (kept, classes, mut most) = match request.view {
        View::All => (everything(derivation), Classes::discrete(derivation), ALL_NODES),
        View::Focus => {
            let kept = focus(derivation, &wanted);
            let classes = Classes::contracted(derivation, &kept, &wanted.pinned);
            (kept, classes, FOCUS_NODES)
        }
    };
    // An empty figure always has a layout, so this ends.
    loop {
        let selection = (&seeds[..], request.cursor.unwrap_or(0));
        let part = neighbourhood(derivation, (&kept, &classes), selection, most);
        let mut outline = Outline::new(derivation, part.as_ref().unwrap_or(&kept), &classes);
        outline.figure.view = request.view;
        outline.figure.partial = part.is_some();
        outline.tell(source, analysis, overlay);
        let mut figure = outline.figure;
        if lay_out(&mut figure).is_ok() {
            figure.note = note(&figure, &kept);
            return figure;
        }
        most = figure.nodes.len() / 2;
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
