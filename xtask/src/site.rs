//! The static site.

use anyhow::Result;

use crate::shell::{command, root, run};
use crate::toolchain::Toolchain;
use crate::wasm::{Module, Profile};
use crate::{lessons, setup, wasm};

/// Writes the site to dist/.
pub fn build(profile: Profile) -> Result<()> {
    setup::node_modules()?;
    let bindings = root().join("target/bindings");
    lessons::write(&bindings)?;
    let toolchain = Toolchain::find()?;
    let build = |module| wasm::build(toolchain, module, profile, &bindings);
    // Link-time optimisation keeps only one core busy.
    std::thread::scope(|scope| {
        let engine = scope.spawn(|| build(Module::Engine));
        build(Module::Starter).and(engine.join().expect("building does not panic"))
    })?;
    run(command("node").arg("xtask/bundle.js"))?;
    run(command("node").args(["xtask/portable.js", "dist"]))
}
