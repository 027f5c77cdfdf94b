//! Turns the kept labels and edges into a figure's nodes, edges and boxes, not yet placed.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::cables::{Wire, wires};
use super::contract::Classes;
use super::focus::Kept;
use super::geometry::Rect;
use super::inks::Hue;
use super::metrics::shortened;
use super::model::*;
use super::options::{Request, View};
use crate::derivation::{self, Derivation, EdgeKind, GroupId, GroupKind, Naming};
use crate::graph::{EdgeId, NodeId, SiteId};
use crate::sorting::{OrderBy, set_of};

const LONGEST_SITE: usize = 20;
const LONGEST_PACKS: usize = 12;
/// Boxes inside more boxes than this are left out.
const DEEPEST_FRAME: usize = 3;

/// A figure under construction, and where each part of the derivation went.
pub(super) struct Outline<'a> {
    pub derivation: &'a Derivation,
    pub figure: Figure,
    pub nodes: IndexVec<NodeId, Option<NodeIx>>,
    pub edges: IndexVec<EdgeId, Option<EdgeIx>>,
    known_edges: BTreeMap<(NodeIx, NodeIx, EdgeStyle, String), EdgeIx>,
    hues: FxHashMap<SiteId, Hue>,
    /// Empty but in the view of cables.
    wires: FxHashMap<EdgeId, Wire>,
}

impl<'a> Outline<'a> {
    pub fn new(
        derivation: &'a Derivation,
        request: &Request,
        kept: &Kept,
        classes: &Classes,
    ) -> Self {
        let sites = set_of(kept.edges(derivation).filter_map(|(_, edge)| site_of(edge.kind)));
        let mut in_source_order: Vec<SiteId> = sites.iter().copied().collect();
        in_source_order.order_by_key(|&site| derivation.sites[site].span.start);
        let hues = (0..Hue::COUNT as u8).cycle().map(Hue);
        let mut outline = Outline {
            derivation,
            figure: Figure { view: request.view, ..Figure::default() },
            nodes: index_vec![None; derivation.nodes.len()],
            edges: index_vec![None; derivation.edges.len()],
            known_edges: BTreeMap::new(),
            hues: in_source_order.into_iter().zip(hues).collect(),
            wires: match request.view {
                View::Cables => wires(derivation, &request.opened),
                View::Focus | View::All => FxHashMap::default(),
            },
        };
        outline.add_nodes(kept, classes);
        outline.tell_namesakes_apart();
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
        shortened(&self.derivation.sites[site].text, LONGEST_SITE)
    }

    /// The name under which a label is drawn, or would be.
    pub fn text_of(&self, node: NodeId) -> String {
        match self.nodes[node] {
            Some(drawn) => self.figure.nodes[drawn].text.clone(),
            None => shortened(&self.derivation.nodes[node].text, LONGEST_NAME),
        }
    }

    /// `(i` or `)i`.
    pub fn bracket(&self, kind: EdgeKind) -> Option<(String, Hue)> {
        match kind {
            EdgeKind::Open(site) => Some((format!("({}", self.site_name(site)), self.hue(site))),
            EdgeKind::Close(site) => Some((format!("){}", self.site_name(site)), self.hue(site))),
            EdgeKind::Plain
            | EdgeKind::Renaming(_)
            | EdgeKind::Summary(_)
            | EdgeKind::Copied(_)
            | EdgeKind::Closing
            | EdgeKind::Unified
            | EdgeKind::Flow => None,
        }
    }

