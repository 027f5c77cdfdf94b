//! The built site in Chromium: its Wasm against native code, and the time from edit to graph.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use labelflow::Analysis;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::graphs::GraphFile;
use crate::measure;
use crate::programs::{FAMILIES, SIZES};
use crate::table::{self, Targets, figure};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// Chromium optimises Wasm only once it has run for a while, so the first turns are slower.
const TURNS: usize = 10;

pub fn build_site() -> Result<()> {
    let mut build = Command::new(env!("CARGO"));
    let status =
        build.args(["xtask", "build"]).current_dir(ROOT).stdout(std::io::stderr()).status();
    ensure!(status?.success(), "the site did not build");
    Ok(())
}

pub fn compare(files: &[GraphFile], targets: &mut Targets) -> Result<()> {
    let mut chromium = Chromium::start()?;
    table::start("Wasm", &["Input", "Native, ms", "Wasm, ms", "Ratio"]);
    let mut worst = 0.0;
    for GraphFile { name, text, .. } in files {
        let count_pairs = |text: &str| labelflow::solve(text).report().matched_pairs;
        worst = chromium.race(name, count_pairs, "countPairs", text)?.max(worst);
    }
    for (name, program) in FAMILIES {
        let count_flows =
            |text: &str| labelflow::analyze(text, Analysis::default()).report().flows.len() as u64;
        worst = chromium.race(name, count_flows, "countFlows", &program(SIZES[0]))?.max(worst);
    }
    targets.at_most("Wasm against native, worst input", 2.0, worst);

    let mut times: Vec<f64> = chromium.ask(&json!("edits"))?;
    ensure!(!times.is_empty(), "no edit was timed");
    times.sort_by(f64::total_cmp);
    let percentile = |percent: usize| times[(percent * times.len()).div_ceil(100) - 1];
    let columns = ["Input", "Edits", "Median, ms", "95th percentile, ms", "Most, ms"];
    table::start("From an edit to the drawn graph", &columns);
    let row = ["the bundled examples".to_string(), times.len().to_string()];
    table::row(&[&row[..], &[50, 95, 100].map(percentile).map(figure)].concat());
    targets.at_most("From an edit to the drawn graph, 95th percentile, ms", 50.0, percentile(95));
    Ok(())
}

/// A running `browser.js`.
struct Chromium {
    node: Child,
    replies: BufReader<ChildStdout>,
}

#[derive(Deserialize)]
struct Reply {
    milliseconds: f64,
    count: u64,
}

impl Chromium {
    fn start() -> Result<Self> {
        let mut node = Command::new("node");
        node.arg("bench/browser.js").current_dir(ROOT).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut node = node.spawn().context("cannot start Node")?;
        let replies = BufReader::new(node.stdout.take().context("Node has no output")?);
        Ok(Chromium { node, replies })
    }

    fn ask<T: DeserializeOwned>(&mut self, job: &Value) -> Result<T> {
        let jobs = self.node.stdin.as_mut().context("Node has no input")?;
        jobs.write_all(format!("{job}\n").as_bytes())?;
        let mut line = String::new();
        self.replies.read_line(&mut line)?;
        serde_json::from_str(&line).context("Chromium did not answer")
    }

    /// Times a native function and the module's export of the same work in turns, prints a row, and
    /// gives the ratio.
    fn race(
        &mut self,
        name: &str,
        native: fn(&str) -> u64,
        export: &str,
        text: &str,
    ) -> Result<f64> {
        let job = json!({ "name": export, "text": text });
        let (mut here, mut there) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..TURNS {
            let (milliseconds, expected) = measure::timed(|_| native(text));
            here = here.min(milliseconds);
            let Reply { milliseconds, count } = self.ask(&job)?;
            there = there.min(milliseconds);
            ensure!(count == expected, "on {name}, Wasm counts {count} and native code {expected}");
        }
        table::row(&[name.to_string(), figure(here), figure(there), figure(there / here)]);
        Ok(there / here)
    }
}

impl Drop for Chromium {
    /// Waiting closes the script's input, upon which it closes the browser.
    fn drop(&mut self) {
        self.node.wait().ok();
    }
}
