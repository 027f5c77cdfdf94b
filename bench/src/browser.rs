//! The built site in Chromium: its Wasm against native code, and the time from edit to graph.

use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::answer_size::answer_size;
use crate::graphs::GraphFile;
use crate::measure;
use crate::programs::{FAMILIES, SIZES};
use crate::table::{self, Targets, figure};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A turn repeats a short run until it is about this long, or the call into the page would count.
const LEAST_MILLISECONDS: f64 = 50.0;

/// Chromium optimises Wasm only once it has run for a while, so the first turns are slower. A shared
/// machine also has slow spells, which the turns must outlast.
const TURNS: usize = 20;

pub fn build_site() -> Result<()> {
    let mut build = Command::new(env!("CARGO"));
    let status =
        build.args(["xtask", "build"]).current_dir(ROOT).stdout(std::io::stderr()).status();
    ensure!(status?.success(), "the site did not build");
    Ok(())
}

pub fn compare(chromium: &mut Chromium, files: &[GraphFile], targets: &mut Targets) -> Result<()> {
    table::start("Wasm", &["Input", "Native, ms", "Wasm, ms", "Ratio"]);
    let mut worst = 0.0;
    for GraphFile { name, text, .. } in files {
        worst = chromium.race(name, "solve", text)?.max(worst);
    }
    for (name, program) in FAMILIES {
        worst = chromium.race(name, "cfl", &program(SIZES[0]))?.max(worst);
    }
    targets.at_most("Wasm against native, worst input", 2.0, worst);

    let mut kinds: Vec<(String, Vec<f64>)> = chromium.ask(&json!("edits"))?;
    kinds.push(("all".into(), kinds.iter().flat_map(|(_, times)| times).copied().collect()));
    let examples = latencies("From an edit to the drawn graph", kinds)?;
    let what = "From an edit to the drawn graph, 95th percentile, ms";
    targets.at_most(what, 50.0, examples[examples.len() - 1].1);

    let medians = latencies("A program of 200 lines", chromium.ask(&json!("own program"))?)?;
    let [(figure_1, _), (edit, _), (question, _)] = medians[..] else {
        bail!("three kinds of edit were to be timed");
    };
    targets.at_most("An edit to 200 lines against one to figure 1, medians", 2.0, edit / figure_1);
    targets.at_most(
        "Another question against an edit to figure 1, medians",
        2.0,
        question / figure_1,
    );
    Ok(())
}

/// Prints a table, and gives the median and the 95th percentile of each kind of edit.
fn latencies(title: &str, kinds: Vec<(String, Vec<f64>)>) -> Result<Vec<(f64, f64)>> {
    table::start(title, &["Edit", "Edits", "Median, ms", "95th percentile, ms", "Most, ms"]);
    let row = |(name, mut times): (String, Vec<f64>)| {
        ensure!(!times.is_empty(), "no edit was timed");
        times.sort_by(f64::total_cmp);
        let percentile = |percent: usize| times[(percent * times.len()).div_ceil(100) - 1];
        let row = [name, times.len().to_string()];
        table::row(&[&row[..], &[50, 95, 100].map(percentile).map(figure)].concat());
        Ok((percentile(50), percentile(95)))
    };
    kinds.into_iter().map(row).collect()
}

/// A running `browser.js`.
pub struct Chromium {
    node: Child,
    replies: BufReader<ChildStdout>,
}

#[derive(Deserialize)]
struct Reply {
    milliseconds: f64,
    /// The size of the module's memory.
    megabytes: f64,
    /// `None` for input past a limit.
    count: Option<u64>,
}

impl Chromium {
    pub fn start() -> Result<Self> {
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

    /// Times one question natively and in Wasm, in turns, prints a row, and gives the ratio.
    fn race(&mut self, name: &str, question: &str, text: &str) -> Result<f64> {
        let (once, expected) = measure::timed(|_| answer_size(question, text));
        let repeats = (LEAST_MILLISECONDS / once).ceil();
        let job = json!({ "question": question, "text": text, "repeats": repeats });
        let (mut here, mut there) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..TURNS {
            let runs = (0..repeats as usize).map(|_| answer_size(question, text));
            let (milliseconds, ()) = measure::timed(|_| runs.for_each(|it| _ = black_box(it)));
            here = here.min(milliseconds / repeats);
            let Reply { milliseconds, count, .. } = self.ask(&job)?;
            there = there.min(milliseconds / repeats);
            ensure!(count.is_some() && count == expected, "{name}: {count:?} is not {expected:?}");
        }
        table::row(&[name.to_string(), figure(here), figure(there), figure(there / here)]);
        Ok(there / here)
    }

    /// The milliseconds and megabytes in which a new instance of the module meets a limit.
    pub fn refuse(&mut self, question: &str, text: &str) -> Result<(f64, f64)> {
        let job = json!({ "question": question, "text": text, "repeats": 1, "afresh": true });
        let mut best = (f64::INFINITY, 0.0);
        for _ in 0..3 {
            let Reply { milliseconds, megabytes, count } = self.ask(&job)?;
            ensure!(count.is_none(), "the input is within the limits");
            best = (milliseconds.min(best.0), megabytes);
        }
        Ok(best)
    }
}

impl Drop for Chromium {
    /// Waiting closes the script's input, upon which it closes the browser.
    fn drop(&mut self) {
        self.node.wait().ok();
    }
}
