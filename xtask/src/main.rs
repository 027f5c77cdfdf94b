//! The project's commands. Each installs what it needs, given Rust and Node.

mod lessons;
mod packages;
mod parts;
mod prune;
mod serve;
mod setup;
mod shell;
mod site;
mod split;
mod toolchain;
mod wasm;
mod watch;

use std::process::ExitCode;

use anyhow::{Result, bail};

use crate::shell::{cargo, node_tool, run};
use crate::wasm::Profile;

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  build [--quick]               write the static site to dist/
  serve [--release] [--port N]  serve the site on loopback, and rebuild it as files change
  test [--quick]                check formatting, lints and types, and run every test
  lessons                       check every program and exercise in www/lessons/
  npm [--quick]                 write the npm package to target/npm/
  packages [--quick]            try the npm package and the crate outside the checkout
  screenshot [--quick]          build the site and write the pictures in docs/
  bench [ARGUMENTS]             run the benchmarks (see docs/performance.md)

--quick builds sooner, and gives a larger and slower site. serve builds that way
unless it is given --release.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match dispatch(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: &[&str]) -> Result<()> {
    if let ["bench", rest @ ..] = arguments {
        // Not from the root, so that a relative folder means what the caller meant.
        let mut bench = cargo(&["run", "--release", "--package", "labelflow-bench", "--"]);
        return run(bench.args(rest).current_dir("."));
    }
    let is_serving = arguments.first() == Some(&"serve") && !arguments.contains(&"--release");
    let is_quick = is_serving || arguments.contains(&"--quick");
    let profile = if is_quick { Profile::Quick } else { Profile::Release };
    let arguments: Vec<&str> =
        arguments.iter().copied().filter(|word| !["--quick", "--release"].contains(word)).collect();
    match arguments[..] {
        ["build"] => site::build(profile),
        ["serve"] => serve::serve(profile, None),
        ["serve", "--port", port] => match port.parse() {
            Ok(port) => serve::serve(profile, Some(port)),
            Err(_) => bail!("`{port}` is not a port: give a number from 0 to 65535"),
        },
        ["test"] => test(profile),
        ["lessons"] => lessons::check(),
        ["npm"] => packages::build_npm(profile),
        ["packages"] => packages::test(profile),
        ["screenshot"] => screenshot(profile),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("cannot make sense of `{}`\n\n{USAGE}", arguments.join(" ")),
    }
}

/// The quickest checks come first.
fn test(profile: Profile) -> Result<()> {
    setup::rust_components()?;
    setup::node_modules()?;
    setup::test_programs()?;
    run(&mut cargo(&["fmt", "--all", "--check"]))?;
    run(node_tool("biome").args(["ci", "--error-on-warnings"]))?;
    run(&mut cargo(&["clippy", "--workspace", "--all-targets", "--", "--deny", "warnings"]))?;
    run(&mut cargo(&["test", "--workspace", "--exclude", "labelflow-playground"]))?;
    packages::test(profile)?;
    // After the builds, which declare the types of the Wasm modules' exports.
    run(&mut node_tool("tsc"))?;
    let mut browser_tests = node_tool("playwright");
    browser_tests.arg("test");
    if profile == Profile::Quick {
        browser_tests.args(["--grep-invert", "@release"]);
    }
    run(&mut browser_tests)?;
    if profile == Profile::Quick {
        eprintln!(
            "Not checked, because of --quick: the size of the Wasm, and the largest inputs in a browser."
        );
    }
    Ok(())
}

fn screenshot(profile: Profile) -> Result<()> {
    setup::test_programs()?;
    site::build(profile)?;
    let camera = |picture: &str, options: &[&str]| {
        run(shell::command("node").args(["tests/browser/screenshot.js", picture]).args(options))
    };
    camera("docs/screenshot.png", &["--click", "L1 not to L4"])?;
    camera("docs/question.png", &["--file", "tests/programs/map.lf", "--click", "n * 100"])
}
