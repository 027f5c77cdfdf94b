//! The least fixed point of an evaluation that calls itself, found from the top down.
//!
//! An *entry* is one question, such as "what does this closure give for this argument?". Its answer
//! starts empty, and a recursive call reads the answer so far. When an answer grows, all that read it
//! are worked out again the next time that they are wanted.

use std::hash::Hash;

use index_vec::IndexVec;

use crate::ids::index_type;
use crate::interner::Interner;

index_type! {
    /// A question.
    EntryId
}

pub struct Memo<Question, Answer> {
    pub questions: Interner<EntryId, Question>,
    entries: IndexVec<EntryId, Entry<Answer>>,
    /// The entries that are being worked out, innermost last.
    open: Vec<EntryId>,
}

#[derive(Default)]
struct Entry<Answer> {
    answer: Answer,
    is_stable: bool,
    is_open: bool,
    readers: Vec<EntryId>,
}

impl<Question: Hash + Eq, Answer: Copy + Default + PartialEq> Memo<Question, Answer> {
    pub fn new() -> Self {
        Memo { questions: Interner::default(), entries: IndexVec::new(), open: Vec::new() }
    }

    pub fn entry(&mut self, question: Question) -> EntryId {
        let entry = self.questions.intern(question);
        self.entries.resize_with(self.questions.len(), Entry::default);
        entry
    }

    /// Whether the entry must be worked out now. If so, [`end`](Self::end) it and then ask again.
    pub fn begin(&mut self, id: EntryId) -> bool {
        let entry = &mut self.entries[id];
        let is_due = !entry.is_open && !entry.is_stable;
        if is_due {
            (entry.is_open, entry.is_stable) = (true, true);
            self.open.push(id);
        }
        is_due
    }

    /// The answer so far, on which the innermost open entry then depends.
    pub fn read(&mut self, id: EntryId) -> Answer {
        let entry = &mut self.entries[id];
        if entry.readers.last() != self.open.last() {
            entry.readers.extend(self.open.last());
        }
        entry.answer
    }

    pub fn answer(&self, id: EntryId) -> Answer {
        self.entries[id].answer
    }

    /// Closes the innermost open entry. `answer` includes the one that it had.
    pub fn end(&mut self, answer: Answer) {
        let id = self.open.pop().expect("an entry has begun");
        let entry = &mut self.entries[id];
        entry.is_open = false;
        if std::mem::replace(&mut entry.answer, answer) != answer {
            let mut outdated = std::mem::take(&mut entry.readers);
            while let Some(reader) = outdated.pop() {
                self.entries[reader].is_stable = false;
                outdated.append(&mut self.entries[reader].readers);
            }
        }
    }
}
