//! The static site.

use std::path::PathBuf;

use anyhow::Result;

use crate::shell::{command, root, run};
use crate::wasm::Profile;
use crate::{lessons, setup, wasm};

/// Writes the site to dist/.
pub fn build(profile: Profile) -> Result<()> {
    compile(profile)?;
    assemble()
}

/// The slow half: all that depends on Rust.
pub fn compile(profile: Profile) -> Result<()> {
    setup::node_modules()?;
    wasm::compile(profile, &[])?;
    std::thread::scope(|scope| {
        let engine = scope.spawn(|| wasm::bind(wasm::ENGINE, profile, &bindings()));
        let page = [wasm::PAGE, wasm::C_ENGINE]
            .into_iter()
            .try_for_each(|module| wasm::bind(module, profile, &bindings()));
        page.and(engine.join().expect("binding does not panic"))
    })
}

/// The quick half: the lessons, the styles, the scripts and the pages.
pub fn assemble() -> Result<()> {
    setup::node_modules()?;
    lessons::write(&bindings())?;
    run(command("node").arg("xtask/site/build.js"))
}

fn bindings() -> PathBuf {
    root().join("target/bindings")
}
