//! Each race that ThreadSanitizer sees in a run of a generated program must have been reported.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::{generate, races, racing_lines};

const BATCH: usize = 20;

/// Runs the program whose number it is given. It then waits for the threads that were never joined.
const DRIVER: &str = "#include <dirent.h>
#include <unistd.h>
int main(int count, char **given) {
  programs[atoi(given[1])]();
  for (int tries = 0, threads = 9; threads > 2 && tries < 200; tries++) {
    usleep(500);
    DIR *tasks = opendir(\"/proc/self/task\");
    for (threads = -2; readdir(tasks); threads++);
    closedir(tasks);
  }
}";

fn compile(programs: &[String], binary: &Path) {
    let mut text = generate::HEADERS.to_owned();
    for (index, program) in programs.iter().enumerate() {
        let first_line = generate::HEADERS.lines().count() + 1;
        writeln!(
            text,
            "#line {first_line} \"generated.c\"\n{}",
            program.replace('$', &format!("_{index}"))
        )
        .unwrap();
    }
    let mains: Vec<_> = (0..programs.len()).map(|index| format!("main_{index}")).collect();
    writeln!(
        text,
        "#line 1 \"driver.c\"\nvoid (*programs[])(void) = {{{}}};\n{DRIVER}",
        mains.join(", ")
    )
    .unwrap();
    let file = binary.with_extension("c");
    std::fs::write(&file, text).unwrap();
    let made = Command::new("gcc")
        .args(["-w", "-g1", "-fno-builtin", "-fsanitize=thread", "-pthread", "-o"])
        .args([binary, &file])
        .output();
    let made = made.expect("gcc is needed: `cargo xtask test` installs it");
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
}

/// The lines of the accesses that raced.
fn observed(binary: &Path, index: usize) -> BTreeSet<u32> {
    // ThreadSanitizer cannot work with the most random of address spaces.
    let mut run = Command::new("setarch");
    run.args([std::env::consts::ARCH, "-R"]).arg(binary).arg(index.to_string());
    let options = "exitcode=0 atexit_sleep_ms=0 report_thread_leaks=0 detect_deadlocks=0 suppress_equal_addresses=0";
    let run = run.env("TSAN_OPTIONS", options).output().unwrap();
    let said = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success(), "{said}");
    let stacks =
        said.split("\n\n").filter(|part| part.contains(" of size ") && part.contains(" by "));
    let accesses = stacks.filter(|stack| !stack.contains("Location is"));
    let line = |stack: &str| {
        stack
            .split_once("generated.c:")?
            .1
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    accesses.filter_map(line).collect()
}

/// `LABELFLOW_PROGRAMS` sets how many there are, and `LABELFLOW_SEED` the first.
#[test]
fn no_race_of_a_run_is_missed() {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let (first, count): (u64, u64) =
        (setting("LABELFLOW_SEED", 0), setting("LABELFLOW_PROGRAMS", 60));
    let binary = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("sanitized-{first}"));
    let (mut raced, mut proved) = (0, 0);
    for seeds in (first..first + count).collect::<Vec<_>>().chunks(BATCH) {
        let programs: Vec<_> = seeds.iter().map(|&seed| generate::program(seed)).collect();
        compile(&programs, &binary);
        for (index, (seed, program)) in seeds.iter().zip(&programs).enumerate() {
            let text = format!(
                "{}{}\nint main(void) {{ main_(); }}",
                generate::HEADERS,
                program.replace('$', "_")
            );
            let (reported, seen) = (racing_lines(&races(&text)), observed(&binary, index));
            let missed: Vec<_> = seen.difference(&reported).collect();
            assert!(missed.is_empty(), "seed {seed} misses the lines {missed:?} of:\n{text}");
            (raced, proved) =
                (raced + u64::from(!seen.is_empty()), proved + u64::from(reported.is_empty()));
        }
    }
    println!("Of {count}: {raced} raced in their run, and {proved} are proved free of races");
    assert!(count < 60 || (raced > count / 10 && proved > count / 10));
}
