//! Installing what a fresh machine lacks.

use std::fs;

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{cargo, command, find_on_path, npm, output, root, run};

/// Installs the packages of package-lock.json, unless they are the ones installed last time.
pub fn node_modules() -> Result<()> {
    let wanted = fs::read(root().join("package-lock.json")).context("reading package-lock.json")?;
    let installed = root().join("node_modules/.installed-lock.json");
    if fs::read(&installed).is_ok_and(|lock| lock == wanted) {
        return Ok(());
    }
    ensure!(find_on_path("node").is_some(), "Node.js 20 or later is needed, and is not on PATH");
    run(npm().args(["ci", "--no-audit", "--no-fund"]))?;
    Ok(fs::write(installed, wanted)?)
}

pub fn rust_components() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(&mut cargo(&[subcommand, "--version"])).is_none() {
            run(command("rustup").args(["component", "add", component]))?;
        }
    }
    Ok(())
}

/// The browsers; Graphviz, which must accept the exported DOT; and OCaml, which judges `.ml` programs.
pub fn test_programs() -> Result<()> {
    node_modules()?;
    // The browser tests know where browsers live, and name those that they cannot find.
    let missing = output(command("node").arg("tests/browser/browsers.js"))
        .context("tests/browser/browsers.js failed")?;
    let mut packages: Vec<&str> = missing.split_whitespace().collect();
    if find_on_path("dot").is_none() {
        packages.push("graphviz");
    }
    if find_on_path("ocamlc").is_none() {
        packages.push("ocaml-nox");
    }
    // Debian's brings ThreadSanitizer with it.
    if find_on_path("gcc").is_none() {
        packages.push("gcc");
    }
    if packages.is_empty() {
        return Ok(());
    }
    debian_packages(&packages).context(
        "the tests need browsers, Graphviz, OCaml and gcc (CHROMIUM, FIREFOX and WEBKIT_DRIVER may give paths)",
    )
}

/// Installs packages as root. Anyone else is told the command.
pub fn debian_packages(packages: &[&str]) -> Result<()> {
    let names = packages.join(" ");
    ensure!(find_on_path("apt-get").is_some(), "please install {names}");
    if output(command("id").arg("-u")).as_deref() != Some("0") {
        bail!("please run: sudo apt-get install --no-install-recommends {names}");
    }
    eprintln!("Installing system packages: {names}");
    run(command("apt-get").arg("update"))?;
    run(command("apt-get")
        .args(["install", "--yes", "--no-install-recommends", "--no-remove"])
        .args(packages)
        .env("DEBIAN_FRONTEND", "noninteractive"))
}
