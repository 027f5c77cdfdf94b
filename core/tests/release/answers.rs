//! The JSON of each command, against what a released binary printed. tests/release/record-answers.js
//! makes the fixtures, and describes their format.

use std::fs;
use std::path::{Path, PathBuf};

use labelflow::{Comparison, Explanation, GraphReport, RaceReport, Reaching, Report, RunReport};
use serde::Deserialize;
use serde_json::{Map, Value, from_value, json};

use crate::binary::labelflow;

/// One command, and what the release made of it.
struct Recording {
    fixture: PathBuf,
    input: String,
    command: String,
    exit: i32,
    answer: Value,
}

#[test]
fn every_command_answers_as_it_did() {
    let recordings = recordings();
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let changes: Vec<String> = std::thread::scope(|scope| {
        let shares = recordings.chunks(recordings.len().div_ceil(threads));
        let replay = |share: &[Recording]| share.iter().filter_map(change).collect::<Vec<_>>();
        let workers: Vec<_> = shares.map(|share| scope.spawn(move || replay(share))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    let first = changes[..changes.len().min(20)].join("\n");
    assert!(changes.is_empty(), "{} answers have changed, such as\n{first}", changes.len());
}

/// A new field without a default would make the reports that users saved unreadable.
#[test]
fn the_library_reads_the_answers_that_were_saved() {
    for Recording { fixture, command, mut answer, .. } in recordings() {
        let error = match command.split(' ').next().unwrap() {
            "analyze" => from_value::<Report>(answer).err(),
            "compare" => from_value::<Comparison>(answer).err(),
            "races" => from_value::<RaceReport>(answer).err(),
            "reaching" => from_value::<Option<Reaching>>(answer["reaching"].take()).err(),
            "run" => from_value::<RunReport>(answer).err(),
            "solve" => from_value::<GraphReport>(answer).err(),
            "why" => from_value::<Option<Explanation>>(answer["why"].take()).err(),
            other => panic!("`{other}` needs the type of its answer here"),
        };
        assert!(error.is_none(), "{}: `{command}`: {error:?}", fixture.display());
    }
}

#[test]
fn only_an_added_field_is_no_difference() {
    let old = json!({"flows": [{"from": "A"}], "search": null});
    let compared = |new| difference(&old, &new);
    assert_eq!(compared(json!({"flows": [{"from": "A", "more": 1}], "search": null})), None);
    for (new, expected) in [
        (
            json!({"flows": [{"from": "B"}], "search": null}),
            r#".flows[0].from was "A", and is "B""#,
        ),
        (json!({"flows": [], "search": null}), ".flows had length 1, and has length 0"),
        (json!({"flows": [{"from": "A"}]}), ".search is gone"),
    ] {
        assert_eq!(compared(new).as_deref(), Some(expected));
    }
}

fn change(Recording { fixture, input, command, exit, answer: old }: &Recording) -> Option<String> {
    let ended = labelflow(&format!("{command} --format json"), input);
    let exit_change = (ended.status != *exit)
        .then(|| format!("the exit status was {exit}, and is {}. {}", ended.status, ended.stderr));
    let change = match serde_json::from_str(&ended.stdout) {
        Ok(mut new) => {
            if command.starts_with("compare ") {
                drop_later_analyses(old, &mut new);
            }
            difference(old, &new).or(exit_change)
        }
        Err(error) => exit_change.or(Some(format!("the answer is not JSON: {error}"))),
    };
    Some(format!("{}: `{command}`: {}", fixture.display(), change?))
}

/// Takes out of a comparison the analyses that the release lacked, and the rows that only they have.
fn drop_later_analyses(old: &Value, new: &mut Value) {
    fn retain(list: Option<&mut Value>, keep: impl FnMut(&mut Value) -> bool) {
        if let Some(Value::Array(items)) = list {
            items.retain_mut(keep);
        }
    }
    let columns = old["columns"].as_array().unwrap();
    let is_released = |name: &Value| columns.iter().any(|column| column["analysis"] == *name);
    retain(new.get_mut("columns"), |column| is_released(&column["analysis"]));
    retain(new.get_mut("rows"), |row| {
        retain(row.get_mut("found_by"), |name| is_released(name));
        row["ran"] == true || row["found_by"] != json!([])
    });
}

/// The first part of `old` that `new` lacks or has changed.
fn difference(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(field, old)| {
            let inner = new.get(field).map_or(Some(" is gone".into()), |new| difference(old, new));
            Some(format!(".{field}{}", inner?))
        }),
        (Value::Array(old), Value::Array(new)) if old.len() != new.len() => {
            Some(format!(" had length {}, and has length {}", old.len(), new.len()))
        }
        (Value::Array(old), Value::Array(new)) => (old.iter().zip(new).enumerate())
            .find_map(|(index, (old, new))| Some(format!("[{index}]{}", difference(old, new)?))),
        _ => (old != new).then(|| format!(" was {old}, and is {new}")),
    }
}

fn recordings() -> Vec<Recording> {
    #[derive(Deserialize)]
    struct Head {
        input: String,
    }
    #[derive(Deserialize)]
    struct Line {
        command: String,
        exit: i32,
        same: Vec<String>,
        answer: Map<String, Value>,
    }

    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("tests").join("release");
    let mut recordings = Vec::new();
    for path in fixtures(&releases) {
        let text = fs::read_to_string(&path).unwrap();
        let mut lines = text.lines();
        let Head { input } = serde_json::from_str(lines.next().unwrap()).unwrap();
        let mut latest = Map::new();
        for line in lines {
            let Line { command, exit, same, mut answer } = serde_json::from_str(line).unwrap();
            latest.extend(answer.clone());
            answer.extend(same.into_iter().map(|field| (field.clone(), latest[&field].clone())));
            let fixture = path.strip_prefix(&releases).unwrap().to_owned();
            let (input, answer) = (input.clone(), answer.into());
            recordings.push(Recording { fixture, input, command, exit, answer });
        }
    }
    assert!(!recordings.is_empty(), "{} has no answers", releases.display());
    recordings
}

fn fixtures(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return Vec::from_iter((path.extension() == Some("jsonl".as_ref())).then(|| path.into()));
    }
    let entries = fs::read_dir(path).unwrap();
    let mut found: Vec<_> = entries.flat_map(|entry| fixtures(&entry.unwrap().path())).collect();
    found.sort();
    found
}
