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
