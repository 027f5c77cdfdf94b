//! The npm package, and trying both packages as their users get them.

use std::fs;

use anyhow::Result;

use crate::shell::{command, npm, root, run};
use crate::wasm::Profile;
use crate::{setup, wasm};

/// Writes the package to target/npm/package/, and its tarball to target/npm/.
pub fn build_npm(profile: Profile) -> Result<()> {
    setup::node_modules()?;
    let out = root().join("target/npm");
    let package = out.join("package");
    if out.exists() {
        fs::remove_dir_all(&out)?;
    }
    wasm::compile(profile, &["labelflow-npm"])?;
    wasm::bind(wasm::NPM, profile, &package.join("wasm"))?;

    for entry in fs::read_dir(root().join("npm/package"))? {
        let entry = entry?;
        fs::copy(entry.path(), package.join(entry.file_name()))?;
    }
    for license in ["LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(root().join(license), package.join(license))?;
    }
    let version = concat!("version=", env!("CARGO_PKG_VERSION"));
    run(npm().args(["pkg", "set", version]).current_dir(&package))?;
    run(npm().args(["pack", "--loglevel=warn", "--pack-destination", ".."]).current_dir(&package))
}

/// Installs the packages outside the checkout, and analyses a program with each.
pub fn test(profile: Profile) -> Result<()> {
    setup::test_programs()?;
    build_npm(profile)?;
    let tests = ["tests/packages/npm.test.js", "tests/packages/crate.test.js"];
    run(command("node").args(["--test", "--test-reporter=spec"]).args(tests))
}
