//! The questions, in a file for each part of the page that asks.

pub mod apply;
pub mod arrows;
pub mod check;
pub mod compare;
pub mod constraints;
pub mod draw;
pub mod exercise;
pub mod export;
pub mod flows;
pub mod graph_file;
pub mod hover;
pub mod marks;
pub mod packages;
pub mod races;
pub mod run;
pub mod types;
pub mod why;
