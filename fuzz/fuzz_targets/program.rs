//! Any bytes as a program of the calculus.

#![no_main]

mod programs;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| programs::check(bytes, labelflow::Language::Lf));
