//! Any text as a share link: nothing panics, and what decodes is encoded without loss.

#![no_main]

use labelflow::internal::share::Link;

libfuzzer_sys::fuzz_target!(|fragment: &str| {
    if let Ok(Some(link)) = Link::decode(fragment) {
        assert_eq!(Link::decode(&link.encode()), Ok(Some(link)));
    }
});
