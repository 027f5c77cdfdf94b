//! Figures: a derivation drawn as the papers draw it, and told one step at a time.
//!
//! `draw` runs the stages in order. `focus`, `contract` and `neighbourhood` choose what to show,
//! `outline` names it, `steps` and `correlations` tell it, and `layout` and `route` place it.
//! The result is the plain data of `model`, which `scene` paints at any step and `export`
//! writes to a file. `trees` makes the same data from the answer to one question.

mod cables;
mod camera;
mod contract;
mod correlations;
mod draw;
mod export;
mod faces;
mod focus;
mod geometry;
mod inks;
mod layout;
mod margins;
mod marks;
mod metrics;
mod model;
mod neighbourhood;
mod options;
mod outline;
mod phrase;
mod placement;
mod pointing;
mod route;
mod rules;
mod scene;
mod sentences;
mod shortcuts;
mod steps;
mod trees;

pub use crate::derivation::{GroupKind, NodeKind};
pub use camera::Camera;
pub(crate) use draw::draw;
pub use geometry::{Curve, Point, Rect, point};
pub use inks::{Hue, Ink, style_sheet};
pub use marks::{Mark, Pen, node_inks};
pub use metrics::NAME_SIZE;
pub use model::*;
pub use options::{Arrangement, Export, Question, Request, View, When};
pub use phrase::{Phrase, Piece};
pub use pointing::{Emphasis, Subject};
pub use scene::{Item, Layer, Scene, Tone};
pub(crate) use trees::{draw as draw_trees, map};