    fn add_nodes(&mut self, kept: &Kept, classes: &Classes) {
        let labels = self.derivation.nodes.iter_enumerated().filter(|&(id, _)| kept.nodes[id]);
        let (faces, others): (Vec<_>, Vec<_>) =
            labels.partition(|&(id, _)| classes.of(id).face == id);
        for (id, label) in faces {
            let node = Node::new(&label.name, self.text_of(id), label.kind, label.span);
            let node = Node { labels: vec![id], ..node };
            self.nodes[id] = Some(self.figure.nodes.push(node));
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

    /// Nodes that share a name are numbered, so that a sentence can say which it means.
    fn tell_namesakes_apart(&mut self) {
        let mut namesakes: BTreeMap<String, Vec<NodeIx>> = BTreeMap::new();
        for (id, node) in
            self.figure.nodes.iter_enumerated().filter(|(_, node)| !is_constant(node.kind))
        {
            namesakes.entry(node.text.clone()).or_default().push(id);
        }
        for mut nodes in namesakes.into_values().filter(|nodes| nodes.len() > 1) {
            nodes.order_by_key(|&node| self.figure.nodes[node].spans[0].start);
            for (number, node) in (1..).zip(nodes) {
                let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
                self.figure.nodes[node]
                    .text
                    .extend(u32::to_string(&number).chars().filter_map(lowered));
            }
        }
    }

    /// A box goes around what a drawn site instantiates, and around a function whose parameter is
    /// drawn. Constants are global names, so they stay outside. In Focus, the box of a definition
    /// that is no function holds only the labels of its type.
    fn add_frames(&mut self, classes: &Classes, sites: &BTreeSet<SiteId>) {
        let derivation = self.derivation;
        let group_of =
            |node: &Node| classes.of(node.labels[0]).group.filter(|_| !is_constant(node.kind));
        let position = |label: NodeId| {
            let label = &derivation.nodes[label];
            let group = label.group.filter(|_| label.naming <= Naming::VariablePosition)?;
            let position = label.name.strip_prefix(&derivation.groups[group].name)?;
            (position.is_empty() || position.starts_with('.')).then_some((group, position))
        };
        let function =
            |label: NodeId| position(label).filter(|own| own.1 == ".arg").map(|own| own.0);
        let functions = set_of(derivation.nodes.indices().filter_map(function));
        let mut boxed = set_of(sites.iter().map(|&site| derivation.sites[site].group));
        boxed.extend(
            self.figure
                .nodes
                .iter()
                .flat_map(|node| &node.labels)
                .filter_map(|&label| function(label)),
        );
        let view = self.figure.view;
        let holds = |group: GroupId, node: &Node| {
            let is_own = |&label: &NodeId| position(label).is_some_and(|own| own.0 == group);
            let whole = view != View::Focus
                || functions.contains(&group)
                || derivation.groups[group].kind == GroupKind::Package;
            boxed.contains(&group) && (whole || node.labels.iter().any(is_own))
        };

        let mut frames: BTreeMap<GroupId, FrameIx> = BTreeMap::new();
        for at in self.figure.nodes.indices() {
            let innermost = group_of(&self.figure.nodes[at]);
            let around = std::iter::successors(innermost, |&group| derivation.groups[group].parent);
            let mut around: Vec<GroupId> =
                around.filter(|&group| holds(group, &self.figure.nodes[at])).collect();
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
        let wire = self.wires.get(&id).cloned();
        let edge = self.derivation.edges[wire.as_ref().map_or(id, |wire| wire.drawn_as)];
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
        let (text, action) = match wire {
            Some(Wire { text: own, toggle, .. }) => {
                (format!("{text} {own}").trim().to_owned(), toggle.map(Action::Toggle))
            }
            None => (text, None),
        };
        let edges = &mut self.figure.edges;
        let drawn =
            *(self.known_edges.entry((from, to, style, text.clone()))).or_insert_with(|| {
                edges.push(Edge { hue, action, ..Edge::new(from, to, style, text) })
            });
        if self.edges[id].replace(drawn).is_none() {
            edges[drawn].origins.push(id);
        }
        Some(drawn)
    }
}

fn frame(group: &derivation::Group, parent: Option<FrameIx>) -> Frame {
    let name = shortened(&group.text, LONGEST_NAME);
    let caption = match group.kind {
        GroupKind::Definition => name,
        // The brackets name every site, and a long caption would widen the box.
        GroupKind::Package => match name.split_once(',').filter(|_| name.len() > LONGEST_PACKS) {
            Some((first, _)) => format!("∃ {first},…"),
            None => format!("∃ {name}"),
        },
    };
    Frame {
        caption,
        kind: group.kind,
        parent,
        bounds: Rect::default(),
        span: group.span,
        is_captioned_below: false,
        action: None,
    }
}

fn site_of(kind: EdgeKind) -> Option<SiteId> {
    use EdgeKind::*;
    match kind {
        Open(site) | Close(site) | Renaming(site) | Summary(site) | Copied(site) => Some(site),
        Plain | Closing | Unified | Flow => None,
    }
}
