//! The tutorial's lessons. `read` turns the Markdown of www/lessons/ into the plain data of `model`
//! when the site is built, and `check` judges answers in the page's worker. docs/teaching.md has
//! the format.

#[cfg(feature = "check")]
pub mod check;
mod model;
mod panel;
#[cfg(feature = "read")]
pub mod read;

pub use model::*;
pub use panel::Panel;
