//! The programs under `tests/cases`.

use std::path::{Path, PathBuf};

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
