//! Runs the examples in the README and in `docs/`.
//!
//! - An `lf` block is a whole program. Its `// expect` lines are checked, as in `tests/cases`. If it
//!   has none, `cfl` must accept it, unless a console block is there to show what happens.
//! - A file name after a block's language saves the block for the commands further down the page.
//! - In a `console` block, each `$ labelflow` command is followed by its standard output and then
//!   its standard error. A line `...` stands for any lines, and JSON is compared as JSON.

mod binary;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use binary::{finish, labelflow, start};
use serde_json::Value;

#[test]
fn the_examples_in_the_manual_are_true() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([root.join("README.md")]);
    let mut verdicts = Vec::new();
    for page in pages.filter(|path| path.is_file() && path.extension() == Some("md".as_ref())) {
        let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(page.file_stem().unwrap());
        fs::remove_dir_all(&saved).ok();
        fs::create_dir_all(&saved).unwrap();
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for block in text.split("\n```").skip(1).step_by(2) {
            let checked = check_block(block, root, &saved).into_iter();
            verdicts.extend(checked.map(|verdict| verdict.map_err(|why| (page.clone(), why))));
        }
    }
    assert!(verdicts.len() >= 20, "only {} examples were found", verdicts.len());
    let describe = |(page, why): (PathBuf, String)| format!("{}: {why}", page.display());
    let failures: Vec<_> = verdicts.into_iter().filter_map(Result::err).map(describe).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

type Verdict = Result<(), String>;

fn check_block(block: &str, root: &Path, saved: &Path) -> Vec<Verdict> {
    let (heading, body) = block.split_once('\n').unwrap_or((block, ""));
    let (language, file) = heading.split_once(' ').unzip();
    if let Some(file) = file {
        fs::write(saved.join(file), format!("{body}\n")).unwrap();
    }
    let expectations = body.lines().filter_map(|line| line.strip_prefix("// expect "));
    match language.unwrap_or(heading) {
        "lf" if body.contains("// expect ") => {
            expectations.map(|line| check_expectation(body, line)).collect()
        }
        "lf" if file.is_none() => {
            let ended = labelflow("analyze -", body);
            vec![if ended.status == 0 { Ok(()) } else { Err(ended.stderr) }]
        }
        "console" => {
            let session = format!("\n{body}");
            session.split("\n$ ").skip(1).map(|turn| check_command(turn, root, saved)).collect()
        }
        _ => Vec::new(),
    }
}

fn check_expectation(source: &str, line: &str) -> Verdict {
    let (what, expected) = line.split_once(':').unwrap();
    let command = match what {
        "run" => "run".to_owned(),
        "races" | "shared" | "guarded" => "races".to_owned(),
        analysis => format!("analyze --analysis {analysis}"),
    };
    let answer = labelflow(&format!("{command} - --format json"), source).json();
    let each = |field: &str| answer[field].as_array().unwrap().iter();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let flagged = |flag| each("locations").filter(move |at| at[flag] == true);
    let error = each("diagnostics").find(|diagnostic| diagnostic["severity"] == "error");
    let got: BTreeSet<String> = match (error, what) {
        (Some(error), _) => [format!("!{}", text(&error["code"]))].into(),
        (_, "races") => flagged("race").map(|at| text(&at["name"])).collect(),
        (_, "shared") => flagged("shared").map(|at| text(&at["name"])).collect(),
        (_, "guarded") => (each("locations"))
            .flat_map(|at| at["guarded_by"].as_array().unwrap().iter().map(move |lock| (at, lock)))
            .map(|(at, lock)| format!("{}={}", text(&at["name"]), text(lock)))
            .filter(|guard| expected.contains(guard.split_inclusive('=').next().unwrap()))
            .collect(),
        _ => (each("flows"))
            .map(|flow| format!("{}->{}", text(&flow["from"]), text(&flow["to"])))
            .filter(|flow| !flow.contains('#'))
            .collect(),
    };
    let agree = got == expected.split_whitespace().map(str::to_owned).collect();
    if agree { Ok(()) } else { Err(format!("{what} gives {got:?} for\n{source}")) }
}

fn check_command(turn: &str, root: &Path, saved: &Path) -> Verdict {
    let (command, expected) = turn.split_once('\n').unwrap_or((turn, ""));
    let by_cargo = || command.strip_prefix("cargo run ")?.split_once("-- ").map(|(_, rest)| rest);
    let arguments = command.strip_prefix("labelflow ").or_else(by_cargo);
    let arguments = arguments.ok_or(format!("`{command}` belongs in an `sh` block"))?;
    let uses_saved = arguments.split_whitespace().any(|argument| saved.join(argument).is_file());
    let ended = finish(start(if uses_saved { saved } else { root }, arguments), b"");
    let got = ended.stdout + &ended.stderr;
    let agree = match serde_json::from_str::<Value>(expected) {
        Ok(expected) => serde_json::from_str(&got).ok() == Some(expected),
        Err(_) => matches(&lines(expected), &lines(&got)),
    };
    if agree { Ok(()) } else { Err(format!("`{command}` prints\n{got}")) }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn matches(expected: &[&str], got: &[&str]) -> bool {
    match expected {
        [] => got.is_empty(),
        [gap, rest @ ..] if gap.trim() == "..." => {
            (0..=got.len()).any(|skipped| matches(rest, &got[skipped..]))
        }
        [line, rest @ ..] => got.first() == Some(line) && matches(rest, &got[1..]),
    }
}
