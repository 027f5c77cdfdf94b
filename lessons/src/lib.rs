//! The tutorial's lessons. `read` turns the Markdown of www/lessons/ into the plain data of `model`
//! when the site is built, and `check` judges answers in the page's worker. `progress` is what a
//! student has done. docs/teaching.md has the formats.

#[cfg(feature = "check")]
pub mod check;
mod model;
mod panel;
pub mod progress;
#[cfg(feature = "read")]
pub mod read;

pub use model::*;
pub use panel::Panel;
