//! One question about a program, in the program's own words: what reaches this, where does that
//! go, and by which way?
//!
//! | File | Job |
//! |---|---|
//! | `telling` | Chooses a question, if the user has not |
//! | `subject` | Finds the labels that a question is about |
//! | `walk`, `finding` | Search from there, for the flows and for what a coarser analysis would add |
//! | `arrows` | Lists and words what was found |
//! | `hops`, `reasons`, `routes`, `trees` | Tell each path by the variables and definitions that it passes |
//! | `definitions` | Each definition's inputs, outputs and summary edges |
//! | `obvious` | Which flows nobody needs to be told |
//! | `pairing` | Turns a typed value and variable into a question |
//! | `naming` | Writes a name on a label |

mod arrows;
mod definitions;
mod finding;
mod hops;
mod naming;
mod obvious;
mod pairing;
mod reasons;
mod routes;
mod subject;
mod telling;
mod trees;
mod walk;

pub use arrows::{Arrow, Arrows, FollowUp, describe};
pub use definitions::outsides;
pub use finding::{Asked, resolve};
pub use obvious::Use;
pub use pairing::ValueAtVariable;
pub use trees::{Detail, forest};
