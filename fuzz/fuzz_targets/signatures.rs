//! Any JSON may be given as signatures: linking them never panics, and names only their labels.

#![no_main]

use labelflow::{Analysis, Signature, UseOptions, link};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    let Ok((modules, main)) =
        serde_json::from_slice::<(Vec<(String, Signature)>, Signature)>(bytes)
    else {
        return;
    };
    for analysis in [Analysis::Equality, Analysis::Universal] {
        let mut options = UseOptions::from(analysis);
        options.steps = true;
        let linked = link(&modules, &main, &options).found;
        let is_label = |name: &String| linked.labels.iter().any(|label| label.name == *name);
        assert!(linked.flows.iter().all(|flow| is_label(&flow.from) && is_label(&flow.to)));
    }
});
