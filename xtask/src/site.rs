//! The static site.

use anyhow::Result;

use crate::shell::{command, root, run};
use crate::wasm::Profile;
use crate::{setup, wasm};

/// Writes the site to dist/.
pub fn build(profile: Profile) -> Result<()> {
    setup::node_modules()?;
    wasm::build("labelflow-playground", profile, &root().join("target/bindings"))?;
    run(command("node").arg("xtask/bundle.js"))
}
