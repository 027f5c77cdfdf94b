//! Draws the answer to one question. Routes that end alike are one tree, with values at the top and
//! uses at the bottom, so no two edges cross and long names cost no length.
//!
//! `branches` joins the routes, `fitting` leaves out what has no room, `placing` gives the rest its
//! places, and `narration` tells it in steps. `map` draws every definition as a closed box.

mod branches;
mod fitting;
mod map;
mod narration;
mod placing;

use super::geometry::{Point, Rect, point};
use super::inks::Hue;
use super::metrics::shortened;
use super::model::*;
use super::phrase::Phrase;
use crate::derivation::GroupKind;
use crate::forest::{Forest, StopRole, Tree};
use crate::sorting::set_of;
use crate::words::counted;
use branches::{Branch, Branches, Drawn, short_site};
pub use map::map;
use placing::Placed;

/// Between two trees, and around them all.
const SPACING: f32 = 30.0;
const MARGIN: f32 = 6.0;

/// Unless it `is_whole`, each tree is made to fit the `room`.
pub fn draw(forest: &Forest, room: Point, is_whole: bool) -> Figure {
    let heading = Phrase::of_prose(&forest.question);
    let baseline = forest.system.baseline().to_owned();
    let mut figure = Figure { kind: FigureKind::Trees, heading, baseline, ..Figure::default() };
    let room = room - point(2.0 * MARGIN, 2.0 * MARGIN);
    let mut shelves = Shelves::new(room.x);
    let mut sites: Vec<String> = Vec::new();
    let (mut routes, mut stops) = (0, 0);
    for tree in &forest.trees {
        let (branches, placed) = fitting::fit(tree, (!is_whole).then_some(room));
        routes += tree.omitted_routes + tree.routes.len() - branches.leaves.len();
        stops += branches.omitted_stops;
        // Only drawn sites take a colour, so that few share one. Choosing a route must not recolour.
        let legs = branches.outwards().into_iter().map(|id| &branches.all[id].leg);
        let drawn = set_of(legs.flat_map(|leg| &leg.brackets).map(|it| short_site(&it.site)));
        for site in drawn {
            sites.extend((!sites.contains(&site)).then_some(site));
        }
        let hue = |site: &str| {
            let at = sites.iter().position(|other| *other == short_site(site));
            Hue((at.unwrap_or(0) % Hue::COUNT) as u8)
        };
        let corner = shelves.take(point(placed.bounds.width(), placed.bounds.height()), SPACING);
        let drawn = add_tree(&mut figure, tree, (&branches, &placed), corner, &hue);
        narration::tell(&mut figure, forest, (tree, &branches), &drawn, &hue);
    }
    narration::conclude(&mut figure, forest);
    figure.date_nodes();
    figure.bounds = shelves.extent().grown(MARGIN, MARGIN);
    let opened = figure.frames.iter().rfind(|frame| frame.action.is_some()).map(|it| it.bounds);
    let root = figure.nodes.first().filter(|_| forest.trees.len() == 1).map(|root| root.bounds);
    figure.start = opened.or(root);
    figure.is_abridged = routes + stops > 0 && !is_whole;
    figure.note = note(forest, routes, stops);
    figure.caveat = figure.note.clone();
    figure.centre();
    figure
}

fn note(forest: &Forest, routes: usize, stops: usize) -> String {
    let fans_out = forest.trees.first().is_some_and(|tree| tree.fans_out);
    let amounts = [
        (forest.omitted_trees, "more output or use", "more outputs and uses"),
        (routes, if fans_out { "use" } else { "value" }, if fans_out { "uses" } else { "values" }),
        (stops, "stop on the way", "stops on the way"),
    ];
    let worded = amounts.into_iter().filter(|amount| amount.0 > 0).map(|(count, one, several)| {
        if count == 1 { counted(1, one) } else { format!("{count} {several}") }
    });
    match worded.collect::<Vec<_>>().join(" and ") {
        left_out if left_out.is_empty() => left_out,
        left_out => format!("Not drawn: {left_out}."),
    }
}

