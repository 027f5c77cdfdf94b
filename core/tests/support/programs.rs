//! The programs under `tests/cases`.

use std::path::{Path, PathBuf};

/// A file's text, in the language that its name gives.
pub fn source<'a>(path: &Path, text: &'a str) -> labelflow::Source<'a> {
    labelflow::Source::new(text, labelflow::Language::of_file(&path.to_string_lossy()))
}

/// Each program's path and text, in order.
pub fn cases() -> Vec<(PathBuf, String)> {
    let mut paths = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}
