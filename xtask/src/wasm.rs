//! Compiling the Wasm modules, with their JavaScript bindings.

use std::path::Path;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::shell::{node_tool, root, run};
use crate::toolchain::{Std, TARGET, Toolchain};

/// Options of wasm-opt. The passes left out give fewer bytes that compress worse, and sorting by
/// name puts the copies of a generic function side by side.
const FOR_GZIP: [&str; 8] = [
    "-Os",
    "--skip-pass=inlining-optimizing",
    "--skip-pass=code-folding",
    "--skip-pass=local-cse",
    "--skip-pass=merge-similar-functions",
    "--zero-filled-memory",
    "--reorder-functions-by-name",
    "--strip-debug",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Release,
    /// With little optimisation.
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Module {
    Starter,
    Engine,
    Npm,
}

/// Writes `NAME.js`, `NAME.d.ts` and `NAME_bg.wasm` to `out`.
pub fn build(toolchain: Toolchain, module: Module, profile: Profile, out: &Path) -> Result<()> {
    // With the playground among the packages, its choice of features holds for the npm package
    // too, and the engine and its dependencies are compiled once for both.
    let (name, file, selection): (_, _, &[_]) = match module {
        Module::Starter => ("starter", "starter", &["--bin", "starter"]),
        Module::Engine => ("engine", "engine", &["--bin", "engine"]),
        Module::Npm => ("labelflow", "labelflow_npm", &["--package", "labelflow-npm", "--lib"]),
    };
    let is_small = module == Module::Starter && profile == Profile::Release;
    // With a target folder of its own, the small build need not wait for the other.
    let (profile, std, target) = match is_small {
        true => ("wasm-small", Std::Small, "target/wasm-small"),
        false => (profile.name(), Std::Usual, "target/wasm"),
    };
    let common = ["--package", "labelflow-playground", "--target-dir", target];
    toolchain.build(std, &[&common[..], selection, &["--profile", profile]].concat())?;

    let folder = root().join(target).join(TARGET).join(profile);
    Bindgen::new()
        .input_path(folder.join(file).with_extension("wasm"))
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(!is_small)
        .remove_producers_section(true)
        .generate(out)
        .context("generating the bindings")?;

    if is_small {
        let module = out.join(format!("{name}_bg.wasm"));
        run(node_tool("wasm-opt").args(FOR_GZIP).arg(&module).arg("-o").arg(&module))?;
    }
    Ok(())
}
