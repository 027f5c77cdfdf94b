//! Compiling a crate to Wasm, with its JavaScript bindings.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::setup;
use crate::shell::{cargo, command, find_on_path, node_tool, output, root, run};

const TARGET: &str = "wasm32-unknown-unknown";

/// Where rustup cannot fetch the target, Debian's compiler can build its standard library.
const DEBIAN_PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "lld-22"];
const DEBIAN_LINKER: &str = "wasm-ld-22";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Release,
    /// Without link-time optimisation or wasm-opt.
    Quick,
}

impl Profile {
    /// The profile's name in Cargo.toml.
    pub fn name(self) -> &'static str {
        match self {
            Profile::Release => "wasm",
            Profile::Quick => "wasm-quick",
        }
    }
}

/// Writes `labelflow.js`, `labelflow.d.ts` and `labelflow_bg.wasm` for `package` to `out`.
pub fn build(package: &str, profile: Profile, out: &Path) -> Result<()> {
    // The playground's choice of features then holds for every package, and the engine and its
    // dependencies are compiled only once.
    let mut build = cargo_build()?;
    build.args(["--package", "labelflow-playground"]);
    run(build.args(["--package", package, "--profile", profile.name()]).args([
        "--target",
        TARGET,
        "--target-dir",
        "target/wasm",
    ]))?;

    let folder = root().join("target/wasm").join(TARGET).join(profile.name());
    Bindgen::new()
        .input_path(folder.join(package.replace('-', "_")).with_extension("wasm"))
        .out_name("labelflow")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(out)
        .context("generating the bindings")?;

    if profile == Profile::Release {
        let module = out.join("labelflow_bg.wasm");
        run(node_tool("wasm-opt").arg("-O2").arg(&module).arg("-o").arg(&module))?;
    }
    Ok(())
}

/// A `cargo build` that can compile for Wasm, by the first route that works.
fn cargo_build() -> Result<Command> {
    if target_is_installed() {
        return Ok(cargo(&["build"]));
    }
    if let Some(build) = debian_cargo_build() {
        return Ok(build);
    }
    if run(command("rustup").args(["target", "add", TARGET])).is_ok() {
        return Ok(cargo(&["build"]));
    }
    setup::debian_packages(&DEBIAN_PACKAGES)
        .with_context(|| format!("rustup cannot add {TARGET}, so Debian's compiler is needed"))?;
    debian_cargo_build().context("Debian's compiler is not where its packages should put it")
}

fn target_is_installed() -> bool {
    output(command("rustc").args(["--print", "target-libdir", "--target", TARGET]))
        .is_some_and(|folder| Path::new(&folder).is_dir())
}

fn debian_cargo_build() -> Option<Command> {
    let file_of = |package: &str, ending: &str| {
        let files = output(command("dpkg").args(["--listfiles", package]))?;
        files.lines().find(|file| file.ends_with(ending)).map(str::to_owned)
    };
    file_of("rust-web-src", "/library/std/Cargo.toml")?;
    let mut build = command(file_of("cargo-web", "/usr/bin/cargo")?);
    build
        .args(["build", "-Zbuild-std=std,panic_abort"])
        .env("RUSTC", file_of("rustc-web", "/usr/bin/rustc")?)
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", find_on_path(DEBIAN_LINKER)?)
        // rustup points this at its own compiler's libraries.
        .env_remove("LD_LIBRARY_PATH");
    Some(build)
}
