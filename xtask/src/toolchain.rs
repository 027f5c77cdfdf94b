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
        add_to_configured_flags(&mut build, |name| std::env::var(name).ok());
        run(build.args(arguments).args(["--target", TARGET]))
    }
}

/// Cargo takes flags from the environment in place of those in .cargo/config.toml, which the modules
/// cannot do without. Given as configuration, they are added to those.
fn add_to_configured_flags(cargo: &mut Command, variable: impl Fn(&str) -> Option<String>) {
    let (encoded, plain) = (variable("CARGO_ENCODED_RUSTFLAGS"), variable("RUSTFLAGS"));
    let flags: Vec<&str> = match (&encoded, &plain) {
        (Some(encoded), _) => encoded.split_terminator('\x1f').collect(),
        (None, Some(plain)) => plain.split_whitespace().collect(),
        (None, None) => return,
    };
    cargo.env_remove("CARGO_ENCODED_RUSTFLAGS").env_remove("RUSTFLAGS");
    cargo.arg("--config").arg(format!("target.{TARGET}.rustflags={}", serde_json::json!(flags)));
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

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::shell::root;

    /// Asks Cargo itself, through a build script that stops the build with the flags as its message.
    #[test]
    fn flags_in_the_environment_are_added_to_those_for_wasm() {
        let folder = std::env::temp_dir().join(format!("labelflow-flags-{}", std::process::id()));
        // Cargo leaves the separator, a control character, out of what it prints.
        let script = r#"fn main() {
            panic!("<{}>", std::env::var("CARGO_ENCODED_RUSTFLAGS").unwrap().replace('\x1f', "|"))
        }"#;
        let manifest = "package = { name = 'flags', edition = '2024' }\nlib.path = 'build.rs'";
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("build.rs"), script).unwrap();
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        let flags_with = |name: &str, value: &str| {
            let mut build = cargo(&["build", "--target", TARGET, "--manifest-path"]);
            build.arg(folder.join("Cargo.toml")).arg("--target-dir").arg(&folder).env(name, value);
            add_to_configured_flags(&mut build, |asked| (asked == name).then(|| value.to_owned()));
            let said = String::from_utf8(build.output().unwrap().stderr).unwrap();
            let (_, flags) = said.rsplit_once('<').unwrap_or_else(|| panic!("{said}"));
            flags.split_once('>').unwrap().0.to_owned()
        };
        let configured = flags_with("RUSTFLAGS", "");
        let file = fs::read_to_string(root().join(".cargo/config.toml")).unwrap();
        assert!(configured.contains("stack-size"), "{configured}");
        assert!(configured.split('|').all(|flag| file.contains(flag)), "{configured}");
        assert_eq!(flags_with("RUSTFLAGS", " -D  warnings"), format!("{configured}|-D|warnings"));
        assert_eq!(
            flags_with("CARGO_ENCODED_RUSTFLAGS", "--cfg\x1fname=\"a b\""),
            format!("{configured}|--cfg|name=\"a b\"")
        );
        fs::remove_dir_all(folder).unwrap();
    }
}
