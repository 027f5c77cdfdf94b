//! What the graph or its tools ask for.

use labelflow::Span;
use labelflow::internal::figure::{Action, Point, View};

#[derive(Clone, PartialEq)]
pub enum Picked {
    Flow {
        from: String,
        to: String,
    },
    Source(Span),
    Part(Action),
    View(View),
    Map,
    /// To draw what was left out for want of room.
    Whole,
    /// To fit answers to a pane of this size.
    Room(Point),
}
