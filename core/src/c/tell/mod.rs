//! The verdicts in a reader's words: the names of locations, the evidence of races, and the routes that
//! addresses take.

mod evidence;
mod locations;
mod routes;

pub use locations::{Found, Teller};
