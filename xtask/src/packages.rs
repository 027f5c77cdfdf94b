//! The npm package, and trying both packages as their users get them.

use std::fs;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};

use crate::shell::{command, npm, root, run};
use crate::wasm::Profile;
use crate::{setup, site, wasm};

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
    let module = BASE64_STANDARD.encode(fs::read(package.join("wasm/labelflow_bg.wasm"))?);
    fs::write(package.join("wasm/base64.js"), format!("export default '{module}';\n"))?;

    for entry in fs::read_dir(root().join("npm/package"))? {
        let entry = entry?;
        fs::copy(entry.path(), package.join(entry.file_name()))?;
    }
    for license in ["LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(root().join(license), package.join(license))?;
    }
    run(command("node").arg("xtask/site/licenses.js").arg(package.join("licenses.txt")))?;
    let version = concat!("version=", env!("CARGO_PKG_VERSION"));
    run(npm().args(["pkg", "set", version]).current_dir(&package))?;
    run(npm().args(["pack", "--loglevel=warn", "--pack-destination", ".."]).current_dir(&package))
}

/// Installs the packages outside the checkout, and analyses a program with each. It builds the
/// site first, whose licences are checked with theirs.
pub fn test(profile: Profile) -> Result<()> {
    setup::test_programs()?;
    site::build(profile)?;
    build_npm(profile)?;
    let tests = ["checkout", "npm", "bundlers", "licenses", "crate"];
    let tests = tests.map(|name| format!("tests/packages/{name}.test.js"));
    run(command("node").args(["--test", "--test-reporter=spec"]).args(tests))
}
