//! How soon input past a limit is refused, and in how much memory.

mod inputs;

use anyhow::{Context, Result, ensure};

use crate::Subject;
use crate::browser::Chromium;
use crate::measure::{self, Measurement};
use crate::table::{self, Targets, figure};
use inputs::{INPUTS, Input, LARGE};

const MEMORY_CAP: u64 = 2_000_000_000;

/// Without a browser, only native code is measured.
pub fn refuse(mut chromium: Option<&mut Chromium>, targets: &mut Targets) -> Result<()> {
    table::start("Limits", &["Input", "Question", "Native, ms", "MB", "Wasm, ms", "MB"]);
    let (time, memory) = worst_refusal(INPUTS, chromium.as_deref_mut())?;
    let (time_when_large, memory_when_large) = worst_refusal(LARGE, chromium)?;
    targets.at_most("Time to refuse input past a limit, worst input, ms", 1000.0, time);
    targets.at_most("The same for a blow-up in a large input, ms", 10_000.0, time_when_large);
    let (cap, memory) = (MEMORY_CAP as f64 / 1e6, memory.max(memory_when_large));
    targets.at_most("Memory to refuse either, worst input, MB", cap, memory);
    Ok(())
}

/// Prints a row for each input, and gives the most milliseconds and the most megabytes.
fn worst_refusal(inputs: &[Input], mut chromium: Option<&mut Chromium>) -> Result<(f64, f64)> {
    let (mut slowest, mut largest) = (0.0, 0.0);
    for input in inputs {
        let text = (input.text)();
        let job = format!("{}\n{text}", input.question);
        let native = measure::in_turns(&[(Subject::Refusal, &job)]).context(input.name)?.remove(0);
        let wasm = chromium.as_mut().map(|chromium| chromium.refuse(input.question, &text));
        let wasm = wasm.transpose().context(input.name)?;
        let times = [Some(native.milliseconds), wasm.map(|(milliseconds, _)| milliseconds)];
        let memory = [native.megabytes, wasm.map(|(_, megabytes)| megabytes)];
        let figures = [times[0], memory[0], times[1], memory[1]].map(figure);
        table::row(&[&[input.name, input.question].map(String::from)[..], &figures].concat());
        slowest = times.into_iter().flatten().fold(slowest, f64::max);
        largest = memory.into_iter().flatten().fold(largest, f64::max);
    }
    Ok((slowest, largest))
}

/// The text of the input with this name.
pub fn text(name: &str) -> Option<String> {
    INPUTS.iter().chain(LARGE).find(|input| input.name == name).map(|input| (input.text)())
}

/// Takes the question on the first line, and then its input.
pub fn measure(job: &str) -> Result<Measurement> {
    let (question, text) = job.split_once('\n').context("the job has no question")?;
    // An allocation past the cap ends the process, even if its pages are never touched.
    #[cfg(target_os = "linux")]
    rlimit::Resource::AS.set(MEMORY_CAP, MEMORY_CAP)?;
    measure::here(
        |_| crate::answer_size::answer_size(question, text),
        |count| {
            ensure!(count.is_none(), "the input is within the limits");
            Ok(Vec::new())
        },
    )
}
