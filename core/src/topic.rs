//! What a user can ask of a program, and how that is written on the command line and in links.

use serde::{Deserialize, Serialize};

use crate::source::{Lines, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// Whichever question has the most to show.
    #[default]
    Telling,
    /// What reaches this destructor, or where this constructor's value goes.
    Label(String),
    /// The smallest expression or variable that covers `span`.
    Text {
        span: Span,
        /// A position in its type, such as `.elem`, or nothing.
        part: String,
        /// Whether to ask where its value goes, and not what reaches it.
        onward: bool,
    },
    /// The inside of the definition whose name starts at this offset.
    Definition(u32),
    /// Every definition, closed.
    Map,
}

const MAP: &str = "definitions";
const DEFINITION: &str = "let ";
const ONWARD: &str = "from ";

impl Topic {
    pub fn at(span: Span) -> Topic {
        Topic::Text { span, part: String::new(), onward: false }
    }

    /// Reads what [`spell`](Self::spell) writes. Anything else is taken for the name of a label.
    pub fn read(text: &str, source: &str) -> Topic {
        let lines = Lines::new(source);
        let offset = |place: &str| {
            let (line, column) = place.split_once(':')?;
            lines.offset(line.parse().ok()?, column.parse().ok()?)
        };
        let expression = |text: &str, onward: bool| {
            let (places, part) = text.split_at(text.find('.').unwrap_or(text.len()));
            let span = match places.split_once('-') {
                // The last character belongs to it.
                Some((first, last)) => Span { start: offset(first)?, end: offset(last)? + 1 },
                None => offset(places).map(|at| Span { start: at, end: at })?,
            };
            Some(Topic::Text { span, part: part.to_owned(), onward })
        };
        let read = match text {
            "" => Some(Topic::Telling),
            MAP => Some(Topic::Map),
            _ => (text.strip_prefix(DEFINITION).and_then(offset).map(Topic::Definition))
                .or_else(|| expression(text.strip_prefix(ONWARD)?, true))
                .or_else(|| expression(text, false)),
        };
        read.unwrap_or_else(|| Topic::Label(text.to_owned()))
    }

    /// Such as `3:14`, `from 3:14-3:20.elem`, `let 1:5` or `mul#1`.
    pub fn spell(&self, source: &str) -> String {
        let lines = Lines::new(source);
        let place = |offset: u32| {
            let (line, column) = lines.locate(source.floor_char_boundary(offset as usize) as u32);
            format!("{line}:{column}")
        };
        match self {
            Topic::Telling => String::new(),
            Topic::Label(name) => name.clone(),
            Topic::Text { span, part, onward } => {
                let last = (span.end > span.start).then(|| format!("-{}", place(span.end - 1)));
                let (word, last) = (if *onward { ONWARD } else { "" }, last.unwrap_or_default());
                format!("{word}{}{last}{part}", place(span.start))
            }
            Topic::Definition(offset) => format!("{DEFINITION}{}", place(*offset)),
            Topic::Map => MAP.to_owned(),
        }
    }

    /// The same question after an edit, unless what it was about may have gone.
    pub fn after(self, edit: Edit) -> Option<Topic> {
        match self {
            Topic::Telling | Topic::Map => Some(self),
            Topic::Label(ref name) => outlives_edits(name).then_some(self),
            Topic::Text { span, part, onward } => {
                let start = edit.moved(span.start)?;
                let end = if span.end > span.start { edit.moved(span.end - 1)? + 1 } else { start };
                Some(Topic::Text { span: Span { start, end }, part, onward })
            }
            Topic::Definition(offset) => edit.moved(offset).map(Topic::Definition),
        }
    }
}

/// Whether a label's name means the same in the next text. A serial name may pass to another label.
pub fn outlives_edits(name: &str) -> bool {
    !name.contains('#')
}

/// How one text differs from the one before: by what lies between their common start and end.
#[derive(Clone, Copy)]
pub struct Edit {
    removed: Span,
    inserted: u32,
}

impl Edit {
    pub fn between(old: &str, new: &str) -> Edit {
        let start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let [old_rest, new_rest] = [old, new].map(|text| text.as_bytes()[start..].iter().rev());
        let kept = old_rest.zip(new_rest).take_while(|(a, b)| a == b).count();
        let inserted = (new.len() - start - kept) as u32;
        Edit { removed: Span::new(start, old.len() - kept), inserted }
    }

    /// Where the byte at `offset` now is, unless it was removed.
    pub fn moved(self, offset: u32) -> Option<u32> {
        let Span { start, end } = self.removed;
        if offset < start {
            Some(offset)
        } else {
            Some(offset.checked_sub(end)? + start + self.inserted)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_topic_reads_back_as_it_was_spelt() {
        let source = "let f = λx. x in\nf [1, 2]";
        for text in ["", "definitions", "let 1:5", "2:1", "from 1:9-1:13.arg", "2:3-2:8.elem", "A"]
        {
            assert_eq!(Topic::read(text, source).spell(source), text);
        }
        assert_eq!(Topic::read("2:1", source), Topic::at(Span::new(18, 18)));
        assert_eq!(Topic::read("9:9", source), Topic::Label("9:9".into()));
    }

    #[test]
    fn a_topic_follows_its_text_through_an_edit_or_ends() {
        let after = |topic: Topic, new: &str| topic.after(Edit::between("a + bc", new));
        let on = |start, end| Topic::at(Span::new(start, end));
        assert_eq!(after(on(4, 6), "(1 * a) + bc"), Some(on(10, 12)));
        assert_eq!(after(on(0, 6), "a - 1 - bc"), Some(on(0, 10)));
        assert_eq!(after(on(4, 6), "a + de"), None);
        assert_eq!(after(Topic::Label("add#1".into()), "1 + a + bc"), None);
    }
}
