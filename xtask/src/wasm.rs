//! Compiling the Wasm modules, with their JavaScript bindings.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::parts::PARTS;
use crate::prune;
use crate::shell::{node_tool, root, run};
use crate::split::split;
use crate::toolchain::{TARGET, Toolchain};

const TARGET_FOLDER: &str = "target/wasm";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Release,
    /// With little optimisation.
    Quick,
}

impl Profile {
    /// The profile's name in Cargo.toml.
    fn name(self) -> &'static str {
        match self {
            Profile::Release => "wasm",
            Profile::Quick => "wasm-quick",
        }
    }
}

/// A Wasm module: the name of its bindings, and that of the file that Cargo makes.
#[derive(Clone, Copy)]
pub struct Module(&'static str, &'static str);

pub const PAGE: Module = Module("page", "labelflow_playground");
pub const ENGINE: Module = Module("engine", "engine");
pub const C_ENGINE: Module = Module("c_engine", "c_engine");
pub const NPM: Module = Module("labelflow", "labelflow_npm");

/// Compiles the site's modules, and those of any `more_packages`. With the site's always among
/// them, Cargo chooses the same features each time, and compiles the engine once for all.
pub fn compile(profile: Profile, more_packages: &[&str]) -> Result<()> {
    let mut arguments = vec!["--target-dir", TARGET_FOLDER, "--profile", profile.name()];
    for package in ["labelflow-playground", "labelflow-worker"].iter().chain(more_packages) {
        arguments.extend(["--package", package]);
    }
    Toolchain::find()?.build(&arguments)
}

/// Writes `NAME.js`, `NAME.d.ts` and `NAME_bg.wasm` to `out`, unless those of this module are there.
/// The engine is written in its parts as well, which `engine_parts.json` lists, and the page
/// as browsers need it.
pub fn bind(Module(name, file): Module, profile: Profile, out: &Path) -> Result<()> {
    let folder = root().join(TARGET_FOLDER).join(TARGET).join(profile.name());
    let compiled = folder.join(file).with_extension("wasm");
    let stamp = format!("{} {:?}", profile.name(), fs::metadata(&compiled)?.modified()?);
    let stamp_file = out.join(format!(".{name}.stamp"));
    if fs::read_to_string(&stamp_file).is_ok_and(|bound| bound == stamp) {
        return Ok(());
    }
    Bindgen::new()
        .input_path(compiled)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(profile == Profile::Quick)
        .remove_producers_section(true)
        .generate(out)
        .context("generating the bindings")?;
    let mut modules = vec![out.join(format!("{name}_bg.wasm"))];
    if name == ENGINE.0 {
        for (part, bytes) in split(&fs::read(&modules[0])?)? {
            modules.push(out.join(format!("{name}_{part}.wasm")));
            fs::write(&modules[modules.len() - 1], bytes)?;
        }
        let names = serde_json::to_string(&PARTS.map(|(name, _)| name))?;
        fs::write(out.join("engine_parts.json"), names)?;
    }
    if name == PAGE.0 {
        modules.push(out.join("page_for_browsers.wasm"));
        fs::write(&modules[1], prune::for_browsers(&fs::read(&modules[0])?)?)?;
    }
    for module in modules.iter().filter(|_| profile == Profile::Release) {
        // In the order of their names, the copies of a generic function compress together.
        let options = ["--reorder-functions-by-name", "--strip-debug", "-o"];
        run(node_tool("wasm-opt").arg(module).args(options).arg(module))?;
    }
    Ok(fs::write(stamp_file, stamp)?)
}
