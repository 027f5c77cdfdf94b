//! Lesson files that were written for an earlier release, with every feature of docs/teaching.md.
//! The tests look at little of the model, which is not promised.

use std::fs;
use std::path::{Path, PathBuf};

use labelflow_lessons::{check, read};

const LESSON: &str = "14-every-feature.md";

fn released() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/release/020fbe8/lessons")
}

#[test]
fn released_lessons_are_read_in_order_and_have_no_faults() {
    let lessons = read::folder(&released()).unwrap();
    let names: Vec<&str> = lessons.iter().map(|lesson| &lesson.name[..]).collect();
    assert_eq!(names, ["opening", "every-feature"]);
    for lesson in &lessons {
        assert_eq!(check::faults(lesson), []);
    }
}

#[test]
fn their_prose_is_kept_and_made_safe() {
    let read = format!("{:?}", read::folder(&released()).unwrap()).replace("\\\"", "\"");
    for kept in [
        "Every feature",
        "<em>sums the lesson up</em>",
        ">Prose</h2>",
        "<strong>strong</strong>",
        "&lt;b&gt;raw HTML&lt;/b&gt;",
        "s description.",
        "notes.html\"",
        "href=\"http://example.org/\"",
        "href=\"https://example.org/\"",
        "href=\"mailto:teacher@example.org\"",
        ">another lesson</a>",
        "one has a scheme that is not allowed.",
        "<td>Cell</td>",
        "A block that is not a program.",
        "<code>cfl</code> <em>find</em>?",
        "A hint, in <em>Markdown</em>.",
        "A last word, in <em>Markdown</em>.",
    ] {
        assert!(read.contains(kept), "`{kept}` is missing from {read}");
    }
    for dropped in ["picture.png", "ftp:"] {
        assert!(!read.contains(dropped), "`{dropped}` is in {read}");
    }
}

/// A reader that passed over a claim or an exercise would find no faults either.
#[test]
fn each_kind_of_claim_and_exercise_is_still_checked() {
    let text = fs::read_to_string(released().join(LESSON)).unwrap();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("falsified-lesson");
    fs::create_dir_all(&folder).unwrap();
    for (truth, falsehood) in [
        ("expect cfl: A->P B->Q", "expect cfl: A->P"),
        ("expect run: A->P B->Q", "expect run: A->P"),
        ("expect let has A->P", "expect let has A->Q"),
        ("expect let lacks A->Q", "expect let lacks A->P"),
        ("[a ≤ b]", "[b ≤ a]"),
        ("expect cfl: !shape", "expect cfl: !escape"),
        ("expect races: X Y", "expect races: X"),
        ("```lf closure flows", "```lf subtyping flows"),
        ("analysis = \"subtyping\"", ""),
        ("judge = \"run\"", ""),
        ("solution = \"X Y\"", "solution = \"X Y Z\""),
        ("solution = \"B->Q\"", "solution = \"A->Q\""),
        ("as exists x y. int^x * (int^y -> int)", ""),
        ("kind = \"repackage\"", "kind = \"annotate\""),
        ("kind = \"write\"", "kind = \"repackage\""),
        ("\"cfl lacks B->P\"", "\"cfl has B->P\""),
    ] {
        fs::write(folder.join(LESSON), text.replace(truth, falsehood)).unwrap();
        let lessons = read::folder(&folder).unwrap();
        assert_ne!(check::faults(&lessons[0]), [], "with `{falsehood}` for `{truth}`");
    }
}
