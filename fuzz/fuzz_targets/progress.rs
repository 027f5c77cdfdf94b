//! Any text as a file of progress: nothing panics, and what is read is exported and merged without loss.

#![no_main]

use labelflow_lessons::progress::{ProgressFile, Record};
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(json) = serde_json::from_str::<Value>(text) else { return };
    let Ok(file) = ProgressFile::read(|| &json) else { return };
    let again = serde_json::to_value(&file).unwrap();
    assert_eq!(ProgressFile::read(|| &again).as_ref(), Ok(&file));

    let mut merged = Record::default();
    for lesson in file.lessons {
        merged.absorb(lesson.record.clone(), &Record::default());
        assert!(lesson.record.edits.iter().all(|edit| merged.edits.contains(edit)));
    }
});
