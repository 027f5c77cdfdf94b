//! The static site.

use anyhow::Result;

use crate::shell::{command, root, run};
use crate::wasm::Profile;
use crate::{lessons, setup, wasm};

/// Writes the site to dist/.
pub fn build(profile: Profile) -> Result<()> {
    setup::node_modules()?;
    let bindings = root().join("target/bindings");
    lessons::write(&bindings)?;
    wasm::build("labelflow-playground", profile, &bindings)?;
    run(command("node").arg("xtask/bundle.js"))?;
    run(command("node").args(["xtask/portable.js", "dist"]))
}
