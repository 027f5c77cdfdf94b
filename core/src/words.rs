//! The user's text and names, as messages and sentences show them.

/// The names that one sentence lists.
pub(crate) const LISTED: usize = 8;

/// A piece of the user's text for a message: in backquotes, short, and with nothing invisible.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut quoted = String::from('`');
    for (count, c) in text.chars().take(LONGEST + 1).enumerate() {
        match c {
            _ if count == LONGEST => quoted.push('…'),
            _ if is_invisible(c) => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "`"
}

/// A label's text for a message. It may be several words, so it needs marks around it.
pub(crate) fn in_backquotes(text: &str) -> String {
    format!("`{text}`")
}

/// A name for readers, and the `:line` or `:line:column` at its end, if it has one.
pub fn split_place(text: &str) -> (&str, &str) {
    fn without_number(text: &str) -> Option<&str> {
        let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let rest = before.strip_suffix(':').filter(|_| before.len() < text.len())?;
        // `x ::1` is a list.
        Some(rest).filter(|rest| !rest.ends_with(':'))
    }
    let words = without_number(text).map_or(text, |rest| without_number(rest).unwrap_or(rest));
    text.split_at(words.len())
}

/// Whether a character steers a terminal or the direction of text, rather than showing.
pub fn is_invisible(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// "A", "A or B", "A, B or C".
pub(crate) fn list(names: &[String], conjunction: &str) -> String {
    list_pieces(names, conjunction).concat()
}

/// The same as [`list`], as the names and the words between them.
pub(crate) fn list_pieces<T>(names: &[T], conjunction: &str) -> Vec<T>
where
    T: Clone + for<'a> From<&'a str>,
{
    let (others, last) = match names {
        [] => return vec!["none".into()],
        [only] => return vec![only.clone()],
        _ if names.len() > LISTED => (&names[..LISTED - 1], "others".into()),
        [others @ .., last] => (others, last.clone()),
    };
    let others = others.iter().flat_map(|name| [", ".into(), name.clone()]).skip(1);
    others.chain([format!(" {conjunction} ").as_str().into(), last]).collect()
}

/// "1 flow", "2 flows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What the use with this name does with its values. To say that `f x` *gets* `f` would mislead,
/// since the same text also stands for the call's result.
pub fn verb_of_use(name: &str) -> &'static str {
    if is_call(name) { "calls" } else { "gets" }
}

/// Whether this is the name of a call that the user has not named.
pub fn is_call(name: &str) -> bool {
    name.starts_with("call#")
}