/// Rows of things, each row no wider than the room.
struct Shelves {
    room: f32,
    next: Point,
    extent: Point,
}

impl Shelves {
    fn new(room: f32) -> Shelves {
        Shelves { room, next: Point::default(), extent: Point::default() }
    }

    /// The top left corner for a thing of this size.
    fn take(&mut self, size: Point, spacing: f32) -> Point {
        if self.next.x > 0.0 && self.next.x + size.x > self.room {
            self.next = point(0.0, self.extent.y + spacing);
        }
        let corner = self.next;
        self.next.x += size.x + spacing;
        self.extent =
            point(self.extent.x.max(corner.x + size.x), self.extent.y.max(corner.y + size.y));
        corner
    }

    fn extent(&self) -> Rect {
        Rect::at(Point::default()).union(Rect::at(self.extent))
    }
}

fn add_tree(
    figure: &mut Figure,
    tree: &Tree,
    (branches, placed): (&Branches, &Placed),
    corner: Point,
    hue: &dyn Fn(&str) -> Hue,
) -> Drawn {
    let shift = corner - point(placed.bounds.left, placed.bounds.top);
    let first_frame = figure.frames.len();
    for frame in &placed.frames {
        let crossing = &frame.crossing;
        let can_close = crossing.is_opened && crossing.kind == GroupKind::Definition;
        figure.frames.push(Frame {
            caption: placing::caption(crossing),
            kind: crossing.kind,
            parent: frame.parent.map(|parent| FrameIx::new(first_frame + parent)),
            bounds: frame.bounds.shifted(shift),
            is_captioned_below: !tree.fans_out,
            span: crossing.span,
            action: can_close.then_some(Action::Toggle(crossing.site)),
        });
    }
    let mut drawn: Drawn = branches.all.iter().map(|_| None).collect();
    for id in branches.outwards() {
        let (branch, place) = (&branches.all[id], &placed.places[id]);
        let frame = place.frame.map(|frame| FrameIx::new(first_frame + frame));
        let node = figure.nodes.push(Node { frame, ..node(branch, place.bounds.shifted(shift)) });
        let parent = branch.parent.and_then(|parent| drawn[parent]);
        let edge = parent.map(|(parent, _)| {
            let (from, to) = if tree.fans_out { (parent, node) } else { (node, parent) };
            let word = branch.word();
            let style = match () {
                _ if word.hides_a_box => EdgeStyle::Summary,
                _ if word.site.is_some() => EdgeStyle::Bracket,
                _ => EdgeStyle::Plain,
            };
            figure.edges.push(Edge {
                hue: word.site.map(hue),
                word_hues: word
                    .text
                    .split(' ')
                    .map(|it| it.strip_prefix(['(', ')']).map(hue))
                    .collect(),
                text_at: place.word_at + shift,
                curve: place.curve.shifted(shift),
                origins: branch.leg.edges.clone(),
                is_pale: branch.is_pale,
                ..Edge::new(from, to, style, word.text)
            })
        });
        drawn[id] = Some((node, edge));
    }
    drawn
}

fn node(branch: &Branch, bounds: Rect) -> Node {
    let stop = branch.stop;
    let (action, contracted) = match &stop.role {
        StopRole::Closed { crossing, inside, .. } => {
            (Some(Action::Toggle(crossing.site)), inside.clone())
        }
        StopRole::End if branch.parent.is_some() && is_constant(stop.kind) => {
            (Some(Action::Choose(stop.name.clone())), Vec::new())
        }
        StopRole::End | StopRole::Variable | StopRole::Position => (None, Vec::new()),
    };
    Node {
        bounds,
        contracted,
        rows: branch.rows(),
        is_pale: branch.is_pale,
        action,
        labels: vec![stop.label],
        ..Node::new(&stop.name, shortened(&stop.text, LONGEST_NAME), stop.kind, stop.span)
    }
}
