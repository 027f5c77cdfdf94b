//! The flow graph and its stepper. What to draw is decided in the engine; this draws it.

mod description;
mod drawing;
mod gestures;
mod graph;
mod legend;
mod phrase;
mod picked;
mod png;
mod stepper;
mod tools;
mod viewport;

pub use graph::{GraphView, Lit};
pub use phrase::phrase;
pub use picked::Picked;
pub use png::png;
pub use stepper::Stepper;
