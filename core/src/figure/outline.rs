//! Turns the kept labels and edges into a figure's nodes, edges and boxes, not yet placed.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::contract::Classes;
use super::focus::Kept;
use super::geometry::Rect;
use super::metrics::shortened;
use super::model::*;
use crate::derivation::{self, Derivation, EdgeKind, GroupId, GroupKind, Naming};
use crate::graph::{EdgeId, NodeId, SiteId};

const LONGEST_NAME: usize = 22;
const LONGEST_SITE: usize = 12;
/// Boxes inside more boxes than this are left out.
const DEEPEST_FRAME: usize = 3;

/// A figure under construction, and where each part of the derivation went.
pub(super) struct Outline<'a> {
    pub derivation: &'a Derivation,
    pub figure: Figure,
    pub nodes: IndexVec<NodeId, Option<NodeIx>>,
    pub edges: IndexVec<EdgeId, Option<EdgeIx>>,
    known_edges: BTreeMap<(NodeIx, NodeIx, EdgeStyle, String), EdgeIx>,
    hues: BTreeMap<SiteId, Hue>,
}

impl<'a> Outline<'a> {
    pub fn new(derivation: &'a Derivation, kept: &Kept, classes: &Classes) -> Self {
        let sites: BTreeSet<SiteId> =
            kept.edges(derivation).filter_map(|(_, edge)| site_of(edge.kind)).collect();
        let mut in_source_order: Vec<SiteId> = sites.iter().copied().collect();
        in_source_order.sort_by_key(|&site| derivation.sites[site].span.start);
        let hues = (0..Hue::COUNT as u8).cycle().map(Hue);
        let mut outline = Outline {
            derivation,
            figure: Figure::default(),
            nodes: index_vec![None; derivation.nodes.len()],
            edges: index_vec![None; derivation.edges.len()],
            known_edges: BTreeMap::new(),
            hues: in_source_order.into_iter().zip(hues).collect(),
        };
        outline.add_nodes(kept, classes);
        outline.add_frames(classes, &sites);
        for (edge, _) in kept.edges(derivation) {
            outline.add_edge(edge, false);
        }
        outline
    }

    pub fn hue(&self, site: SiteId) -> Hue {
        self.hues.get(&site).copied().unwrap_or(Hue((site.index() % Hue::COUNT) as u8))
    }

    pub fn site_name(&self, site: SiteId) -> String {
        shortened(&self.derivation.sites[site].name, LONGEST_SITE)
    }

    /// The name under which a label is drawn, or would be.
    pub fn text_of(&self, node: NodeId) -> String {
        match self.nodes[node] {
            Some(drawn) => self.figure.nodes[drawn].text.clone(),
            None => shortened(&self.derivation.nodes[node].name, LONGEST_NAME),
        }
    }

    /// `(i` or `)i`.
    pub fn bracket(&self, kind: EdgeKind) -> Option<(String, Hue)> {
        match kind {
            EdgeKind::Open(site) => Some((format!("({}", self.site_name(site)), self.hue(site))),
            EdgeKind::Close(site) => Some((format!("){}", self.site_name(site)), self.hue(site))),
            _ => None,
        }
    }

    fn add_nodes(&mut self, kept: &Kept, classes: &Classes) {
        let labels = self.derivation.nodes.iter_enumerated().filter(|&(id, _)| kept.nodes[id]);
        let (faces, others): (Vec<_>, Vec<_>) =
            labels.partition(|&(id, _)| classes.of(id).face == id);
        for (id, label) in faces {
            self.nodes[id] = Some(self.figure.nodes.push(Node {
                name: label.name.clone(),
                text: shortened(&label.name, LONGEST_NAME),
                kind: label.kind,
                frame: None,
                bounds: Rect::default(),
                step: 0,
                spans: vec![label.span],
                labels: vec![id],
                contracted: Vec::new(),
            }));
        }
        for (id, label) in others {
            self.nodes[id] = self.nodes[classes.of(id).face];
            let Some(drawn) = self.nodes[id] else { continue };
            let node = &mut self.figure.nodes[drawn];
            node.labels.push(id);
            if node.spans.last() != Some(&label.span) {
                node.spans.push(label.span);
            }
        }
    }

