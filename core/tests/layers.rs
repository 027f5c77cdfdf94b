//! Holds the imports to the layers of docs/architecture.md, and finds circles among them.

#[path = "support/imports.rs"]
mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use imports::{Crate, Module};

/// The modules of `core/src`, from the manual's table. Each imports only its own row and those above.
/// The command line is a crate of its own, so the compiler keeps it below them all.
fn rows() -> impl Iterator<Item = Vec<&'static str>> {
    let manual = include_str!("../../docs/architecture.md").lines();
    let table = manual.skip_while(|line| !line.starts_with("| Modules |")).skip(2);
    let first_cells = table.map_while(|line| line.split('|').nth(1));
    first_cells.map(|cell| cell.split_whitespace().map(|name| name.trim_matches('`')).collect())
}

/// The rows of these modules know nothing of programs: of the rows above, they see only the first.
const SEE_ONLY_THE_FIRST_ROW: &[&str] = &["solver", "figure"];

/// The folders, each with a `lib.rs` or a `main.rs`, whose modules may form no circle.
const WITHOUT_CIRCLES: &[&str] =
    &["core/src", "core/src/cli", "lessons/src", "playground/src", "worker/src", "xtask/src"];

fn read(folder: &str) -> Crate {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    Crate::read(&|file| std::fs::read_to_string(folder.join(file)).ok())
}

fn row(module: &str) -> Option<usize> {
    rows().position(|row| row.contains(&module))
}

fn broken_layers(core: &Crate) -> BTreeSet<String> {
    let unplaced = core.top_modules().filter(|module| row(module).is_none());
    let mut broken: BTreeSet<_> = unplaced.map(|name| format!("`{name}` is in no row")).collect();
    let mut seen: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (from, to) in core.imports().into_iter().chain(core.re_exports()) {
        let (Some(user), Some(used)) = (from.first(), to.first()) else { continue };
        let (Some(own), Some(other)) = (row(user), row(used)) else { continue };
        let sees_little = SEE_ONLY_THE_FIRST_ROW.iter().any(|module| row(module) == Some(own));
        if other > own || (sees_little && other != own && other != 0) {
            broken.insert(format!("`{}` imports `{used}`", from.join("::")));
        }
        seen.entry(user.clone()).or_default().insert(used.clone());
    }
    for (user, used) in seen.iter().filter(|(user, _)| *user != "drawing") {
        if used.contains("figure") && (used.contains("report") || used.contains("races")) {
            broken.insert(format!("`{user}` joins `figure` to an analysis, as only `drawing` may"));
        }
    }
    // A method call needs no import, but its receiver has to come from somewhere.
    for module in
        core.mentioning("Analyzed").filter(|module| module.starts_with(&["figure".into()]))
    {
        broken.insert(format!("`{}` names `Analyzed`", module.join("::")));
    }
    broken
}

/// The circles among files, and those among the files and folders that stand side by side.
fn circles(code: &Crate) -> BTreeSet<String> {
    let files = code.imports();
    let siblings = files.iter().filter_map(|(from, to)| {
        let shared = from.iter().zip(to).take_while(|(one, other)| one == other).count();
        Some((from.get(..=shared)?.to_vec(), to.get(..=shared)?.to_vec()))
    });
    let siblings = siblings.collect();
    let circles = [&files, &siblings].into_iter().flat_map(|imports| {
        imports.iter().filter_map(|(start, _)| shortest_circle(imports, start))
    });
    let describe = |mut circle: Vec<&Module>| {
        let least = (0..circle.len()).min_by_key(|&place| circle[place]).unwrap();
        circle.rotate_left(least);
        circle.push(circle[0]);
        let name =
            |module: &&Module| ["crate".into()].iter().chain(*module).cloned().collect::<Vec<_>>();
        circle.iter().map(|module| name(module).join("::")).collect::<Vec<_>>().join(" -> ")
    };
    circles.map(describe).collect()
}

