//! Which part of a figure a viewport shows.

use super::geometry::{Point, Rect, point};
use super::model::{Figure, FigureKind};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The point of the figure in the middle of the viewport.
    pub centre: Point,
    /// Screen pixels to one of the figure's.
    pub scale: f32,
}

/// The smallest scale that the page chooses. The smallest text is then 11 px.
const LEGIBLE: f32 = 0.92;

/// Trees come in all sizes, and their text should not change size with each question.
const LARGEST_FOR_TREES: f32 = 1.12;

impl Camera {
    /// The view that a figure opens on. It pans rather than shrink past what can be read.
    pub fn opening(figure: &Figure, bounds: Rect, viewport: Point) -> Camera {
        let largest = if figure.kind == FigureKind::Graph { f32::MAX } else { LARGEST_FOR_TREES };
        // A map scrolls, so only its width counts.
        let fitted = if figure.kind == FigureKind::Map {
            Rect { bottom: bounds.top, ..bounds }
        } else {
            bounds
        };
        let scale = Camera::fitting(fitted, viewport).scale.clamp(LEGIBLE, largest);
        let centre = figure.start.map_or(point(bounds.left, bounds.top), Rect::centre);
        Camera { centre, scale }.filling(bounds, viewport)
    }

    /// The whole figure. A small one is enlarged only as far as suits the viewport.
    pub fn fitting(bounds: Rect, viewport: Point) -> Camera {
        let largest = (viewport.x / 560.0).min(viewport.y / 200.0).clamp(1.0, 3.0);
        let fits =
            (viewport.x / bounds.width().max(1.0)).min(viewport.y / bounds.height().max(1.0));
        // In steps, so that most edits leave the scale as it is, and the text need not be set again.
        let fits = if fits > 0.5 { (fits * 25.0).floor() / 25.0 } else { fits };
        Camera { centre: bounds.centre(), scale: fits.clamp(0.01, largest) }
    }

    /// Moved so that it shows nothing beyond the figure's edges that it need not.
    pub fn filling(self, bounds: Rect, viewport: Point) -> Camera {
        let spare = point(bounds.width(), bounds.height()) - viewport * (1.0 / self.scale);
        let centres = Rect::around(bounds.centre(), spare.x.max(0.0), spare.y.max(0.0));
        self.within(centres)
    }

    pub fn shows(self, viewport: Point) -> Rect {
        Rect::around(self.centre, viewport.x / self.scale, viewport.y / self.scale)
    }

    /// The picture dragged by some screen pixels.
    pub fn panned(self, by: Point) -> Camera {
        Camera { centre: self.centre - by * (1.0 / self.scale), ..self }
    }

    /// `anchor`, in screen pixels from the middle of the viewport, stays where it is.
    pub fn zoomed(self, factor: f32, anchor: Point) -> Camera {
        let scale = (self.scale * factor).clamp(self.scale.min(0.05), 6.0);
        Camera { centre: self.centre + anchor * (1.0 / self.scale - 1.0 / scale), scale }
    }

    /// Moved as little as it takes for the figure not to be lost.
    pub fn within(self, bounds: Rect) -> Camera {
        let x = self.centre.x.clamp(bounds.left, bounds.right);
        Camera { centre: point(x, self.centre.y.clamp(bounds.top, bounds.bottom)), ..self }
    }

    /// Turned to `target` unless all of it shows.
    pub fn finding(self, target: Rect, viewport: Point) -> Camera {
        let shown = self.shows(viewport);
        if shown.union(target) == shown { self } else { Camera { centre: target.centre(), ..self } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_anchor_still() {
        let before = Camera { centre: point(100.0, 50.0), scale: 1.0 };
        let anchor = point(40.0, -20.0);
        let after = before.zoomed(2.0, anchor);
        assert_eq!(after.centre + anchor * (1.0 / after.scale), point(140.0, 30.0));
    }

    #[test]
    fn a_figure_that_is_too_large_opens_on_its_corner_at_a_size_that_can_be_read() {
        let (bounds, viewport) =
            (Rect::around(point(0.0, 0.0), 2000.0, 100.0), point(460.0, 300.0));
        let camera = Camera::opening(&Figure::default(), bounds, viewport);
        assert!(camera.scale * crate::figure::metrics::SMALL_SIZE >= 11.0);
        assert_eq!(camera.centre, point(-750.0, 0.0));
    }

    #[test]
    fn fitting_shows_everything() {
        let (bounds, viewport) =
            (Rect::around(point(9.0, 9.0), 2000.0, 100.0), point(500.0, 300.0));
        let shown = Camera::fitting(bounds, viewport).shows(viewport);
        assert_eq!(shown.union(bounds), shown);
    }
}
