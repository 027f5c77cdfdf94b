//! Noticing which of the site's sources have changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::WalkDir;

/// What the Wasm modules are compiled from.
const COMPILED: [&str; 11] = [
    ".cargo",
    "Cargo.lock",
    "Cargo.toml",
    "core/Cargo.toml",
    "core/src",
    "lessons/Cargo.toml",
    "lessons/src",
    "playground",
    "worker/Cargo.toml",
    "worker/src",
    "www/examples",
];

/// What the rest of the site is made of.
const ASSEMBLED: [&str; 4] = ["index.html", "package-lock.json", "www", "xtask/site"];

/// How much of the build a change calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    Assemble,
    Compile,
}

/// When each source was last written. There are a few hundred, so looking at all of them is cheap,
/// and works alike on every system and file system.
pub struct Sources {
    compiled: Times,
    assembled: Times,
}

type Times = BTreeMap<PathBuf, SystemTime>;

impl Sources {
    pub fn read(root: &Path) -> Sources {
        Sources { compiled: times(root, &COMPILED), assembled: times(root, &ASSEMBLED) }
    }

    pub fn work_since(&self, earlier: &Sources) -> Option<Work> {
        let compile = (self.compiled != earlier.compiled).then_some(Work::Compile);
        compile.or((self.assembled != earlier.assembled).then_some(Work::Assemble))
    }
}

fn times(root: &Path, places: &[&str]) -> Times {
    // A file that vanishes while it is looked at counts as gone.
    let entries = places.iter().flat_map(|place| WalkDir::new(root.join(place))).flatten();
    let sources = entries.filter(|entry| {
        let name = entry.file_name().to_string_lossy();
        // Editors keep their own files beside the real ones.
        entry.file_type().is_file() && !name.starts_with(['.', '#']) && !name.ends_with('~')
    });
    sources
        .filter_map(|entry| {
            Some((entry.path().to_owned(), entry.metadata().ok()?.modified().ok()?))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn each_change_calls_for_as_much_work_as_it_needs() {
        let root = std::env::temp_dir().join(format!("labelflow-watch-{}", std::process::id()));
        let work_after_adding = |file: &str| {
            let (before, path) = (Sources::read(&root), root.join(file));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
            Sources::read(&root).work_since(&before)
        };
        assert_eq!(work_after_adding("www/css/app.css"), Some(Work::Assemble));
        assert_eq!(work_after_adding("www/lessons/14-new.md"), Some(Work::Assemble));
        assert_eq!(work_after_adding("playground/src/lib.rs"), Some(Work::Compile));
        assert_eq!(work_after_adding("www/examples/new.lf"), Some(Work::Compile));
        assert_eq!(work_after_adding("www/css/.app.css.swp"), None);
        assert_eq!(work_after_adding("dist/index.html"), None);
        fs::remove_dir_all(root).unwrap();
    }
}
