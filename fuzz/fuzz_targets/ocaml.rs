//! Any bytes as an OCaml program.

#![no_main]

mod programs;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| programs::check(bytes, labelflow::Language::Ml));
