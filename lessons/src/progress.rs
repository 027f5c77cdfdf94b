//! What a student has solved and written, and the file that carries it to another browser.
//! docs/teaching.md has both formats.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize};

/// The version of a stored record, and of the file.
pub const VERSION: u32 = 1;

const FORMAT: &str = "labelflow progress";

/// A larger file is refused unread. No browser would store as much.
pub const MOST_FILE_BYTES: usize = 16 << 20;

/// The limit on a file's lessons, and on each one's solved exercises and edits.
pub const MOST_ITEMS: usize = 200;

/// The limit on a name or an id, in bytes.
pub const MOST_NAME_BYTES: usize = 200;

/// The work done in one lesson.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    /// The ids of exercises.
    pub solved: Vec<String>,
    /// A block may have several, from several tabs or browsers. It opens on the first.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    /// An exercise's id, or `#2` for the second example.
    pub block: String,
    /// The lesson's own program. If a later release changes it, the edit is offered apart.
    pub start: String,
    pub text: String,
}

impl Default for Record {
    fn default() -> Self {
        Record { version: VERSION, solved: Vec::new(), edits: Vec::new() }
    }
}

impl Record {
    /// Puts `edit` in the place of the text that it was made from. Any other text of that block is
    /// another tab's work, and stays.
    pub fn revise(&mut self, earlier_text: &str, edit: Edit) {
        let earlier = Edit { text: earlier_text.to_owned(), ..edit.clone() };
        if let Some(index) = self.edits.iter().position(|other| *other == earlier) {
            self.edits.remove(index);
        }
        if edit.text != edit.start {
            let is_rival = |other: &Edit| other.block == edit.block && other.start == edit.start;
            let first = self.edits.iter().position(is_rival).unwrap_or(self.edits.len());
            self.edits.insert(first, edit);
        }
    }

    /// Adds the work that `other` has gained since it was `base`.
    pub fn absorb(&mut self, other: Record, base: &Record) {
        add_new(&mut self.solved, other.solved, &base.solved);
        add_new(&mut self.edits, other.edits, &base.edits);
    }
}

fn add_new<T: PartialEq>(items: &mut Vec<T>, others: Vec<T>, old: &[T]) {
    for other in others {
        if !items.contains(&other) && !old.contains(&other) {
            items.push(other);
        }
    }
}

/// Exported progress.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct ProgressFile {
    format: String,
    version: u32,
    pub lessons: Vec<Named>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Named {
    pub name: String,
    pub record: Record,
}

/// What every version of the file has.
#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileError {
    TooLarge,
    NotJson,
    OtherFormat,
    Newer,
    Damaged,
    TooMany,
    LongName,
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FileError::TooLarge => {
                write!(f, "it is larger than the limit of {} MB.", MOST_FILE_BYTES >> 20)
            }
            FileError::NotJson => f.write_str("it is not JSON, or has been cut short."),
            FileError::OtherFormat => f.write_str("it is not a file that Export progress made."),
            FileError::Newer => f.write_str("a newer labelflow made it. Reload the page."),
            FileError::Damaged => f.write_str("its `lessons` are damaged. Export it again."),
            FileError::TooMany => {
                write!(f, "one of its lists is longer than the limit of {MOST_ITEMS}.")
            }
            FileError::LongName => {
                write!(f, "one of its names is longer than the limit of {MOST_NAME_BYTES} bytes.")
            }
        }
    }
}

impl ProgressFile {
    pub fn new(lessons: Vec<Named>) -> Self {
        ProgressFile { format: FORMAT.to_owned(), version: VERSION, lessons }
    }

    /// `json` gives the file's parsed text. The page leaves parsing to the browser, to stay small.
    pub fn read<'de, D: Deserializer<'de>>(json: impl Fn() -> D) -> Result<Self, FileError> {
        match Heading::deserialize(json()) {
            Ok(Heading { format, version }) if format == FORMAT && version > VERSION => {
                return Err(FileError::Newer);
            }
            Ok(Heading { format, version: VERSION }) if format == FORMAT => {}
            _ => return Err(FileError::OtherFormat),
        }
        let file = ProgressFile::deserialize(json()).map_err(|_| FileError::Damaged)?;
        if file.lessons.len() > MOST_ITEMS {
            return Err(FileError::TooMany);
        }
        file.lessons.iter().try_for_each(Named::check)?;
        Ok(file)
    }
}

impl Named {
    fn check(&self) -> Result<(), FileError> {
        let Record { version, solved, edits } = &self.record;
        let mut names = solved.iter().chain(edits.iter().map(|edit| &edit.block));
        if *version != VERSION {
            Err(FileError::Damaged)
        } else if solved.len().max(edits.len()) > MOST_ITEMS {
            Err(FileError::TooMany)
        } else if self.name.len() > MOST_NAME_BYTES || names.any(|id| id.len() > MOST_NAME_BYTES) {
            Err(FileError::LongName)
        } else {
            Ok(())
        }
    }
}
