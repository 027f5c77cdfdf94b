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

/// Which standard library to link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Std {
    Usual,
    /// With small, slower sorts, and without the messages of panics. It is built from source.
    Small,
}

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
            if rustup_add("target", TARGET).is_ok() {
                return Ok(Toolchain::Rustup);
            }
            setup::debian_packages(&DEBIAN_PACKAGES).with_context(|| {
                format!("rustup cannot add {TARGET}, so Debian's compiler is needed")
            })?;
        }
        Ok(Toolchain::Debian)
    }

    /// Runs `cargo build` for Wasm.
    pub fn build(self, std: Std, arguments: &[&str]) -> Result<()> {
        let finish = |build: &mut Command| run(build.args(arguments).args(["--target", TARGET]));
        match (self, std) {
            (Toolchain::Debian, _) => {
                let build = debian_cargo_build();
                let mut build =
                    build.context("Debian's compiler is not where its packages put it")?;
                finish(with_std_from_source(&mut build, std))
            }
            (Toolchain::Rustup, Std::Usual) => finish(&mut cargo(&["build"])),
            // The options for this are unstable, so a later compiler may refuse them.
            (Toolchain::Rustup, Std::Small) => rustup_add("component", "rust-src")
                .and_then(|()| finish(with_std_from_source(&mut cargo(&["build"]), std)))
                .or_else(|error| {
                    eprintln!("warning: {error:#}. Trying again, for a larger site.");
                    self.build(Std::Usual, arguments)
                }),
        }
    }
}

fn with_std_from_source(build: &mut Command, std: Std) -> &mut Command {
    if std == Std::Small {
        let flags = r#"["-Zunstable-options", "-Cpanic=immediate-abort", "-Zinline-mir=no"]"#;
        build.arg("-Zbuild-std-features=optimize_for_size");
        build.args(["--config", &format!("target.{TARGET}.rustflags={flags}")]);
    }
    build.arg("-Zbuild-std=std,panic_abort").env("RUSTC_BOOTSTRAP", "1")
}

fn rustup_add(kind: &str, name: &str) -> Result<()> {
    run(command("rustup").args([kind, "add", name]))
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
        .arg("build")
        .env("RUSTC", file_of("rustc-web", "/usr/bin/rustc")?)
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", find_on_path(DEBIAN_LINKER)?)
        // rustup points this at its own compiler's libraries.
        .env_remove("LD_LIBRARY_PATH");
    Some(build)
}
