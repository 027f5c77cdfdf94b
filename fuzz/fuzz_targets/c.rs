//! Any bytes as a C program: its verdicts, its SARIF log and its pictures.

#![no_main]

use labelflow::{CSource, Export, decode_c};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode_c(bytes) else { return };
    let checked = CSource::new(&text).check();
    serde_json::to_string(&checked.report().sarif(&text, "a.c")).unwrap();
    for location in checked.report().locations.iter().filter(|it| it.shared).take(3) {
        assert!(location.racing.iter().all(|access| text.get(access.span.range()).is_some()));
        checked.export(&location.name, Export::Svg).unwrap();
    }
});