fn shortest_circle<'a>(
    imports: &'a BTreeSet<(Module, Module)>,
    start: &'a Module,
) -> Option<Vec<&'a Module>> {
    let mut seen = BTreeSet::new();
    let mut paths = std::collections::VecDeque::from([vec![start]]);
    while let Some(path) = paths.pop_front() {
        for (_, next) in imports.iter().filter(|(from, _)| Some(&from) == path.last()) {
            if next == start {
                return Some(path);
            } else if seen.insert(next) {
                paths.push_back([&path[..], &[next]].concat());
            }
        }
    }
    None
}

#[test]
fn the_engine_keeps_to_its_layers() {
    let core = read("core/src");
    assert_eq!(broken_layers(&core), BTreeSet::new());
    let modules: BTreeSet<&str> = core.top_modules().collect();
    assert_eq!(modules, rows().flatten().collect(), "a row names a module that is gone");
}

#[test]
fn no_modules_import_each_other() {
    for folder in WITHOUT_CIRCLES {
        let circles = circles(&read(folder));
        assert!(circles.is_empty(), "in {folder}: {circles:#?}");
    }
}

fn made_up(files: &[(&str, &str)]) -> Crate {
    let text = |wanted: &str| files.iter().find(|file| file.0 == wanted).map(|file| file.1.into());
    Crate::read(&text)
}

#[test]
fn a_broken_layer_is_found_however_it_is_written() {
    let root = "mod eval; mod report; mod figure; mod syntax; pub use report::{analyze as go};";
    let check = |module: &str, text: &str| {
        let empty = ["eval.rs", "report.rs", "figure.rs", "syntax.rs"].map(|file| (file, ""));
        let code = made_up(&[&[(module, text), ("lib.rs", root)], &empty[..]].concat());
        broken_layers(&code).into_iter().collect::<Vec<_>>().join("; ")
    };
    for text in [
        "use crate::report::Flow;",
        "use crate::{syntax::Program, report::{self, Flow}};",
        "use super::report::*;",
        "use crate::go;",
        "pub use crate::report::Flow;",
        "fn run() { println!(\"{}\", crate::go()); }",
        "fn run() { use crate::report as later; }",
    ] {
        assert_eq!(check("eval.rs", text), "`eval` imports `report`", "{text}");
    }
    assert_eq!(check("eval.rs", "use crate::syntax::Program; // crate::report::Flow"), "");
    assert_eq!(check("figure.rs", "use crate::syntax::Program;"), "`figure` imports `syntax`");
    assert_eq!(check("figure.rs", "impl Analyzed {}"), "`figure` names `Analyzed`");
    let stray = made_up(&[("lib.rs", "mod stray;"), ("stray.rs", "")]);
    assert!(broken_layers(&stray).contains("`stray` is in no row"));
}

#[test]
fn a_circle_is_found_between_files_and_between_folders() {
    let check = |folder: &str, one: &str, two: &str, other: &str| {
        let files = [("a/mod.rs", folder), ("a/one.rs", one), ("a/two.rs", two), ("b.rs", other)];
        let code = made_up(&[&[("lib.rs", "mod a; mod b;")], &files[..]].concat());
        circles(&code).into_iter().collect::<Vec<_>>().join("; ").replace("crate::", "")
    };
    let folder = "mod one; mod two; pub use one::*; pub use two::Two; struct Shared;";
    let one = "use super::{Shared, Two}; pub struct One;";
    assert_eq!(check(folder, one, "", ""), "");
    assert_eq!(check(folder, one, "use std::fmt::*; use yew::*; const A: B = 0;", ""), "");
    assert_eq!(check(folder, one, "use super::One;", ""), "a::one -> a::two -> a::one");
    assert_eq!(check(&format!("{folder} fn f(_: One) {{}}"), one, "", ""), "a -> a::one -> a");
    assert_eq!(check(folder, "use crate::b::B;", "", "use crate::a::Two;"), "a -> b -> a");
}
