//! Any text through C's preprocessor alone. What follows a NUL is the header `h`, which it may include.

#![no_main]

use labelflow::{CSource, Include};

libfuzzer_sys::fuzz_target!(|whole: &str| {
    let (text, header) = whole.split_once('\0').unwrap_or((whole, ""));
    // The stray sign comes out first, and keeps the parser from starting.
    let text = format!("@\n{text}");
    let find = |include: Include| (include.name == "h").then(|| ("h".into(), header.into()));
    for diagnostic in &CSource::new(&text).headers(&find).check().report().diagnostics {
        assert!(text.get(diagnostic.span.range()).is_some());
    }
    labelflow::internal::highlight(labelflow::Source::new(whole, labelflow::Language::C)).count();
});
