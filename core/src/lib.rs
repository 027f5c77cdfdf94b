//! Label flow inference with existential types, by CFL reachability.

mod derivation;
mod diagnostic;
mod graph;
mod ids;
mod limits;
mod solver;
mod source;
mod syntax;

pub use diagnostic::{Code, Diagnostic, Related, Severity, Status};
pub use limits::{Progress, Stage};
pub use source::Span;
