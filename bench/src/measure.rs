//! Time and memory. Each measurement has a process of its own, so that its peak is its own.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};

use crate::Subject;

#[derive(Debug, Serialize, Deserialize)]
pub struct Measurement {
    /// The processor time of the fastest run, which other work on the machine disturbs least.
    pub milliseconds: f64,
    /// The peak resident memory of the process after one run, where the system tells it.
    pub megabytes: Option<f64>,
    /// The same before that run.
    pub megabytes_before: Option<f64>,
    /// Numbers that sum up the answer.
    pub answer: Vec<u64>,
}

/// Times the part of a run that counts: all of it, unless it is restarted.
pub struct Stopwatch(ThreadTime);

impl Stopwatch {
    pub fn restart(&mut self) {
        self.0 = ThreadTime::now();
    }
}

/// Repeats `run` for a fifth of a second, up to 50 times, or twice if they fit in a second.
pub fn here<T>(
    mut run: impl FnMut(&mut Stopwatch) -> T,
    sum_up: impl FnOnce(T) -> Result<Vec<u64>>,
) -> Result<Measurement> {
    let mut timed = || {
        let mut stopwatch = Stopwatch(ThreadTime::now());
        let result = std::hint::black_box(run(&mut stopwatch));
        (stopwatch.0.elapsed(), result)
    };
    let megabytes_before = peak_megabytes();
    let (mut fastest, result) = timed();
    let megabytes = peak_megabytes();
    let answer = sum_up(result)?;
    let mut total = fastest;
    for runs in 1..50 {
        if total > Duration::from_millis(if runs < 2 { 500 } else { 200 }) {
            break;
        }
        let (time, _) = timed();
        fastest = fastest.min(time);
        total += time;
    }
    Ok(Measurement {
        milliseconds: fastest.as_secs_f64() * 1e3,
        megabytes,
        megabytes_before,
        answer,
    })
}

/// Measures each job up to five times, in turns, so that a busy spell of the machine cannot fall
/// on one job alone. Keeps each one's fastest.
pub fn in_turns(jobs: &[(Subject, &str)]) -> Result<Vec<Measurement>> {
    let first = jobs.iter().map(|&(subject, text)| in_new_process(subject, text));
    let mut fastest = first.collect::<Result<Vec<_>>>()?;
    for _ in 1..5 {
        for (&(subject, text), fastest) in jobs.iter().zip(&mut fastest) {
            if fastest.milliseconds < 10_000.0 {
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

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
