//! Finding a compiler for Wasm: rustup's, or failing that Debian's.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::setup;
use crate::shell::{cargo, command, find_on_path, output, run};

pub const TARGET: &str = "wasm32-unknown-unknown";

/// Where rustup cannot fetch the target, Debian's compiler can build its standard library.
const DEBIAN_PACKAGES: [&str; 4] = ["rustc-web", "cargo-web", "rust-web-src", "lld-22"];
const DEBIAN_LINKER: &str = "wasm-ld-22";

#[derive(Clone, Copy)]
pub enum Toolchain {
    Rustup,
    Debian,
}

impl Toolchain {
    /// Takes one that is there, or else installs the first that can be.
    pub fn find() -> Result<Toolchain> {
        if target_is_installed() {
            return Ok(Toolchain::Rustup);
        }
        if debian_cargo_build().is_none() {
            if run(command("rustup").args(["target", "add", TARGET])).is_ok() {
                return Ok(Toolchain::Rustup);
            }
            setup::debian_packages(&DEBIAN_PACKAGES).with_context(|| {
                format!("rustup cannot add {TARGET}, so Debian's compiler is needed")
            })?;
        }
        Ok(Toolchain::Debian)
    }

    /// Runs `cargo build` for Wasm.
    pub fn build(self, arguments: &[&str]) -> Result<()> {
        let mut build = match self {
            Toolchain::Rustup => cargo(&["build"]),
            Toolchain::Debian => debian_cargo_build()
                .context("Debian's compiler is not where its packages put it")?,
        };
        run(build.args(arguments).args(["--target", TARGET]))
    }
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
        // Debian has no standard library for this target, and building one is an unstable option.
        .args(["build", "-Zbuild-std=std,panic_abort"])
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTC", file_of("rustc-web", "/usr/bin/rustc")?)
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", find_on_path(DEBIAN_LINKER)?)
        // rustup points this at its own compiler's libraries.
        .env_remove("LD_LIBRARY_PATH");
    Some(build)
}
