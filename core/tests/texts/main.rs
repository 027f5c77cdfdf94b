//! The texts that readers see in place of serial names.

#[path = "../binary/mod.rs"]
mod binary;
mod property;
mod shown;
#[path = "../support/unlabelled.rs"]
mod unlabelled;
