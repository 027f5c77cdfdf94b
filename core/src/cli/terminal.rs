//! Text that is safe to show on a terminal.

use std::io::Write;

use labelflow::internal::is_invisible;

/// Writes to standard error, in colour where that is wanted. There is nowhere to report a failure.
pub fn warn(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// The user's text, with a stand-in for each character that would steer the terminal.
pub fn visible(text: &str) -> String {
    text.chars().map(visible_character).collect()
}

pub fn visible_character(c: char) -> char {
    if is_invisible(c) && c != '\t' { char::REPLACEMENT_CHARACTER } else { c }
}
