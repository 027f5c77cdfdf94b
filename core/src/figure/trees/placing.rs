//! Places a tree. Each branch has a strip of its own, as wide as all that grows from it.
//!
//! Until the end, `y` is the distance from the root. Children whose legs have the same brackets
//! form a bundle, and share one word.

use index_vec::IndexVec;

use super::branches::{BranchId, Branches, ROOT};
use crate::figure::geometry::{Curve, Point, Rect, point};
use crate::figure::metrics::*;
use crate::figure::model::LONGEST_NAME;
use crate::forest::Crossing;
use crate::sorting::OrderBy;

const BETWEEN_STRIPS: f32 = 14.0;
/// Along a leg: before or after its word, and the word itself.
const HALF_LEG: f32 = 14.0;
const WORD_HEIGHT: f32 = 15.0;
/// How much longer a leg gets for each pixel that it goes sideways.
const SLANT: f32 = 0.11;
const FRAME_PADDING: f32 = 12.0;
const LONGEST_CAPTION: usize = 18;

#[derive(Clone, Default)]
pub struct Place {
    pub bounds: Rect,
    /// Its leg, in the direction of the flow.
    pub curve: Curve,
    pub word_at: Point,
    /// The innermost frame around it.
    pub frame: Option<usize>,
}

pub struct PlacedFrame {
    pub crossing: Crossing,
    pub parent: Option<usize>,
    pub bounds: Rect,
    /// The branch in it that is nearest to the root.
    first: BranchId,
}

pub struct Placed {
    pub places: IndexVec<BranchId, Place>,
    /// A frame comes after the one around it.
    pub frames: Vec<PlacedFrame>,
    pub bounds: Rect,
}

struct Bundle {
    children: Vec<BranchId>,
    word_width: f32,
    width: f32,
    middle: f32,
}

struct Placer<'a> {
    branches: &'a Branches<'a>,
    order: Vec<BranchId>,
    bundles: IndexVec<BranchId, Vec<Bundle>>,
    widths: IndexVec<BranchId, f32>,
    out: Placed,
}

pub fn caption(crossing: &Crossing) -> String {
    let mark = if crossing.is_opened { "− " } else { "" };
    format!("{mark}{}", shortened(&crossing.caption, LONGEST_CAPTION))
}

pub fn place(branches: &Branches) -> Placed {
    let places = branches.all.iter().map(|_| Place::default()).collect();
    let mut placer = Placer {
        branches,
        order: branches.outwards(),
        bundles: branches.all.iter().map(|_| Vec::new()).collect(),
        widths: branches.all.iter().map(|_| 0.0).collect(),
        out: Placed { places, frames: Vec::new(), bounds: Rect::default() },
    };
    placer.find_frames();
    placer.measure();
    placer.place_across();
    // What comes after a frame must clear it, and each pass settles one more frame along a route.
    for _ in 0..=placer.out.frames.len() {
        placer.place_along();
        if !placer.fit_frames() {
            break;
        }
    }
    placer.finish()
}

