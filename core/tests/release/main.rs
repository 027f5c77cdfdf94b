//! What earlier releases promised. Each test allows additions, and fails on a removal or a change.
//! docs/releases.md says what is promised, and how to pin a release.

mod answers;
mod api;
#[path = "../binary/mod.rs"]
mod binary;
mod flags;
