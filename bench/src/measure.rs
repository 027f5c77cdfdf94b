//! Time and memory. Each measurement has a process of its own, so that its peak is its own.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};

use crate::Subject;
use crate::table::Targets;

const TURNS: usize = 9;

/// A job that has had this much time gets no more turns.
const PATIENCE_MILLISECONDS: f64 = 10_000.0;

#[derive(Debug, Serialize, Deserialize)]
pub struct Measurement {
    /// Processor time, which other work on the machine disturbs least.
    pub milliseconds: f64,
    /// The peak resident memory of the process after the run, where the system tells it.
    pub megabytes: Option<f64>,
    /// The same before the run.
    pub megabytes_before: Option<f64>,
    /// Numbers that sum up the answer.
    pub answer: Vec<u64>,
}

/// The ratios between runs on inputs and on inputs ten times as large.
#[derive(Default)]
pub struct Growth {
    time: Vec<f64>,
    memory: Vec<f64>,
}

impl Growth {
    /// Gives the two times and their ratio, and then the same for the memory that each run adds.
    pub fn add(&mut self, small: &Measurement, large: &Measurement) -> [Option<f64>; 6] {
        let added = |run: &Measurement| Some(run.megabytes? - run.megabytes_before?);
        let time = large.milliseconds / small.milliseconds;
        let memory = added(large).zip(added(small)).map(|(large, small)| large / small);
        self.time.push(time);
        self.memory.extend(memory);
        let [first, second] = [small, large].map(|run| Some(run.milliseconds));
        [first, second, Some(time), added(small), added(large), memory]
    }

    pub fn bound(self, of: &str, targets: &mut Targets) {
        for (what, ratios) in [("Time", self.time), ("Memory", self.memory)] {
            if let Some(worst) = ratios.into_iter().reduce(f64::max) {
                targets.at_most(format!("{what} for {of}"), 15.0, worst);
            }
        }
    }
}

/// Times the part of a run that counts: all of it, unless it is restarted.
pub struct Stopwatch(ThreadTime);

impl Stopwatch {
    pub fn restart(&mut self) {
        self.0 = ThreadTime::now();
    }
}

/// The milliseconds of processor time that `run` takes, and its result.
pub fn timed<T>(run: impl FnOnce(&mut Stopwatch) -> T) -> (f64, T) {
    let mut stopwatch = Stopwatch(ThreadTime::now());
    let result = std::hint::black_box(run(&mut stopwatch));
    (stopwatch.0.elapsed().as_secs_f64() * 1e3, result)
}

/// Measures one run. A second in the same process would reuse the memory of the first, which
/// favours small inputs, and which no user of the command line gets.
pub fn here<T>(
    run: impl FnOnce(&mut Stopwatch) -> T,
    sum_up: impl FnOnce(T) -> Result<Vec<u64>>,
) -> Result<Measurement> {
    let megabytes_before = peak_megabytes();
    let (milliseconds, result) = timed(run);
    let megabytes = peak_megabytes();
    Ok(Measurement { milliseconds, megabytes, megabytes_before, answer: sum_up(result)? })
}

/// Measures each job several times, in turns, so that a busy spell of the machine cannot fall
/// on one job alone. Keeps each one's fastest.
pub fn in_turns(jobs: &[(Subject, &str)]) -> Result<Vec<Measurement>> {
    let first = jobs.iter().map(|&(subject, text)| in_new_process(subject, text));
    let mut fastest = first.collect::<Result<Vec<_>>>()?;
    for turn in 1..TURNS {
        for (&(subject, text), fastest) in jobs.iter().zip(&mut fastest) {
            if fastest.milliseconds * (turn as f64) < PATIENCE_MILLISECONDS {
                let again = in_new_process(subject, text)?;
                fastest.milliseconds = fastest.milliseconds.min(again.milliseconds);
            }
        }
    }
    Ok(fastest)
}

fn in_new_process(subject: Subject, text: &str) -> Result<Measurement> {
    let name = subject.to_possible_value().context("the subject has no name")?;
    let mut child = Command::new(std::env::current_exe()?)
        .args(["--measure", name.get_name()])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    child.stdin.take().context("the child has no input")?.write_all(text.as_bytes())?;
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "measuring {} failed: {}", name.get_name(), output.status);
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// The least time that a command takes from start to end, in milliseconds, unless it fails.
pub fn fastest(command: &mut Command) -> Result<Option<f64>> {
    let mut best = f64::INFINITY;
    for _ in 0..TURNS {
        let start = Instant::now();
        if !command.output().with_context(|| format!("cannot run {command:?}"))?.status.success() {
            return Ok(None);
        }
        best = best.min(start.elapsed().as_secs_f64() * 1000.0);
    }
    Ok(Some(best))
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
