//! Programs that name no labels, and the search for a serial name in what a reader is shown.

use std::path::Path;

#[path = "../generator/mod.rs"]
#[allow(dead_code, reason = "only the text of the programs matters here")]
pub mod generator;
#[path = "../races/generate.rs"]
#[allow(dead_code, reason = "only the text of the programs matters here")]
pub mod threaded;

/// Those of `tests/programs` and `www/examples`, and some generated ones.
pub fn programs() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let folders = ["tests/programs", "www/examples"].map(|folder| root.join(folder));
    let entries = folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "lf"));
    paths.sort();
    let files = paths.iter().map(|path| std::fs::read_to_string(path).unwrap());
    let generated = (0..16).map(|seed| generator::generate(&generator::random_tape(seed)).source);
    let all = files.chain(generated).chain((0..8).map(threaded::program));
    all.map(|source| without_labels(&source)).collect()
}

/// Takes out each `^Name`, but for the positions that an `exists` binds.
pub fn without_labels(source: &str) -> String {
    let binders = source.split("exists").skip(1).map(|rest| rest.split('.').next().unwrap());
    let bound: Vec<&str> = binders.flat_map(str::split_whitespace).collect();
    let mut pieces = source.split('^');
    let mut stripped = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let end = match piece.starts_with('{') {
            true => piece.find('}').unwrap() + 1,
            false => piece.find(|c| !is_in_names(c)).unwrap_or(piece.len()),
        };
        if bound.contains(&&piece[..end]) {
            stripped.extend(["^", piece]);
        } else {
            stripped += &piece[end..];
        }
    }
    stripped
}

fn is_in_names(c: char) -> bool {
    c.is_alphanumeric() || "_'".contains(c)
}

/// Fails at a name such as `fun#4`. A colour such as `"#445566"` is none.
#[track_caller]
pub fn assert_no_serial_name(shown: &str, context: &str) {
    for line in shown.lines() {
        let line = line.replace(r"\symbol{35}", "#");
        let is_serial = |(at, _): (usize, &str)| {
            line[..at].ends_with(is_in_names) && line[at + 1..].starts_with(char::is_numeric)
        };
        assert!(!line.match_indices('#').any(is_serial), "a reader sees\n{line}\nin {context}");
    }
}