    /// A box goes around what a drawn site instantiates, and around a function whose parameter is
    /// drawn. Constants are global names, so they stay outside.
    fn add_frames(&mut self, classes: &Classes, sites: &BTreeSet<SiteId>) {
        let derivation = self.derivation;
        let group_of =
            |node: &Node| classes.of(node.labels[0]).group.filter(|_| !is_constant(node.kind));
        let mut boxed: BTreeSet<GroupId> =
            sites.iter().map(|&site| derivation.sites[site].group).collect();
        for node in &self.figure.nodes {
            let parameter = |&label: &NodeId| {
                let label = &derivation.nodes[label];
                let group = label.group?;
                let position = label.name.strip_prefix(&derivation.groups[group].name)?;
                (label.naming == Naming::VariablePosition && position == ".arg").then_some(group)
            };
            boxed.extend(node.labels.iter().filter_map(parameter));
        }

        let mut frames: BTreeMap<GroupId, FrameIx> = BTreeMap::new();
        for at in self.figure.nodes.indices() {
            let innermost = group_of(&self.figure.nodes[at]);
            let around = std::iter::successors(innermost, |&group| derivation.groups[group].parent);
            let mut around: Vec<GroupId> = around.filter(|group| boxed.contains(group)).collect();
            // `let rec f` is a `let` around a `fix`, and one box does for both.
            around.reverse();
            around.dedup_by_key(|group| &derivation.groups[*group].name);
            let mut parent = None;
            for &group in around.iter().take(DEEPEST_FRAME) {
                let add = || self.figure.frames.push(frame(&derivation.groups[group], parent));
                parent = Some(*frames.entry(group).or_insert_with(add));
            }
            self.figure.nodes[at].frame = parent;
        }
    }

    /// Adds an edge whose ends are drawn, unless it was contracted or its like is there.
    pub fn add_edge(&mut self, id: EdgeId, is_scope_loop: bool) -> Option<EdgeIx> {
        let edge = self.derivation.edges[id];
        let (from, to) = (self.nodes[edge.from]?, self.nodes[edge.to]?);
        let style = match edge.kind {
            EdgeKind::Plain => EdgeStyle::Plain,
            EdgeKind::Open(_) | EdgeKind::Close(_) if is_scope_loop => EdgeStyle::Loop,
            EdgeKind::Open(_) | EdgeKind::Close(_) => EdgeStyle::Bracket,
            EdgeKind::Renaming(_) => EdgeStyle::Renaming,
            EdgeKind::Summary(_) => EdgeStyle::Summary,
            EdgeKind::Copied(_) => EdgeStyle::Copied,
            EdgeKind::Closing => EdgeStyle::Closing,
            EdgeKind::Unified => EdgeStyle::Unified,
            EdgeKind::Flow => return None,
        };
        let text = match (self.bracket(edge.kind), edge.kind) {
            (Some((bracket, _)), _) => bracket,
            _ if from == to => {
                self.figure.nodes[from].contracted.push(id);
                return None;
            }
            (_, EdgeKind::Renaming(site)) => self.site_name(site),
            _ => String::new(),
        };
        let hue = site_of(edge.kind).map(|site| self.hue(site));
        let edges = &mut self.figure.edges;
        let drawn = *(self.known_edges.entry((from, to, style, text.clone())))
            .or_insert_with(|| edges.push(Edge { hue, ..Edge::new(from, to, style, text) }));
        if self.edges[id].replace(drawn).is_none() {
            edges[drawn].origins.push(id);
        }
        Some(drawn)
    }
}

fn frame(group: &derivation::Group, parent: Option<FrameIx>) -> Frame {
    let name = shortened(&group.name, LONGEST_NAME);
    let caption = match group.kind {
        GroupKind::Definition => name,
        GroupKind::Package => format!("∃ {name}"),
    };
    Frame { caption, kind: group.kind, parent, bounds: Rect::default(), span: group.span }
}

fn site_of(kind: EdgeKind) -> Option<SiteId> {
    use EdgeKind::*;
    match kind {
        Open(site) | Close(site) | Renaming(site) | Summary(site) | Copied(site) => Some(site),
        Plain | Closing | Unified | Flow => None,
    }
}