impl Placer<'_> {
    fn frames_around(&self, id: BranchId) -> Vec<usize> {
        let parent = |&frame: &usize| self.out.frames[frame].parent;
        let mut frames: Vec<usize> =
            std::iter::successors(self.out.places[id].frame, parent).collect();
        frames.reverse();
        frames
    }

    /// The boxes that a branch shares with its parent.
    fn shared_boxes(&self, id: BranchId) -> usize {
        let branch = &self.branches.all[id];
        let around_parent = branch.parent.map_or(0, |it| self.branches.all[it].stop.boxes.len());
        branch.leg.boxes.min(around_parent).min(branch.stop.boxes.len())
    }

    fn find_frames(&mut self) {
        for id in self.order.clone() {
            let (branch, shared) = (&self.branches.all[id], self.shared_boxes(id));
            let around_parent = branch.parent.map_or(Vec::new(), |it| self.frames_around(it));
            let mut parent = around_parent[..shared].last().copied();
            for crossing in branch.stop.boxes[shared..].iter().cloned() {
                self.out.frames.push(PlacedFrame {
                    crossing,
                    parent,
                    bounds: Rect::default(),
                    first: id,
                });
                parent = Some(self.out.frames.len() - 1);
            }
            self.out.places[id].frame = parent;
        }
    }

    /// Gives each branch its size, its bundles and the width of its strip, leaves first.
    fn measure(&mut self) {
        let all = &self.branches.all;
        for &id in self.order.iter().rev() {
            let mut children = all[id].children.clone();
            children.order_by_key(|&child| (all[child].is_pale, all[child].stop.span.start));
            let mut bundles: Vec<Bundle> = Vec::new();
            for child in children {
                let (word, width) = (all[child].word().text, self.widths[child]);
                let fits = |bundle: &&mut Bundle| {
                    let other = bundle.children[0];
                    !word.is_empty()
                        && all[other].word().text == word
                        && (all[other].is_pale, all[other].leg.boxes)
                            == (all[child].is_pale, all[child].leg.boxes)
                };
                match bundles.iter_mut().find(fits) {
                    Some(bundle) => {
                        bundle.children.push(child);
                        bundle.width += BETWEEN_STRIPS + width;
                    }
                    None => {
                        let word_width = text_width(&word, BRACKET_SIZE);
                        bundles.push(Bundle {
                            children: vec![child],
                            word_width,
                            width,
                            middle: 0.0,
                        });
                    }
                }
            }
            let stop = all[id].stop;
            let size = node_size(&shortened(&stop.text, LONGEST_NAME), stop.kind, &all[id].rows());
            let new_boxes = &stop.boxes[self.shared_boxes(id)..];
            let own = new_boxes.iter().map(least_frame_width).fold(size.x, f32::max);
            let padding = 2.0 * FRAME_PADDING * new_boxes.len() as f32;
            self.widths[id] = own.max(row_width(&bundles)) + padding;
            self.out.places[id].bounds = Rect::around(Point::default(), size.x, size.y);
            self.bundles[id] = bundles;
        }
    }

    fn place_across(&mut self) {
        for &id in &self.order {
            let mut left =
                self.out.places[id].bounds.centre().x - row_width(&self.bundles[id]) / 2.0;
            for bundle in &mut self.bundles[id] {
                let width = bundle.width.max(bundle.word_width);
                bundle.middle = left + width / 2.0;
                left += width + BETWEEN_STRIPS;
                let mut strip = bundle.middle - bundle.width / 2.0;
                for &child in &bundle.children {
                    let bounds = &mut self.out.places[child].bounds;
                    *bounds = bounds.shifted(point(strip + self.widths[child] / 2.0, 0.0));
                    strip += self.widths[child] + BETWEEN_STRIPS;
                }
            }
        }
    }

    fn place_along(&mut self) {
        for &id in &self.order {
            let (parent, bundles) = (self.out.places[id].bounds, &self.bundles[id]);
            let (middle, around) = (parent.centre().x, self.frames_around(id));
            let sideways = bundles.iter().map(|it| (it.middle - middle).abs()).fold(0.0, f32::max);
            let fanned = parent.bottom + HALF_LEG + SLANT * sideways;
            let gaps = bundles.len().saturating_sub(1) as f32;
            let spacing = ((parent.width() - 16.0) / gaps.max(1.0)).min(14.0);
            for (index, bundle) in bundles.iter().enumerate() {
                let port =
                    point(middle + (index as f32 - gaps / 2.0) * spacing, parent.bottom + 1.5);
                let left_frame = around.get(self.shared_boxes(bundle.children[0]));
                let cleared =
                    left_frame.map_or(0.0, |&frame| self.out.frames[frame].bounds.bottom + 9.0);
                let word_start = fanned.max(cleared);
                let word_end = word_start + if bundle.word_width > 0.0 { WORD_HEIGHT } else { 0.0 };
                let gathering =
                    if bundle.children.len() > 1 { SLANT * bundle.width / 2.0 } else { 0.0 };
                for &child in &bundle.children {
                    let new_boxes =
                        self.branches.all[child].stop.boxes.len() - self.shared_boxes(child);
                    let top = word_end + HALF_LEG + gathering + FRAME_PADDING * new_boxes as f32;
                    let place = &mut self.out.places[child];
                    place.bounds = place.bounds.shifted(point(0.0, top - place.bounds.top));
                    place.word_at = point(bundle.middle, (word_start + word_end) / 2.0);
                    let end = point(place.bounds.centre().x, top - 1.5);
                    place.curve = match bundle.word_width > 0.0 || left_frame.is_some() {
                        true => upright(&[
                            port,
                            point(bundle.middle, fanned + 2.0),
                            point(bundle.middle, word_end + 3.0),
                            end,
                        ]),
                        false => upright(&[port, end]),
                    };
                }
            }
        }
    }

    /// Draws each frame around what it holds, and says whether any has changed.
    fn fit_frames(&mut self) -> bool {
        let least = |frame: &PlacedFrame| {
            let first = self.out.places[frame.first].bounds;
            first.union(Rect::around(first.centre(), least_frame_width(&frame.crossing), 0.0))
        };
        let mut contents: Vec<Rect> = self.out.frames.iter().map(least).collect();
        for &id in &self.order {
            let place = &self.out.places[id];
            place.frame.inspect(|&frame| contents[frame] = contents[frame].union(place.bounds));
            if let Some(&frame) = self.frames_around(id)[..self.shared_boxes(id)].last() {
                contents[frame] = contents[frame].union(self.word_bounds(id));
            }
        }
        let mut has_changed = false;
        for (at, frame) in self.out.frames.iter_mut().enumerate().rev() {
            let bounds = contents[at].grown(FRAME_PADDING, FRAME_PADDING);
            has_changed |= std::mem::replace(&mut frame.bounds, bounds) != bounds;
            frame.parent.inspect(|&parent| contents[parent] = contents[parent].union(bounds));
        }
        has_changed
    }

    fn word_bounds(&self, id: BranchId) -> Rect {
        let word = self.branches.all[id].word().text;
        text_bounds(&word, BRACKET_SIZE, self.out.places[id].word_at)
    }

    /// Turns the tree so that values flow downwards.
    fn finish(mut self) -> Placed {
        if !self.branches.fans_out {
            let flip = |at: Point| point(at.x, -at.y);
            let flipped = |it: Rect| Rect { top: -it.bottom, bottom: -it.top, ..it };
            for place in &mut self.out.places {
                place.curve = Curve(place.curve.0.iter().rev().copied().map(flip).collect());
                (place.bounds, place.word_at) = (flipped(place.bounds), flip(place.word_at));
            }
            self.out.frames.iter_mut().for_each(|frame| frame.bounds = flipped(frame.bounds));
        }
        let nodes = self.order.iter().map(|&id| self.out.places[id].bounds);
        let words = self.order[1..].iter().map(|&id| self.word_bounds(id));
        let frames = self.out.frames.iter().map(|frame| frame.bounds.grown(0.0, 8.0));
        self.out.bounds =
            nodes.chain(words).chain(frames).fold(self.out.places[ROOT].bounds, Rect::union);
        self.out
    }
}

/// Wide enough for the caption to end before the edge that enters in the middle.
fn least_frame_width(crossing: &Crossing) -> f32 {
    2.0 * (text_width(&caption(crossing), SMALL_SIZE) + 6.0)
}

fn row_width(bundles: &[Bundle]) -> f32 {
    let widths = bundles.iter().map(|bundle| bundle.width.max(bundle.word_width) + BETWEEN_STRIPS);
    (widths.sum::<f32>() - BETWEEN_STRIPS).max(0.0)
}

/// A curve that passes each of these points going straight down.
fn upright(points: &[Point]) -> Curve {
    let mut curve = vec![points[0]];
    for pair in points.windows(2) {
        let reach = point(0.0, (pair[1].y - pair[0].y) * 0.6);
        curve.extend([pair[0] + reach, pair[1] - reach, pair[1]]);
    }
    Curve(curve)
}
