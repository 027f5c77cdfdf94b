//! The lessons of www/lessons/: every program, stated result and model solution.

use std::path::Path;

use labelflow_lessons::{check, read};

#[test]
fn every_lesson_tells_the_truth_and_can_be_finished() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../www/lessons");
    let lessons = read::folder(&folder).unwrap_or_else(|error| panic!("{error}"));
    assert!(!lessons.is_empty());

    let mut faults = Vec::new();
    for lesson in &lessons {
        let located = |(line, fault)| format!("lesson `{}`, line {line}: {fault}", lesson.name);
        faults.extend(check::faults(lesson).into_iter().map(located));
    }
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}
