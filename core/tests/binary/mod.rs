//! Runs the real `labelflow` binary.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub struct Ended {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        let answer: serde_json::Value = serde_json::from_str(&self.stdout).expect(&self.stderr);
        assert_eq!(self.status, i32::from(answer["status"] != "ok"));
        assert_eq!((&answer["version"], &self.stderr[..]), (&1.into(), ""));
        answer
    }
}

/// Starts the binary in `folder`, with pipes on all three streams.
pub fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_labelflow"));
    command.args(arguments.split_whitespace()).current_dir(folder).env("NO_COLOR", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn finish(mut child: Child, input: &[u8]) -> Ended {
    // Bad usage ends it before it reads anything.
    child.stdin.take().unwrap().write_all(input).ok();
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    Ended { status: output.status.code().expect("no signal"), stdout, stderr }
}

pub fn labelflow(arguments: &str, input: impl AsRef<[u8]>) -> Ended {
    finish(start(Path::new("."), arguments), input.as_ref())
}
